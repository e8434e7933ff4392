"""Parts of a formula that are visibly too small to show in the digits compared.

Left out, e⁻²⁰⁰ changes nothing in 50 digits. A part that is as small at every point calls for more.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import fmpq

from ...arithmetic.balls import HALF, Number, is_finite, may_be_zero
from ...arithmetic.failures import Undecided, Undefined
from ...arithmetic.magnitudes import log2
from ...functions import BY_OP
from ...trees.node import BINDERS, Node, infinity, nesting
from .evaluation import at_precision
from .region import Values
from .scope import Exhausted, Scope

_BITS, _BUDGET = 40, 200_000
# Two trees, of which the first may be lost beside the second, and the ranges that they stand in.
Pair = tuple[Node, Node, tuple[Node, ...]]


def digits_needed(
    sides: Sequence[Node], points: Sequence[Values], compared: int
) -> tuple[int, Values] | None:
    """How far down the most hidden part lies at the point that shows it best, if beyond those compared."""
    pairs = dict.fromkeys(pair for side in sides for pair in _pairs(side, ()))
    deepest: tuple[int, Values] | None = None
    for pair in pairs:
        shallowest = None
        for values in points:
            if (depth := _depth(pair, values)) is not None and (shallowest is None or depth < shallowest[0]):
                shallowest = depth, values
            if depth is not None and depth < compared:
                break
        if shallowest is not None and shallowest[0] >= (compared if deepest is None else deepest[0]):
            deepest = shallowest
    return deepest


def _pairs(node: Node, around: tuple[Node, ...]) -> Iterator[Pair]:
    if node.op in ("limit", "derivative"):
        return
    if nesting(node) <= 1:
        yield from ((small, large, around) for small, large in _own_pairs(node))
    for position, arg in enumerate(node.args):
        yield from _pairs(arg, (*around, node) if node.op in BINDERS and position == 0 else around)


def _own_pairs(node: Node) -> Iterator[tuple[Node, Node]]:
    if node.op in BY_OP:
        yield from BY_OP[node.op].small_parts(node, *node.args)
    elif node.op == "add":
        yield from ((term, node) for term in node.args)
    elif node.op in ("integral", "sum"):
        # What one more term, or a little more of the range, would add.
        body, *ends = node.args
        yield from ((Node("sum", body, end, end, name=node.name), node) for end in ends if not infinity(end))


def _depth(pair: Pair, values: Values) -> int | None:
    """In decimal digits; None where the small part is zero, or has no value."""
    small, large, around = pair
    with at_precision(values, _BITS, _BUDGET) as scope, suppress(Undefined, Undecided, Exhausted):
        for node in around:
            scope = scope.at(node.name, _typical(node, scope))
        part = _value(small, scope)
        if is_finite(part) and not may_be_zero(part) and is_finite(total := scope.value(large)):
            return 0 if may_be_zero(total) else max(0, log2(total) - log2(part)) * 301 // 1000
    return None


def _value(node: Node, scope: Scope) -> Number:
    """A range of one value stands for the term or the integrand there."""
    if node.op == "sum" and node.args[1] == node.args[2]:
        return scope.at(node.name, scope.value(node.args[1])).value(node.args[0])
    return scope.value(node)


def _typical(node: Node, scope: Scope) -> Number:
    ends: list[Number] = [None if infinity(end) else scope.value(end) for end in node.args[1:]]
    low, high = ends
    if low is None or high is None:
        return fmpq(1) if low is high else low + 1 if high is None else high - 1
    return (low + high) * HALF if node.op == "integral" else low
