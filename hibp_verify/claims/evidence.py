"""What a route reports about a claim."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from .._errors import InputError

Route = Literal["symbolic", "numeric", "mpmath", "monte-carlo", "property"]
Outcome = Literal["pass", "fail", "inconclusive"]
_SECONDS, _THOROUGH_SECONDS = 60.0, 1200.0


@dataclass(frozen=True)
class Effort:
    """The settings of a run, as far as a route needs them."""

    seed: int = 0
    thorough: bool = False
    # The most processor seconds for one identity, its repair included; None for the default.
    timeout: float | None = None

    def __post_init__(self) -> None:
        if self.timeout is not None and not self.timeout > 0:
            raise InputError(f"the timeout must be a positive number of seconds, not {self.timeout:g}")

    @property
    def seconds(self) -> float:
        return self.timeout or (_THOROUGH_SECONDS if self.thorough else _SECONDS)


@dataclass(frozen=True)
class Evidence:
    """``details`` and ``witness`` are plain JSON, and depend on the claim and the effort alone."""

    route: Route
    outcome: Outcome
    # One sentence for a reader; when inconclusive, the reason.
    summary: str
    details: Mapping[str, Any] = field(default_factory=dict)
    # Every failure has one.
    witness: Mapping[str, Any] | None = None
    # The witness's irrational values, as SymPy constants.
    exact: Mapping[str, Any] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        return {"route": self.route, "outcome": self.outcome, "summary": self.summary, **self.details}
