"""Densities and laws by their definitions. The `defined` side of a claim is built from these alone."""

from sympy import Basic, Expr, Integral, binomial, exp, factorial, gamma, oo

from hibp_verify.claims import integer

from .symbols import M, alpha, beta, kappa, lam, p, s, theta, zeta

# Every generalized gamma of (2.5), and alpha <= 0 with zeta = 0 besides, which tilting makes harmless.
TILTED_GAMMA = [alpha < 1, zeta >= 0, theta > 0]
STABLE_BETA = [alpha >= 0, alpha < 1, beta > -alpha, theta > 0]
UNIT_INTERVAL = [p > 0, p < 1]


def at_least(least: int, *variables: Expr) -> list[Basic]:
    """The variables are integers from ``least`` up."""
    return [assumption for variable in variables for assumption in (integer(variable), variable >= least)]


ROWS = at_least(1, M)

# Scopes that many claims share.
GAMMA_BASE = "a generalized gamma base"
ALL_JUMPS = "reads the upper limit 1 in the subordinators' exponent as ∞"


def generalized_gamma(x: Expr, alpha: Expr = alpha, zeta: Expr = zeta, theta: Expr = theta) -> Expr:
    return theta / gamma(1 - alpha) * x ** (-alpha - 1) * exp(-zeta * x)  # (2.5)


def stable_beta(x: Expr, alpha: Expr = alpha, beta: Expr = beta, theta: Expr = theta) -> Expr:
    return theta * x ** (-alpha - 1) * (1 - x) ** (beta + alpha - 1)  # (1.1)


def beta_process(x: Expr) -> Expr:
    return theta / x


def laplace_exponent(density: Expr, kappa: Expr = kappa, upper: Expr = oo) -> Expr:
    """(2.4), for a density in lambda."""
    return Integral((1 - exp(-lam * kappa)) * density, (lam, 0, upper))


def tilted_moment(density: Expr, order: Expr, kappa: Expr = kappa, upper: Expr = oo) -> Expr:
    """The integral in (3.4), (3.7) and (3.10), for a density in lambda."""
    return Integral(lam**order * exp(-lam * kappa) * density, (lam, 0, upper))


def mixed_truncated_poisson(density: Expr, count: Expr, kappa: Expr = kappa, upper: Expr = oo) -> Expr:
    """(3.4), for a density in lambda."""
    weight = kappa**count * tilted_moment(density, count, kappa, upper)
    return weight / (factorial(count) * laplace_exponent(density, kappa, upper))


def first_occurrence_rate(spike: Expr, density: Expr, row: Expr, upper: Expr = oo) -> Expr:
    """gamma_{j,i} of (2.10), for a spike 1 - pi and a density in s."""
    return Integral((1 - spike) * spike ** (row - 1) * density, (s, 0, upper))


def occurrence_rate(spike: Expr, density: Expr, rows: Expr = M, upper: Expr = oo) -> Expr:
    """psi_j(M_j), the integral of (2.11), for a spike 1 - pi and a density in s."""
    return Integral((1 - spike**rows) * density, (s, 0, upper))


def poisson(count: Expr, mean: Expr) -> Expr:
    return mean**count * exp(-mean) / factorial(count)


def negative_binomial(count: Expr, size: Expr, probability: Expr) -> Expr:
    return binomial(count + size - 1, count) * probability**count * (1 - probability) ** size


def bernoulli_vector(ones: Expr, probability: Expr, rows: Expr = M) -> Expr:
    return probability**ones * (1 - probability) ** (rows - ones)


def gamma_density(x: Expr, shape: Expr, rate: Expr) -> Expr:
    return rate**shape * x ** (shape - 1) * exp(-rate * x) / gamma(shape)


def beta_density(x: Expr, first: Expr, second: Expr) -> Expr:
    return gamma(first + second) / (gamma(first) * gamma(second)) * x ** (first - 1) * (1 - x) ** (second - 1)
