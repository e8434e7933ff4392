import pytest
import sympy as sp

from hibp_verify._errors import InputError
from hibp_verify.formulas import read_expression, read_identity, read_number, reader
from hibp_verify.notation.printing import formula_text

a, b, c, d, k, m, n, p, r, s, x, y, M, T = sp.symbols("a b c d k m n p r s x y M T")
alpha, delta, kappa, lam, theta, zeta = sp.symbols("alpha delta kappa lambda theta zeta")
theta_0, gamma_0 = sp.symbols("theta_0 gamma_0")
counts = sp.IndexedBase("n")
gamma, exp, log, oo = sp.gamma, sp.exp, sp.log, sp.oo


def evaluated(tree):
    return tree.func(*map(evaluated, tree.args)) if tree.args else tree


TEXT = {
    "-x^2": -(x**2),
    "2^-x*y": 2**-x * y,
    "a^b**c": a ** (b**c),
    "a/b/c": a / (b * c),
    "a/b*c": a * c / b,
    "a - b - -c": a - b + c,
    "0.1 + 1e-30 + .5": sp.Rational(3, 5) + sp.Rational(1, 10**30),
    "gamma*gamma(gamma)": sp.Symbol("gamma") * gamma(sp.Symbol("gamma")),
    "lambda + N + S + E + I + zeta": sum(sp.symbols("lambda N S E I zeta")),
    "pi + oo": oo,
    "n!/|x|": sp.factorial(n) / abs(x),
    "log(x, 2)": log(x) / log(2),
    "hyper((a,), [], x)": sp.hyper([a], [], x),
    "Integral(x*y, (x, 0, y), (y, 0, 1))": sp.Integral(x * y, (x, 0, y), (y, 0, 1)),
    "Limit(1/x, x, 0, dir='-')": sp.Limit(1 / x, x, 0, "-"),
    "diff(x^3, x, 2)": sp.Derivative(x**3, x, 2),
    "Γ(1 − α)·θ₀ × κ²": gamma(1 - alpha) * theta_0 * kappa**2,
    "𝛼 + 𝑥 + µ + π": alpha + x + sp.Symbol("mu") + sp.pi,
    "Sum(n_k, (k, 1, r)) + theta_0": sp.Sum(counts[k], (k, 1, r)) + theta_0,
    "Sum(n[k], (k, 1, r)) - n_1 - n_r": sp.Sum(counts[k], (k, 1, r)) - counts[1] - counts[r],
}
# What the ready-made parsers misread without a word.
TRAPS = {
    r"\theta(\kappa+\zeta)^{\alpha}": theta * (kappa + zeta) ** alpha,
    r"{M \choose m}": sp.binomial(M, m),
    r"{\mbox e}^{x}": exp(x),
    r"\log x": log(x),
    r"{M} - m": M - m,
    r"\gamma_0\kappa": gamma_0 * kappa,
    r"\prod_{k=1}^{r}\Gamma(n_k-\alpha)": sp.Product(gamma(counts[k] - alpha), (k, 1, r)),
}
LATEX = {
    r"\frac{1}{\alpha}[{(\kappa+\zeta)}^{\alpha}-{\zeta}^{\alpha}],": ((kappa + zeta) ** alpha - zeta**alpha)
    / alpha,
    r"{\log(1+\kappa/\zeta)}": log(1 + kappa / zeta),
    r"\frac{\kappa^{m}{(\kappa+\zeta)}^{-(\delta+m)}}{m!\Gamma(\delta)}": kappa**m
    * (kappa + zeta) ** -(delta + m)
    / (sp.factorial(m) * gamma(delta)),
    r"{a+r-1\choose a}p^{a}{(1-p)}^{r}": sp.binomial(a + r - 1, a) * p**a * (1 - p) ** r,
    r"(rs)^{a}{\mbox e}^{-rs}/a!": (r * s) ** a * exp(-r * s) / sp.factorial(a),
    r"\theta^{r}_{0}\gamma_0^r": theta_0**r * gamma_0**r,
    r"$\displaystyle\left(\frac12\right)^n \bigg[x\bigg] \left|y\right|$": sp.S.Half**n * x * abs(y),
    r"\int_{0}^{\infty}(1-{\mbox e}^{-\lambda\kappa})d\lambda": sp.Integral(
        1 - exp(-lam * kappa), (lam, 0, oo)
    ),
    r"\int_0^1 x + 1 \,\mathrm{d}x + 2": sp.Integral(x + 1, (x, 0, 1)) + 2,
    r"\int_1^2 e^{-s}\frac{ds}{s}": sp.Integral(exp(-s) / s, (s, 1, 2)),
    r"\int_0^x \mathrm{dy}": sp.Integral(1, (y, 0, x)),
    r"\int_0^1 d p^{d-1} dp": sp.Integral(d * p ** (d - 1), (p, 0, 1)),
    r"\int_0^1\int_0^y x\,dx\,dy": sp.Integral(x, (x, 0, y), (y, 0, 1)),
    r"\sum_{k=1}^{n}1/k + 1": sp.Sum(1 / k, (k, 1, n)) + 1,
    r"\sum_{k\ge 0} x^k - \sum_{0<k\le n} k": sp.Sum(x**k, (k, 0, oo)) - sp.Sum(k, (k, 1, n)),
    r"\prod_{k=1}^r k \prod_{m=1}^n m": sp.Product(k, (k, 1, r)) * sp.Product(m, (m, 1, n)),
    r"\prod_{k=1}^r k \prod_{m=1}^k m": sp.Product(k * sp.Product(m, (m, 1, k)), (k, 1, r)),
    r"\prod_{k=1}^r k \times x": sp.Product(k, (k, 1, r)) * x,
    r"\prod_{k=1}^r k \times \frac{x}{\sum_{k=1}^n k}": sp.Product(k, (k, 1, r)) * (x / sp.Sum(k, (k, 1, n))),
    r"-\log\int_0^1 x\,dx": -log(sp.Integral(x, (x, 0, 1))),
    r"\log x \log y + n H_n^{(2)}": log(x) * log(y) + n * sp.harmonic(n, 2),
    r"\Gamma(x)^2 B(a,b) \gamma(a,x)": gamma(x) ** 2 * sp.beta(a, b) * sp.lowergamma(a, x),
    r"\psi(x) + \psi'(x) + \psi^{(n)}(x)": sum(sp.polygamma(order, x) for order in (0, 1, n)),
    r"\zeta(2)": sp.pi**2 / 6,
    r"\zeta(1+x) - \zeta": zeta * (1 + x) - zeta,
    r"(a)_n + a^{\underline{n}} + H_n": sp.rf(a, n) + sp.ff(a, n) + sp.harmonic(n),
    r"{}_2F_1(a,b;c;x)": sp.hyper([a, b], [c], x),
    r"\sin^2 x + \sin \pi x + \log_2 x": sp.sin(x) ** 2 + sp.sin(sp.pi * x) + log(x) / log(2),
    r"\exp\left\{-x\right\} \sqrt[3]{y}": exp(-x) * sp.sign(y) * sp.cbrt(abs(y)),
    r"\lim_{\alpha\to 0^+} x^\alpha": sp.Limit(x**alpha, alpha, 0),
    r"\frac{d^2}{dx^2} x^3": sp.Derivative(x**3, x, 2),
    r"\frac{θ(κ+ζ)^α}{Γ(1−α)}": theta * (kappa + zeta) ** alpha / gamma(1 - alpha),
    r"\tilde{\zeta}_{J} + \pi_j + n_{j,k}": sum(sp.symbols("zetatilde_J pi_j n_j_k")),
}


