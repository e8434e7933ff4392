"""Series whose term ratio is a rational function of the index: exact convergence tests, bounded tails."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial, reduce
from math import prod

from flint import acb, arb, arb_poly, ctx, fmpq, fmpq_poly

from ...arithmetic.balls import (
    ONE,
    UNKNOWN,
    ZERO,
    Number,
    as_integer,
    ball,
    is_finite,
    is_pole,
    may_be_zero,
    sign,
    tidy,
)
from ...arithmetic.failures import Undecided, Undefined
from ...arithmetic.magnitudes import accurate_bits, epsilon, size, widen
from ...functions.powers import ball_power
from ...trees.node import Node
from .functions import apply
from .polynomials import coefficients, rational_polynomial, real_roots
from .scope import Scope, step_cost

_UNIT = fmpq_poly([1])
_HIGHEST_DEGREE = 60
# Up to a product's last zero or pole, each term is multiplied out from its first factor.
_MOST_HEAD_STEPS = 2_000_000


@dataclass(frozen=True)
class Ratio:
    """t(n + 1) / t(n) = z · top(n) / bottom(n). Common factors are kept: they mark the term's poles."""

    z: Number
    top: fmpq_poly = field(default_factory=lambda: _UNIT)
    bottom: fmpq_poly = field(default_factory=lambda: _UNIT)

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio(self.z * other.z, self.top * other.top, self.bottom * other.bottom)

    def __pow__(self, n: int) -> "Ratio":
        if abs(n) * max(self.top.degree(), self.bottom.degree()) > _HIGHEST_DEGREE:
            raise Undecided("the term ratio has too high a degree")
        if n == 0:
            return Ratio(ONE, self.top * self.bottom, self.top * self.bottom)
        top, bottom = (self.top, self.bottom) if n > 0 else (self.bottom, self.top)
        return Ratio(ball_power(self.z, fmpq(n)), top ** abs(n), bottom ** abs(n))

    def regular_from(self, start: int) -> int:
        """An index beyond every zero and pole."""
        roots = [ball(root) for p in (self.top, self.bottom) for root in real_roots(p.coeffs())]
        return max([start, *(int(root.upper().floor().unique_fmpz()) + 1 for root in roots)])

    def reduced(self) -> "Ratio":
        """In lowest terms, with monic polynomials."""
        common = self.top.gcd(self.bottom)
        top, bottom = self.top // common, self.bottom // common
        a, b = top[top.degree()], bottom[bottom.degree()]
        return Ratio(tidy(self.z * a / b), top / a, bottom / b)


def term_ratio(node: Node, name: str, scope: Scope) -> Ratio:
    """Raises ``Undecided`` if the term is not hypergeometric with rational parameters."""
    if name not in node.free:
        return Ratio(ONE)
    of = partial(term_ratio, name=name, scope=scope)
    x, y = (node.args[0], node.args[-1]) if node.args else (node, node)
    match node.op:
        case "mul":
            return reduce(Ratio.__mul__, map(of, node.args))
        case "pow" if name not in y.free and (n := as_integer(scope.value(y))) is not None:
            return of(x) ** n
        case "pow" if name not in x.free and not may_be_zero(base := scope.value(x)):
            return Ratio(ball_power(base, _line(y, name, scope)[1]))
        case "exp":
            return Ratio(apply("exp", _line(x, name, scope)[1]))
        case "gamma" | "rgamma":
            return _gamma_ratio(*_line(x, name, scope)) ** (1 if node.op == "gamma" else -1)
        case "risingfactorial":
            return of(Node("gamma", x + y)) * of(Node("rgamma", x))
        case "binomial":
            return of(Node("gamma", x + 1)) * of(Node("rgamma", y + 1)) * of(Node("rgamma", x - y + 1))
        case "product" if name not in x.free | node.args[1].free and _line(y, name, scope)[1] == 1:
            factor, following = _rational(x, node.name, scope), _polynomial(y + 1, name, scope)
            ratio = Ratio(ONE, factor.top(following), factor.bottom(following))
            if ratio.regular_from(0) ** 2 * node.weight <= _MOST_HEAD_STEPS:
                return ratio
    polynomial = _polynomial(node, name, scope)
    return Ratio(ONE, polynomial(fmpq_poly([1, 1])), polynomial)


def _rational(node: Node, name: str, scope: Scope) -> Ratio:
    if node.op == "mul":
        return reduce(Ratio.__mul__, (_rational(arg, name, scope) for arg in node.args))
    if node.op == "pow" and node.args[1].op == "number" and (n := as_integer(node.args[1].value)):
        return _rational(node.args[0], name, scope) ** n
    return Ratio(ONE, _polynomial(node, name, scope))


def _polynomial(node: Node, name: str, scope: Scope) -> fmpq_poly:
    if (polynomial := rational_polynomial(node, name, scope)) is None or polynomial.is_zero():
        raise Undecided("the term is not hypergeometric")
    return polynomial


