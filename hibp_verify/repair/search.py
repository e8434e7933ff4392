"""Suggesting the repair of a refuted identity. A suggestion is offered only once it has been checked."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import sympy as sp

from .._errors import InputError
from ..claims.claim import Claim, Identity
from ..claims.evidence import Effort
from ..claims.results import ClaimResult
from ..notation.printing import formula_text
from ..routes import numeric
from ..routes.clock import Clock
from ..routes.decide import decide
from ..trees.rebuild import rebuilt
from ..trees.unevaluated import add, difference
from .edits import Edit, limit_edits, small_edits
from .factors import simple_factor, times
from .probe import ROUGH_BITS, Probe

_MOST_CHECKED = 3
# The search grows with the square of a formula's size.
_MOST_PARTS, _MOST_VARIABLES = 500, 60
_SIDES = ("left", "right")


def decide_and_repair(claim: Claim, effort: Effort) -> ClaimResult:
    """Both within the claim's one limit on time."""
    clock = Clock(effort.seconds)
    result = decide(claim, effort, clock)
    return replace(result, correction=_repair(result, effort, clock))


def _repair(result: ClaimResult, effort: Effort, clock: Clock) -> ClaimResult | None:
    """The proved or supported repair of a refuted Identity, with the change as its title."""
    claim = result.claim
    if not isinstance(claim, Identity) or result.verdict != "refuted":
        return None
    parts = sum(1 for side in (claim.defined, claim.printed) for _ in sp.preorder_traversal(side))
    if parts > _MOST_PARTS or len(claim.domain.symbols) > _MOST_VARIABLES:
        return None
    # The refutation stands without a suggestion, so a failed search must not end the run.
    with suppress(InputError):
        return clock.run(_first_that_holds, claim, effort).result
    return None


def _first_that_holds(claim: Identity, effort: Effort) -> list[ClaimResult]:
    probe = Probe(claim)
    # An edit can push an error in the 30th digit out of sight, so only a proof repairs one that small.
    enough = ("proved",) if probe.agree(claim.defined, claim.printed, ROUGH_BITS) else ("proved", "supported")
    for side, (change, repaired) in islice(_candidates(claim, probe), _MOST_CHECKED):
        candidate = replace(
            claim,
            id=f"{claim.id}-repaired",
            title=f"On the {_SIDES[side]}, {change}",
            corrects=claim.id,
            defined=claim.defined if side else repaired,
            printed=repaired if side else claim.printed,
        )
        if not numeric.differs(candidate):
            checked = decide(candidate, effort)
            if checked.verdict in enough:
                return [checked]
    return []


def _candidates(claim: Identity, probe: Probe) -> Iterator[tuple[int, Edit]]:
    """Changes to one side that make it agree with the other at a few points, the likeliest first."""
    sides = claim.defined, claim.printed
    # A formula that fails only at an edge needs other assumptions, not another right side.
    if probe.agree(*sides):
        return
    # A closed form is likelier to be wrong than the integral or sum that it stands for.
    first = 0 if _is_closed(sides[0]) and not _is_closed(sides[1]) else 1

    def fitting(side: int, edits: Iterator[Edit]) -> Iterator[tuple[int, Edit]]:
        for edit in edits:
            if probe.is_spent:
                return
            if probe.agree(sides[1 - side], edit.result) and not _same(edit.result, sides[1 - side]):
                yield side, edit

    def other_side() -> Iterator[tuple[int, Edit]]:
        probe.renew_budget()
        yield from fitting(0, limit_edits(sides[0]))
        yield from fitting(1 - first, small_edits(sides[1 - first], claim.domain))

    # If a law does not sum to 1, the slip is seldom in the 1.
    normalised = sides[first] == 1 and not _is_closed(sides[1 - first])
    if normalised:
        yield from other_side()
    probe.renew_budget()
    yield from fitting(1, limit_edits(sides[1]))
    yield from fitting(first, small_edits(sides[first], claim.domain))
    probe.renew_budget()
    if powers := simple_factor(sides[1 - first], sides[first], claim.domain, probe):
        edit = Edit(f"multiply by {formula_text(times(sp.S.One, powers))}", times(sides[first], powers))
        # Any side can be divided out and the other put in its place, which repairs nothing.
        if len(powers) == 1 or not _same(edit.result, sides[1 - first]):
            yield first, edit
    if not normalised:
        yield from other_side()
    probe.renew_budget()
    yield from fitting(first, _added_term(sides[1 - first], sides[first], claim, probe))


def _added_term(target: sp.Expr, side: sp.Expr, claim: Identity, probe: Probe) -> Iterator[Edit]:
    gap = difference(target, side)
    if side != 0 and (powers := simple_factor(gap, sp.S.One, claim.domain, probe)):
        term = times(sp.S.One, powers)
        yield Edit(f"add {formula_text(term)}", add(*sp.Add.make_args(side), term))


def _is_closed(side: sp.Expr) -> bool:
    return not side.has(sp.Integral, sp.Limit, sp.Derivative, sp.oo)


def _same(first: sp.Expr, second: sp.Expr) -> bool:
    return bool(_collected(first) == _collected(second))


def _collected(node: sp.Basic) -> sp.Basic:
    """With like terms and like factors put together."""
    arguments = [_collected(argument) for argument in node.args]
    return node.func(*arguments) if node.is_Add or node.is_Mul else rebuilt(node, arguments)
