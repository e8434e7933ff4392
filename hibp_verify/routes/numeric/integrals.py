"""Definite integrals. Each end is expanded and integrated exactly; the rest is enclosed, or estimated."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from math import comb

from flint import acb, arb, fmpq

from ...arithmetic.balls import ONE, UNKNOWN, ZERO, Number, ball, is_finite, midpoint, sign, tidy
from ...arithmetic.failures import Undecided, Undefined
from ...arithmetic.magnitudes import epsilon, radius, size
from ...trees.node import Node, infinity, nesting
from .asymptotics import Approach
from .breaks import inside, require_no_hidden_break, singular_points
from .cancellation import cancels
from .ends import End
from .functions import WAVES
from .holomorphic import holomorphic
from .landmarks import Axis, Landmark, kink_turns, landmarks
from .quadrature import TooManyNodes, estimate
from .scope import Function, Scope
from .tails import integral_tail

# Up to this goal, enclosures are tried for special functions too.
_ROUGH_GOAL = 70
_DIFFERENCES = 12
_ENTIRE = ("symbol", "add", "mul", "exp")


def integral(node: Node, scope: Scope) -> Number:
    sides = [infinity(end) for end in node.args[1:]]
    limits: list[Number] = [None if infinity(end) else scope.value(end) for end in node.args[1:]]
    low, high = limits
    if any(type(end) is acb for end in limits):
        raise Undecided("an integral has a complex limit")
    order = sides[1] - sides[0] if any(sides) else sign(high - low)
    # This evaluates the constant parts, which may be undefined.
    scope.function(node.args[0], node.name)
    if order is None:
        return arb.nan()
    if order == 0 or _is_zero_throughout(node, scope):
        return ZERO
    low, high = (low, high) if order > 0 else (high, low)
    cuts = singular_points(node, scope, low, high) or ([ZERO] if all(sides) else [])
    # Every end is expanded before any piece is integrated, since that is what shows a divergence.
    pieces = [(_ends(node, scope, a, b), a, b) for a, b in pairwise([low, *cuts, high])]
    total = sum(_piece(*piece) for piece in pieces)
    return total if order > 0 else -total


def _is_zero_throughout(node: Node, scope: Scope) -> bool:
    """Whether the integrand cancels as written. Only entire functions count, so that no pole is lost."""
    body, x = node.args[0], node.name
    if any(x in part.free and part.op not in _ENTIRE for part in body.walk()):
        return False
    if not all(is_finite(scope.value(part)) for part in _constant_parts(body, x)):
        return False
    return cancels(body, lambda part: UNKNOWN if x in part.free else scope.value(part))


def _constant_parts(node: Node, name: str) -> list[Node]:
    return [part for arg in node.args for part in _constant_parts(arg, name)] if name in node.free else [node]


def _ends(node: Node, scope: Scope, low: Number, high: Number) -> list[End]:
    return [End(node, scope, path) for path in _paths(low, high)]


def _paths(low: Number, high: Number) -> tuple[Approach, Approach]:
    if low is None:
        return Approach(high, -ONE, 1), Approach(high, -ONE, -1)
    if high is None:
        return Approach(low, ONE, -1), Approach(low, ONE, 1)
    half = (high - low) / 2
    return Approach(low, half, -1), Approach(high, -half, -1)


def _piece(ends: list[End], low: Number, high: Number) -> Number:
    with suppress(Undecided):
        return _enclosed(*ends)
    node, scope = ends[0].node, ends[0].scope
    _require_defined(*ends)
    axis = Axis(low, high)
    marks = landmarks(node, scope, axis)
    places = [*(mark.place for mark in marks), *kink_turns(node, scope, axis)]
    require_no_hidden_break(node, scope, [end.path for end in ends], places)
    if any(mark.is_singular for mark in marks):
        raise Undecided("an integrand has a pole, a jump or a peak that is too narrow to be resolved")
    marks = _notable(marks, ends, axis)
    cuts = inside([mark.place for mark in marks if mark.is_sharp], low, high)
    with suppress(TooManyNodes):
        return estimate(ends[0], ends[1], axis.gaps(marks), may_cut=bool(cuts))
    return sum(_between_cuts(node, scope, Axis(a, b), marks) for a, b in pairwise([low, *cuts, high]))


def _notable(marks: list[Landmark], ends: list[End], axis: Axis) -> list[Landmark]:
    """Without the sharp ones at which the integrand is seen to have nothing that matters."""
    if not any(mark.is_sharp for mark in marks):
        return marks
    node, scope = ends[0].node, ends[0].scope
    integrand = scope.function(node.args[0], node.name)

    def mass(mark: Landmark) -> arb:
        with suppress(Undecided, Undefined):
            return max(size(integrand(x)) for x in mark.places) * size(mark.after - mark.before)
        return arb.pos_inf()

    masses = {k: mass(mark) for k, mark in enumerate(marks) if mark.is_sharp}
    largest = max([_height(ends[0], ends[1], (0,)), *filter(is_finite, masses.values())])
    tolerance = largest * epsilon(scope.goal + 16)

    def is_void(mark: Landmark, found: arb) -> bool:
        # A peak of an inner integrand need not survive the integration, and a needless cut is dear there.
        nested = nesting(node) > 1
        return bool(found <= tolerance or (nested and _roughness(integrand, mark, axis) <= tolerance * 2**16))

    return [mark for k, mark in enumerate(marks) if k not in masses or not is_void(mark, masses[k])]


def _roughness(integrand: Function, mark: Landmark, axis: Axis) -> arb:
    """The mass of whatever is not smooth at the landmark's own scale, by a difference of high order."""
    width = midpoint(mark.after - mark.before)
    places = [mark.place + (k - _DIFFERENCES // 2) * width for k in range(_DIFFERENCES + 1)]
    with suppress(Undecided, Undefined):
        if all(axis.position(x) is not None for x in places):
            terms = ((-1) ** k * comb(_DIFFERENCES, k) * integrand(x) for k, x in enumerate(places))
            difference = ball(sum(terms) * width)
            return difference.abs_lower() if is_finite(difference) else arb.pos_inf()
    return arb.pos_inf()


def _between_cuts(node: Node, scope: Scope, axis: Axis, marks: list[Landmark]) -> Number:
    low, high = _ends(node, scope, axis.low, axis.high)
    with suppress(Undecided):
        return _enclosed(low, high)
    return estimate(low, high, axis.gaps(marks), may_cut=False)


def _require_defined(low: End, high: End) -> None:
    """An integrand that is undefined at unrelated points, as a divergent inner one is, has no integral."""
    for end in (low, high):
        try:
            end.height(arb(fmpq(1237, 1024)))
        except Undefined:
            end.scope.work.estimated = True
            end.height(arb(fmpq(1811, 1024)))


def _height(low: End, high: End, distances: Sequence[int]) -> arb:
    """A height that the integrand in log X is seen to reach."""
    heights = []
    for end in (low, high):
        for bits in distances:
            with suppress(Undefined, Undecided):
                heights.append(ball(end.height(arb((9, bits - 3)))))
    return max((height.abs_lower() for height in heights if is_finite(height)), default=arb(0))


def _enclosed(low: End, high: End) -> Number:
    scope = low.scope
    if low.series is None or high.series is None:
        raise Undecided("an end of an integral cannot be expanded")
    functions = [holomorphic(end.node, scope, end.path, scope.goal <= _ROUGH_GOAL) for end in (low, high)]
    peak = _height(low, high, (0, 1, 2, 4, 7, 11, 16, 22, 30, 42))
    tolerance = (peak if peak > 0 else arb(1)) * epsilon(scope.goal + 4)
    halves = [_tail(end, tolerance) for end in (low, high)]
    tolerance = max(tolerance, *(tail.abs_lower() * epsilon(scope.goal + 4) for tail, _ in halves))
    parts = zip((low, high), functions, halves, strict=True)
    return sum(tail + _middle(end, function, stop, tolerance) for end, function, (tail, stop) in parts)


def _tail(end: End, tolerance: arb) -> tuple[Number, arb]:
    """The integral beyond some X, and the logarithm of that X."""
    for series in end.expansions():
        tail = integral_tail(series)
        allowed = tolerance.max(tail.abs_lower() * epsilon(end.scope.goal + 4))
        if is_finite(tail) and radius(tail) <= allowed:
            # The terms of an oscillation come in conjugate pairs. The integrand is real, or _middle fails.
            return tail.real, series.frame.log_start
    raise Undecided("an end of an integral cannot be bounded")


def _middle(end: End, function: Function, stop: arb, tolerance: arb) -> Number:
    try:
        extra, _ = end.sharp_height(stop.exp().mid(), tolerance)
    except Undefined as failure:
        raise Undecided(str(failure)) from None
    goal = end.scope.goal
    with end.scope.with_more_bits(extra) as scope:
        function = holomorphic(end.node, scope, end.path, goal <= _ROUGH_GOAL) if extra else function
        value = _gauss_legendre(function, stop, tolerance, goal, scope, end.node)
    if not value.is_finite() or value.real.rad() > tolerance.max(abs(value.real) * epsilon(goal)) * 2**20:
        raise Undecided("an integral cannot be enclosed")
    return tidy(value.real)


def _gauss_legendre(
    function: Function, stop: arb, tolerance: arb, goal: int, scope: Scope, node: Node
) -> acb:
    """Arb's integrator from 0 to the stop. An exception, Ctrl-C included, cannot pass through it.

    It bisects, and bounds the error of Gauss–Legendre rules: Johansson, "New rigorous numerical integration
    in Arb" (2017).
    """
    raised: list[BaseException] = []
    # No estimate follows thousands of waves, so there the enclosure may spend the whole budget.
    waves = any(part.op in WAVES and node.name in part.free for part in node.args[0].walk())

    def integrand(t: acb, _analytic: bool) -> Number:
        try:
            if not raised:
                return function(t)
        except BaseException as error:
            raised.append(error)
        return acb(0)

    relative, most = epsilon(goal + 4), scope.work.limit if waves else 60 * goal + 2000
    value = acb.integral(
        integrand, 0, stop, rel_tol=relative, abs_tol=tolerance, eval_limit=most, use_heap=True
    )
    if raised:
        raise raised[0]
    return value
