"""Which variables are integers: those declared so, and those that can be nothing else."""

from collections.abc import Iterator, Sequence

import sympy as sp

from ..claims.rebuild import bound_symbols
from .names import variables_of


def declared_integers(given: Sequence[sp.Basic]) -> set[sp.Basic]:
    return {_owner(assumption.args[0]) for assumption in given if isinstance(assumption, sp.Contains)}


def is_whole(value: sp.Expr, integers: set[sp.Basic]) -> bool:
    if value.is_Add or value.is_Mul:
        return all(is_whole(part, integers) for part in value.args)
    if isinstance(value, sp.Sum | sp.Product):
        return is_whole(value.function, integers | set(value.variables))
    return bool(value.is_Integer) or _owner(value) in integers


def implied_integers(sides: Sequence[sp.Expr], given: Sequence[sp.Basic]) -> list[sp.Expr]:
    """Variables that must be integers for a sum, a product or an index to mean anything."""
    free = variables_of(sides)
    known = declared_integers(given) | {s for side in sides for s in bound_symbols(side) if s not in free}
    found = []
    for count in sorted((count for side in sides for count in _counts(side)), key=lambda c: len(c.args)):
        unknown = [term for term in sp.Add.make_args(count) if not is_whole(term, known)]
        if len(unknown) == 1 and (unknown[0] in free or isinstance(unknown[0], sp.Indexed)):
            found.append(unknown[0])
            known.add(_owner(unknown[0]))
    return found


def _counts(side: sp.Expr) -> Iterator[sp.Expr]:
    for node in sp.preorder_traversal(side):
        if isinstance(node, sp.Sum | sp.Product | sp.Derivative):
            yield from (end for limit in node.args[1:] for end in limit[1:])
        elif isinstance(node, sp.Indexed):
            yield from node.indices


def _owner(variable: sp.Basic) -> sp.Basic:
    return variable.base if isinstance(variable, sp.Indexed) else variable
