"""The law of one occurrence's entries: (2.25), (3.19), (3.28), (3.31), and both forms of Delta(a)."""

from collections.abc import Sequence

from sympy import Basic, Expr, Integral, Product, S, Sum, binomial, factorial, gamma, oo

from hibp_verify.claims import Identity

from .branches import BRANCHES
from .definitions import (
    ROWS,
    STABLE_BETA,
    TILTED_GAMMA,
    at_least,
    bernoulli_vector,
    beta_process,
    first_occurrence_rate,
    generalized_gamma,
    negative_binomial,
    occurrence_rate,
    poisson,
    stable_beta,
)
from .occurrence_rates import BERNOULLI_SPIKE, NEGATIVE_BINOMIAL_SPIKE, POISSON_SPIKE, bernoulli_rate
from .symbols import M, a, alpha, beta, d, ell, entries, i, k, m, ones, p, r, s, theta, zeta

rows = (i, 1, M)
ONES = [*at_least(1, m, M), m <= M]
EARLIER_ROWS = at_least(0, M)
ONE_GROUP = "one group, since Δ(a) is a product over the groups"


def _next_row(entry_law: Expr, spike: Expr, density: Expr, upper: Expr) -> Expr:
    """(3.19), for a law of the entry and a density in s."""
    growth = occurrence_rate(spike, density, M + 1, upper) - occurrence_rate(spike, density, M, upper)
    return Integral(entry_law * spike**M * density, (s, 0, upper)) / growth


def _weights_add_up(slab: str, entry_law: Expr, spike: Expr, given: Sequence[Basic]) -> Identity:
    return Identity(
        id=f"next-row-sums-to-one-{slab.lower().replace(' ', '-')}",
        title=f"For each jump the {slab} weights of (3.19) add up to its denominator's integrand",
        covers=["eq-3.19"],
        scope="the integrand, so every density",
        given=[s > 0, r > 0, *EARLIER_ROWS, *given],
        defined=(1 - spike ** (M + 1)) - (1 - spike**M),
        printed=Sum(entry_law * spike**M, (a, 1, oo)),
    )


next_row = [
    Identity(
        id="next-row-rate",
        title="The denominator of (3.19) is γ_{j,M_j+1}, for any slab with π = p",
        covers=["eq-3.19"],
        scope="the integrand, so every density",
        given=[p >= 0, p < 1, *EARLIER_ROWS],
        defined=p * (1 - p) ** M,
        printed=(1 - (1 - p) ** (M + 1)) - (1 - (1 - p) ** M),
    ),
    Identity(
        id="next-row-slab-bernoulli",
        title="(3.19) puts all its mass on 1 for a Bernoulli slab",
        covers=["eq-3.19"],
        scope="a stable-beta density",
        given=[*STABLE_BETA, *EARLIER_ROWS],
        defined=S.One,
        printed=_next_row(s, BERNOULLI_SPIKE, stable_beta(s), S.One),
    ),
    _weights_add_up("Poisson", poisson(a, r * s), POISSON_SPIKE, []),
    _weights_add_up("negative binomial", negative_binomial(a, r, s), NEGATIVE_BINOMIAL_SPIKE, [s < 1]),
    *(
        Identity(
            id=f"next-row-slab-poisson-{branch.name}",
            title=f"A Poisson occurrence first seen in row M + 1 is p_α(a | r, ζ + M r), {branch.range}",
            covers=["cor-3.6"],
            given=[*branch.given_with_theta, r > 0, *EARLIER_ROWS, *at_least(1, a)],
            defined=Integral(poisson(a, r * s) * POISSON_SPIKE**M * branch.density(s), (s, 0, oo))
            / first_occurrence_rate(POISSON_SPIKE, branch.density(s), M + 1),
            printed=branch.pmf(a, r, zeta + M * r),
        )
        for branch in BRANCHES
    ),
]

_total = Sum(entries[i], rows)

poisson_vectors = [
    Identity(
        id=f"poisson-occurrence-{branch.name}",
        title=f"A Poisson occurrence is a p_α total split evenly over the rows, {branch.range}",
        covers=["eq-3.28"],
        scope="a generalized gamma density; the vector is not zero, so its first entry is taken as positive",
        given=[*branch.given_with_theta, r > 0, *ROWS, *at_least(0, entries[i]), entries[1] >= 1],
        defined=Integral(Product(poisson(entries[i], r * s), rows) * branch.density(s), (s, 0, oo))
        / occurrence_rate(POISSON_SPIKE, branch.density(s)),
        printed=factorial(_total)
        / Product(factorial(entries[i]), rows)
        * (1 / M) ** _total
        * branch.pmf(_total, M * r, zeta),
    )
    for branch in BRANCHES
]


