"""Points found by solving: a closed edge such as x = π/2, or the zero of a divisor such as x² − 2."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice, product

import sympy as sp
from flint import acb, fmpq

from ...arithmetic.balls import Number, may_be_zero
from ...functions import FUNCTIONS
from ...trees.node import Node, number, substitute
from .closed_forms import NotElementary, at_point, elementary
from .evaluation import read
from .picks import fractional, ordinary, simplest
from .region import Condition, Values, rational_near
from .sampler import Recipe, Sampler
from .sequences import with_elements_named
from .targets import Target, reachable, targets
from .translation import translate

_BITS, _BUDGET = 256, 20_000
_ZEROS_A_TREE, _HIGHEST_DEGREE, _LARGEST_WEIGHT, _MOST_GAPS = 3, 8, 150, 60
_MOST_CORNERS = 8
# Where the other variables stand.
_STARTS = (simplest, ordinary(0), ordinary(1), fractional)
_INVERSES = {getattr(sp, function.name): function.inverse for function in FUNCTIONS if function.inverse}
_PERIODIC = (sp.sin, sp.cos, sp.tan)

# The values, with a fraction very near the irrational one, and that one written out.
ExactPoint = tuple[Values, dict[str, sp.Expr]]


def exact_zeros(sampler: Sampler) -> Iterator[ExactPoint]:
    """Admissible points on a closed edge or at a target, and the corners where closed edges meet."""
    yield from islice(_corners(sampler), _MOST_CORNERS)
    built = (sampler.build(Recipe(others=pick)) for pick in _STARTS)
    for start in {str(values): values for values in built if values is not None}.values():
        conditions = sampler.conditions_at(start) or []
        rows = [
            islice((p for p in _moved_to_zero(gap, name, start) if sampler.admits(*p)), _ZEROS_A_TREE)
            for gap in _gaps(sampler, conditions, start)
            for name in sorted(gap.free)
        ]
        # Every gap has a turn before any has a second, since only so many points are tried.
        for _ in range(_ZEROS_A_TREE):
            yield from (point for row in rows for point in islice(row, 1))


def _corners(sampler: Sampler) -> Iterator[ExactPoint]:
    """Every variable at a closed end of its own, of which at least one is irrational."""
    start = sampler.build(Recipe()) or {}
    edges = [c.gap for c in sampler.conditions_at(start) or [] if c.relation == ">="] if start else []
    edges = [gap for gap in edges if len(gap.free) == 1 and gap.weight <= _LARGEST_WEIGHT]
    if all(map(_is_linear_with_fractions, edges)):
        return
    ends: dict[str, list[ExactPoint]] = {}
    for gap in edges:
        [name] = gap.free
        for values, exact in islice(_moved_to_zero(gap, name, start), 2):
            ends.setdefault(name, []).append(({name: values[name]}, exact))
    # From both ends of the list, so that the lowest corner and the highest are among them.
    choices = (product(*(found[::way] for found in ends.values())) for way in (-1, 1))
    for pair in islice(zip(*choices, strict=True), _MOST_CORNERS if len(ends) > 1 else 0):
        for corner in pair:
            values = {**start, **{name: x for moved, _ in corner for name, x in moved.items()}}
            exact = {name: x for _, written in corner for name, x in written.items()}
            if exact and sampler.admits(values, exact):
                yield values, exact


def _gaps(sampler: Sampler, conditions: Sequence[Condition], start: Values) -> list[Node]:
    """Of a row of poles, the first few. Other points reach a plain variable's linear targets."""
    closed = (c.gap for c in conditions if c.relation in (">=", "=="))
    edges = [Target(gap) for gap in closed if not _is_linear_with_fractions(gap)]
    singular = [target for side in sampler.sides for target in targets(with_elements_named(side, start))]
    gaps = []
    for target in reachable([*edges, *singular], start.keys()):
        first = target.low.value if target.low.op == "number" else fmpq(-1)
        steps = [number(first + step) for step in range(_ZEROS_A_TREE)]
        gaps += [substitute(target.gap, {target.index: k}) for k in steps] if target.index else [target.gap]
    unreached = (gap for gap in gaps if not (_is_linear_with_fractions(gap) and gap.free <= {*sampler.names}))
    return [gap for gap in dict.fromkeys(unreached) if gap.weight <= _LARGEST_WEIGHT][:_MOST_GAPS]


def _is_linear_with_fractions(gap: Node) -> bool:
    """Its zeros are fractions, which other points reach."""
    others = (part for part in gap.walk() if part.op not in ("number", "symbol", "add"))
    return all(part.op == "mul" and sum(bool(a.free) for a in part.args) < 2 for part in others)


