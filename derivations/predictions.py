"""The closed forms of the prediction rules: Sections 3.5.1, 3.6.1 and 3.7.1."""

from sympy import Integral, exp, oo, symbols

from hibp_verify.claims import Identity

from .branches import BRANCHES
from .definitions import (
    STABLE_BETA,
    TILTED_GAMMA,
    at_least,
    bernoulli_vector,
    gamma_density,
    generalized_gamma,
    laplace_exponent,
    mixed_truncated_poisson,
    negative_binomial,
    poisson,
    stable_beta,
    tilted_moment,
)
from .symbols import M, a, alpha, beta, gamma_next, kappa, lam, m, n, r, s, theta, zeta

NEXT_ROW = [kappa > 0, gamma_next > 0]

new_features = [
    Identity(
        id=f"new-features-mean-{branch.name}",
        title=f"The exponent of the tilted base is (2.6) with ζ + κ, {branch.range}",
        covers=["prop-3.5"],
        scope="reads ψ_{0,J} in Section 3.5.1 with its tilde",
        given=[*branch.given_with_theta, *NEXT_ROW],
        defined=laplace_exponent(exp(-lam * kappa) * branch.density(lam), gamma_next),
        printed=theta * branch.exponent(gamma_next, zeta + kappa),
    )
    for branch in BRANCHES
]

new_counts = [
    Identity(
        id=f"new-features-pmf-{branch.name}",
        title=f"A new feature's occurrences follow p_α with ζ + κ, {branch.range}",
        covers=["prop-3.5"],
        given=[*branch.given_with_theta, *NEXT_ROW, *at_least(1, m)],
        defined=mixed_truncated_poisson(exp(-lam * kappa) * branch.density(lam), m, gamma_next),
        printed=branch.pmf(m, gamma_next, zeta + kappa),
    )
    for branch in BRANCHES
]

# psi_j(M_j), psi_j(M_j + 1), and the sum of psi_l(M_l) over the other groups.
before, after, others = symbols("psi_M psi_N kappa_o")
RATES = [before >= 0, after > before, others >= 0, others + before > 0]
_base = generalized_gamma(lam)

seen_features = Identity(
    id="seen-feature-negative-binomial",
    title="New occurrences of a seen feature are NB(n − α, q_j), with N = M + 1 and κ_o the other groups' ψ",
    covers=["display-3.3"],
    given=[*TILTED_GAMMA, *RATES, *at_least(1, n), *at_least(0, m)],
    defined=tilted_moment(poisson(m, (after - before) * lam) * _base, n, others + before)
    / tilted_moment(_base, n, others + before),
    printed=negative_binomial(m, n - alpha, (after - before) / (zeta + others + after)),
)

poisson_repeats = Identity(
    id="poisson-repeats-negative-binomial",
    title="A feature's n old occurrences, of total a, add a negative binomial count to the next row",
    covers=["cor-3.6", "eq-3.29"],
    given=[alpha < 1, zeta >= 0, r > 0, *at_least(1, M, n, a), a >= n, *at_least(0, m)],
    defined=Integral(poisson(m, r * s) * gamma_density(s, a - n * alpha, M * r + zeta), (s, 0, oo)),
    printed=negative_binomial(m, a - n * alpha, r / ((M + 1) * r + zeta)),
)

_weight = bernoulli_vector(m, s) * stable_beta(s)

bernoulli_repeats = Identity(
    id="bernoulli-repeats",
    title="An old occurrence with m ones shows in the next row with chance (m − α)/(M + β)",
    covers=["cor-3.10"],
    given=[*STABLE_BETA, *at_least(1, m, M), m <= M],
    defined=Integral(s * _weight, (s, 0, 1)) / Integral(_weight, (s, 0, 1)),
    printed=(m - alpha) / (M + beta),
)
