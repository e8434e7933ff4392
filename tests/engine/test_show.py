import math
import re

import pytest


def sides(output, claim):
    block = output.split(claim, 1)[1]
    return [float(re.search(rf"(?m)^  {name} +(\S+)", block)[1]) for name in ("defined", "printed")]


def test_claims_assumptions_and_errata(cli):
    done = cli("show", "eq-3.12")
    assert done.returncode == 0
    for text in ("gg-ecpf-positive-corrected", "alpha < 1", "is missing"):
        assert text in done.stdout


def test_both_sides_at_a_point(cli):
    done = cli("show", "eq-2.6", "alpha=1/2", "zeta=1", "kappa=3", "theta=1", "--digits", 40)
    assert sides(done.stdout, "gg-laplace-exponent-positive") == [2, 2]  # (√4 − √1) / (1/2)
    assert "1.386294361119890618834464242916353136151" in done.stdout  # log 4
    assert "needs a value for delta" in done.stdout


def test_sequences(cli):
    point = "alpha=1/2", "zeta=1", "kappa=3", "theta=1", "gamma_0=1", "r=2", "n=1,2"
    defined, printed = sides(cli("show", "gg-ecpf-positive", *point).stdout, "gg-ecpf-positive")
    assert printed == pytest.approx(math.exp(-2) * 0.75**3 * 0.5)
    assert defined == pytest.approx(4 * printed)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["alpha=2", "zeta=1", "kappa=3", "theta=1"], "alpha < 1"),
        (["alpha=1/2"], "needs a value for kappa, theta, zeta"),
        (["alfa=1"], "no symbol 'alfa'"),
        (["alpha"], "NAME=VALUE"),
        (["alpha=x"], "not a number"),
    ],
)
def test_bad_values(cli, values, message):
    done = cli("show", "gg-laplace-exponent-positive", *values)
    assert done.returncode == 2
    assert message in done.stderr
