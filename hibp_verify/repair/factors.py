"""Finding a simple factor between two sides: a constant, times a few powers of the formula's own parts.

The logarithm of the ratio of the sides is then a short linear combination of terms
exponent × log(base), which is looked for among its values at a few points.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import Any, NamedTuple

import mpmath
import numpy as np
import sympy as sp
from numpy.typing import NDArray

from ..claims.domain import Domain
from ..notation.printing import formula_text
from ..trees import unevaluated
from .probe import BITS, Probe

_Floats = NDArray[np.float64]
_MOST_POWERS, _MOST_BASES, _MOST_EXPONENTS = 4, 90, 30
# How many of the simplest terms are tried in pairs, when four are looked for.
_PAIRED = 50
_TOLERANCE = 1e-8
_IRRATIONALS = (sp.pi, sp.sqrt(sp.pi), sp.sqrt(2), sp.sqrt(2 * sp.pi), sp.pi**2, sp.E, sp.log(2), sp.sqrt(3))


class Power(NamedTuple):
    base: sp.Expr
    exponent: sp.Expr


def simple_factor(target: sp.Expr, side: sp.Expr, domain: Domain, probe: Probe) -> list[Power]:
    """The powers whose product turns ``side`` into ``target``; none if there is no such product."""
    with mpmath.workprec(BITS + 20):
        pairs = zip(probe.values(target), probe.values(side), strict=True)
        ratios = {point: above / below for point, (above, below) in enumerate(pairs) if above and below}
        if not ratios:
            return []
        probe.renew_budget()
        logs = np.array([float(mpmath.log(abs(ratio))) for ratio in ratios.values()])
        found = _terms([side, target], domain, probe, list(ratios))
        terms = {power: column for power, column in found if power.base != target or target.is_Symbol}
        for powers in _fits(logs, terms):
            values = probe.values(times(sp.S.One, powers))
            rest = {point: ratio / values[point] for point, ratio in ratios.items() if values[point]}
            if rest and (constant := _signed_constant(rest, domain, probe)) is not None:
                return [*constant, *powers]
    return []


def times(side: sp.Expr, powers: Sequence[Power]) -> sp.Expr:
    """The product, where a power joins a factor of the side that has its base."""
    factors = _factors(side)
    for power in powers:
        if power.base.is_Rational and power.exponent == 1:
            numbers = [f for f in factors if f.base.is_Rational and f.exponent == 1]
            number = sp.Mul(power.base, *(f.base for f in numbers))
            factors = [Power(number, sp.S.One), *(f for f in factors if f not in numbers)]
        elif (place := next((i for i, f in enumerate(factors) if f.base == power.base), None)) is not None:
            factors[place] = Power(power.base, factors[place].exponent + power.exponent)
        else:
            factors.append(power)
    kept = [f for f in factors if f.exponent != 0 and f.base != 1]
    return sp.Mul(*(f.base if f.exponent == 1 else unevaluated.power(*f) for f in kept), evaluate=False)


def _factors(side: sp.Expr) -> list[Power]:
    """Those of a denominator too, so that one of them can cancel."""
    found = []
    for factor in sp.Mul.make_args(side):
        if factor.is_Pow and factor.base.is_Mul and factor.exp == -1:
            found += [Power(base, -exponent) for base, exponent in _factors(factor.base)]
        else:
            found.append(Power(*factor.args) if factor.is_Pow else Power(factor, sp.S.One))
    return found


def _terms(
    sides: Sequence[sp.Expr], domain: Domain, probe: Probe, points: Sequence[int]
) -> Iterator[tuple[Power, _Floats]]:
    """Candidate powers, simplest first, each with its logarithm at the points."""

    def column(expression: sp.Expr, logarithm: bool) -> _Floats:
        values = probe.values(expression)
        usable = [mpmath.nan if values[point] is None else values[point] for point in points]
        return np.array([float(mpmath.log(abs(value)) if logarithm else value) for value in usable])

    parts = _parts(sides, domain)
    counts = [symbol for symbol in domain.symbols if symbol in domain.integers]
    bases = {base: column(base, True) for base in _bases(parts, domain)[:_MOST_BASES]}
    for exponent in _exponents(parts, domain, counts)[:_MOST_EXPONENTS]:
        scale = column(exponent, False)
        for base, logs in bases.items():
            wanted = exponent == 1 or exponent in counts or not isinstance(base, sp.Function | sp.Product)
            if wanted and np.isfinite(scale).all() and np.isfinite(logs).all():
                yield Power(base, exponent), scale * logs


def _parts(sides: Sequence[sp.Expr], domain: Domain) -> list[sp.Expr]:
    """The subexpressions that have a value of their own and are quick to work out."""
    nodes = [node for side in sides for node in sp.preorder_traversal(side) if isinstance(node, sp.Expr)]
    for node in nodes[:]:
        if isinstance(node, sp.Sum | sp.Product):
            for element in sorted(node.function.atoms(sp.Indexed), key=str):
                kinds = (sp.Sum, element), (sp.Product, element), (sp.Product, sp.factorial(element))
                nodes += [kind(term, *node.limits) for kind, term in kinds]
    known = {*domain.symbols, *(sequence.label for sequence in domain.sequences)}
    return [
        node
        for node in dict.fromkeys(nodes)
        if not isinstance(node, sp.IndexedBase)
        and not node.has(sp.Integral, sp.Limit, sp.Derivative, sp.oo, -sp.oo)
        and all(symbol in known for symbol in node.free_symbols if symbol.is_Symbol)
        and (node in domain.symbols or not node.is_Symbol)
    ]


def _bases(parts: Sequence[sp.Expr], domain: Domain) -> list[sp.Expr]:
    own = [part for part in parts if not (part.is_number or isinstance(part, sp.Mul | sp.Pow | sp.exp))]
    numbers = [part.base for part in parts if part.is_Pow and part.base.is_Rational and part.base > 0]
    arguments = [part.args[0] for part in own if isinstance(part, sp.gamma | sp.factorial)]
    near = [value.doit() + step for value in (*domain.symbols, *arguments) for step in (1, -1)]
    near += [1 - symbol for symbol in domain.symbols] + [a + b for a, b in combinations(domain.symbols, 2)]
    gammas = [sp.factorial(s) if s in domain.integers else sp.gamma(s) for s in domain.symbols]
    gammas += [sp.gamma(value, evaluate=False) for value in (*near, *(part for part in own if part.is_Add))]
    own.sort(key=lambda part: len(formula_text(part)))
    # A complement comes before its negative, so that the factor is 1 - p and not -(p - 1).
    near.sort(key=lambda value: value.is_Add and value.args[0] == -1)
    return list(dict.fromkeys([*domain.symbols, *own, sp.Integer(2), *numbers, sp.E, sp.pi, *near, *gammas]))


def _exponents(parts: Sequence[sp.Expr], domain: Domain, counts: Sequence[sp.Symbol]) -> list[sp.Expr]:
    totals = [part for part in parts if isinstance(part, sp.Sum | sp.Indexed)]
    products = [count * symbol for count, symbol in product(counts, domain.symbols)]
    written = [part.exp for part in parts if isinstance(part, sp.Pow | sp.exp) and not part.exp.is_number]
    return list(dict.fromkeys([sp.S.One, *domain.symbols, *totals, *products, *written]))


def _fits(logs: _Floats, terms: dict[Power, _Floats]) -> Iterator[list[Power]]:
    """Short combinations of the terms, with simple coefficients, that are ``logs`` but for a constant."""
    centred = logs - logs.mean()
    if np.abs(centred).max() < _TOLERANCE**1.5 * (1 + np.abs(logs).max()):
        yield []
        return
    if not terms:
        return
    powers, columns = list(terms), np.array(list(terms.values())).T
    columns = columns - columns.mean(axis=0)
    # Of terms that are multiples of each other, such as those of 1 - p and p - 1, the first will do.
    kept = np.sort(np.unique(_angles(_unit(columns)).round(10), return_index=True)[1])
    powers, columns = [powers[place] for place in kept], columns[:, kept]
    # Two points must be left over, or anything would fit.
    for size in range(1, min(_MOST_POWERS, len(logs) - 3) + 1):
        supports = set(_supports(centred, columns, size))
        for chosen in sorted(supports, key=lambda found: (sum(found), found))[:20]:
            fitted = np.linalg.lstsq(columns[:, chosen], centred, rcond=None)[0]
            simple = [Fraction(float(value)).limit_denominator(6) for value in fitted]
            if all(near and abs(near - value) < 1e-6 for near, value in zip(simple, fitted, strict=True)):
                pairs = zip((powers[place] for place in chosen), map(sp.Rational, simple), strict=True)
                yield [Power(power.base, coefficient * power.exponent) for power, coefficient in pairs]


def _supports(target: _Floats, columns: _Floats, size: int) -> Iterator[tuple[int, ...]]:
    """Sets of so many columns whose span holds the target."""
    columns, target = _unit(columns), _unit(target[:, None])
    if size == 1:
        lengths = np.linalg.norm(_without(columns, target), axis=0)
        yield from ((int(place),) for place in np.flatnonzero((lengths < _TOLERANCE) & columns.any(axis=0)))
        return
    usable = np.flatnonzero(columns.any(axis=0))[: _PAIRED if size > 3 else None]
    for fixed in combinations(map(int, usable), size - 2):
        rest, aim = columns, target
        for place in fixed:
            rest, aim = _unit(_without(rest, rest[:, [place]])), _unit(_without(aim, rest[:, [place]]))
        yield from (tuple(sorted((*fixed, *pair))) for pair in _pairs(aim, rest))


def _pairs(target: _Floats, columns: _Floats) -> Iterator[tuple[int, int]]:
    """Two columns span the target if they are parallel once it is taken out, and were not before."""
    flat = _unit(_without(columns, target))
    angles = _angles(flat)
    order = np.argsort(angles, kind="stable")
    for place in np.flatnonzero((np.diff(angles[order]) < _TOLERANCE) & (angles[order][1:] > 0)):
        first, second = int(order[place]), int(order[place + 1])
        parallel = 1 - abs(flat[:, first] @ flat[:, second]) < 1e-13
        if parallel and 1 - abs(columns[:, first] @ columns[:, second]) > 1e-13:
            yield first, second


def _angles(columns: _Floats) -> _Floats:
    """Parallel columns meet any fixed direction at the same angle, so sorting makes them neighbours."""
    return np.asarray(np.abs(np.sin(np.arange(1.0, len(columns) + 1) ** 2) @ columns))


def _without(columns: _Floats, direction: _Floats) -> _Floats:
    return np.asarray(columns - direction @ (direction.T @ columns))


def _unit(columns: _Floats) -> _Floats:
    """Columns of length one, or zero where only rounding is left."""
    lengths = np.linalg.norm(columns, axis=0)
    return np.asarray(columns / np.where(lengths > _TOLERANCE, lengths, np.inf))


def _signed_constant(values: dict[int, Any], domain: Domain, probe: Probe) -> list[Power] | None:
    """The values as one constant, perhaps with a sign that alternates in an integer."""
    counts = [symbol for symbol in domain.symbols if symbol in domain.integers]
    for count in (sp.S.Zero, *counts, *(a + b for a, b in combinations(counts, 2))):
        signs = probe.values(sp.S.NegativeOne**count)
        first, *others = (value * (signs[point] or 0) for point, value in values.items())
        if all(_close(value, first) for value in others) and (constant := _recognised(first)) is not None:
            return constant + [Power(sp.S.NegativeOne, count)] * (count != 0)
    return None


def _recognised(value: Any) -> list[Power] | None:
    for irrational, exponent in ((sp.S.One, 1), *product(_IRRATIONALS, (1, -1))):
        rest = value / mpmath.mpf(irrational.evalf(BITS // 3)) ** exponent
        if not 1e-12 < abs(rest) < 1e12:
            return None
        near = Fraction(int(mpmath.ldexp(rest, 2 * BITS)), 2 ** (2 * BITS)).limit_denominator(10**12)
        if _close(mpmath.mpf(near.numerator) / near.denominator, rest) and abs(near.numerator) < 10**15:
            powers = Power(sp.Rational(near), sp.S.One), Power(irrational, sp.Integer(exponent))
            return [power for power in powers if power.base != 1]
    return None


def _close(first: Any, second: Any) -> bool:
    return bool(abs(first - second) <= mpmath.ldexp(abs(second), 16 - BITS))
