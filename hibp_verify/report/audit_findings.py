"""The top of an audit's page, which says what is wrong, and its list of lesser faults."""

from collections import Counter

from ..claims.claim import Erratum, Identity
from ..claims.notation import formula_latex
from ..claims.results import Audit, ClaimResult
from . import findings
from .audit_claims import (
    MISREAD_AS,
    assumptions,
    claim_links,
    correction_note,
    fact_list,
    formulas,
    item_links,
    prose,
    witness_text,
)
from .document import (
    Anchor,
    Badge,
    Block,
    Card,
    Heading,
    Link,
    Notice,
    Paragraph,
    Span,
    Status,
    Table,
    Tally,
    Text,
)
from .findings import BADGES, Finding
from .text import counted, series
from .typeset import quoted_formulas

_KINDS = {
    "error": Badge("error", "bad"),
    "misprint": Badge("misprint", "warning"),
    "convention": Badge("convention", "neutral"),
}
_ITEM_NAMES = {
    "eq": "Equation ({})",
    "prop": "Proposition {}",
    "cor": "Corollary {}",
    "thm": "Theorem {}",
    "lemma": "Lemma {}",
    "remark": "Remark {}",
}


def overview(audit: Audit) -> list[Block]:
    counts = findings.item_counts(audit) or findings.claim_counts(audit)
    shown = [badge for badge in BADGES.values() if counts[badge] or badge.status != "neutral"]
    blocks: list[Block] = [_headline(audit, counts), Tally([(counts[badge], badge) for badge in shown])]
    if audit.only:
        blocks.insert(0, Notice("neutral", "A partial audit", f"It is limited to {', '.join(audit.only)}."))
    if stale := [result.claim.id for result in findings.no_longer_refuted(audit)]:
        text = ["An erratum lists these as refuted, but they are not: ", *claim_links(audit, stale), "."]
        blocks.append(Notice("bad", "The errata do not match the verdicts", text))
    if struck := [result.claim.id for result in audit.claims if findings.clock_struck(result)]:
        text = ["Another machine may decide more about ", *claim_links(audit, struck), "."]
        blocks.append(Notice("warning", "The clock limit struck", text))
    if audit.mutation and audit.mutation.count("survived"):
        text = ["A check may be too weak: see the ", Link("mutation score", "section-mutation"), "."]
        blocks.append(Notice("warning", "A planted error went unnoticed", text))
    if errors := findings.errors(audit):
        blocks += [Heading("Errors", "section-errors"), *(_card(audit, finding) for finding in errors)]
    if undecided := [result for result in audit.claims if result.verdict == "inconclusive"]:
        rows: list[list[Text]] = [[claim_links(audit, [r.claim.id]), _reason(r)] for r in undecided]
        blocks += [Heading("Undecided", "section-undecided"), Table(["Claim", "Why"], rows)]
    return blocks


def lesser_faults(audit: Audit) -> list[Block]:
    blocks: list[Block] = []
    for kind, meaning in (
        ("misprint", "Slips where the intended meaning is clear."),
        (
            "convention",
            "Not errors, but places where a reader can go wrong.",
        ),
    ):
        if listed := findings.listed(audit, kind):
            blocks += [Heading(f"{kind.capitalize()}s", f"section-{kind}s"), Paragraph(meaning)]
            blocks += [_card(audit, finding) for finding in listed if finding.refuted]
            if plain := [finding.erratum for finding in listed if finding.erratum and not finding.refuted]:
                blocks.append(
                    Table(["Where", "What", "Affects"], [_row(audit, erratum) for erratum in plain])
                )
    return blocks


def erratum_anchor(audit: Audit, erratum: Erratum) -> str:
    alike = [id(other) for other in audit.errata if other.kind == erratum.kind]
    return f"{erratum.kind}-{alike.index(id(erratum)) + 1}"


def _headline(audit: Audit, counts: Counter[Badge]) -> Notice:
    errors, misprints = findings.errors(audit), findings.listed(audit, "misprint")
    undecided = counts[BADGES["inconclusive"]] or findings.claim_counts(audit)[BADGES["inconclusive"]]
    holding = counts[BADGES["proved"]] + counts[BADGES["supported"]]
    found = [counted(len(some), name) for name, some in (("error", errors), ("misprint", misprints)) if some]
    status: Status = "bad" if errors else "warning" if misprints or undecided else "good"
    if found:
        title = f"The audit found {' and '.join(found)}"
    elif undecided:
        title = "No error was found, but not everything could be decided"
    elif holding:
        title = "No error was found"
    else:
        status, title = "neutral", "There was nothing to check"
    return Notice(
        status, title, [_balance(audit, counts, holding), *_places(audit, errors), _repairs(errors)]
    )


