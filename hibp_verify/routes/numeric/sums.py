"""Sums and products, finite and infinite."""

from contextlib import suppress
from math import prod
from operator import add, mul

from flint import acb, arb, fmpq

from ...arithmetic.balls import ONE, UNKNOWN, ZERO, Number, ball, is_finite, may_be_zero, tidy
from ...arithmetic.failures import MayDiverge, Undecided, Undefined
from ...arithmetic.magnitudes import epsilon, radius, size, widen
from ...functions.powers import ball_power
from ...trees.node import Node, infinity, number, substitute, symbol
from .asymptotics import Approach, expand, with_enough_terms
from .extrapolation import estimated_sum
from .functions import apply
from .hypergeometric import relative_tail, term_ratio
from .scales import FLAT
from .scope import Exhausted, Function, Scope, step_cost
from .series import Series
from .tails import at_integers, convergent, sum_tail

_LONG, _FAR, _FIRST_FACTORS = 5000, 1 << 20, 128
_TO_INFINITY = Approach(ZERO, ONE, 1)


def summation(node: Node, scope: Scope) -> Number:
    if any(map(infinity, node.args[1:])):
        return sum(_infinite_sum(part, start, scope) for part, start in _one_sided(node, scope))
    indices, forward = scope.indices(node)
    count = indices.stop - indices.start
    # An expansion may be only an estimate, so a constant sum is written out while that is affordable.
    left = scope.work.limit - scope.work.spent
    affordable = not node.free and 2 * count * step_cost(node.args[0].weight) <= left
    if count > _LONG and not affordable:
        with suppress(Undecided):
            return _expanded_sum(node, indices.start, indices.stop, scope) * forward
    return _accumulate(node, indices, scope) * forward


def product(node: Node, scope: Scope) -> Number:
    if any(map(infinity, node.args[1:])):
        return prod(_infinite_product(part, start, scope) for part, start in _one_sided(node, scope))
    indices, forward = scope.indices(node)
    return ball_power(_accumulate(node, indices, scope), fmpq(forward))


def _accumulate(node: Node, indices: range, scope: Scope) -> Number:
    operation, total = (add, ZERO) if node.op == "sum" else (mul, ONE)
    if not indices:
        return total
    if (indices.stop - indices.start) * step_cost(node.args[0].weight) > scope.work.limit:
        raise Exhausted
    term = scope.function(node.args[0], node.name)
    for index in indices:
        total = tidy(operation(total, term(fmpq(index))))
    return total


def _one_sided(node: Node, scope: Scope) -> list[tuple[Node, int]]:
    """The range as one or two that run from a start up to infinity."""
    body, low, high = node.args
    if infinity(low) > 0 or infinity(high) < 0:
        raise Undecided(f"a {node.op} runs backwards from infinity")
    mirrored = node.with_args(substitute(body, {node.name: -symbol(node.name)}), low, high)
    if infinity(low) and infinity(high):
        return [(node, 0), (mirrored, 1)]
    part, start = (mirrored, -high) if infinity(low) else (node, low)
    return [(part, scope.end(node, start))]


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
    return estimated_sum(node, start, scope)


def _expansion(node: Node, scope: Scope, order: int, start: int, infinite: bool) -> Series:
    def attempt(terms: int) -> Series:
        series = at_integers(expand(node.args[0], node.name, scope, _TO_INFINITY, terms, arb(start).log()))
        return convergent(series, "a series") if infinite else series

    return with_enough_terms(attempt, order)


def _expanded_sum(node: Node, start: int, stop: int | None, scope: Scope) -> Number:
    """The first terms one by one, and the rest from the expansion of the term."""
    envelope = _expansion(node, scope, 4, _FAR, stop is None).envelope()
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
        scale = size(head).max(first)
        tolerance = (scale if scale > 0 else arb(1)) * epsilon(scope.goal)
        if algebraic or size(term(fmpq(split))) <= tolerance:
            tail = sum_tail(_expansion(node, scope, order, split, stop is None), split, stop)
            if is_finite(tail) and radius(tail) <= tolerance.max(size(tail) * epsilon(scope.goal)):
                return head + _real_if_head_is(head, tail)
        done, split = split, split * 4 if algebraic else split * 3 // 2
    return head + _head(term, range(done, stop))


def _real_if_head_is(head: Number, tail: Number) -> Number:
    """The bound on a tail is one on its modulus, so it holds for the imaginary part of complex terms too."""
    if type(head) is acb:
        return widen(acb(tail), radius(tail))
    return tail.real if tail.imag.contains(0) else tail


def _infinite_product(node: Node, start: int, scope: Scope) -> Number:
    """The first factors one by one, and the rest by the sum of their logarithms."""
    split = start + _FIRST_FACTORS
    head = _accumulate(node, range(start, split), scope)
    logs = Node("sum", Node("log", node.args[0]), number(split), Node("oo"), name=node.name)
    try:
        _expansion(logs, scope, 4, _FAR, True)
    except Undefined:
        # Only an expansion that holds from the split on shows that no later factor is zero or a pole.
        series = _expansion(logs, scope, 4, max(split, 32), False)
        side = series.sign()
        if split < 32 or not series.frame.valid or (side > 0 and may_be_zero(head)):
            raise MayDiverge("it is not known whether a product converges") from None
        if side > 0:
            raise Undefined("a product diverges") from None
        scope.work.estimated = True
        return head * 0
    try:
        return head * apply("exp", _expanded_sum(logs, split, None, scope))
    except Undefined as failure:
        raise MayDiverge(f"a product may have a factor that is zero: {failure}") from None
