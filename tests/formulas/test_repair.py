import pytest

from hibp_verify.claims.evidence import Effort
from hibp_verify.formulas import read_identity
from hibp_verify.notation.printing import formula_text
from hibp_verify.repair.search import decide_and_repair

UNIT, COUNT = "0 < a < 1", "n = 1, 2, ..."


def repaired(formula, *assumptions):
    result = decide_and_repair(read_identity(formula, assumptions).as_claim(id="claim"), Effort())
    assert result.verdict == "refuted"
    return result.correction


@pytest.mark.parametrize(
    ("formula", "assumptions", "side", "expected"),
    [
        ("gamma(x + 1) = gamma(x)", ["x > 0"], "printed", "gamma(x)*x"),
        ("gamma(1/2)^2 = 3", [], "printed", "pi"),
        ("Sum(k, (k, 1, n)) = n*(n + 1)", [COUNT], "printed", "n*(n + 1)/2"),
        ("Sum(k, (k, 1, n)) = n*(n - 1)/2", [COUNT], "printed", "n*(n + 1)/2"),
        ("rf(a, n) = gamma(a + n - 1)/gamma(a)", [UNIT, COUNT], "printed", "gamma(a + n)/gamma(a)"),
        ("rf(-a, n) = ff(a, n)", [UNIT, COUNT], "printed", "FallingFactorial(a, n)*(-1)**n"),
        ("Sum(a^k/k!, (k, 2, oo)) = exp(a) - 1", [UNIT], "defined", "Sum(a**k/factorial(k), (k, 1, oo))"),
        ("Sum(2^k, (k, 0, n)) = 2^(n + 1)", [COUNT], "printed", "2**(n + 1) - 1"),
        ("Sum(2*k, (k, 1, n)) + a*n^2 = n*(n + 1) + a*n", [UNIT, COUNT], "printed", "n*(n + 1) + a*n**2"),
        ("Sum(k, (k, 1, n)) = n*(n^2 + 1)/2", [COUNT], "printed", "n*(n + 1)/2"),
        ("Product(a*k, (k, 1, n)) = a*n!", [UNIT, COUNT], "printed", "a**n*factorial(n)"),
        ("Integral(x^a*exp(-b*x), (x, 0, oo)) = 1", [UNIT, "b > 0"], "printed", "b**(-a - 1)*gamma(1 + a)"),
        (
            "Sum(binomial(k + n, k)*a^k*(1 - a)^n, (k, 0, oo)) = 1",
            [UNIT, COUNT],
            "printed",
            "1",
        ),
        (
            "a^n*n! = Product(k*a/gamma(a), (k, 1, n))",
            [UNIT, COUNT],
            "printed",
            "Product(k*a, (k, 1, n))",
        ),
    ],
)
def test_repairs(formula, assumptions, side, expected):
    correction = repaired(formula, *assumptions)
    assert correction.verdict == "proved"
    assert formula_text(getattr(correction.claim, side)) == expected


@pytest.mark.parametrize(
    ("formula", "assumptions"),
    [
        ("sin(x) = cos(x)", []),
        ("sqrt(x^2) = x", []),
        ("Sum(a^k, (k, 0, n)) = (1 - a^(n + 1))/(1 - a)", ["0 < a <= 1", COUNT]),
        # Shifting a power would hide this error from any fixed precision.
        ("Integral(x^a, (x, 0, 1)) = 1/(a + 1) + sin(a)*exp(-80) + a/10^35", [UNIT]),
    ],
)
def test_offers_nothing_that_is_false_or_empty(formula, assumptions):
    assert repaired(formula, *assumptions) is None


def test_a_factor_cancels_in_a_denominator():
    correction = repaired(
        r"\int_0^1 x^{a-1}(1-x)^{b-1}dx = \frac{\Gamma(a)}{\Gamma(b)\Gamma(a+b)}", "a, b > 0"
    )
    assert formula_text(correction.claim.printed) == "gamma(a)*gamma(b)/gamma(a + b)"


def test_a_huge_formula_is_refuted_without_a_search(monkeypatch):
    monkeypatch.setattr("hibp_verify.repair.search._first_that_holds", lambda *_: ["searched"])

    def is_searched(terms):
        claim = read_identity(" + ".join(terms) + " = 0").as_claim(id="claim")
        return decide_and_repair(claim, Effort()).correction == "searched"

    assert is_searched(["x", "x^2"])
    assert not is_searched([f"x^{i}" for i in range(1, 201)])
    assert not is_searched([f"x{i}" for i in range(61)])


