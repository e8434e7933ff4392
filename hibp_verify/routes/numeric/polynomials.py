"""Where a tree is singular or has a kink, as far as polynomials tell."""

from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from itertools import zip_longest

from flint import acb, fmpq, fmpq_poly

from ...arithmetic.balls import ONE, ZERO, Number, as_integer, is_finite, may_be_zero, midpoint, tidy
from ...arithmetic.failures import Undecided, Undefined
from ...trees.node import Node, factors
from .scope import Scope

_HIGHEST_DEGREE = 24


def coefficients(node: Node, name: str, scope: Scope) -> list[Number] | None:
    """The node as a polynomial in one variable, constant term first; None if it is not one."""
    if name not in node.free:
        return [scope.value(node)]
    if node.op == "symbol":
        return [ZERO, ONE]
    if node.op == "pow" and name not in node.args[1].free:
        count = as_integer(scope.value(node.args[1]))
        if count is None or not 0 <= count <= _HIGHEST_DEGREE:
            return None
        base = coefficients(node.args[0], name, scope)
        parts = [base and [ONE], *[base] * count]
    elif node.op in ("add", "mul"):
        parts = [coefficients(arg, name, scope) for arg in node.args]
    else:
        return None
    known = [part for part in parts if part is not None]
    if len(known) < len(parts):
        return None
    if node.op == "add":
        return [sum(column, ZERO) for column in zip_longest(*known, fillvalue=ZERO)]
    return reduce(_multiply, known) if sum(len(part) - 1 for part in known) <= _HIGHEST_DEGREE else None


def _multiply(first: list[Number], second: list[Number]) -> list[Number]:
    rows = ([ZERO] * power + [a * b for b in second] for power, a in enumerate(first))
    return [sum(column, ZERO) for column in zip_longest(*rows, fillvalue=ZERO)]


def real_roots(polynomial: list[Number]) -> list[Number]:
    """Rational roots come out exact."""
    terms = [tidy(term) for term in polynomial]
    while terms and may_be_zero(terms[-1]):
        terms.pop()
    if len(terms) < 2 or any(type(term) is acb or not is_finite(term) for term in terms):
        return []
    if len(terms) == 2:
        return [-terms[0] / terms[1]]
    roots = []
    for factor, _ in fmpq_poly([midpoint(term) for term in terms]).factor()[1]:
        if factor.degree() == 1:
            roots.append(-factor[0] / factor[1])
        else:
            roots += [root.real for root, _ in factor.complex_roots() if root.imag.is_zero()]
    return roots


def zeros(node: Node, name: str, scope: Scope) -> list[Number]:
    """The real zeros that can be found exactly: those of polynomial factors, and those at 0 and ±1."""
    found = []
    for factor in factors(node):
        if name not in factor.free:
            continue
        if factor.op in ("pow", "abs"):
            found += zeros(factor.args[0], name, scope)
        elif factor.op == "log":
            found += zeros(factor.args[0] - 1, name, scope)
        elif (polynomial := coefficients(factor, name, scope)) is not None:
            found += real_roots(polynomial)
        elif factor.op != "exp":
            found += [x for x in (-ONE, ZERO, ONE) if _vanishes(factor, scope.at(name, x))]
    return found


def signed_factors(node: Node) -> Iterator[Node]:
    """The factors that may pass through zero, without the powers and absolute values that hide it."""
    for factor in factors(node):
        if factor.op == "abs" or (factor.op == "pow" and factor.args[1].op == "number"):
            yield from signed_factors(factor.args[0])
        elif factor.free and factor.op not in ("exp", "gamma", "symbol"):
            yield factor


def _vanishes(node: Node, scope: Scope) -> bool:
    with suppress(Undefined, Undecided):
        return is_finite(value := scope.value(node)) and may_be_zero(value)
    return False


def rational_polynomial(node: Node, name: str, scope: Scope) -> fmpq_poly | None:
    terms = coefficients(node, name, scope)
    exact = [tidy(term) for term in terms or ()]
    return fmpq_poly(exact) if exact and all(type(term) is fmpq for term in exact) else None
