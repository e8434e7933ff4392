"""The Levy densities (1.1) and (2.5), and their Laplace exponents (2.4) to (2.6)."""

from sympy import Integral, Limit, exp, gamma, hyper, log, oo
from sympy import beta as beta_function

from hibp_verify.claims import Erratum, Identity

from .branches import BRANCHES, NEGATIVE, POSITIVE, ZERO
from .definitions import STABLE_BETA, gamma_density, generalized_gamma, laplace_exponent, stable_beta
from .symbols import alpha, beta, delta, kappa, lam, p, theta, v, zeta

stable_beta_mean = Identity(
    id="stable-beta-mean",
    title="The stable-beta density has a finite first moment, so it is a Lévy density",
    covers=["eq-1.1"],
    given=STABLE_BETA,
    defined=Integral(p * stable_beta(p), (p, 0, 1)),
    printed=theta * gamma(1 - alpha) * gamma(beta + alpha) / gamma(1 + beta),
)

theta_as_mean = Identity(
    id="stable-beta-theta-as-mean",
    title="A tempting reading: θ in (1.1) is the mean total mass, as in Teh and Görür's form",
    given=STABLE_BETA,
    defined=Integral(p * stable_beta(p), (p, 0, 1)),
    printed=theta,
)

normalised_stable_beta = Identity(
    id="stable-beta-normalised",
    title="With the normalising constant put back, θ is the mean total mass",
    corrects=theta_as_mean.id,
    given=STABLE_BETA,
    defined=gamma(1 + beta) / (gamma(1 - alpha) * gamma(beta + alpha)) * theta_as_mean.defined,
    printed=theta,
)

missing_constant = Erratum(
    where="eq-1.1",
    kind="convention",
    text="The stable-beta density has no normalising constant, unlike Teh and Görür's. Their mass parameter "
    "is θ Γ(1−α) Γ(β+α) / Γ(1+β), which equals θ for BP(θ) but not in general.",
    claims=[theta_as_mean.id],
    affects=["display-3.7", "display-3.8"],
)

stable_beta_exponent = Identity(
    id="stable-beta-laplace-exponent",
    title="The Laplace exponent of a stable-beta base, for which the paper gives no closed form",
    covers=["eq-2.4"],
    given=[*STABLE_BETA, kappa > 0],
    defined=laplace_exponent(stable_beta(lam), upper=1),
    printed=theta
    * kappa
    * beta_function(1 - alpha, beta + alpha)
    * hyper([1, 1 - alpha], [2, 1 + beta], -kappa),
)

exponents = [
    Identity(
        id=f"gg-laplace-exponent-{branch.name}",
        title=f"The generalized gamma Laplace exponent for {branch.range}",
        covers=["eq-2.6", "eq-2.4", "eq-2.5"],
        given=[*branch.given_with_theta, kappa > 0],
        defined=laplace_exponent(branch.density(lam)),
        printed=theta * branch.exponent(kappa, zeta),
    )
    for branch in BRANCHES
]

limits = [
    Identity(
        id="gg-exponent-alpha-down-to-zero",
        title="The first branch of (2.6) tends to the second as α falls to 0",
        covers=["eq-2.6"],
        given=[zeta > 0, kappa > 0],
        defined=Limit(POSITIVE.exponent(kappa, zeta), alpha, 0, "+"),
        printed=ZERO.exponent(kappa, zeta),
    ),
    Identity(
        id="gg-exponent-alpha-up-to-zero",
        title="The third branch of (2.6) tends to the second as α rises to 0",
        covers=["eq-2.6"],
        given=[zeta > 0, kappa > 0],
        defined=Limit(NEGATIVE.exponent(kappa, zeta), delta, 0, "+"),
        printed=ZERO.exponent(kappa, zeta),
    ),
    Identity(
        id="gg-exponent-zeta-to-zero",
        title="As ζ falls to 0, (2.6) tends to the exponent of the stable density",
        covers=["eq-2.6"],
        given=[alpha > 0, alpha < 1, theta > 0, kappa > 0],
        defined=laplace_exponent(generalized_gamma(lam, zeta=0)),
        printed=theta * Limit(POSITIVE.exponent(kappa, zeta), zeta, 0, "+"),
    ),
]

gamma_process = Identity(
    id="gg-gamma-process",
    title="At α = 0 the total mass is gamma with shape θ and scale 1/ζ",
    covers=["eq-2.5"],
    given=[zeta > 0, theta > 0, kappa > 0],
    defined=laplace_exponent(ZERO.density(lam)),
    printed=-log(Integral(exp(-kappa * v) * gamma_density(v, theta, zeta), (v, 0, oo))),
)

compound_poisson = Identity(
    id="gg-gamma-compound-poisson",
    title="For α < 0 the jumps are finite in number and gamma distributed",
    covers=["eq-2.5"],
    given=[*NEGATIVE.given_with_theta, v > 0],
    defined=NEGATIVE.density(v) / Integral(NEGATIVE.density(lam), (lam, 0, oo)),
    printed=gamma_density(v, delta, zeta),
)
