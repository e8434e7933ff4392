"""Derivatives of closed forms, the test that they exist, and polynomials in one variable."""

import sympy as sp

from ...arithmetic.signs import NONNEGATIVE, NONZERO, POSITIVE
from ...functions import ATOMS
from .algebra import Form, atoms_of, by_powers
from .nodes import ProductOf, SumOf
from .scope import Scope
from .work import Stuck

HIGHEST_DEGREE = 24


def derivative(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The derivative, valid where ``is_analytic`` holds."""
    if not expr.has(x):
        return sp.S.Zero
    if expr == x:
        return sp.S.One
    if expr.is_Add:
        return sp.Add(*(derivative(term, x) for term in expr.args))
    if expr.is_Mul:
        parts = expr.args
        return sp.Add(*(sp.Mul(*parts[:i], derivative(f, x), *parts[i + 1 :]) for i, f in enumerate(parts)))
    if expr.is_Pow:
        base, exponent = expr.args
        by_base = exponent * base ** (exponent - 1) * derivative(base, x)
        return by_base + expr * sp.log(base) * derivative(exponent, x) if exponent.has(x) else by_base
    if _has_fixed_range(expr, x):
        body, *rest = expr.args
        if isinstance(expr, SumOf):
            return SumOf(derivative(body, x), *rest)
        return expr * SumOf(derivative(body, x) / body, *rest)
    if (argument := _argument(expr, x)) is None or (outer := ATOMS[expr.func].derivative) is None:
        raise Stuck("no rule differentiates {} in {}", expr, x)
    return outer(*expr.args) * derivative(argument, x)


def _has_fixed_range(expr: sp.Expr, x: sp.Symbol) -> bool:
    return isinstance(expr, SumOf | ProductOf) and not any(end.has(x) for end in expr.args[2:])


def _argument(expr: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """The argument in which a function can be differentiated, if x occurs in no other."""
    if (atom := ATOMS.get(expr.func)) is None or atom.derivative is None:
        return None
    others = list(expr.args)
    argument = others.pop(atom.position)
    return None if any(other.has(x) for other in others) else argument


def is_analytic(scope: Scope, expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> bool:
    """Whether the expression, as written, is analytic in x around the point."""
    if expr == x or not expr.has(x):
        return True
    if _has_fixed_range(expr, x):
        inner, body = scope.inside(expr)
        if not is_analytic(inner, body, x, point):
            return False
        return isinstance(expr, SumOf) or inner.holds(inner.at(body, x, point), NONZERO)
    if not all(is_analytic(scope, argument, x, point) for argument in expr.args):
        return False
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0):
        return True
    argument = expr.base if expr.is_Pow else _argument(expr, x)
    if argument is None:
        return False
    value = argument if point == x else scope.at(argument, x, point)
    if expr.is_Pow and not expr.exp.has(x) and scope.is_integer(expr.exp):
        return scope.holds(value, NONZERO) or (point == x and scope.holds(expr.exp, NONNEGATIVE))
    if expr.is_Pow:
        return scope.holds(value, POSITIVE)
    atom, arguments = ATOMS[expr.func], list(expr.args)
    arguments[atom.position] = value
    return atom.analytic(scope, *arguments) if callable(atom.analytic) else atom.analytic


def coefficients(scope: Scope, expr: sp.Expr) -> list[sp.Expr] | None:
    """Those of a polynomial in the scope's variable, lowest first; None for anything else."""
    ring, x = scope.case.ring, scope.variable
    form, atom = scope.form(expr), ring.atom(x)
    if not form.pointwise or any(other != atom and x in ring.symbols[other] for other in form.mentions()):
        return None
    moving = tuple((poly, power) for poly, power in form.sums if atom in atoms_of(poly))
    if any(not 0 < power <= HIGHEST_DEGREE for _, power in moving):
        return None
    fixed = Form(form.scale, (), tuple(item for item in form.sums if item not in moving))
    terms = ring.expand(Form(int(bool(form.scale)), form.atoms, moving)).items()
    groups = by_powers(terms, atom)
    if not all(degree in range(HIGHEST_DEGREE + 1) for degree in groups):
        return None
    parts = (ring.factor(groups.get(degree, {})) for degree in range(int(max(groups, default=-1)) + 1))
    return [ring.write(ring.multiply(fixed, part)) for part in parts]


def linear(scope: Scope, expr: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """The constant term and the slope."""
    found = coefficients(scope, expr)
    return (found[0], found[1]) if found and len(found) == 2 else None


def partial_fractions(scope: Scope, expr: sp.Expr) -> tuple[sp.Expr, list[tuple[sp.Expr, sp.Expr, int]]]:
    """A polynomial, and triples (c, a, n) for the terms c/(x + a)^n. DLMF §1.2(iii)."""
    outer, x, ring = scope.parent, scope.variable, scope.case.ring
    fractions = []
    while coefficients(scope, expr) is None:
        form = scope.form(expr)
        powers = [(base, n) for base, n in ring.powers(form) if base.has(x) or n.has(x)]
        if not form.pointwise or not all(n.is_Integer and coefficients(scope, base) for base, n in powers):
            raise Stuck("{} is not a rational function of {}", expr, x)
        base, order = next(((base, -n) for base, n in powers if n < 0), (expr, 0))
        if (line := linear(scope, base)) is None or order > HIGHEST_DEGREE:
            raise Stuck("{} is not linear in {}", base, x)
        outer.require(line[1], NONZERO, "splitting into partial fractions")
        shift = outer.expanded(line[0] / line[1])
        weight = outer.at(scope.factored(expr * (x + shift) ** order), x, -shift)
        fractions.append((weight, shift, int(order)))
        expr = scope.factored(expr - weight / (x + shift) ** order)
    return expr, fractions