@pytest.mark.parametrize(("text", "expected"), (TEXT | TRAPS | LATEX).items())
def test_reads(text, expected):
    assert evaluated(read_expression(text)) == evaluated(expected)


@pytest.mark.parametrize(
    "text", ["x/x", "0*gamma(x)", "x - x", "log(exp(x))", "hyper([a], [a], x)", "1/(1/x)", "1/0"]
)
def test_nothing_is_evaluated(text):
    assert formula_text(read_expression(text)) == text


def test_a_total_and_its_counts_are_different_variables():
    reading = read_identity(r"n = \sum_{k=1}^{r} n_k", ["n_k >= 1"])
    (element,) = reading.right.atoms(sp.Indexed)
    assert reading.left == n != element.base.label
    assert reading.given[0].lhs == element


def test_the_syntax_can_be_forced():
    assert read_identity("2x = e", syntax="latex").right is sp.E
    assert read_identity("2*x = e").right == sp.Symbol("e")


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        (r"x \\[2mm] + y", "x + y"),
        (r"x \\*[-1.5ex] + y", "x + y"),
        (r"x \\ [a + b]", "x*(a + b)"),
        (r"x\hspace{1cm}y\enspace\thinspace", "x*y"),
        ("\\alpha % + b\n + c", "alpha + c"),
        ("$αΓ(α)$", "alpha*gamma(alpha)"),
        ("gamma(x).", "gamma(x)"),
        (r"\alpha_{\max}", "alpha_max"),
        (r"\int_{(0,1]} x\,\mathop{}\!\mathrm{d}x", "Integral(x, (x, 0, 1))"),
        (r"\int_{[0,\infty)} x\,dx", "Integral(x, (x, 0, oo))"),
        (r"\int_{\mathbb{R}_{+}} x\,dx", "Integral(x, (x, 0, oo))"),
        (r"\int\limits_{\mathbb R} x\,dx", "Integral(x, (x, -oo, oo))"),
    ],
)
def test_pasted_notation_reads_as_its_plain_form(pasted, plain):
    assert read_expression(pasted) == read_expression(plain)


