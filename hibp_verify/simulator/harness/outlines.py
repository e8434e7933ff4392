"""Small draws written out in full, so that each can be given its probability."""

from collections.abc import Iterable
from functools import cache
from math import exp, factorial, prod

import numpy as np
from numpy.random import Generator

from ..draws import Draws
from ..laws import Vector
from .statistics import as_tuples, in_random_order, shuffle_within_draws

Occurrence = tuple[int, Vector]


class Outline(tuple[tuple[Occurrence, ...], ...]):
    """A draw's features, each as its occurrences: a group and a vector."""

    def __str__(self) -> str:
        features = (" + ".join(f"{list(vector)} in group {j}" for j, vector in feature) for feature in self)
        return " and ".join(f"a feature with {feature}" for feature in features) or "no feature"

    def counts(self, groups: int) -> list[list[int]]:
        return [[sum(j == group for j, _ in feature) for group in range(groups)] for feature in self]


def outlines(draws: Draws, rng: Generator, most: int = 3) -> list[Outline | None]:
    """With the features, and each feature's occurrences in a group, in uniformly random order."""
    order = shuffle_within_draws(draws.draw, rng)
    place = np.empty(len(order), dtype=int)
    place[order] = np.arange(len(order)) - np.searchsorted(draws.draw[order], draws.draw[order])
    records = [
        (k, j, vector)
        for j, group in enumerate(draws.groups)
        for k, vector in zip(place[group.feature].tolist(), as_tuples(group.vectors), strict=True)
    ]
    draw = draws.draw[np.concatenate([group.feature for group in draws.groups])]
    outline, listed = cache(_outline), in_random_order(draws.size, draw, records, rng, most)
    return [None if found is None else outline(found) for found in listed]


def _outline(records: Iterable[tuple[int, int, Vector]]) -> Outline:
    features: dict[int, list[Occurrence]] = {}
    for k, j, vector in sorted(records, key=lambda record: record[:2]):
        features.setdefault(k, []).append((j, vector))
    return Outline(map(tuple, features.values()))


def orderings_of_counts(counts: Iterable[Iterable[int]]) -> int:
    """∏ n_{j,k}!"""
    return prod(factorial(n) for feature in counts for n in feature)


def chance_in_one_order(log_density: float, features: int) -> float:
    """The probability of r features in one of their r! orders."""
    return exp(log_density) / factorial(features)
