"""What a derivation is written in: claims, items and errata."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sympy import Basic, Expr

from .domain import Domain, read_domain


@dataclass(frozen=True, kw_only=True)
class Claim:
    """Something that can be true or false."""

    id: str
    title: str = ""
    # The items that it tests, not those that it only uses.
    covers: Sequence[str] = ()
    # What it leaves out of the statement that it covers, such as "J = 2 groups".
    scope: str = ""
    # The id of the refuted claim that this one repairs.
    corrects: str | None = None


@dataclass(frozen=True, kw_only=True)
class Identity(Claim):
    """``defined`` and ``printed`` are both finite, and equal, wherever ``given`` holds."""

    defined: Expr
    printed: Expr
    given: Sequence[Basic] = ()
    # Rules to try first. They check their own side conditions, so a hint cannot make a proof wrong.
    proof: Sequence[object] = ()

    @property
    def domain(self) -> Domain:
        return read_domain([self.defined, self.printed], self.given)


@dataclass(frozen=True, kw_only=True)
class Item:
    """An equation, display or statement of the audited text."""

    id: str
    title: str
    # It asserts nothing, so it needs no claim.
    definition: bool = False


@dataclass(frozen=True, kw_only=True)
class Erratum:
    where: str
    kind: Literal["error", "misprint", "convention"]
    text: str
    # The claims that it expects to be refuted.
    claims: Sequence[str] = ()
    # The items that inherit the fault.
    affects: Sequence[str] = ()
