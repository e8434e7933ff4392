"""``hibp-verify audit``."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .._files import prepare_directory
from .._parallel import Workers
from .check import echo_readings
from .console import Jobs, Out, Scheduler, Seed, Status, Timeout, progress_bar, show, tell
from .selection import Files, Only, files_and_ids

if TYPE_CHECKING:
    from ..claims.results import Audit

_SAMPLED_MUTANTS = 30


def command(
    files: Files = None,
    only: Only = None,
    out: Out = Path("out/audit"),
    seed: Seed = 0,
    jobs: Jobs = None,
    thorough: Annotated[bool, typer.Option("--thorough", help="Use 100 times the samples.")] = False,
    scheduler: Scheduler = None,
    timeout: Timeout = None,
    all_mutants: Annotated[
        bool, typer.Option("--all-mutants", help="Put the full mutation score in the report. Slow.")
    ] = False,
) -> None:
    """Check the paper, or the claims in your files, and write a report."""
    from ..auditing.request import sources_of
    from ..auditing.runner import run_audit
    from ..claims.evidence import Effort
    from ..claims.sources import load
    from ..mutation.scoring import run_mutation

    paths, names = files_and_ids(files, only)
    sources, workers, effort = sources_of(paths), Workers(jobs, scheduler), Effort(seed, thorough, timeout)
    selected = load(sources).select(names)  # Refuses bad files and ids before a folder is made.
    prepare_directory(out)
    if paths:
        echo_readings(selected.claims)
    with progress_bar("claims") as progress:
        audit = run_audit(sources, names, effort, workers, progress)
    holding = [result.claim.id for result in audit.claims if result.verdict in ("proved", "supported")]
    if holding and (all_mutants or not (paths or names)):
        sample = None if all_mutants else _SAMPLED_MUTANTS
        with progress_bar("mutants") as progress:
            score = run_mutation(sources, holding, replace(effort, thorough=False), workers, sample, progress)
        audit = replace(audit, mutation=score)

    from ..report.audit import write_audit
    from ..report.terminal import audit_lines

    write_audit(audit, out)
    show(*audit_lines(audit))
    tell(f"The report is {out / 'report.html'}")
    tell(*(f"error: {claim.message}" for claim in selected.unread))
    raise typer.Exit(Status.BAD_INPUT if selected.unread else _status(audit))


def _status(audit: "Audit") -> Status:
    if any(found.details.get("badly_stated") for result in audit.claims for found in result.evidence):
        return Status.BAD_INPUT
    if any(audit.surprise(result) for result in audit.claims):
        return Status.FAILED
    if audit.mutation and audit.mutation.count("survived"):
        return Status.FAILED
    verdicts = {result.verdict for entries in (audit.items, audit.claims) for result in entries}
    return Status.INCONCLUSIVE if "inconclusive" in verdicts else Status.OK
