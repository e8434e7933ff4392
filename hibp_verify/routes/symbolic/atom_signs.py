"""What the sign oracle knows of single atoms, and of how some of them compare."""

import itertools
from fractions import Fraction
from functools import partial

import sympy as sp

from ...arithmetic.signs import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    ONLY_ZERO,
    POSITIVE,
    Signs,
    of_power,
    of_product,
)
from ...functions import ATOMS
from .algebra import Form, Number, Poly, collected
from .nodes import Binder, Element, IntegralOf, ProductOf, SumOf
from .scope import Scope

# An expression that is positive if the flag is set, and else not negative.
Inequality = tuple[sp.Expr, bool]


def power_signs(scope: Scope, base: sp.Expr, exponent: sp.Expr) -> Signs:
    signs = scope.sign(base)
    if exponent.is_Rational:
        return of_power(signs, Fraction(exponent.p, exponent.q))
    if signs <= NONNEGATIVE or scope.is_integer(exponent / 2):
        return POSITIVE if 0 not in signs else NONNEGATIVE
    return NONZERO if 0 not in signs else ANY


def function_signs(scope: Scope, expr: sp.Expr) -> Signs:
    """The signs of a defined expression, by its outermost function."""
    if expr.is_Pow:
        return power_signs(scope, *expr.args)
    if isinstance(expr, Binder):
        return _binder_signs(scope, expr)
    if expr.func in ATOMS:
        return ATOMS[expr.func].signs(scope, *expr.args)
    return POSITIVE if isinstance(expr, sp.NumberSymbol) else ANY


def _binder_signs(scope: Scope, expr: Binder) -> Signs:
    inner, body = scope.inside(expr)
    signs = inner.sign(body)
    if isinstance(expr, ProductOf):
        return (POSITIVE if signs <= NONNEGATIVE else NONZERO) | (signs & ONLY_ZERO)
    if signs >= NONZERO:
        return ANY
    return signs if inner.nonempty else signs | ONLY_ZERO


def is_integer(scope: Scope, base: sp.Expr, exponent: sp.Expr) -> bool:
    """Whether the atom base^exponent is an integer."""
    if exponent != 1:
        whole = scope.is_integer(base) and scope.is_integer(exponent)
        return whole and (base == -1 or scope.holds(exponent, NONNEGATIVE))
    if isinstance(base, sp.Symbol | Element):
        owner = base.args[0] if isinstance(base, Element) else base
        return scope.declared_integer(base) or scope.declared_integer(owner)
    if isinstance(base, Binder) and not isinstance(base, IntegralOf):
        inner, body = scope.inside(base)
        return inner.is_integer(body)
    return base.func in ATOMS and ATOMS[base.func].is_integer(scope, *base.args)


def bounds(scope: Scope, base: sp.Expr, exponent: sp.Expr) -> list[Inequality]:
    """Bounds on the atom base^exponent."""
    if exponent != 1:
        if base == -1:
            return [(1 - base**exponent, False), (1 + base**exponent, False)]
        if not scope.holds(base, POSITIVE):
            return []
        return _signed(base**exponent - 1, of_product([scope.sign(base - 1), scope.sign(exponent)]))
    of_fraction = isinstance(base, sp.log | sp.gamma) and base.args[0].is_Rational
    if of_fraction or isinstance(base, sp.NumberSymbol):
        return _constant_bounds(base)
    if base.func in ATOMS:
        return ATOMS[base.func].bounds(scope, base, *base.args)
    return _sum_bounds(scope, base) if isinstance(base, SumOf) else []


def _constant_bounds(constant: sp.Expr) -> list[Inequality]:
    """To within 0.002, for a constant so small that 30 digits reach well past that."""
    estimate = constant.evalf(30)
    if abs(estimate) > 10**15:
        return []
    thousandths = sp.floor(1000 * estimate)
    return [(1000 * constant - thousandths + 1, True), (thousandths + 2 - 1000 * constant, True)]


