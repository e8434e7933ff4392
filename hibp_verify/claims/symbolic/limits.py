"""Limits and derivatives. Their bodies are closed anew, a small step away from the point."""

import sympy as sp

from .asymptotics import Expansion
from .calculus import derivative, is_analytic
from .nodes import Body
from .scope import Scope
from .work import Stuck

HIGHEST_ORDER = 8


def approach(scope: Scope, point: sp.Expr, side: int) -> tuple[Expansion, sp.Expr]:
    """An expansion, and the value that tends to the point as its variable falls to zero."""
    near = scope.near_zero("h")
    value = sp.sign(point) / near.variable if point in (sp.oo, -sp.oo) else point + side * near.variable
    return Expansion(near), value


def one_sided(scope: Scope, body: Body, point: sp.Expr, side: int) -> sp.Expr:
    expansion, value = approach(scope, point, side)
    return expansion.limit(body(expansion.near, value))


def limit(scope: Scope, body: Body, name: str, point: sp.Expr, direction: str) -> sp.Expr:
    first, *others = (one_sided(scope, body, point, 1 if side == "+" else -1) for side in direction)
    if not all(scope.is_zero(other - first) for other in others):
        raise Stuck("the limits from the two sides of {} were not shown to agree", point)
    where = point if point in (sp.oo, -sp.oo) else f"{point}{direction if len(direction) == 1 else ''}"
    scope.work.note(
        "leading-terms", "As {} tends to {}, the leading terms give the limit {}.", name, where, first
    )
    return first


def differentiate(scope: Scope, body: Body, name: str, point: sp.Expr, order: sp.Expr) -> sp.Expr:
    """The body must have analytic closed forms on both sides, which agree at the point to that order."""
    if not (order.is_Integer and 0 <= order <= HIGHEST_ORDER):
        raise Stuck("no rule takes a derivative of order {}", order)
    jets = []
    for side in (1, -1):
        expansion, value = approach(scope, point, side)
        expr, h = body(expansion.near, value), expansion.t
        if not is_analytic(scope, expr, h, sp.S.Zero):
            raise Stuck("{} was not shown to be differentiable in {}", body(scope, point), name)
        jets.append([scope.at(expr, h, sp.S.Zero)])
        for _ in range(order):
            scope.work.spend(sp.count_ops(expr))
            expr = side * derivative(expr, h)
            jets[-1].append(scope.at(expr, h, sp.S.Zero))
    pairs = [(jets[0][0], body(scope, point)), *zip(*jets, strict=True)]
    if not all(scope.is_zero(a - b) for a, b in pairs):
        raise Stuck("the derivatives in {} from the two sides were not shown to agree", name)
    result = scope.simplify(jets[0][-1])
    scope.work.note(
        "derivatives", "The derivative of order {} in {} of {} is {}.", order, name, jets[0][0], result
    )
    return result
