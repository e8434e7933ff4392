"""The ``hibp-verify`` entry point."""

import importlib
import signal
import sys
from typing import Annotated

import typer

from .._errors import InputError
from .._parallel import collect_seldom
from .console import Status, show, tell

# Each module defines `command`, and imports its libraries inside it to keep start-up short.
_COMMANDS = "audit show check mutate eval sample vectors conform port reproduce fit predict"


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        show(f"hibp-verify {version('hibp-verify')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def _application() -> typer.Typer:
    application = typer.Typer(
        help="Verify, port and fit the hierarchical spike and slab Indian buffet process.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    application.callback()(_options)
    # Typer takes a while over each command, so it is given the others only to list or suggest them.
    for name in [name for name in _COMMANDS.split() if name in sys.argv[1:2]] or _COMMANDS.split():
        module = importlib.import_module(f".{name}", __package__)
        application.command(name, context_settings=getattr(module, "CONTEXT", None))(module.command)
    return application


def main() -> None:
    collect_seldom()
    # A request to terminate is handled like Ctrl-C, which ends the workers and removes partial files.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _application()(prog_name="hibp-verify")
    except InputError as error:
        tell(f"error: {error}")
        sys.exit(Status.BAD_INPUT)
