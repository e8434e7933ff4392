"""A Lévy density that the paper does not treat: the beta prime process, under an odds Bernoulli slab.

    hibp-verify audit examples/claims/beta_prime.py --out out/beta-prime

Its jumps s are odds, on all of (0, ∞), and a row shows a feature with probability s/(1 + s).
Each `defined` side below is one of the paper's definitions; each `printed` side is our closed form.
"""

from sympy import Expr, Integral, Sum, beta, binomial, gamma, oo, symbols

from hibp_verify.claims import Erratum, Identity, integer

alpha, c, theta, s, i, m, M = symbols("alpha c theta s i m M")

density = theta * s ** (-alpha - 1) * (1 + s) ** -c
shown = s / (1 + s)
hidden = 1 / (1 + s)

PARAMETERS = [alpha > 0, alpha < 1, c > 0, theta > 0]
ROWS = [integer(M), M >= 1]
ONES = [*ROWS, integer(m), m >= 1, m <= M]


def over_jumps(weight: Expr) -> Expr:
    return Integral(weight * density, (s, 0, oo))


def rate_in_row(row: Expr) -> Expr:
    return theta * beta(1 - alpha, c + alpha + row - 1)


def pattern(ones: Expr) -> Expr:
    return shown**ones * hidden ** (M - ones)


new_features = Identity(
    id="new-features",
    title="The rate of features that row i is the first to show, as in (2.10)",
    given=[*PARAMETERS, integer(i), i >= 1],
    defined=over_jumps(shown * hidden ** (i - 1)),
    printed=rate_in_row(i),
)

all_features = Identity(
    id="all-features",
    title="The rate of features in M rows, as in (2.11)",
    given=[*PARAMETERS, *ROWS],
    defined=Sum(rate_in_row(i), (i, 1, M)),
    printed=theta
    * gamma(1 - alpha)
    / alpha
    * (gamma(c + alpha + M) / gamma(c + M) - gamma(c + alpha) / gamma(c)),
)

popularity = Identity(
    id="popularity",
    title="The rate of features that exactly m of M rows show",
    given=[*PARAMETERS, *ONES],
    defined=binomial(M, m) * over_jumps(pattern(m)),
    printed=theta * binomial(M, m) * beta(m - alpha, M - m + c + alpha),
)

# This one is wrong on purpose. With no claim that `corrects` it, the audit looks for the repair itself.
next_row = Identity(
    id="next-row",
    title="The chance that the next row shows a feature that m of M rows showed",
    given=[*PARAMETERS, *ONES],
    defined=over_jumps(shown * pattern(m)) / over_jumps(pattern(m)),
    printed=(m - alpha) / (M + c + 1),
)

erratum = Erratum(
    where="next-row", kind="error", text="The denominator is too large by one.", claims=["next-row"]
)
