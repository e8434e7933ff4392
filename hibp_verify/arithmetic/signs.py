"""Sets of possible signs, and their arithmetic."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache, reduce

Signs = frozenset[int]

POSITIVE: Signs = frozenset({1})
NEGATIVE: Signs = frozenset({-1})
ONLY_ZERO: Signs = frozenset({0})
NONNEGATIVE = POSITIVE | ONLY_ZERO
NONPOSITIVE = NEGATIVE | ONLY_ZERO
NONZERO = POSITIVE | NEGATIVE
ANY = NONZERO | ONLY_ZERO

RELATIONS = {
    ">": POSITIVE,
    "<": NEGATIVE,
    "==": ONLY_ZERO,
    ">=": NONNEGATIVE,
    "<=": NONPOSITIVE,
    "!=": NONZERO,
}


def relation(signs: Signs) -> str:
    return next(name for name, members in RELATIONS.items() if members == signs).replace("==", "=")


def of_number(value: int | Fraction) -> Signs:
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else ONLY_ZERO


def of_product(factors: Iterable[Signs]) -> Signs:
    return reduce(_times, factors, POSITIVE)


@cache
def _times(first: Signs, second: Signs) -> Signs:
    return frozenset(a * b for a in first for b in second)


def of_sum(terms: Iterable[Signs]) -> Signs:
    total = ONLY_ZERO
    for signs in terms:
        if -1 in _times(total, signs):
            return ANY
        total = frozenset(a or b for a in total for b in signs)
    return total


def of_power(base: Signs, power: int | Fraction) -> Signs:
    """The signs of a power that is known to be defined."""
    if power < 0:
        base -= ONLY_ZERO
    return base if power % 2 == 1 else frozenset(abs(sign) for sign in base)
