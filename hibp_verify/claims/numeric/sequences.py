"""Which elements of its sequences a claim uses at a point, and what is assumed of them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import product

from flint import fmpq

from .balls import Number, Undecided, Undefined, whole
from .region import Condition
from .scope import Scope
from .tree import BINDERS, Node, number, substitute, symbol

# A name, such as "n[1, 2]", with the sequence and the indices in it.
Elements = dict[str, tuple[str, tuple[Number, ...]]]


@lru_cache(maxsize=4096)
def has_elements(node: Node) -> bool:
    return node.op == "element" or any(map(has_elements, node.args))


def unrolled(node: Node, scope: Scope, found: Elements) -> Node:
    """The tree with its elements as plain symbols, which are added to ``found``.

    A part whose range or index has no value yet is left as it is.
    """
    if not has_elements(node):
        return node
    scope.work.charge(10)
    if node.op == "element":
        for index in node.args:
            unrolled(index, scope, found)
        with suppress(Undefined, Undecided):
            name = scope.element(node)
            found[name] = node.name, tuple(scope.value(index) for index in node.args)
            return symbol(name)
        return node
    if node.op not in ("sum", "product"):
        return node.with_args(*(unrolled(arg, scope, found) for arg in node.args))
    for end in node.args[1:]:
        unrolled(end, scope, found)
    with suppress(Undefined, Undecided):
        low, high = (whole(scope.value(end)) for end in node.args[1:])
        if low is not None and high is not None:
            return _written_out(node, low, high, scope, found)
    return node


def _written_out(node: Node, low: int, high: int, scope: Scope, found: Elements) -> Node:
    terms = []
    for index in range(min(low, high + 1), max(low, high + 1)):
        scope.work.charge(10 + node.weight)
        terms.append(unrolled(substitute(node.args[0], {node.name: number(index)}), scope, found))
    if node.op == "sum":
        return Node("add", number(0), *terms) * (1 if low <= high else -1)
    return Node("mul", number(1), *terms) ** (1 if low <= high else -1)


def instances(conditions: Sequence[Condition], scope: Scope, used: Elements) -> list[Condition]:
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
            gap = unrolled(gap, scope, needs)
            if not any(part.op in BINDERS and has_elements(part) for part in gap.walk()):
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
