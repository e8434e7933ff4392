"""Asymptotic expansions with a bound on what they leave out."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import factorial
from typing import TypeAlias

from flint import acb, arb, arb_series, ctx, fmpq

from ...arithmetic.balls import ONE, ZERO, Number, as_integer, ball, is_finite, may_be_zero, sign, tidy
from ...arithmetic.failures import Undecided
from ...arithmetic.magnitudes import size
from ...functions.powers import ball_power
from .functions import apply
from .scales import CONSTANT, FLAT, Frame, Scale, entries, modulus
from .scope import step_cost

# At most that many times that scale, in modulus.
Bound: TypeAlias = tuple[Scale, arb]


class TooShort(Undecided):
    """The terms that were kept cancel, or do not reach far enough. More of them may do."""

    def __init__(self, reason: str = "too many terms of an expansion cancel") -> None:
        super().__init__(reason)


@dataclass(frozen=True)
class Series:
    frame: Frame
    # Largest first, and all larger than the error.
    terms: dict[Scale, Number]
    error: Bound | None = None

    def __post_init__(self) -> None:
        # A ball that is not finite may be zero, so it would later be dropped as noise or as small.
        if not all(map(is_finite, self.terms.values())):
            raise Undecided("an expansion meets a singularity")

    def __add__(self, other: "Series | Number") -> "Series":
        other = other if isinstance(other, Series) else constant(self.frame, other)
        terms = dict(self.terms)
        for scale, c in other.terms.items():
            terms[scale] = terms[scale] + c if scale in terms else c
        return truncated(self.frame, terms, [self.error, other.error])

    def __neg__(self) -> "Series":
        return self * constant(self.frame, -ONE)

    def __sub__(self, other: "Series | Number") -> "Series":
        return self + -other

    def __mul__(self, other: "Series | Number") -> "Series":
        other = other if isinstance(other, Series) else constant(self.frame, other)
        times = self.frame.times
        self.frame.work.charge(step_cost(10 + len(self.terms) * len(other.terms)))
        terms: dict[Scale, Number] = {}
        for x, a in self.terms.items():
            for y, b in other.terms.items():
                earlier = terms.get(scale := times(x, y))
                terms[scale] = a * b if earlier is None else earlier + a * b
        errors = [
            (times(first.error[0], whole_of[0]), first.error[1] * whole_of[1])
            for first, second in ((self, other), (other, self))
            if first.error and (whole_of := second.envelope())
        ]
        return truncated(self.frame, terms, errors)

    def envelope(self) -> Bound | None:
        """A bound on the whole; None for zero."""
        return _merged(self.frame, [*((modulus(x), size(c)) for x, c in self.terms.items()), self.error])

    def reach(self) -> arb:
        """The largest modulus, from the start on, of a series that tends to zero."""
        envelope = self.envelope()
        return envelope[1] * self.frame.bound(envelope[0]) if envelope else arb(0)

    def without_noise(self, floor: Scale | None = None) -> "Series":
        """Takes coefficients that cancelled to a ball around zero as zero, from that scale upwards."""
        large = (x for x in self.terms if floor is None or modulus(x) >= floor)
        noise = [x for x in large if may_be_zero(self.terms[x])]
        self.frame.work.estimated |= bool(noise)
        return Series(self.frame, {x: c for x, c in self.terms.items() if x not in noise}, self.error)

    def factored(self) -> tuple[Scale, Number, "Series"]:
        """As scale · c · (1 + rest), where the rest tends to zero."""
        first = next((modulus(x) for x, c in self.terms.items() if not may_be_zero(c)), None)
        terms = self.without_noise(first).terms
        if not terms:
            raise TooShort
        (scale, c), *others = terms.items()
        if scale[3] or (others and modulus(others[0][0]) == scale):
            raise Undecided("the leading term of an expansion oscillates")
        inverse = Series(self.frame, {self.frame.raised(scale, -1): 1 / c})
        return scale, tidy(c), Series(self.frame, dict(others), self.error) * inverse

    def parts(self) -> tuple[dict[Scale, Number], Number, "Series"]:
        """The terms that do not settle, the constant, and the rest, which tends to zero."""
        if self.error and self.error[0] >= CONSTANT:
            raise TooShort
        terms = self.without_noise((FLAT, 0, 1, 0)).terms
        large = {x: c for x, c in terms.items() if modulus(x) >= CONSTANT and x != CONSTANT}
        small = {x: c for x, c in terms.items() if modulus(x) < CONSTANT}
        return large, tidy(terms.get(CONSTANT, ZERO)), Series(self.frame, small, self.error)

    @property
    def is_zero(self) -> bool:
        return not self.terms and self.error is None

    @property
    def is_real(self) -> bool:
        return all(type(tidy(c)) is not acb and not x[3] for x, c in self.terms.items())

    def sign(self) -> int:
        if self.is_zero:
            return 0
        _, c, rest = self.factored()
        side = sign(c)
        if side is None or not rest.is_real:
            raise Undecided("a number that must be real may be complex")
        self.frame.valid &= bool(rest.reach() < 1)
        return side

    def value(self, log_x: arb) -> Number:
        """The sum of the terms, without the error."""
        self.frame.work.charge(step_cost(4 * len(self.terms)))
        return sum((c * self.frame.value(scale, log_x) for scale, c in self.terms.items()), arb(0))


def constant(frame: Frame, c: Number) -> Series:
    return Series(frame, {} if c == 0 else {CONSTANT: fmpq(c) if type(c) is int else c})


def truncated(frame: Frame, terms: dict[Scale, Number], errors: Iterable[Bound | None]) -> Series:
    # A ball that holds zero and more is neither equal nor unequal to it.
    ranked = sorted((scale for scale, c in terms.items() if not c == 0), reverse=True)  # noqa: SIM201
    bounds = [error for error in errors if error]
    floors = [scale for scale, _ in bounds] + [modulus(x) for x in ranked[frame.order : frame.order + 1]]
    if not floors:
        return Series(frame, {scale: terms[scale] for scale in ranked})
    floor = max(floors)
    frame.work.charge(step_cost(2 * len(ranked)))
    kept = {scale: terms[scale] for scale in ranked if modulus(scale) > floor}
    dropped = Series(frame, {scale: terms[scale] for scale in ranked[len(kept) :]})
    bounds += [(modulus(scale), size(c)) for scale, c in dropped.terms.items()]
    return Series(frame, kept, _merged(frame, bounds))


def _merged(frame: Frame, candidates: Sequence[Bound | None]) -> Bound | None:
    bounds = [bound for bound in candidates if bound]
    if not bounds:
        return None
    top = max(scale for scale, _ in bounds)
    inverse = frame.raised(top, -1)
    total = sum((m if x == top else m * frame.bound(frame.times(x, inverse)) for x, m in bounds), arb(0))
    return top, frame.checked(total)


def taylor_coefficients(
    function: Callable[[arb_series], arb_series], centre: Number, count: int
) -> list[Number]:
    cap, ctx.cap = ctx.cap, count
    try:
        found = function(arb_series([ball(centre), 1], prec=count)).coeffs()
    finally:
        ctx.cap = cap
    return [*map(tidy, found), *[ZERO] * (count - len(found))]


def taylor(small: Series, terms: Sequence[Number], next_term: Callable[[arb], Number]) -> Series:
    """Σ terms[k] · small^k. ``next_term`` maps the reach of ``small`` to the remainder's coefficient.

    Taylor's theorem with Lagrange's remainder, DLMF 1.4.35 and 1.4.36.
    """
    frame, envelope = small.frame, small.envelope()
    if envelope is None:
        return constant(frame, terms[0])
    count = len(terms)
    remainder = frame.checked(next_term(small.reach()))
    error = (frame.raised(envelope[0], count), remainder * envelope[1] ** count) if remainder != 0 else None
    if len(small.terms) == 1 and small.error is None:
        ((scale, c),) = small.terms.items()
        return truncated(frame, {frame.raised(scale, k): a * c**k for k, a in enumerate(terms)}, [error])
    total = constant(frame, ZERO)
    for coefficient in reversed(terms):
        total = total * small + coefficient
    return truncated(frame, total.terms, [total.error, error])


def exp(x: Series) -> Series:
    frame, count = x.frame, x.frame.order
    if x.terms and next(iter(x.terms))[0] > FLAT and x.sign() < 0:
        return _vanishing(x)
    large, c, small = x.parts()
    terms = [fmpq(1, factorial(k)) for k in range(count)]
    rest = taylor(small, terms, lambda reach: reach.exp() / factorial(count))
    return rest * Series(frame, {_exp_scale(frame, large): apply("exp", c)})


def _vanishing(x: Series) -> Series:
    """The exponential of an exponentially large negative number is below exp(-X^4)."""
    frame = x.frame
    scale, c, rest = x.factored()
    frame.valid &= bool(-c * (1 - rest.reach()) > frame.bound(frame.over(frame.power(4), scale)))
    return Series(frame, {}, ((frame.growth([(4 * frame.unit, 0, -frame.unit)]), 0, 0, 0), arb(1)))


def _exp_scale(frame: Frame, large: dict[Scale, Number]) -> Scale:
    growth, p, phase = [], 0, 0
    for scale, c in large.items():
        c = tidy(c)
        if scale == frame.power(1) and type(c) is acb:
            c, phase = c.real, frame.units(c.imag)
        if scale[0] != FLAT or scale[3] or scale < (FLAT, 0, frame.unit, 0):
            raise Undecided("an exponential grows in a way that cannot be expanded")
        if scale[1:3] == (0, frame.unit):
            p = frame.units(c)
        else:
            growth.append((scale[1], scale[2], frame.units(c)))
    return frame.growth(growth), p, 0, phase


def log(x: Series) -> Series:
    frame, count = x.frame, x.frame.order
    (growth, p, k, _), c, rest = _on_one_branch(x)
    if k:
        raise Undecided("the logarithm of a logarithm cannot be expanded")
    large = {(FLAT, a, j, 0): frame.number(weight) for a, j, weight in entries(growth)}
    large[FLAT, 0, frame.unit, 0] = frame.number(p)
    terms = [ZERO, *(fmpq((-1) ** (k + 1), k) for k in range(1, count))]
    series = taylor(rest, terms, lambda reach: (-count * (1 - reach).log()).exp() / count)
    return series + truncated(frame, {**large, CONSTANT: apply("log", c)}, [])


def _on_one_branch(x: Series) -> tuple[Scale, Number, Series]:
    scale, c, rest = x.factored()
    if sign(c) != 1 and not rest.is_zero and not x.is_real:
        raise Undecided("an expansion may cross a branch cut")
    return scale, c, rest


def raised(x: Series, exponent: Number) -> Series:
    frame, count, n = x.frame, x.frame.order, as_integer(exponent)
    if x.is_zero or n == 0:
        return constant(frame, ball_power(ZERO, exponent))
    if n is not None and n > 0 and (n <= 3 or (n <= 64 and (not x.terms or not x.is_real))):
        return x if n == 1 else raised(x, fmpq(n // 2)) * raised(x, fmpq(n - n // 2))
    scale, c, rest = x.factored() if n is not None else _on_one_branch(x)
    terms = [ONE]
    for k in range(count):
        terms.append(terms[-1] * (exponent - k) / (k + 1))
    last = terms.pop()
    excess = size(exponent - count)
    series = taylor(rest, terms, lambda reach: size(last) * (-excess * (1 - reach).log()).exp())
    return series * Series(frame, {frame.raised(scale, exponent): ball_power(c, exponent)})


def circular(op: str, x: Series) -> Series:
    """sin, cos, sin_pi or cos_pi."""
    frame, suffix = x.frame, op[3:]
    turn = arb.pi() if suffix else ONE
    large, c, small = x.parts()
    if large:
        if large.keys() != {frame.power(1)} and x.is_real:
            return Series(frame, {}, (CONSTANT, arb(1)))
        forward, backward = (exp(x * acb(0, ball(side * turn))) for side in (1, -1))
        if op.startswith("sin"):
            return (forward - backward) * constant(frame, acb(0, -0.5))
        return (forward + backward) * constant(frame, fmpq(1, 2))
    sine, cosine = apply(f"sin{suffix}", c), apply(f"cos{suffix}", c)
    cycle = [sine, cosine, -sine, -cosine, sine][op.startswith("cos") :]
    terms = [cycle[k % 4] / factorial(k) for k in range(frame.order)]
    peak = size(sine) + size(cosine)
    return taylor(small * turn, terms, lambda reach: peak * reach.exp() / factorial(frame.order))
