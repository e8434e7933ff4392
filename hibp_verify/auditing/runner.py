"""Running a catalogue of claims to an audit."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from importlib.metadata import version

from .._errors import InputError
from .._parallel import Progress, Workers, run_tasks
from ..claims.claim import Item, Unread
from ..claims.evidence import Effort, Evidence
from ..claims.results import WORST_FIRST, Audit, ClaimResult, ItemResult
from ..claims.sources import Package, Sources, load, running
from ..repair.search import decide_and_repair
from ..routes import statistical
from ..routes.decide import decide, main_route, verdict_of

_LIBRARIES = ("hibp-verify", "sympy", "mpmath", "python-flint", "numpy", "scipy", "hypothesis")
# What a worker sends back: the evidence, and a repair. An experiment itself cannot be pickled.
_Findings = tuple[tuple[Evidence, ...], ClaimResult | None]


def run_audit(
    sources: Sources,
    only: Collection[str],
    effort: Effort,
    workers: Workers,
    progress: Progress | None = None,
) -> Audit:
    catalogue = load(sources).select(only)
    names = [claim.id for claim in catalogue.claims if not isinstance(claim, Unread)]
    # A claim that the files correct themselves needs no search for a repair.
    corrected = frozenset(claim.corrects for claim in catalogue.claims if claim.id in names)
    task = partial(_findings, sources, effort, corrected)
    found = dict(zip(names, run_tasks(task, names, workers, progress, partial(_died, sources)), strict=True))
    plain = [
        ClaimResult(claim, "skipped", ())
        if isinstance(claim, Unread)
        else ClaimResult(claim, verdict_of(found[claim.id][0]), *found[claim.id])
        for claim in catalogue.claims
    ]
    results = tuple(_with_correction(result, plain) for result in plain)
    return Audit(
        title=catalogue.title,
        files=tuple(part.name for part in sources.parts if not isinstance(part, Package)),
        only=tuple(only),
        seed=effort.seed,
        thorough=effort.thorough,
        versions={library: version(library) for library in _LIBRARIES},
        false_alarm_rate=statistical.false_alarm_rate(catalogue.claims),
        items=tuple(_item_result(item, results) for item in catalogue.items),
        claims=results,
        errata=catalogue.errata,
    )


def _findings(sources: Sources, effort: Effort, corrected: Collection[str | None], name: str) -> _Findings:
    claim = load(sources).claim(name)
    try:
        with running(sources, claim):
            result = (decide if name in corrected else decide_and_repair)(claim, effort)
    except InputError as error:
        reason = f"The claim is badly stated: {error}"
        return (Evidence(main_route(claim), "inconclusive", reason, {"badly_stated": True}),), None
    return result.evidence, result.correction


def _died(sources: Sources, name: str) -> _Findings:
    route = main_route(load(sources).claim(name))
    return (Evidence(route, "inconclusive", "The check crashed, and its process died."),), None


def _with_correction(result: ClaimResult, results: Sequence[ClaimResult]) -> ClaimResult:
    if result.verdict != "refuted":
        return result
    checked = (other for other in results if other.verdict != "skipped")
    stated = (other for other in checked if other.claim.corrects == result.claim.id)
    return replace(result, correction=next(stated, result.correction))


def _item_result(item: Item, results: Sequence[ClaimResult]) -> ItemResult:
    verdicts = {result.claim.id: result.verdict for result in results if item.id in result.claim.covers}
    if verdicts:
        return ItemResult(item, min(verdicts.values(), key=WORST_FIRST.index), tuple(verdicts))
    return ItemResult(item, "definition" if item.definition else "inconclusive", ())
