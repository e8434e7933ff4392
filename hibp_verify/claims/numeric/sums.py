"""Sums and products, finite and infinite."""

from collections.abc import Callable
from contextlib import suppress
from operator import add, mul

from flint import acb, arb, fmpq

from .asymptotics import Approach, expand, with_enough_terms
from .balls import (
    ONE,
    UNKNOWN,
    ZERO,
    Number,
    Undecided,
    Undefined,
    ball,
    epsilon,
    is_finite,
    may_be_zero,
    radius,
    size,
    tidy,
    whole,
)
from .extrapolation import observed_sum
from .functions import apply, power
from .hypergeometric import relative_tail, term_ratio
from .scales import FLAT
from .scope import Function, Scope, step_cost
from .series import Series
from .tails import at_integers, convergent, sum_tail
from .tree import Node, infinity, number, substitute, symbol

_LONG = 5000
_TO_INFINITY = Approach(ZERO, ONE, 1)


def summation(node: Node, scope: Scope) -> Number:
    if any(map(infinity, node.args[1:])):
        return sum(_infinite_sum(part, start, scope) for part, start in _one_sided(node, scope))
    first, count, forward = _range(node, scope)
    start = whole(first)
    if count > _LONG and start is not None:
        with suppress(Undecided):
            return _expanded_sum(node, start, start + count, scope) * forward
    return _accumulate(add, ZERO, node, first, count, scope) * forward


def product(node: Node, scope: Scope) -> Number:
    if any(map(infinity, node.args[1:])):
        total = ONE
        for part, start in _one_sided(node, scope):
            total *= _infinite_product(part, start, scope)
        return total
    first, count, forward = _range(node, scope)
    return power(_accumulate(mul, ONE, node, first, count, scope), fmpq(forward))


def _range(node: Node, scope: Scope) -> tuple[Number, int, int]:
    """The first index, the number of terms, and -1 for a reversed range, which SymPy reads as Karr does."""
    low, high = (scope.value(end) for end in node.args[1:])
    count = whole(high - low + 1)
    if count is None or whole(low) is None:
        raise Undecided(f"a limit of a {node.op} is not an integer; add that to the assumptions")
    return (low, count, 1) if count >= 0 else (high + 1, -count, -1)


def _accumulate(
    operation: Callable[[Number, Number], Number],
    total: Number,
    node: Node,
    first: Number,
    count: int,
    scope: Scope,
) -> Number:
    if count == 0:
        return total
    if count * step_cost(node.args[0].weight) > 4 * scope.work.limit:
        raise Undecided(f"a {node.op} has too many terms")
    term = scope.function(node.args[0], node.name)
    for offset in range(count):
        total = tidy(operation(total, term(first + offset)))
    return total


def _one_sided(node: Node, scope: Scope) -> list[tuple[Node, int]]:
    """The range as one or two that run from a start up to infinity."""
    body, low, high = node.args
    if infinity(low) > 0 or infinity(high) < 0:
        raise Undecided(f"a {node.op} runs backwards from infinity")
    mirrored = node.with_args(substitute(body, {node.name: -symbol(node.name)}), low, high)
    if infinity(low) and infinity(high):
        return [(node, 0), (mirrored, 1)]
    start = whole(scope.value(-high if infinity(low) else low))
    if start is None:
        raise Undecided(f"a limit of a {node.op} is not an integer; add that to the assumptions")
    return [(mirrored if infinity(low) else node, start)]


def _head(term: Function, indices: range) -> Number:
    return sum((ball(term(fmpq(n))) for n in indices), arb(0))


def _infinite_sum(node: Node, start: int, scope: Scope) -> Number:
    term = scope.function(node.args[0], node.name)
    with suppress(Undecided):
        ratio = term_ratio(node.args[0], node.name, scope)
        regular = ratio.regular_from(start)
        head, first = _head(term, range(start, regular)), term(fmpq(regular))
        if first == 0:
            return head
        return UNKNOWN if may_be_zero(first) else head + first * relative_tail(ratio, regular, scope)
    with suppress(Undecided):
        return _expanded_sum(node, start, None, scope)
    return observed_sum(node, start, scope)


def _expansion(node: Node, scope: Scope, order: int, start: int, infinite: bool) -> Series:
    def attempt(terms: int) -> Series:
        series = at_integers(expand(node.args[0], node.name, scope, _TO_INFINITY, terms, arb(start).log()))
        return convergent(series, "a series") if infinite else series

    return with_enough_terms(attempt, order)


def _expanded_sum(node: Node, start: int, stop: int | None, scope: Scope) -> Number:
    """The first terms one by one, and the rest from the expansion of the term."""
    envelope = _expansion(node, scope, 4, 1 << 20, stop is None).envelope()
    if envelope is not None and envelope[0][0] > FLAT:
        raise Undecided("the terms of a long sum grow exponentially")
    algebraic = envelope is not None and envelope[0][0] == FLAT
    order, split = (scope.goal // 8 + 3, 512) if algebraic else (4, 32)
    term = scope.function(node.args[0], node.name)
    first = size(term(fmpq(start)))
    head, done, split = arb(0), start, max(split, start + 32)
    while stop is None or split < stop:
        head += _head(term, range(done, split))
        if not is_finite(head):
            return UNKNOWN
        tolerance = size(head).max(first) * epsilon(scope.goal)
        if algebraic or size(term(fmpq(split))) <= tolerance:
            tail = sum_tail(_expansion(node, scope, order, split, stop is None), split, stop)
            if is_finite(tail) and radius(tail) <= tolerance.max(size(tail) * epsilon(scope.goal)):
                return head + _real_if(type(head) is not acb, tail)
        done, split = split, split * 4 if algebraic else split * 3 // 2
    return head + _head(term, range(done, stop))


def _real_if(real: bool, tail: Number) -> Number:
    return tail.real if real and tail.imag.contains(0) else tail


def _infinite_product(node: Node, start: int, scope: Scope) -> Number:
    head = _accumulate(mul, ONE, node, fmpq(start), 128, scope)
    logs = Node("sum", Node("log", node.args[0]), number(start + 128), Node("oo"), name=node.name)
    try:
        _expansion(logs, scope, 4, 1 << 20, True)
    except Undefined:
        if _expansion(logs, scope, 4, 1 << 20, False).sign() < 0:
            scope.work.estimated = True
            return head * 0
        if not may_be_zero(head):
            raise Undefined("a product diverges") from None
    try:
        return head * apply("exp", _expanded_sum(logs, start + 128, None, scope))
    except Undefined as failure:
        raise Undecided(f"a product may have a factor that is zero: {failure}") from None