def _sum_bounds(scope: Scope, total: SumOf) -> list[Inequality]:
    """Terms of at least 1 add up to at least their count, and terms of at least 0 to at least the first."""
    inner, body = scope.inside(total)
    low, high = total.args[2:]
    if inner.holds(body - 1, NONNEGATIVE):
        return [(total - (high - low + 1), False)]
    if inner.holds(body, NONNEGATIVE) and inner.nonempty and isinstance(body, Element):
        return [(total - body.xreplace({inner.variable: low}), False)]
    return []


def _signed(expr: sp.Expr, signs: Signs) -> list[Inequality]:
    return [(side * expr, 0 not in signs) for side in (1, -1) if -side not in signs]


def comparisons(scope: Scope, atoms: list[tuple[sp.Expr, sp.Expr]]) -> list[Inequality]:
    """The digamma function increases on the positive axis."""
    points = [f.args[1] for f, _ in atoms if isinstance(f, sp.polygamma) and f.args[0] == 0]
    points = [point for point in points if scope.holds(point, POSITIVE)]
    if (sp.EulerGamma, 1) in atoms:
        points.append(sp.S.One)
    gaps = ((sp.polygamma(0, a) - sp.polygamma(0, b), a - b) for a, b in itertools.combinations(points, 2))
    return [fact for rise, run in gaps for fact in _signed(rise, scope.sign(run))]


def by_logarithms(scope: Scope, poly: Poly) -> Signs:
    """Compare a difference of two products by its logarithms, and a sum of logarithms by its product."""
    ring = scope.case.ring
    logs = [(ring.meanings[m[0][0]], c) for m, c in poly if len(m) == 1 and m[0][1] == 1]
    are_logs = all(isinstance(f, sp.log) and n == 1 and abs(c) < 9 for (f, n), c in logs)
    if are_logs and len(logs) == len(poly) > 1:
        return scope.sign(sp.Mul(*(f.args[0] ** c for (f, _), c in logs)) - 1)
    groups = collected(poly, partial(_is_multiplicative, scope), whole=True)
    if len(groups) != 2:
        return ANY
    first, second = map(ring.factor, groups.values())
    signs = scope.oracle.of_form(first)
    if of_product([signs, scope.oracle.of_form(second)]) != NEGATIVE:
        return ANY
    ratio = ring.multiply(Form(-1), ring.divide(first, second))
    if any(isinstance(ring.meanings[atom][0], sp.gamma) for atom, _ in ratio.atoms):
        return of_product([signs, _by_log_convexity(scope, ratio)])
    logarithm = scope.form(sp.log(ring.write(ratio), evaluate=False))
    return of_product([signs, scope.oracle.of_form(logarithm)]) if logarithm.pointwise else ANY


def _is_multiplicative(scope: Scope, atom: int, power: Number) -> bool:
    base, exponent = scope.case.ring.meanings[atom]
    return bool(power.denominator != 1 or exponent != 1 or isinstance(base, sp.gamma))


def _by_log_convexity(scope: Scope, ratio: Form) -> Signs:
    """For positive arguments with a + b = c + d, Γ(a)Γ(b)/(Γ(c)Γ(d)) − 1 has the sign of (a − c)(a − d).

    log Γ is convex: DLMF §5.5(iv).
    """
    meanings = scope.case.ring.meanings
    gammas = [(meanings[atom][0], n) for atom, n in ratio.atoms if isinstance(meanings[atom][0], sp.gamma)]
    above, below = ([f.args[0] for f, n in gammas if n == side] for side in (1, -1))
    if len(gammas) > 4 or len(above) > 2 or len(below) > 2 or len(above + below) < 3:
        return ANY
    anchors = [*above, sp.S.One][:2] + [*below, sp.S.One][:2]
    for shifts in itertools.product((0, 1, -1), repeat=4):
        a, b, c, d = (anchor + shift for anchor, shift in zip(anchors, shifts, strict=True))
        if a + b - c - d != 0 or not all(scope.holds(x, POSITIVE) for x in (a, b)):
            continue
        if not all(scope.holds(x + 1, POSITIVE) for x in (c, d)):
            continue
        rest = scope.form(sp.gamma(a) * sp.gamma(b) * c * d / (sp.gamma(c + 1) * sp.gamma(d + 1)))
        if rest == ratio:
            return scope.sign((a - c) * (a - d))
    return ANY
