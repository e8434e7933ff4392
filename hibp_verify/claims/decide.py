"""From a claim to its evidence, and from the evidence to a verdict."""

from collections.abc import Callable, Sequence

from .._errors import InputError
from . import numeric, statistical, symbolic
from .claim import Claim, Identity
from .evidence import Effort, Evidence, Route
from .results import ClaimResult, Verdict


def decide(claim: Claim, effort: Effort) -> ClaimResult:
    """Raises InputError for a claim that is badly stated, such as one with no admissible point."""
    evidence = gather_evidence(claim, effort)
    return ClaimResult(claim, verdict_of(evidence), evidence)


def gather_evidence(claim: Claim, effort: Effort) -> tuple[Evidence, ...]:
    if isinstance(claim, Identity):
        # The numeric route goes first because it refuses an empty domain, where anything can be proved.
        compared = _guarded("numeric", lambda: numeric.compare(claim, effort))
        return _guarded("symbolic", lambda: symbolic.prove(claim)), compared
    return (_guarded(main_route(claim), lambda: statistical.run(claim, effort)),)


def main_route(claim: Claim) -> Route:
    if isinstance(claim, Identity):
        return "numeric"
    return "property" if isinstance(claim, statistical.Property) else "monte-carlo"


def verdict_of(evidence: Sequence[Evidence]) -> Verdict:
    passed = {found.route for found in evidence if found.outcome == "pass"}
    failures = [found for found in evidence if found.outcome == "fail"]
    if failures:
        # A proof and a counterexample cannot both be right, and only an enclosure outranks a proof.
        certified = any(found.witness and found.witness.get("certified") for found in failures)
        return "inconclusive" if "symbolic" in passed and not certified else "refuted"
    # Shown unequal by exact steps, but by too little for a witness.
    if any(found.details.get("sides_differ") for found in evidence):
        return "inconclusive"
    if {"symbolic", "numeric"} <= passed:
        return "proved"
    return "supported" if passed - {"symbolic"} else "inconclusive"


def _guarded(route: Route, run: Callable[[], Evidence]) -> Evidence:
    try:
        return run()
    except InputError:
        raise
    except Exception as error:
        return Evidence(route, "inconclusive", f"The check crashed with {type(error).__name__}: {error}")
