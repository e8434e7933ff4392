"""``hibp-verify fit``"""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated, Literal

import typer

from .._files import prepare_directory
from .._parallel import Progress
from .console import Jobs, Out, Seed, progress_bar, show, tell, warn


def command(
    table: Annotated[
        Path,
        typer.Argument(
            metavar="TABLE",
            help="CSV, TSV or xlsx: a group column and a column a feature, "
            "or exactly the columns group, row, feature and value.",
        ),
    ],
    out: Out,
    slab: Annotated[
        Literal["poisson", "bernoulli"], typer.Option(case_sensitive=False, help="The law of a count.")
    ] = "poisson",
    untied: Annotated[bool, typer.Option("--untied", help="Give each group its own parameters.")] = False,
    seed: Seed = 0,
    jobs: Jobs = None,
    max_steps: Annotated[
        int | None,
        typer.Option(min=10, help="Stop the chains at this length.", show_default="2,000 to 32,000, by cost"),
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="Of a text file that is not Unicode.")] = None,
    sheet: Annotated[str | None, typer.Option(help="Of a workbook that holds several tables.")] = None,
) -> None:
    """Fit a model to a table of counts. Writes fit.json, draws.csv and a report.

    The table may have up to 32 MB, 1,000 groups, and a total of 20,000 for a feature in a group.
    """
    from ..fitting.run import fit_table, likelihood_of
    from ..tables.reading import read_table

    counts = read_table(table, encoding, sheet)
    warn(counts.notes)
    likelihood = likelihood_of(counts, slab, tied=not untied)
    prepare_directory(out)
    with _stages() as progress:
        fit = fit_table(counts, likelihood, seed, jobs, max_steps, progress)
    fit.save(out)

    from ..report.fit import fit_lines, write_fit

    write_fit(fit, table.name, out)
    show(*fit_lines(fit))
    warn(fit.to_dict()["notes"][len(counts.notes) :], fit.warnings)
    tell(f"Report: {out / 'report.html'}")


@contextmanager
def _stages() -> Iterator[Callable[[str, int, int], None]]:
    """A bar for each stage in turn on a terminal, and a line for each elsewhere."""
    bars: dict[str, Progress] = {}
    with ExitStack() as current:

        def advance(stage: str, done: int, total: int) -> None:
            if stage not in bars:
                current.close()
                bars[stage] = current.enter_context(progress_bar(stage))
                if not sys.stderr.isatty():
                    tell(stage)
            if sys.stderr.isatty():
                bars[stage](done, total)

        yield advance
