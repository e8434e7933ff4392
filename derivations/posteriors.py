"""The posterior laws of jumps: (2.27), (3.10), (3.16), (3.27), and those given inline in Section 3."""

from sympy import Expr, Integral, Product, Sum, exp, hyper, oo
from sympy import beta as beta_function

from hibp_verify.claims import Erratum, Identity

from .definitions import (
    GAMMA_BASE,
    ROWS,
    STABLE_BETA,
    TILTED_GAMMA,
    UNIT_INTERVAL,
    at_least,
    bernoulli_vector,
    beta_density,
    gamma_density,
    generalized_gamma,
    poisson,
    stable_beta,
    tilted_moment,
)
from .symbols import M, a, alpha, beta, ell, entries, i, kappa, lam, m, n, p, r, s, t, z, zeta

SEEN = [kappa > 0, *at_least(1, n)]


def _bayes(joint: Expr, at: Expr, upper: Expr = oo) -> Expr:
    """The density at ``at`` of a jump s, from its joint weight with the data."""
    return joint.subs(s, at) / Integral(joint, (s, 0, upper))


_base_jump = _bayes(poisson(n, kappa * s) * generalized_gamma(s), t)
_tilted_beta = exp(-p * kappa) * p ** (n - alpha - 1) * (1 - p) ** (beta + alpha - 1)  # (3.16)

base_jumps = [
    Identity(
        id="base-jump-density",
        title="(3.10) is Bayes' rule for a jump of the base with n occurrences",
        covers=["eq-3.10", "prop-3.2"],
        scope=GAMMA_BASE,
        given=[*TILTED_GAMMA, *SEEN, t > 0],
        defined=_base_jump,
        printed=t**n * exp(-t * kappa) * generalized_gamma(t) / tilted_moment(generalized_gamma(lam), n),
    ),
    Identity(
        id="base-jump-gamma",
        title="An observed jump of a generalized gamma base is Gamma(n − α, ζ + κ)",
        covers=["eq-3.10", "prop-3.3"],
        given=[*TILTED_GAMMA, *SEEN, t > 0],
        defined=_base_jump,
        printed=gamma_density(t, n - alpha, zeta + kappa),
        corrects="base-jump-gamma-as-scale",
    ),
    Identity(
        id="base-jump-gamma-as-scale",
        title="A tempting reading: the second argument of Gamma(a, b) is a scale",
        given=[*TILTED_GAMMA, *SEEN, t > 0],
        defined=_base_jump,
        printed=gamma_density(t, n - alpha, 1 / (zeta + kappa)),
    ),
    Identity(
        id="base-rest-tilted",
        title="The unobserved jumps of a generalized gamma base are generalized gamma with ζ + κ",
        covers=["prop-3.3"],
        given=[*TILTED_GAMMA, kappa > 0, lam > 0],
        defined=poisson(0, kappa * lam) * generalized_gamma(lam),
        printed=generalized_gamma(lam, zeta=zeta + kappa),
    ),
    Identity(
        id="base-jump-tilted-beta",
        title="An observed jump of a stable-beta base is a tilted beta variable, here with its constant",
        covers=["eq-3.16"],
        given=[*STABLE_BETA, *SEEN, *UNIT_INTERVAL],
        defined=_bayes(poisson(n, kappa * s) * stable_beta(s), p, upper=1),
        printed=_tilted_beta
        / (beta_function(n - alpha, beta + alpha) * hyper([n - alpha], [n + beta], -kappa)),
    ),
]

rate_not_scale = Erratum(
    where="prop-3.3",
    kind="convention",
    text="In Gamma(a, b), here and throughout, b is a rate. The paper does not say so, and under (2.5) it "
    "describes the gamma process by its scale. NumPy and SciPy take a scale, so they need 1/b.",
    claims=["base-jump-gamma-as-scale"],
    affects=["display-2.1", "cor-3.6"],
)

_total = Sum(entries[i], (i, 1, M))
_poisson_jump = _bayes(poisson(a, M * r * s) * generalized_gamma(s), t)
POISSON_GROUP = [*TILTED_GAMMA, r > 0, *ROWS]

group_jumps = [
    Identity(
        id="poisson-jump-weight",
        title="A Poisson occurrence weighs its jump by s^a e^(−M r s), relative to a jump of 1",
        covers=["eq-3.27"],
        scope="the factor beside ρ_j, so every density",
        given=[r > 0, s > 0, *ROWS, *at_least(0, entries[i])],
        defined=Product(poisson(entries[i], r * s) / poisson(entries[i], r), (i, 1, M)),
        printed=s**_total * exp(-M * r * s) / exp(-M * r),
    ),
    Identity(
        id="poisson-jump-gamma",
        title="The jump of a Poisson occurrence with total a is Gamma(a − α, M r + ζ)",
        covers=["eq-3.27", "cor-3.6"],
        given=[*POISSON_GROUP, *at_least(1, a), t > 0],
        defined=_poisson_jump,
        printed=gamma_density(t, a - alpha, M * r + zeta),
    ),
    Identity(
        id="poisson-jumps-sum",
        title="The n jumps of a feature add up to a gamma variable, by their Laplace transforms",
        covers=["cor-3.6"],
        given=[alpha < 1, zeta >= 0, r > 0, z >= 0, *at_least(1, M, n, entries[ell])],
        defined=Product(
            Integral(exp(-z * s) * gamma_density(s, entries[ell] - alpha, M * r + zeta), (s, 0, oo)),
            (ell, 1, n),
        ),
        printed=(1 + z / (M * r + zeta)) ** -(Sum(entries[ell], (ell, 1, n)) - n * alpha),
    ),
    Identity(
        id="bernoulli-jump-beta",
        title="The jump of a Bernoulli occurrence with m ones is Beta(m − α, M − m + β + α)",
        covers=["cor-3.10"],
        given=[*STABLE_BETA, *at_least(1, m, M), m <= M, *UNIT_INTERVAL],
        defined=_bayes(bernoulli_vector(m, s) * stable_beta(s), p, upper=1),
        printed=beta_density(p, m - alpha, M - m + beta + alpha),
    ),
]
