"""Assumptions that define a variable or a sequence, p = kappa/(kappa + zeta), or a function.

They are put in place, so the routes see a formula without them.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from lark import Token, Tree

from .._errors import InputError
from ..claims.domain import integer
from ..claims.notation import formula_text
from ..claims.rebuild import bound_symbols, free_variables, own_variables, replaced
from .integers import declared_integers, is_whole
from .limits import MAX_CALLS, Gauge
from .names import variables_of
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
    while found := next(_definitions(sides, given), None):
        equation, name, value = found
        note(f"{name} is replaced by {formula_text(value)}")
        values = _values(name, value, [*sides, *given])
        rest = [a for a in given if a != equation and a not in map(integer, values)]
        sides, given = ([replaced(tree, values) for tree in trees] for trees in (sides, rest))
        with marking(formula_text(equation), "once this is put in: "):
            gauge = Gauge()
            for tree in (*sides, *given):
                gauge.check(tree, 0)
    for equation in (assumption for assumption in given if isinstance(assumption, sp.Eq)):
        _refuse_hidden_dependence(equation.lhs, equation.rhs, sides)
        _refuse_hidden_dependence(equation.rhs, equation.lhs, sides)
    return sides, given


def _refuse_hidden_dependence(name: sp.Expr, value: sp.Expr, sides: Sequence[sp.Expr]) -> None:
    """Left as an assumption, y = x^2 would make y a constant under d/dx, or in an integral over x."""
    for node in (node for side in sides for node in sp.preorder_traversal(side)):
        if not (own := own_variables(node)):
            continue
        if name in free_variables(node.args[0]) - own and (running := own & free_variables(value)):
            variable = min(map(str, running))
            raise InputError(
                f"{name} would count as a constant where {variable} varies; "
                f"write {name}({variable}) in the formula and in its definition"
            )


def _definitions(
    sides: Sequence[sp.Expr], given: Sequence[sp.Basic]
) -> Iterator[tuple[sp.Basic, sp.Expr, sp.Expr]]:
    """Each equation that defines a name on either of its sides, with that name and its value.

    An equation stays an assumption if putting it in would capture a variable or lose "m integer".
    """
    integers = declared_integers(given)
    for equation in (assumption for assumption in given if isinstance(assumption, sp.Eq)):
        for name, value in (equation.args, equation.args[::-1]):
            whole = not is_whole(name, integers) or is_whole(value, integers)
            if whole and _can_replace(name, value, [*sides, *given], variables_of(sides)):
                yield equation, name, value


def _can_replace(name: sp.Expr, value: sp.Expr, trees: Sequence[sp.Basic], free: set[sp.Symbol]) -> bool:
    bound = {symbol for tree in trees for symbol in bound_symbols(tree)}
    if not isinstance(name, sp.Indexed):
        return name.is_Symbol and not value.has(name) and not bound & {name, *free_variables(value)}
    # Only an equation for every index defines a sequence: p_k = …, and not p_1 = … or p_r = ….
    indices = {index for index in name.indices if index.is_Symbol} - free
    used = variables_of(index for element in _elements(name, trees) for index in element.indices)
    captured = bound & (variables_of([value]) - indices) or used & set(bound_symbols(value))
    return len(indices) == name.rank and not value.has(name.base) and not captured


def _values(name: sp.Expr, value: sp.Expr, trees: Sequence[sp.Basic]) -> dict[sp.Basic, sp.Basic]:
    if not isinstance(name, sp.Indexed):
        return {name: value}
    return {
        element: replaced(value, dict(zip(name.indices, element.indices, strict=True)))
        for element in _elements(name, trees)
    }


def _elements(name: sp.Indexed, trees: Sequence[sp.Basic]) -> set[sp.Indexed]:
    return {element for tree in trees for element in tree.atoms(sp.Indexed) if element.base == name.base}
