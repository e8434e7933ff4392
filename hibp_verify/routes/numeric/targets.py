"""Where a formula is likeliest to fail: poles, branch points, kinks, and the zeros of divisors."""

from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, replace

from ...trees.node import BINDERS, Node, infinity, number, substitute, symbol
from .functions import KINKS, critical_arguments, lattice_arguments

_STEP = "step#"


@dataclass(frozen=True)
class Target:
    """The zeros of ``gap``. With an ``index``, those for each whole value of it from ``low`` to ``high``."""

    gap: Node
    kink: bool = False
    index: str = ""
    low: Node = number(0)  # noqa: RUF009
    high: Node = number(0)  # noqa: RUF009

    @property
    def variables(self) -> frozenset[str]:
        return (self.gap.free - {self.index}) | self.low.free | self.high.free

    def with_value(self, name: str, value: Node) -> "Target":
        gap, low, high = (substitute(tree, {name: value}) for tree in (self.gap, self.low, self.high))
        return replace(self, gap=gap, low=low, high=high)


def reachable(found: Iterable[Target], names: Set[str]) -> list[Target]:
    """Those that depend on these variables alone, and on no element, sum or integral."""
    return [target for target in dict.fromkeys(found) if target.variables <= names and is_plain(target.gap)]


def is_plain(gap: Node) -> bool:
    return not any(part.op in BINDERS or part.op == "element" for part in gap.walk())


def is_curved(gap: Node, name: str | None = None) -> bool:
    """In that variable, or in any."""
    parts = (part for part in gap.walk() if name is None or name in part.free)
    return any(part.op not in ("number", "symbol", "add", "mul") for part in parts)


def targets(node: Node) -> Iterator[Target]:
    """A bound variable is put at its ends, and the index of a sum or product between them too."""
    is_root = node.op == "pow" and node.args[1].op == "number" and node.args[1].value.q > 1
    yield from (Target(gap, node.op in KINKS or is_root) for gap in critical_arguments(node))
    for argument in lattice_arguments(node):
        first = -Node("oo") if node.op == "floor" else number(0)
        yield Target(argument + symbol(_STEP), index=_STEP, low=first, high=Node("oo"))
    for position, arg in enumerate(node.args):
        for target in targets(arg):
            if node.op not in BINDERS or position > 0 or node.name not in target.variables:
                yield target
                continue
            ends = node.args[1:2] if node.op in ("limit", "derivative") else node.args[1:]
            yield from (target.with_value(node.name, end) for end in ends if not infinity(end))
            if node.op in ("sum", "product") and not target.index:
                yield replace(target, index=node.name, low=ends[0], high=ends[1])
