"""One claim on the page: its formula, its evidence and, if it is false, its witness and correction."""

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
    Span,
    Strong,
    Text,
)
from .text import series
from .typeset import quoted_formulas, scripted, sympy_text

MISREAD_AS = "Misread as"

_ROUTES = {"symbolic": "Proof", "numeric": "Numeric", "monte-carlo": "Monte Carlo", "property": "Property"}
_OUTCOMES = {"pass": "Passed", "fail": "Failed", "inconclusive": "Undecided"}


def prose(audit: Audit, text: str) -> list[Span]:
    """The paper's titles and errata write n_{j,k} and x^(a) for scripts. A user's text stays as it is."""
    return [text] if audit.files else scripted(text)


def claim_anchor(claim_id: str) -> str:
    return f"claim-{claim_id}"


def fact_anchor(name: str) -> str:
    return f"fact-{name}"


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
        *formulas(result, MISREAD_AS if badge == findings.MISREADING else "As stated"),
        fact_list(facts),
    ]
    if steps := [step for evidence in result.evidence for step in evidence.details.get("steps", ())]:
        blocks.append(Bullets([quoted_formulas(step) for step in steps], numbered=True))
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
    repair = "Read rightly" if label == MISREAD_AS else "Corrected"
    if correction.verdict not in ("proved", "supported"):
        repair = "Proposed"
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
        *(prose(audit, f" (scope: {claim.scope})") if claim.scope else []),
    ]


def witness_text(result: ClaimResult, left: str = "the left side", right: str = "the right side") -> Text:
    witness = result.witness
    if not witness:
        return ""
    if not {"at", "lhs", "rhs"} <= witness.keys():
        # A statistical witness has fields of its own, which its summary puts into words.
        return next(found.summary for found in result.evidence if found.outcome == "fail")
    lhs, rhs = findings.short_sides(witness)
    point = sympy_text(findings.value_text(witness["at"]))
    start = ["At ", *point, f", {left}"] if witness["at"] else [left.capitalize()]
    end = " (certified)." if witness.get("certified") else " (not certified)."
    return [*start, " is ", Strong(lhs), f" but {right} is ", Strong(rhs), end]


def _evidence_facts(evidence: Evidence) -> list[tuple[str, Text]]:
    outcome, details = Strong(f"{_OUTCOMES[evidence.outcome]}."), evidence.details
    struck = "The limit struck, so another machine may decide more."
    return [
        (_ROUTES[evidence.route], [outcome, " ", *quoted_formulas(evidence.summary)]),
        ("Clock", struck if details.get("clock_struck") else ""),
        ("Power", details.get("power", "")),
        ("On trust", series(Link(name, fact_anchor(name)) for name in details.get("trusted", ()))),
    ]
