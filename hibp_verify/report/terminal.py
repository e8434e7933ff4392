"""Results as plain lines for a terminal."""

from collections.abc import Mapping, Sequence

from ..claims.catalogue import Catalogue
from ..claims.claim import Claim, Erratum, Identity, Unread
from ..claims.results import Audit, ClaimResult, MutationScore
from ..claims.texts import assumption_texts, claim_latex
from ..notation.printing import formula_text
from . import findings
from .text import TERMINAL_WIDTH, counted, printable, wrapped

# Where the values of rows start.
_MARGIN = 15

# A name and its value. A row with no name continues the one above, and one with no value is left out.
Row = tuple[str, str]


def claim_lines(result: ClaimResult, stated: bool = True) -> list[str]:
    """All that is known of one claim; unless ``stated``, without its name, formula and assumptions."""
    claim = result.claim
    rows = [*_caveats(result), *(_statement(claim) if stated else [])]
    if isinstance(claim, Unread):
        rows += _why_unread(claim)
    for evidence in result.evidence:
        # The outcome is the claim's, and "fail" would read as if the second check had failed.
        outcome = "" if evidence.route == "mpmath" else f"{evidence.outcome}: "
        rows.append((evidence.route, outcome + _unquoted(evidence.summary)))
        steps = evidence.details.get("steps", ())
        rows += [("", f"{number}. {_unquoted(step)}") for number, step in enumerate(steps, 1)]
        rows += _wrap_rows("", evidence.details.get("power", ""))
    if findings.clock_struck(result):
        rows.append(("note", "the clock limit struck, so a longer --timeout may decide more"))
    head = f"{result.verdict}: {_named(claim.id, claim.title)}" if stated else result.verdict
    return _printable([head, *_aligned(rows + _witness(result) + _correction(result))])


def catalogue_lines(catalogue: Catalogue, more: Mapping[str, Sequence[Row]]) -> list[str]:
    """Items, errata and claims as they are stated, with ``more`` rows under the claims that it names."""
    parts = [
        [_named(item.id, item.title), *["  A definition: it asserts nothing."] * item.definition]
        for item in catalogue.items
    ]
    parts += [_erratum_lines(found, [("refutes", ", ".join(found.claims))]) for found in catalogue.errata]
    for claim in catalogue.claims:
        rows = [*_statement(claim), ("covers", ", ".join(claim.covers)), ("corrects", claim.corrects or "")]
        if catalogue.expected_to_fail(claim):
            rows.append(("note", "false, as the erratum says"))
        parts.append([_named(claim.id, claim.title), *_aligned([*rows, *more.get(claim.id, ())])])
    return _printable([line for part in parts for line in ("", *part)][1:])


def audit_lines(audit: Audit) -> list[str]:
    """How an audit ends: the count of verdicts, the errors found and what stayed undecided."""
    lines = _count_table(audit)
    for finding in findings.errors(audit):
        lines += ["", *_finding_lines(audit, finding)]
    for result in audit.claims:
        if result.verdict == "inconclusive":
            lines += ["", f"Inconclusive: {result.claim.id}", *_aligned(_caveats(result))]
            for found in result.evidence:
                lines += _aligned(_wrap_rows(found.route, _unquoted(found.summary)))
    for claim in findings.unread(audit):
        lines += ["", f"Skipped: {claim.id}", *_aligned(_why_unread(claim))]
    notes = [f"{result.claim.id}: {audit.surprise(result)}" for result in findings.no_longer_refuted(audit)]
    uncovered = [r.item.id for r in audit.items if r.verdict == "inconclusive" and not r.claims]
    estimated = [r.claim.id for r in audit.claims if r.verdict == "supported" and r.caveats]
    struck = [r.claim.id for r in audit.claims if findings.clock_struck(r)]
    notes += _listed("Items with no claim", uncovered) + _listed("Supported by an estimate", estimated)
    notes += _listed("The clock limit struck on", struck)
    kinds = [erratum.kind for erratum in audit.errata]
    if minor := [counted(kinds.count(kind), kind) for kind in ("misprint", "convention") if kind in kinds]:
        notes.append(f"The report also lists {' and '.join(minor)}.")
    if traps := findings.claim_counts(audit)[findings.MISREADING]:
        notes.append(f"Not in the table: {counted(traps, 'tempting misreading')}, refuted on purpose.")
    if audit.mutation:
        notes += mutation_lines(audit.mutation)
    return _printable([*lines, "", *notes] if notes else lines)


def mutation_lines(score: MutationScore) -> list[str]:
    """The count of mutants by outcome, and those that went unnoticed."""
    survivors = [mutant for mutant in score.mutants if mutant.outcome == "survived"]
    lines = [f"  survived in {mutant.claim}: {mutant.change}. {mutant.reason}" for mutant in survivors]
    outcomes = ", ".join(f"{score.count(name):,} {name}" for name in ("refuted", "equivalent", "survived"))
    tried = f"Tried {len(score.mutants):,} of {counted(score.available, 'mutant')}: {outcomes}."
    return _printable([tried, *lines])


