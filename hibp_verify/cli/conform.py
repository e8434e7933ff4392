"""``hibp-verify conform``."""

import signal
import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from .._errors import InputError
from .._files import prepare_directory
from .console import Seed, Status, progress_bar, show, tell

# What follows the port's first word belongs to the port, with or without "--".
CONTEXT = {"allow_interspersed_args": False}


def command(
    port: Annotated[
        list[str], typer.Argument(metavar="-- COMMAND...", help="The command that starts the port.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write reports into this folder.")
    ] = None,
    seed: Seed = 0,
    skip: Annotated[Literal["edge"] | None, typer.Option(help="Leave out the edge cases.")] = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="Time allowed for each reply.")] = 30,
) -> None:
    """Test a port of the model against exact values and laws."""
    from ..ports.conform import conform
    from ..report.conformance import conformance_lines, write_conformance

    if not timeout > 0:
        raise InputError(f"timeout must be above 0 seconds, not {timeout:g}")
    if out:
        prepare_directory(out)
    # The port has a session of its own, so it ends only if we unwind.
    for name in "SIGTERM", "SIGHUP":
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    with progress_bar("Checks") as progress:
        conformance = conform(port, seed, skip == "edge", timeout, progress)
    show(*conformance_lines(conformance))
    if out:
        write_conformance(conformance, out)
        tell(f"Report: {out / 'report.html'}")
    raise typer.Exit(Status.OK if conformance.passed else Status.FAILED)
