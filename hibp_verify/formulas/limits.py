"""Limits on a formula, so that no input keeps SymPy or mpmath busy for long."""

import math
from functools import lru_cache
from typing import NamedTuple

import mpmath
import sympy as sp

from ..functions import BY_NAME, Trait, has_trait
from .refusal import Node, Refusal

# Of a formula, and of its assumptions together.
MAX_LENGTH = 4_000
MAX_FACTORS = 100
# Of one function that an assumption defines.
MAX_CALLS = 100
MAX_CLAIMS = 2_000
# Of the operations and values in a formula, once its definitions are put in.
MAX_NODES = 10_000
MAX_BRACKETS = 40
MAX_DEPTH = 60
MAX_WRITTEN_DIGITS = 1_000
# Of any constant once it is worked out, such as 7^9999 or exp(-200000).
MAX_DIGITS = 100_000
# Of an exponent, or an argument of a gamma function or one of its kin.
MAX_ORDER = 10_000
MAX_TERMS = 1_000_000

TOO_DEEP = f"operations are nested more deeply than the limit of {MAX_DEPTH}"


class _Size(NamedTuple):
    # A constant's value. With variables, the value when each is 1 and no terms cancel.
    value: mpmath.mpf
    # Roughly the digits that it takes to write out exactly.
    digits: float
    constant: bool
    depth: int
    nodes: int


def within_limits(expression: sp.Basic, place: Node | int, most_digits: int = MAX_DIGITS) -> sp.Basic:
    try:
        _require_digits(_measured(expression).digits, most_digits)
    except Refusal as excess:
        raise Refusal(place, str(excess)) from None
    return expression


@lru_cache(maxsize=2 * MAX_NODES)
def _measured(expression: sp.Basic) -> _Size:
    """From the leaves up, without ever working it out exactly."""
    parts = [_measured(argument) for argument in expression.args]
    for ordered, limit, what in _orders(expression):
        if abs(_measured(ordered).value) > limit:
            raise Refusal(0, f"{what} is larger than the limit of {limit:,}")
    value, digits = _estimate(expression, parts)
    _require_digits(digits, MAX_WRITTEN_DIGITS if expression.is_Rational else MAX_DIGITS)
    if (depth := 1 + max((part.depth for part in parts), default=0)) > MAX_DEPTH:
        raise Refusal(0, TOO_DEEP)
    if (nodes := 1 + sum(part.nodes for part in parts)) > MAX_NODES:
        raise Refusal(0, f"the formula has more parts than the limit of {MAX_NODES:,}")
    constant = not expression.is_Symbol and all(part.constant for part in parts)
    return _Size(value, digits, constant, depth, nodes)


def _require_digits(digits: float, most: int) -> None:
    if digits > most:
        raise Refusal(0, f"this number has more digits than the limit of {most:,}")


def _orders(node: sp.Basic) -> list[tuple[sp.Basic, int, str]]:
    """The arguments whose size decides how much work the node is."""
    if node.is_Pow or (isinstance(node, sp.exp) and node.has(sp.log)):
        return [(node.exp, MAX_ORDER, "this exponent")]
    if isinstance(node, sp.Sum | sp.Product):
        return [(end, MAX_TERMS, "the number of terms") for limit in node.limits for end in limit[1:]]
    if isinstance(node, sp.Derivative):
        return [(count, MAX_BRACKETS, "this derivative's order") for _, count in node.variable_count]
    function = BY_NAME.get(type(node).__name__)
    costly = [x for position, x in enumerate(node.args) if function and position in function.costly]
    arguments = [entry for x in costly for entry in (x if isinstance(x, sp.Tuple) else [x])]
    return [(argument, MAX_ORDER, f"an argument of this {type(node).__name__}") for argument in arguments]


def _estimate(node: sp.Basic, parts: list[_Size]) -> tuple[mpmath.mpf, float]:
    one = mpmath.mpf(1)
    values, digits = [part.value for part in parts], sum(part.digits for part in parts)
    constant = all(part.constant for part in parts)
    if node.is_Rational:
        return mpmath.mpf(node.p) / node.q, math.log10(max(abs(node.p), node.q))
    if node.is_NumberSymbol:
        return mpmath.mpf(float(node)), 1.0
    if node.is_Add:
        return mpmath.fsum(values, absolute=not constant), digits + 1
    if node.is_Mul:
        return mpmath.fprod(values), digits
    if node.is_Pow and parts[1].constant:
        size = max(parts[0].digits * float(abs(values[1])), digits)
        return abs(values[0] or one) ** values[1], size
    if constant and (function := BY_NAME.get(type(node).__name__)) and function.log_size:
        size = float(abs(exponent := function.log_size(values[0]))) / math.log(10)
        return (mpmath.exp(exponent) if size <= MAX_DIGITS else one), size
    if constant and has_trait(node, Trait.FACTORIAL):
        largest = float(max(map(abs, values)))
        if isinstance(node, sp.gamma | sp.factorial):
            value = mpmath.factorial(max(largest - isinstance(node, sp.gamma), 0))
            return value, float(mpmath.log10(value)) + digits
        return mpmath.mpf(max(largest, 1)) ** float(min(map(abs, values))), largest + digits
    if isinstance(node, sp.Abs | sp.floor | sp.ceiling | sp.Min | sp.Max):
        return max(map(abs, values)), digits
    return one, digits