def _listed(title: str, ids: Sequence[str]) -> list[str]:
    return wrapped(f"{title}: {', '.join(ids)}", "") if ids else []


def _count_table(audit: Audit) -> list[str]:
    columns = {"items": findings.item_counts(audit), "claims": findings.claim_counts(audit)}
    columns = {name: counts for name, counts in columns.items() if counts}
    lines = [f"{'verdict':<13}" + "".join(f"{name:>8}" for name in columns)]
    for badge in findings.badges_to_show(findings.item_counts(audit) + findings.claim_counts(audit)):
        # Only an item can be a definition.
        cells = [counts[badge] for counts in columns.values() if counts[badge] or badge.status != "neutral"]
        lines.append(f"{badge.text:<13}" + "".join(f"{cell:>8}" for cell in cells))
    return lines


def _finding_lines(audit: Audit, finding: findings.Finding) -> list[str]:
    rows = [row for lead in finding.refuted[:1] for row in _refutation(audit, finding, lead)]
    if finding.erratum:
        return _erratum_lines(finding.erratum, rows)
    return [f"Refuted: {finding.refuted[0].claim.id}", *_aligned(rows)]


def _refutation(audit: Audit, finding: findings.Finding, lead: ClaimResult) -> list[Row]:
    if audit.files or not finding.erratum:
        return [("formula", stated_formula(lead.claim)), *_witness(lead), *_caveats(lead), *_correction(lead)]
    # The paper's errata say in words what is wrong; their formulas would fill the screen.
    rows = _witness(lead, "by definition", "as printed")
    if correction := lead.correction:
        rows.append(("correction", f"{correction.claim.id} ({correction.verdict})"))
        rows += _wrap_rows("", correction.claim.scope and f"scope: {correction.claim.scope}")
    return rows


def _erratum_lines(erratum: Erratum, rows: Sequence[Row]) -> list[str]:
    return [
        f"{erratum.kind.capitalize()} in {erratum.where}",
        *wrapped(erratum.text),
        *_aligned([*rows, *_wrap_rows("affects", ", ".join(erratum.affects))]),
    ]


def _named(name: str, title: str) -> str:
    return f"{name} ({title})" if title else name


def _statement(claim: Claim) -> list[Row]:
    formula = stated_formula(claim)
    rows = [("formula", formula)]
    if isinstance(claim, Identity):
        if len(formula) > TERMINAL_WIDTH - _MARGIN:
            rows = [("formula", formula_text(claim.defined)), ("", f"= {formula_text(claim.printed)}")]
        rows.append(("assuming", assuming(claim)))
    return [*rows, *_wrap_rows("scope", claim.scope)]


def _why_unread(claim: Unread) -> list[Row]:
    sentence, *excerpt = claim.reason.split("\n")
    return [*_wrap_rows("reason", sentence), *(("", line) for line in excerpt)]


def _witness(result: ClaimResult, left: str = "left side", right: str = "right side") -> list[Row]:
    """The fields of any route's witness, named for a reader."""
    witness = dict(result.witness or {})
    if findings.has_sides(result):
        witness["at"] = findings.exact_point(witness)
    labels = {"at": "at", "lhs": f"{left}:", "rhs": f"{right}:", "p_value": "p-value:"}
    facts = [
        f"{labels.get(name, name.replace('_', ' ') + ':')} {findings.value_text(value)}"
        for name, value in witness.items()
        if name not in ("certified", "exactly") and value not in ({}, [], "", None)
    ]
    facts += ["certified by interval arithmetic"] * bool(witness.get("certified"))
    return [("" if position else "witness", fact) for position, fact in enumerate(facts)]


def _caveats(result: ClaimResult) -> list[Row]:
    return [row for caveat in result.caveats for row in _wrap_rows("caveat", caveat)]


def _correction(result: ClaimResult) -> list[Row]:
    if not (correction := result.correction):
        return []
    claim = correction.claim
    return [("correction", f"{stated_formula(claim)}  ({correction.verdict})"), ("", claim.title)]


def _unquoted(sentence: str) -> str:
    """Backticks tell the page where a formula is."""
    return sentence.replace("`", "")


def stated_formula(claim: Claim) -> str:
    if isinstance(claim, Identity):
        return f"{formula_text(claim.defined)} = {formula_text(claim.printed)}"
    return claim_latex(claim)


def assuming(claim: Identity) -> str:
    return ", ".join(assumption_texts(claim)) or "nothing but real values"


def _aligned(rows: Sequence[Row]) -> list[str]:
    return [f"  {name} ".ljust(_MARGIN) + value for name, value in rows if value]


def _wrap_rows(name: str, text: str) -> list[Row]:
    """Prose over as many rows as it needs. A formula stays on one, so that it can be copied."""
    lines = wrapped(text, " " * _MARGIN, " " * _MARGIN)
    return [("" if position else name, line.lstrip()) for position, line in enumerate(lines)]


def _printable(lines: list[str]) -> list[str]:
    return [printable(line).replace("\n", " ") for line in lines]
