"""The marginals (3.8), (3.9), (3.11) and (3.13), and the explicit ones of Corollaries 3.7 and 3.9."""

from collections.abc import Sequence

from sympy import Basic, Expr, IndexedBase, Integral, Product, Sum, Symbol, exp, factorial, gamma, oo

from hibp_verify.claims import Erratum, Identity

from .branches import POSITIVE
from .definitions import (
    ROWS,
    at_least,
    bernoulli_vector,
    generalized_gamma,
    laplace_exponent,
    poisson,
    stable_beta,
    tilted_moment,
)
from .symbols import (
    J,
    M,
    a,
    alpha,
    alpha_j,
    beta_j,
    counts,
    ell,
    group_totals,
    j,
    k,
    kappa,
    lam,
    m,
    mass,
    psis,
    r,
    r_j,
    s,
    theta,
    theta_j,
    zeta,
    zeta_j,
)

groups, features = (j, 1, J), (k, 1, r)
total_rate = Sum(psis[ell], (ell, 1, J))
# The group's factor of Delta(a), the weight of (3.7) at feature k, and gamma_0 times (2.4).
deltas, weights, phi = IndexedBase("Delta"), IndexedBase("varpi"), Symbol("varphi")

_in_group = Sum(counts[j, k], features)
_of_feature = Sum(counts[j, k], groups)
_orderings = Product(factorial(counts[j, k]), features, groups)
_shares = Product((psis[j] / total_rate) ** _in_group, groups)
_scaled_ecpf = mass**r * exp(-phi) * Product(weights[k], features)
TABLE = [*at_least(1, J), *at_least(0, r, counts[j, k]), psis[j] > 0, weights[k] > 0, mass > 0, phi > 0]

# Proposition 3.1: a Poisson number of features, each with a total (3.4) and a multinomial split.
_sampled_counts = poisson(r, phi) * Product(
    (mass * weights[k] / (factorial(_of_feature) * phi))
    * factorial(_of_feature)
    * Product((psis[j] / total_rate) ** counts[j, k] / factorial(counts[j, k]), groups),
    features,
)
WEIGHTS = "ϖ_k and φ stand for the integrals of (3.7), so any base"

from_sampling = Identity(
    id="marginal-from-sampling",
    title="The count factor of (3.9) is r! times the chance of the counts under Proposition 3.1",
    covers=["eq-3.9", "prop-3.2"],
    scope=WEIGHTS,
    given=TABLE,
    defined=factorial(r) * _sampled_counts,
    printed=_shares / _orderings * _scaled_ecpf,
)

_occurrences = Sum(group_totals[j], groups)

two_forms = Identity(
    id="marginal-two-forms",
    title="(3.11) equals (3.9) with (3.8) and (2.25), once their common factors are cancelled",
    covers=["eq-3.11", "cor-3.1"],
    scope="Δ_j stands for group j's integrals, so any slab",
    given=[*at_least(1, J), *at_least(0, group_totals[j]), psis[j] > 0, deltas[j] > 0],
    defined=Product(deltas[j] / psis[j] ** group_totals[j], groups)
    * Product((psis[j] / total_rate) ** group_totals[j], groups),
    printed=Product(deltas[j], groups) / total_rate**_occurrences,
)

_group_orderings = Product(factorial(_in_group), groups)
_picked_atoms = _shares / _group_orderings * _scaled_ecpf  # (3.13)

multi_group_ecpf = Identity(
    id="multi-group-ecpf",
    title="(3.13) is the mean over B₀ of each group's (2.17) with its 1/d_j!",
    covers=["eq-3.13", "cor-3.2"],
    scope=f"{WEIGHTS}; takes the moments of B₀ from Palm's formula",
    given=TABLE,
    defined=Product(psis[j] ** _in_group / factorial(_in_group), groups)
    * exp(-phi)
    * Product(mass * weights[k] / total_rate**_of_feature, features),
    printed=_picked_atoms,
)

atoms_to_counts = Identity(
    id="multi-group-ecpf-factor",
    title="The factor of Corollary 3.2 (ii) is (3.13) over the chance of the counts",
    covers=["display-3.2", "cor-3.2"],
    scope=WEIGHTS,
    given=TABLE,
    defined=_picked_atoms / _sampled_counts,
    printed=factorial(r) * _orderings / _group_orderings,
)


def _explicit_marginal(
    slab: str, item: str, given: Sequence[Basic], defined_delta: Expr, printed_delta: Expr
) -> list[Identity]:
    """(3.11) for one feature that occurs once: by its integrals, and through (3.12) as the corollary says."""
    base = POSITIVE.density(lam)
    defined = defined_delta * mass * exp(-mass * laplace_exponent(base)) * tilted_moment(base, 1)
    ecpf = exp(-theta * mass * POSITIVE.exponent(kappa, zeta)) * theta * mass * kappa / (kappa + zeta)
    given = [*POSITIVE.given_with_theta, kappa > 0, mass > 0, theta_j > 0, alpha_j < 1, *given]
    scope = (
        "0 < α < 1, κ left free, and one feature that occurs once; the general case follows from the claims "
        "on (3.12) and Δ(a)"
    )
    return [
        Identity(
            id=f"{slab.lower()}-marginal",
            title=f"The {slab} marginal, put together from (3.12) as printed",
            covers=[item],
            scope=scope,
            given=given,
            defined=defined,
            printed=printed_delta * ecpf / kappa,
        ),
        Identity(
            id=f"{slab.lower()}-marginal-corrected",
            title=f"The {slab} marginal, put together from the corrected (3.12)",
            covers=[item],
            scope=scope,
            corrects=f"{slab.lower()}-marginal",
            given=given,
            defined=defined,
            printed=printed_delta * ecpf / kappa * (kappa + zeta) ** alpha,
        ),
    ]


poisson_marginal = _explicit_marginal(
    "Poisson",
    "cor-3.7",
    [zeta_j >= 0, r_j > 0, *ROWS, *at_least(1, a)],
    Integral(
        poisson(a, r_j * s) * poisson(0, r_j * s) ** (M - 1) * generalized_gamma(s, alpha_j, zeta_j, theta_j),
        (s, 0, oo),
    ),
    (theta_j * r_j**a / (r_j * M + zeta_j) ** (a - alpha_j))
    * (gamma(a - alpha_j) / (gamma(1 - alpha_j) * factorial(a))),
)

bernoulli_marginal = _explicit_marginal(
    "Bernoulli",
    "cor-3.9",
    [alpha_j >= 0, beta_j > -alpha_j, *at_least(1, m, M), m <= M],
    Integral(bernoulli_vector(m, s) * stable_beta(s, alpha_j, beta_j, theta_j), (s, 0, 1)),
    theta_j * gamma(m - alpha_j) * gamma(M - m + alpha_j + beta_j) / gamma(M + beta_j),
)

missing_factor = Erratum(
    where="eq-3.12",
    kind="error",
    text="The factor (κ+ζ)^(rα) is missing, so the formula holds only when α = 0, r = 0 or κ + ζ = 1. The "
    "explicit marginals of Corollaries 3.7 and 3.9 are built on it and are wrong by the same factor. The "
    "likelihood (4.2) has the factor, so the study of Section 4 is not affected.",
    claims=["gg-ecpf-positive", "gg-ecpf-negative", "poisson-marginal", "bernoulli-marginal"],
    affects=["cor-3.7", "cor-3.9"],
)
