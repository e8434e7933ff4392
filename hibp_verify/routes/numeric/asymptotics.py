"""The expansion of a tree as its variable approaches a point, or infinity."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from operator import add, mul
from typing import TypeVar

from flint import arb

from ...arithmetic.balls import ZERO, Number, as_integer
from ...arithmetic.failures import Undecided, Undefined
from ...functions import BY_OP
from ...trees.node import BINDERS, Node
from . import special_series as special
from .scales import Frame
from .scope import MOST_TERMS, Scope
from .series import Series, TooShort, constant

Result = TypeVar("Result")
_JOINS = {"add": add, "sum": add, "mul": mul, "product": mul}


@dataclass(frozen=True)
class Approach:
    """x = origin + step · X^outward as X → ∞: towards the origin if ``outward`` is -1, away if it is 1."""

    origin: Number
    step: Number
    outward: int


def expand(node: Node, name: str, scope: Scope, path: Approach, order: int, log_start: arb) -> Series:
    """Raises ``Undecided`` if the tree cannot be expanded."""
    written = [part.value for part in node.walk() if part.op == "number"]
    given = [scope.values[other] for other in sorted(node.free - {name}) if other in scope.values]
    frame = Frame([*written, *given, path.origin, path.step], order, log_start, scope.work)
    x = Series(frame, {frame.power(path.outward): path.step}) + path.origin
    try:
        return _Expander(name, x, scope).series(node)
    except (Undefined, ZeroDivisionError) as failure:
        # It may be a pole only of the formula that was used to expand, so it shows nothing.
        raise Undecided(f"no expansion: {failure}") from None


def with_enough_terms(use: Callable[[int], Result], order: int) -> Result:
    for factor in (1, 2):
        try:
            return use(order * factor)
        except TooShort:
            continue
    return use(order * 4)


@dataclass(frozen=True)
class _Expander:
    name: str
    x: Series
    scope: Scope

    def series(self, node: Node) -> Series:
        if self.name not in node.free:
            return constant(self.x.frame, self.scope.value(node))
        if node.op == "symbol":
            return self.x
        if node.op in _JOINS:
            parts = self.scope.written_out(node, self.name) if node.op in BINDERS else node.args
            return reduce(_JOINS[node.op], [*map(self.series, parts)])
        if node.op == "max":
            return reduce(lambda a, b: a if (a - b).sign() >= 0 else b, map(self.series, node.args))
        if (found := self._in_one_argument(node)) is not None:
            return found
        function = BY_OP.get(node.op)
        if function and function.power_series:
            return special.regular(function.power_series, self.series(node.args[0]))
        if function and function.expanded_as and (equal := function.expanded_as(self, *node.args)):
            return self.series(equal)
        raise Undecided(f"{node.op} cannot be expanded")

    def fixed(self, node: Node) -> Number | None:
        return None if self.name in node.free else self.scope.value(node)

    def sign(self, node: Node) -> int:
        return self.series(node).sign()

    def _in_one_argument(self, node: Node) -> Series | None:
        """A function with an expansion of its own, if only one of its arguments varies."""
        fixed: list[Number] = [self.fixed(arg) for arg in node.args]
        varying = [position for position, value in enumerate(fixed) if value is None]
        if len(varying) != 1:
            return None
        [position], first = varying, fixed[0]
        moving = partial(self.series, node.args[position])
        match node.op, position:
            case "pow", 1 if first == 1:
                # The exponent needs no expansion, but then nothing shows that it stays defined.
                self.scope.work.estimated = True
                return constant(self.x.frame, first)
            case "pow", 1 if first == 0 and moving().sign() > 0:
                return constant(self.x.frame, ZERO)
            case "risingfactorial", 0 if as_integer(fixed[1]) in range(MOST_TERMS):
                return special.rising(moving(), int(fixed[1].p))
            case "polygamma", 1 if first == 0:
                return special.digamma(moving())
            case "hyper", _ if fixed[-1] is None:
                count = int(first.p) + 1
                return special.hyper(fixed[1:count], fixed[count:-1], moving())
            case key if key in special.EXPANSIONS:
                return special.EXPANSIONS[key](*fixed[:position], moving(), *fixed[position + 1 :])
        return None
