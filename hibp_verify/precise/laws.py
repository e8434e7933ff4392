"""The laws of the counts and of a whole draw, from Section 3."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from flint import arb

from .balls import Impossible, log_factorial, total
from .groups import Group
from .levy import Levy


@dataclass(frozen=True)
class Model:
    base: Levy
    groups: tuple[Group, ...]
    mass: float

    def kappa(self) -> arb:
        return total(group.psi() for group in self.groups)


@dataclass(frozen=True)
class Occurrence:
    feature: int
    group: int
    rows: tuple[int, ...]
    values: tuple[float, ...]


def mtp_logpmf(levy: Levy, kappa: arb, m: int) -> arb:
    """(3.4)."""
    if m == 0:
        raise Impossible
    return m * kappa.log() + levy.log_moment(m, kappa) - log_factorial(m) - levy.laplace_exponent(kappa).log()


def log_ecpf(levy: Levy, mass: float, kappa: arb, counts: Sequence[int]) -> arb:
    """(3.7)."""
    n = sum(counts)
    return _log_features(levy, mass, kappa, counts) + n * kappa.log() - log_factorial(n)


def log_marginal(model: Model, draw: Sequence[Occurrence]) -> arb:
    """(3.11), in which n! and kappa^n cancel against those of (3.7)."""
    vectors = Counter((each.group, tuple(sorted(each.values))) for each in draw)
    if not all(model.groups[j].can_take(value) for j, values in vectors for value in values):
        raise Impossible
    log_delta = total(times * model.groups[j].log_weight(values) for (j, values), times in vectors.items())
    cells = Counter((each.group, each.feature) for each in draw)
    orderings = total(times * log_factorial(n) for n, times in Counter(cells.values()).items())
    counts = Counter(each.feature for each in draw).values()
    return log_delta - orderings + _log_features(model.base, model.mass, model.kappa(), counts)


def _log_features(levy: Levy, mass: float, kappa: arb, counts: Iterable[int]) -> arb:
    """The base's share: a tilted moment for each feature, and the chance that no other shows."""
    log_mass = arb(mass).log()
    seen = total(times * (log_mass + levy.log_moment(n, kappa)) for n, times in Counter(counts).items())
    return seen - mass * levy.laplace_exponent(kappa)
