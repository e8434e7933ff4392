"""Verdicts, and the result of an audit as ``report.json`` holds it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_args

from .claim import Claim, Erratum, Item, Unread
from .evidence import Evidence
from .notation import assumption_texts, claim_latex

Verdict = Literal["refuted", "inconclusive", "skipped", "supported", "proved", "definition"]
WORST_FIRST: tuple[Verdict, ...] = get_args(Verdict)


@dataclass(frozen=True)
class ClaimResult:
    claim: Claim
    verdict: Verdict
    evidence: tuple[Evidence, ...]
    correction: "ClaimResult | None" = None

    @property
    def witness(self) -> Mapping[str, Any] | None:
        return next((found.witness for found in self.evidence if found.outcome == "fail"), None)

    def to_dict(self) -> dict[str, Any]:
        claim, correction = self.claim, self.correction
        return {
            "id": claim.id,
            "title": claim.title,
            "covers": list(claim.covers),
            "latex": claim_latex(claim),
            "assumptions": assumption_texts(claim),
            "scope": claim.scope,
            "verdict": self.verdict,
            **({"reason": claim.reason} if isinstance(claim, Unread) else {}),
            "evidence": [found.to_dict() for found in self.evidence],
            "witness": self.witness,
            "correction": correction
            and {
                "id": correction.claim.id,
                "latex": claim_latex(correction.claim),
                "verdict": correction.verdict,
            },
        }


@dataclass(frozen=True)
class ItemResult:
    item: Item
    verdict: Verdict
    claims: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        item = self.item
        return {"id": item.id, "title": item.title, "verdict": self.verdict, "claims": list(self.claims)}


@dataclass(frozen=True)
class Mutant:
    """A planted error, and what became of it."""

    claim: str
    kind: Literal["formula", "sampler"]
    change: str
    outcome: Literal["refuted", "equivalent", "survived"]
    # How an equivalent mutant was shown to be so, or the verdict that a survivor got.
    reason: str = ""


@dataclass(frozen=True)
class MutationScore:
    mutants: tuple[Mutant, ...]
    # How many there are in all; `mutants` may be a seeded sample of them.
    available: int
    seed: int = 0

    def count(self, outcome: str) -> int:
        return sum(mutant.outcome == outcome for mutant in self.mutants)

    def to_dict(self) -> dict[str, Any]:
        return {
            "seed": self.seed,
            "available": self.available,
            "run": len(self.mutants),
            **{outcome: self.count(outcome) for outcome in ("refuted", "equivalent", "survived")},
            "not_refuted": [vars(mutant) for mutant in self.mutants if mutant.outcome != "refuted"],
        }


@dataclass(frozen=True, kw_only=True)
class Audit:
    title: str
    # The users' files that were audited; none for the paper.
    files: tuple[str, ...]
    # The ids that were selected; none for a whole audit.
    only: tuple[str, ...] = ()
    seed: int
    thorough: bool
    versions: Mapping[str, str]
    # A bound on the chance that any statistical check of the run rejects a true claim.
    false_alarm_rate: float
    items: tuple[ItemResult, ...]
    claims: tuple[ClaimResult, ...]
    errata: tuple[Erratum, ...]
    mutation: MutationScore | None = None

    def surprise(self, result: ClaimResult) -> str | None:
        """Why this result fails the run: it is refuted with no erratum, or the reverse."""
        listed = any(result.claim.id in erratum.claims for erratum in self.errata)
        if result.verdict == "refuted" and not listed:
            return "refuted, and no erratum lists it"
        if result.verdict not in ("refuted", "skipped") and listed:
            return f"an erratum lists it as refuted, but it is {result.verdict}"
        return None

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "title": self.title,
            "only": list(self.only),
            "seed": self.seed,
            "thorough": self.thorough,
            "versions": dict(self.versions),
            "false_alarm_rate": self.false_alarm_rate,
            "items": [item.to_dict() for item in self.items],
            "claims": [claim.to_dict() for claim in self.claims],
            "errata": [
                {**vars(erratum), "claims": list(erratum.claims), "affects": list(erratum.affects)}
                for erratum in self.errata
            ],
            "mutation": self.mutation and self.mutation.to_dict(),
        }
