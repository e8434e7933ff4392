"""Many draws of the process in flat arrays, whether from the definition or from the model."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass(frozen=True)
class Occurrences:
    """Those of one group: the feature of each, and its vector of entries."""

    feature: Array
    vectors: Array

    def where(self, kept: Array) -> "Occurrences":
        return Occurrences(self.feature[kept], self.vectors[kept])


@dataclass(frozen=True)
class Draws:
    """``size`` independent draws. Features are numbered across them all, and ``draw`` says whose each is."""

    size: int
    draw: Array
    groups: tuple[Occurrences, ...]

    @cached_property
    def counts(self) -> Array:
        """Features × groups: n_{j,k}."""
        return np.array([np.bincount(group.feature, minlength=len(self.draw)) for group in self.groups]).T

    def matrix(self, j: int) -> Array:
        """Features × rows: Z_j, transposed."""
        return add_up(self.groups[j].feature, self.groups[j].vectors, len(self.draw))

    @cached_property
    def totals(self) -> Array:
        return np.array([self.matrix(j).sum(axis=1) for j in range(len(self.groups))]).T

    def add(self, values: Array) -> Array:
        """The sum over each draw's features."""
        return as_integers(np.bincount(self.draw, values, self.size))

    def largest(self, values: Array) -> Array:
        most = np.zeros(self.size)
        np.maximum.at(most, self.draw, values.astype(float))
        return as_integers(most)

    def keeping(self, rows: Sequence[Sequence[int] | None]) -> "Draws":
        """These rows of each group, in this order; None drops the group."""
        groups = []
        for group, kept in zip(self.groups, rows, strict=True):
            if kept is not None:
                vectors = group.vectors[:, list(kept)]
                groups.append(Occurrences(group.feature, vectors).where(np.any(vectors, axis=1)))
        return keep_occurring(self.size, self.draw, groups)[0]


def keep_occurring(size: int, draw: Array, groups: Sequence[Occurrences]) -> tuple[Draws, Array]:
    """Drop the candidate features that have no occurrence. Also returns the old number of each that stays."""
    used = np.zeros(len(draw), dtype=bool)
    for group in groups:
        used[group.feature] = True
    number = np.cumsum(used) - 1
    renumbered = tuple(Occurrences(number[group.feature], group.vectors) for group in groups)
    return Draws(size, draw[used], renumbered), np.flatnonzero(used)


def owners(counts: Array) -> Array:
    """Index i, counts[i] times over."""
    return np.repeat(np.arange(len(counts)), counts)


def add_up(index: Array, vectors: Array, length: int) -> Array:
    sums = [np.bincount(index, column, length) for column in vectors.T]
    return np.array(sums).reshape(vectors.shape[1], length).T


def as_integers(values: Array) -> Array:
    """As integers, if they all are."""
    whole = values.dtype.kind != "f" or ((values == np.floor(values)) & (abs(values) < 2**62)).all()
    return values.astype(np.int64) if whole else values
