"""The functions that have expansions of their own: at a regular point, at a pole and at infinity."""

from collections.abc import Callable, Sequence
from functools import partial
from math import factorial, prod

from flint import acb, arb, arb_series, fmpq

from ...arithmetic.balls import (
    HALF,
    ONE,
    UNKNOWN,
    ZERO,
    Number,
    as_integer,
    ball,
    is_pole,
    may_be_zero,
    sign,
    tidy,
)
from ...arithmetic.failures import Undecided
from ...arithmetic.magnitudes import size, widen
from .functions import WAVES, apply
from .scope import step_cost
from .series import Series, circular, constant, exp, log, raised, taylor, taylor_coefficients

Coefficients = Callable[[Number, int], list[Number]]
_MOST_SHIFTS = 120


def _smooth(x: Series, coefficients: Coefficients) -> Series:
    """Taylor's formula, with Lagrange's remainder (DLMF 1.4.36) from the next coefficient over the range."""
    large, centre, small = x.parts()
    if large or not x.is_real:
        raise Undecided("a special function cannot be expanded there")
    count = x.frame.order
    x.frame.work.charge(step_cost(30 * count))
    terms = coefficients(centre, count)
    return taylor(small, terms, lambda reach: coefficients(widen(centre, reach), count + 1)[-1])


def regular(function: Callable[[arb_series], arb_series], x: Series) -> Series:
    return _smooth(x, partial(taylor_coefficients, function))


def direction(x: Series) -> int:
    """1 or -1 if it tends to that infinity, 0 if it has a finite limit."""
    return x.sign() if x.parts()[0] else 0


def _shifts(x: Series) -> int:
    """How many steps of the recurrence lead to a positive argument."""
    centre = x.parts()[1]
    steps = next((n for n in range(_MOST_SHIFTS) if sign(centre + n) == 1), None)
    if steps is None:
        raise Undecided("a gamma function cannot be expanded there")
    return steps


def rising(x: Series, count: int) -> Series:
    return prod((x + step for step in range(count)), start=constant(x.frame, ONE))


def _enveloping(x: Series, terms: Sequence[Number]) -> Series:
    """A series in 1/x whose error, for x > 0, is below the first term left out: here the last one."""
    return taylor(raised(x, -ONE), terms[:-1], lambda _: terms[-1])


