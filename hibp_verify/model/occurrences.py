"""The occurrences of one group: the vectors Â_{j,k,l} of Theorem 3.1, by their non-zero entries."""

from dataclasses import dataclass

import numpy as np

from . import variates
from .special import Floats, Integers, Values


@dataclass(frozen=True, eq=False)
class Occurrences:
    """Occurrence l belongs to ``feature[l]``, and has the entries from ``offsets[l]`` to ``offsets[l + 1]``.

    Features ascend, and so do the rows within an occurrence.
    """

    feature: Integers
    offsets: Integers
    rows: Integers
    values: Values

    def __post_init__(self) -> None:
        for array in (self.feature, self.offsets, self.rows, self.values):
            array.flags.writeable = False

    def __len__(self) -> int:
        return self.feature.size

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Occurrences) and all(
            np.array_equal(array, vars(other)[name]) for name, array in vars(self).items()
        )

    @property
    def sizes(self) -> Integers:
        """The number of non-zero entries of each occurrence."""
        return self.offsets[1:] - self.offsets[:-1]

    def _sums(self, per_entry: Values) -> Floats:
        """Sums within each occurrence."""
        return np.add.reduceat(per_entry, self.offsets[:-1], dtype=float)

    def _of_features(self, start: int, stop: int) -> "Occurrences":
        """Those of the features from ``start`` to ``stop``, numbered from 0."""
        first, last = self.feature.searchsorted((start, stop))
        offsets = self.offsets[first : last + 1]
        entries = slice(offsets[0], offsets[-1])
        feature = self.feature[first:last] - start
        return Occurrences(feature, offsets - offsets[0], self.rows[entries], self.values[entries])


def offsets_of(sizes: Integers) -> Integers:
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


def from_entries(feature: Integers, owner: Integers, rows: Integers, values: Values) -> Occurrences:
    """Occurrences in order, from entries in any order; ``owner`` is the occurrence of each entry."""
    order = np.lexsort((rows, owner, feature[owner]))
    by_feature = np.argsort(feature, kind="stable")
    sizes = np.bincount(owner, minlength=feature.size)[by_feature]
    return Occurrences(feature[by_feature], offsets_of(sizes), rows[order], values[order])


def sample_rows(hazard: Floats, rows: int, rng: np.random.Generator) -> tuple[Integers, Integers]:
    """Offsets and rows, where each row is non-zero with probability 1 − e^(−hazard), given that one is."""
    with np.errstate(over="ignore"):
        first = (variates.first_arrival(hazard * rows, rng) * rows).astype(np.int64)
    return _rows_from(first, hazard, rows, rng)


def _rows_from(
    first: Integers, hazard: Floats, rows: int, rng: np.random.Generator
) -> tuple[Integers, Integers]:
    """Step from the row ``first`` over geometric gaps, so that the zeros cost nothing."""
    left = rows - 1 - first
    mean = left * -np.expm1(-hazard)
    lengths = 1 + np.minimum(left, (mean + 2.5 * np.sqrt(mean)).astype(np.int64) + 1)
    bounds = offsets_of(lengths)
    gaps = rng.standard_exponential(bounds[-1])
    gaps *= np.repeat(1 / np.maximum(hazard, variates.TINY), lengths)
    steps = np.minimum(gaps, rows, out=gaps).astype(np.int64)
    steps += 1
    # One running sum serves all occurrences, if each first step undoes the occurrence before it.
    steps[bounds[:-1]] = first
    last = np.add.reduceat(steps, bounds[:-1])
    steps[bounds[1:-1]] -= last[:-1]
    reached = np.cumsum(steps, out=steps)
    inside = reached < rows
    sizes, found = np.add.reduceat(inside, bounds[:-1], dtype=np.int64), reached[inside]
    short = np.flatnonzero(last < rows - 1)
    if short.size:
        # A few occurrences used up their gaps before the last row, and go on from where they stopped.
        offsets, more = _rows_from(last[short], hazard[short], rows, rng)
        added = np.diff(offsets) - 1
        found = np.insert(found, np.repeat(np.cumsum(sizes)[short], added), np.delete(more, offsets[:-1]))
        sizes[short] += added
    return offsets_of(sizes), found
