"""The points at which a claim is tested, simplest first."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations, islice, product

import sympy as sp
from flint import fmpq

from ..._errors import InputError
from ...arithmetic.balls import HALF, ONE, ZERO, Number
from ...trees.node import symbol
from .exact_points import exact_zeros
from .picks import (
    alternating,
    at_random,
    at_zero_of,
    at_zero_of_any,
    edge,
    exactly,
    fractional,
    fractions,
    one_of,
    ordinary,
    outermost,
    simplest,
)
from .region import UNSATISFIABLE, Values
from .sampler import Recipe, Sampler
from .targets import Target, is_curved, reachable, targets

# The plan opens with that many points well inside the domain.
CENTRAL_POINTS = 5
_MOST_TARGETS, _EXACT_POINTS, _ORDINARY_BITS = 80, 40, 45
NEAR, VERY_NEAR = fmpq(1, 100), fmpq(1, 10**12)
_REALS, _EXTREME_REALS = fractions("0 1 -1 1/2 -1/2 -7/3 23/2"), fractions("1000000 -1000000 201/2 -201/2")
_INTEGERS, _EXTREME_INTEGERS = fractions("0 1 -1 -2 -5 6 7 12"), fractions("41 100 -41 1000")
_NOTABLE_VALUES = (outermost(-1, NEAR, fmpq(3)), outermost(1, NEAR, fmpq(9)), exactly(ZERO), exactly(ONE))
_CORNERS = (edge(-1, VERY_NEAR), edge(1, VERY_NEAR))


@dataclass(frozen=True)
class Point:
    values: Values
    extreme: bool
    # One of the further points, taken while the budget lasts.
    optional: bool
    # Irrational values, written out. ``values`` has fractions very near them.
    exact: Mapping[str, sp.Expr] = field(default_factory=dict)

    @property
    def required(self) -> bool:
        """Whether a claim can pass only if this point is decided."""
        return not (self.extreme or self.optional)


def points(sampler: Sampler, further: int) -> Iterator[Point]:
    """The planned points, the exact zeros, then up to ``further`` corners and random points."""
    return _distinct(_with_repeats(sampler, further))


def _distinct(found: Iterable[Point]) -> Iterator[Point]:
    seen: set[object] = set()
    for point in found:
        if (key := (frozenset((k, v.p, v.q) for k, v in point.values.items()), *point.exact)) not in seen:
            seen.add(key)
            yield point


def _with_repeats(sampler: Sampler, further: int) -> Iterator[Point]:
    # Only the further points follow the seed, and no pass depends on deciding them.
    sampler.random.seed(0)
    recipes = _planned(sampler)
    yield Point(_first(sampler, next(recipes)), extreme=False, optional=False)
    yield from _built(sampler, recipes, optional=False)
    zeros = (Point(at, extreme=True, optional=False, exact=exact) for at, exact in exact_zeros(sampler))
    yield from islice(_distinct(zeros), _EXACT_POINTS)
    sampler.random.seed(sampler.seed)
    yield from _built(sampler, islice(_further(sampler), further), optional=True)


def _first(sampler: Sampler, recipe: Recipe) -> Values:
    if (values := sampler.build(recipe)) is None and (values := sampler.build(recipe, attempts=300)) is None:
        none_found = "no point was found that satisfies the assumptions; only rational ones are tried"
        raise InputError(UNSATISFIABLE if sampler.is_provably_empty() else none_found)
    return values


def _built(sampler: Sampler, recipes: Iterator[Recipe], optional: bool) -> Iterator[Point]:
    for recipe in recipes:
        if (values := sampler.build(recipe)) is not None:
            # Such a fraction stands next to an irrational edge, far nearer than any ordinary point.
            very_near = any(x.q.bit_length() > _ORDINARY_BITS for x in values.values())
            yield Point(values, recipe.extreme or very_near, optional)


def _planned(sampler: Sampler) -> Iterator[Recipe]:
    variables = sampler.names + sampler.sequences
    yield Recipe(others=simplest)
    yield from (Recipe(others=ordinary(shift)) for shift in range(CENTRAL_POINTS - 1))
    for name in variables:
        yield from _sweep(name, name in sampler.integers)
    for name in sampler.sequences:
        yield Recipe({name: alternating}, others=one_of(exactly(fmpq(2))))
    for side in (-1, 1):
        yield Recipe(others=one_of(outermost(side, NEAR, fmpq(3))))
    yield from _singular(sampler)
    for first, second in combinations(sampler.names, 2):
        if (first in sampler.integers) == (second in sampler.integers) and len(sampler.names) <= 4:
            yield Recipe({second: at_zero_of(symbol(second) - symbol(first), 0)}, last=True)
    for constant in _constants(sampler):
        nearby = (constant, constant + 1, 2 * constant + 1, -constant, -constant - 1, 1 / constant)
        for name, value in product(variables, nearby):
            yield Recipe({name: exactly(value)}, extreme=abs(constant) > 20 or abs(constant) < NEAR)
    yield from (Recipe(others=at_random(8)) for _ in range(4))
    for name in variables:
        yield from _extremes(name, name in sampler.integers)
    yield from (Recipe(others=one_of(corner), extreme=True) for corner in _CORNERS)


def _sweep(name: str, integer: bool) -> Iterator[Recipe]:
    """One variable visits its edges: those that the others set, and the outermost ones."""
    for side, distance in product((-1, 1), (ZERO, ONE, fmpq(2)) if integer else (ZERO, NEAR)):
        yield from (Recipe({name: edge(side, distance)}, last=last) for last in (True, False))
    yield from (Recipe({name: exactly(value)}) for value in (_INTEGERS if integer else _REALS))


def _extremes(name: str, integer: bool) -> Iterator[Recipe]:
    picks = [exactly(value) for value in (_EXTREME_INTEGERS if integer else _EXTREME_REALS)]
    for pick in (*picks, exactly(VERY_NEAR), exactly(-VERY_NEAR)):
        yield Recipe({name: pick}, extreme=True)
    for side, last in product((-1, 1), (True, False)):
        yield Recipe({name: edge(side, VERY_NEAR)}, last=last, extreme=True)


def _singular(sampler: Sampler) -> Iterator[Recipe]:
    """Poles, branch points and kinks, each reached by moving one variable, and both sides of a kink."""
    excluded = [Target(c.gap, kink=True) for c in sampler.conditions if c.relation == "!="]
    every = [*(target for side in sampler.sides for target in targets(side)), *excluded]
    found = reachable(every, {*sampler.names})
    single = [target for target in found if not target.index][:_MOST_TARGETS]
    for target in single:
        gap, kink, curved = target.gap, target.kink, is_curved(target.gap)
        if curved and not kink and gap.weight > 12:
            continue
        offsets = (ZERO, -HALF, HALF, -VERY_NEAR, VERY_NEAR) if kink else (ZERO,)
        for name, which, offset in product(sorted(gap.free), range(3 if curved or kink else 2), offsets):
            yield Recipe({name: at_zero_of(gap, which, offset)}, last=True, extreme=abs(offset) == VERY_NEAR)
    for target in single:
        # A sum of squares is zero only where each of them is.
        terms = target.gap.args if target.gap.op == "add" else ()
        are_curved = all(len(term.free) == 1 and is_curved(term) for term in terms)
        if terms and are_curved and len(target.gap.free) > 1:
            yield Recipe({min(term.free): at_zero_of(term, 0) for term in terms}, extreme=True)
    for target in islice((target for target in found if target.index), _MOST_TARGETS):
        for name in sorted(target.gap.free - {target.index}):
            if not is_curved(target.gap, name):
                for others in (ordinary(0), fractional):
                    yield Recipe({name: at_zero_of_any(target)}, others, last=True, extreme=True)


def _constants(sampler: Sampler) -> list[Number]:
    """The unusual numbers in the formula: a formula that goes wrong far out often says where."""
    written = {abs(part.value) for side in sampler.sides for part in side.walk() if part.op == "number"}
    return sorted((x for x in written if 3 < x.height_bits() < 200), key=lambda x: (x.height_bits(), x))[-4:]


def _further(sampler: Sampler) -> Iterator[Recipe]:
    variables = sampler.names + sampler.sequences
    pairs = [
        Recipe({first: a, second: b}, extreme=True)
        for first, second in combinations(variables, 2)
        for a, b in (*product(_NOTABLE_VALUES, repeat=2), *product(_CORNERS, repeat=2))
    ]
    pairs += [
        Recipe({second: at_zero_of(symbol(second) + symbol(first) * side, 0)}, last=True)
        for first, second in combinations(sampler.names, 2)
        for side in (-1, 1)
    ]
    pairs += [
        Recipe({name: exactly(fmpq(n))}, extreme=True)
        for name in variables
        for n in range(2, 33)
        if n < 6 or name in sampler.integers
    ]
    sampler.random.shuffle(pairs)
    while variables:
        yield from (pairs.pop() for _ in range(min(3, len(pairs))))
        yield Recipe(others=at_random(8))
        yield Recipe(others=one_of(*_NOTABLE_VALUES, at_random(8)), extreme=True)
        yield Recipe(others=at_random(64), extreme=True)
