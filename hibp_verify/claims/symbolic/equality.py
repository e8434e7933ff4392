"""Showing that the difference of two closed forms is zero."""

from collections.abc import Callable
from functools import partial

import sympy as sp

from .functions import divide
from .nodes import ProductOf, SumOf
from .scope import Scope
from .signs import NONNEGATIVE
from .work import Stuck

LARGEST_MULTIPLE = 6
# Stands for i inside exponents. The identities used hold whatever it is.
TURN = sp.Dummy("i")


def require_zero(scope: Scope, difference: sp.Expr) -> None:
    if scope.is_zero(difference):
        return
    difference = scope.simplify(difference)
    rules: list[Callable[[], None]] = [partial(_by_rewriting, scope, difference)]
    binders = sp.ordered(difference.atoms(SumOf, ProductOf))
    rules += [partial(_by_induction, scope, difference, binder) for binder in binders]
    scope.work.first(*rules)


def _by_rewriting(scope: Scope, difference: sp.Expr) -> None:
    expr = difference
    for rewrite in (_multiplication, _reflection, _exponentials):
        expr = rewrite(scope, expr)
        if scope.is_zero(expr):
            return
    if not scope.is_pinned(difference):
        raise Stuck("the difference of the two sides comes to {}", difference)


def _gamma_functions(scope: Scope, expr: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """Each gamma and polygamma function outside all sums, with its argument less the constant term."""
    calls = sp.ordered(expr.atoms(sp.gamma, sp.polygamma))
    free = [call for call in calls if all(s.name in scope.case.names for s in call.free_symbols)]
    return [(call, scope.tidy(call.args[-1]).as_coeff_Add()[1]) for call in free]


def _multiplication(scope: Scope, expr: sp.Expr) -> sp.Expr:
    """Γ(nx) in terms of Γ(x + i/n), where Γ also occurs at about ±x."""
    calls, changes = _gamma_functions(scope, expr), {}
    for call, part in calls:
        ratios = [abs(ratio) for _, other in calls if other != 0 and (ratio := _quotient(scope, part, other))]
        n = max((ratio for ratio in ratios if ratio.is_Integer and ratio <= LARGEST_MULTIPLE), default=1)
        if n > 1:
            x = call.args[-1]
            pieces = [call.func(*call.args[:-1], (x + i) / n) for i in range(n)]
            if isinstance(call, sp.gamma):
                changes[call] = (2 * sp.pi) ** ((1 - n) / 2) * n ** (x - sp.S.Half) * sp.Mul(*pieces)
            else:
                changes[call] = sp.Add(*pieces) / n ** (call.args[0] + 1) + (0 if call.args[0] else sp.log(n))
            scope.work.note("gamma-multiplication", "Write {} as {}.", call, changes[call])
    return expr.xreplace(changes)


def _quotient(scope: Scope, top: sp.Expr, bottom: sp.Expr) -> sp.Expr | None:
    form = scope.case.ring.divide(scope.form(top), scope.form(bottom))
    return scope.case.ring.write(form) if form.is_constant else None


def _reflection(scope: Scope, expr: sp.Expr) -> sp.Expr:
    calls, changes = _gamma_functions(scope, expr), {}
    for call, part in calls:
        x = call.args[-1]
        mirrored = part.could_extract_minus_sign() and any(scope.is_zero(part + other) for _, other in calls)
        if not (mirrored or (x.is_Rational and x % 1 > sp.S.Half)) or not scope.is_fractional(x):
            continue
        sine, cosine = sp.sin(sp.pi * x), sp.cos(sp.pi * x)
        if isinstance(call, sp.gamma):
            changes[call] = sp.pi / (sine * sp.gamma(1 - x))
        elif call.args[0] == 0:
            changes[call] = sp.polygamma(0, 1 - x) - sp.pi * cosine / sine
        elif call.args[0] == 1:
            changes[call] = (sp.pi / sine) ** 2 - sp.polygamma(1, 1 - x)
        else:
            continue
        scope.work.note("gamma-reflection", "Write {} as {}.", call, changes[call])
    return expr.xreplace(changes)


def _exponentials(scope: Scope, expr: sp.Expr) -> sp.Expr:
    """Sines and cosines as exponentials, where they are reached by arithmetic alone."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return expr.func(*(_exponentials(scope, argument) for argument in expr.args))
    if not isinstance(expr, sp.sin | sp.cos):
        return expr
    scope.work.note("trigonometry", "Write sines and cosines as exponentials.")
    forward, backward = (_unit(scope, side * expr.args[0]) for side in (1, -1))
    return (forward + backward) / 2 if isinstance(expr, sp.cos) else (forward - backward) / (2 * sp.I)


def _unit(scope: Scope, angle: sp.Expr) -> sp.Expr:
    """e^(i angle)."""
    factors = []
    for term in sp.Add.make_args(scope.tidy(angle)):
        turns = term / sp.pi
        if scope.is_integer(turns):
            factors.append(sp.S.NegativeOne**turns)
        elif turns.is_Rational and not sp.cos(term).has(sp.cos, sp.sin):
            factors.append(sp.cos(term) + sp.I * sp.sin(term))
        elif isinstance(angle := term.as_coeff_Mul()[1], sp.atan) and term.as_coeff_Mul()[0].is_Integer:
            factors.append(((1 + sp.I * angle.args[0]) / sp.sqrt(1 + angle.args[0] ** 2)) ** (term / angle))
        else:
            factors.append(sp.exp(TURN * term))
    return sp.Mul(*factors)


def _by_induction(scope: Scope, difference: sp.Expr, binder: SumOf | ProductOf) -> None:
    """Solve for a sum or product up to n, and check the solution at the first n and from each n to the next."""
    low, high = binder.args[2:]
    offset, n = high.as_coeff_Add()
    if not isinstance(n, sp.Symbol) or n.name not in scope.case.names or (binder.args[0] + low).has(n):
        raise Stuck("no induction runs over {}", high)
    target = _solved_for(scope, difference, binder)
    scope.require(high - low, NONNEGATIVE, "an induction")

    def term(where: Scope, index: sp.Expr) -> sp.Expr:
        return where.at(binder.args[0], binder.args[1], index)

    _by_rewriting(scope, scope.at(target, n, low - offset) - term(scope, low))
    step = scope.counting("m", low - offset + 1, n)
    m = step.variable
    before, added = step.at(target, n, m - 1), term(step, m + offset)
    following = before + added if isinstance(binder, SumOf) else before * added
    _by_rewriting(step, step.simplify(step.at(target, n, m) - following))
    scope.work.note("induction", "By induction on {}, {} = {}.", n, binder, target)


def _solved_for(scope: Scope, difference: sp.Expr, binder: sp.Expr) -> sp.Expr:
    """A defined expression which, if equal to the binder, makes the difference zero."""
    ring, form = scope.case.ring, scope.form(difference)
    atom = ring.atom(binder)
    for poly, power in form.factors() if form.pointwise else []:
        degrees = [dict(monomial).get(atom, 0) for monomial, _ in poly]
        if power > 0 and set(degrees) == {0, 1}:
            rest, slope = (
                ring.factor({m: c for (m, c), d in zip(poly, degrees, strict=True) if d == n}) for n in (0, 1)
            )
            return divide(scope, -ring.write(rest), ring.write(ring.divide(slope, ring.of_atom(atom))))
    raise Stuck("{} does not occur linearly", binder)
