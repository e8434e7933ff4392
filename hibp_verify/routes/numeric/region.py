"""The assumptions of a claim, as the set of values that each variable may take given the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import sympy as sp
from flint import acb, fmpq

from ...arithmetic.balls import ONE, ZERO, Number, as_integer, midpoint, sign
from ...arithmetic.failures import Undecided, Undefined
from ...claims.domain import Domain
from ...trees.node import BINDERS, Node, infinity, number
from .evaluation import at_precision, read
from .functions import critical_arguments
from .polynomials import coefficients, real_roots, zeros
from .scope import Exhausted
from .translation import translate

Values: TypeAlias = Mapping[str, Number]
_SIGNS = {">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}
_BITS, _ROUGH_BITS, _BUDGET = 256, 48, 200_000
_GRID = sorted(
    {side * fmpq(m, 2) * fmpq(10) ** e for side in (-1, 1) for m in (2, 3, 6) for e in range(-2, 3)}
    | {side * fmpq(10) ** e for side in (-1, 1) for e in (-30, -12, -6, 3, 4, 6, 12, 30)}
)
UNSATISFIABLE = "nothing satisfies the assumptions"


@dataclass(frozen=True)
class Condition:
    """``gap`` stands in that relation to zero, or is "real", or an "integer"."""

    gap: Node
    relation: str

    def holds(self, values: Values) -> bool:
        if self.relation == "integer":
            return whole_at(self.gap, values) is not None
        if self.relation == "real":
            # A point where it is out of reach is tried, but refutes nothing.
            reading = read(self.gap, values, _ROUGH_BITS, _BUDGET)
            is_complex = reading.finite and type(reading.value) is acb and not reading.value.imag.contains(0)
            return not reading.undefined and not is_complex
        return sign_at(self.gap, values) in _SIGNS[self.relation]

    @property
    def marks_out_intervals(self) -> bool:
        """Otherwise it can only be tried on single values."""
        is_plain_real = self.relation == "real" and not any(part.op in BINDERS for part in self.gap.walk())
        return self.relation in _SIGNS or is_plain_real


class Span(NamedTuple):
    """An interval. An end is None if infinite; whether a finite one belongs, the conditions say."""

    low: Number
    high: Number


def sign_at(node: Node, values: Values) -> int | None:
    reading = read(node, values, _BITS, _BUDGET)
    return sign(reading.value) if reading.finite else None


def whole_at(node: Node, values: Values) -> int | None:
    reading = read(node, values, _BITS, _BUDGET)
    return as_integer(reading.value) if reading.finite else None


def read_conditions(domain: Domain) -> list[Condition]:
    conditions = [
        Condition(translate(value), "integer" if members is sp.S.Integers else "real")
        for value, members in (membership.args for membership in domain.memberships)
    ]
    for relation in domain.conditions:
        larger, smaller, op = translate(relation.lhs), translate(relation.rhs), relation.rel_op
        if op.startswith("<"):
            larger, smaller, op = smaller, larger, op.replace("<", ">")
        if infinity(larger) or infinity(smaller):
            conditions.append(Condition(number(infinity(larger) - infinity(smaller)), op))
        else:
            conditions.append(Condition(larger - smaller, op))
    return conditions


def crossings(gap: Node, name: str, values: Values) -> Sequence[Number]:
    """Rational numbers at, or within 1e-30 of, the places where a tree is zero or changes its sign."""
    names = {part.name for part in gap.walk()}
    seen = ((key, x.p, x.q) for key, x in values.items() if key in names or key.partition("[")[0] in names)
    return _crossings(gap, name, tuple(seen))


@lru_cache(maxsize=4096)
def _crossings(gap: Node, name: str, fractions: tuple[tuple[str, Number, Number], ...]) -> Sequence[Number]:
    values = {key: fmpq(p, q) for key, p, q in fractions}
    try:
        with at_precision(values, _BITS, _BUDGET) as scope:
            if (polynomial := coefficients(gap, name, scope)) is not None:
                return [rational_near(root) for root in real_roots(polynomial)]
            arguments = [gap, *(argument for part in gap.walk() for argument in critical_arguments(part))]
            known = {*values, name}
            usable = (arg for arg in arguments if arg.free <= known)
            found = [rational_near(x) for arg in usable for x in zeros(arg, name, scope)]
    except (Undefined, Undecided, Exhausted):
        return []
    grid = sorted({*_GRID, *(x + side * fmpq(1, 10**20) for x in found for side in (-1, 1))})
    signs = [sign_at(gap, {**values, name: x}) for x in grid]
    found += [x for x, side in zip(grid, signs, strict=True) if side == 0]
    for (low, below), (high, above) in pairwise(zip(grid, signs, strict=True)):
        if below and above and below != above and not any(low < x < high for x in found):
            found.append(_bisect(gap, name, values, low, high))
    return found


def rational_near(x: Number) -> Number:
    if type(x) is fmpq:
        return x
    centre = midpoint(x)
    return simplest_between(centre - abs(centre) / 10**30, centre + abs(centre) / 10**30)


def _bisect(gap: Node, name: str, values: Values, low: Number, high: Number) -> Number:
    start = sign_at(gap, {**values, name: low})
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if sign_at(gap, {**values, name: middle}) == start else (low, middle)
    return simplest_between(low, high)


def simplest_between(low: Number, high: Number) -> Number:
    """The rational of least height in a closed interval, by continued fractions.

    See Mathematics Stack Exchange, "Finding the simplest rational in a closed interval".
    """
    if low <= 0 <= high:
        return ZERO
    if high < 0:
        return -simplest_between(-high, -low)
    a, b, c, d = map(int, (low.p, low.q, high.p, high.q))
    # The interval is from a/b to c/d, and p/q is the last convergent.
    p, q, earlier_p, earlier_q = 1, 0, 0, 1
    while (n := -(-a // b)) * d > c:
        a, b, c, d = d, c - (n - 1) * d, b, a - (n - 1) * b
        p, q, earlier_p, earlier_q = (n - 1) * p + earlier_p, (n - 1) * q + earlier_q, p, q
    return fmpq(n * p + earlier_p, n * q + earlier_q)


def spans(conditions: Sequence[Condition], name: str, values: Values, integer: bool) -> list[Span]:
    """Where a variable can lie, under conditions whose other variables all have values."""
    conditions = [condition for condition in conditions if condition.marks_out_intervals]

    def allowed(x: Number) -> bool:
        return all(condition.holds({**values, name: x}) for condition in conditions)

    cuts = sorted({x for condition in conditions for x in crossings(condition.gap, name, values)})
    found = []
    for low, high in pairwise([None, *cuts, None]):
        span = _integers_inside(low, high) if integer else Span(low, high)
        probe = next((x for x in span if x is not None), ONE) if integer else _inside(span)
        if (low is None or high is None or span.low <= span.high) and allowed(probe):
            found.append(span)
    found += [Span(cut, cut) for cut in cuts if (not integer or cut.q == 1) and allowed(cut)]
    return _joined(found, int(integer))


def _integers_inside(low: Number, high: Number) -> Span:
    return Span(None if low is None else low.floor() + ONE, None if high is None else high.ceil() - ONE)


def _inside(span: Span) -> Number:
    if span.low is None:
        return ONE if span.high is None else span.high - 1
    return span.low + 1 if span.high is None else (span.low + span.high) / 2


def _joined(parts: list[Span], step: int) -> list[Span]:
    joined: list[Span] = []
    for span in sorted(parts, key=lambda s: (s.low is not None, s.low or 0, s.high is None, s.high or 0)):
        if joined and joined[-1].high + step >= span.low:
            joined[-1] = Span(joined[-1].low, span.high)
        else:
            joined.append(span)
    return joined
