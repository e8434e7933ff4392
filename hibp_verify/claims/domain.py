"""A claim's assumptions as data."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from .._errors import InputError
from .rebuild import free_variables


def integer(variable: sp.Expr) -> sp.Basic:
    """The assumption that a symbol, or every element ``n[k]`` of a sequence, is an integer."""
    return sp.Contains(variable, sp.S.Integers, evaluate=False)


@dataclass(frozen=True)
class Domain:
    """Where a claim is made. Every variable is a finite real number.

    A condition on an element ``n[k]``, with ``k`` not among the symbols, holds for every index.
    """

    symbols: tuple[sp.Symbol, ...]
    sequences: tuple[sp.IndexedBase, ...]
    integers: frozenset[sp.Basic]
    conditions: tuple[sp.Rel, ...]


def read_domain(sides: Sequence[sp.Expr], given: Sequence[sp.Basic]) -> Domain:
    """Gather the assumptions in ``given`` and those that the symbols themselves carry."""
    assumptions = list(_flatten(given))
    sequences = {element.base for tree in (*sides, *assumptions) for element in tree.atoms(sp.Indexed)}
    labels = {sequence.label for sequence in sequences}
    in_sides = {symbol for side in sides for symbol in free_variables(side)}
    in_assumptions = {symbol for assumption in assumptions for symbol in outside_indices(assumption)}
    elements = {element for assumption in assumptions for element in assumption.atoms(sp.Indexed)}
    indices = {index for element in elements for index in element.indices}
    if stray := sorted((indices & in_assumptions) - in_sides, key=str):
        raise InputError(f"{stray[0]} stands for every index, so an assumption may use it only as an index")
    symbols = sorted((in_sides | in_assumptions) - labels, key=str)
    if len({str(symbol) for symbol in symbols}) < len(symbols):
        raise InputError("two different symbols share a name; create each symbol once")

    integers = {variable for variable in (*symbols, *sequences) if variable.is_integer}
    conditions = [condition for symbol in symbols for condition in _carried(symbol)]
    for assumption in assumptions:
        if isinstance(assumption, sp.Rel):
            conditions.append(assumption)
        else:
            integers.add(_integer_variable(assumption))
    return Domain(tuple(symbols), tuple(sorted(sequences, key=str)), frozenset(integers), tuple(conditions))


def _flatten(given: Iterable[sp.Basic]) -> Iterator[sp.Basic]:
    for assumption in given:
        if assumption is sp.false or assumption is False:
            raise InputError("nothing satisfies the assumptions: one of them is always false")
        if isinstance(assumption, sp.And):
            yield from _flatten(assumption.args)
        elif isinstance(assumption, sp.Rel | sp.Contains):
            yield assumption
        elif assumption is not sp.true and assumption is not True:
            raise InputError(f"an assumption is a comparison or integer(symbol), not {assumption}")


def _integer_variable(assumption: sp.Contains) -> sp.Basic:
    variable, members = assumption.args
    if members is not sp.S.Integers or not isinstance(variable, sp.Symbol | sp.Indexed):
        raise InputError(f"an assumption is a comparison or integer(symbol), not {assumption}")
    return variable.base if isinstance(variable, sp.Indexed) else variable


def outside_indices(tree: sp.Basic) -> set[sp.Symbol]:
    """The free variables that occur other than as the k of n[k]."""
    if isinstance(tree, sp.Symbol):
        return {tree}
    if isinstance(tree, sp.Indexed):
        return set()
    return {symbol for argument in tree.args for symbol in outside_indices(argument)} & free_variables(tree)


def _carried(symbol: sp.Symbol) -> Iterator[sp.Rel]:
    """SymPy turns ``x > 0`` into True for a positive symbol, so the symbol has to be asked."""
    for holds, relation in (
        (symbol.is_positive, sp.Gt),
        (symbol.is_negative, sp.Lt),
        (symbol.is_nonnegative, sp.Ge),
        (symbol.is_nonpositive, sp.Le),
        (symbol.is_nonzero, sp.Ne),
    ):
        if holds:
            yield relation(symbol, 0, evaluate=False)
            return
