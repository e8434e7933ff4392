"""Short ways to write the protocol's shapes."""

from collections.abc import Mapping

from .protocol import Json

BERNOULLI: Json = {"family": "bernoulli"}


def gg(alpha: float, zeta: float, theta: float) -> Json:
    return {"family": "generalized_gamma", "alpha": alpha, "zeta": zeta, "theta": theta}


def sb(alpha: float, beta: float, theta: float) -> Json:
    return {"family": "stable_beta", "alpha": alpha, "beta": beta, "theta": theta}


def poisson(rate: float) -> Json:
    return {"family": "poisson", "rate": rate}


def negative_binomial(r: float) -> Json:
    return {"family": "negative_binomial", "r": r}


def gamma(shape: float, rate: float) -> Json:
    return {"family": "gamma", "shape": shape, "rate": rate}


def normal(mean: float, sd: float) -> Json:
    return {"family": "normal", "mean": mean, "sd": sd}


def group(rows: int, slab: Json, levy: Json) -> Json:
    return {"rows": rows, "slab": slab, "levy": levy}


def model(base: Json, mass: float, *groups: Json) -> Json:
    return {"base": base, "groups": list(groups), "mass": mass}


def draw(*occurrences: tuple[int, int, Mapping[int, float]]) -> Json:
    """Each occurrence is its feature, its group, and its values by row."""
    return {
        "occurrences": [
            {"feature": k, "group": j, "rows": list(entries), "values": list(entries.values())}
            for k, j, entries in occurrences
        ]
    }
