import json
import os
import re
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from report.samples import AGREES, DIFFERS, FACT, PROOF, SCORE, audit_of, gamma_claim, paper_audit, user_audit

from hibp_verify.claims.claim import Erratum
from hibp_verify.claims.notation import formula_text
from hibp_verify.claims.results import ClaimResult
from hibp_verify.claims.symbolic import TRUSTED
from hibp_verify.report.audit import write_audit
from hibp_verify.report.findings import rerun_command, short_sides
from hibp_verify.report.mutation import write_mutation
from hibp_verify.report.terminal import audit_lines, claim_lines, mutation_lines

TRUE = ClaimResult(gamma_claim("true"), "proved", (PROOF, AGREES))
FALSE = ClaimResult(gamma_claim("false", 1), "refuted", (DIFFERS,))


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    write_audit(paper_audit(), folder)
    return folder


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


def outcomes(folder):
    cases = ElementTree.parse(folder / "junit.xml").iter("testcase")
    return {case.get("name"): case[0].tag for case in cases if case[0].tag != "system-out"}


def story(audit, folder):
    write_audit(audit, folder)
    return (folder / "report.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["report.html", "report.md"])
def test_both_formats_tell_the_whole_story(out, name):
    text = (out / name).read_text(encoding="utf-8")
    for phrase in (
        "The audit found 1 error and 1 misprint",
        "Of 4 items that assert something, 2 are proved or supported, 1 is false as written and 1 could not",
        "The error has a proved correction.",
        "The clock limit struck",
        "affected by the error in eq-2.6",
        "J = 2 groups",
        "Use the gamma integral.",
        "52 digits",
        "20,000 samples",
        "Would catch a shift of 0.01.",
        "hibp-verify audit --only draws --seed 7",
        "A bracket is missing.",
        "1 of 2 planted errors went unnoticed",
        max(re.findall(r"[A-Za-z ]+", TRUSTED[FACT]), key=len).strip(),
        "sympy 1.14",
        'id="eq-2.6"',
    ):
        assert phrase in text


def test_json_and_figures(out):
    assert json.loads((out / "report.json").read_text(encoding="utf-8")) == paper_audit().to_dict()
    assert {path.stem for path in (out / "figures").iterdir()} == {"digits", "laws", "calibration"}


def test_another_process_writes_the_same_bytes(out, tmp_path):
    script = (
        "import pathlib, sys; from report.samples import paper_audit\n"
        "from hibp_verify.report.audit import write_audit\n"
        "write_audit(paper_audit(), pathlib.Path(sys.argv[1]))"
    )
    environment = os.environ | {"PYTHONHASHSEED": "123", "PYTHONPATH": str(Path(__file__).parents[1])}
    subprocess.run([sys.executable, "-c", script, tmp_path], env=environment, check=True)
    assert contents(tmp_path) == contents(out)


def test_junit_fails_on_surprises_alone(out, tmp_path):
    assert outcomes(out) == {"long": "skipped", "cor-3.2": "skipped"}
    stale = Erratum(where="eq-1", kind="error", text="Wrong.", claims=["true", "not selected"])
    assert "The errata do not match the verdicts" in story(audit_of(TRUE, FALSE, errata=(stale,)), tmp_path)
    assert outcomes(tmp_path) == {"true": "failure", "false": "failure"}


def test_a_misprint_that_makes_an_item_false_is_counted(tmp_path):
    misprint = Erratum(where="eq-1", kind="misprint", text="An index.", claims=["false"])
    assert "**0** refuted" in story(audit_of(FALSE, errata=(misprint,)), tmp_path)
    covering = replace(FALSE, claim=replace(FALSE.claim, covers=["eq-1"]))
    assert "**1** refuted" in story(audit_of(covering, errata=(misprint,)), tmp_path)


def test_a_refuted_misreading_is_no_error(tmp_path):
    convention = Erratum(where="eq-1", kind="convention", text="It is a rate.", claims=["false"])
    audit = audit_of(TRUE, FALSE, errata=(convention,))
    text = story(audit, tmp_path)
    assert "No error was found" in text
    assert "**0** refuted" in text
    assert ["refuted", "0"] in [line.split() for line in audit_lines(audit)]


@pytest.mark.parametrize(
    ("claims", "headline"),
    [
        ((), "There was nothing to check"),
        ((TRUE,), "**No error was found**"),
        ((TRUE, replace(FALSE, verdict="inconclusive", evidence=())), "not everything could be decided"),
        ((TRUE, FALSE), "The audit found 1 error"),
    ],
)
def test_headline_of_a_users_audit(claims, headline, tmp_path):
    assert headline in story(audit_of(*claims, files=("a.toml",)), tmp_path)[:300]


def test_a_partial_audit_says_so_first(tmp_path):
    text = story(audit_of(TRUE, only=("eq-1", "true")), tmp_path)
    assert text.index("A partial audit") < text.index("No error was found")
    assert "hibp-verify audit --only eq-1 --only true --seed 7" in text


def test_a_correction_that_does_not_hold_is_not_called_one(tmp_path):
    text = story(audit_of(replace(FALSE, correction=replace(TRUE, verdict="inconclusive"))), tmp_path)
    assert "Proposed:" in text
    assert "Corrected:" not in text
    assert "proved correction" not in text


def test_scripts_are_set_in_the_papers_errata_but_not_in_a_users(tmp_path):
    errata = (Erratum(where="eq-1", kind="misprint", text="γ_{j,M_j} and x^(2a) in log_ecpf"),)
    expected = r"γ<sub>j,M<sub>j</sub></sub> and x<sup>2a</sup> in log\_ecpf"
    assert expected in story(audit_of(errata=errata), tmp_path)
    assert "<sub>" not in story(audit_of(errata=errata, files=("a.toml",)), tmp_path)


def test_rerun_command_survives_a_shell():
    audit = replace(user_audit(), files=("my claims.toml", "-x.py"), thorough=True)
    expected = ["my claims.toml", "./-x.py", "--only", "a; echo '$b'", "--seed", "7", "--thorough"]
    assert shlex.split(rerun_command(audit, ["a; echo '$b'"]))[2:] == expected


@pytest.mark.parametrize(
    ("sides", "expected"),
    [
        (("3.14159265358979", "2.000000000000"), ("3.1415927", "2")),
        (("1.00000000000000000000", "1.00000000000012345678"), ("1", "1.0000000000001235")),
        (("1.23456789012e-400", "diverges"), ("1.2345679e-400", "diverges")),
        (("100.0", "1/3"), ("100", "1/3")),
    ],
)
def test_a_rounded_witness_still_shows_the_difference(sides, expected):
    assert short_sides(dict(zip(("lhs", "rhs"), sides, strict=True))) == expected


def test_terminal_lines():
    audit = paper_audit()
    refuted = "\n".join(claim_lines(audit.claims[1]))
    assert refuted.startswith("refuted: wrong")
    for phrase in (
        formula_text(audit.claims[1].claim.printed),
        "alpha > 0",
        "at alpha = 1/2",
        "= gamma(alpha)  (proved)",
    ):
        assert phrase in refuted
    assert "1. Use the gamma integral." in "\n".join(claim_lines(audit.claims[0]))

    assert claim_lines(audit.claims[4], stated=False)[0] == "supported"
    assert "alpha > 0" not in "\n".join(claim_lines(audit.claims[1], stated=False))

    lines = audit_lines(audit)
    assert ["proved", "1", "2"] in [line.split() for line in lines]
    assert [line for line in lines if line.startswith("Error")] == ["Error in eq-2.6"]


def test_terminal_lines_hold_no_escape_codes():
    result = replace(TRUE, claim=gamma_claim("a\x1b[2J\nproved: b"))
    assert claim_lines(result)[0] == r"proved: a\x1b[2J proved: b"


def test_mutation_report(tmp_path):
    write_mutation(SCORE, tmp_path)
    stored = json.loads((tmp_path / "mutation.json").read_text(encoding="utf-8"))
    assert [stored[name] for name in ("format", "run", "refuted", "survived")] == [1, 3, 1, 1]
    text = (tmp_path / "mutation.md").read_text(encoding="utf-8")
    for phrase in ("sample of 3 of the 10", "cut the tail", "proved equal", "| gamma | 1 | 1 | 0 |"):
        assert phrase in text
    assert mutation_lines(SCORE) == [
        "Tried 3 of 10 mutants: 1 refuted, 1 equivalent, 1 survived.",
        "  survived in draws: cut the tail. supported",
    ]