def test_the_length_of_pitmans_factorial_is_an_integer():
    assert read_identity(r"(\theta)_{k-1\uparrow\alpha} = 1").given == (sp.Contains(k, sp.Integers),)


@pytest.mark.parametrize(
    ("formula", "assumptions", "left"),
    [
        (r"\theta(\kappa+\zeta) = 1", [], theta * (kappa + zeta)),
        (r"\theta(2x) = 2\theta x", [], 2 * theta * x),
        (r"\theta[2x] = 1", ["theta > 0"], 2 * theta * x),
        (r"b^{-1}(y) = \frac{y}{b}", [], y / b),
        (r"a[-x] b(xy)^2 c(x)_n \pi[x] = 1", [], -a * b * c * x**4 * y**2 * sp.rf(x, n) * sp.pi),
        (r"a(\log x) y = 1", [], a * log(x) * y),
        (r"\sum_{k=1}^n k(2x) = 1", [], sp.Sum(2 * k * x, (k, 1, n))),
        (r"\mathrm{E}_1(x) = 1", [], sp.expint(1, x)),
        (r"\mathrm{E}(x) = 1", ["E(s) = 2*s"], 2 * x),
        (r"\mathrm{E} x = \mathrm{E}", [], sp.Symbol("E") * x),
        (r"x^T e^{\mathrm{T}} = 1", [], x**T * exp(T)),
        (r"x^{\mathrm{T}} = 1", ["T > 0"], x**T),
        (r"\int_0^{\mathrm{T}} x\,dx = 1", [], sp.Integral(x, (x, 0, T))),
    ],
)
def test_what_only_resembles_a_function_or_a_transpose(formula, assumptions, left):
    assert evaluated(read_identity(formula, assumptions).left) == left


def test_an_assumption_does_not_vouch_for_its_own_function():
    with pytest.raises(InputError, match="in an assumption: h occurs only before brackets"):
        read_identity("x = y", [r"y = h[\alpha x]"])


