"""Fourier–Motzkin elimination (see Wikipedia), with each monomial taken as an unknown of its own."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ...arithmetic.signs import Signs
from .algebra import Monomial, Poly

# Dropping rows only loses conclusions.
MOST_ROWS = 120
# A bound with its monomials numbered in order. Number 0 is the constant.
Row = tuple[tuple[tuple[int, int], ...], bool]


class Bound(NamedTuple):
    """poly > 0 if strict, and else poly ≥ 0."""

    poly: Poly
    strict: bool


def monomials_of(poly: Poly, bounds: Sequence[Bound]) -> list[Monomial]:
    return sorted({m for p in (poly, *[bound.poly for bound in bounds]) for m, _ in p if m})


def negated(poly: Poly) -> Poly:
    return tuple((monomial, -coefficient) for monomial, coefficient in poly)


@lru_cache(maxsize=4096)
def possible_signs(
    poly: Poly, known: tuple[Bound, ...], candidates: Signs, integers: frozenset[Monomial]
) -> tuple[Signs, int]:
    """A candidate is dropped only if no point within the bounds gives the polynomial that sign.

    The steps are returned, so that a remembered answer is charged like a fresh one.
    """
    numbers = {monomial: number for number, monomial in enumerate([(), *monomials_of(poly, known)])}
    whole = frozenset(numbers[monomial] for monomial in integers)

    def rows(*bounds: Bound) -> tuple[Row, ...]:
        return tuple(_tightened({numbers[m]: c for m, c in p}, strict, whole) for p, strict in bounds)

    given, sides = rows(*known), {1: poly, -1: negated(poly)}
    trials = {side: [Bound(oriented, True)] for side, oriented in sides.items()}
    trials[0] = [Bound(oriented, False) for oriented in sides.values()]
    found = {sign: _contradictory(given + rows(*trials[sign]), whole) for sign in candidates}
    return frozenset(sign for sign in found if not found[sign][0]), sum(steps for _, steps in found.values())


def _contradictory(rows: tuple[Row, ...], integers: frozenset[int]) -> tuple[bool, int]:
    """True only if no point satisfies all the rows; and the steps that this takes."""
    steps = 0
    while True:
        steps += 1 + len(rows) // 3
        counts: dict[int, list[int]] = {}
        for terms, strict in rows:
            # The constant comes first, so it is last only if it is alone.
            last, value = terms[-1] if terms else (0, 0)
            if last == 0 and (value < 0 or (value == 0 and strict)):
                return True, steps
            for unknown, coefficient in terms:
                counts.setdefault(unknown, [0, 0])[coefficient > 0] += 1
        # Reals go first, so that rows of integers alone are left to be tightened.
        costs = {n: (up * down > 0, n in integers, up * down) for n, (down, up) in counts.items() if n}
        if not costs:
            return False, steps
        rows = _eliminate(rows, min(costs, key=costs.__getitem__), integers)[:MOST_ROWS]


def _eliminate(rows: Sequence[Row], unknown: int, integers: frozenset[int]) -> tuple[Row, ...]:
    tables = [(dict(terms), strict) for terms, strict in rows]
    kept = [row for row, (table, _) in zip(rows, tables, strict=True) if unknown not in table]
    lower = [(table, strict) for table, strict in tables if table.get(unknown, 0) > 0]
    upper = [(table, strict) for table, strict in tables if table.get(unknown, 0) < 0]
    for low, low_strict in lower:
        for high, high_strict in upper:
            combined = {n: high.get(n, 0) * low[unknown] - low.get(n, 0) * high[unknown] for n in low | high}
            kept.append(_tightened(combined, low_strict or high_strict, integers))
    return tuple(dict.fromkeys(kept))


def _tightened(table: dict[int, int], strict: bool, integers: frozenset[int]) -> Row:
    unknowns = [unknown for unknown, coefficient in table.items() if unknown and coefficient]
    if unknowns and integers.issuperset(unknowns):
        divisor = math.gcd(*[table[unknown] for unknown in unknowns])
        table, strict = {**table, 0: table.get(0, 0) - strict}, False
    else:
        divisor = math.gcd(*table.values()) or 1
    return tuple(sorted([(n, c // divisor) for n, c in table.items() if c // divisor])), strict
