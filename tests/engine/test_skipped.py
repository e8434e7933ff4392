"""A claim that cannot be read does not stop its file."""

import json
from xml.etree import ElementTree

import pytest

import hibp_verify as hv

UNREAD = """
[[claim]]
id = "unread"
covers = ["eq-1"]
formula = "x = (x + 1"
"""
OTHERS = """
corrects = "false"

[[claim]]
id = "true"
covers = ["eq-1", "eq-2"]
formula = "x + x = 2*x"

[[claim]]
id = "false"
formula = "x + x = 3*x"

[[claim]]
covers = ["eq-3"]
formula = "x = x"

[[erratum]]
where = "eq-1"
text = "Wrong."
claims = ["unread", "false"]
"""


def verdicts(entries):
    return {entry["id"]: entry["verdict"] for entry in entries}


def test_the_rest_is_checked_and_every_format_gives_the_reason(cli, tmp_path):
    (tmp_path / "mine.toml").write_text(UNREAD + OTHERS)
    done = cli("audit", "mine.toml", "--out", "out", "--jobs", 1, "--all-mutants")
    assert done.returncode == 2
    report = json.loads((tmp_path / "out/report.json").read_text())
    claims = {claim["id"]: claim for claim in report["claims"]}
    assert verdicts(report["claims"]) == {
        "unread": "skipped",
        "true": "proved",
        "false": "refuted",
        "mine.toml, claim '4'": "skipped",
    }
    assert verdicts(report["items"]) == {"eq-1": "skipped", "eq-2": "proved", "eq-3": "skipped"}
    assert claims["false"]["correction"]["verdict"] == "proved"
    assert report["mutation"]["refuted"] > 0
    pages = [(tmp_path / "out" / name).read_text() for name in ("report.html", "report.md", "junit.xml")]
    for text in (claims["unread"]["reason"], done.stdout, done.stderr, *pages):
        assert "is never closed" in text
    totals = ElementTree.parse(tmp_path / "out/junit.xml").getroot().attrib
    assert (totals["tests"], totals["skipped"], totals["failures"]) == ("4", "2", "0")


def test_only_what_is_selected_counts(cli, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(UNREAD + OTHERS)
    assert cli("audit", path, "--only", "eq-2", "--jobs", 1).returncode == 0
    assert cli("audit", path, "--only", "eq-1", "--jobs", 1).returncode == 2
    assert verdicts(hv.audit([path], only=["true"], jobs=1).to_dict()["claims"]) == {"true": "proved"}
    with pytest.raises(ValueError, match=r"mine\.toml, claim 'unread': this \( is never closed"):
        hv.audit([path], jobs=1)


def test_a_file_with_nothing_readable_still_gets_its_report(cli, tmp_path):
    (tmp_path / "mine.toml").write_text(UNREAD)
    assert cli("audit", "mine.toml", "--out", "out", "--all-mutants").returncode == 2
    assert "No claim could be read" in (tmp_path / "out/report.html").read_text()
