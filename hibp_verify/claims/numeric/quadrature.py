"""The double-exponential rule, for integrands that cannot be enclosed. Its error is an estimate."""

from contextlib import suppress
from itertools import count

from flint import arb, fmpq

from .balls import Number, Undecided, Undefined, ball, epsilon, size, widen
from .ends import End
from .series import Series

_SCAN = (1, 2, 4, 7, 11, 16, 22, 30, 42, 60)
_LEVELS = 11
# How far, in the logarithm of the distance, an end is followed without an expansion.
_REACH = 40_000


class _Line:
    """The integrand in t, where |t| is about the logarithm of the distance to the nearer end."""

    def __init__(self, low: End, high: End) -> None:
        self._ends, self._goal = (low, high), low.scope.goal
        self._bounded = low.path.outward == high.path.outward
        self._series = [_accurate_expansion(end) for end in self._ends]
        self.tolerance = arb(0)

    def __call__(self, t: arb) -> Number:
        side = int(t > 0)
        growth = abs(t).exp()
        x, stretch = ((growth + 1) / 2, growth / (growth + 1)) if self._bounded else (growth, 1)
        series = self._series[side]
        if series is not None and x.log() > series.frame.log_start:
            return series.value(x.log()) * x * stretch
        if abs(t) > _REACH:
            raise Undecided("an integrand decays too slowly, if at all")
        try:
            return self._ends[side].extra_bits(x.mid(), self.tolerance)[1] * stretch
        except Undefined as failure:
            raise Undecided(f"an integrand is undefined at a point: {failure}") from None

    def size_at(self, t: arb) -> arb:
        """Also keeps the tolerance in step with the largest value met."""
        value = size(self(t))
        self.tolerance = self.tolerance.max(value * epsilon(self._goal + 8)).mid()
        return value


def _accurate_expansion(end: End) -> Series | None:
    """One that can stand for the integrand. Where the decay is exponential, the integrand itself will do."""
    with suppress(Undecided):
        for series in end.expansions():
            if not series.terms or next(iter(series.terms))[0][0] != (0,):
                break
            error = Series(series.frame, {}, series.error) * Series(
                series.frame,
                {series.frame.raised(next(iter(series.terms)), -1): 1 / next(iter(series.terms.values()))},
            )
            if error.reach() < epsilon(end.scope.goal) and series.frame.valid:
                return series
    return None


def estimate(low: End, high: End) -> Number:
    scope = low.scope
    scope.work.estimated = True
    line = _Line(low, high)
    # Until the integrand's size is known, any finite value is good enough.
    line.tolerance = epsilon(4 * scope.goal)
    sizes = _scan(line)
    line.tolerance = max(sizes.values()) * epsilon(scope.goal + 8)
    centre, width = _peak(line, sizes)
    # A higher goal gets other nodes, so that it checks this result independently.
    width *= 1 + fmpq(scope.goal % 7, 16)

    def term(s: fmpq) -> Number:
        sinh, cosh = arb(s).sinh_cosh()
        return line((centre + width * sinh).mid()) * width * cosh

    notable = [t for t, value in sizes.items() if value > line.tolerance] or [centre]
    terms = {0: term(fmpq(0))}
    for side, last in ((-1, min(notable)), (1, max(notable))):
        for step in count(side, side):
            terms[step] = term(fmpq(step, 2))
            t = centre + width * arb(fmpq(step, 2)).sinh()
            if side * (t - last) > 0 and size(terms[step]) <= line.tolerance and _stays_small(line, t):
                break
    return _refine(term, terms, line.tolerance, scope.goal)


def _scan(line: _Line) -> dict[fmpq, arb]:
    sizes = {}
    for t in (fmpq(1, 7) + side * distance for distance in (0, *_SCAN) for side in (-1, 1)):
        try:
            sizes[t] = line.size_at(arb(t).mid())
        except Undecided:
            if abs(t) < 5:
                raise
    return sizes


def _peak(line: _Line, sizes: dict[fmpq, arb]) -> tuple[fmpq, fmpq]:
    """Where the integrand is largest, and how fast it falls there."""
    centre = max(sizes, key=lambda t: sizes[t])
    top, width = sizes[centre], abs(centre) / 4 + 1
    for _ in range(200):
        near = {t: line.size_at(arb(t).mid()) for t in (centre - width, centre + width)}
        best = max(near, key=lambda t: near[t])
        if near[best] > top * 1.1:
            centre, top = best, near[best]
        elif width <= 1 and min(near.values()) * 8 >= top:
            return centre, width
        else:
            width /= 2
    raise Undecided("an integrand has no peak that can be resolved")


def _stays_small(line: _Line, t: arb) -> bool:
    try:
        return bool(size(line((t * 1.3).mid())) <= line.tolerance)
    except Undecided:
        return True


def _refine(term, terms: dict[int, Number], tolerance: arb, goal: int) -> Number:
    """Halves the step until the sum has settled, with the doubling of digits that marks a smooth integrand."""
    first, last = min(terms), max(terms)
    total, mass = sum(terms.values()), sum(map(size, terms.values())) / 2
    value, change = total / 2, mass
    for level in range(1, _LEVELS):
        total += sum(term(fmpq(k, 2 << level)) for k in range((first << level) + 1, last << level, 2))
        previous, value = value, total / (2 << level)
        earlier, change = change, size(ball(value).mid() - ball(previous).mid())
        quadratic = (
            change <= mass * epsilon(goal * 7 // 10) and change * mass.sqrt() <= earlier * earlier.sqrt()
        )
        if level > 1 and (change <= 16 * tolerance or quadratic):
            return widen(value, 256 * tolerance)
    raise Undecided("an integral did not settle; its integrand may be singular inside the range")
