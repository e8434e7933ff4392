"""Where an integrand or a term may have a bump or a step that samples of the whole would miss.

However narrow or faint such a feature is, some part of the formula shows it from afar: an argument changes
its sign or turns, a product peaks, or another term of a sum takes the lead. So each part is followed alone.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import pairwise
from operator import add, mul

from flint import acb, arb, ctx, fmpq

from ...arithmetic.balls import UNKNOWN, Number, as_integer, ball, is_finite, midpoint, sign
from ...arithmetic.failures import Undecided, Undefined
from ...arithmetic.magnitudes import epsilon, log2, size
from ...functions import Trait, ops_with
from ...functions.powers import ball_power
from ...trees.node import BINDERS, Node, factors, infinity, number, substitute
from .functions import KINKS, PERIODIC, WAVES, apply, critical_arguments
from .polynomials import coefficients, real_roots, signed_factors
from .scope import MOST_TERMS, Scope, step_cost

# Beyond this argument the grid cannot follow a wave.
_FIRST_PERIOD = 7
# A narrower ball comes from rounding, not from a wave.
_LEAST_SWING = 0.01
# Once their argument has moved this far, these may show no trace of a peak or a step.
_FLATTENING, _STEEP = ops_with(Trait.FLATTENS), 32
# Arb can take long over these at huge arguments, so they are followed only this far along the axis.
_SLOW = ops_with(Trait.SLOW_FAR_OUT)
_SLOW_REACH = 45
_SCALE_FREE = ops_with(Trait.SCALE_FREE)
_DISTANCES = [*(0.4 * k for k in range(1, 10)), *(4 * 1.25**k for k in range(24))]
_GRID = [0.03 + t for t in sorted([0, *_DISTANCES, *(-t for t in _DISTANCES)])]
_HALVINGS = 48


@dataclass(frozen=True)
class Landmark:
    place: Number
    # Between these two, every part of the formula that the landmark concerns is smooth.
    before: Number
    after: Number
    is_turn: bool
    # Narrower than a rule in the logarithm of the distance to the ends can be relied on to notice.
    is_sharp: bool
    # Smooth at no scale that could be examined.
    is_singular: bool

    @property
    def places(self) -> tuple[Number, Number, Number]:
        return self.before, self.place, self.after


@dataclass(frozen=True)
class Axis:
    """A range in t, where |t| is about the logarithm of the distance to an end. None is an infinite end."""

    low: Number
    high: Number

    def place(self, t: arb) -> arb:
        if self.low is None or self.high is None:
            return self.high - t.exp() if self.low is None else self.low + t.exp()
        offset = (self.high - self.low) / (1 + abs(t).exp())
        return self.high - offset if t > 0 else self.low + offset

    def position(self, x: Number) -> arb | None:
        """The t of a place, if that lies inside."""
        gaps = [side * (x - end) for side, end in ((1, self.low), (-1, self.high)) if end is not None]
        if any(sign(gap) != 1 for gap in gaps):
            return None
        t = ball(gaps[0] / gaps[1] if len(gaps) == 2 else gaps[0]).log()
        return t.mid() if is_finite(t) else None

    def gaps(self, marks: Sequence[Landmark]) -> list[tuple[fmpq, fmpq]]:
        """The t on both sides of each landmark, and how far apart samples may be there without missing it."""
        found = []
        for mark in marks:
            ts = [midpoint(t) for x in (mark.before, mark.after) if (t := self.position(x)) is not None]
            found += [(t, 2 * abs(ts[0] - ts[1]) if len(ts) == 2 else fmpq(2)) for t in ts]
        return found


def is_arithmetic(node: Node) -> bool:
    """Whether the operation is a polynomial in its arguments."""
    if node.op == "pow":
        exponent = node.args[1]
        return exponent.op == "number" and bool(exponent.value.q == 1 and exponent.value >= 0)
    return node.op in ("add", "mul")


def landmarks(node: Node, scope: Scope, axis: Axis) -> list[Landmark]:
    """Those of the body of an integral or a sum."""
    body = with_operators_sampled(node.args[0], node.name, scope)
    survey = _LandmarkSearch(body, node.name, scope, axis)
    # A sum meets every term up to its last, so no kink can lie between its samples.
    if survey.has_recurring_peak(kinks=node.op == "integral"):
        raise Undecided("a narrow peak may recur too often to be followed")
    found = survey.landmarks()
    # A singularity at one value of an inner variable need not be one of the inner integral.
    return found if body == node.args[0] else [mark for mark in found if not mark.is_singular]


def kink_turns(node: Node, scope: Scope, axis: Axis) -> list[Number]:
    """Where the argument of a kink or a jump turns, and so may just pass it. These are not rounded."""
    body = with_operators_sampled(node.args[0], node.name, scope)
    return _LandmarkSearch(body, node.name, scope, axis).kink_turns()


def with_operators_sampled(node: Node, name: str, scope: Scope) -> Node:
    """Inner integrals and the like are too dear to follow, so samples of their bodies stand in for them."""
    if name not in node.free:
        return node
    if node.op not in BINDERS:
        return node.with_args(*(with_operators_sampled(arg, name, scope) for arg in node.args))
    samples = (substitute(node.args[0], {node.name: x}) for x in _samples(node, name, scope))
    parts = (with_operators_sampled(x, name, scope) for x in samples)
    return Node("mul" if node.op == "product" else "add", *parts)


def _samples(node: Node, name: str, scope: Scope) -> list[Node]:
    _, low, high = node.args
    inward = number(fmpq(4, 7))
    if node.op == "derivative":
        return [low]
    if node.op == "limit":
        return [number(1000 * infinity(low)) if infinity(low) else low + inward * (high + inward) / 1000]
    if node.op == "integral":
        if infinity(low) or infinity(high):
            return [low + inward if not infinity(low) else inward if infinity(high) else high - inward]
        return [low + (high - low) * inward]
    ends = [end for end in (low, high) if not infinity(end)]
    if len(ends) == 2 and name not in low.free | high.free:
        count = as_integer(scope.value(high - low + 1))
        if count is not None and 0 < count <= MOST_TERMS:
            return [low + k for k in range(count)]
    return [(low if not infinity(low) else high - 1 if ends else number(0)) + k for k in (0, 1)] + ends[1:]


def _is_periodic(node: Node, name: str) -> bool:
    return any(part.op in PERIODIC and name in part.free for part in node.walk())


def _kink_arguments(part: Node) -> list[Node]:
    """Those that may pass a kink or a jump so briefly that no sample shows it. A lone wave does not."""
    if part.op == "floor":
        return [part.args[0]]
    if part.op in KINKS:
        found = [x for argument in critical_arguments(part) for x in signed_factors(argument)]
    elif part.op == "pow" and not (part.args[1].op == "number" and part.args[1].value.q == 1):
        # The root of a square is an absolute value.
        found = [x for x in signed_factors(part.args[0]) if x not in factors(part.args[0])]
    else:
        return []
    return [x for x in found if x.op not in WAVES]


class _LandmarkSearch:
    def __init__(self, body: Node, name: str, scope: Scope, axis: Axis) -> None:
        self._body, self._name, self._scope, self._axis = body, name, scope, axis
        self._grid = [arb(t) for t in _GRID]
        self._values: dict[tuple[Node, object], Number] = {}
        # Each part with the parts that hold it, inner parts first.
        self._parts: dict[Node, list[Node]] = {}
        self._collect(body, [])

    def _collect(self, node: Node, holders: list[Node]) -> None:
        if self._name in node.free and node.args:
            for arg in factors(node) if node.op == "mul" else node.args:
                self._collect(arg, [node, *holders])
            self._parts.setdefault(node, []).extend(holders)

    def landmarks(self) -> list[Landmark]:
        found: list[Landmark] = []
        for part, holders in self._parts.items():
            watched = [x for holder in dict.fromkeys([part, *holders]) if (x := self._envelope(holder))]
            for t, exact, is_turn in list(self._events(part, holders)):
                mark, step = self._measured(t, exact, is_turn, watched)
                known = next((k for k, old in enumerate(found) if _is_same(old, mark)), None)
                if known is None:
                    found.append(mark)
                    self._crowd(t, step)
                elif is_turn:
                    found[known] = replace(found[known], is_turn=True)
        return found

    def kink_turns(self) -> list[Number]:
        arguments = dict.fromkeys(x for part in self._parts for x in _kink_arguments(part))
        turns = (t for x in arguments for t, _, _ in self._turns(partial(self._value, x), (1, -1)))
        return [self._axis.place(t) for t in turns]

    def _crowd(self, t: arb, step: arb) -> None:
        """The parts that hold this one may turn close by, at any scale."""
        self._grid.append(t)
        while step <= _widest(t):
            self._grid += [(t - step).mid(), (t + step).mid()]
            step *= 4
        self._grid = sorted({x.man_exp(): x for x in self._grid}.values())

    def _envelope(self, node: Node) -> Node | None:
        """The part without waves that merely scale it. None if it is nothing but a polynomial in waves."""
        if not is_arithmetic(node) or not _is_periodic(node, self._name):
            return None if node.op in PERIODIC else node
        calm = [x for x in factors(node) if self._name in x.free and not _is_periodic(x, self._name)]
        return Node("mul", *calm) if calm else None

    def _events(self, part: Node, holders: list[Node]) -> Iterator[tuple[arb, Number, bool]]:
        """Each t, its place if that is known exactly, and whether something turns there."""
        varying = [arg for arg in part.args if self._name in arg.free]
        if part.op == "mul":
            product = self._envelope(part)
            if product is not None and sum(self._name in x.free for x in factors(product)) > 1:
                yield from self._turns(lambda t: abs(self._value(product, t)), (1,))
        elif part.op == "add":
            if any(holder.op != "add" for holder in holders) and not _is_periodic(part, self._name):
                yield from self._changes(partial(self._leader, part.args))
        elif part.op not in {*WAVES, "floor"} and not (
            is_arithmetic(part) and _is_periodic(part, self._name)
        ):
            for argument in varying:
                yield from self._of_argument(part, argument)
            if len(part.args) > 1 and part.op not in ("pow", "max"):
                # uppergamma(a, x) falls where x passes a, and binomial(n, x) has a peak of its own.
                yield from self._changes(partial(self._leader, part.args))
                yield from self._turns(lambda t: abs(self._value(part, t)), (1,))

    def _of_argument(self, part: Node, argument: Node) -> list[tuple[arb, Number, bool]]:
        found = list(self._zeros_and_turns(argument))
        if found or part.op in _SCALE_FREE or (part.op == "pow" and argument is not part.args[1]):
            return found
        # One that does neither, such as x^1000 in exp(-x^1000), still makes a step where it passes 1.
        return list(self._changes(lambda t: sign(abs(self._value(argument, t)) - 1) or None))

    def _zeros_and_turns(self, argument: Node) -> Iterator[tuple[arb, Number, bool]]:
        polynomial = None
        with suppress(Undefined, Undecided):
            polynomial = coefficients(argument, self._name, self._scope)
        if polynomial is None:
            yield from self._changes(lambda t: sign(self._value(argument, t)) or None)
            yield from self._turns(partial(self._value, argument), (1, -1))
            return
        slope = [k * c for k, c in enumerate(polynomial)][1:]
        for terms, is_turn in ((slope, True), (polynomial, False)):
            places = ((self._axis.position(x), x) for x in real_roots(terms))
            yield from ((t, x, is_turn) for t, x in places if t is not None)

    def _leader(self, terms: Sequence[Node], t: arb) -> int | None:
        sizes = [abs(self._value(term, t)) for term in terms]
        best = max(range(len(sizes)), key=lambda k: size(sizes[k]))
        return best if all(sizes[best] > x for k, x in enumerate(sizes) if k != best) else None

    def _changes(self, label: Callable[[arb], int | None]) -> Iterator[tuple[arb, None, bool]]:
        labelled = [(t, x) for t in self._grid if (x := label(t)) is not None]
        for (left, first), (right, second) in pairwise(labelled):
            if first != second:
                for _ in range(_HALVINGS):
                    middle = ((left + right) / 2).mid()
                    left, right = (middle, right) if label(middle) == first else (left, middle)
                yield right, None, False

    def _turns(self, f: Callable[[arb], arb], sides: Sequence[int]) -> Iterator[tuple[arb, None, bool]]:
        """The maxima of each side times f."""
        known = [(t, y) for t in self._grid if is_finite(y := f(t))]
        # Values that cannot be told apart count once, so that a flat top is a turn too.
        points = known[:1] + [now for last, now in pairwise(known) if not now[1].overlaps(last[1])]
        for side in sides:
            for (left, a), (t, top), (right, b) in zip(points, points[1:], points[2:], strict=False):
                if side * top > side * a and side * top > side * b:
                    for _ in range(_HALVINGS * 3 // 2):
                        probe = (t + ((right if right - t > t - left else left) - t) * 0.382).mid()
                        if side * (y := f(probe)) > side * top:
                            t, probe, top = probe, t, y
                        left, right = (probe, right) if probe < t else (left, probe)
                    yield t, None, True

    def _measured(self, t: arb, exact: Number, is_turn: bool, watched: list[Node]) -> tuple[Landmark, arb]:
        """The landmark, and the step in t at which all that is watched is smooth there."""
        step = widest = _widest(t)
        finest = widest * epsilon(_HALVINGS - 8 if exact is None else ctx.prec - 24)
        for part in watched:
            scale = arb(0)
            while step > finest:
                # Off the centre, so that no sample falls on a pole.
                ys = [self._value(part, (t + step * (k + 1 / 16)).mid()) for k in range(-2, 3)]
                scale = max([scale, *(y.abs_lower() for y in ys if is_finite(y))])
                thirds = [ys[k + 3] - 3 * (ys[k + 2] - ys[k + 1]) - ys[k] for k in (0, 1)]
                centre = self._value(part, t)
                # The last test finds a peak that lies between the samples.
                if not any(abs(x) > scale / 2 for x in (*thirds, 2 * (centre - ys[2]))):
                    break
                step /= 4
        before, place, after = (self._axis.place(t + k * step) for k in (-1, 0, 1))
        if exact is None:
            # A short fraction keeps the expansions at a cut cheap.
            grain = fmpq(2) ** (log2(size(place - before).min(size(after - place))) - 12)
            exact = (midpoint(place) / grain).floor() * grain
        return Landmark(exact, before, after, is_turn, bool(step < widest), not step > finest), step

    def has_recurring_peak(self, kinks: bool) -> bool:
        """Whether a wave drives a function between flat stretches, as in exp(1000 cos x)."""
        for part in (x for x in self._parts if _is_periodic(x, self._name)):
            steep = part.op in _FLATTENING or (part.op == "pow" and self._name in part.args[1].free)
            if steep and any(y.rad() > _STEEP for y in self._swings(part.args[-1])):
                return True
            swings = (y for x in _kink_arguments(part) for y in self._swings(x)) if kinks else ()
            if any(y.contains_integer() if part.op == "floor" else y.contains(0) for y in swings):
                return True
        return False

    def _swings(self, node: Node) -> Iterator[arb]:
        """The ranges through which waves that the grid cannot follow drive the node."""
        values = (self._value(node, t) for t in self._grid if abs(t) < _SLOW_REACH)
        return (y for y in values if is_finite(y) and y.rad() > _LEAST_SWING)

    def _value(self, node: Node, t: arb) -> arb:
        """A real ball: the modulus of a complex value, and ``UNKNOWN`` where there is none."""
        value = self._raw(node, t, t.man_exp())
        return abs(value) if type(value) is acb else ball(value)

    def _raw(self, node: Node, t: arb, key: object) -> Number:
        if self._name not in node.free:
            key = None
        if (value := self._values.get((node, key))) is None:
            try:
                value = self._computed(node, t, key)
            except (Undefined, Undecided):
                value = UNKNOWN
            self._values[node, key] = value
        return value

    def _computed(self, node: Node, t: arb, key: object) -> Number:
        if self._name not in node.free:
            return self._scope.value(node)
        self._scope.work.charge(step_cost(node.weight - sum(arg.weight for arg in node.args)))
        if node.op == "symbol":
            return self._axis.place(t)
        args = [self._raw(arg, t, key) for arg in node.args]
        if node.op in _SLOW and (abs(t) > _SLOW_REACH or any(size(x) > 2**64 for x in args)):
            return UNKNOWN
        if node.op in ("hyper", "element", "unknown"):
            return self._scope.at(self._name, self._axis.place(t)).value(node)
        if node.op in ("add", "mul"):
            return reduce(add if node.op == "add" else mul, args)
        if node.op in PERIODIC and size(args[-1]) > _FIRST_PERIOD:
            return arb(0, 1) if node.op in WAVES else UNKNOWN
        return ball_power(*args) if node.op == "pow" else apply(node.op, *args)


def _widest(t: arb) -> arb:
    """The step in t that the nodes of a rule, and the first terms of a series, are sure to resolve."""
    return (abs(t).max(arb(1)) / 16).mid()


def _is_same(old: Landmark, new: Landmark) -> bool:
    ratio = (old.after - old.before) / (new.after - new.before)
    alike = (old.is_sharp, old.is_singular) == (new.is_sharp, new.is_singular)
    return alike and bool(old.before < new.place < old.after and 0.4 < ratio < 2.5)
