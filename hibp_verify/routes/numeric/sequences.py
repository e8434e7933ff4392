"""Which elements of its sequences a claim uses at a point, and what is assumed of them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from flint import fmpq

from ...arithmetic.balls import ONE, ZERO, Number, as_integer
from ...arithmetic.failures import Undecided, Undefined
from ...trees.node import Node, element_name, infinity, number, substitute, symbol
from .evaluation import at_precision
from .polynomials import coefficients
from .region import Condition, Values
from .scope import Exhausted, Scope, terms

# A name, such as "n[1, 2]", with the sequence and the indices in it.
Elements = dict[str, tuple[str, tuple[Number, ...]]]


_MOST_ELEMENTS = 150


@lru_cache(maxsize=4096)
def has_elements(node: Node) -> bool:
    return node.op == "element" or any(map(has_elements, node.args))


def gather(node: Node, scope: Scope, found: Elements) -> None:
    """Adds the elements that the tree uses, but for those whose range or index has no value yet."""
    if not has_elements(node):
        return
    scope.work.charge(1)
    ranged = node.op in ("sum", "product")
    for arg in node.args[ranged:]:
        gather(arg, scope, found)
    with suppress(Undefined, Undecided):
        if node.op == "element":
            indices = [scope.value(index) for index in node.args]
            if all(type(index) is fmpq for index in indices):
                found[element_name(node.name, indices)] = node.name, tuple(indices)
        elif ranged:
            for index in scope.indices(node)[0] if has_elements(node.args[0]) else ():
                gather(node.args[0], scope.at(node.name, fmpq(index)), found)
    if ranged and any(map(infinity, node.args[1:])):
        # Those without the index are the same in every term.
        gather(node.args[0], scope, found)
    if len(found) > _MOST_ELEMENTS:
        raise Exhausted


def layout_variables(node: Node) -> frozenset[str] | None:
    """The variables that decide which elements are used; None if elements do."""
    users = (part for part in node.walk() if part.op in ("element", "sum", "product") and has_elements(part))
    deciding = [arg for part in users for arg in part.args[part.op != "element" :]]
    return None if any(map(has_elements, deciding)) else frozenset().union(*(arg.free for arg in deciding))


def written_out(node: Node, scope: Scope) -> Node:
    """The tree with its elements as plain symbols, as far as their indices have values."""
    if not has_elements(node):
        return node
    with suppress(Undefined, Undecided):
        if node.op == "element":
            return symbol(scope.element(node))
        if node.op in ("sum", "product"):
            indices, forward = scope.indices(node)
            parts = [written_out(term, scope) for term in terms(node, indices)]
            if node.op == "sum":
                return Node("add", number(0), *parts) * forward
            return Node("mul", number(1), *parts) ** forward
    return node.with_args(*(written_out(arg, scope) for arg in node.args))


def with_elements_named(node: Node, values: Values) -> Node:
    if has_elements(node):
        with at_precision(values, 64, 20_000) as scope, suppress(Exhausted):
            return written_out(node, scope)
    return node


@dataclass(frozen=True, eq=False)
class Layout:
    # The elements in use, in the order in which they get values.
    order: list[str]
    conditions: list[Condition]
    # Whether every assumption on them is among the conditions.
    is_complete: bool


@dataclass(frozen=True)
class Place:
    """Where an index that runs over all integers occurs: as offset + slope · index in some subscript."""

    sequence: str
    position: int
    offset: Number
    slope: Number


def places(gap: Node, index: str, scope: Scope) -> list[Place]:
    """Raises ``Undecided`` unless each subscript that holds the index is linear in it alone."""
    found = []
    for element in (part for part in gap.walk() if part.op == "element"):
        for position, subscript in enumerate(element.args):
            if index in subscript.free:
                line = coefficients(subscript, index, scope) or []
                if len(line) != 2 or None in map(as_integer, line) or line[1] == 0:
                    raise Undecided("a subscript is not linear")
                found.append(Place(element.name, position, *line))
    return found


def is_shifted(found: Sequence[Place]) -> bool:
    """Whether they tie each element to others without end, as those of a recurrence do."""
    return len({(place.offset, place.slope) for place in found}) > 1


def _index_values(found: Sequence[Place], used: Elements, window: tuple[Number, Number]) -> list[Number]:
    """Those that reach an element in use. A recurrence is followed across the whole window."""
    reached = ((place, at) for place in found for sequence, at in used.values() if sequence == place.sequence)
    solutions = {(at[place.position] - place.offset) / place.slope for place, at in reached}
    values = sorted(k for k in solutions if k.q == 1)
    if is_shifted(found):
        low, high = window
        values = [k for k in values if all(low <= p.offset + p.slope * k <= high for p in found)]
    # Even with no element in use, an assumption may restrict the other variables.
    return values or [ONE]


def _instances(gap: Node, scope: Scope, used: Elements, window: tuple[Number, Number]) -> list[Node]:
    indices = sorted(gap.free - scope.values.keys())
    choices = [[(i, int(k.p)) for k in _index_values(places(gap, i, scope), used, window)] for i in indices]
    return [_instance(gap, choice) for choice in product(*choices)]


@lru_cache(maxsize=4096)
def _instance(gap: Node, choice: tuple[tuple[str, int], ...]) -> Node:
    return substitute(gap, {index: number(k) for index, k in choice})


def _window(conditions: Sequence[Condition], scope: Scope, used: Elements) -> tuple[Number, Number]:
    """All the indices in use, and as many more as one step of a recurrence takes."""
    offsets = [ZERO]
    for condition in conditions:
        for index in condition.gap.free - scope.values.keys():
            with suppress(Undefined, Undecided):
                offsets += [place.offset for place in places(condition.gap, index, scope)]
    seen = [x for _, at in used.values() for x in at] or [ONE]
    return min(seen), max(seen) + max(offsets) - min(offsets)


def _closed(conditions: Sequence[Condition], scope: Scope, used: Elements) -> tuple[list[Condition], bool]:
    """The conditions on the elements in use. Those that they name join ``used``, until none is new."""
    for condition in conditions:
        gather(condition.gap, scope, used)
    window, complete, before = _window(conditions, scope, used), True, -1
    instances: dict[tuple[Node, str], Node] = {}
    while before < len(used):
        before = len(used)
        for condition in conditions:
            try:
                gaps = _instances(condition.gap, scope, used, window)
            except (Undefined, Undecided):
                gaps, complete = [], False
            for gap in gaps:
                if (gap, condition.relation) not in instances:
                    gather(gap, scope, used)
                    instances[gap, condition.relation] = written_out(gap, scope)
    usable = [Condition(gap, relation) for (_, relation), gap in instances.items() if not has_elements(gap)]
    return usable, complete and len(usable) == len(instances)


def layout(trees: Sequence[Node], conditions: Sequence[Condition], values: Values) -> Layout | None:
    """None if the elements are too many."""
    used: Elements = {}
    try:
        with at_precision(values, 64, 20_000) as scope:
            for tree in trees:
                gather(tree, scope, used)
            on_elements, complete = _closed(conditions, scope, used)
    except Exhausted:
        return None
    ranks = {name: (-len(at), sequence, at) for name, (sequence, at) in used.items()}
    return Layout(sorted(used, key=lambda name: ranks[name]), on_elements, complete)