def _bernoulli_terms(x: Series, weight: Callable[[int], Number]) -> list[Number]:
    """B_n · weight(n) for n = 2, 3, …, ending on an even n."""
    return [fmpq.bernoulli(n) * weight(n) for n in range(2, x.frame.order // 2 * 2 + 3)]


def log_gamma(x: Series) -> Series:
    """Stirling's series, DLMF 5.11.1, with the bound of §5.11(ii)."""
    if direction(x) > 0:
        stirling = _enveloping(x, [ZERO, *_bernoulli_terms(x, lambda n: fmpq(1, n * (n - 1)))])
        leading: Series = (x - HALF) * log(x) - x + (2 * arb.pi()).log() / 2
        return leading + stirling
    if x.parts()[1] == 0:
        return regular(arb_series.lgamma, x + 1) - log(x)
    return regular(arb_series.lgamma, x)


def gamma(x: Series) -> Series:
    if direction(x) > 0:
        return exp(log_gamma(x))
    steps = _shifts(x) if is_pole(x.parts()[1]) else 0
    return regular(arb_series.gamma, x + steps) * raised(rising(x, steps), -ONE)


def reciprocal_gamma(x: Series) -> Series:
    """Towards −∞, by reflection: DLMF 5.5.3."""
    if direction(x) > 0:
        return exp(-log_gamma(x))
    if direction(x) < 0:
        return circular("sin_pi", x) * gamma(-x + 1) * constant(x.frame, 1 / arb.pi())
    return regular(arb_series.rgamma, x)


def digamma(x: Series) -> Series:
    """DLMF 5.11.2, with the bound of §5.11(ii)."""
    if direction(x) > 0:
        return log(x) - _enveloping(x, [ZERO, HALF, *_bernoulli_terms(x, lambda n: fmpq(1, n))])

    def coefficients(centre: Number, count: int) -> list[Number]:
        return [k * c for k, c in enumerate(taylor_coefficients(arb_series.lgamma, centre, count + 1))][1:]

    steps = _shifts(x)
    return sum((-raised(x + step, -ONE) for step in range(steps)), _smooth(x + steps, coefficients))


def hurwitz(s: Number, x: Series) -> Series:
    """ζ(s, x) in x. At infinity DLMF 25.11.43, whose error for s > 0 is below the next term (§2.10(i))."""

    def weight(k: int) -> Number:
        return apply("risingfactorial", s, fmpq(k)) / factorial(k)

    if sign(s) != 1:
        raise Undecided("zeta cannot be expanded there")
    if direction(x) > 0:
        terms = [1 / (s - 1), HALF, *_bernoulli_terms(x, lambda n: weight(n - 1) / n)]
        return raised(x, 1 - s) * _enveloping(x, terms)

    def coefficients(centre: Number, count: int) -> list[Number]:
        return [(-1) ** k * weight(k) * apply("zeta", s + k, centre) for k in range(count)]

    steps = _shifts(x)
    return sum((raised(x + step, -s) for step in range(steps)), _smooth(x + steps, coefficients))


def zeta(s: Series, a: Number) -> Series:
    """ζ(s, a) in s."""
    if sign(a) != 1:
        raise Undecided("zeta cannot be expanded there")
    if s.parts()[1] != 1:
        return regular(lambda t: t.zeta(ball(a)), s)
    return regular(lambda t: t.zeta(ball(a), deflate=True), s) + raised(s - 1, -ONE)


def hyper(upper: Sequence[Number], lower: Sequence[Number], z: Series) -> Series:
    """Its derivatives are DLMF 16.3.1."""
    is_large = any(size(parameter) > 2000 for parameter in (*upper, *lower))
    if is_large or len(upper) > len(lower) + 1 or any(map(is_pole, lower)):
        raise Undecided("a hypergeometric function cannot be expanded there")

    has_cut = len(upper) > len(lower) and not any(map(is_pole, upper))

    def coefficients(centre: Number, count: int) -> list[Number]:
        # Even where the first derivatives are finite at 1, Taylor's formula does not hold there.
        if has_cut and not centre < 1:
            return [UNKNOWN] * count
        terms, weight = [], ONE
        for k in range(count):
            # Over a range of centres only the last coefficient is asked for.
            if centre == 0 or (k < count - 1 and count > z.frame.order):
                terms.append(weight)
            else:
                z.frame.work.charge(step_cost(100))
                shifted = ([acb(p + k) for p in row] for row in (upper, lower))
                terms.append(weight * tidy(acb(centre).hypgeom(*shifted)))
            weight *= prod(a + k for a in upper) / prod(b + k for b in (*lower, ONE))
        return terms

    return _smooth(z, coefficients)


def lower_gamma(a: Number, z: Series) -> Series:
    """DLMF 8.5.1."""
    if direction(z) == 0 and z.parts()[1] == 0:
        return raised(z, a) * hyper([a], [a + 1], -z) * constant(z.frame, apply("pow", a, -ONE))
    return -upper_gamma(a, z) + constant(z.frame, apply("gamma", a))


def upper_gamma(a: Number, z: Series) -> Series:
    """At infinity DLMF 8.11.2, whose error is below the next term u_n/z^n if n ≥ a − 1, and else below that
    over 1 − (a − n − 1)/z. At 0, 6.6.2 and 8.8.2.
    """
    if sign(a) is None or size(a) > 2000:
        raise Undecided("an incomplete gamma function cannot be expanded there")
    if direction(z) > 0:
        count = z.frame.order
        terms = [apply("risingfactorial", a - k, fmpq(k)) for k in range(count + 1)]
        excess = arb(a - count - 1).max(arb(0))
        *terms, last = terms
        rest = taylor(raised(z, -ONE), terms, lambda reach: last * (-(1 - excess * reach).log()).exp())
        return raised(z, a - 1) * exp(-z) * rest
    if direction(z) < 0 or not may_be_zero(z.parts()[1]):
        return regular(lambda t: arb_series.gamma_upper(ball(a), t), z)
    if not is_pole(a):
        return -lower_gamma(a, z) + constant(z.frame, apply("gamma", a))
    series: Series = z * hyper([ONE, ONE], [ONE + 1, ONE + 1], -z) - log(z) - arb.const_euler()
    for b in map(fmpq, range(-1, int(a.p) - 1, -1)):
        series = (series - raised(z, b) * exp(-z)) * (1 / b)
    return series


def _lower_gamma_in_order(a: Series, z: Number) -> Series:
    """As a → ∞, from lowergamma(a, z) = z^a e^-z Σ z^k / (a (a + 1) … (a + k)). DLMF 8.11.4."""
    if direction(a) <= 0 or sign(z) != 1:
        raise Undecided("an incomplete gamma function cannot be expanded there")
    frame, total, term = a.frame, constant(a.frame, ZERO), raised(a, -ONE)
    # Each term is at most this share of the one before.
    rate = term.reach() * z
    for k in range(1, frame.order + 1):
        total, term = total + term, term * raised(a + k, -ONE) * z
    tail = taylor(term, [ZERO], lambda _: 1 / (1 - rate) if rate < 1 else UNKNOWN)
    return exp(a * apply("log", z) - z) * (total + tail)


def erfc(x: Series) -> Series:
    """At infinity, by DLMF 7.11.2."""
    if (side := direction(x)) == 0:
        return regular(arb_series.erfc, x)
    return upper_gamma(HALF, x * x) * constant(x.frame, side / arb.const_sqrt_pi()) + (1 - side)


def atan(x: Series) -> Series:
    if (side := direction(x)) == 0:
        return regular(arb_series.atan, x)
    return -regular(arb_series.atan, raised(x, -ONE)) + constant(x.frame, side * arb.pi() / 2)


def _floor(x: Series) -> Series:
    large, centre, small = x.parts()
    level = as_integer(apply("floor", centre))
    if large or level is None or not x.is_real:
        raise Undecided("floor cannot be expanded there")
    if centre == level:
        level -= small.sign() < 0
        room = ONE
    else:
        room = HALF - abs(centre - level - HALF)
    x.frame.valid &= sign(room - small.reach()) == 1
    return constant(x.frame, level)


# By function, and the position of the argument that varies.
EXPANSIONS: dict[tuple[str, int], Callable[..., Series]] = {
    ("pow", 0): raised,
    ("exp", 0): exp,
    ("log", 0): log,
    **{(op, 0): partial(circular, op) for op in WAVES},
    ("abs", 0): lambda x: x * x.sign(),
    ("sign", 0): lambda x: constant(x.frame, x.sign()),
    ("floor", 0): _floor,
    ("atan", 0): atan,
    ("erfc", 0): erfc,
    ("gamma", 0): gamma,
    ("rgamma", 0): reciprocal_gamma,
    ("loggamma", 0): log_gamma,
    ("zeta", 0): zeta,
    ("zeta", 1): hurwitz,
    ("lowergamma", 0): _lower_gamma_in_order,
    ("lowergamma", 1): lower_gamma,
    ("uppergamma", 0): lambda a, z: -_lower_gamma_in_order(a, z) + gamma(a),
    ("uppergamma", 1): upper_gamma,
}
