"""The identities in this folder's text files: under each [heading], + must be proved and - must not."""

from pathlib import Path
from typing import NamedTuple


class Row(NamedTuple):
    heading: str
    true: bool
    line: str


def read_rows(name):
    rows, heading = [], ""
    for line in Path(__file__).with_name(name).read_text("utf-8").splitlines():
        if line.startswith("["):
            heading = line[1:-1]
        elif not line.startswith("#"):
            rows.append(Row(heading, {"+": True, "-": False}[line[0]], line[2:]))
    return rows


RULES = read_rows("rules.txt")
PITFALLS = read_rows("pitfalls.txt")
CONDITIONS = read_rows("conditions.txt")
