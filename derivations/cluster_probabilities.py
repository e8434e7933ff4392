"""The ECPF (3.7), its closed form (3.12), and the likelihood (4.2)."""

from sympy import Expr, Integral, Product, S, Sum, exp, factorial, gamma, oo

from hibp_verify.claims import Erratum, Identity

from .branches import BRANCHES, NEGATIVE, POSITIVE, ZERO, Branch
from .definitions import GAMMA_BASE, at_least, laplace_exponent, poisson, tilted_moment
from .symbols import J, alpha, counts, group_totals, j, k, kappa, lam, m, mass, psis, r, theta, zeta

features = (k, 1, r)
FEATURES = [kappa > 0, mass > 0, *at_least(0, r), *at_least(1, counts[k])]
occurrences = Sum(counts[k], features)


def scaled_ecpf(density: Expr, mass: Expr = mass, kappa: Expr = kappa) -> Expr:
    """n! times (3.7), for a density in lambda."""
    weight = Integral(kappa ** counts[k] * lam ** counts[k] * exp(-lam * kappa) * density, (lam, 0, oo))
    return mass**r * exp(-mass * laplace_exponent(density, kappa)) * Product(weight, features)


def printed_ecpf(branch: Branch) -> Expr:
    """(3.12)."""
    return (
        exp(-theta * mass * branch.exponent(kappa, zeta))
        * theta**r
        * mass**r
        * (kappa / (kappa + zeta)) ** occurrences
        * Product(gamma(counts[k] - branch.alpha) / gamma(1 - branch.alpha), features)
    )


def missing_factor(branch: Branch) -> Expr:
    return (kappa + zeta) ** (r * branch.alpha)


def _closed_form(branch: Branch) -> Identity:
    return Identity(
        id=f"gg-ecpf-{branch.name}",
        title=f"n! times the ECPF of a generalized gamma base, {branch.range}",
        covers=["eq-3.12"],
        scope="reads the misprinted ψ_{α,ζ} as the function of (2.6)",
        given=[*branch.given_with_theta, *FEATURES],
        defined=scaled_ecpf(branch.density(lam)),
        printed=printed_ecpf(branch),
    )


closed_forms = [_closed_form(branch) for branch in BRANCHES]

corrections = [
    Identity(
        id=f"gg-ecpf-{branch.name}-corrected",
        title=f"n! times the ECPF of a generalized gamma base, with the missing factor, {branch.range}",
        covers=["eq-3.12"],
        corrects=f"gg-ecpf-{branch.name}",
        given=[*branch.given_with_theta, *FEATURES],
        defined=scaled_ecpf(branch.density(lam)),
        printed=printed_ecpf(branch) * missing_factor(branch),
    )
    for branch in (POSITIVE, NEGATIVE)
]

weights = [
    Identity(
        id=f"ecpf-weights-{branch.name}",
        title=f"The two forms of the weight ϖ under (3.7) agree, {branch.range}",
        covers=["eq-3.7"],
        scope=GAMMA_BASE,
        given=[*branch.given_with_theta, kappa > 0, *at_least(1, m)],
        defined=kappa**m * tilted_moment(branch.density(lam), m),
        printed=factorial(m) * theta * branch.exponent(kappa, zeta) * branch.pmf(m, kappa, zeta),
    )
    for branch in BRANCHES
]

from_sampling = [
    Identity(
        id=f"ecpf-from-sampling-{branch.name}",
        title=f"(3.7) is the chance of r features with these counts, times r! ∏ n_k! / n!, {branch.range}",
        covers=["eq-3.7"],
        scope=GAMMA_BASE,
        given=[*branch.given_with_theta, *FEATURES],
        defined=factorial(r)
        * poisson(r, mass * theta * branch.exponent(kappa, zeta))
        * Product(factorial(counts[k]) * branch.pmf(counts[k], kappa, zeta), features),
        printed=scaled_ecpf(branch.density(lam)),
    )
    for branch in BRANCHES
]


def _all_features(branch: Branch, orderings: Expr) -> Expr:
    """(3.7) times n! / prod n_k!, summed over r and the counts, with the weights in their first form."""
    mean = mass * theta * branch.exponent(kappa, zeta)
    one_feature = mean * Sum(branch.pmf(m, kappa, zeta), (m, 1, oo))
    return exp(-mean) * Sum(one_feature**r / orderings, (r, 0, oo))


without_orderings = Identity(
    id="marginal-without-factorial",
    title="A tempting reading: (3.9) sums to one over ordered features",
    scope="a gamma process base with fewer than one feature on average",
    given=[*ZERO.given_with_theta, kappa > 0, kappa <= zeta, mass > 0, mass <= 1, theta <= 1],
    defined=S.One,
    printed=_all_features(ZERO, S.One),
)

sum_to_one = [
    Identity(
        id=f"marginal-sums-to-one-{branch.name}",
        title=f"With 1/r!, (3.7) and so (3.9) sum to one over ordered features, {branch.range}",
        covers=["eq-3.7", "eq-3.9"],
        scope=f"{GAMMA_BASE}; the slabs and the multinomial split sum to one by their own claims",
        corrects=without_orderings.id if branch is ZERO else None,
        given=[*branch.given_with_theta, kappa > 0, mass > 0],
        defined=S.One,
        printed=_all_features(branch, factorial(r)),
    )
    for branch in BRANCHES
]

ordered_features = Erratum(
    where="eq-3.9",
    kind="convention",
    text="(3.9) and (3.11) do not sum to one as they stand. Over ordered features, each with ordered "
    "occurrences in each group, they do so after division by r!.",
    claims=[without_orderings.id],
    affects=["prop-3.2", "cor-3.1", "eq-3.11"],
)

_exponent = theta * POSITIVE.exponent(kappa, zeta)
_split = Product((psis[j] / kappa) ** group_totals[j], (j, 1, J))

section_4 = Identity(
    id="section-4-likelihood",
    title="(4.2) is the part of (3.9) that holds the parameters",
    covers=["eq-4.2", "remark-4.1"],
    scope="starts from (3.9), so the n_{j,k} are numbers of occurrences; the ECPF is that of (3.7)",
    given=[
        *(alpha > 0, alpha < 1, zeta > 0, theta > 0, kappa > 0, psis[j] > 0),
        *at_least(0, r, group_totals[j]),
        *at_least(1, J, counts[k]),
    ],
    defined=scaled_ecpf(POSITIVE.density(lam), mass=S.One) * _split,
    printed=_exponent**r
    * exp(-_exponent)
    * Product(
        (kappa ** counts[k] * (kappa + zeta) ** (alpha - counts[k]) / ((kappa + zeta) ** alpha - zeta**alpha))
        * (alpha * gamma(counts[k] - alpha) / gamma(1 - alpha)),
        features,
    )
    * _split,
)
