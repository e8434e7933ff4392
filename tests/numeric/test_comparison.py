"""What must not fool a comparison, and what its evidence says."""

import pytest
import sympy as sp
from numeric.cases import claim, compared

from hibp_verify._errors import InputError
from hibp_verify.claims import Identity
from hibp_verify.claims.evidence import Effort
from hibp_verify.routes.numeric import compare, comparison, differs, evaluation
from hibp_verify.routes.numeric.points import points
from hibp_verify.routes.numeric.sampler import Sampler

GAMMA_INTEGRAL = "Integral(x^(a - 1)*exp(-x), (x, 0, oo)) = gamma(a)"


@pytest.mark.parametrize(
    ("line", "at"),
    [
        pytest.param("exp(-500*x) = 2*exp(-500*x) | x > 1", {"x": "2"}, id="both tiny"),
        pytest.param("Integral(exp(-x), (x, 300, oo)) = 0", {}, id="tiny integral"),
        pytest.param(f"{GAMMA_INTEGRAL}*(1 + 10^(-30)) | a > 0", {"a": "1"}, id="30th digit"),
        pytest.param("exp(pi*sqrt(163)) = 262537412640768744", {}, id="30th digit, unannounced"),
        pytest.param("log(x*y) = log(x) + log(y) | x*y > 0", {"x": "-1", "y": "-1"}, id="negative values"),
        pytest.param("floor(x) = 0 | 0 <= x <= 1", {"x": "1"}, id="upper edge"),
        pytest.param("0^x = 0 | x >= 0", {"x": "0"}, id="lower edge"),
        pytest.param("Sum((-1)^k*binomial(n, k), (k, 0, n)) = 0 | n integer; n >= 0", {"n": "0"}, id="least"),
        pytest.param("Sum(binomial(n, k), (k, 0, 9)) = 2^n | n integer; n >= 0", {"n": "10"}, id="later"),
        pytest.param("Abs(x - 5000) = 5000 - x | x > 0", {"x": "5001"}, id="far out"),
    ],
)
def test_the_witness_is_the_simplest_and_is_certified(line, at):
    witness = compared(line).witness
    assert (witness["at"], witness["certified"]) == (at, True)


def test_a_witness_shows_enough_digits_to_tell_the_sides_apart():
    witness = compared("1/3 = 1/3 + 10^(-40)").witness
    assert witness["lhs"].startswith("0." + "3" * 45)
    assert witness["rhs"].startswith("0." + "3" * 39 + "433")


@pytest.mark.parametrize(
    ("line", "name", "low", "high"),
    [
        (f"{GAMMA_INTEGRAL} | a > -0.001; a != 0", "a", "-0.001", "0"),
        ("Integral(x^(-a), (x, 1, oo)) = 1/(a - 1) | a > 0; a != 1", "a", "0", "1"),
        ("Sum(1/k^s, (k, 1, oo)) = zeta(s) | s > 0.999; s != 1", "s", "0.999", "1"),
        ("Sum(x^k, (k, 0, oo)) = 1/(1 - x) | 0 < x < 1.001; x != 1", "x", "1", "1.001"),
    ],
)
def test_divergence_on_part_of_the_domain_is_found_there(line, name, low, high):
    evidence = compared(line)
    assert "diverges" in evidence.summary
    assert evidence.witness["lhs"] == "undefined"
    assert sp.Rational(low) < sp.Rational(evidence.witness["at"][name]) < sp.Rational(high)


def test_two_sides_that_diverge_together_do_not_pass():
    evidence = compared("Integral(x^(-a), (x, 1, oo)) = Integral(y^(a - 2), (y, 0, 1)) | a > 0")
    assert evidence.outcome == "inconclusive"
    assert evidence.summary.startswith("Neither side is defined")


@pytest.mark.parametrize(
    "assumptions",
    [
        "x > 1; x < 0",
        "x > y; y > z; z > x",
        "x integer; 0 < x < 1",
        "x^2 < 0",
        "exp(x) < 0",
        "x > 0; x < 0.0",
    ],
)
def test_assumptions_that_nothing_satisfies_are_refused(assumptions):
    with pytest.raises(InputError, match="satisfies the assumptions"):
        compared(f"x = x | {assumptions}")


def test_an_estimated_difference_is_not_called_certified():
    evidence = compared("Integral(Integral(x*y, (y, 0, x)), (x, 0, 1)) = 1/4")
    assert (evidence.witness["lhs"][:5], evidence.witness["certified"]) == ("0.125", False)


def test_a_pass_counts_the_points_that_rest_on_an_estimate():
    assert compared("Integral(exp(-x), (x, 0, oo)) = 1").details["estimated"] == 0
    assert compared("Integral(polylog(2, x)/x, (x, 0, 1)) = zeta(3)").details["estimated"] == 1


def test_a_variable_that_an_equation_defines_stays_real_and_finite():
    c, k = sp.symbols("c k")
    for value in (sp.log(k), 1 / k):
        identity = Identity(id="test", defined=sp.Abs(c) ** 2, printed=c**2, given=[sp.Eq(c, value)])
        assert compare(identity, Effort()).outcome == "pass"


def test_points_satisfy_the_assumptions():
    identity = claim("a + b + m + M = 0 | 0 <= a < 1; b > -a; m integer; M integer; 1 <= m <= M; a*M != 1")
    found = [{x: sp.Rational(str(v)) for x, v in p.values.items()} for p in points(Sampler(identity, 0), 100)]
    assert len(found) > 50
    assert all(assumption.subs(point).doit() for point in found for assumption in identity.given)


def test_the_seed_moves_only_the_further_points():
    identity = claim("exp(x + y) = exp(x)*exp(y)")
    first, second = (list(points(Sampler(identity, seed), 20)) for seed in (0, 1))
    assert [point for point in first if not point.optional] == [p for p in second if not p.optional]
    assert first != second


def test_the_cache_does_not_change_the_evidence():
    line = "Integral(x^(a - 1)*Sum(x^k, (k, 0, n)), (x, 0, 1)) = digamma(a + n + 1) - digamma(a)"
    line += " | a > 0; n integer; n >= 0"
    evaluation._cache.clear()
    cold = compared(line)
    assert cold.outcome == "pass"
    assert compared(line) == cold


def test_work_is_bounded_by_steps():
    k = sp.Symbol("k")
    endless = sp.Sum(sp.floor(sp.sqrt(k)), (k, 1, 10**12))
    evidence = compare(Identity(id="test", defined=endless, printed=1), Effort())
    assert (evidence.outcome, evidence.details["clock_struck"]) == ("inconclusive", False)
    assert "too much work" in evidence.summary


def test_a_refutation_stops_at_the_first_witness(monkeypatch):
    tried = []
    real = comparison.try_point
    monkeypatch.setattr(comparison, "try_point", lambda *args: tried.append(args) or real(*args))
    assert compared(f"{GAMMA_INTEGRAL}*2 | a > 0").outcome == "fail"
    assert len(tried) == 1


def test_the_quick_screen():
    assert differs(claim(f"{GAMMA_INTEGRAL}*a | a > 0"))
    assert not differs(claim(f"{GAMMA_INTEGRAL} | a > 0"))
