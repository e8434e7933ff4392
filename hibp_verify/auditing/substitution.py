"""Both sides of an identity at values that a user names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import mpmath
import sympy as sp

from ..claims.claim import Identity
from ..notation.printing import formula_text
from ..routes import numeric

# A symbol's name, or a sequence's name with its indices.
Name = tuple[str, tuple[int, ...]]


@dataclass(frozen=True)
class Sides:
    at: Mapping[sp.Basic, sp.Rational]
    defined: str
    printed: str


class NotApplicable(Exception):
    """The values are not a point of the claim's domain."""


def variables_by_name(claim: Identity) -> dict[str, sp.Basic]:
    domain = claim.domain
    return {str(variable): variable for variable in (*domain.symbols, *domain.sequences)}


def sides_at(claim: Identity, values: Mapping[Name, sp.Rational], digits: int) -> Sides:
    domain, variables = claim.domain, variables_by_name(claim)
    point = {
        variables[name][indices] if indices else variables[name]: value
        for (name, indices), value in values.items()
        if name in variables and bool(indices) == (variables[name] in domain.sequences)
    }
    if missing := [str(symbol) for symbol in domain.symbols if symbol not in point]:
        raise NotApplicable(f"it needs a value for {', '.join(missing)}")
    for variable, value in point.items():
        if getattr(variable, "base", variable) in domain.integers and not value.is_Integer:
            raise NotApplicable(f"{variable} must be an integer")
    for condition in domain.conditions:
        if any(instance.xreplace(point) is sp.false for instance in _instances(condition, point)):
            raise NotApplicable(f"it assumes {formula_text(condition)}")
    return Sides(point, _value(claim.defined, point, digits), _value(claim.printed, point, digits))


def _instances(condition: sp.Rel, point: Mapping[sp.Basic, sp.Rational]) -> Iterator[sp.Basic]:
    """The condition itself and, where it speaks of every n[k], one copy for each element with a value."""
    yield condition
    for pattern in condition.atoms(sp.Indexed):
        for element in point:
            if getattr(element, "base", None) == pattern.base and element.rank == pattern.rank:
                pairs = zip(pattern.indices, element.indices, strict=True)
                yield condition.xreplace({index: at for index, at in pairs if index.is_Symbol})


def _value(side: sp.Expr, point: Mapping[sp.Basic, sp.Rational], digits: int) -> str:
    try:
        return str(mpmath.nstr(numeric.evaluate(side, point, digits + 5), digits))
    except numeric.Undefined as reason:
        return f"undefined: {reason}"
    except numeric.Undecided as reason:
        return f"not computed: {reason}"
