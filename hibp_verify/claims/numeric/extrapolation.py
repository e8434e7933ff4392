"""Series whose terms cannot be expanded, such as a series of integrals. The error is an estimate."""

from math import comb

from flint import arb, fmpq

from .balls import UNKNOWN, Number, Undecided, ball, epsilon, is_finite, may_be_zero, size, widen
from .scope import Function, Scope
from .tree import Node

_FAR = (1 << 10, 1 << 14)
# How much faster than the slowest divergent power the far terms must be seen to fall.
_MARGIN = 0.005


def observed_sum(node: Node, start: int, scope: Scope) -> Number:
    scope.work.estimated = True
    term = scope.function(node.args[0], node.name)
    terms: list[Number] = []
    extrapolated = False
    while True:
        terms += [ball(term(fmpq(start + n))) for n in range(len(terms), len(terms) + 8)]
        total = sum(terms)
        if not is_finite(total):
            return UNKNOWN
        tolerance = max(map(size, terms)) * epsilon(scope.goal)
        if all(size(t) <= tolerance for t in terms[-4:]) and _stays_small(term, start, len(terms), tolerance):
            return widen(total, len(terms) * tolerance)
        slow = len(terms) >= 32 and size(terms[-1]) > size(terms[-9]) * epsilon(8)
        if slow and not extrapolated:
            extrapolated = True
            _require_decay(term, start)
            if (value := _levin(node, start, scope)) is not None:
                return value


def _stays_small(term: Function, start: int, count: int, tolerance: arb) -> bool:
    later = (2 * count, 2 * count + 1, 5 * count + 3, 20 * count + 7)
    return all(size(term(fmpq(start + n))) * n <= tolerance * count for n in later)


def _require_decay(term: Function, start: int) -> None:
    """Extrapolation gives divergent series a value too, so first the far terms must fall fast enough."""
    for n in _FAR:
        here, after, later = (ball(term(fmpq(start + k))) for k in (n, n + 1, 2 * n))
        exponent = -_MARGIN if (here * after).real < 0 else -1 - _MARGIN
        if n == _FAR[-1] and not size(later) <= here.abs_lower() * arb(2) ** exponent:
            raise Undecided("it is not known whether a series converges")


def _levin(node: Node, start: int, scope: Scope) -> Number | None:
    """Levin's u-transform, if two orders agree to the goal."""
    order = scope.goal // 3 + 12
    with scope.sharper(5 * order // 2) as sharp:
        term = sharp.function(node.args[0], node.name)
        terms = [ball(term(fmpq(start + n))) for n in range(order + 9)]
        if any(map(may_be_zero, terms[8:])):
            return None
        rough, fine = (_transformed(terms, 8, k) for k in (order - 5, order))
    change = size(rough - fine)
    return widen(fine, change) if change <= max(map(size, terms)) * epsilon(scope.goal) else None


def _transformed(terms: list[Number], skip: int, order: int) -> Number:
    partial, top, bottom = sum(terms[:skip]), arb(0), arb(0)
    for j, t in enumerate(terms[skip : skip + order + 1]):
        partial += t
        weight = (-1) ** j * comb(order, j) * arb(skip + j + 1) ** (order - 2) / t
        top, bottom = top + weight * partial, bottom + weight
    return top / bottom
