"""Poles at irrational places. No point lands on one, but a divisor changes its sign across it."""

from collections.abc import Iterator
from itertools import islice, product

from flint import fmpq

from ...arithmetic.balls import ONE
from ...functions import BY_OP
from ...trees.node import BINDERS, Node, infinity, number, substitute
from .functions import pole_row
from .picks import at_zero_of
from .polynomials import signed_factors
from .region import Values, sign_at
from .sampler import Recipe, Sampler
from .sequences import with_elements_named
from .targets import is_curved, is_plain

_GAP = fmpq(1, 10**20)
_ZEROS_TRIED, _MOST_DIVISORS, _GAMMA_POLES = 3, 40, 4
# A tree that must not be zero, and those that must be positive for this to matter.
Divisor = tuple[Node, tuple[Node, ...]]


def find_hole(sampler: Sampler) -> Values | None:
    """An admissible point next to a zero of a divisor, which the assumptions do not exclude."""
    sampler.random.seed(0)
    start = sampler.build(Recipe()) or {}
    every = (found for side in sampler.sides for found in _divisors(with_elements_named(side, start)))
    usable = (found for found in dict.fromkeys(every) if is_plain(found[0]))
    for divisor, provisos in islice(usable, _MOST_DIVISORS):
        names = sorted(name for name in divisor.free if name.partition("[")[0] not in sampler.integers)
        for name, which in product(names, range(_ZEROS_TRIED)):
            values = sampler.build(Recipe({name: at_zero_of(divisor, which)}, last=True), attempts=1)
            if values is None or name not in values or any(sign_at(p, values) != 1 for p in provisos):
                continue
            if _straddles(sampler, divisor, name, values):
                return values
    return None


def _straddles(sampler: Sampler, divisor: Node, name: str, values: Values) -> bool:
    step = max(abs(values[name]), ONE) * _GAP
    ends = [{**values, name: values[name] + side * step} for side in (-1, 1)]

    def signs(node: Node) -> set[int | None]:
        return {sign_at(node, end) for end in ends}

    if signs(divisor) != {-1, 1} or (conditions := sampler.conditions_at(values)) is None:
        return False
    return all(signs(c.gap) in ({1}, {-1}) for c in conditions if name in c.gap.free)


def _divisors(node: Node) -> Iterator[Divisor]:
    """Of a sum or product, those of its end terms; of an integral, those that are constant in it."""
    for tree, provisos in _own_divisors(node):
        yield from ((factor, provisos) for factor in signed_factors(tree))
    for arg in node.args[node.op in BINDERS :]:
        yield from _divisors(arg)
    if node.op not in BINDERS:
        return
    body, low, high = node.args
    extent: tuple[Node, ...] = ()
    if node.op in ("sum", "product", "integral") and not (infinity(low) or infinity(high)):
        # An integral may run backwards.
        extent = ((high - low) ** 2 if node.op == "integral" else high - low + 1,)
    bodies = [body]
    if node.op in ("sum", "product", "derivative"):
        ends = [number(0) if infinity(low) else low, *([high] if extent else [])]
        bodies = [substitute(body, {node.name: end}) for end in ends]
    for divisor, provisos in (found for term in bodies for found in _divisors(term)):
        if node.name not in divisor.free:
            yield divisor, (*provisos, *extent)


def _own_divisors(node: Node) -> Iterator[Divisor]:
    if node.op == "pow" and ((exponent := node.args[1]).op != "number" or exponent.value < 0):
        yield node.args[0], () if exponent.op == "number" else (-exponent,)
    if node.op in BY_OP:
        yield from ((x, ()) for x in BY_OP[node.op].poles(*node.args))
    if x := pole_row(node):
        needs = tuple(BY_OP[node.op].poles_need(*node.args))
        yield x, needs
        yield from ((x + step, needs) for step in range(1, _GAMMA_POLES) if is_curved(x))
