import json

import mpmath as mp
import pytest
from flint import arb, ctx

from hibp_verify.ports.build import BERNOULLI, draw, gg, group, model, negative_binomial, sb
from hibp_verify.precise import evaluate, evaluate_text
from hibp_verify.precise.tilted_beta import log_by_quadrature

ALPHAS = [1e-12, -1e-12, 1e-300, 0.5, 1 - 2**-53, -40.0]


@pytest.fixture(autouse=True)
def so_many_digits_that_plain_formulas_are_right():
    with mp.workdps(450):
        yield


def assert_fifty_digits(op, args, expected):
    assert evaluate_text(op, args, 50) == mp.nstr(expected, 50, strip_zeros=False, min_fixed=-6)


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize("kappa", [1e-20, 0.1, 1e12])
def test_the_generalized_gamma_at_its_extremes(alpha, kappa):
    args, a, k = {"levy": gg(alpha, 1.0, 1.0), "kappa": kappa}, mp.mpf(alpha), mp.mpf(kappa)
    exponent = ((k + 1) ** a - 1) / a
    assert_fifty_digits("laplace_exponent", args, exponent)
    for m in 1, 2, 10**13:
        pmf = k**m * (k + 1) ** (a - m) * mp.gamma(m - a) / (mp.gamma(1 - a) * mp.factorial(m) * exponent)
        assert_fifty_digits("mtp_logpmf", {**args, "m": m}, mp.log(pmf))


@pytest.mark.parametrize(
    ("alpha", "beta"), [(1e-12, 1.0), (1 - 1e-12, 2.5), (0.6, -0.6 + 1e-15), (0.0, 1e-9)]
)
def test_the_stable_beta_at_its_extremes(alpha, beta):
    levy, a, b = sb(alpha, beta, 1.0), mp.mpf(alpha or 1e-100), mp.mpf(alpha) + beta
    for slab, power in (BERNOULLI, 10**9), (negative_binomial(0.1), 10**9 * mp.mpf(0.1)):
        assert_fifty_digits(
            "psi", {"group": group(10**9, slab, levy)}, mp.beta(-a, b) - mp.beta(-a, b + power)
        )
    for kappa in 1e-20, 3.0, 700.0, 1e12:
        expected = mp.beta(-a, b) * (1 - mp.hyp1f1(-a, b - a, -kappa))
        assert_fifty_digits("laplace_exponent", {"levy": levy, "kappa": kappa}, expected)


@pytest.mark.parametrize("theta", [0.1, 1e5])
def test_a_beta_process_base_at_a_kappa_that_is_no_double(theta):
    hibp = model(sb(0.0, 1.0, 1.0), 1, group(3, BERNOULLI, sb(0.0, 1.0, theta)))
    kappa = mp.mpf(theta) * 11 / 6
    assert_fifty_digits(
        "log_marginal", {"model": hibp, "draw": draw()}, -mp.e1(kappa) - mp.log(kappa) - mp.euler
    )


@pytest.mark.parametrize(("a", "b", "kappa"), [(0.25, 1e-9, 40), (300, 0.5, 280), (1e-9, 2000, 7)])
def test_quadrature_encloses_kummers_function(a, b, kappa):
    expected = mp.log(mp.beta(a, b) * mp.hyp1f1(a, mp.mpf(a) + b, -kappa))
    with ctx.workprec(150):
        ball = log_by_quadrature(arb(a), arb(b), arb(kappa))
        assert ball.rad() < 1e-38
        assert ball.overlaps(arb(mp.nstr(expected, 80)))


def test_a_huge_count_at_a_huge_kappa_under_a_beta_process():
    """Here m times the pmf is P(Poisson(kappa) >= m) over the exponent, and Ramanujan expanded that tail."""
    n = mp.mpf(10**12)
    correction = 1 / mp.mpf(3) + 4 / (135 * n) - 8 / (2835 * n**2) - 16 / (8505 * n**3)
    tail = 0.5 + correction * mp.exp(n * mp.log(n) - n - mp.loggamma(n + 1))
    args = {"levy": sb(0.0, 1.0, 1.0), "kappa": 1e12, "m": 10**12}
    assert_fifty_digits("mtp_logpmf", args, mp.log(tail / (n * (mp.log(n) + mp.euler))))


def test_the_integral_that_plain_quadrature_gets_wrong():
    assert evaluate_text("laplace_exponent", {"levy": gg(0.9, 1, 1), "kappa": 1}, 5) == "0.96230"


def test_sibuyas_pmf_and_its_tail_add_up_to_one():
    args = {"levy": gg(0.1, 0, 1), "kappa": 2}
    head = mp.fsum(mp.exp(evaluate("mtp_logpmf", {**args, "m": m})) for m in range(1, 201))
    assert abs(head + mp.fprod(1 - mp.mpf(0.1) / m for m in range(1, 201)) - 1) < 1e-50


def test_a_logarithm_that_is_exactly_zero():
    hibp = model(gg(0, 1, 4), 1, group(1, BERNOULLI, sb(0, 1, 1)))
    assert evaluate("log_likelihood", {"model": hibp, "totals": [[1, 1, 1, 1]]}) == 0


def test_the_result_neither_follows_nor_changes_the_callers_precision():
    with mp.workdps(5), ctx.workprec(20):
        value = evaluate("laplace_exponent", {"levy": gg(0, 1, 1), "kappa": 1}, digits=400)
        assert (mp.mp.dps, ctx.prec) == (5, 20)
    assert isinstance(value, mp.mpf)
    assert abs(value - mp.log(2)) < mp.mpf(10) ** -400


@pytest.mark.parametrize(("kappa", "text"), [(4, "4"), (1e6, "2e+3"), (1e-30, "2e-15"), (0, "0.0")])
def test_text_is_a_json_number(kappa, text):
    assert evaluate_text("laplace_exponent", {"levy": gg(0.5, 0, 1), "kappa": kappa}, 1) == text


def test_the_command_prints_ten_thousand_digits(cli):
    args = json.dumps({"levy": gg(0, 1, 1), "kappa": 1})
    done = cli("eval", "laplace_exponent", "-", "--digits", 10_000, stdin=args)
    with mp.workdps(10_020):
        assert done.stdout == mp.nstr(mp.log(2), 10_000, strip_zeros=False) + "\n"
