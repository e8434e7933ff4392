"""One claim on the page: its formula, its evidence and, if it is false, its witness and correction."""

from collections.abc import Callable, Iterable
from typing import Any

from ..claims.claim import Identity, Unread
from ..claims.evidence import Evidence
from ..claims.results import Audit, ClaimResult
from ..claims.texts import assumption_texts, claim_latex
from ..notation.printing import formula_latex
from . import document as d
from . import findings
from .changes import mark_changes
from .text import commas
from .typeset import formula, quoted_formulas, scripted, variable

_MISREAD_AS = "Misread as"

ROUTES = {
    "symbolic": "Proof",
    "numeric": "Numeric",
    "mpmath": "Second check",
    "monte-carlo": "Monte Carlo",
    "property": "Property",
}
_OUTCOMES = {"pass": "Passed", "fail": "Failed", "inconclusive": "Undecided"}
_ITEM_NAMES = {
    "eq": "Equation ({})",
    "prop": "Proposition {}",
    "cor": "Corollary {}",
    "thm": "Theorem {}",
    "lemma": "Lemma {}",
    "remark": "Remark {}",
}


def prose(audit: Audit, text: str) -> list[d.Span]:
    """The paper's titles and errata write n_{j,k} and x^(a) for scripts. A user's text stays as it is."""
    return [text] if audit.files else scripted(text)


def claim_anchor(claim_id: str) -> str:
    return f"claim-{claim_id}"


def fact_anchor(name: str) -> str:
    return f"fact-{name}"


def claim_links(audit: Audit, ids: Iterable[str]) -> list[d.Span]:
    """A selection may lack what its errata and claims refer to; such a name is left unlinked."""
    known = {result.claim.id for result in audit.claims}
    return commas(d.Link(name, claim_anchor(name)) if name in known else name for name in ids)


def item_links(audit: Audit, ids: Iterable[str]) -> list[d.Span]:
    known = {result.item.id for result in audit.items}
    return commas(d.Link(item_name(name), name) if name in known else item_name(name) for name in ids)


def item_name(item: str) -> str:
    kind, _, number = item.partition("-")
    return _ITEM_NAMES[kind].format(number) if kind in _ITEM_NAMES and number[:1].isdigit() else item


def claim_card(audit: Audit, result: ClaimResult) -> d.Card:
    claim, badge = result.claim, findings.claim_badge(audit, result)
    blocks: list[d.Block] = []
    if badge == findings.MISREADING:
        blocks.append(
            d.Paragraph("This reading is refuted on purpose, to show a trap. It counts as no error.")
        )
    if result.verdict != "refuted" and (surprise := audit.surprise(result)):
        blocks.append(d.Notice("bad", "Unexpected", f"{surprise.capitalize()}."))
    if isinstance(claim, Unread):
        blocks += why_unread(claim)
    facts = [
        ("Caveat", " ".join(result.caveats)),
        ("Covers", item_links(audit, claim.covers)),
        ("Corrects", claim_links(audit, [claim.corrects] if claim.corrects else [])),
        ("Assuming", _assumptions(result)),
        ("Scope", claim.scope and prose(audit, claim.scope)),
        ("Witness", _witness_text(result) if findings.has_sides(result) else ""),
        ("Correction", _correction_note(audit, result)),
        *(fact for evidence in _telling_evidence(result) for fact in _evidence_facts(evidence)),
    ]
    blocks += _formulas(result, _MISREAD_AS if badge == findings.MISREADING else "As stated")
    blocks.append(fact_list(facts))
    if steps := [step for evidence in result.evidence for step in evidence.details.get("steps", ())]:
        blocks.append(d.Bullets([quoted_formulas(step) for step in steps], numbered=True))
    blocks.append(d.Listing(findings.rerun_command(audit, [claim.id]), "sh"))
    title = [*prose(audit, claim.title), " ", d.Code(claim.id)] if claim.title else [claim.id]
    title += [" (by an estimate)"] * (result.verdict == "supported" and bool(result.caveats))
    title += [f" {findings.LIMITED}"] * findings.is_limited_proof(result)
    return d.Card(title, blocks, badge, claim_anchor(claim.id), folded=True)


def refutation(audit: Audit, finding: findings.Finding, reach: tuple[str, d.Text]) -> list[d.Block]:
    """The first refuted claim in full, and links to them all."""
    if not finding.refuted:
        return [fact_list([reach])] if reach[1] else []
    lead = finding.refuted[0]
    misread = findings.claim_badge(audit, lead) == findings.MISREADING
    label = _MISREAD_AS if misread else "As stated" if audit.files else "As printed"
    if label == "As printed" and _same_definition(lead):
        # The left side is ours, not the paper's; the claim's own entry shows it.
        shown = _formulas(lead, label, lambda claim: formula_latex(claim.printed))
        witness = _witness_text(lead, "the value by definition", "the printed one")
    else:
        shown, witness = _formulas(lead, label), _witness_text(lead)
    facts = [
        ("Assuming", _assumptions(lead) if audit.files or not finding.erratum else ""),
        ("Witness", witness),
        ("Caveat", " ".join(lead.caveats)),
        reach,
        ("Refuted in", claim_links(audit, [result.claim.id for result in finding.refuted])),
        ("Correction", _correction_note(audit, lead)),
    ]
    return [*shown, fact_list(facts)]


