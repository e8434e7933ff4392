"""The NumPy model in the simulator's terms. No other module of the simulator may import the model."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.random import Generator

from ... import model as hv
from ...model.occurrences import from_entries
from ..densities import Density
from ..draws import Array, Draws, Occurrences, as_integers, owners
from ..setting import Setting
from ..slabs import Slab

# Each feature as its occurrences: a group, and a vector with an entry for each of its rows.
Features = Iterable[Iterable[tuple[int, tuple[float, ...]]]]


def in_model(family: Density | Slab) -> Any:
    """The model's classes have the same names and parameters."""
    return getattr(hv, type(family).__name__)(**asdict(family))


@lru_cache(maxsize=64)
def model_of(setting: Setting) -> hv.HIBP:
    groups = [hv.Group(in_model(group.slab), in_model(group.levy), group.rows) for group in setting.groups]
    return hv.HIBP(in_model(setting.base), groups, setting.mass)


def log_marginal(setting: Setting, features: Features) -> float:
    return model_of(setting).log_marginal(one_draw(setting, features))


def one_draw(setting: Setting, features: Features) -> hv.Draw:
    occurrences = [
        {"feature": k, "group": j, "rows": np.flatnonzero(vector).tolist(), "values": [*filter(None, vector)]}
        for k, feature in enumerate(features)
        for j, vector in feature
    ]
    return hv.Draw.from_dict({"occurrences": occurrences}, model_of(setting))


def draws_by_model(setting: Setting, rng: Generator, size: int) -> Draws:
    """By Theorem 3.1."""
    draws = model_of(setting).sample_many(size, rng)
    return unpooled(draws.pooled, draws.owner, size)


def unpooled(pooled: hv.Draw, owner: Array, size: int) -> Draws:
    groups = []
    for group, seen in zip(pooled.model.groups, pooled.occurrences, strict=True):
        vectors = np.zeros((len(seen), group.rows), order="F")
        vectors[owners(seen.sizes), seen.rows] = seen.values
        groups.append(Occurrences(seen.feature, vectors))
    return Draws(size, owner, tuple(groups))


def pooled_posterior(setting: Setting, draws: Draws) -> hv.Posterior:
    """The posteriors of all the draws at once: side by side, they are one draw of ``size`` times the mass.

    A new feature that it predicts belongs to a draw chosen uniformly.
    """
    model = model_of(replace(setting, mass=setting.mass * draws.size))
    occurrences = []
    for group in draws.groups:
        occurrence, rows = np.nonzero(group.vectors)
        values = as_integers(group.vectors[occurrence, rows])
        occurrences.append(from_entries(group.feature, occurrence, rows, values))
    return model.posterior(hv.Draw(model, len(draws.draw), tuple(occurrences)))


def mtp_draws(kappa: float, density: Density, size: int, rng: Generator) -> Array:
    return np.asarray(hv.MtP(kappa, in_model(density)).sample(size, rng))
