"""What a route reports about a claim."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

Route = Literal["symbolic", "numeric", "monte-carlo", "property"]
Outcome = Literal["pass", "fail", "inconclusive"]


@dataclass(frozen=True)
class Effort:
    """The settings of a run, as far as a route needs them."""

    seed: int = 0
    thorough: bool = False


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

    def to_dict(self) -> dict[str, Any]:
        return {"route": self.route, "outcome": self.outcome, "summary": self.summary, **self.details}
