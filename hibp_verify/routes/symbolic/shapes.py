"""Reading an integrand as a sum of products of powers, exponentials and logarithms."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import sympy as sp

from ...arithmetic.signs import NONPOSITIVE, POSITIVE
from .algebra import Form, Number, Poly, Ring, collected
from .calculus import linear
from .scope import Scope
from .work import Stuck

MOST_LOGS = 4


@dataclass(frozen=True)
class LinearFactor:
    """(start + slope t)^exponent log(start + slope t)^logs. Each kernel shows the bracket positive."""

    start: sp.Expr
    slope: sp.Expr
    exponent: sp.Expr = sp.S.Zero
    logs: int = 0


@dataclass
class Shape:
    """weight × t^(order − 1) log(t)^logs × lines × exp(−Σ rate t^p)."""

    weight: sp.Expr = sp.S.One
    order: sp.Expr = sp.S.One
    logs: sp.Expr = sp.S.Zero
    lines: dict[sp.Expr, LinearFactor] = field(default_factory=dict)
    rates: dict[sp.Expr, sp.Expr] = field(default_factory=dict)


def terms(inner: Scope, expr: sp.Expr) -> list[Form]:
    """A sum of products in which no bracket holds a power, exponential or logarithm of the variable."""
    ring, t, form = inner.case.ring, inner.variable, inner.form(expr)
    if not form.pointwise:
        raise Stuck("no rule integrates {}", expr)
    own = ring.atom(t)

    def is_special(atom: int, power: Number) -> bool:
        return t in ring.symbols[atom] and (atom != own or power.denominator != 1)

    mixed = [(poly, n) for poly, n in form.sums if n > 0 and any(collected(poly, is_special))]
    return [term for part in _multiplied_out(ring, form, mixed, is_special) for term in _spread(inner, part)]


def _multiplied_out(
    ring: Ring, form: Form, sums: list[tuple[Poly, int]], chosen: Callable[[int, Number], bool]
) -> list[Form]:
    """These sums of the form are multiplied out, and terms that agree in the chosen powers stay together."""
    rest = replace(form, sums=tuple(item for item in form.sums if item not in sums))
    groups = collected(ring.expand(Form(1, (), tuple(sums))).items(), chosen, whole=True)
    return [ring.multiply(rest, ring.factor(group)) for group in groups.values()]


def _spread(inner: Scope, form: Form) -> list[Form]:
    """Multiply out the polynomial factors, but for 1 − t and those that also come to a symbolic power."""
    ring, t = inner.case.ring, inner.variable
    bases = [1 - t, *(ring.meanings[atom][0] for atom, _ in form.atoms)]
    keep = {side * base for base in bases for side in (1, -1)} if inner.holds(1 - t, POSITIVE) else bases[1:]
    moving = ((poly, n) for poly, n in form.sums if n > 0 and ring.depends(poly, t))
    loose = [(poly, n) for poly, n in moving if {(x := ring.write_poly(poly)), -x}.isdisjoint(keep)]
    return _multiplied_out(ring, form, loose, lambda atom, _: t in ring.symbols[atom])


def read_shape(inner: Scope, term: Form) -> Shape:
    shape, t = Shape(), inner.variable
    for base, exponent in inner.case.ring.powers(term):
        if not base.has(t) and exponent.has(t):
            inner.require(base, POSITIVE, "an exponential factor")
            for part in sp.Add.make_args(inner.expanded(exponent * sp.log(base))):
                _read_exponential(inner, shape, part)
        elif not base.has(t):
            shape.weight *= base**exponent
        elif exponent.has(t):
            raise Stuck("no rule integrates {}", base**exponent)
        elif base == t:
            shape.order += exponent
        else:
            _read_factor(inner, shape, base, exponent)
    return shape


def _read_exponential(inner: Scope, shape: Shape, part: sp.Expr) -> None:
    fixed, moving = inner.split_constant(part)
    base, power = inner.factored(moving).as_base_exp()
    if moving == 1:
        shape.weight *= sp.exp(fixed)
    elif base == inner.variable and not power.has(base):
        shape.rates[power] = shape.rates.get(power, 0) - fixed
    else:
        raise Stuck("no rule integrates {}", sp.exp(part))


def _read_factor(inner: Scope, shape: Shape, base: sp.Expr, exponent: sp.Expr) -> None:
    t = inner.variable
    if base == sp.log(t) and exponent.is_Integer:
        shape.logs += exponent
        return
    logarithm = isinstance(base, sp.log) and exponent.is_Integer and 0 < exponent <= MOST_LOGS
    bracket = base.args[0] if logarithm else base
    if (line := linear(inner, bracket)) is None:
        raise Stuck("no rule integrates {}", base**exponent)
    if inner.holds(bracket, NONPOSITIVE):
        bracket, line = -bracket, (-line[0], -line[1])
        shape.weight *= sp.S.NegativeOne**exponent
    found = shape.lines.get(bracket, LinearFactor(*line))
    change = {"logs": int(exponent)} if logarithm else {"exponent": found.exponent + exponent}
    shape.lines[bracket] = replace(found, **change)
