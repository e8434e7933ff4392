"""A law on 1, 2, … from its log pmf: sums that keep their digits, and fast draws."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .special import Floats, Integers, Real

# Up to this count the cdf is a sum of the pmf. Past it, P(0 < Poisson ≤ m) may be taken as P(> 0) P(≤ m).
_HEAD = 2048
# Beyond it the cdf is 1 − ccdf, unless that is below this and so has lost digits.
_SMALL = 0.1
_CELLS = 2**16


@dataclass
class CountLaw:
    """``tail`` is a plain sum. A subclass has integrals for it, which reach any count."""

    log_terms: Callable[[Floats], Real]
    # A count that is passed with a probability below 1e-100, and whether the pmf never rises.
    bound: float = field(default=math.inf, init=False)
    falls: bool = field(default=False, init=False)

    def head(self, last: int) -> Real:
        """The pmf at 1, …, last."""
        return np.exp(self.logpmf(np.arange(1.0, last + 1)))

    def tail(self, m: Floats, lower: bool) -> Real:
        """P(X > m) for m ≥ 1, or P(X ≤ m) if ``lower``."""
        up_to = np.cumsum(np.exp(self.log_terms(np.arange(1, m.max() + 1))))[m.astype(int) - 1]
        return up_to if lower else np.maximum(1 - up_to, 0)

    def logpmf(self, m: Floats) -> Real:
        """``log_terms`` at 1, 2, …, and −∞ elsewhere."""
        logs = np.where(np.isnan(m), np.nan, -np.inf)
        possible = np.isfinite(m) & (m >= 1) & (m == np.floor(m))
        logs[possible] = self.log_terms(m[possible])
        # Only the count 1 can be nearly certain, and then its log is best had from the rest.
        certain = (m == 1) & (logs > -0.1)
        if certain.any():
            logs[certain] = np.log1p(-self.tail(np.ones(1), lower=False))
        return logs[()]

    def cdf(self, m: Floats) -> Real:
        """The sum of the pmf up to a whole number m."""
        head = (m >= 1) & (m <= _HEAD)
        values = np.array(1 - self.ccdf(np.where(head, 0, m)))
        if head.any():
            values[head] = np.minimum(np.cumsum(self.head(int(m[head].max())))[m[head].astype(int) - 1], 1)
        small = (values < _SMALL) & (m > _HEAD) & (m <= 1e300)  # further out the integrals overflow
        if small.any():
            values[small] = self._tails(m[small], lower=True)
        return values[()]

    def ccdf(self, m: Floats) -> Real:
        """The sum of the pmf past a whole number m."""
        values = np.where(np.isnan(m), np.nan, m < 1)
        inside = np.isfinite(m) & (m >= 1)
        if inside.any():
            values[inside] = np.minimum(self._tails(m[inside], lower=False), 1)
        return values[()]

    def _tails(self, m: Floats, lower: bool) -> Real:
        """A dense range of counts needs one integral, at an end, and the pmf for the rest."""
        low, high = m.min(), m.max()
        if high - low > 2 * m.size or high > 2**52:
            return self.tail(m, lower)
        end, between = (low, np.arange(low, high) + 1) if lower else (high, np.arange(high, low, -1))
        sums = np.cumsum(np.concatenate([self.tail(np.array([end]), lower), np.exp(self.logpmf(between))]))
        return sums[np.abs(m - end).astype(int)]

    def sample(self, size: int, rng: np.random.Generator) -> Integers:
        """Exact draws if the pmf ``falls``, by rejection from steps that each have its height at their start.

        The first steps are one count wide and need no test. Sixteen random bits pick a cell of the unit
        interval, and most cells lie within one such step.
        """
        starts, widths, roofs, ends, count_of_cell = self._steps
        cells = rng.integers(_CELLS, size=size, dtype=np.uint16)
        draws: Integers = count_of_cell[cells]
        unsettled = np.flatnonzero(draws == 0)
        step = np.searchsorted(ends, cells[unsettled] + rng.random(unsettled.size))
        draws[unsettled] = starts[step] + rng.integers(widths[step])
        heights = self.log_terms(draws[unsettled].astype(float))
        rejected = unsettled[heights < roofs[step] - rng.standard_exponential(step.size)]
        if rejected.size:
            draws[rejected] = self.sample(rejected.size, rng)
        return draws

    @cached_property
    def _steps(self) -> tuple[Integers, Integers, Floats, Floats, Integers]:
        edges = np.unique(np.exp2(np.arange(0, math.log2(self.bound), 1 / 128)).astype(np.int64))
        starts, widths = edges[:-1], np.diff(edges)
        roofs = self.log_terms(starts.astype(float))
        masses = np.cumsum(widths * np.exp(roofs))
        ends = masses / masses[-1] * _CELLS
        step = np.repeat(np.arange(masses.size), np.diff(np.ceil(ends), prepend=0).astype(int))
        settled = (ends[step] >= np.arange(1, _CELLS + 1)) & (widths[step] == 1)
        return starts, widths, roofs, ends, np.where(settled, starts[step], 0)
