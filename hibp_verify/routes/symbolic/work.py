"""The bookkeeping of one proof: its budget, its steps, and how a rule declines."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeVar

import sympy as sp

T = TypeVar("T")

LONGEST_FORMULA = 2000
# Python refuses to print an integer of more than 4,300 digits.
MOST_PRINTED_BITS = 4000


class Line:
    """Something on the record of a proof: a sentence, a side condition or an equation."""


@dataclass(frozen=True)
class Sentence(Line):
    """Text with formulas in it. Printing is slow, so it waits until somebody reads."""

    template: str
    formulas: tuple[object, ...] = ()
    # The key in TRUSTED of the fact that the sentence rests on.
    fact: str | None = None

    def __str__(self) -> str:
        return self.written(LONGEST_FORMULA)

    def written(self, longest_formula: int) -> str:
        """Formulas stand between backticks, for the report to typeset."""
        return self.template.format(*(_written(part, longest_formula) for part in self.formulas))


def _written(part: object, longest: int) -> str:
    if isinstance(part, Sentence):
        return part.written(longest)
    return _formula(part, longest) if isinstance(part, sp.Basic) else str(part)


@lru_cache(maxsize=1024)
def _formula(part: sp.Basic, longest: int) -> str:
    printable = all(max(abs(n.p), n.q).bit_length() <= MOST_PRINTED_BITS for n in part.atoms(sp.Rational))
    if printable and len(part.atoms(sp.Expr)) <= longest and len(text := str(part)) <= longest:
        return f"`{text}`"
    return "a long expression"


class Stuck(Exception):
    """A rule declines. ``doubts`` are expressions whose signs, once known, might let it go on."""

    def __init__(self, template: str, *formulas: object, doubts: Sequence[sp.Expr] = ()) -> None:
        super().__init__(template)
        self.reason = Sentence(template, formulas)
        self.doubts = tuple(doubts)


class OutOfSteps(Exception):
    """The budget of counted steps is spent."""


@dataclass
class Work:
    steps_left: int
    record: list[Line] = field(default_factory=list)

    def spend(self, steps: int = 1) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise OutOfSteps

    def note(self, fact: str | None, template: str, *formulas: object) -> None:
        self.record.append(Sentence(template, formulas, fact))

    def first(self, *rules: Callable[[], T]) -> T:
        """The result of the first rule that does not decline; else the first reason, with all doubts."""
        refusals = []
        for rule in rules:
            mark = len(self.record)
            try:
                return rule()
            except Stuck as refusal:
                del self.record[mark:]
                refusals.append(refusal)
        refusals[0].doubts = tuple(doubt for refusal in refusals for doubt in refusal.doubts)
        raise refusals[0]