def _line(node: Node, name: str, scope: Scope) -> tuple[Number, Number]:
    line = coefficients(node, name, scope)
    if line is None or len(line) > 2:
        raise Undecided("the term is not hypergeometric")
    return tidy(line[0]), tidy([*line, ZERO][1])


def _gamma_ratio(offset: Number, slope: Number) -> Ratio:
    steps = as_integer(slope)
    if steps is None or abs(steps) > 12 or (steps and type(offset) is not fmpq):
        raise Undecided("the term is not hypergeometric")
    product = prod((fmpq_poly([offset + i, steps]) for i in range(min(steps, 0), max(steps, 0))), start=_UNIT)
    return Ratio(ONE, product, _UNIT) if steps > 0 else Ratio(ONE, _UNIT, product)


def relative_tail(ratio: Ratio, start: int, scope: Scope) -> Number:
    """Σ t(n) / t(start) over n ≥ start, where the ratio has no zero or pole. DLMF §16.2 has the tests."""
    ratio = ratio.reduced()
    excess = ratio.top.degree() - ratio.bottom.degree()
    beyond = sign(abs(ratio.z) - 1) if excess == 0 else excess
    if beyond is None:
        raise Undecided("a series lies too close to the edge of its convergence")
    degree = ratio.top.degree()
    exponent = ratio.top[degree - 1] - ratio.bottom[degree - 1] if degree else ZERO
    if beyond > 0 or (beyond == 0 and exponent >= (-1 if ratio.z == 1 else 0)):
        raise Undefined("a series diverges")
    if beyond == 0 and type(ratio.z) is not fmpq:
        raise Undecided("the terms of a series rotate")
    if excess == 0 and type(ratio.z) is fmpq and (ratio.z == 1 or ratio.z < fmpq(-9, 10)):
        return _telescoped(ratio, start, scope)
    slow = size(ratio.z) > (0.9 if excess == 0 else 300)
    if slow and (closed := _closed_form(ratio, start, scope)) is not None:
        return closed
    return _direct(ratio, start, scope)


def _advance(
    ratio: Ratio, indices: range, total: Number, term: Number, scope: Scope
) -> tuple[Number, Number]:
    scope.work.charge(len(indices) * step_cost(1))
    z, top, bottom = ball(ratio.z), ratio.top, ratio.bottom
    for n in indices:
        total += term
        term = term * z * (top(n) / bottom(n))
    return total, term


def _reversed(polynomial: fmpq_poly, degree: int) -> fmpq_poly:
    """u^degree · p(1/u)."""
    return fmpq_poly([polynomial[degree - k] for k in range(degree + 1)])


def _over(polynomial: fmpq_poly, n: int) -> arb:
    """Its values on 0 ≤ u ≤ 1/n."""
    return arb_poly([arb(c) for c in polynomial.coeffs()])(arb(fmpq(1, n)).union(arb(0)))


def _direct(ratio: Ratio, start: int, scope: Scope) -> Number:
    """The tail is below a geometric series, by a bound on the ratio in 1/n, as Arb's hypgeom.h documents."""
    total, term, n = arb(0), arb(1), start
    degree = ratio.bottom.degree()
    top, bottom = _reversed(ratio.top, degree), _reversed(ratio.bottom, degree)
    while True:
        stop = n + 16 + (n - start) // 4
        total, term = _advance(ratio, range(n, stop), total, term, scope)
        n = stop
        if not is_finite(total):
            return UNKNOWN
        if n > 0 and size(term) <= size(total) * epsilon(scope.goal + 16):
            rate = size(ratio.z * _over(top, n) / _over(bottom, n))
            if rate < 1:
                return widen(total, size(term) / (1 - rate))


