"""Two quadratures: one that adapts to a single integrand, and fixed nodes for thousands at once."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit

from .special import Floats, log_sum
from .variates import by_rejection, categorical

# exp(−REACH) is below the rounding error of a double.
REACH = 40.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
# A ``GammaRule`` evaluates polynomials in blocks of this many powers, which just fit the range of a double.
BLOCK = 32
# Its nodes are μ = s(s + _BEND), where s = log(1 + e^u) and u takes even steps.
_FIRST, _STEP, _BEND = -21.8, 0.4, 4.0


def _steps(width: float, end: float) -> Floats:
    """From 0 past ``end``: steps of ``width`` at first, growing by a quarter each until they are 1."""
    width = min(width, 1.0)
    growing = 4 * width * 1.25 ** np.arange(math.ceil(-math.log(width) / math.log(1.25)) + 1)
    return np.concatenate([width * np.arange(4), growing, np.arange(growing[-1] + 1, end + 1)])


@dataclass(frozen=True)
class UnimodalIntegrand:
    """exp(log_height(u)), which varies on the scale ``width`` near 0 and on the scale 1 elsewhere.

    Outside ``span`` it falls exponentially, at ``rates`` to the left and to the right. For a stable-beta
    density with α near 1 or β + α near 0 most mass lies in those tails, so they are integrated, not cut.
    """

    log_height: Callable[[Floats], Floats]
    span: tuple[float, float]
    rates: tuple[float, float]
    width: float = 1.0

    @cached_property
    def _edges(self) -> Floats:
        return np.concatenate([-_steps(self.width, -self.span[0])[:0:-1], _steps(self.width, self.span[1])])

    def log_integral(self) -> float:
        """Gauss–Legendre rules (DLMF §3.5(v)) on the panels that matter, and the two tails."""
        heights = self.log_height(self._edges)
        if heights.max() == -math.inf:
            return -math.inf
        matters = np.maximum(heights[:-1], heights[1:]) >= heights.max() - REACH - 10 + math.log(self.width)
        left, half = self._edges[:-1][matters, None], np.diff(self._edges)[matters, None] / 2
        panels = self.log_height((left + half * (1 + _NODES)).ravel()) + np.log(half * _WEIGHTS).ravel()
        return float(log_sum(np.concatenate([panels, heights[[0, -1]] - np.log(self.rates)])))

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        """By rejection. With the only mode at 0, a panel's higher end bounds the function on it."""
        edges, heights = self._edges, self.log_height(self._edges)
        widths, roofs = np.diff(edges), np.maximum(heights[:-1], heights[1:])
        masses = np.concatenate([roofs + np.log(widths), heights[[0, -1]] - np.log(self.rates)])

        def accepted_among(count: int) -> Floats:
            piece = categorical(np.exp(masses - masses.max()), count, rng)
            panel = np.minimum(piece, widths.size - 1)
            u = edges[panel] + widths[panel] * rng.random(count)
            noise = rng.standard_exponential(count)
            accept = (piece > panel) | (self.log_height(u) >= roofs[panel] - noise)
            u = np.where(piece == widths.size, edges[0] - noise / self.rates[0], u)
            return np.where(piece > widths.size, edges[-1] + noise / self.rates[1], u)[accept]

        return by_rejection(accepted_among, size)


def node_count(shape: float) -> int:
    """How many nodes cover gamma densities up to this shape."""
    return math.ceil((math.sqrt(shape) + 3 - _FIRST) / _STEP)


class GammaRule:
    """For ∫ μ^(−α−1) e^(−μ) P(μ) dμ, where the polynomial P has positive coefficients and P(0) = 0.

    The trapezoid rule (DLMF 3.5.5) runs in a variable that is log μ near zero and √μ far from it, where all
    gamma densities have one width. It is accurate for each power of μ, and so for any positive mixture.
    """

    def __init__(self, largest_shape: float) -> None:
        variable = _FIRST + _STEP * np.arange(node_count(largest_shape))
        s = np.logaddexp(0, variable)
        self.log_nodes = np.log(s * (s + _BEND))
        self.powers = np.exp(np.outer(np.arange(BLOCK), self.log_nodes))
        slope = expit(variable) * (1 / s + 1 / (s + _BEND))
        self._log_weights = np.log(_STEP * slope) - np.exp(self.log_nodes)

    def log_weights(self, alpha: float, degree: int) -> np.ndarray:
        count = node_count(degree - alpha)
        weights: np.ndarray = self._log_weights[:count] - alpha * self.log_nodes[:count]
        # Left of the first node only the linear term counts, and its nodes form a geometric series.
        weights[0] -= math.log(-math.expm1(-_STEP * (1 - alpha)))
        return weights
