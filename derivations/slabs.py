"""Spike and slab laws: (2.7), (2.8), (2.13) and (2.14)."""

from sympy import S, Sum, binomial, exp, factorial, oo

from hibp_verify.claims import Identity

from .definitions import UNIT_INTERVAL, at_least, bernoulli_vector, negative_binomial, poisson
from .symbols import a, b, p, r, s, t, z

truncated_poisson = (r * s) ** a * exp(-r * s) / (factorial(a) * (1 - exp(-r * s)))  # (2.13)
truncated_negative_binomial = binomial(a + r - 1, a) * p**a * (1 - p) ** r / (1 - (1 - p) ** r)  # (2.14)

spike_and_slab = Identity(
    id="spike-and-slab-mixture",
    title="Spike plus weighted slab gives back the whole law, by its generating function",
    covers=["eq-2.7"],
    scope="the Poisson law",
    given=[r > 0, s > 0, z > 0, z <= 1],
    defined=Sum(z**a * poisson(a, r * s), (a, 0, oo)),
    printed=exp(-r * s) + (1 - exp(-r * s)) * Sum(z**a * truncated_poisson, (a, 1, oo)),
)

switched_slab = Identity(
    id="spike-and-slab-as-switch",
    title="A Bernoulli switch times the slab has the law (2.7), with p for π and t for the slab's transform",
    covers=["eq-2.7"],
    given=[*UNIT_INTERVAL, t > 0, t <= 1],
    defined=Sum(bernoulli_vector(b, p, rows=1) * t**b, (b, 0, 1)),
    printed=(1 - p) + p * t,
)

product_form = Identity(
    id="spike-and-slab-product-form",
    title="The product form equals the mixture, with p for π, t for the slab's density and b for b(a)",
    covers=["eq-2.8"],
    given=[*UNIT_INTERVAL, t > 0, *at_least(0, b), b <= 1],
    defined=(1 - p) * (1 - b) + p * t * b,
    printed=(1 - p) ** (1 - b) * (p * t) ** b,
)

poisson_slab = [
    Identity(
        id="poisson-slab",
        title="The Poisson slab is the Poisson law given a non-zero value",
        covers=["eq-2.13"],
        given=[r > 0, s > 0, *at_least(1, a)],
        defined=poisson(a, r * s) / Sum(poisson(b, r * s), (b, 1, oo)),
        printed=truncated_poisson,
    ),
    Identity(
        id="poisson-slab-sums-to-one",
        title="The Poisson slab sums to one",
        covers=["eq-2.13"],
        given=[r > 0, s > 0],
        defined=S.One,
        printed=Sum(truncated_poisson, (a, 1, oo)),
    ),
]

negative_binomial_slab = [
    Identity(
        id="negative-binomial-slab",
        title="The negative binomial slab is that law given a non-zero value",
        covers=["eq-2.14"],
        given=[r > 0, *UNIT_INTERVAL, *at_least(1, a)],
        defined=negative_binomial(a, r, p) / Sum(negative_binomial(b, r, p), (b, 1, oo)),
        printed=truncated_negative_binomial,
    ),
    Identity(
        id="negative-binomial-slab-sums-to-one",
        title="The negative binomial slab sums to one",
        covers=["eq-2.14"],
        given=[r > 0, *UNIT_INTERVAL],
        defined=S.One,
        printed=Sum(truncated_negative_binomial, (a, 1, oo)),
    ),
]
