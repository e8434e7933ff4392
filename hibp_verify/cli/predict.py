"""``hibp-verify predict``"""

import json
from pathlib import Path
from typing import Annotated

import typer

from .console import show, warn


def command(
    fit_dir: Annotated[Path, typer.Argument(metavar="FIT_DIR", help="The folder that fit wrote.")],
    group: Annotated[
        str, typer.Option(metavar="NAME", help="A group of the table; any other name is a new one.")
    ],
    rows: Annotated[int, typer.Option(metavar="N", min=0, help="How many further rows.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Forecast how many features, so far seen in no group, further rows of a group will show."""
    from ..fitting import Fit
    from ..report.text import counted

    forecast = Fit.load(fit_dir).predict(group, rows)
    warn(forecast.notes, forecast.warnings)
    if as_json:
        show(json.dumps(forecast.to_dict(), indent=1))
        return
    count = forecast.new_features
    is_known = forecast.known_group
    where = f"{counted(rows, 'further row')} of" if is_known else f"{counted(rows, 'row')} of the new group"
    mean = f"{count.mean:,.1f}" if count.mean >= 1 else f"{count.mean:.2g}"
    show(f"New features in {where} {forecast.group!r}: {mean} (90% interval {count.q05:,} to {count.q95:,})")
