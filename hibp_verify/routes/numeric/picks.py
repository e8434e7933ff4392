"""Ways to choose a value for one variable. Each offers candidates; the first admissible one is taken."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from random import Random
from typing import NamedTuple

from flint import fmpq

from ...arithmetic.balls import ONE, ZERO, Number
from ...trees.node import Node, infinity, number, substitute
from .region import Condition, Span, Values, crossings, sign_at, simplest_between, spans, whole_at
from .targets import Target


def fractions(text: str) -> list[Number]:
    return [fmpq(*map(int, part.split("/"))) for part in text.split()]


SIMPLEST = fractions("1 2 1/2 0 -1 3 -1/2 -2 1/3 3/2 1/4 2/3 3/4 4 5 -3 -3/2 6 7 8 9 10")
# No 0 or 1, which hide a missing factor or a wrong power.
_ORDINARY_REALS = fractions("2 3 3/2 1/3 5/2 3/4 5 2/5 7/3 2/3 1/5")
_FRACTIONS = fractions("1/3 5/2 2/5 7/4 -1/3 -5/2")
_FIRST_STEPS = 12
_ORDINARY_INTEGERS = fractions("3 2 4 5")
_FINEST = 10**12


class Room:
    """Where a variable can lie, under conditions whose other variables have the ``known`` values."""

    def __init__(self, name: str, integer: bool, conditions: Sequence[Condition], known: Values) -> None:
        self.name, self.integer, self._conditions, self._known = name, integer, conditions, known
        self.spans = spans(conditions, name, known, integer)
        self.ends = [end for span in self.spans for end in span if end is not None]
        self._verdicts: dict[tuple[Number, Number], bool] = {}

    def admits(self, x: Number) -> bool:
        if (key := (x.p, x.q)) not in self._verdicts:
            self._verdicts[key] = all(c.holds({**self._known, self.name: x}) for c in self._conditions)
        return self._verdicts[key]

    def inside(self, candidates: Iterable[Number]) -> list[Number]:
        fitting = [x for x in candidates if x.q == 1] if self.integer else candidates
        return [
            x for x in fitting if any((a is None or a <= x) and (b is None or x <= b) for a, b in self.spans)
        ]

    def interior(self) -> Iterator[Number]:
        """Simple numbers in spans of any width, anywhere."""
        for start, end in self.spans:
            if start is not None and end is not None:
                for twelfths in (4, 8, 2, 6):
                    low, high = (start + (end - start) * (twelfths + i) / 12 for i in (-1, 1))
                    yield fmpq(low.ceil()) if self.integer else simplest_between(low, high)
            elif start is not None:
                yield from (fmpq(start.floor() + step) for step in (2, 1, 3))
            elif end is not None:
                yield from (fmpq(end.ceil() - step) for step in (2, 1, 3))

    @cached_property
    def usual(self) -> list[Number]:
        inner = _ORDINARY_INTEGERS if self.integer else [x for x in _ORDINARY_REALS if x not in self.ends]
        return self.inside(inner) or self.inside(self.interior())

    @cached_property
    def simplest(self) -> list[Number]:
        ends, others = self.ends, sorted(self.interior(), key=lambda x: (x.height_bits(), abs(x)))
        return self.inside([*SIMPLEST, *ends, *others] if self.integer else [*SIMPLEST, *others, *ends])


class Slot(NamedTuple):
    """A variable about to get its value."""

    room: Room
    # The variables that have theirs.
    values: Values
    # Its place among the variables, by which they get different values.
    position: int
    random: Random


Pick = Callable[[Slot], Iterable[Number]]


def simplest(slot: Slot) -> Iterable[Number]:
    return slot.room.simplest


def small(slot: Slot) -> Iterable[Number]:
    """One of the simplest few, at random."""
    few = slot.room.inside(SIMPLEST)[:4]
    return slot.random.sample(few, len(few))


def alternating(slot: Slot) -> Iterable[Number]:
    """1 and -1 in turn, so that the elements of a sequence cancel."""
    return slot.room.inside([fmpq((-1) ** slot.position)])


def ordinary(shift: int) -> Pick:
    def pick(slot: Slot) -> Iterable[Number]:
        usual = slot.room.usual
        start = (slot.position * (1 + shift // 2) + shift) % len(usual) if usual else 0
        yield from usual[start:] + usual[:start]
        yield from simplest(slot)

    return pick


def fractional(slot: Slot) -> Iterable[Number]:
    """Off the integers, where a pole is not cancelled by another."""
    room, usual = slot.room, slot.room.inside(_FRACTIONS)
    start = slot.position % min(len(usual), 4) if usual else 0
    return chain(usual[start:], (x for x in room.inside(room.interior()) if x.q > 1), ordinary(0)(slot))


def exactly(*values: Number) -> Pick:
    return lambda slot: slot.room.inside(values)


def edge(side: int, *distances: Number) -> Pick:
    """At the first admissible distance from the lower (-1) or upper (1) end. Integers go by whole steps."""

    def pick(slot: Slot) -> Iterable[Number]:
        low, high = slot.room.spans[0 if side < 0 else -1]
        if (end := low if side < 0 else high) is None:
            return []
        unit = ONE if low is None or high is None or slot.room.integer else min(high - low, ONE)
        if end.q > _FINEST:
            # A bound such as 1 + 1e-30 lets in a sliver beyond a simple number.
            unit = min(unit, fmpq(1, end.q))
        return slot.room.inside(end - side * unit * distance for distance in distances)

    return pick


def outermost(side: int, distance: Number, far: Number) -> Pick:
    """At or near an end; where there is none, at ``far`` on that side."""
    return lambda slot: [*edge(side, ZERO, distance)(slot), *slot.room.inside([side * far])]


def at_zero_of(gap: Node, which: int, offset: Number = ZERO) -> Pick:
    def pick(slot: Slot) -> Iterable[Number]:
        every = set(crossings(gap, slot.room.name, slot.values))
        found = sorted(every, key=lambda x: (not slot.room.inside([x]), x))[which : which + 1]
        if slot.room.integer and offset != 0:
            found = [fmpq(x.floor() + 1 if offset > 0 else x.ceil() - 1) for x in found]
            return slot.room.inside(found)
        # Where the domain ends closer than the offset, go halfway to that end.
        ends = slot.room.ends
        halfway = [(x + end) / 2 for x in found for end in ends if 0 < (end - x) * offset <= offset**2]
        return slot.room.inside([*(x + offset for x in found), *halfway])

    return pick


def at_zero_of_any(target: Target) -> Pick:
    """For the first few values of the target's index, and for those whose zeros are nearest to the domain."""

    def pick(slot: Slot) -> Iterator[Number]:
        near = (
            root.floor() + step
            for x in (*slot.room.ends, *islice(ordinary(0)(slot), 1))
            for root in crossings(target.gap, target.index, {**slot.values, slot.room.name: x})
            for step in (0, 1, -1, 2)
        )
        first = 0 if infinity(target.low) else whole_at(target.low, slot.values) or 0
        for k in map(fmpq, dict.fromkeys(map(int, (*range(first, first + _FIRST_STEPS), *near)))):
            gap = substitute(target.gap, {target.index: number(k)})
            for x in slot.room.inside(crossings(gap, slot.room.name, slot.values)):
                at = {**slot.values, slot.room.name: x}
                margins = ((target.low, number(k) - target.low), (target.high, target.high - number(k)))
                if all(infinity(end) or sign_at(margin, at) in (0, 1) for end, margin in margins):
                    yield x

    return pick


def at_random(reach: int) -> Pick:
    """Uniform in a bounded span; else a distance of up to ``reach`` from its end, on a log scale."""

    def pick(slot: Slot) -> Iterator[Number]:
        room, random = slot.room, slot.random
        for _ in range(6):
            yield from room.inside([_draw(random, random.choice(room.spans), room.integer, reach)])
        yield from simplest(slot)

    return pick


def _draw(random: Random, span: Span, integer: bool, reach: int) -> Number:
    fraction = fmpq(random.randrange(1, 97), 97)
    scale = min(reach, 2 ** random.randrange(reach.bit_length() + 1))
    if span.low is not None and span.high is not None and (not integer or span.high - span.low < reach):
        x = span.low + (span.high - span.low + int(integer)) * fraction
    elif span.low is not None:
        x = span.low + scale * fraction
    elif span.high is not None:
        x = span.high + int(integer) - scale * fraction
    else:
        x = random.choice((-1, 1)) * scale * fraction
    return fmpq(x.floor()) if integer else x


def one_of(*picks: Pick) -> Pick:
    return lambda slot: chain([*slot.random.choice(picks)(slot)], ordinary(0)(slot))
