"""``hibp-verify reproduce``"""

from pathlib import Path

import typer

from .._files import prepare_directory
from .._parallel import Workers
from .console import Jobs, Out, Seed, Status, progress_bar, show, tell


def command(out: Out = Path("out/section-4"), seed: Seed = 0, jobs: Jobs = None) -> None:
    """Rerun the simulation study of the paper's Section 4. Writes study.json and a report.

    Exits with 1 if the chains disagree with the posterior computed by quadrature.
    """
    from ..study.run import Plan, run_study

    prepare_directory(out)
    with progress_bar("Section 4") as progress:
        study = run_study(seed, Plan(), Workers(jobs), progress)

    from ..report.study import study_lines, write_study

    write_study(study, out)
    show(*study_lines(study))
    tell(f"Report: {out / 'report.html'}")
    raise typer.Exit(Status.OK if study.chains_agree else Status.FAILED)