BASE = ["0 < alpha < 1", "theta, zeta, kappa > 0"]
COUNTS = ["gamma_0 > 0", "r integer", "r >= 1", "n_k integer", "n_k >= 1", "n = Sum(n_k, (k, 1, r))"]
WEIGHT = "Integral((kappa*s)^{0}*exp(-s*kappa)*theta/gamma(1-alpha)*s^(-alpha-1)*exp(-zeta*s), (s, 0, oo))"
ECPF = [
    pytest.param(
        r"\gamma^{r}_{0}e^{-\gamma_{0}\int_{0}^{\infty}(1-{\mbox e}^{-\lambda \kappa})\tau_{0}(\lambda)"
        r"d\lambda}\prod_{k=1}^{r}\int_{0}^{\infty}\kappa^{n_{k}}\lambda^{n_{k}}{\mbox e}^{-\lambda\kappa}"
        r"\tau_{0}(\lambda)d\lambda={\mbox e}^{-\theta\gamma_{0}\psi_{\alpha,\zeta}(\kappa)}\theta^{r}"
        r"\gamma^{r}_{0}{(\frac{\kappa}{\kappa+\zeta})}^{n}\prod_{k=1}^{r}"
        r"\frac{\Gamma(n_{k}-\alpha)}{\Gamma(1-\alpha)}",
        [
            *COUNTS,
            r"\tau_0(\lambda) = \frac{\theta}{\Gamma(1-\alpha)}\lambda^{-\alpha-1}{\mbox e}^{-\zeta \lambda}",
            r"\psi_{\alpha,\zeta}(\kappa) = \frac{1}{\alpha}[{(\kappa+\zeta)}^{\alpha}-{\zeta}^{\alpha}]",
        ],
        "(alpha*r)",
        id="latex",
    ),
    pytest.param(
        f"Product({WEIGHT.format('n_k')}, (k, 1, r)) = "
        "theta^r*(kappa/(kappa+zeta))^n*Product(gamma(n_k-alpha)/gamma(1-alpha), (k, 1, r))",
        COUNTS[1:],
        "(alpha*r)",
        id="text",
    ),
    pytest.param(
        f"{WEIGHT.format('n')} = theta*(kappa/(kappa+zeta))^n*gamma(n-alpha)/gamma(1-alpha)",
        [COUNT],
        "alpha",
        id="one-feature",
    ),
    pytest.param(
        f"{WEIGHT.format('n_1')}*{WEIGHT.format('n_2')} = "
        "theta^2*(kappa/(kappa+zeta))^(n_1+n_2)*gamma(n_1-alpha)*gamma(n_2-alpha)/gamma(1-alpha)^2",
        ["n_1, n_2 positive integers"],
        "(2*alpha)",
        id="two-features",
    ),
]


@pytest.mark.parametrize(("formula", "assumptions", "exponent"), ECPF)
def test_finds_the_factor_missing_from_equation_3_12(formula, assumptions, exponent):
    correction = repaired(formula, *BASE, *assumptions)
    assert correction.claim.title == f"On the right, multiply by (kappa + zeta)**{exponent}"
    assert correction.verdict == "proved"


@pytest.mark.parametrize(
    "formula",
    [
        r"t\theta\log(1+1/\zeta) = t\int_{0}^{1}(1-{\mbox e}^{-s})\theta s^{-1}e^{-\zeta s}ds",
        r"-\log\int_0^\infty {\mbox e}^{-v}\frac{\zeta^{\theta t}}{\Gamma(\theta t)}v^{\theta t-1}"
        r"e^{-\zeta v}dv=t\int_{0}^{1}(1-{\mbox e}^{-s})\theta s^{-1}e^{-\zeta s}ds,",
        # Proposition 3.4: the posterior's jumps are tilted, here by Mr = 3.
        r"t\theta\log(1+\frac{1}{\zeta+3}) = t\int_{0}^{1}(1-e^{-s})e^{-3s}\theta s^{-1}e^{-\zeta s}ds",
        "t*Integral((1 - exp(-s))*theta/s*exp(-zeta*s), (s, 0, 1)) = t*theta*log(1 + 1/zeta)",
    ],
)
def test_finds_the_subordinators_upper_limit(formula):
    correction = repaired(formula, "t, theta, zeta > 0")
    assert correction.claim.title.endswith("write (s, 0, oo) for (s, 0, 1)")
    assert correction.verdict == "proved"