def _same_definition(result: ClaimResult) -> bool:
    wrong, right = result.claim, result.correction and result.correction.claim
    return isinstance(wrong, Identity) and isinstance(right, Identity) and wrong.defined == right.defined


def why_unread(claim: Unread) -> list[d.Block]:
    sentence, _, excerpt = claim.reason.partition("\n")
    return [d.Paragraph(f"It could not be read: {sentence}"), *[d.Listing(excerpt)] * bool(excerpt)]


def fact_list(facts: Iterable[tuple[str, d.Text]]) -> d.Facts:
    return d.Facts([(name, value) for name, value in facts if value])


def _formulas(result: ClaimResult, label: str, latex: Callable[[Any], str] = claim_latex) -> list[d.Block]:
    """The claim's formula and then its correction, with the change marked in both."""
    stated, correction = latex(result.claim), result.correction
    if not correction:
        return [d.Formula(stated, label if result.verdict == "refuted" else "")] if stated else []
    corrected = latex(correction.claim)
    if stated and corrected:
        stated, corrected = mark_changes(stated, corrected)
    repair = "Read rightly" if label == _MISREAD_AS else "Corrected"
    if correction.verdict not in ("proved", "supported"):
        repair = "Proposed"
    return [block for block in (d.Formula(stated, label), d.Formula(corrected, repair)) if block.latex]


def _assumptions(result: ClaimResult) -> list[d.Span]:
    if not isinstance(result.claim, Identity):
        return []
    texts = assumption_texts(result.claim)
    spans: list[d.Span] = [
        *commas(formula(text) for text in texts if not text.endswith((" integer", " real")))
    ]
    for kind in ("integer", "real"):
        if members := [text.removesuffix(f" {kind}") for text in texts if text.endswith(f" {kind}")]:
            spans += [f"; {kind} " if spans else f"{kind} ", *commas(map(formula, members))]
    return spans or ["nothing but real values"]


def _correction_note(audit: Audit, result: ClaimResult) -> list[d.Span]:
    if not (correction := result.correction):
        return []
    claim = correction.claim
    is_reported = any(other.claim.id == claim.id for other in audit.claims)
    source = claim_links(audit, [claim.id]) if is_reported else [claim.title]
    scope = prose(audit, f" (scope: {claim.scope})") if claim.scope else []
    return [findings.BADGES[correction.verdict], " ", *source, *scope]


def _witness_text(result: ClaimResult, left: str = "the left side", right: str = "the right side") -> d.Text:
    witness = result.witness
    if not witness:
        return ""
    if not findings.has_sides(result):
        # A statistical witness has fields of its own, which its summary puts into words.
        return next(found.summary for found in result.evidence if found.outcome == "fail")
    lhs, rhs = findings.short_sides(witness)
    point: list[d.Span] = []
    for name, value in findings.exact_point(witness).items():
        point += [*variable(name), f" = {findings.value_text(value)}, "]
    start = ["At ", *point, left] if point else [left.capitalize()]
    end = " (certified)." if witness.get("certified") else " (not certified)."
    return [*start, " is ", d.Strong(lhs), f" but {right} is ", d.Strong(rhs), end]


def _telling_evidence(result: ClaimResult) -> list[Evidence]:
    """The proof comes last, next to its steps. That a false claim found none goes without saying."""
    pointless = ("symbolic", "inconclusive", "refuted")
    return [
        found
        for found in sorted(result.evidence, key=lambda found: found.route == "symbolic")
        if (found.route, found.outcome, result.verdict) != pointless or found.details.get("clock_struck")
    ]


def _evidence_facts(evidence: Evidence) -> list[tuple[str, d.Text]]:
    details, summary = evidence.details, quoted_formulas(evidence.summary)
    if evidence.route != "mpmath":
        summary = [d.Strong(f"{_OUTCOMES[evidence.outcome]}."), " ", *summary]
    struck = "The limit struck, so a longer --timeout may decide more."
    return [
        (ROUTES[evidence.route], summary),
        ("Clock", struck if details.get("clock_struck") else ""),
        ("Power", details.get("power", "")),
        ("On trust", commas(d.Link(name, fact_anchor(name)) for name in details.get("trusted", ()))),
    ]
