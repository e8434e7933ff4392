import json
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples" / "claims"


def test_a_true_identity(cli):
    done = cli("check", r"\Gamma(m-\alpha+1)=(m-\alpha)\Gamma(m-\alpha)", "--assume", "0<alpha<1", "m>=1")
    assert done.returncode == 0
    assert done.stdout.splitlines()[:4] == [
        "read as: gamma(m - alpha + 1) = (m - alpha)*gamma(m - alpha)",
        "assuming: alpha > 0, alpha < 1, m >= 1",
        "",
        "proved",
    ]


def test_json_has_the_witness_and_the_repair(cli):
    done = cli("check", "-log(1/x) = -log(x)", "--assume", "-1 < x - 1", "--json", "--seed", 3)
    claim = json.loads(done.stdout)
    assert (done.returncode, claim["verdict"], claim["correction"]["verdict"]) == (1, "refuted", "proved")
    assert float(claim["witness"]["lhs"]) == -float(claim["witness"]["rhs"]) != 0
    assert "read as: -log(1/x) = -log(x)" in done.stderr


def test_undecided_is_not_a_pass(cli):
    done = cli("check", "1/x = 1/x", "--syntax", "latex", "--assume", "y > 0")
    assert done.returncode == 3
    assert "y is in the assumptions but is not a variable" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["x ( x + 1 = 2"], "never closed\n  x ( x + 1 = 2\n    ^"),
        (["x = x", "--assume", "x > 1", "--assume", "x < 0"], "nothing satisfies"),
        (["x = x", "--asume", "x > 1"], "no such option: --asume"),
        (["x", "=", "x"], "one argument"),
    ],
)
def test_bad_input(cli, arguments, message):
    done = cli("check", *arguments)
    assert done.returncode == 2
    assert message in done.stderr


@pytest.mark.parametrize("name", ["beta_negative_binomial.toml", "beta_prime.py"])
def test_the_examples_hold_as_they_say(cli, tmp_path, name):
    done = cli("audit", EXAMPLES / name, "--out", "out", "--jobs", 1)
    claims = json.loads((tmp_path / "out" / "report.json").read_text())["claims"]
    refuted = [claim for claim in claims if claim["verdict"] != "proved"]
    assert done.returncode == 0
    assert [(claim["verdict"], claim["correction"]["verdict"]) for claim in refuted] == [
        ("refuted", "proved")
    ]


def test_a_file_from_windows_is_read_and_echoed(cli, tmp_path):
    lines = ["[[claim]]", "id = 'twice'", "formula = 'θ + θ = 2*θ'", "assume = ['thta > 0']"]
    (tmp_path / "mine.toml").write_bytes("\r\n".join(lines).encode("utf-8-sig"))
    done = cli("audit", "mine.toml", "--out", "out", "--jobs", 1)
    assert done.returncode == 0
    assert "twice\n  read as: theta + theta = 2*theta\n  assuming: thta > 0\n  note: thta is" in done.stderr
