"""Editing a tree without evaluating it, so that x/x keeps its hole and a formula keeps its look."""

import io
import pickle
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

import sympy as sp

_EVALUATING = (sp.Add, sp.Mul, sp.Pow, sp.Function, sp.Min, sp.Max, sp.Rel, sp.Contains)


def rebuilt(node: sp.Basic, arguments: Sequence[sp.Basic]) -> sp.Basic:
    """The same kind of node over other arguments."""
    return node if tuple(arguments) == node.args else _built(node.func, arguments)


def _built(kind: type[sp.Basic], arguments: Sequence[sp.Basic]) -> sp.Basic:
    if issubclass(kind, sp.hyper):
        # Its constructor cancels and sorts the parameters, whatever it is told.
        return sp.Expr.__new__(sp.hyper, *arguments)
    return kind(*arguments, evaluate=False) if issubclass(kind, _EVALUATING) else kind(*arguments)


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, sp.IndexedBase):
            # Its own pickle forgets what is assumed of it.
            return partial(sp.IndexedBase, shape=value.shape, **value.assumptions0), (value.label,)
        return (_built, (value.func, value.args)) if isinstance(value, _EVALUATING) else NotImplemented


def pickled(value: object) -> bytes:
    """For ``pickle.loads``, with every tree in it as it stands."""
    content = io.BytesIO()
    _Pickler(content).dump(value)
    return content.getvalue()


def replaced(tree: sp.Basic, replacements: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    if tree in replacements:
        return replacements[tree]
    if isinstance(tree, sp.Indexed):
        return tree.base[tuple(index.xreplace(replacements) for index in tree.indices)]
    return rebuilt(tree, [replaced(argument, replacements) for argument in tree.args])


@lru_cache(maxsize=4096)
def free_variables(tree: sp.Basic) -> frozenset[sp.Symbol]:
    """Unlike SymPy's ``free_symbols``, this keeps the a in a sum of a/a, and leaves out the n of n[k]."""
    if isinstance(tree, sp.Symbol):
        return frozenset([tree])
    if isinstance(tree, sp.Limit):
        return (free_variables(tree.args[0]) - {tree.args[1]}) | free_variables(tree.args[2])
    if isinstance(tree, sp.Sum | sp.Product | sp.Integral):
        found = free_variables(tree.function)
        for variable, *ends in tree.limits:
            found = (found - {variable}).union(*map(free_variables, ends or [variable]))
        return found
    parts = tree.indices if isinstance(tree, sp.Indexed) else tree.args
    return frozenset().union(*map(free_variables, parts))


def own_variables(node: sp.Basic) -> set[sp.Symbol]:
    """Those that this very node sums, multiplies, integrates, differentiates or takes a limit over."""
    if isinstance(node, sp.Sum | sp.Product | sp.Integral | sp.Derivative):
        return {limit[0] for limit in node.args[1:]}
    return {node.args[1]} if isinstance(node, sp.Limit) else set()


def bound_symbols(tree: sp.Basic) -> list[sp.Symbol]:
    """The variables of its sums, products, integrals, derivatives and limits, by name."""
    return sorted(set().union(*map(own_variables, sp.preorder_traversal(tree))), key=str)
