"""Evaluating a tree at given values, within a budget of work."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from operator import add, mul

from flint import arb, ctx, fmpq

from ...arithmetic.balls import Number, as_integer, is_finite, may_be_zero, sign, tidy
from ...arithmetic.failures import Undecided, Undefined
from ...functions.powers import ball_power
from ...trees.node import BINDERS, Node, element_name, number, substitute
from .cancellation import cancels
from .functions import apply

Function = Callable[[Number], Number]
_ARITHMETIC = {"add": add, "mul": mul}
MOST_TERMS = 200


class Exhausted(Exception):
    """The budget is spent. It is not an ``Undecided``, so that no fallback method takes it up."""


@dataclass
class Work:
    """Work is counted in steps of about a microsecond, so that every machine stops at the same place."""

    limit: int
    spent: int = 0
    # Whether any error was estimated rather than bounded.
    estimated: bool = False
    # The integrals and series that have been charged for.
    paid: set[object] = field(default_factory=set)

    def charge(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self.limit:
            raise Exhausted


def step_cost(weight: int) -> int:
    """What a tree of that weight costs at the present precision."""
    return int((weight + 2) * (1 + (ctx.prec / 700) ** 1.7))


@dataclass(frozen=True)
class Scope:
    values: Mapping[str, Number]
    # The bits of relative accuracy that integrals, series and limits aim for.
    goal: int
    work: Work
    # Evaluates the nodes that bind a variable, and hypergeometric series.
    process: Callable[[Node, "Scope"], Number]

    def at(self, name: str, value: Number) -> "Scope":
        return Scope({**self.values, name: value}, self.goal, self.work, self.process)

    @contextmanager
    def with_more_bits(self, bits: int) -> Iterator["Scope"]:
        with ctx.workprec(ctx.prec + bits):
            yield replace(self, goal=self.goal + bits)

    def value(self, node: Node) -> Number:
        op = node.op
        if op == "number":
            return node.value
        if op in ("symbol", "element"):
            name = node.name if op == "symbol" else self.element(node)
            if name not in self.values:
                raise Undecided(f"{name} has no value")
            return self.values[name]
        if op in BINDERS or op == "hyper":
            return self.process(node, self)
        if op == "unknown":
            raise Undecided(f"{node.name} cannot be evaluated")
        args = [self.value(arg) for arg in node.args]
        if op == "pow" and _may_divide_by_zero(*args) and cancels(node.args[0], self.value):
            raise Undefined("division by zero")
        return tidy(reduce(_ARITHMETIC[op], args)) if op in _ARITHMETIC else apply(op, *args)

    def element(self, node: Node) -> str:
        return element_name(node.name, [self.value(index) for index in node.args])

    def end(self, node: Node, limit: Node) -> int:
        if (found := as_integer(self.value(limit))) is None:
            raise Undecided(f"a limit of a {node.op} is not an integer; add that to the assumptions")
        return found

    def indices(self, node: Node) -> tuple[range, int]:
        """Those of a finite sum or product, and -1 for a reversed range, as SymPy documents for ``Sum``."""
        first, stop = self.end(node, node.args[1]), self.end(node, node.args[2]) + 1
        return (range(first, stop), 1) if first <= stop else (range(stop, first), -1)

    def written_out(self, node: Node, name: str) -> tuple[Node, ...]:
        """The terms of a short sum or product whose range is free of that variable; one at least."""
        varies = any(name in limit.free for limit in node.args[1:])
        indices, forward = (range(0), 0) if varies else self.indices(node)
        if forward != 1 or indices[MOST_TERMS:]:
            raise Undecided(f"this {node.op} cannot be written out")
        return terms(node, indices) or (number(int(node.op == "product")),)

    def function(self, node: Node, name: str) -> Function:
        """The node as a function of one variable. What does not depend on it is computed once, now."""
        compiled, charge, cost = self._compile(node, name), self.work.charge, step_cost(node.weight)

        def charged(x: Number) -> Number:
            charge(cost)
            return compiled(x)

        return charged

    def _compile(self, node: Node, name: str) -> Function:
        if name not in node.free:
            constant = self.value(node)
            return lambda _: constant
        if node.op == "symbol":
            return lambda x: x
        if node.op in BINDERS or node.op in ("element", "hyper"):
            return lambda x: self.at(name, x).value(node)
        parts = [self._compile(arg, name) for arg in node.args]
        if node.op in _ARITHMETIC:
            return combine_all(_ARITHMETIC[node.op], parts)
        if node.op == "pow":
            return combine(ball_power, *parts)
        if node.op == "exp":
            (inner,) = parts
            return lambda x: y.exp() if type(y := inner(x)) is arb else apply("exp", y)
        return lambda x: apply(node.op, *[part(x) for part in parts])


@lru_cache(maxsize=256)
def terms(node: Node, indices: range) -> tuple[Node, ...]:
    return tuple(substitute(node.args[0], {node.name: number(k)}) for k in indices)


def _may_divide_by_zero(base: Number, exponent: Number) -> bool:
    return type(base) is not fmpq and may_be_zero(base) and is_finite(base) and sign(exponent) == -1


def combine_all(operation: Callable[[Number, Number], Number], parts: Sequence[Function]) -> Function:
    """By halves, since a thousand terms nested one in another would pass Python's limit on recursion."""
    half = len(parts) // 2
    if not half:
        return parts[0]
    return combine(operation, combine_all(operation, parts[:half]), combine_all(operation, parts[half:]))


def combine(operation: Callable[[Number, Number], Number], first: Function, second: Function) -> Function:
    return lambda x: operation(first(x), second(x))
