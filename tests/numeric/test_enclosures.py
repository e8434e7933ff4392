"""Balls hold values that are known independently. At a low goal, a missing error term would show."""

import mpmath as mp
import pytest
import sympy as sp
from flint import acb, arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from numeric.cases import expression

from hibp_verify.arithmetic.failures import MayDiverge
from hibp_verify.routes.numeric import Undecided, Undefined, evaluate
from hibp_verify.routes.numeric.asymptotics import Approach
from hibp_verify.routes.numeric.evaluation import at_precision, read
from hibp_verify.routes.numeric.holomorphic import holomorphic
from hibp_verify.routes.numeric.translation import translate

# For 0 < a < 1 and b > 0. The closed forms are mpmath's, which shares no code with Arb.
KNOWN = {
    "Integral(x^(a - 1)*exp(-b*x), (x, 0, oo))": lambda a, b: mp.gamma(a) / b**a,
    "Integral((1 - exp(-b*x))*x^(-a - 1), (x, 0, oo))": lambda a, b: mp.gamma(1 - a) * b**a / a,
    "Integral(x^(-a)*(1 - x)^(b - 1), (x, 0, 1))": lambda a, b: mp.beta(1 - a, b),
    "Integral(x^(a - 1)/(b + x), (x, 0, oo))": lambda a, b: b ** (a - 1) * mp.pi / mp.sinpi(a),
    "Integral(x^(a - 1)/(1 + b*x)^(a + 3), (x, 0, oo))": lambda a, b: mp.beta(a, 3) / b**a,
    "Integral(1/((b*x)^a*exp(2 + x)^2), (x, 0, oo))": lambda a, b: (
        mp.gamma(1 - a) * 2 ** (a - 1) / (b**a * mp.exp(4))
    ),
    "Integral(Product((k*x)^a*exp(-b*x), (k, 1, 3)), (x, 0, oo))": lambda a, b: (
        6**a * mp.gamma(3 * a + 1) / (3 * b) ** (3 * a + 1)
    ),
    "Integral((b - x)^(-1 - a), (x, -oo, -1))": lambda a, b: (b + 1) ** -a / a,
    "Integral(x^(a - 1)*log(x)*exp(-x), (x, 0, oo))": lambda a, b: mp.gamma(a) * mp.digamma(a),
    "Integral(x^(a - 1)*sin(x), (x, 0, oo))": lambda a, b: mp.gamma(a) * mp.sinpi(a / 2),
    "Integral(exp(-b*(x - a)^2), (x, -oo, oo))": lambda a, b: mp.sqrt(mp.pi / b),
    "Integral(Abs(x - a)^(b - 1), (x, 0, 1))": lambda a, b: (a**b + (1 - a) ** b) / b,
    "Integral(1/(x*log(x)^(1 + a)), (x, 2, oo))": lambda a, b: mp.log(2) ** -a / a,
    "Integral(erfc(x)*exp(-b*x), (x, 0, oo))": lambda a, b: (1 - mp.exp(b**2 / 4) * mp.erfc(b / 2)) / b,
    "Integral(cosh(x - b)^(-a), (x, -oo, oo))": lambda a, b: mp.beta(a / 2, 0.5),
    "Integral(x^b/(exp(x) - 1), (x, 0, oo))": lambda a, b: mp.gamma(b + 1) * mp.zeta(b + 1),
    "Integral(x^(a - 1)*uppergamma(b, x), (x, 0, oo))": lambda a, b: mp.gamma(a + b) / a,
    "Integral(lowergamma(b, x)*exp(-a*x), (x, 0, oo))": lambda a, b: mp.gamma(b) / a / (1 + a) ** b,
    "Integral(expint(b, x), (x, 0, oo))": lambda a, b: 1 / b,
    "Sum(gamma(k - a)/factorial(k), (k, 1, oo))": lambda a, b: mp.gamma(1 - a) / a,
    "Sum(gamma(k + b)*a^k/factorial(k), (k, 0, oo))": lambda a, b: mp.gamma(b) / (1 - a) ** b,
    "Sum(Product((b + i)/(b + i + 1 + a), (i, 0, k - 1)), (k, 0, oo))": lambda a, b: (a + b) / a,
    "Sum(Product(-b/(2*i*(2*i + 1)), (i, 1, k + 2)), (k, -2, oo))": lambda a, b: mp.sinc(mp.sqrt(b)),
    "Sum((-b)^k/factorial(k), (k, 0, oo))": lambda a, b: mp.exp(-b),
    "Sum((-1)^k/(k + b), (k, 0, oo))": lambda a, b: (mp.digamma((b + 1) / 2) - mp.digamma(b / 2)) / 2,
    "Sum((k + b)^(-1 - a), (k, 0, oo))": lambda a, b: mp.zeta(1 + a, b),
    "Sum(log(k)/k^(1 + a), (k, 1, oo))": lambda a, b: -mp.zeta(1 + a, derivative=1),
    "Sum(k^(-a), (k, 1, 100000))": lambda a, b: mp.zeta(a) - mp.zeta(a, 100001),
    "Product(1 + b/k^2, (k, 1, oo))": lambda a, b: mp.sinh(mp.pi * mp.sqrt(b)) / (mp.pi * mp.sqrt(b)),
    "Limit(((a + b)^t - b^t)/t, t, 0)": lambda a, b: mp.log(1 + a / b),
    "Derivative(gamma(a)*b^a, a)": lambda a, b: mp.gamma(a) * b**a * (mp.digamma(a) + mp.log(b)),
}


