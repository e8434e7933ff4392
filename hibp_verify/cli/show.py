"""``hibp-verify show``."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._errors import InputError
from .console import show

if TYPE_CHECKING:
    from ..auditing.substitution import Name
    from ..claims.catalogue import Catalogue

_ASSIGNMENT = re.compile(r"(\w+)(?:\[(\d{1,6}(?:, ?\d{1,6})*)\])?=(.+)")


def command(
    name: Annotated[str, typer.Argument(metavar="ID", help="An item or a claim.")],
    assignments: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME=VALUE ...]", help="Such as alpha=1/3, n=2,5 or 'n[1,2]=3'."),
    ] = None,
    digits: Annotated[int, typer.Option(min=1, max=1000, help="Significant digits.")] = 30,
) -> None:
    """Print an item's claims and assumptions; with values, both sides."""
    from ..auditing.request import PAPER
    from ..claims.sources import load
    from ..report.terminal import catalogue_lines

    catalogue = load(PAPER).select([name])
    values = dict(pair for text in assignments or () for pair in _values(text))
    sides = _sides(catalogue, values, digits) if values else {}
    show(*catalogue_lines(catalogue, sides))


def _values(text: str) -> Iterator[tuple["Name", Any]]:
    from ..formulas import read_number

    if not (match := _ASSIGNMENT.fullmatch(text)):
        raise InputError(f"{text[:60]!r} is not of the form NAME=VALUE")
    name, indices, value = match.groups()
    if indices:
        yield (name, tuple(map(int, indices.split(",")))), read_number(value)
        return
    numbers = [read_number(part) for part in value.split(",")]
    # One number may be a symbol's value or a sequence of length one; each claim takes the kind it has.
    if len(numbers) == 1:
        yield (name, ()), numbers[0]
    yield from (((name, (index,)), number) for index, number in enumerate(numbers, 1))


def _sides(
    catalogue: "Catalogue", values: dict["Name", Any], digits: int
) -> dict[str, list[tuple[str, str]]]:
    """The rows to add under each identity. Values that fit none of them are bad input."""
    from ..auditing.substitution import NotApplicable, sides_at, variables_by_name
    from ..claims.claim import Identity

    identities = [claim for claim in catalogue.claims if isinstance(claim, Identity)]
    if not identities:
        raise InputError("this has no formula with two sides to evaluate")
    known = sorted(set().union(*map(variables_by_name, identities)))
    if unknown := sorted({name for name, _ in values} - set(known)):
        raise InputError(f"there is no symbol {unknown[0]!r} here; the symbols are {', '.join(known)}")
    rows, refusals = {}, []
    for claim in identities:
        try:
            sides = sides_at(claim, values, digits)
        except NotApplicable as reason:
            rows[claim.id] = [("skipped", str(reason))]
            refusals.append(f"  {claim.id}: {reason}")
        else:
            at = ", ".join(f"{variable} = {value}" for variable, value in sides.at.items())
            rows[claim.id] = [("at", at), ("defined", sides.defined), ("printed", sides.printed)]
    if len(refusals) == len(identities):
        raise InputError("\n".join(["these values fit no claim:", *refusals]))
    return rows
