"""The laws of the counts, of a whole draw and of its totals, from Section 3."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly

from .._errors import InputError
from .balls import Impossible, log_factorial, total
from .groups import CountGroup, Group
from .levy import Levy

# The work grows with the square of each distinct total.
_TOTAL_LIMIT = 10_000
_WORK_LIMIT = 2 * 10**8


@dataclass(frozen=True)
class Model:
    base: Levy
    groups: tuple[Group, ...]
    mass: float

    def kappa(self) -> arb:
        return total(group.psi() for group in self.groups)


class Occurrence(NamedTuple):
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


def log_likelihood(model: Model, totals: Sequence[Sequence[int]]) -> arb:
    """The law of the column totals to any number of digits: too slow to fit with, it tests the faster ones.

    Let W_j(x) have the coefficients ``total_weight``. Summing (3.11) over the vectors of n_j occurrences with
    total t_j gives [x^t_j] W_j(x)^n_j / n_j!. The base ties the groups together through the sum of the n_j.
    tests/precise/test_definitions.py holds it to the definitions.
    """
    groups = [group for group in model.groups if isinstance(group, CountGroup)]
    if len(groups) < len(model.groups):
        raise InputError("log_likelihood needs count slabs: bernoulli, poisson or negative_binomial")
    columns = Counter(zip(*totals, strict=True))
    unobserved = any(any(row) for group, row in zip(groups, totals, strict=True) if group.rows == 0)
    if unobserved or not all(map(any, columns)):
        raise Impossible
    _refuse_past_limits(totals)
    kappa = model.kappa()
    tables = [_by_occurrences(group, set(row)) for group, row in zip(groups, totals, strict=True)]

    @cache
    def moment(n: int) -> arb:
        return model.mass * model.base.log_moment(n, kappa).exp()

    def log_feature(column: tuple[int, ...]) -> arb:
        product = math.prod(table[t] for table, t in zip(tables, column, strict=True))
        weights = enumerate(arb_poly(product).coeffs())
        return total(moment(n) * weight for n, weight in weights if not weight.is_zero()).log()

    seen = total(times * log_feature(column) for column, times in columns.items())
    return seen - model.mass * model.base.laplace_exponent(kappa)


def _refuse_past_limits(totals: Sequence[Sequence[int]]) -> None:
    largest = max(max(row, default=0) for row in totals)
    if largest > _TOTAL_LIMIT:
        raise InputError(f"a total of {largest:,} is past the limit of {_TOTAL_LIMIT:,} for exact digits")
    work = sum(t * t for row in totals for t in set(row))
    if work > _WORK_LIMIT:
        raise InputError(
            f"the squares of each group's distinct totals add up to {work:,}, "
            f"past the limit of {_WORK_LIMIT:,} for exact digits"
        )


def _by_occurrences(group: CountGroup, totals: set[int]) -> dict[int, arb_poly]:
    """For each total t, the polynomial whose coefficient n is [x^t] W(x)^n / n!.

    With n = i stride + j, that is the dot product of two of only 2 sqrt(t) powers.
    """
    length = max(totals, default=0) + 1
    stride = math.isqrt(length) + 1
    weights = arb_poly([0, *map(group.total_weight, range(1, length))])
    *small, leap = _powers(weights, stride + 1, length)
    fine = [_padded(power, length) for power in small]
    coarse = [_padded(power, length) for power in _powers(leap, stride, length)]
    factorials = [arb.fac_ui(n) for n in range(length)]
    table = {}
    for t in totals:
        left = arb_mat([row[: t + 1] for row in coarse[: t // stride + 1]])
        right = arb_mat([row[t::-1] for row in fine[: t + 1]]).transpose()
        products = (left * right).entries()
        table[t] = arb_poly([products[n] / factorials[n] for n in range(t + 1)])
    return table


def _powers(series: arb_poly, count: int, length: int) -> list[arb_poly]:
    powers = [arb_poly([1])]
    while len(powers) < count:
        powers.append((powers[-1] * series).truncate(length))
    return powers


def _padded(series: arb_poly, length: int) -> list[arb]:
    return [*series.coeffs(), *[arb(0)] * (length - series.length())]
