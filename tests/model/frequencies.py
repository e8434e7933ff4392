"""Exact binomial tests of frequencies, and integrals taken straight from the definitions."""

import math

import numpy as np
from scipy import integrate, stats

from hibp_verify import model as hv

# For each cell. The suite has a few thousand cells, so a right sampler fails under 1 in 100,000 seeds.
LEVEL = 1e-9


def assert_frequencies(hits, size, probabilities):
    hits, probabilities = np.asarray(hits), np.clip(probabilities, 0, 1)
    tail = np.minimum(
        stats.binom.cdf(hits, size, probabilities), stats.binom.sf(hits - 1, size, probabilities)
    )
    assert (tail > LEVEL).all(), (hits / size, probabilities)


def assert_law(sample, cdf):
    """At the quantiles of the first half of the sample, tested on the second."""
    first, second = np.array_split(np.ravel(sample), 2)
    points = np.unique(
        np.quantile(first, [0.001, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 0.999], method="lower")
    )
    assert_frequencies([(second <= x).sum() for x in points], second.size, [cdf(x) for x in points])


def against(levy, function, end=math.inf):
    """∫ function(s) ρ(s) ds up to ``end``, from (1.1) and (2.5)."""

    def integrand(s):
        if isinstance(levy, hv.StableBeta):
            rest = (1 - s) ** (levy.beta + levy.alpha - 1) * math.exp(-levy.tilt * s)
        else:
            rest = math.exp(-levy.zeta * s) / math.gamma(1 - levy.alpha)
        return function(s) * levy.theta * s ** (-levy.alpha - 1) * rest

    end = min(end, 1) if isinstance(levy, hv.StableBeta) else end
    pieces = [(0, min(end, 0.5))] + [(0.5, end)] * bool(end > 0.5)
    return sum(integrate.quad(integrand, *piece, epsabs=0, epsrel=1e-9, limit=200)[0] for piece in pieces)


def entry_pmf(slab, a, s):
    """G_A(a | s); for a continuous slab, a = 1 stands for any non-zero value."""
    if isinstance(slab, hv.Poisson):
        return (slab.rate * s) ** a * math.exp(-slab.rate * s) / math.factorial(a)
    if isinstance(slab, hv.NegativeBinomial):
        return math.gamma(a + slab.r) / math.gamma(slab.r) / math.factorial(a) * s**a * (1 - s) ** slab.r
    return [1 - s, s, 0][min(a, 2)]


def likelihood(slab, vector):
    return lambda s: math.prod(entry_pmf(slab, a, s) for a in vector)


BASES = [hv.GeneralizedGamma(0.4, 1.5, 0.8), hv.StableBeta(0.3, 0.4, 0.6)]
COUNT_GROUPS = [
    hv.Group(hv.Bernoulli(), hv.StableBeta(0, 1, 0.7), 3),
    hv.Group(hv.Bernoulli(), hv.StableBeta(0.6, 0.1, 0.3), 2),
    hv.Group(hv.Poisson(0.8), hv.GeneralizedGamma(0.5, 0.7, 0.6), 2),
    hv.Group(hv.Poisson(1.3), hv.GeneralizedGamma(-1.5, 1.2, 1.4), 3),
    hv.Group(hv.Poisson(1.7), hv.StableBeta(0.25, 0.5, 0.4), 2),
    hv.Group(hv.NegativeBinomial(0.6), hv.StableBeta(0.2, 3.5, 1.5), 2),
]
GROUPS = [
    *COUNT_GROUPS,
    hv.Group(hv.Gamma(0.7, 2), hv.StableBeta(0.1, 2, 0.9), 2),
    hv.Group(hv.Normal(1, 3), hv.StableBeta(0.5, 1.5, 0.4), 3),
]


def name(value):
    return repr(value).replace(" ", "")
