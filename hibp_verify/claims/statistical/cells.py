"""Dividing the outcomes of a statistic into cells, each common enough to count."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .kinds import Law

Array = NDArray[Any]

_EVEN_CELLS = 8
_MOST_LISTED = 40
# Of the pilot sample, which is an eighth of the first stage.
_LEAST_COUNT = 5
_ATOM_SHARE = 0.01


class Undecidable(Exception):
    """The experiment cannot be judged. The message says why."""


@dataclass(frozen=True)
class Intervals:
    """Cell i holds the numbers in (cuts[i − 1], cuts[i]]."""

    cuts: Array

    def __len__(self) -> int:
        return len(self.cuts) + 1

    def locate(self, outcomes: Array) -> Array:
        return np.searchsorted(self.cuts, outcomes)

    def probabilities(self, law: Any) -> Array:
        return np.diff(np.asarray(law.cdf(self.cuts), dtype=float), prepend=0.0, append=1.0)

    def describe(self, first: int, last: int) -> str:
        if first == 0:
            return f"at most {self.cuts[last]:.6g}"
        if last == len(self.cuts):
            return f"above {self.cuts[first - 1]:.6g}"
        low, high = self.cuts[first - 1], self.cuts[last]
        if self.cuts.dtype.kind == "i":
            return str(high) if high == low + 1 else f"{low + 1} to {high}"
        return f"{high:.6g}" if low == np.nextafter(high, -np.inf) else f"in ({low:.6g}, {high:.6g}]"


@dataclass(frozen=True)
class Listed:
    """A cell for each of these rows of integers, and a last one for all others."""

    rows: Array

    def __len__(self) -> int:
        return len(self.rows) + 1

    def locate(self, outcomes: Array) -> Array:
        keys, known = _keys(_integer_rows(outcomes)), _keys(self.rows)
        order = np.argsort(known)
        nearest = order[np.searchsorted(known[order], keys).clip(max=len(known) - 1)]
        return np.where(known[nearest] == keys, nearest, len(known))

    def probabilities(self, law: Any) -> Array:
        listed = np.array([float(law(*row)) for row in self.rows.tolist()])
        return np.append(listed, np.maximum(0.0, 1 - listed.sum()))

    def describe(self, first: int, last: int) -> str:
        if first == len(self.rows):
            return "any other"
        rows = self.rows[first : last + 1].tolist()
        return " or ".join(str(row[0] if len(row) == 1 else tuple(row)) for row in rows)


Cells = Intervals | Listed


def choose_cells(name: str, pilot: Array, law: Law | None) -> Cells:
    if pilot.ndim == 1 and (law is None or hasattr(law, "cdf")):
        return _intervals(np.sort(pilot))
    if hasattr(law, "cdf"):
        raise Undecidable(f"a cdf cannot give the law of the rows of “{name}”; use a function")
    return _listed(name, _integer_rows(pilot))


def _intervals(ordered: Array) -> Intervals:
    """Even quantiles, and ever thinner tails so that a cut tail has a cell of its own."""
    size = len(ordered)
    tails = _LEAST_COUNT * 3 ** np.arange(20)
    tails = tails[tails < size // _EVEN_CELLS]
    even = np.arange(1, _EVEN_CELLS) * size // _EVEN_CELLS
    cuts = np.unique(ordered[np.concatenate([tails, even, size - 1 - tails])])
    values, counts = np.unique(ordered, return_counts=True)
    atoms = values[counts >= max(_LEAST_COUNT, _ATOM_SHARE * size)]
    below = atoms - 1 if atoms.dtype.kind == "i" else np.nextafter(atoms, -np.inf)
    return Intervals(np.unique(np.concatenate([cuts, atoms, below])))


def _listed(name: str, rows: Array) -> Listed:
    _, first, counts = np.unique(_keys(rows), return_index=True, return_counts=True)
    common = np.argsort(-counts, kind="stable")[:_MOST_LISTED]
    common = common[counts[common] >= _LEAST_COUNT]
    if counts[common].sum() < len(rows) / 10:
        raise Undecidable(f"the outcomes of “{name}” are too scattered for a sample of this size")
    return Listed(np.unique(rows[first[common]], axis=0))


def _integer_rows(outcomes: Array) -> Array:
    if outcomes.dtype.kind == "f":
        if (outcomes != np.floor(outcomes)).any():
            raise Undecidable("rows, and outcomes whose law is a function, must be whole numbers")
        outcomes = outcomes.clip(-(2.0**62), 2.0**62).astype(np.int64)
    return outcomes.reshape(len(outcomes), -1)


def _keys(rows: Array) -> Array:
    """A 64-bit hash a row, which is far quicker to sort than the rows."""
    weights = np.random.PCG64(0).random_raw(rows.shape[1]) | np.uint64(1)
    return np.asarray(rows.astype(np.uint64) @ weights)
