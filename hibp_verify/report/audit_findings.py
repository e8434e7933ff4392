"""The top of an audit's page, which says what is wrong, and its list of lesser faults."""

from collections import Counter

from ..claims.claim import Erratum
from ..claims.results import Audit, ClaimResult
from . import document as d
from . import findings
from .audit_claims import ROUTES, claim_links, item_links, item_name, prose, refutation, why_unread
from .findings import BADGES, Finding, is_limited_proof, limited_items
from .text import commas, counted
from .typeset import quoted_formulas

_KINDS = {
    "error": d.Badge("error", "bad"),
    "misprint": d.Badge("misprint", "warning"),
    "convention": d.Badge("convention", "neutral"),
}


def overview(audit: Audit) -> list[d.Block]:
    counts = findings.item_counts(audit) or findings.claim_counts(audit)
    shown = findings.badges_to_show(counts)
    blocks: list[d.Block] = [_headline(audit, counts), d.Tally([(counts[badge], badge) for badge in shown])]
    blocks.append(_verdict_legend(audit))
    if audit.only:
        blocks.insert(0, d.Notice("neutral", "A partial audit", f"It is limited to {', '.join(audit.only)}."))
    if stale := [result.claim.id for result in findings.no_longer_refuted(audit)]:
        text = ["An erratum lists these as refuted, but they are not: ", *claim_links(audit, stale), "."]
        blocks.append(d.Notice("bad", "The errata do not match the verdicts", text))
    if struck := [result.claim.id for result in audit.claims if findings.clock_struck(result)]:
        text = ["Another machine may decide more about ", *claim_links(audit, struck), "."]
        blocks.append(d.Notice("warning", "The clock limit struck", text))
    if audit.mutation and audit.mutation.count("survived"):
        text = ["A check may be too weak: see the ", d.Link("mutation score", "section-mutation"), "."]
        blocks.append(d.Notice("warning", "A planted error went unnoticed", text))
    if errors := findings.errors(audit):
        blocks += [d.Heading("Errors", "section-errors"), *(_card(audit, finding) for finding in errors)]
    if undecided := [result for result in audit.claims if result.verdict == "inconclusive"]:
        rows: list[list[d.Text]] = [[claim_links(audit, [r.claim.id]), _reason(r)] for r in undecided]
        blocks += [d.Heading("Inconclusive", "section-inconclusive"), d.Table(["Claim", "Why"], rows)]
    if unread := findings.unread(audit):
        blocks.append(d.Heading("Skipped", "section-skipped"))
        blocks += [d.Card(claim_links(audit, [c.id]), why_unread(c), BADGES["skipped"]) for c in unread]
    return blocks


def lesser_faults(audit: Audit) -> list[d.Block]:
    blocks: list[d.Block] = []
    for kind, meaning in (
        ("misprint", "Slips where the intended meaning is clear."),
        ("convention", "Not errors, but places where a reader can go wrong."),
    ):
        if listed := findings.errata_of_kind(audit, kind):
            blocks += [d.Heading(f"{kind.capitalize()}s", f"section-{kind}s"), d.Paragraph(meaning)]
            blocks += [_card(audit, finding) for finding in listed if finding.refuted]
            if plain := [finding.erratum for finding in listed if finding.erratum and not finding.refuted]:
                rows = [_row(audit, erratum) for erratum in plain]
                blocks.append(d.Table(["Where", "What", "Affects"], rows))
    return blocks


def erratum_anchor(audit: Audit, erratum: Erratum) -> str:
    alike = [id(other) for other in audit.errata if other.kind == erratum.kind]
    return f"{erratum.kind}-{alike.index(id(erratum)) + 1}"


def _verdict_legend(audit: Audit) -> d.Paragraph:
    limited = len(limited_items(audit)) if audit.items else sum(map(is_limited_proof, audit.claims))
    scope = f" ({limited} of them within a stated scope)" * bool(limited)
    meanings = f"Proved: by exact steps{scope}. Supported: no proof, but numbers or simulations agree. "
    return d.Paragraph([meanings, d.Link("More on verdicts", "section-trust")])