def _telescoped(ratio: Ratio, start: int, scope: Scope) -> Number:
    """The tail from n on is t(n) · S(n), where S(n) - ratio(n) · S(n + 1) = 1.

    That is solved in powers of u = 1/n up to a residual O(u^order), whose sum against |t| bounds the error.
    """
    order, degree, shift = scope.goal // 7 + 3, ratio.top.degree(), int(ratio.z == 1)
    top, bottom = _reversed(ratio.top, degree) * ratio.z, _reversed(ratio.bottom, degree)
    u, grow = fmpq_poly([0, 1]), fmpq_poly([1, 1])
    scope.work.charge(40 * order * (degree + 2) + order**3 // 5)
    # With S = Σ s_k u^(k - shift), the equation is multiplied through by bottom · (1 + u)^order.
    residual = denominator = bottom * grow**order
    solution = []
    for k in range(order):
        image = u**k * (denominator - top * grow ** (order - k + shift)) // u**shift
        solution.append(residual[k] / image[k])
        residual -= image * solution[-1]
    remainder = residual // u**order
    total, term, n = arb(0), arb(1), start
    while True:
        stop = max(2 * n, 256)
        total, term = _advance(ratio, range(n, stop), total, term, scope)
        n = stop
        shrinking = (ratio.bottom**2 - (ratio.top * ratio.z) ** 2)(fmpq_poly([n, 1]))
        error = size(term * _over(remainder, n) / _over(denominator, n)) * arb(n - 1) ** (1 - order)
        value = total + term * fmpq_poly(solution)(fmpq(1, n)) * n**shift
        if all(c >= 0 for c in shrinking.coeffs()) and error <= size(value).max(arb(1)) * epsilon(scope.goal):
            return widen(value, error)


def _closed_form(ratio: Ratio, start: int, scope: Scope) -> Number | None:
    """Arb's hypergeometric functions, inside the disc of convergence only."""
    rows = []
    for polynomial in (ratio.top, ratio.bottom):
        found = polynomial.factor()[1]
        if any(factor.degree() > 1 for factor, _ in found):
            return None
        rows.append([factor[0] / factor[1] + start for factor, times in found for _ in range(times)])
    upper, lower = rows
    if ONE in lower:
        lower.remove(ONE)
    else:
        upper.append(ONE)
    if len(lower) > 1:
        return None
    value = _by_arb(upper, lower, ratio.z, scope)
    return value if is_finite(value) and accurate_bits(value) > scope.goal // 2 else None


def _by_arb(upper: Sequence[Number], lower: Sequence[Number], z: Number, scope: Scope) -> Number:
    """See Johansson, "Computing hypergeometric functions rigorously", arXiv:1606.06977."""
    if any(size(parameter) > 20_000 for parameter in (*upper, *lower)):
        return UNKNOWN
    if (len(upper), len(lower)) == (1, 0):
        return ball_power(1 - z, -upper[0])
    value = UNKNOWN
    for extra in (0, 128, 512, 2048):
        with ctx.workprec(ctx.prec + extra):
            scope.work.charge(step_cost(150))
            if (len(upper), len(lower)) == (2, 1):
                value = _gauss(upper[0], upper[1], lower[0], z)
            else:
                value = acb(z).hypgeom([*map(acb, upper)], [*map(acb, lower)])
        if accurate_bits(value) >= scope.goal:
            break
    return tidy(value)


def _gauss(a: Number, b: Number, c: Number, z: Number) -> acb:
    # Arb cannot see from balls that a difference of parameters is an integer.
    gaps = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
    flags = {flag: as_integer(gap) is not None for flag, gap in gaps.items()}
    with ctx.workprec(ctx.prec + (z.height_bits() if type(z) is fmpq else 0)):
        argument = acb(z)
    # If half of the precision is lost, as it is next to 1, Arb turns to an integration that takes minutes.
    with ctx.workprec(min(ctx.prec, max(accurate_bits(1 - argument), 0) + 32)):
        return argument.hypgeom_2f1(acb(a), acb(b), acb(c), **flags)


def hyper(node: Node, scope: Scope) -> Number:
    """pFq. Like SymPy's, 2F1 and 1F0 are continued beyond the unit disc."""
    count, *parameters, z = (tidy(scope.value(arg)) for arg in node.args)
    upper, lower = parameters[: int(count.p)], parameters[int(count.p) :]
    if not all(map(is_finite, (*parameters, z))):
        return UNKNOWN
    length = min((-int(a.p) for a in upper if is_pole(a)), default=None)
    if any(is_pole(b) and (length is None or -b < length) for b in lower):
        raise Undefined("a hypergeometric function has a pole there")
    if length is not None or z == 0:
        total = term = ONE
        for k in range(length or 0):
            scope.work.charge(step_cost(10))
            term = tidy(term * z * prod(a + k for a in upper) / prod(b + k for b in (*lower, ONE)))
            total = tidy(total + term)
        return total
    if len(upper) > len(lower) + 1:
        if may_be_zero(z) or any(type(a) is not fmpq and a.contains_integer() for a in upper):
            return UNKNOWN
        raise Undefined("a hypergeometric series diverges")
    if len(upper) == len(lower) + 1:
        if z == 1 and sign(sum(lower, ZERO) - sum(upper)) in (0, -1):
            raise Undefined("a hypergeometric series diverges")
        if len(upper) > 2 and size(z) > 0.9:
            return _near_unit_circle(upper, lower, z, scope)
    return _by_arb(upper, lower, z, scope)


def _near_unit_circle(upper: Sequence[Number], lower: Sequence[Number], z: Number, scope: Scope) -> Number:
    if any(type(parameter) is not fmpq for parameter in (*upper, *lower)):
        return _by_arb(upper, lower, z, scope)
    ratio = Ratio(z, *(prod(fmpq_poly([p, 1]) for p in row) for row in (upper, (*lower, ONE))))
    start = ratio.regular_from(0)
    head, term = _advance(ratio, range(start), arb(0), arb(1), scope)
    try:
        return head + term * relative_tail(ratio, start, scope)
    except Undefined:
        raise Undecided("this hypergeometric function is evaluated only where its series converges") from None
