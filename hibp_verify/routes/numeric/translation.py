"""From a SymPy tree to a ``Node``."""

from functools import lru_cache
from typing import Any

import sympy as sp
from flint import fmpq

from ...functions import BY_OP
from ...trees.node import Node, number, symbol

_CONSTANTS = {sp.pi: "pi", sp.EulerGamma: "EulerGamma", sp.Catalan: "Catalan", sp.I: "i", sp.oo: "oo"}


@lru_cache(maxsize=4096, typed=True)
def translate(tree: sp.Basic, bound: frozenset[sp.Basic] = frozenset()) -> Node:
    """Bound variables get a mark, so that no substitution for a free one can capture them."""
    if isinstance(tree, sp.Symbol):
        return symbol(_bound_name(tree) if tree in bound else str(tree))
    if isinstance(tree, sp.Rational | sp.Float):
        exact = tree if isinstance(tree, sp.Rational) else sp.Rational(str(tree))
        return number(fmpq(exact.p, exact.q))
    if not tree.args:
        return _constant(tree)
    if isinstance(tree, sp.Indexed):
        return Node("element", *(translate(index, bound) for index in tree.indices), name=str(tree.base))
    if isinstance(tree, sp.Integral | sp.Sum | sp.Product):
        return _ranged(type(tree).__name__.lower(), tree.function, tree.limits, bound)
    if isinstance(tree, sp.Limit):
        body, variable, target, side = tree.args
        side = number({"+": 1, "-": -1, "+-": 0}[str(side)])
        body = translate(body, bound | {variable})
        return Node("limit", body, translate(target, bound), side, name=_bound_name(variable))
    if isinstance(tree, sp.Derivative):
        return _derivative(tree.expr, tree.variable_count, bound)
    if isinstance(tree, sp.hyper):
        upper, lower, argument = tree.args
        args = [translate(arg, bound) for arg in (*upper.args, *lower.args, argument)]
        return Node("hyper", number(len(upper.args)), *args)
    if not isinstance(tree, sp.Expr) or isinstance(tree, sp.core.function.AppliedUndef):
        return Node("unknown", name=type(tree).__name__)
    return call(type(tree).__name__.lower(), [translate(arg, bound) for arg in tree.args])


def _bound_name(variable: sp.Basic) -> str:
    return f"{variable}#"


def _constant(tree: sp.Basic) -> Node:
    if tree is sp.E:
        return Node("exp", number(1))
    if tree is sp.S.NegativeInfinity:
        return -Node("oo")
    if tree is sp.zoo or tree is sp.nan:
        return number(0) ** -1
    return Node(_CONSTANTS[tree]) if tree in _CONSTANTS else Node("unknown", name=str(tree))


def _ranged(op: str, body: sp.Basic, ranges: Any, bound: frozenset[sp.Basic]) -> Node:
    if not ranges:
        return translate(body, bound)
    variable, *ends = ranges[-1]
    if len(ends) != 2:
        return Node("unknown", name="an integral without limits")
    inner = _ranged(op, body, ranges[:-1], bound | {variable})
    return Node(op, inner, *(translate(end, bound) for end in ends), name=_bound_name(variable))


def _derivative(body: sp.Basic, orders: Any, bound: frozenset[sp.Basic]) -> Node:
    if not orders:
        return translate(body, bound)
    variable, order = orders[-1]
    if not isinstance(variable, sp.Symbol):
        return Node("unknown", name=f"a derivative in {variable}")
    inner = _derivative(body, orders[:-1], bound | {variable})
    at, order = translate(variable, bound), translate(order, bound)
    return Node("derivative", inner, at, order, name=_bound_name(variable))


def call(op: str, args: list[Node]) -> Node:
    """Functions that are other functions by definition, poles and all, are written as those."""
    if op == "unevaluatedexpr":
        return args[0]
    defined_as = BY_OP[op].defined_as if op in BY_OP else None
    return (defined_as and defined_as(*args)) or Node(op, *args)
