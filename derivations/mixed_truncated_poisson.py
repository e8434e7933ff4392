"""The law of a feature's number of occurrences: (3.4) and (3.5)."""

from sympy import Integral, Limit, S, Sum, binomial, exp, factorial, log, oo

from hibp_verify.claims import Identity

from .branches import BRANCHES, NEGATIVE, POSITIVE, ZERO
from .definitions import (
    GAMMA_BASE,
    at_least,
    generalized_gamma,
    laplace_exponent,
    mixed_truncated_poisson,
    negative_binomial,
    poisson,
)
from .symbols import alpha, delta, kappa, lam, m, n, s, theta, z, zeta

COUNT = [kappa > 0, *at_least(1, m)]
STABLE = [alpha > 0, alpha < 1, kappa > 0]
ARGUMENT = [z > 0, z < 1]

# The integrand of (3.4) without the density and the constant.
_weight = kappa**m * lam**m * exp(-lam * kappa) / factorial(m)
# Proposition 3.1 (ii), in s.
_jump = (1 - exp(-s * kappa)) * generalized_gamma(s) / laplace_exponent(generalized_gamma(lam))

mixing_density = Identity(
    id="mtp-mixing-density",
    title="The density of the jump H_k integrates to one",
    covers=["prop-3.1"],
    scope=f"{GAMMA_BASE} with 0 < α < 1",
    given=[*POSITIVE.given_with_theta, kappa > 0],
    defined=S.One,
    printed=Integral((1 - exp(-s * kappa)) * generalized_gamma(s), (s, 0, oo))
    / (theta * POSITIVE.exponent(kappa, zeta)),
)

mixture = Identity(
    id="mtp-mixture",
    title="(3.4) is a zero-truncated Poisson law mixed over the jump H_k",
    covers=["eq-3.4", "prop-3.1"],
    scope=f"{GAMMA_BASE} with 0 < α < 1",
    given=[*POSITIVE.given_with_theta, *COUNT],
    defined=Integral(poisson(m, kappa * s) / (1 - exp(-kappa * s)) * _jump, (s, 0, oo)),
    printed=mixed_truncated_poisson(generalized_gamma(lam), m),
)

weights = [
    Identity(
        id="mtp-mixture-integrand",
        title="For each jump, the total of (3.3) times the weight of H_k is the integrand of (3.4)",
        covers=["eq-3.4", "prop-3.1"],
        scope="the integrand, so every base",
        given=[lam > 0, *COUNT],
        defined=poisson(m, kappa * lam) / Sum(poisson(n, kappa * lam), (n, 1, oo)) * (1 - exp(-lam * kappa)),
        printed=_weight,
    ),
    Identity(
        id="mtp-weights-sum",
        title="For each jump the weights of (3.4) add up to the integrand of (2.4), so (3.4) sums to one",
        covers=["eq-3.4"],
        scope="the integrand, so every base",
        given=[kappa > 0, lam > 0],
        defined=1 - exp(-lam * kappa),
        printed=Sum(_weight, (m, 1, oo)),
    ),
]

forms = [
    Identity(
        id=f"gg-pmf-{branch.name}",
        title=f"p_α is (3.4) for a generalized gamma base, {branch.range}",
        covers=["eq-3.5", "eq-3.4"],
        given=[*branch.given_with_theta, *COUNT],
        defined=mixed_truncated_poisson(branch.density(lam), m),
        printed=branch.pmf(m, kappa, zeta),
    )
    for branch in BRANCHES
]

totals = [
    Identity(
        id=f"gg-pmf-sums-to-one-{branch.name}",
        title=f"p_α sums to one, {branch.range}",
        covers=["eq-3.5"],
        given=[*branch.given, kappa > 0],
        defined=S.One,
        printed=Sum(branch.pmf(m, kappa, zeta), (m, 1, oo)),
    )
    for branch in BRANCHES
]

_odds = kappa / (kappa + zeta)

special_cases = [
    Identity(
        id="gg-pmf-log-series",
        title="At α = 0, p_α is the logarithmic series law",
        covers=["eq-3.5"],
        given=[zeta > 0, *COUNT],
        defined=-(_odds**m) / (m * log(1 - _odds)),
        printed=ZERO.pmf(m, kappa, zeta),
    ),
    Identity(
        id="gg-pmf-alpha-down-to-zero",
        title="The first branch of (3.5) tends to the second as α falls to 0",
        covers=["eq-3.5"],
        given=[zeta > 0, *COUNT],
        defined=Limit(POSITIVE.pmf(m, kappa, zeta), alpha, 0, "+"),
        printed=ZERO.pmf(m, kappa, zeta),
    ),
    Identity(
        id="gg-pmf-alpha-up-to-zero",
        title="The third branch of (3.5) tends to the second as α rises to 0",
        covers=["eq-3.5"],
        given=[zeta > 0, *COUNT],
        defined=Limit(NEGATIVE.pmf(m, kappa, zeta), delta, 0, "+"),
        printed=ZERO.pmf(m, kappa, zeta),
    ),
    Identity(
        id="gg-pmf-compound-negative-binomial",
        title="A Poisson number of log-series counts has the negative binomial generating function",
        covers=["eq-3.5"],
        given=[zeta > 0, theta > 0, kappa > 0, *ARGUMENT],
        defined=Sum(z**n * negative_binomial(n, theta, _odds), (n, 0, oo)),
        printed=exp(
            theta * ZERO.exponent(kappa, zeta) * (Sum(z**m * ZERO.pmf(m, kappa, zeta), (m, 1, oo)) - 1)
        ),
    ),
    Identity(
        id="gg-pmf-sibuya",
        title="At ζ = 0, p_α is Sibuya's law",
        covers=["eq-3.5"],
        given=[*STABLE, *at_least(1, m)],
        defined=(-1) ** (m - 1) * binomial(alpha, m),
        printed=POSITIVE.pmf(m, kappa, S.Zero),
    ),
    Identity(
        id="gg-pmf-compound-discrete-stable",
        title="At ζ = 0 the generating function is Sibuya's, which compounds to the discrete stable law",
        covers=["eq-3.5"],
        given=[*STABLE, *ARGUMENT],
        defined=1 - (1 - z) ** alpha,
        printed=Sum(z**m * POSITIVE.pmf(m, kappa, S.Zero), (m, 1, oo)),
    ),
]
