"""Limits and derivatives: read off an expansion, or else estimated from values very near the point."""

from collections.abc import Callable
from functools import partial
from math import comb, factorial

from flint import arb, fmpq

from .asymptotics import Approach, expand, with_enough_terms
from .balls import (
    ONE,
    UNKNOWN,
    ZERO,
    MayDiverge,
    Number,
    Undecided,
    Undefined,
    accurate_bits,
    ball,
    epsilon,
    is_finite,
    may_be_zero,
    radius,
    size,
    whole,
    widen,
)
from .scales import modulus
from .scope import Scope
from .series import Series, TooShort
from .tree import Node, infinity

_HIGHEST_ORDER = 120
_MOST_BITS = 40_000


def _expansion(node: Node, scope: Scope, path: Approach, order: int) -> Series:
    return expand(node.args[0], node.name, scope, path, order, arb(100))


def limit(node: Node, scope: Scope) -> Number:
    body, target, side = node.args
    # This evaluates the constant parts, which may be undefined.
    scope.function(body, node.name)
    if infinity(target):
        paths = [Approach(ZERO, fmpq(infinity(target)), 1)]
    else:
        steps = [side.value] if side.value else [ONE, -ONE]
        paths = [Approach(scope.value(target), step, -1) for step in steps]
    return _common([_one_sided(node, scope, path) for path in paths], "the limits from the two sides differ")


def _common(values: list[Number], complaint: str) -> Number:
    if not may_be_zero(values[0] - values[-1]):
        raise Undefined(complaint)
    return values[0] if all(map(is_finite, values)) else UNKNOWN


def _one_sided(node: Node, scope: Scope, path: Approach) -> Number:
    def expanded(order: int) -> Number:
        series = _expansion(node, scope, path, order)
        if any(modulus(x) > series.frame.power(0) and not may_be_zero(c) for x, c in series.terms.items()):
            raise Undefined("a limit is infinite")
        unsettled, value, _ = series.parts()
        if unsettled:
            raise Undefined("a limit does not exist")
        return value

    try:
        return with_enough_terms(expanded, 5)
    except Undecided:
        return _sampled(node, scope, path)


def _sharpened(compute: Callable[[Scope], Number], scope: Scope, step: int) -> Number:
    """Raises the precision until cancellation has been outrun, or the value looks like zero."""
    for extra in (0, step, 2 * step, 4 * step):
        with scope.sharper(extra) as sharp:
            try:
                value = ball(compute(sharp))
            except Undefined as failure:
                raise Undecided(f"near the point of a limit or a derivative, {failure}") from None
        if is_finite(value) and (
            accurate_bits(value) >= scope.goal - 8 or (extra and radius(value) < epsilon(2 * scope.goal))
        ):
            break
    return value


def _sampled(node: Node, scope: Scope, path: Approach) -> Number:
    scope.work.estimated = True
    ranges = (part for part in node.args[0].walk() if part.op in ("sum", "product"))
    counts_terms = any(node.name in end.free for part in ranges for end in part.args[1:])

    def sample(bits: int, base: int) -> Number:
        # Powers of 3 and of 2 in turn, so that a term in (-1)^n or sin(π/x) cannot pass for a constant.
        far = fmpq(base) ** (bits if base == 2 else bits * 2 // 3)
        # Nor can floor(x) - x, thanks to a changing fraction. Only a number of terms has to be whole.
        x = path.origin + path.step * (far if counts_terms else far + fmpq(base, 7)) ** path.outward
        return _sharpened(lambda sharp: sharp.at(node.name, x).value(node.args[0]), scope, bits + 32)

    bits, base = scope.goal + 8, 3
    values = [sample(bits // 4, 2), sample(bits, base)]
    while (bits := bits * 3 // 2) < _MOST_BITS and is_finite(values[-1]):
        base = 5 - base
        values.append(sample(bits, base))
        change = size(values[-1] - values[-2])
        if change <= size(values[-1]) * epsilon(scope.goal - 12):
            return widen(values[-1], change)
        if size(values[-1]) <= size(values[0]).min(size(values[-2])) * epsilon(
            scope.goal // 2
        ) and change < epsilon(scope.goal):
            return widen(values[-1], change)
    raise MayDiverge("a limit did not settle")


def derivative(node: Node, scope: Scope) -> Number:
    at, order = scope.value(node.args[1]), whole(scope.value(node.args[2]))
    if order is None or not 0 <= order <= _HIGHEST_ORDER:
        raise Undecided(f"the order of a derivative must be a whole number up to {_HIGHEST_ORDER}")
    value = scope.at(node.name, at).value(node.args[0])
    if order == 0:
        return value
    try:
        sides = [
            with_enough_terms(partial(_taylor, node, scope, Approach(at, step, -1), order), order + 2)
            for step in (ONE, -ONE)
        ]
    except Undecided:
        return _differenced(node, scope, at, order)
    complaint = "a derivative does not exist"
    _common([value, sides[0][0]], complaint)
    return [_common(list(pair), complaint) for pair in zip(*sides, strict=True)][-1] * factorial(order)


def _taylor(node: Node, scope: Scope, path: Approach, order: int, terms: int) -> list[Number]:
    series = _expansion(node, scope, path, terms)
    powers = [series.frame.power(-k) for k in range(order + 1)]
    if any(
        modulus(x) >= powers[-1] and x not in powers and not may_be_zero(c) for x, c in series.terms.items()
    ):
        raise Undefined("a derivative does not exist")
    if series.error and series.error[0] >= powers[-1]:
        raise TooShort
    return [series.terms.get(scale, ZERO) * path.step**k for k, scale in enumerate(powers)]


def _differenced(node: Node, scope: Scope, at: Number, order: int) -> Number:
    """One-sided differences from both sides, at different steps; their distance stands for the error."""
    scope.work.estimated = True
    bits = scope.goal + 16

    def difference(step: Number, sharp: Scope) -> Number:
        with sharp.sharper(order * bits + 16) as sharpest:
            f = sharpest.function(node.args[0], node.name)
            terms = ((-1) ** (order - k) * comb(order, k) * f(at + k * step) for k in range(order + 1))
            return sum(terms) / step**order

    right, left = (_sharpened(partial(difference, fmpq(k, 1 << bits)), scope, bits) for k in (1, -7))
    return widen(right, 64 * (right - left))
