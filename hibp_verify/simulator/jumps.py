"""The jumps of a completely random measure, drawn from its Lévy density alone.

A generalized gamma with α < 0 has finitely many, and they are drawn exactly. Otherwise the jumps above a cut
are drawn exactly, and the infinitely many below it are replaced by finitely many lumps of one size.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.random import Generator
from scipy import special

from .densities import Density, GeneralizedGamma, StableBeta
from .draws import Array, owners
from .quadrature import integrate

# No cut is above this, so a check may read the size of any larger jump.
LARGEST_CUT = 0.1
# The ranges in which checks place a jump. The first holds every jump that may have been lumped.
JUMP_EDGES = (0.0, 0.15, 0.5, np.inf)


def jump_range(jumps: Array) -> Array:
    return np.searchsorted(JUMP_EDGES[1:], jumps)


@dataclass(frozen=True)
class _Candidates:
    """Jumps from an intensity above the density, of which the rejected come out as zero.

    This is Lewis and Shedler's thinning, as in Section 7.6 of bookdown.org/rdpeng/timeseriesbook.
    """

    rate: float
    draw: Callable[[Generator, int], Array]


def draw_jumps(density: Density, cut: float, masses: Array, rng: Generator) -> tuple[Array, Array]:
    """For each mass, a Poisson process of intensity mass × density. Returns each jump's owner and size."""
    parts = []
    for candidates in _candidates(density, cut):
        owner = owners(rng.poisson(candidates.rate * masses))
        parts.append((owner, candidates.draw(rng, len(owner))))
    owner, size = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(owner, kind="stable")
    kept = order[(size > 0)[order]]
    return owner[kept], size[kept]


@cache
def choose_cut(density: Density, reach: float, bias: float) -> float:
    """A cut that costs at most ``bias`` in total variation for each unit of mass."""
    cut = LARGEST_CUT
    while density.alpha >= 0 and cut_bias(density, reach, cut) > bias:
        cut *= 0.8
    return cut


def cut_bias(density: Density, reach: float, cut: float) -> float:
    """The total variation that the lumps cost for each unit of mass; docs/statistics.md derives it.

    They keep two moments of the small jumps, so only the cubic remainder of Taylor's theorem differs.
    """
    first, second, third = _small_moments(density, cut)
    return (2 * reach) ** 3 * (third - second**2 / first) / 6


def _small_moments(density: Density, cut: float) -> list[float]:
    return [integrate(density, f, high=cut) for f in (np.positive, np.square, lambda s: s**3)]


@cache
def _candidates(density: Density, cut: float) -> list[_Candidates]:
    if isinstance(density, GeneralizedGamma) and density.alpha < 0:
        shape, rate = -density.alpha, density.zeta
        mass = density.theta / shape / rate**shape
        return [_Candidates(mass, lambda rng, n: rng.gamma(shape, 1 / rate, n))]
    first, second, _ = _small_moments(density, cut)
    lumps = _Candidates(first**2 / second, lambda _, n: np.full(n, second / first))
    if isinstance(density, StableBeta):
        return [lumps, *_beta_candidates(density, cut)]
    return [lumps, *_gamma_candidates(density, cut)]


def _gamma_candidates(density: GeneralizedGamma, cut: float) -> list[_Candidates]:
    """The envelope is the power law up to 1, and the exponential beyond."""
    alpha, zeta = density.alpha, density.zeta
    scale = density.theta / special.gamma(1 - alpha)
    if zeta == 0:
        return [_power_law(alpha, cut, np.inf, scale, np.ones_like)]

    def tail(rng: Generator, n: int) -> Array:
        s = 1 + rng.exponential(1 / zeta, n)
        return s * (rng.random(n) < s ** (-alpha - 1))

    return [
        _power_law(alpha, cut, 1.0, scale, lambda s: np.exp(-zeta * s)),
        _Candidates(scale * np.exp(-zeta) / zeta, tail),
    ]


def _beta_candidates(density: StableBeta, cut: float) -> list[_Candidates]:
    """The envelope is a power of s up to 1/2, and a power of 1 − s beyond."""
    alpha, power = density.alpha, density.beta + density.alpha
    most = max(1.0, 0.5 ** (power - 1))

    def upper(rng: Generator, n: int) -> Array:
        s = 1 - (1 - rng.random(n)) ** (1 / power) / 2
        return s * (rng.random(n) < (2 * s) ** (-alpha - 1))

    return [
        _power_law(alpha, cut, 0.5, density.theta * most, lambda s: (1 - s) ** (power - 1) / most),
        _Candidates(density.theta * 2 ** (alpha + 1) * 0.5**power / power, upper),
    ]


def _power_law(
    alpha: float, low: float, high: float, scale: float, accept: Callable[[Array], Array]
) -> _Candidates:
    """Candidates of intensity scale × s^(−α−1) on (low, high), by inverting its integral from low."""
    width = float(special.boxcox(high / low, -alpha)) if high < np.inf else 1 / alpha

    def draw(rng: Generator, n: int) -> Array:
        area = width * rng.random(n)
        s = low * np.exp(np.log1p(-alpha * area) / -alpha if alpha else area)
        return np.asarray(s * (rng.random(n) < accept(s)))

    return _Candidates(scale * low**-alpha * width, draw)
