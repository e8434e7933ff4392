"""A conformance run for the terminal, and as JSON, JUnit and a document."""

import shlex
import textwrap
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from .._files import write_json
from ..ports.results import OUTCOMES, Conformance, Diagnosis, Outcome, Result
from . import document as d
from .junit import Case, write_junit
from .text import counted, printable, wrapped
from .write import write_document

_BADGES: dict[Outcome, d.Badge] = {
    "passed": d.Badge("passed", "good"),
    "failed": d.Badge("failed", "bad"),
    "unsupported": d.Badge("unsupported", "warning"),
    "skipped": d.Badge("skipped", "neutral"),
    "not run": d.Badge("not run", "neutral"),
}


def conformance_lines(run: Conformance) -> list[str]:
    rows = [["operation", *_outcomes(run)], *_count_rows(run)]
    lines = [f"{row[0]:<18}" + "".join(f"{cell:>13}" for cell in row[1:]) for row in rows]
    if unsupported := list(_unsupported(run)):
        lines += ["", "Unsupported, and so not tested:"]
        lines += [line for op, names in unsupported for line in wrapped(f"{op}: {names}")]
    shown_stderr = ""
    for failure, others in _smallest_failures(run):
        lines += ["", f"Failed: {failure.id}{others}", *wrapped(failure.message)]
        lines += ["  Replay:", f"    {_replay(run, failure)}"]
        if failure.stderr not in shown_stderr:
            lines += ["  The port's standard error ends:", textwrap.indent(failure.stderr, "    ")]
            shown_stderr = failure.stderr
    for diagnosis in run.diagnoses:
        lines += ["", f"Known mistake: {_diagnosis(diagnosis)}", *wrapped(diagnosis.advice)]
    return [printable(line) for line in (*lines, "", " ".join(_verdict(run)))]


def write_conformance(run: Conformance, out: Path) -> None:
    write_json(out / "conformance.json", _printable_data(run.to_dict()))
    write_junit("conform", list(_cases(run)), out)
    write_document(_document(run), out)


def _printable_data(data: object) -> object:
    """A command's words can hold bytes that are not UTF-8."""
    if isinstance(data, dict):
        return {name: _printable_data(item) for name, item in data.items()}
    if isinstance(data, tuple):
        return [_printable_data(item) for item in data]
    return printable(data) if isinstance(data, str) else data


def _verdict(run: Conformance) -> tuple[str, str]:
    counts = ", ".join(f"{run.counts[outcome]} {outcome}" for outcome in OUTCOMES if run.counts[outcome])
    if run.passed:
        title = f"The port conforms{' in what it supports' if run.counts['unsupported'] else ''}."
    else:
        title = "The port fails." if run.counts["failed"] else "The port fails: it supports nothing."
    return title, f"Checks: {counts}."


def _outcomes(run: Conformance) -> list[Outcome]:
    return [outcome for index, outcome in enumerate(OUTCOMES) if index < 3 or run.counts[outcome]]


def _count_rows(run: Conformance) -> Iterator[list[str]]:
    for op, results in run.by_operation().items():
        counts = Counter(result.outcome for result in results)
        yield [op, *(str(counts[outcome]) for outcome in _outcomes(run))]


def _unsupported(run: Conformance) -> Iterator[tuple[str, str]]:
    for op, results in run.by_operation().items():
        names = [result.id.partition("/")[2] for result in results if result.outcome == "unsupported"]
        if names:
            tested = any(result.outcome in ("passed", "failed") for result in results)
            yield op, ", ".join(names) if tested else f"all {counted(len(names), 'check')}"


def _smallest_failures(run: Conformance) -> Iterator[tuple[Result, str]]:
    """For each operation its shortest failure, core before edge; and the one that ended the run."""
    for results in run.by_operation().values():
        if failed := [result for result in results if result.outcome == "failed"]:
            smallest = min(failed, key=lambda result: (result.tier, sum(map(len, result.requests))))
            yield smallest, f" (the smallest of {len(failed)})" if failed[1:] else ""
            yield from ((result, "") for result in failed if result.fatal and result is not smallest)


def _replay(run: Conformance, failure: Result) -> str:
    return f"printf '%s\\n' {shlex.join(failure.requests)} | {shlex.join(run.command)}"


def _diagnosis(diagnosis: Diagnosis) -> str:
    return f"{diagnosis.flag}, which fits {counted(len(diagnosis.checks), 'failure')}"


def _cases(run: Conformance) -> Iterator[Case]:
    for result in run.results:
        if result.outcome == "failed":
            advice = [diagnosis.advice for diagnosis in run.diagnoses if result.id in diagnosis.checks]
            details = "\n".join([*advice, _replay(run, result), result.stderr]).strip()
            yield Case(result.op, result.id, "failure", result.message, details)
        elif result.outcome == "passed":
            yield Case(result.op, result.id)
        else:
            yield Case(result.op, result.id, "skipped", result.outcome)
    if not run.passed and not run.counts["failed"]:
        yield Case("protocol", "protocol/support", "failure", _verdict(run)[0])


def _document(run: Conformance) -> d.Document:
    columns = ["Operation", *map(str.capitalize, _outcomes(run))]
    blocks: list[d.Block] = [
        d.Notice("good" if run.passed else "bad", _verdict(run)[0]),
        d.Tally([(run.counts[outcome], _BADGES[outcome]) for outcome in _outcomes(run)]),
        *(d.Notice("warning", f"Known mistake: {_diagnosis(each)}", each.advice) for each in run.diagnoses),
        d.Table(columns, list(_count_rows(run)), numeric=range(1, len(columns))),
    ]
    if run.counts["failed"]:
        blocks.append(d.Heading("Failures", "failures"))
        blocks += [_failure_card(run, failure, others) for failure, others in _smallest_failures(run)]
    if unsupported := list(_unsupported(run)):
        blocks += [d.Heading("Unsupported, and so not tested", "unsupported"), d.Facts(unsupported)]
    rows = [
        [_BADGES[result.outcome], d.Code(result.id), result.tier, result.message] for result in run.results
    ]
    table = d.Table(["Outcome", "Check", "Tier", "Finding"], rows)
    choices = [_BADGES[outcome] for outcome in OUTCOMES if run.counts[outcome]]
    blocks += [d.Heading("Method", "method"), _method(run)]
    blocks += [d.Heading("All checks", "checks"), d.Filter(choices, [table])]
    return d.Document("Conformance of a port", blocks, d.Code(shlex.join(run.command)))


def _failure_card(run: Conformance, failure: Result, others: str) -> d.Card:
    blocks: list[d.Block] = [d.Paragraph(failure.message), d.Listing(_replay(run, failure), "sh")]
    if failure.stderr:
        blocks += [d.Paragraph("The port's standard error ends:"), d.Listing(failure.stderr)]
    return d.Card([d.Code(failure.id), others], blocks, _BADGES["failed"])


def _method(run: Conformance) -> d.Facts:
    chance = f"A right port fails these checks with a chance of at most {run.false_alarm_rate:.2g}."
    facts = [
        ("Values", "Against 30-digit references, within a tolerance that follows their conditioning."),
        ("Samplers", "Exact binomial and Poisson tests. A rejection must recur on a fresh sample."),
        ("False alarms", chance if run.false_alarm_rate else "None, since no sampler was tested."),
        ("Seed", str(run.seed)),
    ]
    return d.Facts(facts)
