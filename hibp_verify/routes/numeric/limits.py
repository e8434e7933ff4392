"""Limits and derivatives: read off an expansion, or else estimated from values very near the point."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import comb, factorial

from flint import acb, arb, fmpq

from ...arithmetic.balls import (
    HALF,
    ONE,
    UNKNOWN,
    ZERO,
    Number,
    as_integer,
    ball,
    is_finite,
    may_be_zero,
    sign,
    tidy,
)
from ...arithmetic.failures import MayDiverge, Undecided, Undefined
from ...arithmetic.magnitudes import accurate_bits, epsilon, log2, radius, size, widen
from ...trees.node import BINDERS, Node, infinity, number, symbol
from .asymptotics import Approach, expand, with_enough_terms
from .functions import PERIODIC, WAVES, pole_row
from .landmarks import is_arithmetic, with_operators_sampled
from .scales import modulus
from .scope import Scope
from .series import TooShort

_HIGHEST_ORDER = 120
_MOST_BITS = 40_000
_LOG_START = arb(100)
_MANY_PERIODS = 1 << 20
# It stands for every value from -1 to 1.
_ANY_PHASE = symbol("#phase")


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
        series = expand(node.args[0], node.name, scope, path, order, _LOG_START)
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
        with scope.with_more_bits(extra) as sharp:
            try:
                value = ball(compute(sharp))
            except Undefined as failure:
                raise Undecided(f"near the point of a limit or a derivative, {failure}") from None
        vanishes = extra and radius(value) < epsilon(2 * scope.goal)
        if is_finite(value) and (accurate_bits(value) >= scope.goal - 8 or vanishes):
            break
    return value


def _sampled(node: Node, scope: Scope, path: Approach) -> Number:
    scope.work.estimated = True
    ranges = (part for part in node.args[0].walk() if part.op in ("sum", "product"))
    counts_terms = any(node.name in end.free for part in ranges for end in part.args[1:])

    def far(bits: int, base: int) -> fmpq:
        # Powers of 3 and of 2 in turn, so that a term in (-1)^n or sin(π/x) cannot pass for a constant.
        power = fmpq(base) ** (bits if base == 2 else bits * 2 // 3)
        # Nor can floor(x) - x, thanks to a changing fraction. Only a number of terms has to be whole.
        return power if counts_terms else power + fmpq(base, 7)

    bits, base = scope.goal + 8, 3
    places = [far(bits // 4, 2), far(bits, base)]
    body = _in_every_phase(node.args[0], node.name, partial(_near, node.name, scope, path, places[1]))
    values = [_near(node.name, scope, path, place, body) for place in places]
    while (bits := bits * 3 // 2) < _MOST_BITS and all(map(is_finite, values)):
        base = 5 - base
        places.append(far(bits, base))
        values.append(_near(node.name, scope, path, places[-1], body))
        change, last = size(values[-1] - values[-2]), size(values[-1])
        steady = change <= last * epsilon(scope.goal - 12)
        fallen = last <= size(values[0]).min(size(values[-2])) * epsilon(scope.goal // 2)
        settled = is_finite(change) and (steady or (fallen and change < epsilon(scope.goal)))
        arguments = _arguments(body, node.name, scope)
        if settled and all(_is_final(x, node.name, scope, path, places[-2:]) for x in arguments):
            return widen(values[-1], change)
    raise MayDiverge("a limit did not settle")


def _near(name: str, scope: Scope, path: Approach, far: fmpq, part: Node) -> Number:
    x = path.origin + path.step * far**path.outward
    return _sharpened(
        lambda sharp: sharp.at(name, x).at(_ANY_PHASE.name, arb(0, 1)).value(part), scope, log2(far) + 32
    )


def _in_every_phase(
    part: Node, name: str, near: Callable[[Node], Number], inside: bool = False, bound: tuple[str, ...] = ()
) -> Node:
    """With the whole range of each wave in place of the wave, where it is ``inside`` another function.

    Samples can show that a polynomial in waves is constant, but they miss the rare phases at which
    exp(-x sin(x)^2) is 1, and sign(sin(x)) takes the same value twice by chance.
    """
    if name not in part.free or not part.args or (part.op in BINDERS and part.name == name):
        return part
    if part.op in BINDERS:
        body = _in_every_phase(part.args[0], name, near, inside, (*bound, part.name))
        return part.with_args(body, *part.args[1:])
    x = pole_row(part) or part.args[-1]
    # An argument that holds an inner variable has no one value.
    x = x if x.free.isdisjoint(bound) else number(0)
    if pole_row(part) and sign(near(x) + _MANY_PERIODS) == -1:
        raise MayDiverge("a limit passes the poles of a gamma function")
    phase = tidy(near(x)) if inside and part.op in PERIODIC else ZERO
    if type(phase) is not acb and size(phase) > _MANY_PERIODS:
        if part.op == "floor":
            return x + (_ANY_PHASE - 1) / 2
        # The others are Bessel functions, which in the end stay below |x|^(-1/2).
        return _ANY_PHASE if part.op in WAVES else _ANY_PHASE * Node("abs", x) ** number(-HALF)
    inside = inside or not is_arithmetic(part)
    return part.with_args(*(_in_every_phase(arg, name, near, inside, bound) for arg in part.args))


def _arguments(part: Node, name: str, scope: Scope) -> Iterator[Node]:
    """The ends of an inner operator count too, and so do the arguments in samples of its body."""
    if name not in part.free:
        return
    if part.op in BINDERS:
        yield from _arguments(with_operators_sampled(part, name, scope), name, scope)
    for arg in part.args[part.op in BINDERS :]:
        yield from _arguments(arg, name, scope)
        if name in arg.free and not is_arithmetic(part) and _ANY_PHASE.name not in arg.free:
            yield arg


def _is_final(argument: Node, name: str, scope: Scope, path: Approach, places: list[fmpq]) -> bool:
    """Whether an argument does at the samples what it does in the end. erf(1000 - log x) is long near 1."""
    with suppress(Undecided):
        series = expand(argument, name, scope, path, 5, arb(places[0]).log())
        if series.is_real:
            series.sign()
            return series.frame.valid
    before, after = (_near(name, scope, path, place, argument) for place in places)
    if not (is_finite(before) and is_finite(after)):
        return False
    has_settled = (after - before).abs_lower() <= size(after) * epsilon(scope.goal // 2)
    # Or it vanishes quickly, or grows at least like a root of log x.
    return bool(has_settled or size(after) <= size(before) * epsilon(8) or size(after) >= size(before) * 1.2)


def derivative(node: Node, scope: Scope) -> Number:
    at, order = scope.value(node.args[1]), as_integer(scope.value(node.args[2]))
    if order is None or not 0 <= order <= _HIGHEST_ORDER:
        raise Undecided(f"the order of a derivative must be a whole number up to {_HIGHEST_ORDER}")
    value = scope.at(node.name, at).value(node.args[0])
    if order == 0:
        return value
    try:
        paths = (Approach(at, step, -1) for step in (ONE, -ONE))
        sides = [with_enough_terms(partial(_taylor, node, scope, path, order), order + 2) for path in paths]
    except Undecided:
        return _differenced(node, scope, at, order)
    complaint = "a derivative does not exist"
    _common([value, sides[0][0]], complaint)
    return [_common(list(pair), complaint) for pair in zip(*sides, strict=True)][-1] * factorial(order)


def _taylor(node: Node, scope: Scope, path: Approach, order: int, terms: int) -> list[Number]:
    series = expand(node.args[0], node.name, scope, path, terms, _LOG_START)
    powers = [series.frame.power(-k) for k in range(order + 1)]
    others = (c for x, c in series.terms.items() if modulus(x) >= powers[-1] and x not in powers)
    if not all(map(may_be_zero, others)):
        raise Undefined("a derivative does not exist")
    if series.error and series.error[0] >= powers[-1]:
        raise TooShort
    return [series.terms.get(scale, ZERO) * path.step**k for k, scale in enumerate(powers)]


def _differenced(node: Node, scope: Scope, at: Number, order: int) -> Number:
    """Differences from the right, from the left and across the point; their spread stands for the error."""
    scope.work.estimated = True
    bits = scope.goal + 16

    def difference(first: fmpq, steps: int, sharp: Scope) -> Number:
        step = fmpq(steps, 1 << bits)
        with sharp.with_more_bits(order * bits + 16) as sharpest:
            f = sharpest.function(node.args[0], node.name)
            values = (f(at + (first + k) * step) for k in range(order + 1))
            return sum((-1) ** (order - k) * comb(order, k) * y for k, y in enumerate(values)) / step**order

    # Only the one across the point sees a jump in a lower derivative.
    stencils = [(ZERO, 1), (ZERO, -7), *([(fmpq(1, 3) - order // 2, 3)] if order > 1 else [])]
    right, *others = (_sharpened(partial(difference, *stencil), scope, bits) for stencil in stencils)
    spread = sum(abs(right - other) for other in others)
    if spread > size(right).max(arb(1)) * epsilon(scope.goal // 4):
        raise MayDiverge("a derivative did not settle")
    return widen(right, 64 * spread)
