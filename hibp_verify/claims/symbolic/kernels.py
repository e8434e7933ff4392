"""The table of integrals over (0, 1) and (0, ∞), each with the integrand multiplied by t^ε."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

import sympy as sp

from .algebra import Form, Monomial, Terms, merge
from .calculus import derivative, linear
from .functions import reciprocal_gamma, zeta
from .hypergeometric import hypergeometric
from .nodes import Upper
from .normal import LARGEST_FACTORIAL
from .scope import Scope
from .signs import NONPOSITIVE, POSITIVE
from .work import Stuck

MOST_LOGS = 4
# The amount by which the exponent of a linear factor is moved, to differentiate in it.
NUDGE = sp.Dummy("eta")


@dataclass(frozen=True)
class Line:
    """(start + slope t)^exponent log(start + slope t)^logs, with the bracket positive."""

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
    lines: dict[sp.Expr, Line] = field(default_factory=dict)
    rates: dict[sp.Expr, sp.Expr] = field(default_factory=dict)


@dataclass(frozen=True)
class Kernel:
    """A value that is meromorphic in ε. The integral converges at ε = 0 if all margins are positive."""

    fact: str
    value: sp.Expr
    margins: tuple[sp.Expr, ...] = ()


def terms(inner: Scope, expr: sp.Expr) -> list[Form]:
    """A sum of products in which no bracket holds a power, exponential or logarithm of the variable."""
    ring, t, form = inner.case.ring, inner.variable, inner.form(expr)
    if not form.pointwise:
        raise Stuck("no rule integrates {}", expr)
    own = ring.atom(t)

    def special(monomial: Monomial) -> Monomial:
        return tuple((a, n) for a, n in monomial if t in ring.symbols[a] and (a != own or n.denominator != 1))

    mixed = tuple((poly, n) for poly, n in form.sums if n > 0 and any(special(m) for m, _ in poly))
    rest = replace(form, sums=tuple(item for item in form.sums if item not in mixed))
    groups: dict[Monomial, Terms] = {}
    for monomial, coefficient in ring.expand(Form(Fraction(1), (), mixed)).items():
        groups.setdefault(special(monomial), {})[monomial] = coefficient
    return [
        term for group in groups.values() for term in _spread(inner, ring.multiply(rest, ring.factor(group)))
    ]


def _spread(inner: Scope, form: Form) -> list[Form]:
    """Multiply out the polynomial factors, but for 1 − t and those that also come to a symbolic power."""
    ring, t = inner.case.ring, inner.variable
    bases = [1 - t, *(ring.meanings[atom][0] for atom, _ in form.atoms)]
    keep = {side * base for base in bases for side in (1, -1)} if inner.holds(1 - t, POSITIVE) else bases[1:]
    loose = tuple(
        (poly, n)
        for poly, n in form.sums
        if n > 0
        and ring.depends(poly, t)
        and {ring.write_poly(poly), -ring.write_poly(poly)}.isdisjoint(keep)
    )
    rest = replace(form, sums=tuple(item for item in form.sums if item not in loose))
    groups: dict[Monomial, Terms] = {}
    for monomial, coefficient in ring.expand(Form(Fraction(1), (), loose)).items():
        moving = merge(item for item in monomial if t in ring.symbols[item[0]])
        groups.setdefault(moving, {})[monomial] = coefficient
    return [ring.multiply(rest, ring.factor(group)) for group in groups.values()]


def read_shape(inner: Scope, term: Form) -> Shape:
    shape, t = Shape(), inner.variable
    for base, exponent in inner.case.ring.powers(term):
        if not base.has(t) and exponent.has(t):
            inner.require(base, POSITIVE, "an exponential factor")
            for part in sp.Add.make_args(inner.tidy(exponent * sp.log(base))):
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
    fixed, moving = inner.apart(part)
    base, power = inner.simplify(moving).as_base_exp()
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
    inner.require(bracket, POSITIVE, "the factor {} of an integrand", base**exponent)
    found = shape.lines.get(bracket, Line(*line))
    shape.lines[bracket] = (
        replace(found, logs=int(exponent))
        if logarithm
        else replace(found, exponent=found.exponent + exponent)
    )


def integrate_shape(scope: Scope, shape: Shape, epsilon: sp.Symbol, bounded: bool) -> list[Kernel]:
    """Logarithms come from differentiating in an exponent."""
    if not 0 <= shape.logs <= MOST_LOGS:
        raise Stuck("no rule integrates this power of a logarithm")
    logged = [line for line in shape.lines.values() if line.logs]
    if len(logged) > 1:
        raise Stuck("no rule integrates a product of two logarithms")
    kernels = []
    for kernel in (_on_unit_interval if bounded else _on_half_line)(scope, shape, epsilon):
        value = kernel.value
        for variable, count in ((epsilon, int(shape.logs)), (NUDGE, logged[0].logs if logged else 0)):
            for _ in range(count):
                value = derivative(value, variable)
        kernels.append(replace(kernel, value=shape.weight * value.xreplace({NUDGE: sp.S.Zero})))
    return kernels


def _beta(scope: Scope, a: sp.Expr, b: sp.Expr, shifts: tuple[sp.Expr, sp.Expr]) -> sp.Expr:
    reciprocal = reciprocal_gamma(scope, scope.tidy(a + b), shifts[0] + shifts[1])
    return _gamma(a + shifts[0]) * _gamma(b + shifts[1]) * reciprocal


def _gamma(x: sp.Expr) -> sp.Expr:
    if x.is_Rational and abs(x) > LARGEST_FACTORIAL:
        raise Stuck("a number is too large for exact arithmetic")
    return sp.gamma(x)


def _nudge(line: Line) -> sp.Expr:
    return NUDGE if line.logs else sp.S.Zero


def _only_plain(shape: Shape, *lines: Line) -> None:
    """A kernel that is computed at ε = 0 alone cannot be differentiated."""
    if shape.logs != 0 or any(line.logs for line in lines):
        raise Stuck("no rule integrates a logarithm against this factor")


def _on_unit_interval(scope: Scope, shape: Shape, epsilon: sp.Symbol) -> list[Kernel]:
    edge = next((line for line in shape.lines.values() if (line.start, line.slope) == (1, -1)), Line(1, -1))
    others = [line for line in shape.lines.values() if line is not edge]
    s, b = shape.order, edge.exponent + 1
    scope.require(b, POSITIVE, "convergence at the upper end")
    plain = Kernel("beta-integral", _beta(scope, s, b, (epsilon, _nudge(edge))), (s,))
    if not others and not shape.rates:
        return [plain]
    _only_plain(shape, edge, *others)
    if not others and list(shape.rates) == [1]:
        size, upper, z = sp.S.One, [], -shape.rates[sp.S.One]
    elif len(others) == 1 and not shape.rates:
        line = others[0]
        scope.require(line.start, POSITIVE, "Euler's integral")
        scope.require(line.start + line.slope, POSITIVE, "Euler's integral")
        size, upper, z = line.start**line.exponent, [-line.exponent], -line.slope / line.start
    else:
        raise Stuck("no rule integrates this product over (0, 1)")
    zero = (sp.S.Zero, sp.S.Zero)
    if scope.holds(s, POSITIVE):
        series = hypergeometric(scope, [s, *upper], [s + b], z)
        return [Kernel("euler-integral", size * _beta(scope, s, b, zero) * series)]
    # The first term of the series is set apart, as it alone is singular at 0.
    scope.require(s + 1, POSITIVE, "Euler's integral")
    series = hypergeometric(scope, [sp.S.One, s + 1, *(a + 1 for a in upper)], [sp.S(2), s + b + 1], z)
    tail = z * sp.Mul(*upper) * _beta(scope, s + 1, b, zero) * series
    return [replace(plain, value=size * plain.value), Kernel("euler-integral", size * tail)]


def _on_half_line(scope: Scope, shape: Shape, epsilon: sp.Symbol) -> list[Kernel]:
    s, lines = shape.order, list(shape.lines.values())
    for line in lines:
        scope.require(line.start, POSITIVE, "a beta integral over (0, oo)")
        scope.require(line.slope, POSITIVE, "a beta integral over (0, oo)")
    for rate in shape.rates.values():
        scope.require(rate, POSITIVE, "a gamma integral")
    if not lines and not shape.rates:
        return [Kernel("continuation", sp.S.Zero, (sp.S.Zero,))]
    if not lines and len(shape.rates) == 1:
        [(p, rate)] = shape.rates.items()
        scope.require(p * p, POSITIVE, "a gamma integral")
        order = (s + epsilon) / p
        return [Kernel("gamma-integral", scope.decide(p) * _gamma(order) * rate**-order / p, (s / p,))]
    if len(lines) == 1 and not shape.rates:
        [line] = lines
        size = line.start ** (line.exponent + _nudge(line)) * (line.start / line.slope) ** (s + epsilon)
        value = _beta(scope, s, -line.exponent - s, (epsilon, -epsilon - _nudge(line)))
        return [Kernel("beta-integral", size * value, (s, -line.exponent - s))]
    _only_plain(shape, *lines)
    if len(lines) == 2 and not shape.rates:
        return [_two_lines(scope, s, *lines)]
    if len(lines) == 1 and list(shape.rates) == [1] and s.is_Integer and 0 < s <= 2 * MOST_LOGS:
        return [_incomplete_gamma(int(s) - 1, lines[0], shape.rates[sp.S.One])]
    raise Stuck("no rule integrates this product over (0, oo)")


def _two_lines(scope: Scope, s: sp.Expr, first: Line, second: Line) -> Kernel:
    total = -first.exponent - second.exponent
    scope.require(s, POSITIVE, "convergence of the integral at 0")
    scope.require(total - s, POSITIVE, "convergence of the integral at oo")
    size = first.start**first.exponent * second.start**second.exponent * (first.start / first.slope) ** s
    z = 1 - second.slope * first.start / (second.start * first.slope)
    series = hypergeometric(scope, [-second.exponent, s], [total], z)
    return Kernel("euler-integral", size * _beta(scope, s, total - s, (sp.S.Zero, sp.S.Zero)) * series)


def _incomplete_gamma(degree: int, line: Line, rate: sp.Expr) -> Kernel:
    """With u = start + slope t, the power t^degree is a polynomial in u."""
    decay = rate / line.slope
    orders = [(n, line.exponent + n + 1) for n in range(degree + 1)]
    total = sp.Add(
        *(
            sp.binomial(degree, n) * (-line.start) ** (degree - n) * decay**-a * Upper(a, decay * line.start)
            for n, a in orders
        )
    )
    return Kernel("incomplete-gamma", total * sp.exp(decay * line.start) / line.slope ** (degree + 1))


def bose_integral(inner: Scope, expr: sp.Expr) -> sp.Expr:
    """∫ t^(s−1) e^(−at)/(1 − e^(−ct)) dt = Γ(s) ζ(s, a/c)/c^s over (0, ∞)."""
    scope, t = inner.chain[1], inner.variable
    for part in inner.varying(expr):
        if isinstance(part, sp.exp) and not (step := inner.simplify(part.args[0] / t)).has(t):
            step *= scope.decide(step)
            scope.require(step, POSITIVE, "a zeta integral")
            found = terms(inner, expr * (1 - sp.exp(-step * t)))
            if any(n < 0 and inner.case.ring.depends(poly, t) for term in found for poly, n in term.sums):
                continue
            return sp.Add(*(_bose_term(scope, read_shape(inner, term), step) for term in found))
    raise Stuck("no rule integrates {}", expr)


def _bose_term(scope: Scope, shape: Shape, step: sp.Expr) -> sp.Expr:
    if shape.lines or shape.logs != 0 or list(shape.rates) != [1]:
        raise Stuck("no rule integrates this product over (0, oo)")
    s = shape.order
    scope.require(s - 1, POSITIVE, "convergence of the integral at 0")
    return shape.weight * _gamma(s) * zeta(scope, s, shape.rates[sp.S.One] / step) * step**-s
