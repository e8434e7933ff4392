"""The rates gamma_{j,i} and psi_j(M_j): (2.10), (2.11), (3.22) and their closed forms."""

from sympy import Expr, Sum, digamma, exp, gamma
from sympy import beta as beta_function

from hibp_verify.claims import Identity

from .branches import BRANCHES
from .definitions import (
    ROWS,
    STABLE_BETA,
    at_least,
    beta_process,
    first_occurrence_rate,
    occurrence_rate,
    poisson,
    stable_beta,
)
from .symbols import M, alpha, beta, i, p, r, s, theta, zeta

BERNOULLI_SPIKE = 1 - s
POISSON_SPIKE = poisson(0, r * s)
NEGATIVE_BINOMIAL_SPIKE = (1 - s) ** r
SWAPPED_INDEX = "reads the misprinted γ_{i,j} as γ_{j,i}"


def bernoulli_rate(row: Expr) -> Expr:
    """The summand of the display for psi_j(M_j) in Section 3.7."""
    return gamma(1 - alpha) * gamma(beta + alpha + row - 1) / gamma(beta + row)


thinnings_telescope = Identity(
    id="thinnings-telescope",
    title="The integrands of (2.10) add up to that of (2.11), for any slab with π = p",
    covers=["eq-2.11"],
    scope=SWAPPED_INDEX,
    given=[p >= 0, p < 1, *ROWS],
    defined=Sum(p * (1 - p) ** (i - 1), (i, 1, M)),
    printed=1 - (1 - p) ** M,
)

bernoulli = [
    Identity(
        id="bernoulli-gamma",
        title="γ_{j,i} is finite for a Bernoulli slab on a stable-beta density",
        covers=["eq-2.10"],
        given=[*STABLE_BETA, *at_least(1, i)],
        defined=first_occurrence_rate(BERNOULLI_SPIKE, stable_beta(s), i, upper=1),
        printed=theta * bernoulli_rate(i),
    ),
    Identity(
        id="buffet-new-dishes",
        title="Customer M + 1 of the plain buffet takes new dishes at rate θ/(M + 1)",
        covers=["eq-2.10"],
        given=[theta > 0, *at_least(0, M)],
        defined=first_occurrence_rate(BERNOULLI_SPIKE, beta_process(s), M + 1, upper=1),
        printed=theta / (M + 1),
    ),
    Identity(
        id="bernoulli-psi",
        title="ψ_j(M_j) for a Bernoulli slab on a stable-beta density",
        covers=["display-3.7", "eq-2.11"],
        given=[*STABLE_BETA, *ROWS],
        defined=occurrence_rate(BERNOULLI_SPIKE, stable_beta(s), upper=1),
        printed=theta * Sum(bernoulli_rate(i), (i, 1, M)),
    ),
    Identity(
        id="beta-process-psi",
        title="ψ_j(M_j) is θ times a harmonic number for the beta process",
        covers=["eq-2.11"],
        given=[theta > 0, *ROWS],
        defined=occurrence_rate(BERNOULLI_SPIKE, beta_process(s), upper=1),
        printed=theta * Sum(1 / i, (i, 1, M)),
    ),
]

poisson_rates = [
    *(
        Identity(
            id=f"poisson-gamma-{branch.name}",
            title=f"γ_{{j,i}} is finite for a Poisson slab on a generalized gamma density, {branch.range}",
            covers=["eq-2.10"],
            given=[*branch.given_with_theta, r > 0, *at_least(1, i)],
            defined=first_occurrence_rate(POISSON_SPIKE, branch.density(s), i),
            printed=theta * branch.exponent(r, zeta + (i - 1) * r),
        )
        for branch in BRANCHES
    ),
    Identity(
        id="poisson-psi-integrand",
        title="For a Poisson slab the integrands of the γ_{j,i} add up to that of (3.22)",
        covers=["eq-3.22", "eq-2.11"],
        scope="the integrand, so every density",
        given=[r > 0, s > 0, *ROWS],
        defined=Sum((1 - POISSON_SPIKE) * POISSON_SPIKE ** (i - 1), (i, 1, M)),
        printed=1 - exp(-s * M * r),
    ),
    *(
        Identity(
            id=f"poisson-psi-{branch.name}",
            title=f"ψ_j(M_j) for a Poisson slab on a generalized gamma density, {branch.range}",
            covers=["display-3.4", "eq-3.22"],
            given=[*branch.given_with_theta, r > 0, *ROWS],
            defined=occurrence_rate(POISSON_SPIKE, branch.density(s)),
            printed=theta * branch.exponent(M * r, zeta),
        )
        for branch in BRANCHES
    ),
]

# The paper gives no closed form for this slab; these are the ones that a port needs.
POWER_LAW = [alpha > 0, alpha < 1, beta > -alpha, theta > 0, r > 0]


def _continued_beta(second: Expr) -> Expr:
    """B(-alpha, second), written so that second = alpha is no pole."""
    return -(second - alpha) / alpha * beta_function(1 - alpha, second)


negative_binomial_rates = [
    Identity(
        id="negative-binomial-gamma",
        title="γ_{j,i} is finite for a negative binomial slab on a stable-beta density, α > 0",
        covers=["eq-2.10"],
        given=[*POWER_LAW, *at_least(1, i)],
        defined=first_occurrence_rate(NEGATIVE_BINOMIAL_SPIKE, stable_beta(s), i, upper=1),
        printed=theta * (_continued_beta(beta + alpha + r * (i - 1)) - _continued_beta(beta + alpha + r * i)),
    ),
    Identity(
        id="negative-binomial-gamma-zero",
        title="γ_{j,i} is finite for a negative binomial slab on a stable-beta density, α = 0",
        covers=["eq-2.10"],
        given=[beta > 0, theta > 0, r > 0, *at_least(1, i)],
        defined=first_occurrence_rate(NEGATIVE_BINOMIAL_SPIKE, stable_beta(s, alpha=0), i, upper=1),
        printed=theta * (digamma(beta + r * i) - digamma(beta + r * (i - 1))),
    ),
    Identity(
        id="negative-binomial-psi",
        title="Our closed form of ψ_j(M_j) for a negative binomial slab on a stable-beta density, α > 0",
        covers=["eq-2.11"],
        given=[*POWER_LAW, *ROWS],
        defined=occurrence_rate(NEGATIVE_BINOMIAL_SPIKE, stable_beta(s), upper=1),
        printed=theta * (_continued_beta(beta + alpha) - _continued_beta(beta + alpha + r * M)),
    ),
    Identity(
        id="negative-binomial-psi-zero",
        title="Our closed form of ψ_j(M_j) for a negative binomial slab on a stable-beta density, α = 0",
        covers=["eq-2.11"],
        given=[beta > 0, theta > 0, r > 0, *ROWS],
        defined=occurrence_rate(NEGATIVE_BINOMIAL_SPIKE, stable_beta(s, alpha=0), upper=1),
        printed=theta * (digamma(beta + r * M) - digamma(beta)),
    ),
]
