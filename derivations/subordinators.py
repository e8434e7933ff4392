"""The subordinators of Propositions 2.1 and 3.4, whose value is the sum of a Poisson process's points."""

from collections.abc import Sequence

from sympy import Basic, Expr, Integral, Sum, exp, log, oo

from hibp_verify.claims import Erratum, Identity

from .branches import NEGATIVE, ZERO
from .definitions import ALL_JUMPS, ROWS, gamma_density, poisson
from .symbols import M, delta, n, r, s, t, theta, v, zeta


def _printed_exponent(density: Expr, upper: Expr) -> Expr:
    return t * Integral((1 - exp(-s)) * density, (s, 0, upper))


def _gamma_subordinator(
    name: str, item: str, scope: str, rate: Expr, given: Sequence[Basic]
) -> list[Identity]:
    """The points of a gamma process sum to a gamma variable, so its law gives the exponent directly."""
    density = theta / s * exp(-rate * s)
    defined = -log(Integral(exp(-v) * gamma_density(v, theta * t, rate), (v, 0, oo)))
    given = [*ZERO.given_with_theta, t > 0, *given]
    return [
        Identity(
            id=name,
            title="The exponent of a gamma subordinator, with the integral stopped at 1 as printed",
            covers=[item],
            scope=scope,
            given=given,
            defined=defined,
            printed=_printed_exponent(density, 1),
        ),
        Identity(
            id=f"{name}-corrected",
            title="The exponent of a gamma subordinator, with the integral over all jumps",
            covers=[item],
            scope=scope,
            corrects=name,
            given=given,
            defined=defined,
            printed=_printed_exponent(density, oo),
        ),
    ]


prior = _gamma_subordinator("subordinator-exponent", "prop-2.1", "the gamma process", zeta, [])
posterior = _gamma_subordinator(
    "posterior-subordinator-exponent",
    "prop-3.4",
    "the gamma process, with a Poisson slab",
    zeta + M * r,
    [r > 0, *ROWS],
)

# For alpha < 0 the points are a Poisson number of gamma variables.
_mean_points = t * Integral(NEGATIVE.density(v), (v, 0, oo))
_one_point = Integral(exp(-v) * gamma_density(v, delta, zeta), (v, 0, oo))

compound_poisson = Identity(
    id="subordinator-exponent-compound-poisson",
    title="The exponent of a compound Poisson subordinator, with the integral over all jumps",
    covers=["prop-2.1"],
    scope=f"a generalized gamma density with α < 0; {ALL_JUMPS}",
    given=[*NEGATIVE.given_with_theta, t > 0],
    defined=-log(Sum(poisson(n, _mean_points) * _one_point**n, (n, 0, oo))),
    printed=_printed_exponent(NEGATIVE.density(s), oo),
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