def _moved_to_zero(gap: Node, name: str, start: Values) -> Iterator[ExactPoint]:
    others = {other: start[other] for other in (gap.free & start.keys()) - {name}}
    for zero, x in _zeros(at_point(gap, others, {}), start[name]):
        if _vanishes(at_point(gap, others, {name: zero})):
            yield {**start, name: x}, {} if zero.is_Rational else {name: zero}


@lru_cache(maxsize=1024)
def _zeros(gap: Node, here: Number) -> list[tuple[sp.Expr, Number]]:
    """Guesses at the real zeros in its one variable, each with a fraction very near it, nearest first."""
    try:
        tree = elementary(gap)
    except NotElementary:
        return []
    zeros = dict.fromkeys(_solved(tree, sp.S.Zero, sp.Rational(int(here.p), int(here.q))))
    real = [(zero, x) for zero in zeros if (x := _value(zero)) is not None]
    return sorted(real, key=lambda pair: abs(pair[1] - here))


def _value(zero: sp.Expr) -> Number:
    if zero.has(sp.I, sp.oo, -sp.oo, sp.zoo, sp.nan):
        return None
    reading = read(translate(zero), {}, _BITS, _BUDGET)
    usable = reading.finite and type(reading.value) is not acb and abs(reading.value) < 10**100
    return rational_near(reading.value) if usable else None


def _vanishes(node: Node) -> bool:
    reading = read(node, {}, _BITS, _BUDGET)
    return reading.finite and may_be_zero(reading.value)


def _solved(tree: sp.Expr, target: sp.Expr, here: sp.Expr) -> Iterator[sp.Expr]:
    """Guesses at where a tree in one variable takes a value. Of a wave's, those near 0 and near ``here``."""
    moving = [part for part in tree.args if part.free_symbols]
    if tree.is_Symbol:
        yield target
    elif tree.is_Mul and target == 0:
        yield from (zero for factor in moving for zero in _solved(factor, target, here))
    elif len(moving) == 1:
        for inner in _undone(tree, moving[0], target, here):
            yield from _solved(moving[0], inner, here)
    elif moving:
        yield from _by_roots(tree - target, here)


def _undone(tree: sp.Expr, part: sp.Expr, target: sp.Expr, here: sp.Expr) -> list[sp.Expr]:
    """The values of its one moving part at which the tree may equal the target."""
    if tree.is_Add or tree.is_Mul:
        rest = tree.func(*(other for other in tree.args if other is not part))
        return [target - rest if tree.is_Add else target / rest]
    if tree.is_Pow and part is tree.exp:
        return [sp.log(target) / sp.log(tree.base)]
    if tree.is_Pow:
        with suppress(NotElementary):
            root = elementary(translate(sp.Pow(abs(target), 1 / tree.exp, evaluate=False)))
            return [root, -root]
    values = _INVERSES[tree.func](target) if tree.func in _INVERSES else []
    if isinstance(tree, _PERIODIC):
        return [value + 2 * sp.pi * turn for turn in _turns(part, here) for value in values]
    return values


def _turns(angle: sp.Expr, here: sp.Expr) -> list[int]:
    [x] = angle.free_symbols
    turns = read(translate(angle / (2 * sp.pi)), {x.name: fmpq(here.p, here.q)}, _BITS, _BUDGET)
    usable = turns.finite and type(turns.value) is not acb and abs(turns.value) < 10**30
    nearest = int(rational_near(turns.value).floor()) if usable else 0
    return list(dict.fromkeys((nearest, nearest + 1, nearest - 1, 0)))


def _by_roots(tree: sp.Expr, here: sp.Expr) -> Iterator[sp.Expr]:
    """A polynomial in one function of the variable; failing that, a wave is tried at the usual angles."""
    top = tree.as_numer_denom()[0]
    unknowns = {part for part in _building_blocks(top) if part.free_symbols}
    degrees = (abs(power.exp) for power in top.atoms(sp.Pow) if power.exp.is_Integer)
    if len(unknowns) == 1 and max(degrees, default=0) <= _HIGHEST_DEGREE:
        [unknown], stand_in = unknowns, sp.Dummy()
        polynomial = top.xreplace({unknown: stand_in}).as_poly(stand_in)
        if polynomial is not None and polynomial.degree() <= _HIGHEST_DEGREE and unknown != top:
            for root in sp.ordered(sp.roots(polynomial, cubics=False, quartics=False)):
                yield from _solved(unknown, root, here)
    elif tree.has(*_PERIODIC):
        nearest = int(here * 12 * 113 / 355)
        yield from (sp.pi * (nearest + step) / 12 for step in range(-12, 13))


def _building_blocks(tree: sp.Expr) -> Iterator[sp.Expr]:
    if tree.is_Add or tree.is_Mul or (tree.is_Pow and tree.exp.is_Integer):
        yield from (block for part in tree.args for block in _building_blocks(part))
    else:
        yield tree
