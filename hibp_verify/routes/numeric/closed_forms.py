"""Irrational numbers written out, such as π/2 or √2, and the fractions that come of them, such as cos(π/2).

SymPy's automatic evaluation finds such a fraction, and it counts only if the ball agrees.
"""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache

import sympy as sp
from flint import arb, fmpq

from ...arithmetic.balls import midpoint
from ...arithmetic.magnitudes import epsilon, radius, size
from ...functions import FUNCTIONS
from ...trees.node import Node, number, substitute
from .evaluation import read
from .region import Values, simplest_between
from .sequences import with_elements_named
from .targets import is_plain
from .translation import call, translate

_BITS, _BUDGET = 256, 20_000
# Fractions of larger numbers are not looked for, and no larger exponent is worked out.
_SIMPLE_BITS, _LARGEST_EXPONENT = 64, 200
_CONSTANTS = {"pi": sp.pi, "EulerGamma": sp.EulerGamma}
_OPERATIONS = {
    **{function.op: getattr(sp, function.name) for function in FUNCTIONS if function.inverse},
    **{"add": sp.Add, "mul": sp.Mul, "pow": sp.Pow},
    "sin_pi": lambda x: sp.sin(sp.pi * x),
    "cos_pi": lambda x: sp.cos(sp.pi * x),
}


class NotElementary(Exception):
    """The tree holds an operation that is not worked with exactly."""


def elementary(node: Node) -> sp.Expr:
    if node.op == "number":
        return sp.Rational(int(node.value.p), int(node.value.q))
    if node.op == "symbol":
        return sp.Symbol(node.name, real=True)
    if node.op in _CONSTANTS:
        return _CONSTANTS[node.op]
    if node.op not in _OPERATIONS:
        raise NotElementary
    arguments = [elementary(arg) for arg in node.args]
    exponents = arguments[-1].atoms(sp.Rational) if node.op in ("pow", "exp") else ()
    if any(max(abs(n.p), n.q) > _LARGEST_EXPONENT for n in exponents):
        raise NotElementary
    return _OPERATIONS[node.op](*arguments)


def at_point(node: Node, values: Values, exact: Mapping[str, sp.Expr]) -> Node:
    """The tree with the values put in, and with each part that is exactly a fraction written as one."""
    node = with_elements_named(node, values)
    numbers = {name: number(values[name]) for name in node.free & values.keys()}
    return _folded(substitute(node, numbers | {name: translate(x) for name, x in exact.items()}))


@lru_cache(maxsize=4096)
def _folded(node: Node) -> Node:
    if not node.args:
        return node
    args = [_folded(arg) for arg in node.args]
    # A factor π that has just come in makes sin(k x) exact at whole k.
    node = call(node.op, args) if node.op in ("sin", "cos") else node.with_args(*args)
    if node.free or not is_plain(node):
        return node
    value = read(node, {}, _BITS, _BUDGET).value
    if type(value) is fmpq:
        return number(value)
    if (near := _simple_fraction_in(value)) is not None:
        with suppress(NotElementary):
            if sp.expand(elementary(node - number(near)).as_numer_denom()[0]) == 0:
                return number(near)
    return node


def _simple_fraction_in(value: object) -> fmpq | None:
    if not isinstance(value, arb) or not size(value) < 2**_SIMPLE_BITS or not radius(value) < epsilon(128):
        return None
    centre, spread = midpoint(value), midpoint(radius(value))
    near = simplest_between(centre - spread, centre + spread)
    return near if near.height_bits() <= _SIMPLE_BITS else None
