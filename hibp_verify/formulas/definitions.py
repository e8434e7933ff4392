"""Assumptions that define a variable, p = kappa/(kappa + zeta), or a function, rho(s) = exp(-s)/s.

Both are put in place, so the routes see a formula without them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy as sp
from lark import Token, Tree

from ..claims.domain import integer
from ..claims.notation import formula_text
from ..claims.rebuild import bound_symbols, replaced
from .integers import declared_integers, is_whole
from .limits import MAX_CALLS, Gauge
from .reader import Reader
from .refusal import Node, Refusal, marking


@dataclass
class Function:
    """Its body is read afresh at each call, so that theta_j in it follows a sum over j round the call."""

    name: str
    text: str
    parameters: Sequence[Node]
    body: Node
    reader: Reader
    calls: int = 0

    def __call__(self, arguments: Sequence[sp.Expr], place: Node) -> sp.Expr:
        self.calls += 1
        # A formula is read twice.
        if self.calls > 2 * MAX_CALLS:
            raise Refusal(place, f"{self.name} is called more often than the limit of {MAX_CALLS}")
        if len(arguments) != len(self.parameters):
            raise Refusal(place, f"{self.name} is defined with {len(self.parameters)} in its brackets")
        with marking(self.text, "in an assumption: "):
            body, *parameters = map(self.reader.read, (self.body, *self.parameters))
        if any(value.has(symbol) for value in (*arguments, *parameters) for symbol in bound_symbols(body)):
            raise Refusal(place, f"the definition of {self.name} binds a variable of its argument; rename it")
        return replaced(body, dict(zip(parameters, arguments, strict=True)))


def function_defined(text: str, tree: Tree[Token], reader: Reader) -> Function | None:
    clause, *more = tree.children
    if more or not isinstance(clause, Tree) or clause.children[1:2] != ["="] or len(clause.children) != 3:
        return None
    head = reader.signature(clause.children[0])
    return Function(head[0], text, head[1], clause.children[2], reader) if head else None


def with_variables_defined(
    sides: list[sp.Expr], given: list[sp.Basic], note: Callable[[str], None]
) -> tuple[list[sp.Expr], list[sp.Basic]]:
    while (definition := next((a for a in given if _defines(a, sides, given)), None)) is not None:
        name, value = definition.args
        note(f"{name} is replaced by {formula_text(value)}")
        rest = [assumption for assumption in given if assumption not in (definition, integer(name))]
        sides, given = ([replaced(tree, {name: value}) for tree in trees] for trees in (sides, rest))
        with marking(formula_text(definition), "once this is put in: "):
            gauge = Gauge()
            for tree in (*sides, *given):
                gauge.check(tree, 0)
    return sides, given


def _defines(assumption: sp.Basic, sides: Sequence[sp.Expr], given: Sequence[sp.Basic]) -> bool:
    """An equation stays an assumption if putting it in would capture a variable or lose "m integer"."""
    if not isinstance(assumption, sp.Eq):
        return False
    name, value = assumption.args
    if not name.is_Symbol or value.has(name):
        return False
    bound = {symbol for tree in (*sides, *given) for symbol in bound_symbols(tree)}
    whole = integer(name) not in given or is_whole(value, declared_integers(given))
    return whole and not bound & {name, *value.free_symbols}
