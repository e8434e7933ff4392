"""What all commands share: streams, progress, common options and exit status."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from .._parallel import Progress
from ..report.text import printable

Seed = Annotated[int, typer.Option(min=0, help="Seed of all random choices.")]
Jobs = Annotated[int | None, typer.Option(min=1, help="Local processes.", show_default="one a core")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
Timeout = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS",
        help="The most processor time for one identity, its repair included.",
        show_default="60, or 1200 in a thorough audit",
    ),
]
Out = Annotated[Path, typer.Option(metavar="DIR", help="Folder for the results.")]


class Status(IntEnum):
    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    INCONCLUSIVE = 3


def show(*lines: str, aside: bool = False) -> None:
    """Results go to standard output, and what is said ``aside`` to standard error."""
    for line in lines:
        print(printable(line).expandtabs(), file=sys.stderr if aside else sys.stdout, flush=True)


tell = partial(show, aside=True)


def warn(notes: Iterable[str], warnings: Iterable[str] = ()) -> None:
    tell(*(f"note: {note}" for note in notes), *(f"warning: {warning}" for warning in warnings))


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """A bar on a terminal; elsewhere a line at each quarter."""
    if not sys.stderr.isatty():
        quarters: set[int] = set()

        def log(done: int, total: int) -> None:
            if (quarter := 4 * done // total) not in quarters:
                quarters.add(quarter)
                tell(f"{title}: {done}/{total}")

        yield log
        return
    from rich import console, progress

    label = progress.TextColumn(title, markup=False)
    columns = label, progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
