"""``hibp-verify mutate``."""

from pathlib import Path
from typing import Annotated

import typer

from .._errors import InputError
from .._files import prepare_directory
from .._parallel import Workers
from .console import Jobs, Out, Scheduler, Seed, Status, progress_bar, show, tell
from .selection import Only


def command(
    more_ids: Annotated[list[str] | None, typer.Argument(hidden=True, metavar="")] = None,
    only: Only = None,
    out: Out = Path("out/mutate"),
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    sample: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Try a seeded sample of N mutants.")
    ] = None,
) -> None:
    """Plant errors in the paper's formulas and in the samplers, and list those that go unnoticed."""
    from ..auditing.request import PAPER
    from ..claims.evidence import Effort
    from ..claims.sources import load
    from ..mutation.scoring import run_mutation
    from ..report.mutation import write_mutation
    from ..report.terminal import mutation_lines

    if more_ids and not only:
        raise InputError(f"unexpected argument {more_ids[0]!r}; name items or claims after --only")
    names = [*(only or ()), *(more_ids or ())]
    catalogue = load(PAPER).select(names)
    if all(catalogue.expected_to_fail(claim) for claim in catalogue.claims):
        raise InputError("nothing to mutate: the selection has no claim that is expected to hold")
    prepare_directory(out)
    with progress_bar("mutants") as progress:
        score = run_mutation(PAPER, names, Effort(seed), Workers(jobs, scheduler), sample, progress)
    write_mutation(score, out)
    show(*mutation_lines(score))
    tell(f"The results are in {out}")
    raise typer.Exit(Status.FAILED if score.count("survived") else Status.OK)