@pytest.mark.parametrize("text", KNOWN)
@settings(max_examples=12)
@given(percent=st.integers(1, 99), sevenths=st.integers(1, 80), goal=st.sampled_from([12, 24, 60, 176]))
def test_an_enclosure_holds_the_known_value(text, percent, sevenths, goal):
    values = {"a": fmpq(percent, 100), "b": fmpq(sevenths, 7)}
    reading = read(translate(expression(text)), values, goal, 10_000_000)
    with mp.workdps(100), ctx.workprec(400):
        known = arb(mp.nstr(KNOWN[text](mp.mpf(percent) / 100, mp.mpf(sevenths) / 7), 95), 0)
        assert reading.finite
        assert not reading.estimated
        assert acb(reading.value).overlaps(acb(known * arb(1, 1e-90)))
        assert acb(reading.value).rad() < max(abs(known), arb(1)) * 2.0 ** (24 - goal)


@pytest.mark.parametrize(
    ("body", "origin", "step", "known"),
    [
        ("1/(3 + 2*x)^2", 1, 2, lambda x: 1 / (3 + 2 * x) ** 2),
        ("1/(3 - 2*x)^2", -1, -2, lambda x: 1 / (3 - 2 * x) ** 2),
        ("log(1 + x^2)", 5, 1, lambda x: (1 + x * x).log()),
        ("(1 + x)^(-3/2)", 4000, 1, lambda x: (1 + x) ** fmpq(-3, 2)),
    ],
)
def test_a_wide_ball_far_out_holds_the_integrand(body, origin, step, known):
    """Such balls only bound the integrator's error, so no integral's value would show a wrong one."""
    node = translate(expression(f"Integral({body}, (x, 0, 1))"))
    with at_precision({}, 60, 10_000) as scope:
        integrand = holomorphic(node, scope, Approach(fmpq(origin), fmpq(step), 1), False)
        enclosure = integrand(acb(arb(12, 1), arb(0, 1)))
        assert enclosure.is_finite()
        for t in (acb(11), acb(12), acb(13), acb(11, 1), acb(13, -1)):
            assert enclosure.contains(known(origin + step * t.exp()) * abs(step) * t.exp())


x = sp.Symbol("x")
half = sp.Rational(1, 2)
FUNCTIONS = [
    *(f(x) for f in (sp.log, sp.sqrt, sp.asin, sp.acos, sp.atanh, sp.acosh, sp.acot, sp.acoth, sp.asec)),
    *(f(x) for f in (sp.acsc, sp.asech, sp.acsch, sp.gamma, sp.loggamma, sp.digamma, sp.Ei, sp.zeta)),
    *(f(x) for f in (sp.erfi, sp.harmonic, sp.ceiling, sp.factorial, sp.cot, sp.csch)),
    *(f(half, x) for f in (sp.lowergamma, sp.uppergamma, sp.expint, sp.besselj, sp.besselk, sp.beta)),
    *(f(x, n) for f in (sp.binomial, sp.rf, sp.ff) for n in (3, -2, half)),
    x ** sp.Rational(1, 3),
    sp.polylog(2, x),
    sp.polygamma(2, x),
    sp.hyper([half, 1], [3], x),
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=str)
@pytest.mark.parametrize("at", ["-7/3", "-2/5", "2/5", "7/3"])
def test_functions_take_sympys_values_on_their_cuts_too(function, at):
    expected = complex(function.subs(x, sp.Rational(at)).evalf(30))
    assert complex(evaluate(function, {x: at}, 20)) == pytest.approx(expected, rel=1e-13)


def test_binomials_of_integers_follow_sympy():
    n, k = sp.symbols("n k")
    for top in range(-3, 4):
        for bottom in range(-3, 5):
            assert evaluate(sp.binomial(n, k), {n: top, k: bottom}) == sp.binomial(top, bottom)


def test_evaluate_tells_no_value_from_no_answer():
    with pytest.raises(Undefined, match="diverges"):
        evaluate(expression("Integral(1/x, (x, 0, 1))"), {})
    with pytest.raises(Undecided, match="cannot be evaluated"):
        evaluate(sp.LambertW(x), {x: 1})


@pytest.mark.parametrize(
    "text",
    [
        "Sum(Product(1/(i - 300), (i, 1, k)), (k, 1, oo))",
        "Sum(Product(i/(i + 1), (i, 1, k)), (k, 1, oo))",
        "Sum(Product(i/1000, (i, 1, k)), (k, 1, oo))",
    ],
)
def test_a_series_of_products_has_no_value_if_it_meets_a_pole_or_diverges(text):
    with pytest.raises(Undefined):
        evaluate(expression(text), {})


@pytest.mark.parametrize(("a", "b"), [("1", "1"), ("1/2", "7/3"), ("1/10", "1/100"), ("3", "5/2")])
def test_a_slow_series_with_no_term_ratio_is_extrapolated(a, b):
    """The factor is (b + i)/(b + i + 1 + a), not written as a ratio of polynomials. The sum telescopes."""
    a, b = (fmpq(*map(int, text.split("/"))) for text in (a, b))
    node = translate(expression("Sum(Product(1 - (1 + a)/(b + i + 1 + a), (i, 0, k - 1)), (k, 0, oo))"))
    reading = read(node, {"a": a, "b": b}, 176, 10_000_000)
    assert reading.estimated
    with ctx.workprec(400):
        assert abs(reading.value - (a + b) / a) < 1e-48


def test_a_divergent_series_is_not_extrapolated():
    node = translate(expression("Sum(Product(1 - 1/(2*i), (i, 1, k)), (k, 0, oo))"))
    assert isinstance(read(node, {}, 176, 10_000_000).failure, MayDiverge)


def test_a_sum_of_a_billion_terms():
    with mp.workdps(60):
        assert abs(evaluate(sp.Sum(1 / x, (x, 1, 10**9)), {}) / mp.harmonic(10**9) - 1) < 1e-50
