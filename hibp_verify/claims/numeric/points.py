"""The points at which a claim is tested, simplest first."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice, product

import sympy as sp
from flint import fmpq

from ..._errors import InputError
from ..claim import Identity
from .balls import HALF, ONE, ZERO, Number, midpoint
from .picks import (
    alternating,
    at_random,
    at_zero_of,
    edge,
    exactly,
    fractions,
    one_of,
    ordinary,
    outermost,
    simplest,
)
from .polynomials import KINKS, critical_arguments
from .region import UNSATISFIABLE, Values
from .sampler import Recipe, Sampler
from .sequences import has_elements
from .tree import BINDERS, Node, infinity, substitute, symbol

# The plan opens with that many points well inside the domain.
CENTRAL_POINTS = 5
NEAR, VERY_NEAR = fmpq(1, 100), fmpq(1, 10**12)
_REALS, _EXTREME_REALS = fractions("0 1 -1 1/2 -1/2 -7/3 23/2"), fractions("1000000 -1000000 201/2 -201/2")
_INTEGERS, _EXTREME_INTEGERS = fractions("0 1 -1 -2 -5 6 7 12"), fractions("41 100 -41 1000")
_LANDMARKS = (outermost(-1, NEAR, fmpq(3)), outermost(1, NEAR, fmpq(9)), exactly(ZERO), exactly(ONE))
_CORNERS = (edge(-1, VERY_NEAR), edge(1, VERY_NEAR))


@dataclass(frozen=True)
class Point:
    values: Values
    extreme: bool
    # One of the further points, taken while the budget lasts.
    optional: bool

    @property
    def required(self) -> bool:
        """Whether a claim can pass only if this point is decided."""
        return not (self.extreme or self.optional)


def points(sampler: Sampler, further: int) -> Iterator[Point]:
    """The planned points, then up to ``further`` corners and random ones."""
    seen: set[object] = set()
    for optional, recipes in ((False, _planned(sampler)), (True, islice(_further(sampler), further))):
        # Only the further points follow the seed, and no pass depends on deciding them.
        sampler.random.seed(sampler.seed if optional else 0)
        for recipe in recipes:
            values = sampler.build(recipe)
            if values is None and not seen and (values := sampler.build(recipe, attempts=300)) is None:
                raise InputError(
                    UNSATISFIABLE
                    if sampler.is_provably_empty()
                    else "no point was found that satisfies the assumptions; only rational ones are tried"
                )
            if (
                values is not None
                and (key := frozenset((k, v.p, v.q) for k, v in values.items())) not in seen
            ):
                seen.add(key)
                yield Point(values, recipe.extreme, optional)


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
    yield from (
        Recipe({name: pick}, extreme=True) for pick in (*picks, exactly(VERY_NEAR), exactly(-VERY_NEAR))
    )
    for side, last in product((-1, 1), (True, False)):
        yield Recipe({name: edge(side, VERY_NEAR)}, last=last, extreme=True)


def _singular(sampler: Sampler) -> Iterator[Recipe]:
    """Poles, branch points and kinks, each reached by moving one variable, and both sides of a kink."""
    targets = dict.fromkeys(target for side in sampler.sides for target in _targets(side))
    targets |= dict.fromkeys((c.gap, True) for c in sampler.conditions if c.relation == "!=")
    for gap, kink in islice(targets, 80):
        if has_elements(gap) or not gap.free <= {*sampler.names} or any(p.op in BINDERS for p in gap.walk()):
            continue
        curved = any(part.op not in ("number", "symbol", "add", "mul") for part in gap.walk())
        if curved and not kink and gap.weight > 12:
            continue
        offsets = (ZERO, -HALF, HALF, -VERY_NEAR, VERY_NEAR) if kink else (ZERO,)
        for name, which, offset in product(sorted(gap.free), range(3 if curved or kink else 2), offsets):
            yield Recipe({name: at_zero_of(gap, which, offset)}, last=True, extreme=abs(offset) == VERY_NEAR)


def _targets(node: Node) -> Iterator[tuple[Node, bool]]:
    """Critical arguments, and whether each makes a kink. A bound variable is put at each of its ends."""
    for gap in critical_arguments(node):
        yield (
            gap,
            node.op in KINKS
            or (node.op == "pow" and node.args[1].op == "number" and node.args[1].value.q > 1),
        )
    for position, arg in enumerate(node.args):
        for gap, kink in _targets(arg):
            if node.op in BINDERS and position == 0 and node.name in gap.free:
                ends = node.args[1:2] if node.op in ("limit", "derivative") else node.args[1:]
                yield from ((substitute(gap, {node.name: end}), kink) for end in ends if not infinity(end))
            else:
                yield gap, kink


def _constants(sampler: Sampler) -> list[Number]:
    """The unusual numbers in the formula: a formula that goes wrong far out often says where."""
    written = {abs(part.value) for side in sampler.sides for part in side.walk() if part.op == "number"}
    return sorted((x for x in written if 3 < x.height_bits() < 200), key=lambda x: (x.height_bits(), x))[-4:]


def _further(sampler: Sampler) -> Iterator[Recipe]:
    variables = sampler.names + sampler.sequences
    pairs = [
        Recipe({first: a, second: b}, extreme=True)
        for first, second in combinations(variables, 2)
        for a, b in (*product(_LANDMARKS, repeat=2), *product(_CORNERS, repeat=2))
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
        yield Recipe(others=one_of(*_LANDMARKS, at_random(8)), extreme=True)
        yield Recipe(others=at_random(64), extreme=True)


def admissible_points(claim: Identity, seed: int = 0) -> Iterator[dict[sp.Basic, sp.Rational]]:
    """Points of the claim's domain, simplest first. An irrational that an equation defines is rounded."""
    sampler, domain = Sampler(claim, seed), claim.domain
    variables = {str(variable): variable for variable in (*domain.symbols, *domain.sequences)}

    def variable(name: str) -> sp.Basic:
        if name in variables:
            return variables[name]
        sequence, _, indices = name[:-1].partition("[")
        return variables[sequence][tuple(map(sp.Rational, indices.split(", ")))]

    for point in points(sampler, 100):
        values = {name: midpoint(x) for name, x in sampler.completed(point.values).items()}
        yield {variable(name): sp.Rational(int(x.p), int(x.q)) for name, x in values.items()}
