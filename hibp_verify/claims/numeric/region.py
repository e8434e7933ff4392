"""The assumptions of a claim, as the set of values that each variable may take given the others."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import gcd, lcm
from typing import TypeAlias

import sympy as sp
from flint import fmpq

from ..._errors import InputError
from .balls import ONE, ZERO, Number, Undecided, Undefined, midpoint, sign
from .evaluation import read, working
from .polynomials import coefficients, critical_arguments, real_roots, zeros
from .scope import Exhausted
from .tree import Node, infinity, number, symbol, translate

Values: TypeAlias = Mapping[str, Number]
_SIGNS = {">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}
_BITS, _BUDGET = 256, 200_000
_GRID = sorted(
    {side * fmpq(m, 2) * fmpq(10) ** e for side in (-1, 1) for m in (2, 3, 6) for e in range(-2, 3)}
    | {side * fmpq(10) ** e for side in (-1, 1) for e in (-30, -12, -6, 3, 4, 6, 12, 30)}
)
UNSATISFIABLE = "nothing satisfies the assumptions"


@dataclass(frozen=True)
class Condition:
    """``gap`` stands in that relation to zero."""

    gap: Node
    relation: str

    def holds(self, values: Values) -> bool:
        return sign_at(self.gap, values) in _SIGNS[self.relation]


@dataclass(frozen=True)
class Span:
    """An interval. An end is None if infinite; whether a finite one belongs, the conditions say."""

    low: Number
    high: Number


def sign_at(node: Node, values: Values) -> int | None:
    reading = read(node, values, _BITS, _BUDGET)
    return sign(reading.value) if reading.finite else None


def read_conditions(relations: Iterable[sp.Rel]) -> list[Condition]:
    conditions = []
    for relation in relations:
        larger, smaller, op = translate(relation.lhs), translate(relation.rhs), relation.rel_op
        if op.startswith("<"):
            larger, smaller, op = smaller, larger, op.replace("<", ">")
        if infinity(larger) or infinity(smaller):
            conditions.append(Condition(number(infinity(larger) - infinity(smaller)), op))
        else:
            conditions.append(Condition(larger - smaller, op))
    return conditions


def crossings(gap: Node, name: str, values: Values) -> list[Number]:
    """Rational numbers at, or within 1e-30 of, the places where a tree is zero or changes its sign."""
    try:
        with working(values, _BITS, _BUDGET) as scope:
            if (polynomial := coefficients(gap, name, scope)) is not None:
                return [_rational(root) for root in real_roots(polynomial)]
            arguments = [gap, *(argument for part in gap.walk() for argument in critical_arguments(part))]
            known = {*values, name}
            found = [_rational(x) for arg in arguments if arg.free <= known for x in zeros(arg, name, scope)]
    except (Undefined, Undecided, Exhausted):
        return []
    grid = sorted({*_GRID, *(x + side * fmpq(1, 10**20) for x in found for side in (-1, 1))})
    signs = [sign_at(gap, {**values, name: x}) for x in grid]
    found += [x for x, side in zip(grid, signs, strict=True) if side == 0]
    for (low, below), (high, above) in pairwise(zip(grid, signs, strict=True)):
        if below and above and below != above and not any(low < x < high for x in found):
            found.append(_bisect(gap, name, values, low, high))
    return found


def _rational(x: Number) -> Number:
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
    """The rational of least height in a closed interval, by continued fractions."""
    if low <= 0 <= high:
        return ZERO
    if high < 0:
        return -simplest_between(-high, -low)
    quotients = []
    while low.ceil() > high:
        quotients.append(low.floor())
        low, high = 1 / (high - quotients[-1]), 1 / (low - quotients[-1])
    value = fmpq(low.ceil())
    for quotient in reversed(quotients):
        value = quotient + 1 / value
    return value


def spans(conditions: Sequence[Condition], name: str, values: Values, integer: bool) -> list[Span]:
    """Where a variable can lie, under conditions whose other variables all have values."""

    def allowed(x: Number) -> bool:
        return all(condition.holds({**values, name: x}) for condition in conditions)

    cuts = sorted({x for condition in conditions for x in crossings(condition.gap, name, values)})
    found = []
    for low, high in pairwise([None, *cuts, None]):
        if integer:
            span = Span(*(None if x is None else fmpq(x) for x in _integers_inside(low, high)))
            if span.low is not None and span.high is not None and span.low > span.high:
                continue
        else:
            span = Span(low, high)
        probe = next((x for x in (span.low, span.high) if x is not None), ONE) if integer else _inside(span)
        if allowed(probe):
            found.append(span)
    for cut in cuts:
        if (not integer or cut.q == 1) and allowed(cut):
            found.append(Span(cut, cut))
    return _joined(found, int(integer))


def _integers_inside(low: Number, high: Number) -> tuple[Number, Number]:
    return None if low is None else low.floor() + 1, None if high is None else high.ceil() - 1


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


@dataclass(frozen=True)
class _Row:
    """Σ weight · variable + constant ≥ 0, or > 0."""

    weights: tuple[tuple[str, int], ...]
    constant: Number
    strict: bool


class LinearSystem:
    """The linear conditions. Eliminating variables, as Fourier and Motzkin do, shows their consequences."""

    def __init__(self, conditions: Iterable[Condition], integers: frozenset[str]) -> None:
        self._integers = integers
        self._rows: list[_Row] = []
        for condition in conditions:
            form = _linear_form(condition.gap)
            if form is not None and condition.relation != "!=":
                self._rows.append(self._row(form, condition.relation == ">"))
                if condition.relation == "==":
                    self._rows.append(self._row({k: -v for k, v in form.items()}, False))

    def consequences(self, order: Sequence[str]) -> list[Condition]:
        """Conditions on the earlier variables that leave room for the later ones."""
        rows, derived = self._rows, []
        for name in reversed(order):
            weighted = [(dict(row.weights).get(name, 0), row) for row in rows]
            pairs = [(a, p, -b, q) for a, p in weighted if a > 0 for b, q in weighted if b < 0]
            new = [self._combined(p, b, q, a) for a, p, b, q in pairs[:200]]
            derived += new
            rows = list(dict.fromkeys([row for weight, row in weighted if weight == 0] + new))
        if any(not row.weights and (row.constant < 0 or (row.strict and row.constant == 0)) for row in rows):
            raise InputError(f"{UNSATISFIABLE}: they contradict one another")
        return [_condition(row) for row in dict.fromkeys(derived) if row.weights and row not in self._rows]

    def _combined(self, first: _Row, first_factor: int, second: _Row, second_factor: int) -> _Row:
        form = {"": first.constant * first_factor + second.constant * second_factor}
        for row, factor in ((first, first_factor), (second, second_factor)):
            for name, weight in row.weights:
                form[name] = form.get(name, ZERO) + weight * factor
        return self._row(form, first.strict or second.strict)

    def _row(self, form: Mapping[str, Number], strict: bool) -> _Row:
        weights = {name: weight for name, weight in sorted(form.items()) if name and weight != 0}
        scale = fmpq(
            lcm(*(int(w.q) for w in weights.values())), gcd(*(int(w.p) for w in weights.values())) or 1
        )
        constant = form.get("", ZERO) * scale
        if weights and self._integers.issuperset(weights):
            constant, strict = fmpq(constant.ceil() - 1 if strict else constant.floor()), False
        return _Row(
            tuple((name, int((weight * scale).p)) for name, weight in weights.items()), constant, strict
        )


def _condition(row: _Row) -> Condition:
    gap = Node("add", number(row.constant), *(symbol(name) * weight for name, weight in row.weights))
    return Condition(gap, ">" if row.strict else ">=")


def _linear_form(node: Node) -> dict[str, Number] | None:
    """Rational weights by variable, with the constant under the empty name."""
    if not node.free:
        value = read(node, {}, _BITS, _BUDGET).value
        return {"": value} if type(value) is fmpq else None
    if node.op == "symbol":
        return {node.name: ONE}
    if node.op not in ("add", "mul") or (node.op == "mul" and sum(bool(arg.free) for arg in node.args) > 1):
        return None
    form: dict[str, Number] = {"": ZERO if node.op == "add" else ONE}
    for arg in sorted(node.args, key=lambda arg: bool(arg.free)):
        if (part := _linear_form(arg)) is None:
            return None
        if node.op == "mul":
            form = {name: weight * form[""] for name, weight in part.items()}
        else:
            form |= {name: form.get(name, ZERO) + weight for name, weight in part.items()}
    return form