# The mark belongs under the character that follows the @.
REFUSED = {
    "x @( x + 1 = 2": "never closed",
    r"x @( x + 1 = \alpha": "never closed",
    "x + 1@) = 2": "closes nothing",
    "@[x + 1) = 2": "not closed",
    "2@x = 1": "operator is missing",
    "@f(x) = 1": "not a known function",
    "@gama(x) = 1": "did you mean gamma",
    "@gamma(x, y) = 1": "takes 1 argument",
    "x@.real = 1": "no meaning",
    "x + 1@": "two sides",
    "x = 1 +@": "ends too soon",
    "x = y @= 1": "one =",
    "x @< 1": "only identities",
    "Integral(x, @x) = 1": "needs a range",
    "Sum(k, @(k, 1, k)) = 1": "own limits",
    r"a/b@c = \alpha": "below the slash",
    r"\log x @y = 1": "argument of",
    r"\log(x)@^2 = 1": "ambiguous",
    r"\sin@^{-1} x = 1": "ambiguous",
    r"\alpha^@23 = 1": "first digit",
    r"\alpha^@-1 = 1": "needs braces",
    r"\alpha^2@^3 = 1": "second script",
    r"@{a+b}c = 1": "braces do not show",
    r"2@\frac{1}{2} = 1": "two numbers",
    r"\alpha = @1e-5": "Euler",
    r"x@^{(n)} = 1": "rising factorial",
    r"(\theta+1)@^{(n)} = 1": "rising factorial",
    r"\theta@^{[n]} = 1": "rising factorial",
    r"\theta@^{(2)} = 1": "rising factorial",
    r"\log \Gamma(x)@/\Gamma(y) = 1": "argument of",
    r"\exp@{ab}^2 = 1": "braces do not show",
    r"1 = \Gamma(x) \quad @(2.6)": "equation's number",
    r"\int_0^1 x\,dF@(x) = 1": "against a measure",
    r"@\mathrm{E}[x^2] = 1": "expectation",
    r"@\mathrm{E}(X \ln X) = 1": "expectation",
    r"@\operatorname{E}\left(X + Y\right) = E": "expectation",
    r"@{\rm E}_X\{X + 1\} = 1": "expectation",
    r"@\text{E}^2(X + 1) = 1": "expectation",
    r"@\mathrm{E} X^2 = 1": "expectation",
    r"@\mathrm{P}(A + B) = 1": "probability",
    r"@\mathbb{E}(X) = 1": "expectation",
    r"@\mathsf{E}\left[X\right] = 1": "expectation",
    r"@\mathrm{Var}(X + 1) = 1": "variance",
    r"@\Pr(A) = 1": "probability",
    r"(AB)^@\mathrm{T} = B^T A^T": "transpose",
    r"A^@{\rm T} = A": "transpose",
    r"A^{@\text{T}} = A": "transpose",
    r"A_1^{-@\mathrm T} = A": "transpose",
    r"A^@\top = A": "transpose",
    r"(AB)^@\mathrm{H} = A": "transpose",
    r"A@^\mathsf{H} = A": "transpose",
    r"A^{@\intercal} = A": "transpose",
    r"A@^\mathsf{T} = A": "transpose",
    r"A@^{\!\sf T} = A": "transpose",
    r"@h[aX] = a\,h[X]": "only before brackets",
    r"h[X + \xi] = @h[X] + h[\xi]": "only before brackets",
    r"@g^{-1}(Y) = Y/b": "only before brackets",
    r"@f^{-1}(y + 1) = y": "only before brackets",
    r"@\phi(2x) = 2\phi\left(\frac{x}{2}\right)": "only before brackets",
    r"@p(x)^2 = \alpha": "only before brackets",
    r"@F_X\{\log x\} = 1": "only before brackets",
    r"@M[\sum_{k=1}^n k] = 1": "only before brackets",
    r"\prod_{k=1}^r k@/\sum_{m=1}^n m = 1": "inside the product",
    "x @!= 1": "only identities",
    r"\alpha = n!@!": "ambiguous",
    r"@\rho(s) = 1": "not a known function",
    r"@\psi_j(M_j) = 1": "not a known function",
    r"@\psi_j(M_j + 1) = 1": "not a known function",
    r"@\mathrm{Poisson}(rs) = 1": "not a known function",
    r"x^{2} = @gamma(x)": "product of letters",
    r"x = @frac{a}{b}": "product of letters",
    r"@\foo = 1": "cannot be read",
    r"@\int_0^1 x = 1": "differential",
    r"@\int x\,dx = 1": "both limits",
    r"\int_1^2 e^{-s} ds/@s = 1": "outside",
    r"@\sum_{j=1} x = 1": "both limits",
    r"\sum_{k=1}^n k + @k = 1": "outside",
    r"\prod_{k=1}^r \Gamma(n_k)@\theta = 1": "inside the product",
    r"@\frac{dy}{dx} = 1": "derivative",
    r"\frac{d}{dx}[x^2] e^@x = 1": "derivative acts on this",
    r"@\lim_{n\to\infty} x_n = x_n": "constant in this limit",
    r"(x)_{@[n]} = 1": "ambiguous",
    r"\int_0^1 dx\,@x = 1": "differential last",
    r"\int_0^1 \pi\,d@\pi = 1": "is a constant",
    r"@\int_{(1,0)} x\,dx = 1": "both limits",
    r"a @\over b = 1": "needs braces",
    r"p_\alpha(m@|\kappa) = 1": "write a comma",
    r"x = 1 {@\mbox { for }} x > 0": "give it as an assumption",
    r"\alpha = x @% 2": "no meaning",
    "9^@9^9^9 = 1": "limit of 10,000",
    r"9^{9@^{9^9}} = 1": "limit of 10,000",
    "@x[floor(exp(160000))] = 1": "limit of 1,000",
    "@x[k + floor(erfi(400))] = 1": "limit of 1,000",
    "@factorial(10^9) = 1": "limit of 10,000",
    "@gamma(x + 10^9) = 1": "limit of 10,000",
    "@(1 + 1e-9)^1000000000 = 1": "limit of 10,000",
    "@(9^9999)^9999 = 1": "limit of 100,000",
    "@exp(exp(exp(9))) = 1": "limit of 100,000",
    "@1e999999999 = 1": "limit of 1,000",
    "@Product(k, (k, 1, 10^9)) = 1": "limit of 1,000,000",
}