def _balance(audit: Audit, counts: Counter[Badge], holding: int) -> str:
    refuted, undecided = counts[BADGES["refuted"]], counts[BADGES["inconclusive"]]
    if not (total := holding + refuted + undecided):
        return ""
    what = counted(total, "item that asserts something", "items that assert something")
    parts = [f"{holding} {'is' if holding == 1 else 'are'} proved or supported"]
    parts += [f"{refuted} {'is' if refuted == 1 else 'are'} false as written"] * bool(refuted)
    parts += [f"{undecided} could not be decided"] * bool(undecided)
    return f"Of {what if audit.items else counted(total, 'claim')}, {''.join(series(parts, ' and '))}."


def _places(audit: Audit, errors: list[Finding]) -> list[Span]:
    errata = [finding.erratum for finding in errors if finding.erratum]
    if len(errata) < max(2, len(errors)):
        return []
    links = [Link(_item_name(erratum.where), erratum_anchor(audit, erratum)) for erratum in errata]
    return [" The errors are in ", *series(links, " and "), "."]


def _repairs(errors: list[Finding]) -> str:
    corrections = [finding.refuted[0].correction if finding.refuted else None for finding in errors]
    proved = sum(correction is not None and correction.verdict == "proved" for correction in corrections)
    if not proved:
        return ""
    if proved == len(errors):
        return f" {'The' if proved == 1 else 'Each'} error has a proved correction."
    return f" {proved} of the errors {'has' if proved == 1 else 'have'} a proved correction."


def _card(audit: Audit, finding: Finding) -> Card:
    erratum = finding.erratum
    if not erratum:
        claim = finding.refuted[0].claim
        covered = ("Covers", item_links(audit, claim.covers))
        return Card(claim.title or claim.id, _refutation(audit, finding, covered), BADGES["refuted"])
    titles = {result.item.id: result.item.title for result in audit.items}
    name = _item_name(erratum.where)
    title: Text = name
    if erratum.where in titles:
        title = [Link(name, erratum.where), " · ", *prose(audit, titles[erratum.where])]
    blocks = [
        Paragraph(prose(audit, erratum.text)),
        *_refutation(audit, finding, ("Affects", item_links(audit, erratum.affects))),
    ]
    return Card(title, blocks, _KINDS[erratum.kind], erratum_anchor(audit, erratum))


def _item_name(item: str) -> str:
    kind, _, number = item.partition("-")
    return _ITEM_NAMES[kind].format(number) if kind in _ITEM_NAMES and number[:1].isdigit() else item


def _row(audit: Audit, erratum: Erratum) -> list[Text]:
    where = Anchor(erratum.where, erratum_anchor(audit, erratum))
    return [where, prose(audit, erratum.text), item_links(audit, erratum.affects)]


def _reason(result: ClaimResult) -> Text:
    return quoted_formulas(" ".join(evidence.summary for evidence in result.evidence))


def _refutation(audit: Audit, finding: Finding, reach: tuple[str, Text]) -> list[Block]:
    """The first refuted claim in full, and links to them all."""
    if not finding.refuted:
        return [fact_list([reach])] if reach[1] else []
    lead = finding.refuted[0]
    misread = findings.claim_badge(audit, lead) == findings.MISREADING
    label = MISREAD_AS if misread else "As stated" if audit.files else "As printed"
    if label == "As printed" and _same_definition(lead):
        # The left side is ours, not the paper's; the claim's own entry shows it.
        shown = formulas(lead, label, lambda claim: formula_latex(claim.printed))
        witness = witness_text(lead, "the value by definition", "the printed one")
    else:
        shown, witness = formulas(lead, label), witness_text(lead)
    facts = [
        ("Assuming", "" if finding.erratum else assumptions(lead)),
        ("Witness", witness),
        reach,
        ("Refuted in", claim_links(audit, [result.claim.id for result in finding.refuted])),
        ("Correction", correction_note(audit, lead)),
    ]
    return [*shown, fact_list(facts)]


def _same_definition(result: ClaimResult) -> bool:
    wrong, right = result.claim, result.correction and result.correction.claim
    return isinstance(wrong, Identity) and isinstance(right, Identity) and wrong.defined == right.defined
