"""One claim on the page: its formula, its evidence and, if it is false, its witness and correction."""

import re
from collections.abc import Callable, Iterable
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
    Script,
    Span,
    Strong,
    Text,
)
from .text import series

_ROUTES = {"symbolic": "Proof", "numeric": "Numeric", "monte-carlo": "Monte Carlo", "property": "Property"}
_SCRIPT = re.compile(r"([_^])(?:\{([^{}]+)\}|\(([^()]+)\)|(\w)(?![a-z]))")
_OUTCOMES = {"pass": "Passed", "fail": "Failed", "inconclusive": "Undecided"}
_QUANTITIES = {
    "points": "{:,} points",
    "digits": "at least {} digits",
    "examples": "{:,} examples",
    "samples": "{:,} samples",
    "p_value": "first-stage p-value {:.2g}",
}


def prose(audit: Audit, text: str) -> list[Span]:
    """The paper's titles and errata write n_{j,k} and x^(a) for scripts. A user's text stays as it is."""
    return [text] if audit.files else _scripted(text)


def _scripted(text: str) -> list[Span]:
    if not (found := _SCRIPT.search(text)):
        return [text]
    script = Script(_scripted(found[2] or found[3] or found[4]), raised=found[1] == "^")
    return [text[: found.start()], script, *_scripted(text[found.end() :])]


def claim_anchor(claim_id: str) -> str:
    return f"claim-{claim_id}"


def claim_links(audit: Audit, ids: Iterable[str]) -> list[Span]:
    """A selection may lack what its errata and claims refer to; such a name is left unlinked."""
    known = {result.claim.id for result in audit.claims}
    return series(Link(name, claim_anchor(name)) if name in known else name for name in ids)


def item_links(audit: Audit, ids: Iterable[str]) -> list[Span]:
    known = {result.item.id for result in audit.items}
    return series(Link(name, name) if name in known else name for name in ids)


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
        ("Scope", claim.scope and prose(audit, claim.scope)),
        *(fact for evidence in result.evidence for fact in _evidence_facts(evidence)),
        ("Witness", witness_text(result)),
        ("Correction", correction_note(audit, result)),
    ]
    blocks += [
        *formulas(result, "Misread as" if badge == findings.MISREADING else "As stated"),
        fact_list(facts),
    ]
    if steps := [step for evidence in result.evidence for step in evidence.details.get("steps", ())]:
        blocks.append(Bullets(steps, numbered=True))
    blocks.append(Listing(findings.rerun_command(audit, [claim.id]), "sh"))
    title: Text = [*prose(audit, claim.title), " ", Code(claim.id)] if claim.title else claim.id
    return Card(title, blocks, badge, claim_anchor(claim.id), folded=True)


def fact_list(facts: Iterable[tuple[str, Text]]) -> Facts:
    return Facts([(name, value) for name, value in facts if value])


def formulas(result: ClaimResult, label: str, latex: Callable[[Any], str] = claim_latex) -> list[Block]:
    """The claim's formula and then its correction, with the change marked in both."""
    stated, correction = latex(result.claim), result.correction
    if not correction:
        return [Formula(stated, label if result.verdict == "refuted" else "")] if stated else []
    corrected = latex(correction.claim)
    if stated and corrected:
        stated, corrected = mark_changes(stated, corrected)
    repair = "Corrected" if correction.verdict in ("proved", "supported") else "Proposed"
    return [formula for formula in (Formula(stated, label), Formula(corrected, repair)) if formula.latex]


def assumptions(result: ClaimResult) -> list[Span]:
    if not isinstance(result.claim, Identity):
        return []
    domain = result.claim.domain
    conditions = [formula_latex(condition) for condition in domain.conditions]
    if domain.integers:
        conditions.append(", ".join(sorted(map(formula_latex, domain.integers))) + r" \in \mathbb{Z}")
    return series(map(Math, conditions)) or ["nothing but real values"]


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
        f" (scope: {claim.scope})" * bool(claim.scope),
    ]


def witness_text(result: ClaimResult, left: str = "the left side", right: str = "the right side") -> Text:
    witness = result.witness
    if not witness:
        return ""
    if not {"at", "lhs", "rhs"} <= witness.keys():
        # A statistical witness has fields of its own, which its summary puts into words.
        return next(found.summary for found in result.evidence if found.outcome == "fail")
    lhs, rhs = findings.short_sides(witness)
    start = f"At {findings.point_text(witness['at'])}, {left}" if witness["at"] else left.capitalize()
    end = " (certified)." if witness.get("certified") else " (not certified)."
    return [f"{start} is ", Strong(lhs), f" but {right} is ", Strong(rhs), end]


def _evidence_facts(evidence: Evidence) -> list[tuple[str, Text]]:
    details = evidence.details
    figures = [
        form.format(details[key])
        for key, form in _QUANTITIES.items()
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
