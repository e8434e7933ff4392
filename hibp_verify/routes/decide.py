"""From a claim to its evidence, and from the evidence to a verdict."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from .._errors import InputError
from ..claims.claim import Claim, Identity
from ..claims.evidence import Effort, Evidence, Route
from ..claims.results import ClaimResult, Verdict, conflict
from . import numeric, recheck, statistical, steps
from .clock import Clock

# Of the time left, so that what comes later still has some.
_NUMERIC_SHARE, _SHARE_BEFORE_A_REPAIR = 0.6, 0.4
_NOTHING_FOUND: dict[Route, dict[str, object]] = {
    "numeric": {"digits": 0, "points": 0, "samples": []},
    "symbolic": {"steps": [], "trusted": []},
}


def decide(claim: Claim, effort: Effort, clock: Clock | None = None) -> ClaimResult:
    """Raises InputError for a claim that is badly stated, such as one with no admissible point."""
    if isinstance(claim, Identity):
        evidence = _of_identity(claim, effort, clock or Clock(effort.seconds))
    else:
        evidence = (_of_experiment(claim, effort),)
    return ClaimResult(claim, verdict_of(evidence), evidence)


def main_route(claim: Claim) -> Route:
    if isinstance(claim, Identity):
        return "numeric"
    return "property" if isinstance(claim, statistical.Property) else "monte-carlo"


def verdict_of(evidence: Sequence[Evidence]) -> Verdict:
    def says(key: str) -> bool:
        return any(found.details.get(key) for found in evidence)

    passed = {found.route for found in evidence if found.outcome == "pass"}
    if conflict(evidence):
        return "inconclusive"
    if any(found.outcome == "fail" for found in evidence):
        # A witness counts only once it has been checked again.
        unchecked = any(found.route == "mpmath" and found.outcome != "fail" for found in evidence)
        return "inconclusive" if unchecked else "refuted"
    # Shown unequal by exact steps, but by too little for a witness.
    if says("sides_differ"):
        return "inconclusive"
    if "symbolic" in passed and ("numeric" in passed or says("second_route")):
        return "proved"
    return "supported" if passed - {"symbolic"} and not says("unseen_part") else "inconclusive"


def _of_identity(claim: Identity, effort: Effort, clock: Clock) -> tuple[Evidence, ...]:
    # The numeric route goes first because it refuses an empty domain, where anything can be proved.
    compared = _timed("numeric", clock, _NUMERIC_SHARE, numeric.comparisons, claim, effort)
    rechecked = _rechecked(claim, compared, clock)
    unaffordable = any(compared.details.get(key) for key in ("too_costly", "clock_struck"))
    alone = compared.outcome == "inconclusive" and unaffordable
    share = _SHARE_BEFORE_A_REPAIR if rechecked else 0.9
    proof = _timed("symbolic", clock, share, _proofs, claim, effort, alone)
    return proof, compared, *(rechecked or _rechecked(claim, proof, clock))


def _proofs(claim: Identity, effort: Effort, alone: bool) -> list[Evidence]:
    return [steps.checked_proof(claim, effort, alone=alone)]


def _rechecked(claim: Identity, found: Evidence, clock: Clock) -> list[Evidence]:
    if (witness := found.witness) is None:
        return []
    return [_timed("mpmath", clock, _SHARE_BEFORE_A_REPAIR, recheck.rechecks, claim, witness, found.exact)]


def _timed(
    route: Route, clock: Clock, share: float, produce: Callable[..., Iterable[Evidence]], *arguments: object
) -> Evidence:
    """What was found before the clock struck still stands."""
    attempt = clock.run(produce, *arguments, share=share)
    found = attempt.result
    if attempt.crash and (found is None or route == "mpmath"):
        return _crashed(route, attempt.crash)
    if found is None:
        summary = f"The clock struck: its share of {clock.seconds:g} s of processor time was too little."
        details = {**_NOTHING_FOUND.get(route, {}), "clock_struck": True}
        return Evidence(route, "inconclusive", summary, details)
    return replace(found, details={**found.details, "clock_struck": True}) if attempt.struck else found


def _of_experiment(claim: Claim, effort: Effort) -> Evidence:
    try:
        return statistical.run(claim, effort)
    except InputError:
        raise
    except Exception as error:
        return _crashed(main_route(claim), f"{type(error).__name__}: {error}")


def _crashed(route: Route, cause: str) -> Evidence:
    return Evidence(route, "inconclusive", f"The check crashed: {cause}")
