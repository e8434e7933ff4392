"""Running a catalogue of claims to an audit."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from importlib.metadata import version

from .._errors import InputError
from .._parallel import Progress, Workers, run_tasks
from . import statistical
from .catalogue import Catalogue
from .claim import Identity, Item, Unread
from .decide import gather_evidence, main_route, verdict_of
from .evidence import Effort, Evidence
from .repair import repair
from .results import WORST_FIRST, Audit, ClaimResult, ItemResult
from .sources import Package, Sources, load, running

_LIBRARIES = ("hibp-verify", "sympy", "mpmath", "python-flint", "numpy", "scipy", "hypothesis")


def run_audit(
    sources: Sources,
    only: Collection[str],
    effort: Effort,
    workers: Workers,
    progress: Progress | None = None,
) -> Audit:
    catalogue = load(sources).select(only)
    names = [claim.id for claim in catalogue.claims if not isinstance(claim, Unread)]
    found = run_tasks(partial(_evidence, sources, effort), names, workers, progress, partial(_died, sources))
    evidence = dict(zip(names, found, strict=True))
    plain = [
        ClaimResult(claim, "skipped", ())
        if isinstance(claim, Unread)
        else ClaimResult(claim, verdict_of(evidence[claim.id]), evidence[claim.id])
        for claim in catalogue.claims
    ]
    results = tuple(_with_correction(result, plain, effort) for result in plain)
    return Audit(
        title=catalogue.title,
        files=tuple(part.name for part in sources.parts if not isinstance(part, Package)),
        only=tuple(only),
        seed=effort.seed,
        thorough=effort.thorough,
        versions={library: version(library) for library in _LIBRARIES},
        false_alarm_rate=statistical.false_alarm_rate(catalogue.claims),
        items=tuple(_item_result(item, catalogue, results) for item in catalogue.items),
        claims=results,
        errata=catalogue.errata,
    )


def _evidence(sources: Sources, effort: Effort, name: str) -> tuple[Evidence, ...]:
    claim = load(sources).claim(name)
    try:
        with running(sources, claim):
            return gather_evidence(claim, effort)
    except InputError as error:
        reason = f"The claim is badly stated: {error}"
        return (Evidence(main_route(claim), "inconclusive", reason, {"badly_stated": True}),)


def _died(sources: Sources, name: str) -> tuple[Evidence, ...]:
    route = main_route(load(sources).claim(name))
    return (Evidence(route, "inconclusive", "The check crashed, and its process died."),)


def _with_correction(result: ClaimResult, results: Sequence[ClaimResult], effort: Effort) -> ClaimResult:
    if result.verdict != "refuted":
        return result
    checked = (other for other in results if other.verdict != "skipped")
    correction = next((other for other in checked if other.claim.corrects == result.claim.id), None)
    if correction is None and isinstance(result.claim, Identity):
        correction = repair(result, effort)
    return replace(result, correction=correction)


def _item_result(item: Item, catalogue: Catalogue, results: Sequence[ClaimResult]) -> ItemResult:
    names = tuple(claim.id for claim in catalogue.covering(item))
    verdicts = [result.verdict for result in results if result.claim.id in names]
    if verdicts:
        return ItemResult(item, min(verdicts, key=WORST_FIRST.index), names)
    return ItemResult(item, "definition" if item.definition else "inconclusive", names)
