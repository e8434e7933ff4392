"""The arithmetic of the two stages: an approximate screen, then exact confidence intervals."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .cells import Array
from .events import ROUNDING

_NORMAL_DRAWS = 2000
# Events overlap, so their correlation matrix is singular.
_RIDGE = 1e-6


@dataclass(frozen=True)
class Frequencies:
    """How often each event happened in ``size`` draws, beside its exact probability or a second sample."""

    size: int
    # Samples × events.
    counts: Array
    exact: Array | None

    @property
    def pooled(self) -> Array:
        """Each event's probability if the claim is true."""
        if self.exact is None:
            return np.asarray(self.counts.mean(axis=0) / self.size)
        return self.exact.clip(ROUNDING, 1 - ROUNDING)


def screen(found: Frequencies, covariance: Array, rng: np.random.Generator) -> float:
    """The p-value of the largest z-score, from correlated normals; Bonferroni's bound gives its far tail.

    The test is that of ``pzmax`` in the R package lava. Each z is the root of a G statistic with Williams's
    correction, as in ``likelihood.test`` of the R package Deducer.
    """
    hits, misses = found.size * found.pooled, found.size * (1 - found.pooled)
    deviance = special.kl_div(found.counts, hits) + special.kl_div(found.size - found.counts, misses)
    rarer = np.minimum(hits, misses)
    # The deviance of a small count runs high. Only the leading term of the correction is kept.
    correction = 1 + (2 - 1 / len(found.counts)) / (6 * rarer.clip(min=2))
    largest = np.sqrt(2 * max(0.0, (deviance.sum(axis=0) / correction).max()))
    varies = rarer >= 0.5
    independent = rng.standard_normal((_NORMAL_DRAWS, varies.sum()))
    bonferroni = min(1.0, float(2 * len(hits) * special.ndtr(-largest)))
    if bonferroni <= 1 / (_NORMAL_DRAWS + 1) or not varies.any():
        return bonferroni
    normals = _correlated(independent, covariance[np.ix_(varies, varies)])
    exceeded = int(np.count_nonzero(np.abs(normals).max(axis=1) >= largest))
    return min((exceeded + 1) / (_NORMAL_DRAWS + 1), bonferroni)


def _correlated(independent: Array, covariance: Array) -> Array:
    """With L Lᵀ the correlation matrix, L times independent normals has those correlations."""
    deviations = np.sqrt(np.diag(covariance).clip(min=1e-6))
    correlation = covariance / np.outer(deviations, deviations)
    np.fill_diagonal(correlation, 1 + _RIDGE)
    return np.asarray(independent @ np.linalg.cholesky(correlation).T)


def contradicted(found: Frequencies, bias: float, level: float) -> list[int]:
    """The events whose two probabilities are shown to differ by more than the bias, the clearest first.

    Clopper–Pearson limits hold at any sample size: see statsmodels' ``proportion_confint``.
    They share ``level`` equally, so a true claim is contradicted with probability at most ``level``.
    """
    counts, size = found.counts, found.size
    each = level / (2 * counts.size)
    lower, upper = _lower_limit(counts, size, each), 1 - _lower_limit(size - counts, size, each)
    if found.exact is not None:
        lower, upper = np.vstack([lower, found.exact]), np.vstack([upper, found.exact])
    gap = lower.max(axis=0) - upper.min(axis=0) - bias - ROUNDING
    order = np.argsort(-gap / (upper - lower).sum(axis=0), kind="stable")
    return [int(event) for event in order if gap[event] > 0]


def _lower_limit(counts: Array, size: int, level: float) -> Array:
    return np.where(counts > 0, special.betaincinv(counts.clip(min=1), size - counts + 1, level), 0.0)


def smallest_error(found: Frequencies, chance: float, stages: list[tuple[int, float]], bias: float) -> float:
    """The error in a probability near ``chance`` that each (size, level) stage catches 19 times in 20.

    Both then catch it 9 times in 10. With normal frequencies, it must clear each threshold by 1.645 sd.
    """
    samples = len(found.counts)
    (screened, screen_level), (confirmed, confirm_level) = stages
    margin = special.ndtri(0.95) * samples**0.5
    to_screen = margin - special.ndtri(screen_level / (2 * found.counts.shape[1])) * samples**0.5
    to_confirm = margin - special.ndtri(confirm_level / (2 * found.counts.size)) * samples
    scale = max(to_screen / screened**0.5, to_confirm / confirmed**0.5)
    error = 0.0
    for _ in range(20):
        # The variance is taken at the wrong probability, where it is the larger.
        nearer_half = min(chance + error, 0.5)
        error = scale * (nearer_half * (1 - nearer_half)) ** 0.5 + 2 * bias
    return float(error)
