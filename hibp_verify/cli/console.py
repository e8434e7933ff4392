"""What all commands share: streams, progress, common options and exit status."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as ProgressBar

from .._parallel import Progress

# Users' text passes through both, so neither reads markup.
results = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
messages = Console(markup=False, emoji=False, highlight=False, soft_wrap=True, stderr=True)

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


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """A bar on a terminal; elsewhere a line at each quarter."""
    if not messages.is_terminal:
        quarters: set[int] = set()

        def log(done: int, total: int) -> None:
            if (quarter := 4 * done // total) not in quarters:
                quarters.add(quarter)
                messages.print(f"{title}: {done}/{total}")

        yield log
        return
    columns = TextColumn(title, markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with ProgressBar(*columns, console=messages, transient=True) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