def _bernoulli_weight(ones: Expr, density: Expr) -> Expr:
    """The numerator of (3.31), for a density in p."""
    return Integral(bernoulli_vector(ones, p) * density, (p, 0, 1))


_psi = occurrence_rate(BERNOULLI_SPIKE, stable_beta(s), upper=1)
_binomial_weight = Integral(binomial(M, m) * bernoulli_vector(m, s) * stable_beta(s), (s, 0, 1))

bernoulli_vectors = [
    Identity(
        id="bernoulli-occurrence",
        title="(2.25) depends on a vector of zeros and ones through its sum alone",
        covers=["eq-3.31"],
        scope="the integrand, so every density",
        given=[p > 0, p < 1, *ROWS, *at_least(0, entries[i]), entries[i] <= 1],
        defined=Product(p ** entries[i] * (1 - p) ** (1 - entries[i]), rows),
        printed=p**_total * (1 - p) ** (M - _total),
    ),
    Identity(
        id="bernoulli-occurrence-total",
        title="The number of ones in an occurrence is a mixed zero-truncated binomial",
        covers=["display-3.6", "cor-3.8", "eq-3.31"],
        scope="a stable-beta density",
        given=[*STABLE_BETA, *ONES],
        defined=_binomial_weight / _psi,
        printed=binomial(M, m)
        * _bernoulli_weight(m, stable_beta(p))
        / (theta * Sum(bernoulli_rate(i), rows)),
    ),
    Identity(
        id="bernoulli-occurrence-sums-to-one",
        title="For each jump the weights of (3.31) add up to the integrand of ψ_j, so (3.31) sums to one",
        covers=["display-3.6", "eq-3.31"],
        scope="the integrand, so every density",
        given=[p > 0, p < 1, *ROWS],
        defined=1 - (1 - p) ** M,
        printed=Sum(binomial(M, m) * bernoulli_vector(m, p), (m, 1, M)),
    ),
    Identity(
        id="bernoulli-occurrence-uniform",
        title="Given their number, the ones fall in a uniform set of rows",
        covers=["cor-3.8"],
        scope="a stable-beta density",
        given=[*STABLE_BETA, *ONES],
        defined=_bernoulli_weight(m, stable_beta(p)) / _binomial_weight,
        printed=1 / binomial(M, m),
    ),
    Identity(
        id="beta-process-occurrence-total",
        title="For the beta process the number of ones has weight 1/m, free of θ as (4.2) needs",
        covers=["display-3.6", "eq-4.2"],
        given=[theta > 0, *ONES],
        defined=binomial(M, m)
        * _bernoulli_weight(m, beta_process(p))
        / occurrence_rate(BERNOULLI_SPIKE, beta_process(s), upper=1),
        printed=(1 / m) / Sum(1 / k, (k, 1, M)),
    ),
]

occurrences = (ell, 1, d)
_each_total = Sum(entries[ell, i], rows)
_grand_total = Sum(entries[ell, i], rows, occurrences)

poisson_delta = Identity(
    id="poisson-delta",
    title="Δ(a) for a Poisson slab on a generalized gamma density",
    covers=["display-3.5", "cor-3.7"],
    scope=f"{ONE_GROUP}; no vector is zero, so the first entry of each is taken as positive",
    given=[*TILTED_GAMMA, r > 0, *ROWS, *at_least(0, d, entries[ell, i]), entries[ell, 1] >= 1],
    defined=Product(
        Integral(Product(poisson(entries[ell, i], r * s), rows) * generalized_gamma(s), (s, 0, oo)),
        occurrences,
    ),
    printed=theta**d
    * r**_grand_total
    / (r * M + zeta) ** (_grand_total - alpha * d)
    * Product(
        gamma(_each_total - alpha) / (gamma(1 - alpha) * Product(factorial(entries[ell, i]), rows)),
        occurrences,
    ),
)

bernoulli_delta = Identity(
    id="bernoulli-delta",
    title="Δ(a) for a Bernoulli slab on a stable-beta density",
    covers=["display-3.8", "cor-3.9"],
    scope=ONE_GROUP,
    given=[*STABLE_BETA, *at_least(0, d), *at_least(1, M, ones[ell]), ones[ell] <= M],
    defined=Product(_bernoulli_weight(ones[ell], stable_beta(p)), occurrences),
    printed=theta**d
    * Product(gamma(ones[ell] - alpha) * gamma(M - ones[ell] + alpha + beta) / gamma(M + beta), occurrences),
)
