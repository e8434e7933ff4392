"""The events whose frequencies an experiment compares, and how often samples fall in them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from ...claims.trials import Experiment, Law, Sampler
from .cells import Array, Cells, Undecidable, choose_cells

BATCH = 10_000
_LARGEST_PILOT = 5 * BATCH
_UNNAMED = "the outcome"
# Probabilities are computed in doubles, often by quadrature.
ROUNDING = 1e-9

Statistics = Mapping[str, Array]


@dataclass(frozen=True)
class Events:
    """For each statistic: every cell, and every run of cells from the first."""

    cells: Mapping[str, Cells]
    # The exact probability of each cell, if the claim gives a law.
    exact: Array | None

    @cached_property
    def starts(self) -> dict[str, int]:
        """Where the cells of each statistic begin among all cells."""
        ends = np.cumsum([len(cells) for cells in self.cells.values()])
        return {name: int(end) - len(self.cells[name]) for name, end in zip(self.cells, ends, strict=True)}

    @cached_property
    def spans(self) -> list[tuple[str, int, int]]:
        spans = []
        for name, cells in self.cells.items():
            spans += [(name, cell, cell) for cell in range(len(cells))]
            spans += [(name, 0, last) for last in range(1, len(cells) - 2)]
        return spans

    @cached_property
    def membership(self) -> Array:
        """Events × cells: 1 where the event holds the cell."""
        matrix = np.zeros((len(self.spans), sum(map(len, self.cells.values()))))
        for row, (name, first, last) in zip(matrix, self.spans, strict=True):
            row[self.starts[name] + first : self.starts[name] + last + 1] = 1
        return matrix

    def probabilities(self) -> Array | None:
        return None if self.exact is None else (self.membership @ self.exact).clip(0, 1)

    def locate(self, statistics: Statistics) -> Array:
        """Draws × statistics: the cell that each falls in."""
        if statistics.keys() != self.cells.keys():
            raise Undecidable("the sampler does not return the same statistics on every call")
        columns = [self.starts[name] + cells.locate(statistics[name]) for name, cells in self.cells.items()]
        return np.column_stack(columns)

    def count(self, located: Array) -> Array:
        return np.bincount(located.ravel(), minlength=self.membership.shape[1])

    def covariance(self, located: Array) -> Array:
        """Of the events' indicators."""
        draws, width = located.shape
        ones = np.ones(located.size), located.ravel(), np.arange(draws + 1) * width
        indicators = sparse.csr_array(ones, shape=(draws, self.membership.shape[1]))
        shares = self.count(located) / draws
        cells = (indicators.T @ indicators).toarray() / draws - np.outer(shares, shares)
        membership = sparse.csr_array(self.membership)
        return np.asarray(membership @ (membership @ cells).T)


def choose_events(claim: Experiment, rng: np.random.Generator, size: int) -> Events:
    """From a pilot sample of their own, so that they are fixed before the data that test them are drawn."""
    pilot = min(size // 8, _LARGEST_PILOT)
    parts = [part for sampler in samplers(claim) for part in batches(sampler, rng, pilot)]
    if any(part.keys() != parts[0].keys() for part in parts):
        raise Undecidable("the samplers must return statistics of the same names")
    laws = {name: _law(claim, name) for name in parts[0]}
    if isinstance(claim.law, Mapping) and (unused := claim.law.keys() - laws.keys()):
        raise Undecidable(f"the sampler returns no statistic “{min(unused)}”")
    cells = {name: choose_cells(name, [part[name] for part in parts], law) for name, law in laws.items()}
    if claim.law is None:
        return Events(cells, None)
    exact = np.concatenate([cells[name].probabilities(law) for name, law in laws.items()])
    if not (np.isfinite(exact) & (exact >= -ROUNDING)).all():
        raise Undecidable("the law gives a probability that is negative or not finite")
    return Events(cells, exact.clip(min=0))


def samplers(claim: Experiment) -> list[Sampler]:
    return [claim.sample] if claim.reference is None else [claim.sample, claim.reference]


def batches(sampler: Sampler, rng: np.random.Generator, size: int) -> Iterator[Statistics]:
    for done in range(0, size, BATCH):
        wanted = min(BATCH, size - done)
        drawn = sampler(rng, wanted)
        named = drawn if isinstance(drawn, Mapping) else {_UNNAMED: drawn}
        if not named:
            raise Undecidable("the sampler returned no statistic")
        yield {name: _checked(name, _as_array(values), wanted) for name, values in named.items()}


def _as_array(values: Any) -> Array:
    if isinstance(values, list | tuple) and not all(isinstance(value, Real) for value in values):
        return np.fromiter(values, dtype=object, count=len(values))
    return np.asarray(values)


def _checked(name: str, values: Array, size: int) -> Array:
    if values.ndim not in (1, 2) or len(values) != size or not values.size:
        raise Undecidable(f"asked for {size} outcomes of “{name}”, the sampler returned shape {values.shape}")
    if values.dtype.kind == "f" and np.isnan(values).any():
        raise Undecidable(f"the sampler returned NaN for “{name}”")
    kind = {"b": int, "u": int, "i": int, "f": float}.get(values.dtype.kind, object)
    return values.astype(kind, copy=False)


def _law(claim: Experiment, name: str) -> Law | None:
    if not isinstance(claim.law, Mapping):
        return claim.law
    if name not in claim.law:
        raise Undecidable(f"no law is given for “{name}”")
    return claim.law[name]
