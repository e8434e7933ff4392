"""Reading ``[FILE ...] [--only ID ...]``."""

from pathlib import Path
from typing import Annotated

import typer

Files = Annotated[
    list[Path] | None,
    typer.Argument(metavar="[FILE ...]", help="Claims in TOML or Python.", show_default="the paper"),
]
Only = Annotated[list[str] | None, typer.Option(metavar="ID ...", help="Only these items or claims.")]


def files_and_ids(arguments: list[Path] | None, only: list[str] | None) -> tuple[list[Path], list[str]]:
    """An option takes one value, so in ``--only A B`` the second id arrives among the files."""
    if not only:
        return arguments or [], []
    files = [path for path in arguments or [] if path.suffix.lower() in (".toml", ".py")]
    return files, only + [str(path) for path in arguments or [] if path not in files]
