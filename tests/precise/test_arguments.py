import re

import numpy as np
import pytest

from hibp_verify.ports.build import BERNOULLI, draw, gamma, gg, group, model, poisson, sb
from hibp_verify.precise import evaluate, evaluate_text

BP = sb(0, 1, 1)
MODEL = model(gg(0.5, 1, 1), 1, group(3, BERNOULLI, BP))
CONTINUOUS = model(gg(0.5, 1, 1), 1, group(3, gamma(1, 1), BP))


def exponent(levy, kappa=1):
    return "laplace_exponent", {"levy": levy, "kappa": kappa}


def marginal(*occurrences, hibp=MODEL):
    return "log_marginal", {"model": hibp, "draw": draw(*occurrences)}


def likelihood(totals, hibp=MODEL):
    return "log_likelihood", {"model": hibp, "totals": totals}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (("log_marginel", {}), "did you mean log_marginal"),
        (("psi", []), "must be an object"),
        (("psi", {}), "group is missing"),
        (exponent(gg(1, 1, 1)), "levy.alpha must be a finite number with alpha < 1, not 1"),
        (exponent(gg(0, 0, 1)), "zeta > 0 when alpha <= 0"),
        (exponent(gg(0.5, -1, 1)), "zeta >= 0"),
        (exponent(gg(0.5, 1, 0)), "theta > 0"),
        (exponent(sb(-0.1, 1, 1)), "0 <= alpha < 1"),
        (exponent(sb(0.5, -0.5, 1)), "beta > -0.5"),
        (exponent({**BP, "zeta": 1}), "unknown field of levy 'zeta'"),
        (exponent({**BP, "family": "stable-beta"}), "did you mean stable_beta"),
        *((exponent(BP, kappa), "kappa >= 0") for kappa in (-1, "1", True, None, float("nan"), 10**400)),
        (("mtp_logpmf", {"levy": BP, "kappa": 1, "m": 1.5}), "m must be an integer >= 0"),
        (("log_ecpf", {"levy": BP, "kappa": 1, "counts": [1, 0]}), "counts[1] must be an integer >= 1"),
        (("psi", {"group": group(2, poisson(0), BP)}), "rate > 0"),
        (("psi", {"group": group(2, BERNOULLI, gg(0, 1, 1))}), "needs jumps in (0, 1)"),
        (marginal((1, 0, {0: 1})), "no occurrence of feature 0"),
        (marginal((0, 0, {3: 1})), "rows[0] must be an integer from 0 to 2"),
        (marginal((0, 0, {0: 0})), "non-zero"),
        (marginal(hibp={**MODEL, "format": 2}), "format must be 1"),
        (likelihood([[1], [1]]), "one list for each"),
        (likelihood([[1]], CONTINUOUS), "needs count slabs"),
        (likelihood([[10**12]]), "limit of 10,000"),
        (likelihood([list(range(1, 5000))]), "limit of 200,000,000"),
        (exponent(sb(0.5, 1e300, 1), 1e6), "below 1e30"),
    ],
)
def test_bad_arguments_are_refused_by_name(call, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        evaluate(*call)


@pytest.mark.parametrize(
    "call",
    [
        ("mtp_logpmf", {"levy": BP, "kappa": 1, "m": 0}),
        marginal((0, 0, {0: 2})),
        marginal((0, 0, {0: -1.0}), hibp=CONTINUOUS),
        likelihood([[1, 0]]),
    ],
)
def test_an_impossible_outcome_has_the_log_of_zero(call):
    assert evaluate_text(*call, 10) == "-inf"


def test_numpy_arrays_and_whole_doubles_serve_as_integers():
    assert evaluate(*likelihood(np.array([[2, 1]]))) == evaluate(*likelihood([[2.0, 1.0]]))


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        (["psy", "-"], "", "did you mean psi?"),
        (["psi", "absent.json"], "", "cannot read"),
        (["psi", "-"], "{", "not valid JSON"),
        (["psi", "-", "--digits", 10**6], "{}", "digits must be an integer from 1 to 10000"),
    ],
)
def test_the_command_exits_with_2_on_bad_input(cli, arguments, stdin, message):
    done = cli("eval", *arguments, stdin=stdin)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
