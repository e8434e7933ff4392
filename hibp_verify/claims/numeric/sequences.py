"""Which elements of its sequences a claim uses at a point, and what is assumed of them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import product

from flint import fmpq

from .balls import Number, Undecided, Undefined, whole
from .evaluation import working
from .region import Condition, Values
from .scope import Exhausted, Scope
from .tree import Node, element_name, number, substitute, symbol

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
            found[element_name(node.name, indices)] = node.name, tuple(indices)
        elif ranged:
            for index in _indices(node, scope)[0]:
                gather(node.args[0], scope.at(node.name, fmpq(index)), found)
    if len(found) > _MOST_ELEMENTS:
        raise Exhausted


def _indices(node: Node, scope: Scope) -> tuple[range, int]:
    low, high = (whole(scope.value(end)) for end in node.args[1:])
    if low is None or high is None:
        raise Undecided("a limit is not an integer")
    return range(min(low, high + 1), max(low, high + 1)), 1 if low <= high else -1


def layout_variables(node: Node) -> frozenset[str] | None:
    """The variables that decide which elements are used; None if elements do."""
    deciding = [
        arg
        for part in node.walk()
        if part.op in ("element", "sum", "product") and has_elements(part)
        for arg in part.args[part.op != "element" :]
    ]
    return None if any(map(has_elements, deciding)) else frozenset().union(*(arg.free for arg in deciding))


def _written_out(node: Node, scope: Scope) -> Node:
    """The tree with its elements as plain symbols, as far as their indices have values."""
    if not has_elements(node):
        return node
    with suppress(Undefined, Undecided):
        if node.op == "element":
            return symbol(scope.element(node))
        if node.op in ("sum", "product"):
            indices, forward = _indices(node, scope)
            terms = [_written_out(substitute(node.args[0], {node.name: number(i)}), scope) for i in indices]
            if node.op == "sum":
                return Node("add", number(0), *terms) * forward
            return Node("mul", number(1), *terms) ** forward
    return node.with_args(*(_written_out(arg, scope) for arg in node.args))


def _instances_in_use(conditions: Sequence[Condition], scope: Scope, used: Elements) -> list[Condition]:
    """The conditions on the elements in use. Elements that only a condition names join ``used``."""
    for _, needs in list(_instances(conditions, scope, used)):
        used.update(needs)
    return [
        instance for instance, needs in _instances(conditions, scope, used) if needs.keys() <= used.keys()
    ]


def _instances(
    conditions: Sequence[Condition], scope: Scope, used: Elements
) -> Iterator[tuple[Condition, Elements]]:
    for condition in conditions:
        indices = sorted(condition.gap.free - scope.values.keys())
        for choice in product(*(_index_values(condition.gap, index, used) for index in indices)):
            needs: Elements = {}
            gap = substitute(condition.gap, dict(zip(indices, map(number, choice), strict=True)))
            gather(gap, scope, needs)
            if not has_elements(gap := _written_out(gap, scope)):
                yield Condition(gap, condition.relation), needs


def _index_values(gap: Node, index: str, used: Elements) -> list[Number]:
    places = {
        (part.name, place)
        for part in gap.walk()
        if part.op == "element"
        for place, arg in enumerate(part.args)
        if index in arg.free
    }
    taken = (x for sequence, at in used.values() for place, x in enumerate(at) if (sequence, place) in places)
    return sorted({x for x in taken if type(x) is fmpq})


def layout(
    trees: Sequence[Node], conditions: Sequence[Condition], values: Values
) -> tuple[list[str], list[Condition]] | None:
    """The elements in use, in the order in which they get values, and their conditions; None if too many."""
    used: Elements = {}
    try:
        with working(values, 64, 20_000) as scope:
            for tree in trees:
                gather(tree, scope, used)
            on_elements = _instances_in_use(conditions, scope, used)
    except Exhausted:
        return None
    places = {name: (-len(at), sequence, [*map(float, at)]) for name, (sequence, at) in used.items()}
    return sorted(used, key=lambda name: places[name]), on_elements
