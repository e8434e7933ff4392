"""Independent Poisson counts as a multinomial split of their total: (2.19), (2.20), (2.22), (2.23), (3.3)."""

from sympy import Expr, IndexedBase, Integral, Product, S, Sum, exp, factorial, oo

from hibp_verify.claims import Erratum, Identity

from .definitions import ALL_JUMPS, ROWS, at_least, gamma_density, negative_binomial, poisson
from .symbols import J, M, counts, d, ell, gammas, i, j, lam, mass, n, psi, psis, r, tau, theta, v, zeta


def multinomial(rates: IndexedBase, index: Expr, size: Expr, exponent: Expr) -> Expr:
    """The first factor of (2.19), (2.20) and (3.3)."""
    each = (index, 1, size)
    share = rates[index] / Sum(rates[ell], (ell, 1, size))
    coefficient = factorial(Sum(counts[index], each)) / Product(factorial(counts[index]), each)
    return coefficient * Product(share**exponent, each)


rows, groups = (i, 1, M), (j, 1, J)
ROW_COUNTS = [*ROWS, *at_least(0, counts[i])]
GROUP_COUNTS = [*at_least(1, J), *at_least(0, counts[j]), psis[j] > 0]
row_total, group_total = Sum(counts[i], rows), Sum(counts[j], groups)
total_rate = Sum(psis[j], groups)

across_rows = Identity(
    id="poisson-multinomial-rows",
    title="Occurrences by first row are a multinomial split of a Poisson total",
    covers=["eq-2.19", "prop-2.2", "remark-2.6"],
    scope="reads the misprinted exponent n_{j,j,k} as n_{j,i,k}",
    corrects="poisson-multinomial-rows-literal",
    given=[*ROW_COUNTS, gammas[i] > 0, tau > 0],
    defined=Product(poisson(counts[i], gammas[i] * tau), rows),
    printed=multinomial(gammas, i, M, counts[i]) * poisson(row_total, Sum(gammas[i], rows) * tau),
)

literal_exponent = Identity(
    id="poisson-multinomial-rows-literal",
    title="(2.19) read to the letter for group j = 1, with the same exponent in every row",
    given=across_rows.given,
    defined=across_rows.defined,
    printed=multinomial(gammas, i, M, counts[1]) * poisson(row_total, Sum(gammas[i], rows) * tau),
)

doubled_index = Erratum(
    where="eq-2.19",
    kind="misprint",
    text="The exponent n_{j,j,k} should be n_{j,i,k}. Read to the letter, the formula is false.",
    claims=[literal_exponent.id],
    affects=["prop-2.2"],
)

across_groups = Identity(
    id="poisson-multinomial-groups",
    title="Occurrences by group are a multinomial split of a Poisson total",
    covers=["eq-2.20", "prop-2.2", "remark-2.6"],
    given=[*GROUP_COUNTS, tau > 0],
    defined=Product(poisson(counts[j], psis[j] * tau), groups),
    printed=multinomial(psis, j, J, counts[j]) * poisson(group_total, total_rate * tau),
)

mixed_rows = Identity(
    id="mixed-poisson-rows",
    title="Given a subordinator's value or a jump v, Poisson entries split evenly over the rows",
    covers=["eq-2.22", "prop-2.3", "eq-3.28"],
    scope="the identity under the expectation of (2.22) and the integral of (3.28), so every law of v",
    given=[*ROW_COUNTS, r > 0, v > 0],
    defined=Product(poisson(counts[i], r * v), rows),
    printed=factorial(row_total)
    / Product(factorial(counts[i]), rows)
    * Product((1 / M) ** counts[i], rows)
    * poisson(row_total, M * r * v),
)

gamma_mixture = Identity(
    id="gamma-groups-negative-binomial",
    title="With a gamma process in the group, a feature's total is negative binomial",
    covers=["display-2.1", "eq-2.23"],
    scope=f"one feature in one group; {ALL_JUMPS}",
    given=[theta > 0, zeta > 0, tau > 0, r > 0, *ROWS, *at_least(0, n)],
    defined=Integral(poisson(n, M * r * v) * gamma_density(v, theta * tau, zeta), (v, 0, oo)),
    printed=negative_binomial(n, theta * tau, M * r / (zeta + M * r)),
)

truncated = Identity(
    id="truncated-poisson-multinomial",
    title="Occurrences by group, given that there is at least one",
    covers=["eq-3.3", "prop-3.1"],
    scope="reads the sum with no upper limit as ending at J",
    given=[*GROUP_COUNTS, lam > 0],
    defined=Product(poisson(counts[j], psis[j] * lam), groups)
    / (1 - Product(poisson(0, psis[j] * lam), groups)),
    printed=multinomial(psis, j, J, counts[j])
    * poisson(group_total, total_rate * lam)
    / (1 - exp(-lam * total_rate)),
)

# (2.17) with its atoms integrated out, so that each B_0(d omega) gives the mass of B_0.
picked = psi**d * exp(-psi * mass) * mass**d
PICKED = [psi > 0, psi * mass < 1, mass > 0]

without_orderings = Identity(
    id="picked-atoms-without-factorial",
    title="A tempting reading: (2.17) sums to one over ordered atoms, where B_0 has mass γ_0",
    given=PICKED,
    defined=S.One,
    printed=Sum(picked, (d, 0, oo)),
)

with_orderings = Identity(
    id="picked-atoms-sum-to-one",
    title="(2.17) sums to one with 1/d!, where B_0 has mass γ_0",
    covers=["eq-2.17"],
    corrects=without_orderings.id,
    given=[psi > 0, mass > 0],
    defined=S.One,
    printed=Sum(picked / factorial(d), (d, 0, oo)),
)

ordered_atoms = Erratum(
    where="eq-2.17",
    kind="convention",
    text="(2.17) and (2.26) are joint densities of the number d_j and the unordered atoms, not laws given "
    "d_j. Over ordered atoms they sum to one only after division by d_j!.",
    claims=[without_orderings.id],
    affects=["eq-2.26", "lemma-2.2"],
)
