"""The audit in reports/ against a fresh run."""

import json
from collections import Counter
from pathlib import Path

import pytest

COMMITTED = json.loads((Path(__file__).parents[2] / "reports/audit/report.json").read_text())


def verdicts(report, kind):
    return {entry["id"]: entry["verdict"] for entry in report[kind]}


def test_a_fresh_audit_gives_the_committed_verdicts(cli, tmp_path):
    done = cli("audit", "--out", "out")
    assert done.returncode == 0, done.stdout
    fresh = json.loads((tmp_path / "out/report.json").read_text())
    assert verdicts(fresh, "items") == verdicts(COMMITTED, "items")
    assert verdicts(fresh, "claims") == verdicts(COMMITTED, "claims")
    assert fresh["errata"] == COMMITTED["errata"]
    assert fresh["mutation"]["available"] == COMMITTED["mutation"]["run"]


def test_every_item_has_a_verdict():
    kinds = Counter(name.split("-")[0] for name in verdicts(COMMITTED, "items"))
    assert (kinds.pop("eq"), kinds.pop("display"), kinds.pop("remark")) == (64, 10, 11)
    assert kinds.total() == 24
    for name, verdict in verdicts(COMMITTED, "items").items():
        assert verdict != "inconclusive"
        assert verdict != "definition" or name.startswith(("eq", "display", "remark"))


def test_errata_name_items():
    for erratum in COMMITTED["errata"]:
        assert {erratum["where"], *erratum["affects"]} <= verdicts(COMMITTED, "items").keys()


@pytest.mark.parametrize(
    "erratum", [e for e in COMMITTED["errata"] if e["kind"] == "error"], ids=lambda e: e["where"]
)
def test_each_error_has_a_certified_witness_and_a_proved_correction(erratum):
    claims = [claim for claim in COMMITTED["claims"] if claim["id"] in erratum["claims"]]
    assert claims
    for claim in claims:
        assert claim["witness"]["certified"]
        assert claim["correction"]["verdict"] == "proved"


def test_no_mutant_survived_and_false_alarms_are_rare():
    assert COMMITTED["mutation"]["survived"] == 0
    assert COMMITTED["false_alarm_rate"] <= 1e-6
