"""One claim on the page: its formula, its evidence and, if it is false, its witness and correction."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..claims.claim import Identity
from ..claims.evidence import Evidence
from ..claims.notation import claim_latex, formula_latex
from ..claims.results import Audit, ClaimResult
from . import findings
from .changes import mark_changes
from .document import (
    Block,
    Bullets,
    Card,
    Code,
    Facts,
    Formula,
    Link,
    Listing,
    Math,
    Notice,
    Span,
    Strong,
    Text,
)
from .text import counted

_ROUTES = {"symbolic": "Proof", "numeric": "Numeric", "monte-carlo": "Monte Carlo", "property": "Property"}
_OUTCOMES = {"pass": "Passed", "fail": "Failed", "inconclusive": "Undecided"}


def claim_anchor(claim_id: str) -> str:
    return f"claim-{claim_id}"


def claim_links(audit: Audit, ids: Iterable[str]) -> list[Span]:
    """A selection may lack what its errata and claims refer to; such a name is left unlinked."""
    known = {result.claim.id for result in audit.claims}
    return _series(Link(name, claim_anchor(name)) if name in known else name for name in ids)


def item_links(audit: Audit, ids: Iterable[str]) -> list[Span]:
    known = {result.item.id for result in audit.items}
    return _series(Link(name, name) if name in known else name for name in ids)


def claim_card(audit: Audit, result: ClaimResult) -> Card:
    claim, badge = result.claim, findings.claim_badge(audit, result)
    blocks: list[Block] = []
    if badge == findings.MISREADING:
        blocks.append(
            Notice("neutral", "A naive reading, refuted on purpose", "It is not counted as an error.")
        )
    if result.verdict != "refuted" and (surprise := audit.surprise(result)):
        blocks.append(Notice("bad", "Unexpected", f"{surprise.capitalize()}."))
    facts = [
        ("Covers", item_links(audit, claim.covers)),
        ("Corrects", claim_links(audit, [claim.corrects] if claim.corrects else [])),
        ("Assuming", assumptions(result)),
        ("Limited to", claim.scope),
        *(fact for evidence in result.evidence for fact in _evidence_facts(evidence)),
        *witness_rows(result),
        ("Correction", correction_note(audit, result)),
    ]
    blocks += [*formulas(result, "As stated"), fact_list(facts)]
    if steps := [step for evidence in result.evidence for step in evidence.details.get("steps", ())]:
        blocks.append(Bullets(steps, numbered=True))
    blocks.append(Listing(findings.rerun_command(audit, claim.id), "sh"))
    title: Text = [claim.title, " ", Code(claim.id)] if claim.title else claim.id
    return Card(title, blocks, badge, claim_anchor(claim.id), folded=True)


def fact_list(facts: Iterable[tuple[str, Text]]) -> Facts:
    return Facts([(name, value) for name, value in facts if value])


def formulas(result: ClaimResult, label: str) -> list[Block]:
    """The claim's formula and, under it, its correction, with the change marked in both."""
    stated = claim_latex(result.claim)
    corrected = claim_latex(result.correction.claim) if result.correction else ""
    if stated and corrected:
        stated, corrected = mark_changes(stated, corrected)
    holds = result.correction and result.correction.verdict in ("proved", "supported")
    labelled = (
        (stated, label if result.verdict == "refuted" else ""),
        (corrected, "Corrected" if holds else "Proposed"),
    )
    return [Formula(latex, name) for latex, name in labelled if latex]


def assumptions(result: ClaimResult) -> list[Span]:
    if not isinstance(result.claim, Identity):
        return []
    domain = result.claim.domain
    conditions = [formula_latex(condition) for condition in domain.conditions]
    if domain.integers:
        conditions.append(", ".join(sorted(map(formula_latex, domain.integers))) + r" \in \mathbb{Z}")
    return _series(map(Math, conditions)) or ["nothing but real values"]


def correction_note(audit: Audit, result: ClaimResult) -> list[Span]:
    if not (correction := result.correction):
        return []
    claim = correction.claim
    is_reported = any(other.claim.id == claim.id for other in audit.claims)
    source = claim_links(audit, [claim.id]) if is_reported else [claim.title]
    return [
        findings.BADGES[correction.verdict],
        " ",
        *source,
        f" (limited to {claim.scope})" * bool(claim.scope),
    ]


def witness_rows(result: ClaimResult) -> list[tuple[str, Text]]:
    witness = result.witness
    if not witness:
        return []
    if {"at", "lhs", "rhs"} <= witness.keys():
        return [("Witness", _point_witness(witness))]
    # A statistical witness has fields of its own, which its summary puts into words.
    return [("Witness", next(found.summary for found in result.evidence if found.outcome == "fail"))]


def _point_witness(witness: Mapping[str, Any]) -> list[Span]:
    lhs, rhs = findings.short_sides(witness)
    return [
        f"At {findings.point_text(witness['at'])} the left side is "
        if witness["at"]
        else "The left side is ",
        Strong(lhs),
        " and the right side is ",
        Strong(rhs),
        ". Certified by interval arithmetic."
        if witness.get("certified")
        else ". Not certified by an enclosure.",
    ]


def _evidence_facts(evidence: Evidence) -> list[tuple[str, Text]]:
    details = evidence.details
    figures = [
        phrase(details[key])
        for key, phrase in (
            ("points", lambda number: counted(number, "point")),
            ("digits", lambda number: f"least agreement {counted(number, 'digit')}"),
            ("examples", lambda number: counted(number, "example")),
            ("samples", lambda number: counted(number, "sample")),
            ("p_value", lambda number: f"first-stage p-value {number:.2g}"),
        )
        if isinstance(details.get(key), int | float)
    ]
    measured = f" ({', '.join(figures)})" if figures else ""
    struck = (
        "The clock limit struck, so another machine may decide more." if details.get("clock_struck") else ""
    )
    return [
        (
            _ROUTES[evidence.route],
            [Strong(f"{_OUTCOMES[evidence.outcome]}."), f" {evidence.summary}{measured}"],
        ),
        ("Clock", struck),
        ("Power", details.get("power", "")),
        ("On trust", ", ".join(details.get("trusted", ()))),
    ]


def _series(entries: Iterable[Span]) -> list[Span]:
    return [span for entry in entries for span in (", ", entry)][1:]