def _headline(audit: Audit, counts: Counter[d.Badge]) -> d.Notice:
    errors, misprints = findings.errors(audit), findings.errata_of_kind(audit, "misprint")
    undecided = counts[BADGES["inconclusive"]] or findings.claim_counts(audit)[BADGES["inconclusive"]]
    holding = counts[BADGES["proved"]] + counts[BADGES["supported"]]
    found = [counted(len(some), name) for name, some in (("error", errors), ("misprint", misprints)) if some]
    unread = len(findings.unread(audit))
    status: d.Status = "bad" if errors else "warning" if misprints or undecided or unread else "good"
    if found:
        title = f"The audit found {' and '.join(found)}"
    elif unread == len(audit.claims) > 0:
        title = "No claim could be read"
    elif unread:
        title = f"No error was found, but {counted(unread, 'claim')} could not be read"
    elif undecided:
        title = "No error was found, but not everything could be decided"
    elif holding:
        title = "No error was found"
    else:
        status, title = "neutral", "There was nothing to check"
    text = [_count_text(audit, counts, holding), *_where_text(audit, errors), _repairs(errors)]
    return d.Notice(status, title, text)


def _count_text(audit: Audit, counts: Counter[d.Badge], holding: int) -> str:
    refuted, undecided = counts[BADGES["refuted"]], counts[BADGES["inconclusive"]]
    unread = counts[BADGES["skipped"]]
    if not (total := holding + refuted + undecided + unread):
        return ""
    what = counted(total, "equation or statement", "equations and statements")
    parts = [f"{holding} {'is' if holding == 1 else 'are'} proved or supported"]
    parts += [f"{refuted} {'is' if refuted == 1 else 'are'} false as written"] * bool(refuted)
    parts += [f"{undecided} could not be decided"] * bool(undecided)
    parts += [f"{unread} {'was' if unread == 1 else 'were'} skipped"] * bool(unread)
    return f"Of {what if audit.items else counted(total, 'claim')}, {''.join(commas(parts, ' and '))}."


def _where_text(audit: Audit, errors: list[Finding]) -> list[d.Span]:
    errata = [finding.erratum for finding in errors if finding.erratum]
    if len(errata) < max(2, len(errors)):
        return []
    links = [d.Link(item_name(erratum.where), erratum_anchor(audit, erratum)) for erratum in errata]
    places: list[d.Span] = [" The errors are in ", *commas(links, " and ")]
    # These make up the difference between the counts of errors and of refuted items.
    affected = {name for erratum in errata for name in erratum.affects}
    affected -= {erratum.where for erratum in errata}
    if heirs := [r.item.id for r in audit.items if r.verdict == "refuted" and r.item.id in affected]:
        places += [
            ", and carry over to ",
            *commas((d.Link(item_name(name), name) for name in heirs), " and "),
        ]
    return [*places, "."]


def _repairs(errors: list[Finding]) -> str:
    leads = [finding.refuted[0].correction for finding in errors if finding.refuted]
    proved = [correction for correction in leads if correction and correction.verdict == "proved"]
    if not proved:
        return ""
    limited = sum(map(is_limited_proof, proved))
    scope = f", {f'{limited} of them ' * (limited < len(proved))}within a stated scope" * bool(limited)
    if len(proved) == len(errors):
        return f" {'The' if len(proved) == 1 else 'Each'} error has a proved correction{scope}."
    return f" {len(proved)} of the errors {'has' if len(proved) == 1 else 'have'} a proved correction{scope}."


def _card(audit: Audit, finding: Finding) -> d.Card:
    erratum = finding.erratum
    if not erratum:
        claim = finding.refuted[0].claim
        covered = ("Covers", item_links(audit, claim.covers))
        return d.Card(claim.title or claim.id, refutation(audit, finding, covered), BADGES["refuted"])
    titles = {result.item.id: result.item.title for result in audit.items}
    name = item_name(erratum.where)
    title: d.Text = name
    if erratum.where in titles:
        title = [d.Link(name, erratum.where), " · ", *prose(audit, titles[erratum.where])]
    elif finding.refuted and (claim := finding.refuted[0].claim).id == erratum.where:
        title = claim.title or name
    affects = ("Affects", item_links(audit, erratum.affects))
    blocks = [d.Paragraph(prose(audit, erratum.text)), *refutation(audit, finding, affects)]
    return d.Card(title, blocks, _KINDS[erratum.kind], erratum_anchor(audit, erratum))


def _row(audit: Audit, erratum: Erratum) -> list[d.Text]:
    where = d.Anchor(erratum.where, erratum_anchor(audit, erratum))
    return [where, prose(audit, erratum.text), item_links(audit, erratum.affects)]


def _reason(result: ClaimResult) -> d.Text:
    spans: list[d.Span] = [f"{caveat} " for caveat in result.caveats]
    for found in result.evidence:
        spans += [d.Strong(f"{ROUTES[found.route]}:"), " ", *quoted_formulas(found.summary), " "]
    return spans
