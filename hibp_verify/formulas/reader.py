"""What the readers of both syntaxes share."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import sympy as sp
from lark import Token, Tree

from ..trees.rebuild import free_variables
from ..trees.unevaluated import add, negate
from .calls import number
from .limits import MAX_DEPTH, MAX_FACTORS, TOO_DEEP, within_limits
from .names import Names
from .refusal import Node, Refusal


def is_token(node: Node | None, *kinds: str) -> bool:
    return isinstance(node, Token) and node.type in kinds


def is_tree(node: Node | None, *rules: str) -> bool:
    return isinstance(node, Tree) and node.data in rules


def children(node: Node | None) -> list[Node]:
    return list(node.children) if isinstance(node, Tree) else []


def operands(node: Node) -> list[Node]:
    """What a bracket holds, without its punctuation."""
    return [child for child in children(node)[1:-1] if not is_token(child, "COMMA")]


class Reader(ABC):
    """Turns a parse tree into SymPy objects. A subclass has a method for each rule and terminal."""

    def __init__(self, names: Names) -> None:
        self.names = names

    def read(self, node: Node) -> sp.Expr:
        kind = node.type if isinstance(node, Token) else node.data
        method = getattr(self, f"_{kind.lower()}", None)
        if method is None:
            raise Refusal(node, "a value is expected here")
        parts = children(node) if kind in ("product", "term") else []
        if len(factors := [part for part in parts if not is_token(part, "TIMES", "SLASH")]) > MAX_FACTORS:
            raise Refusal(factors[MAX_FACTORS], f"a term has more factors than the limit of {MAX_FACTORS}")
        with self.deeper(node):
            return within_limits(method(node), node)

    @abstractmethod
    def signature(self, node: Node) -> tuple[str, list[Node]] | None:
        """The name and parameters, if this is the f(x) with which a definition starts."""

    @contextmanager
    def deeper(self, place: Node) -> Iterator[None]:
        # One operation can take three levels of the parse tree.
        if self.names.depth > 3 * MAX_DEPTH:
            raise Refusal(place, TOO_DEEP)
        self.names.depth += 1
        try:
            yield
        finally:
            self.names.depth -= 1

    def signed_terms(self, parts: Sequence[Node]) -> sp.Expr:
        terms = [
            negate(self.read(part)) if before == "-" else self.read(part)
            for before, part in zip([None, *parts], parts, strict=False)
            if not is_token(part, "SIGN")
        ]
        return add(*terms)

    def _number(self, token: Token) -> sp.Expr:
        return number(token)

    def _infinity(self, token: Token) -> sp.Expr:
        return sp.oo


def bounded(operator: type, body: sp.Expr, limit: Sequence[sp.Expr], place: Node) -> sp.Expr:
    """A sum, product or integral over ``limit``, which is (variable, from, to)."""
    variable, *ends = limit
    if operator is not sp.Integral:
        if any(variable in free_variables(end) for end in ends):
            raise Refusal(place, f"the index {variable} occurs in its own limits")
        if any(end.is_Rational and not end.is_Integer for end in ends):
            raise Refusal(place, "the limits of a sum or product must be integers")
    return operator(body, (variable, *ends))


def limit_of(body: sp.Expr, variable: sp.Symbol, point: sp.Expr, direction: str, place: Node) -> sp.Expr:
    if point.has(variable):
        raise Refusal(place, f"{variable} cannot tend to a value that depends on it")
    for symbol in sorted(map(str, free_variables(body))):
        if variable.name in symbol.split("_")[1:]:
            raise Refusal(
                place, f"{symbol} would count as a constant in this limit; write it out or rename it"
            )
    return sp.Limit(body, variable, point, direction)


def derivative_of(body: sp.Expr, variable: sp.Symbol, order: sp.Expr, place: Node) -> sp.Expr:
    if order.is_number and not (order.is_Integer and order > 0):
        raise Refusal(place, "the order of a derivative must be a positive integer")
    return sp.Derivative(body, (variable, order), evaluate=False)
