"""Assumptions that define a variable or a sequence, p = kappa/(kappa + zeta), or a function.

They are put in place, so the routes see a formula without them.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from lark import Token, Tree

from .._errors import InputError
from ..claims.domain import integer, outside_indices, real
from ..notation.printing import formula_text
from ..trees.rebuild import bound_symbols, free_variables, own_variables, replaced
from .calls import DEFINABLE
from .integers import Ranges, declared_integers, is_running, is_whole, walk
from .limits import MAX_CALLS, within_limits
from .names import variables_of
from .reader import Reader
from .refusal import Node, Refusal, marking
from .tokens import spelt

_Order = sp.Gt | sp.Lt | sp.Ge | sp.Le


@dataclass
class Function:
    """Its body is read afresh at each call, so that theta_j in it follows a sum over j round the call."""

    name: str
    text: str
    parameters: Sequence[Node]
    body: Node
    reader: Reader
    calls: int = 0

    def may_be_equation(self, others: str) -> bool:
        """As f(x) = y is, for a known f. It would define a constant, which the other texts never call."""
        if self.name not in DEFINABLE or re.search(rf"(?<![A-Za-z]){self.name}(?![A-Za-z])", others):
            return False
        used = {part for name in Tree("", [self.body]).scan_values(bool) for part in spelt(name).split("_")}
        return len(self.parameters) == 1 and spelt(str(self.parameters[0])).split("_")[0] not in used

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
        rest = [a for a in rest if not _follows(a, name, value, sides, rest)]
        rest += [a for a in _realness(name, value, sides, rest) if not is_plainly_real(a.args[0], rest)]
        sides, given = ([replaced(tree, values) for tree in trees] for trees in (sides, rest))
        with marking(formula_text(equation), "once this is put in: "):
            for tree in (*sides, *given):
                within_limits(tree, 0)
    for equation in (assumption for assumption in given if isinstance(assumption, sp.Eq)):
        _refuse_hidden_dependence(equation.lhs, equation.rhs, sides)
        _refuse_hidden_dependence(equation.rhs, equation.lhs, sides)
    return sides, given


def _realness(
    name: sp.Expr, value: sp.Expr, sides: Sequence[sp.Expr], given: Sequence[sp.Basic]
) -> Iterator[sp.Basic]:
    """The name stood for a real number, and y = sqrt(x) says that x is not negative."""
    if not (name.is_Indexed and outside_indices(value) & set(name.indices)):
        yield real(value)
        return
    # A formula in the index, such as p_k = 1/k, is meant for the elements in use.
    for element, ranges in _uses(name, sides):
        used = term = _value_of(element, name, value)
        endless = False
        for index, low, high in ranges:
            if index in free_variables(used):
                finite = [end for end in (low, high) if not end.has(sp.oo, -sp.oo)]
                used = sp.Sum(used, (index, (finite or [0])[0], (finite or [0])[-1]))
                endless |= len(finite) < 2
        if free_variables(used) & variables_of([element]) <= variables_of(sides):
            yield real(used)
        # One term does not speak for a series. With its index left in, this bars every refutation.
        if endless and free_variables(used) and not _Signs(given).within(ranges).is_real(term):
            taken = sp.Tuple(value, *sides, *given).atoms(sp.Symbol) | set(name.indices)
            yield real(replaced(value, {index: _apart(index, taken) for index in name.indices}))


def _apart(index: sp.Symbol, taken: set[sp.Symbol]) -> sp.Symbol:
    return _apart(sp.Symbol(f"{index}_"), taken) if index in taken else index


def _uses(name: sp.Indexed, trees: Sequence[sp.Basic]) -> Iterator[tuple[sp.Indexed, Ranges]]:
    found = (found for tree in trees for found in walk(tree, ()))
    return ((node, ranges) for node, ranges in found if node.is_Indexed and node.base == name.base)


@dataclass(frozen=True)
class _Signs:
    """What the signs of single variables show."""

    given: Sequence[sp.Basic]
    indices: frozenset[sp.Basic] = frozenset()

    def within(self, ranges: Ranges) -> "_Signs":
        """Inside these sums. One that may end below 0 may run backwards, into the negative indices."""
        signs = self
        for index, low, high in reversed(ranges):
            given = [a for a in signs.given if index not in outside_indices(a)]
            if signs.is_nonnegative(low) and (high is sp.oo or signs.is_nonnegative(high)):
                given.append(sp.Ge(index, int(signs.is_positive(low)), evaluate=False))
            signs = _Signs(given, signs.indices | {index})
        return signs

    def _is_count(self, node: sp.Expr) -> bool:
        return is_whole(node, set(self.indices)) and self.is_nonnegative(node)

    def is_nonnegative(self, node: sp.Expr) -> bool:
        return self._least_sign(node) >= 0

    def is_positive(self, node: sp.Expr) -> bool:
        return self._least_sign(node) > 0

    def _least_sign(self, node: sp.Expr) -> int:
        if node.is_Add or node.is_Mul:
            signs = [self._least_sign(part) for part in node.args]
            if node.is_Mul:
                return min(signs)
            return max(signs) if min(signs) >= 0 else 1 if self._is_gap(node) else -1
        if node.is_Pow or isinstance(node, sp.exp):
            return 1 if self.is_positive(node.base) and self.is_real(node.exp) else -1
        if isinstance(node, sp.factorial):
            return 1 if self.is_nonnegative(node.args[0]) else -1
        if node.is_Atom and node.is_nonnegative:
            return int(bool(node.is_positive))
        bounds = (a for a in self.given if isinstance(a, _Order) and a.gts == node and a.lts.is_Rational)
        signs = [int(a.lts != 0 or isinstance(a, sp.Gt | sp.Lt)) for a in bounds if a.lts >= 0]
        return max(signs, default=-1)

    def _is_gap(self, node: sp.Expr) -> bool:
        """Whether it is 1 - q, beside q < 1."""
        strict = (a for a in self.given if isinstance(a, sp.Gt | sp.Lt) and a.gts.is_Atom and a.lts.is_Atom)
        return any(len(node.args) == 2 and {a.gts, -a.lts} == {*node.args} for a in strict)

    def is_real(self, node: sp.Expr) -> bool:
        if node.is_Pow:
            if node.base.is_Rational and node.base != 0 and is_whole(node.exp, set(self.indices)):
                return True
            return self.is_positive(node) or (self._is_count(node.exp) and self.is_real(node.base))
        if isinstance(node, sp.log | sp.gamma):
            return self.is_positive(node.args[0])
        if isinstance(node, sp.factorial):
            return self.is_positive(node)
        if isinstance(node, sp.rf | sp.ff):
            return self.is_real(node.args[0]) and self._is_count(node.args[1])
        if isinstance(node, sp.Sum):
            return not node.has(sp.oo, -sp.oo) and self.within(node.limits).is_real(node.function)
        entire = node.is_Add or node.is_Mul or isinstance(node, sp.exp | sp.sin | sp.cos | sp.Abs)
        return node.is_Atom or node.is_Indexed or (entire and all(map(self.is_real, node.args)))


def is_plainly_real(value: sp.Expr, given: Sequence[sp.Basic]) -> bool:
    return _Signs(given).is_real(value)


def _follows(
    assumption: sp.Basic, name: sp.Expr, value: sp.Expr, sides: Sequence[sp.Expr], given: Sequence[sp.Basic]
) -> bool:
    """Whether it is p_k > 0, which the formula for p_k shows anyway, from 1 on and at each index in use."""
    if not (name.is_Indexed and isinstance(assumption, _Order) and assumption.lts == 0):
        return False
    subject = assumption.gts
    if not (subject.is_Indexed and subject.base == name.base):
        return False
    signs = _Signs([a for a in given if not a.has(name.base)])
    uses = [*_uses(name, [*sides, *(a for a in given if a != assumption)])]
    if is_running(subject, (), variables_of(sides)):
        uses.append((name, tuple(sp.Tuple(index, 1, sp.oo) for index in name.indices)))
    else:
        uses = [(subject, ())]
    return all(signs.within(ranges).is_positive(_value_of(used, name, value)) for used, ranges in uses)


def _refuse_hidden_dependence(name: sp.Expr, value: sp.Expr, sides: Sequence[sp.Expr]) -> None:
    """Left as an assumption, y = x^2 would make y a constant under d/dx, or in an integral over x."""
    for node in (node for side in sides for node in sp.preorder_traversal(side)):
        own = own_variables(node)
        if own and (running := own & free_variables(value)) and name in free_variables(node.args[0]) - own:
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
    free = variables_of(sides)
    integers = declared_integers(given, free)
    equations = [assumption for assumption in given if isinstance(assumption, sp.Eq)]
    # A sequence that is a formula in its index goes first, so that those made from it are such formulas too.
    for equation in sorted(equations, key=lambda e: len(e.atoms(sp.Indexed)) > 1):
        for name, value in (equation.args, equation.args[::-1]):
            whole = not is_whole(name, integers) or is_whole(value, integers)
            # Of a sequence, one element may be an integer and the others not.
            whole &= not (name.is_Indexed and any(v.is_Indexed and v.base == name.base for v in integers))
            if whole and _can_replace(name, value, [*sides, *given], free):
                yield equation, name, value


def _can_replace(name: sp.Expr, value: sp.Expr, trees: Sequence[sp.Basic], free: set[sp.Symbol]) -> bool:
    bound = {symbol for tree in trees for symbol in bound_symbols(tree)}
    # An equation with such an index holds for every value of it, which says more than a definition does.
    running = variables_of(value.atoms(sp.Indexed)) & free_variables(value) - free
    if not isinstance(name, sp.Indexed):
        captured = bound & {name, *free_variables(value)}
        return name.is_Symbol and not value.has(name) and not captured and not running
    # Only an equation for every index defines a sequence: p_k = …, and not p_1 = … or p_r = ….
    indices = {index for index in name.indices if index.is_Symbol} - free
    used = variables_of(index for element in _elements(name, trees) for index in element.indices)
    captured = bound & (variables_of([value]) - indices) or used & set(bound_symbols(value))
    return len(indices) == name.rank and running <= indices and not value.has(name.base) and not captured


def _values(name: sp.Expr, value: sp.Expr, trees: Sequence[sp.Basic]) -> dict[sp.Basic, sp.Basic]:
    if not isinstance(name, sp.Indexed):
        return {name: value}
    return {element: _value_of(element, name, value) for element in _elements(name, trees)}


def _value_of(element: sp.Indexed, name: sp.Indexed, value: sp.Expr) -> sp.Expr:
    inner = _values(name, value, element.indices)
    indices = (replaced(index, inner) for index in element.indices)
    return replaced(value, dict(zip(name.indices, indices, strict=True)))


def _elements(name: sp.Indexed, trees: Sequence[sp.Basic]) -> set[sp.Indexed]:
    return {element for tree in trees for element in tree.atoms(sp.Indexed) if element.base == name.base}
