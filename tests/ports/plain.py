"""The value formulas of docs/porting.md, coded as they stand in doubles."""

from collections import Counter
from math import comb, exp, fsum, gamma, lgamma, log, pi

import numpy as np
from scipy import special


def log_beta(a, b):
    return lgamma(a) + lgamma(b) - lgamma(a + b)


def log_multichoose(x, a):
    return lgamma(x + a) - lgamma(x) - lgamma(a + 1)


def log_moment(levy, n, kappa):
    alpha, theta = levy["alpha"], levy["theta"]
    if "zeta" in levy:
        return log(theta) + lgamma(n - alpha) - lgamma(1 - alpha) + (alpha - n) * log(kappa + levy["zeta"])
    b = levy["beta"] + alpha
    return log(theta) + log_beta(n - alpha, b) - kappa + log(special.hyp1f1(b, n + levy["beta"], kappa))


def laplace_exponent(levy, kappa):
    alpha, zeta = levy["alpha"], levy.get("zeta")
    if zeta is None:
        return fsum(exp(n * log(kappa) + log_moment(levy, n, kappa) - lgamma(n + 1)) for n in range(1, 100))
    return levy["theta"] * (
        ((kappa + zeta) ** alpha - zeta**alpha) / alpha if alpha else log(1 + kappa / zeta)
    )


def psi(group):
    slab, levy, rows = group["slab"], group["levy"], group["rows"]
    if slab["family"] == "poisson":
        return laplace_exponent(levy, slab["rate"] * rows)
    alpha, beta, power = levy["alpha"], levy["beta"], slab.get("r", 1) * rows
    if alpha == 0:
        return levy["theta"] * (special.digamma(beta + power) - special.digamma(beta))
    far = exp(lgamma(beta + alpha + power) - lgamma(beta + power))
    return levy["theta"] * gamma(-alpha) * (gamma(beta + alpha) * special.rgamma(beta) - far)


def log_weight(group, values):
    slab, levy, rows, t = group["slab"], group["levy"], group["rows"], sum(values)
    if slab["family"] == "poisson":
        factorials = sum(lgamma(a + 1) for a in values)
        return t * log(slab["rate"]) + log_moment(levy, t, slab["rate"] * rows) - factorials
    alpha, b, c = levy["alpha"], levy["beta"] + levy["alpha"], len(values)
    if slab["family"] == "negative_binomial":
        coefficients = sum(log_multichoose(slab["r"], a) for a in values)
        return log(levy["theta"]) + log_beta(t - alpha, b + slab["r"] * rows) + coefficients
    return log(levy["theta"]) + log_beta(c - alpha, b + rows - c) + sum(log_density(slab, a) for a in values)


def log_density(slab, a):
    if slab["family"] == "gamma":
        return slab["shape"] * log(slab["rate"] * a) - slab["rate"] * a - log(a) - lgamma(slab["shape"])
    if slab["family"] == "normal":
        return -(((a - slab["mean"]) / slab["sd"]) ** 2 + log(2 * pi)) / 2 - log(slab["sd"])
    return 0


def total_weight(group, t):
    slab, rows = group["slab"], group["rows"]
    if slab["family"] == "bernoulli":
        return comb(rows, t) * exp(log_weight(group, [1] * t)) if t <= rows else 0
    pooled = {name: value if name == "family" else value * rows for name, value in slab.items()}
    return exp(log_weight({**group, "rows": 1, "slab": pooled}, [t]))


def mtp_logpmf(levy, kappa, m):
    return m * log(kappa) + log_moment(levy, m, kappa) - lgamma(m + 1) - log(laplace_exponent(levy, kappa))


def log_features(levy, mass, kappa, counts):
    return sum(log(mass) + log_moment(levy, n, kappa) for n in counts) - mass * laplace_exponent(levy, kappa)


def log_ecpf(levy, mass, kappa, counts):
    return log_features(levy, mass, kappa, counts) + sum(counts) * log(kappa) - lgamma(sum(counts) + 1)


def log_marginal(model, draw):
    occurrences, kappa = draw["occurrences"], sum(map(psi, model["groups"]))
    counts = Counter(each["feature"] for each in occurrences).values()
    cells = Counter((each["feature"], each["group"]) for each in occurrences).values()
    weights = sum(log_weight(model["groups"][each["group"]], each["values"]) for each in occurrences)
    orderings = sum(lgamma(n + 1) for n in cells)
    return log_features(model["base"], model.get("mass", 1), kappa, counts) + weights - orderings


def by_occurrences(group, t):
    weights, power = [0] + [total_weight(group, a) for a in range(1, t + 1)], np.eye(t + 1)[0]
    for n in range(t + 1):
        yield power[t] / gamma(n + 1)
        power = np.convolve(power, weights)[: t + 1]


def log_likelihood(model, totals):
    kappa = sum(map(psi, model["groups"]))
    result = -model["mass"] * laplace_exponent(model["base"], kappa)
    for column in zip(*totals, strict=True):
        product = np.ones(1)
        for group, t in zip(model["groups"], column, strict=True):
            product = np.convolve(product, list(by_occurrences(group, t)))
        moments = [exp(log_moment(model["base"], n, kappa)) for n in range(1, product.size)]
        result += log(model["mass"] * (product[1:] @ moments))
    return result


def value(op, args):
    return float(globals()[op](**args))
