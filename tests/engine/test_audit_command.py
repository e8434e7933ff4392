import json
import textwrap
from importlib.metadata import version
from xml.etree import ElementTree

import pytest

import hibp_verify as hv

HEAD = """
from sympy import gamma, symbols
from hibp_verify.claims import Erratum, Experiment, Identity, Item
x = symbols("x")
true = Identity(id="true", covers=["a"], given=[x > 0], defined=gamma(x + 1), printed=x * gamma(x))
"""
FALSE = 'false = Identity(id="false", covers=["a"], given=[x > 0], defined=gamma(x + 1), printed=gamma(x))\n'
CRASH = 'crash = Experiment(id="crash", sample=lambda rng, size: 1 / 0, law=lambda outcome: 1)\n'


def listing(name):
    return f'note = Erratum(where="a", kind="error", text="Wrong.", claims=["{name}"])\n'


@pytest.fixture
def derivation(tmp_path):
    def write(body):
        path = tmp_path / "mine.py"
        path.write_text(HEAD + textwrap.dedent(body))
        return path

    return write


@pytest.mark.parametrize(
    ("body", "status", "item"),
    [
        ("", 0, "proved"),
        (FALSE, 1, "refuted"),
        (FALSE + listing("false"), 0, "refuted"),
        (listing("true"), 1, "proved"),
        ('lonely = Item(id="b", title="No claim")', 3, "proved"),
        (CRASH, 3, "proved"),
        (CRASH + FALSE, 1, "refuted"),
        ('empty = Identity(id="empty", given=[x > 1, x < 0], defined=x, printed=x)', 2, "proved"),
    ],
)
def test_exit_status_and_files(cli, tmp_path, derivation, body, status, item):
    assert cli("audit", derivation(body), "--out", "out", "--jobs", 1).returncode == status
    report = json.loads((tmp_path / "out/report.json").read_text())
    assert {entry["id"]: entry["verdict"] for entry in report["items"]}["a"] == item
    assert ElementTree.parse(tmp_path / "out/junit.xml").findall(".//testcase")
    assert all((tmp_path / "out" / name).stat().st_size for name in ("report.html", "report.md"))


def test_a_refuted_claim_gets_a_witness_and_a_repair(derivation):
    claims = {claim["id"]: claim for claim in hv.audit([derivation(FALSE)], jobs=1).to_dict()["claims"]}
    assert claims["false"]["witness"]["certified"]
    assert claims["false"]["correction"]["verdict"] == "proved"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("oops(", "SyntaxError"),
        ("1 / 0", "line 6: ZeroDivisionError"),
        ('again = Identity(id="true", defined=x, printed=x)', "'true' is used 2 times"),
        (listing("ture"), "not a claim; the nearest are true"),
        ('bad = Identity(id="bad", defined="x", printed=x)', "defined must be a SymPy expression"),
        ('bad = Identity(id="bad", covers="a", defined=x, printed=x)', "covers must be a list"),
        ('bad = Identity(id="bad", given=x > 0, defined=x, printed=x)', "given must be a list"),
        ('bad = Identity(id="bad", given=["x > 0"], defined=x, printed=x)', "given must be a list"),
        ('bad = Erratum(where="a", kind="typo", text="")', "kind must be"),
    ],
)
def test_bad_derivations_are_refused(derivation, body, message):
    with pytest.raises(ValueError, match=message):
        hv.audit([derivation(body)], jobs=1)


def test_a_derivation_may_import_its_neighbours(tmp_path, derivation):
    (tmp_path / "shared_part.py").write_text("TWO = 2\n")
    path = derivation(
        "from .shared_part import TWO\ntwo = Identity(id='two', defined=x + x, printed=TWO * x)"
    )
    assert [claim["verdict"] for claim in hv.audit([path], jobs=1).to_dict()["claims"]] == ["proved"] * 2


def test_an_unknown_id_gets_the_nearest_ones(cli, tmp_path):
    done = cli("audit", "--only", "eq-2.60", "--out", "out")
    assert done.returncode == 2
    assert "eq-2.6" in done.stderr.split("nearest")[1]
    assert not (tmp_path / "out").exists()


def test_several_ids_may_follow_one_flag(cli, tmp_path):
    assert cli("audit", "--only", "eq-2.13", "eq-2.14", "--out", "out", "--jobs", 1).returncode == 0
    report = json.loads((tmp_path / "out/report.json").read_text())
    assert [item["id"] for item in report["items"]] == ["eq-2.13", "eq-2.14"]


def test_one_claim_does_not_speak_for_its_item():
    report = hv.audit(only=["gg-ecpf-zero"], jobs=1).to_dict()
    assert [claim["verdict"] for claim in report["claims"]] == ["proved"]
    assert report["items"] == []


def test_version(cli):
    done = cli("--version")
    assert (done.returncode, done.stdout) == (0, f"hibp-verify {version('hibp-verify')}\n")
