"""The search for a proof: close both sides, compare them, and split into cases where a sign is missing."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy as sp

from ..claim import Identity
from ..domain import Domain
from ..evidence import Evidence, Outcome
from .cases import Condition, Impossible, open_case
from .equality import require_zero
from .scope import Scope
from .signs import NONNEGATIVE
from .trusted import TRUSTED
from .work import OutOfSteps, OutOfTime, Sentence, Stuck, Work, time_limit

STEPS = 400_000
SECONDS = 120.0
DEEPEST_SPLIT = 8
WIDEST_ENUMERATION = 6
LONGEST_REASON = 300


def prove(claim: Identity, *, steps: int = STEPS, seconds: float = SECONDS) -> Evidence:
    """Pass only if both sides are defined, finite and equal at every admissible point."""
    work, domain = Work(steps), claim.domain
    try:
        with time_limit(seconds):
            return _search(claim, domain, work)
    except OutOfTime:
        return _evidence("inconclusive", f"No proof: the clock struck after {seconds:g} s.", struck=True)


def _search(claim: Identity, domain: Domain, work: Work) -> Evidence:
    try:
        _prove_case(claim, domain, (), work)
    except Stuck as refusal:
        reason = str(refusal.reason)
        reason = reason if len(reason) <= LONGEST_REASON else reason[:LONGEST_REASON] + " [...]"
        return _evidence("inconclusive", f"No proof: {reason}.")
    except Impossible:
        return _evidence("inconclusive", "No proof: nothing satisfies the assumptions.")
    except (OutOfSteps, RecursionError):
        return _evidence("inconclusive", "No proof was found within the limit on steps.")
    return _evidence("pass", "Proved by exact steps on the whole domain.", work.sentences)


def _evidence(
    outcome: Outcome, summary: str, sentences: Sequence[Sentence] = (), struck: bool = False
) -> Evidence:
    steps: list[str] = []
    case_start = 0
    for sentence in sentences:
        if sentence.template.startswith("Case"):
            case_start = len(steps)
        if (text := str(sentence)) not in steps[case_start:]:
            steps.append(text)
    trusted = [name for name in TRUSTED if any(sentence.fact == name for sentence in sentences)]
    return Evidence(
        "symbolic", outcome, summary, {"steps": steps, "trusted": trusted, "clock_struck": struck}
    )


def _prove_case(claim: Identity, domain: Domain, chosen: tuple[Condition, ...], work: Work) -> None:
    mark = len(work.sentences)
    scope = open_case(domain, chosen, work)
    case = " and ".join(["{}"] * len(chosen))
    if chosen:
        work.note(None, f"Case {case}.", *chosen)
    try:
        _compare(scope, claim)
    except Stuck as refusal:
        doubt = next(_splits(scope, refusal, chosen), None) if len(chosen) < DEEPEST_SPLIT else None
        if doubt is None:
            if chosen:
                raise Stuck(f"where {case}, {{}}", *chosen, refusal.reason) from None
            raise
        del work.sentences[mark:]
        _split(claim, domain, chosen, scope, doubt)


def _compare(scope: Scope, claim: Identity) -> None:
    left, right = scope.check(claim.defined), scope.check(claim.printed)
    scope.work.note("signs", "Both sides are defined and finite throughout, by the signs of their parts.")
    require_zero(scope, left - right)
    scope.work.note("normal-form", "In normal form, {} and {} are equal.", left, right)


def _splits(scope: Scope, refusal: Stuck, chosen: Sequence[Condition]) -> Iterator[sp.Expr]:
    """Expressions that are defined throughout the case, and whose sign is not yet chosen."""
    for doubt in dict.fromkeys((*refusal.doubts, *scope.case.wondered)):
        if scope.can_split(doubt) and all(condition.left not in (doubt, -doubt) for condition in chosen):
            with suppress(Stuck):
                if len(scope.sign(scope.check(doubt))) > 1:
                    yield doubt
    yield from _few_values(scope)


def _few_values(scope: Scope) -> Iterator[sp.Expr]:
    """For each integer with only a few possible values, its excess over the least."""
    for n in sp.ordered(scope.case.integers - set(scope.case.values)):
        if type(n) is sp.Symbol:
            least = next((low for low in (2, 1, 0, -1) if scope.holds(n - low, NONNEGATIVE)), None)
            if least is not None and scope.holds(least + WIDEST_ENUMERATION - n, NONNEGATIVE):
                yield from (
                    n - low for low in range(least, least + WIDEST_ENUMERATION) if 0 in scope.sign(n - low)
                )


def _split(
    claim: Identity, domain: Domain, chosen: tuple[Condition, ...], scope: Scope, doubt: sp.Expr
) -> None:
    possible = False
    for sign in (1, -1, 0):
        if sign in scope.sign(doubt):
            try:
                _prove_case(
                    claim, domain, (*chosen, Condition(doubt, sp.S.Zero, frozenset({sign}))), scope.work
                )
            except Impossible:
                continue
            possible = True
    if not possible:
        raise Impossible
