"""The report of a fit, for the page and for the terminal."""

from pathlib import Path
from typing import Any

from ..inference import Fit
from . import fit_figures
from .document import Badge, Block, Bullets, Code, Document, Facts, Heading, Notice, Paragraph, Table
from .text import counted
from .write import write_document

_MODELS = {
    "poisson": "a generalized gamma base over generalized gamma groups with Poisson counts",
    "bernoulli": "a generalized gamma base over beta process groups with Bernoulli slabs (Section 4)",
}
_MEANINGS = {
    "base.alpha": "How fast new features keep coming. Below 0 their number is finite",
    "base.theta": "The scale of the number of features",
    "theta": "How many features of the base a group takes up; large values make groups alike",
    "alpha": "How unevenly a group weights its features",
    "rate": "The scale of a count in one row",
}
_HEADER = ("parameter", "mean", "sd", "5%", "median", "95%", "R-hat", "ESS")
_FORECAST_GROUPS = 12
_NEW_GROUP = "(a new group)"


def write_fit(fit: Fit, source: str, out: Path) -> None:
    record = fit.to_dict()
    blocks = [
        *_verdict(record),
        *_posterior(fit, record),
        *_checks(record),
        *_forecasts(fit, record),
        *_method(record),
    ]
    write_document(Document(f"Fit to {source}", blocks, f"{_size(record)}; {_MODELS[record['slab']]}"), out)


def fit_lines(fit: Fit) -> list[str]:
    record = fit.to_dict()
    rows = [_HEADER, *_parameter_rows(record)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]
    return [_size(record), *table]


def _size(record: dict[str, Any]) -> str:
    rows = sum(group["rows"] for group in record["groups"])
    return f"{counted(len(record['groups']), 'group')}, {counted(rows, 'row')}, {counted(record['features'], 'feature')}"


def _number(value: float) -> str:
    return f"{value:,.0f}" if 100 <= abs(value) < 1e7 else f"{value:#.3g}" if value % 1 else f"{value:g}"


def _parameter_rows(record: dict[str, Any]) -> list[tuple[str, ...]]:
    return [
        (
            name,
            *(_number(summary[key]) for key in ("mean", "sd", "q05", "q50", "q95")),
            *(
                (f"{summary['rhat']:.3f}", f"{summary['ess']:,.0f}")
                if summary["rhat"]
                else ("stuck", "stuck")
            ),
        )
        for name, summary in record["parameters"].items()
    ]


def _verdict(record: dict[str, Any]) -> list[Block]:
    blocks: list[Block] = []
    for warning in record["warnings"]:
        title, _, rest = warning.partition(". ")
        blocks.append(Notice("warning", title, rest))
    if not blocks:
        text = "That does not prove the model right, and a small table can reveal little."
        blocks.append(
            Notice("good", "The chains converged, and the table passes every check of the fit", text)
        )
    return [*blocks, Bullets(record["notes"])] if record["notes"] else blocks


def _posterior(fit: Fit, record: dict[str, Any]) -> list[Block]:
    finite = (fit.draws["base.alpha"] < 0).mean()
    return [
        Heading("Posterior", "posterior"),
        Table(
            _HEADER, _parameter_rows(record), "ESS is the bulk effective sample size.", range(1, len(_HEADER))
        ),
        Paragraph(
            f"In {finite:.0%} of the draws base.alpha is negative, so that the features are finite in number."
        ),
        fit_figures.posterior(fit.draws),
    ]


def _checks(record: dict[str, Any]) -> list[Block]:
    checks = record["checks"]
    if not checks["replicates"]:
        return []
    rows = [
        (
            statistic["name"].capitalize(),
            _number(statistic["observed"]),
            f"{_number(statistic['q05'])} to {_number(statistic['q95'])}",
            Badge("fits", "good") if statistic["fits"] else Badge("does not fit", "bad"),
        )
        for statistic in checks["statistics"]
    ]
    return [
        Heading("Does the model fit?", "checks"),
        Paragraph(
            f"{checks['replicates']} tables of the same groups and rows were drawn from the fitted model. "
            "A statistic does not fit if the observed value lies beyond all of theirs."
        ),
        fit_figures.frequencies(checks["frequency_of_frequencies"]),
        fit_figures.accumulation(checks["accumulation"]),
        Table(("statistic", "observed", "90% of drawn tables", "verdict"), rows, numeric=(1, 2)),
    ]


def _forecasts(fit: Fit, record: dict[str, Any]) -> list[Block]:
    groups = {group["name"]: group["rows"] for group in record["groups"]}
    asked = dict(list(groups.items())[:_FORECAST_GROUPS])
    asked.setdefault(_NEW_GROUP, round(sum(groups.values()) / len(groups)))
    counts = {name: fit.predict(name, rows).new_features for name, rows in asked.items()}
    rows = [
        (name, f"{asked[name]:,}", _number(count.mean), f"{count.q05:,} to {count.q95:,}")
        for name, count in counts.items()
    ]
    return [
        Heading("Forecasts", "forecasts"),
        Paragraph(
            [
                "Features that no group has shown so far, if one group had as many rows again. For other cases run ",
                Code("hibp-verify predict FIT_DIR --group NAME --rows N"),
                ".",
            ]
        ),
        Table(("group", "further rows", "new features", "90% interval"), rows, numeric=(1, 2, 3)),
    ]


def _method(record: dict[str, Any]) -> list[Block]:
    priors = {
        name if name.startswith("base.") else f"group.{name.rpartition('.')[2]}": prior
        for name, prior in record["priors"].items()
    }
    rows = [(name, _MEANINGS[name.removeprefix("group.")], prior) for name, prior in priors.items()]
    poisson = record["slab"] == "poisson"
    facts = [
        ("Groups", "share their parameters" if record["tied"] else "each has its own parameters"),
        ("Fixed", ", ".join(f"{name} = {value:g}" for name, value in record["fixed"].items())),
        (
            "Likelihood",
            "Each feature's total in each group, with the hidden occurrences summed out. "
            + (
                "With Poisson counts the totals lose nothing."
                if poisson
                else "It ignores how totals split over rows."
            ),
        ),
        (
            "Chains",
            f"Metropolis–Hastings, {record['steps']:,} steps each after warm-up, seed {record['seed']}",
        ),
    ]
    return [
        Heading("Model and priors", "model"),
        Table(("parameter", "meaning", "prior"), rows),
        Facts(facts),
    ]
