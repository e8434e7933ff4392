"""Poles at irrational places. No point lands on one, but a divisor changes its sign across it."""

from collections.abc import Iterator
from itertools import product

from flint import fmpq

from .balls import ONE
from .picks import at_zero_of
from .polynomials import signed_factors
from .region import Values, sign_at
from .sampler import Recipe, Sampler
from .sequences import has_elements
from .tree import BINDERS, Node

_GAP = fmpq(1, 10**20)
_ZEROS_TRIED = 3


def find_hole(sampler: Sampler) -> Values | None:
    """An admissible point next to a zero of a divisor, which the assumptions do not exclude."""
    sampler.random.seed(0)
    for divisor in dict.fromkeys(divisor for side in sampler.sides for divisor in _divisors(side)):
        if has_elements(divisor) or any(part.op in BINDERS for part in divisor.walk()):
            continue
        for name, which in product(sorted(divisor.free - sampler.integers), range(_ZEROS_TRIED)):
            values = sampler.build(Recipe({name: at_zero_of(divisor, which)}, last=True), attempts=1)
            if values is not None and _straddles(sampler, divisor, name, values):
                return values
    return None


def _straddles(sampler: Sampler, divisor: Node, name: str, values: Values) -> bool:
    step = max(abs(values[name]), ONE) * _GAP
    ends = [{**values, name: values[name] + side * step} for side in (-1, 1)]

    def signs(node: Node) -> set[int | None]:
        return {sign_at(node, end) for end in ends}

    borders = [condition.gap for condition in sampler.conditions if name in condition.gap.free]
    return signs(divisor) == {-1, 1} and all(signs(border) in ({1}, {-1}) for border in borders)


def _divisors(node: Node) -> Iterator[Node]:
    """What must not be zero, outside integrals, sums and limits."""
    inverse = node.op == "pow" and node.args[1].op == "number" and node.args[1].value < 0
    if inverse or node.op in ("log", "gamma", "loggamma", "polygamma"):
        yield from signed_factors(node.args[node.op == "polygamma"])
    if node.op not in BINDERS:
        for arg in node.args:
            yield from _divisors(arg)
