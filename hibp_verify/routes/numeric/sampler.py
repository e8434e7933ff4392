"""Builds admissible points, one variable after another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from random import Random
from typing import Any

import sympy as sp
from flint import acb, fmpq

from ..._errors import InputError
from ...arithmetic.balls import Number
from ...claims.claim import Identity
from ...trees.node import Node, infinity, number, substitute, symbol
from ...trees.rebuild import free_variables
from .closed_forms import at_point
from .evaluation import read
from .linear import LinearSystem
from .picks import Pick, Room, Slot, at_random, edge, one_of, ordinary, simplest
from .region import UNSATISFIABLE, Condition, Values, read_conditions, sign_at, spans, whole_at
from .sequence_extension import continues
from .sequences import Layout, has_elements, layout, layout_variables
from .translation import translate

_DEFINITION_BUDGET, _MOST_TERMS = 2_000_000, 1000
_FALLBACK_PICK = one_of(
    at_random(4), at_random(40), simplest, edge(-1, fmpq(0), fmpq(1, 20)), edge(1, fmpq(0))
)


@dataclass(frozen=True)
class Recipe:
    """How to build a point."""

    # By variable, element or sequence. These must succeed.
    picks: Mapping[str, Pick] = field(default_factory=dict)
    others: Pick = field(default=ordinary(0))
    # Whether the picked variables wait for the others, as one that follows them must.
    last: bool = False
    # A claim may pass although some of its extreme points are out of reach.
    extreme: bool = False


class _Variable:
    """A variable or an element, with the conditions in which it is the last to get a value."""

    def __init__(self, name: str, integer: bool, *conditions: Condition) -> None:
        self.name, self.family, self.conditions = name, name.partition("[")[0], conditions
        self.integer = integer or Condition(symbol(name), "integer") in conditions
        self.earlier = sorted({other for condition in conditions for other in condition.gap.free} - {name})


# Plans and claims with the same assumptions share their variables, and so their rooms.
_variable = lru_cache(maxsize=4096)(_Variable)


@lru_cache(maxsize=4096)
def _room(variable: _Variable, *fractions: tuple[Number, Number]) -> Room:
    known = {name: fmpq(*x) for name, x in zip(variable.earlier, fractions, strict=True)}
    return Room(variable.name, variable.integer, variable.conditions, known)


class Sampler:
    """A claim's two sides and its domain. A variable that an equation defines is replaced throughout."""

    def __init__(self, claim: Identity, seed: int) -> None:
        domain = claim.domain
        self.seed = f"{seed} {claim.id}"
        self.random = Random(self.seed)
        self.sides = [translate(claim.defined), translate(claim.printed)]
        self.names = [str(variable) for variable in domain.symbols]
        self.sequences = [str(sequence) for sequence in domain.sequences]
        self.integers = frozenset(map(str, domain.integers))
        self.conditions = read_conditions(domain)
        # With a formula put in for p[k], the k of p[k] > 0 looks like a variable.
        indices = set().union(*map(free_variables, sp.Tuple(*claim.written).atoms(sp.Indexed)))
        free = free_variables(claim.defined) | free_variables(claim.printed)
        stems = {str(index).rstrip("_") for index in indices - free}
        others = {*self.names} - {*map(str, free)}
        self._indices = sorted(name for name in others if name.rstrip("_") in stems)
        self.definitions: dict[str, Node] = {}
        LinearSystem(self._plain(), self.integers).consequences(self.names)
        while self._define():
            pass
        self._linear = LinearSystem(self._plain(), self.integers)
        self._plans: dict[object, list[_Variable]] = {}
        self._trees = [*self.sides, *self.definitions.values()]
        self._general = [condition for condition in self.conditions if has_elements(condition.gap)]
        self._deciding = layout_variables(Node("add", *self._trees, *(c.gap for c in self._general)))
        self._layouts: dict[Any, Layout | None] = {}
        for condition in self._plain():
            if not condition.gap.free and sign_at(condition.gap, {}) is not None and not condition.holds({}):
                raise InputError(f"{UNSATISFIABLE}: one of them is always false")

    def _plain(self) -> list[Condition]:
        return [condition for condition in self.conditions if not has_elements(condition.gap)]

    def _define(self) -> bool:
        for condition in self.conditions:
            if condition.relation != "==" or condition.gap.op != "add":
                continue
            left, right = condition.gap.args[0], condition.gap.args[1].args[0]
            for variable, value in ((left, right), (right, left)):
                name = variable.name
                if variable.op == "symbol" and name in self.names and value.free <= {*self.names} - {name}:
                    self.conditions.remove(condition)
                    self._replace(name, value)
                    return True
        return False

    def _replace(self, name: str, value: Node) -> None:
        self.names.remove(name)
        change = {name: value}
        self.sides = [substitute(side, change) for side in self.sides]
        self.conditions = [Condition(substitute(c.gap, change), c.relation) for c in self.conditions]
        self.definitions = {k: substitute(v, change) for k, v in self.definitions.items()} | change

    def build(self, recipe: Recipe, attempts: int = 4) -> dict[str, Number] | None:
        picked = [name for name in recipe.picks if name in self.names]
        rest = [name for name in self.names if name not in picked]
        others = recipe.others
        for _ in range(attempts):
            values: dict[str, Number] = {}
            order = rest + picked if recipe.last else picked + rest
            stuck = self._assign(self._plan(order), values, recipe.picks, others)
            if stuck is None:
                stuck = self._assign_elements(values, recipe.picks, others)
            if stuck is None and self._definitions_hold(values, self.definitions):
                return values
            if stuck == "" or stuck in recipe.picks:
                return None
            others = _FALLBACK_PICK
            self.random.shuffle(rest)
        return None

    def _plan(self, order: Sequence[str], elements: Layout | None = None) -> list[_Variable]:
        if (key := (elements, *order)) not in self._plans:
            conditions = elements.conditions if elements else self._plain() + self._linear.consequences(order)
            own: dict[str, list[Condition]] = {name: [] for name in order}
            for condition in conditions:
                if waiting := condition.gap.free & own.keys():
                    own[max(waiting, key=order.index)].append(condition)
            self._plans[key] = [_variable(x, x.partition("[")[0] in self.integers, *own[x]) for x in order]
        return self._plans[key]

    def _assign(
        self, plan: Sequence[_Variable], values: dict[str, Number], picks: Mapping[str, Pick], others: Pick
    ) -> str | None:
        """Returns the variable that could get no value, if any."""
        for variable in plan:
            name = variable.name
            pick = picks.get(name) or picks.get(variable.family) or others
            position = self.names.index(name) if name in self.names else len(values)
            room = _room(variable, *[(values[other].p, values[other].q) for other in variable.earlier])
            candidates = pick(Slot(room, values, position, self.random)) if room.spans else ()
            if (value := next(filter(room.admits, candidates), None)) is None:
                return name if name in picks else variable.family
            values[name] = value
        return None

    def _assign_elements(
        self, values: dict[str, Number], picks: Mapping[str, Pick], others: Pick
    ) -> str | None:
        """As ``_assign``; the empty name means too many elements. One element may set the range of others."""
        while self.sequences:
            if (found := self._layout(values)) is None:
                return ""
            order, conditions = [name for name in found.order if name not in values], found.conditions
            if not order:
                return None if all(condition.holds(values) for condition in conditions) else "["
            stuck = self._assign(plan := self._plan(order, found), values, picks, others)
            all_planned = sum(len(variable.conditions) for variable in plan) == len(conditions)
            if stuck is not None or (self._deciding is not None and all_planned):
                return stuck
        return None

    def _definitions_hold(self, values: Values, definitions: Mapping[str, Node]) -> bool:
        """A variable that an equation defines must come out real, and whole if it is an integer."""
        readings = (read(value, values, 64, _DEFINITION_BUDGET) for value in definitions.values())
        if not all(reading.finite and type(reading.value) is not acb for reading in readings):
            return False
        integers = (value for name, value in definitions.items() if name in self.integers)
        return all(whole_at(value, values) is not None for value in integers)

    def conditions_at(self, values: Values) -> list[Condition] | None:
        """With those on the elements in use; None if one of these has no value."""
        if not self.sequences:
            return self._plain()
        found = self._layout(values)
        return self._plain() + found.conditions if found and values.keys() >= {*found.order} else None

    def _layout(self, values: Values) -> Layout | None:
        deciding = values.keys() if self._deciding is None else self._deciding & values.keys()
        key = tuple((name, values[name].p, values[name].q) for name in sorted(deciding))
        if key not in self._layouts:
            self._layouts[key] = layout(self._trees, self._general, values)
        return self._layouts[key]

    def admits(self, values: Values, exact: Mapping[str, sp.Expr]) -> bool:
        """Whether a point that was built elsewhere is admissible. ``exact`` has its irrational values."""
        fractional = (name for name, x in values.items() if x.q != 1 or name in exact)
        if any(name.partition("[")[0] in self.integers for name in fractional):
            return False
        if (conditions := self.conditions_at(values)) is None:
            return False
        for condition in conditions:
            gap = condition.gap
            gap = at_point(gap, values, exact) if gap.free & exact.keys() else gap
            if not Condition(gap, condition.relation).holds(values):
                return False
        definitions = {name: at_point(value, values, exact) for name, value in self.definitions.items()}
        return self._definitions_hold(values, definitions)

    def why_maybe_inadmissible(self, values: Values) -> str | None:
        """Why a point that was built may lie outside the domain after all."""
        if self._indices:
            return f"an assumption could not be applied for every {self._indices[0]}"
        for condition in self._plain():
            is_realness = condition.relation == "real"
            if is_realness and not read(condition.gap, values, 64, _DEFINITION_BUDGET).finite:
                return "it is not known whether what is assumed to have a value has one"
            if is_realness and _has_complex_term(condition.gap, values):
                return "a term of a sum that is assumed to be real is not"
        if any("/" in name.partition("[")[2] for name in values):
            return "an index is not an integer"
        if not self._general:
            return None
        found = self._layout(values)
        if found is None or not found.is_complete:
            return "an assumption on a sequence could not be applied there"
        if not continues(self._general, values, self.integers):
            return "it is not known whether these elements belong to whole sequences as assumed"
        used = {part for tree in self._trees for part in tree.walk() if part.op == "element"}
        for condition in self._general:
            named = {part for part in condition.gap.walk() if part.op == "element"}
            for index in sorted(condition.gap.free & values.keys()):
                moving = [part.name for part in named if index in part.free]
                if any(moving.count(part.name) > 1 for part in used - named):
                    return (
                        f"an assumption may be meant for every {index}; if so, write it with another letter"
                    )
        return None

    def completed(self, values: Values) -> dict[str, Number]:
        """With the variables that equations define, which may be irrational. Symbols first, by name."""
        defined = {name: read(v, values, 400, _DEFINITION_BUDGET) for name, v in self.definitions.items()}
        merged = {**values, **{name: reading.value for name, reading in defined.items() if reading.finite}}
        scalars = sorted(name for name in merged if "[" not in name)
        return {name: merged[name] for name in scalars} | merged

    def stuck_variable(self, reached: Sequence[Values]) -> str | None:
        """A variable that an equation leaves free, but at whose other values no rational point was found."""
        equations = [condition.gap for condition in self.conditions if condition.relation == "=="]
        reals = [name for name in self.names if name not in self.integers]
        on_sequences = any(map(has_elements, equations))
        for name in self.names if on_sequences else reals if 0 < len(equations) < len(reals) else ():
            room = spans(self._own(name), name, {}, name in self.integers)
            free = any(span.low is None or span.high is None or span.high > span.low for span in room)
            if free and len({str(values[name]) for values in reached}) < (2 if name in self.integers else 3):
                return name
        return None

    def _own(self, name: str) -> list[Condition]:
        return [condition for condition in self._plain() if condition.gap.free == {name}]

    def is_provably_empty(self) -> bool:
        """Whether the conditions on some one variable, all polynomial and with rational roots, exclude it."""
        for name in self.names:
            own = self._own(name)
            if all(_is_polynomial(c.gap) for c in own) and not spans(own, name, {}, name in self.integers):
                return name in self.integers or all(c.relation in (">", "!=") for c in own)
        return False


def _has_complex_term(node: Node, values: Values) -> bool:
    """A finite sum stands for its terms where a sequence was put in, and imaginary parts can cancel."""
    if node.op != "sum":
        return not Condition(node, "real").holds(values)
    low, high = (None if infinity(end) else whole_at(end, values) for end in node.args[1:])
    if low is None or high is None:
        return False
    indices = range(min(low, high + 1), max(low, high + 1))[:_MOST_TERMS]
    return any(_has_complex_term(node.args[0], {**values, node.name: fmpq(k)}) for k in indices)


def _is_polynomial(node: Node) -> bool:
    if node.op == "pow":
        return _is_polynomial(node.args[0]) and node.args[1] in map(number, range(7))
    return node.op in ("number", "symbol", "add", "mul") and all(map(_is_polynomial, node.args))
