"""``hibp-verify sample``"""

import tomllib
from pathlib import Path
from typing import Annotated, Any

import typer

from .._errors import InputError
from .._files import MEGABYTE, prepare_directory, read_json, read_text
from .console import Out, Seed, show, tell, warn

_LARGEST_MODEL = 8 * MEGABYTE


def command(
    model: Annotated[
        Path, typer.Argument(metavar="MODEL", help="A model file: TOML if it ends in .toml, and else JSON.")
    ],
    out: Out,
    seed: Seed = 0,
) -> None:
    """Draw from a model. Writes draw.json, table.csv and draw.png."""
    from ..model import HIBP
    from ..model.checks import inside

    data = _read_model(model)
    with inside(str(model)):
        draw = HIBP.from_dict(data).sample(seed)
    prepare_directory(out)

    from ..report.draw import write_draw
    from ..report.text import counted

    warn(write_draw(draw, out))
    occurrences = counted(sum(map(len, draw.occurrences)), "occurrence")
    groups = counted(len(draw.occurrences), "group")
    show(f"{counted(draw.features, 'feature')} with {occurrences} in {groups}")
    tell(f"Wrote draw.json, table.csv and draw.png to {out}")


def _read_model(path: Path) -> Any:
    if path.suffix.lower() != ".toml":
        return read_json(path, _LARGEST_MODEL)
    text = read_text(path, _LARGEST_MODEL)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}") from error
