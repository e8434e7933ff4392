"""The subordinators of Propositions 2.1 and 3.4, whose value is the sum of a Poisson process's points."""

from collections.abc import Sequence

from sympy import Basic, Expr, Integral, exp, log, oo

from hibp_verify.claims import Erratum, Identity

from .branches import ZERO
from .definitions import ROWS, STABLE_BETA, gamma_density, laplace_exponent, stable_beta
from .symbols import M, lam, r, s, t, theta, v, zeta


def _printed_exponent(density: Expr, upper: Expr) -> Expr:
    return t * Integral((1 - exp(-s)) * density, (s, 0, upper))


def _gamma_subordinator(name: str, item: str, rate: Expr, given: Sequence[Basic]) -> list[Identity]:
    """The points of a gamma process sum to a gamma variable, so its law gives the exponent directly."""
    density = theta / s * exp(-rate * s)
    defined = -log(Integral(exp(-v) * gamma_density(v, theta * t, rate), (v, 0, oo)))
    given = [*ZERO.given_with_theta, t > 0, *given]
    return [
        Identity(
            id=name,
            title="The exponent of a gamma subordinator, with the integral stopped at 1 as printed",
            covers=[item],
            given=given,
            defined=defined,
            printed=_printed_exponent(density, 1),
        ),
        Identity(
            id=f"{name}-corrected",
            title="The exponent of a gamma subordinator, with the integral over all jumps",
            covers=[item],
            scope="the gamma process",
            corrects=name,
            given=given,
            defined=defined,
            printed=_printed_exponent(density, oo),
        ),
    ]


prior = _gamma_subordinator("subordinator-exponent", "prop-2.1", zeta, [])
posterior = _gamma_subordinator("posterior-subordinator-exponent", "prop-3.4", zeta + M * r, [r > 0, *ROWS])

bounded_jumps = Identity(
    id="subordinator-exponent-bounded-jumps",
    title="The printed limit is right when no jump exceeds 1",
    covers=["prop-2.1"],
    scope="a stable-beta density",
    given=[*STABLE_BETA, t > 0],
    defined=laplace_exponent(t * stable_beta(lam), kappa=1, upper=1),
    printed=_printed_exponent(stable_beta(s), 1),
)

errata = [
    Erratum(
        where="prop-2.1",
        kind="error",
        text="The exponent of the subordinator σ_j is printed as an integral over (0, 1), but Section 2.2 "
        "lets ρ_j live on (0, ∞). The upper limit must be ∞. As printed, every jump above 1 is lost, which "
        "matters for gamma and generalized gamma groups and not for beta ones.",
        claims=["subordinator-exponent"],
        affects=[
            *("cor-2.1", "prop-2.3", "eq-2.21", "eq-2.22", "eq-2.23", "display-2.1"),
            *("cor-3.4", "eq-3.23", "eq-3.24", "cor-3.5", "eq-3.26"),
        ],
    ),
    Erratum(
        where="prop-3.4",
        kind="error",
        text="The exponent of the posterior subordinator has the same wrong upper limit as in Proposition "
        "2.1: 1 where ∞ is needed. The representation (3.17) is not touched.",
        claims=["posterior-subordinator-exponent"],
        affects=["eq-3.18"],
    ),
]