@pytest.mark.parametrize(("marked", "reason"), REFUSED.items())
def test_refuses_with_a_mark(marked, reason):
    with pytest.raises(InputError, match=reason) as refusal:
        read_identity(marked.replace("@", ""))
    *_, line, mark = str(refusal.value).split("\n")
    assert line[len(mark) - 1 :] == marked.partition("@")[2]


@pytest.mark.parametrize(
    "text",
    [
        "x+" * 5000 + "x",
        "(" * 500 + "x" + ")" * 500,
        "-" * 3000 + "x",
        "x^" * 1500 + "x",
        "x*" * 1500 + "x",
        "9" * 2000,
        "1e999" + "/1e-999" * 5,
        "n[9^9999]",
        r"\log" * 800 + " x",
        r"\sum_{k=1}^n" * 300 + " x",
        r"\sqrt" * 700 + " x",
        "x" + "!^{2}" * 700,
    ],
    ids=lambda text: text[:12],
)
def test_refuses_past_a_limit(text):
    with pytest.raises(InputError, match="limit of"):
        read_identity(f"{text} = 1")


@pytest.mark.parametrize(("opening", "closing"), [(r"\sum_{k=1}^{", "}x"), (r"(x)_{n\uparrow ", "}")])
def test_a_nested_part_is_read_once_in_each_pass(monkeypatch, opening, closing):
    """Reading it twice at each level would take exponential time."""
    seen = []
    monkeypatch.setattr(reader, "number", lambda token: seen.append(token) or sp.Integer(token))
    read_expression(opening * 5 + "77" + closing * 5)
    assert seen.count("77") == 2


def test_text_is_never_run(tmp_path):
    target = tmp_path / "made"
    with pytest.raises(InputError):
        read_identity(f"open('{target}', 'w') = 1")
    assert not target.exists()


@pytest.mark.parametrize(
    ("text", "top", "bottom"),
    [("1/3", 1, 3), ("0.99", 99, 100), ("1e-12", 1, 10**12), ("−2", -2, 1), ("1 - 10^-3", 999, 1000)],
)
def test_reads_a_number_exactly(text, top, bottom):
    assert read_number(text) == sp.Rational(top, bottom)


@pytest.mark.parametrize("text", ["", "x", "1/0", "1/(1/0)", "pi", "oo", "2^(1/2)", "9^9^9", "1, 2"])
def test_refuses_what_is_no_number(text):
    with pytest.raises(InputError):
        read_number(text)
