"""``hibp-verify check``."""

import json
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from .._errors import InputError
from .console import Seed, Status, Timeout, show, tell

if TYPE_CHECKING:
    from ..claims.claim import Claim, Identity

# A formula may start with a minus sign, so what looks like an unknown option is taken as one.
CONTEXT = {"ignore_unknown_options": True}
_STATUS = {"refuted": Status.FAILED, "inconclusive": Status.INCONCLUSIVE}


def command(
    words: Annotated[list[str], typer.Argument(metavar="'LHS = RHS'", help="In SymPy syntax or LaTeX.")],
    assume: Annotated[
        list[str] | None,
        typer.Option(metavar="TEXT", help="Such as '0 < alpha < 1' or 'm integer'. Repeat it for more."),
    ] = None,
    syntax: Annotated[
        Literal["sympy", "latex"] | None,
        typer.Option(help="Of the formula.", show_default="latex if it holds \\, $ or a brace"),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the claim as report.json holds it.")] = False,
    seed: Seed = 0,
    timeout: Timeout = None,
) -> None:
    """Check one identity, and suggest a repair if it is false."""
    formula, assumptions = _formula_and_assumptions(words, assume or [])

    from ..claims.evidence import Effort
    from ..formulas import read_identity
    from ..repair.search import decide_and_repair
    from ..report.terminal import claim_lines

    effort = Effort(seed, timeout=timeout)
    claim = read_identity(formula, assumptions, syntax).as_claim(id="check")
    # The reading comes first, so that it is seen even if the check is slow or refuses the assumptions.
    _echo(claim, aside=as_json)
    result = decide_and_repair(claim, effort)
    if as_json:
        show(json.dumps(result.to_dict(), indent=1))
    else:
        show("", *claim_lines(result, stated=False))
    raise typer.Exit(_STATUS.get(result.verdict, Status.OK))


def echo_readings(claims: Iterable["Claim"]) -> None:
    """Show how the identities in a user's files were read."""
    from ..claims.claim import Identity

    for claim in claims:
        if isinstance(claim, Identity):
            tell(claim.id)
            _echo(claim, aside=True, indent="  ")


def _echo(claim: "Identity", aside: bool, indent: str = "") -> None:
    from ..report.terminal import assuming, stated_formula

    show(f"{indent}read as: {stated_formula(claim)}", f"{indent}assuming: {assuming(claim)}", aside=aside)
    tell(*(f"{indent}note: {note}" for note in claim.notes))


def _formula_and_assumptions(words: list[str], assumptions: list[str]) -> tuple[str, list[str]]:
    """One --assume may be followed by several assumptions."""
    for word in words:
        if re.fullmatch(r"--[a-z][-a-z]+(=.*)?|-[a-zA-Z]", word):
            raise InputError(f"no such option: {word.partition('=')[0]}")
    if len(words) > 1 and not assumptions:
        raise InputError(
            "give the formula as one argument, in single quotes, and each assumption after --assume"
        )
    return words[0], [*assumptions, *words[1:]]
