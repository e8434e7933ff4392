"""A group for each kind of slab: its rate (2.11), and the weight of an occurrence.

The weight of a vector a is its factor in Delta(a) of (3.11): the integral over s of the density of the rows.
It is found from the non-zero values, each of which the slab ``can_take``.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb

from .balls import log_factorial, total
from .levy import Levy, StableBeta


def _log_multichoose(size: arb, count: int) -> arb:
    """The log of binomial(count + size - 1, count)."""
    return (size + count).lgamma() - size.lgamma() - log_factorial(count)


@dataclass(frozen=True)
class _SwitchedGroup:
    """An entry is non-zero with probability s, and its value then does not depend on s."""

    rows: int
    levy: StableBeta

    def psi(self) -> arb:
        return self.levy.hit_rate(arb(self.rows))

    def log_pattern_weight(self, entries: int) -> arb:
        return self.levy.log_beta_moment(entries, arb(self.rows - entries))

    def log_weight(self, values: Sequence[float]) -> arb:
        return self.log_pattern_weight(len(values)) + total(map(self._log_density, values))

    def _log_density(self, value: float) -> arb:
        raise NotImplementedError


@dataclass(frozen=True)
class BernoulliGroup(_SwitchedGroup):
    def can_take(self, value: float) -> bool:
        return value == 1

    def _log_density(self, value: float) -> arb:
        return arb(0)

    def total_weight(self, count: int) -> arb:
        """The summed weight of the vectors whose entries add up to ``count``."""
        if count > self.rows:
            return arb(0)
        patterns = log_factorial(self.rows) - log_factorial(count) - log_factorial(self.rows - count)
        return (patterns + self.log_pattern_weight(count)).exp()


@dataclass(frozen=True)
class GammaGroup(_SwitchedGroup):
    shape: float
    rate: float

    def can_take(self, value: float) -> bool:
        return value > 0

    def _log_density(self, value: float) -> arb:
        x = arb(float(value))
        return self.shape * (self.rate * x).log() - self.rate * x - x.log() - arb(self.shape).lgamma()


@dataclass(frozen=True)
class NormalGroup(_SwitchedGroup):
    mean: float
    sd: float

    def can_take(self, value: float) -> bool:
        return value != 0

    def _log_density(self, value: float) -> arb:
        z = (arb(float(value)) - self.mean) / self.sd
        return -(z * z + (2 * arb.pi()).log()) / 2 - arb(self.sd).log()


class _UnboundedCounts:
    def can_take(self, value: float) -> bool:
        return value >= 1 and value == int(value)


@dataclass(frozen=True)
class PoissonGroup(_UnboundedCounts):
    rows: int
    levy: Levy
    rate: float

    @property
    def _exposure(self) -> arb:
        return arb(self.rate) * self.rows

    def psi(self) -> arb:
        return self.levy.laplace_exponent(self._exposure)

    def log_weight(self, values: Sequence[float]) -> arb:
        counts = [int(value) for value in values]
        coefficients = sum(counts) * arb(self.rate).log() - total(map(log_factorial, counts))
        return coefficients + self.levy.log_moment(sum(counts), self._exposure)

    def total_weight(self, count: int) -> arb:
        coefficient = count * self._exposure.log() - log_factorial(count)
        return (coefficient + self.levy.log_moment(count, self._exposure)).exp()


@dataclass(frozen=True)
class NegativeBinomialGroup(_UnboundedCounts):
    rows: int
    levy: StableBeta
    r: float

    @property
    def _size(self) -> arb:
        return arb(self.r) * self.rows

    def psi(self) -> arb:
        return self.levy.hit_rate(self._size)

    def log_weight(self, values: Sequence[float]) -> arb:
        counts = [int(value) for value in values]
        coefficients = total(_log_multichoose(arb(self.r), count) for count in counts)
        return coefficients + self.levy.log_beta_moment(sum(counts), self._size)

    def total_weight(self, count: int) -> arb:
        return (_log_multichoose(self._size, count) + self.levy.log_beta_moment(count, self._size)).exp()


CountGroup = BernoulliGroup | PoissonGroup | NegativeBinomialGroup
Group = CountGroup | GammaGroup | NormalGroup
