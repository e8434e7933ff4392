"""Special functions in forms that do not cancel.

A difference of log-gamma values loses as many digits as its arguments have. Here the large terms of
Stirling's formula are combined by hand, and only its small remainder is computed. The pmfs are
Loader's saddle-point forms, as Mächler's "log1pmx(), bd0(), stirlerr()" (R package DPQ) describes them.
"""

import functools
import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
# Counts are int64 while they fit and float64 beyond; the values of continuous slabs are float64.
Values: TypeAlias = NDArray[Any]
# A double or an array of them.
Real: TypeAlias = Any

_LOG_TWO_PI = math.log(2 * math.pi)
_STIRLING = (1 / 156, -691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12)
_ARTANH = tuple(1 / k for k in range(21, 1, -2))


def _horner(coefficients: tuple[float, ...], x: Real) -> Real:
    """``np.polyval``, which takes twice as long on short arrays."""
    return functools.reduce(lambda total, coefficient: total * x + coefficient, coefficients)


def log_sum(logs: Floats) -> Real:
    """log Σ e^logs along the last axis. SciPy's ``logsumexp`` takes twenty times as long on short arrays."""
    top = logs.max(axis=-1)
    return top + np.log(np.exp(logs - top[..., None]).sum(axis=-1))


def stirling_remainder(x: Real) -> Real:
    """log Γ(x) − (x − ½) log x + x − ½ log 2π; from 10 on, by the series in DLMF 5.11.1."""
    small, inverse = np.minimum(x, 10.0), 1 / np.maximum(x, 10.0)
    direct = special.gammaln(small + 1) - (small + 0.5) * np.log(small) + small - _LOG_TWO_PI / 2
    return np.where(x < 10, direct, inverse * _horner(_STIRLING, inverse * inverse))


def log1p_minus_x(x: Real) -> Real:
    """log(1 + x) − x for |x| ≤ ¼, from DLMF 4.6.6."""
    v = x / (2 + x)
    return v * (2 * v * v * _horner(_ARTANH, v * v) - x)


def log1p_ratio(x: Real, y: Real) -> Real:
    """log(1 + x/y), also where x/y overflows or y is 0."""
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        ratio = np.divide(x, y)
        return np.where(np.isfinite(ratio), np.log1p(ratio), np.log(x) - np.log(y))


def log_beta_remainder(a: Real, b: Real) -> Real:
    """log B(a, b) − a log p − b log(1 − p) at p = a/(a + b)."""
    spread = log1p_ratio(np.minimum(a, b), np.maximum(a, b)) - np.log(np.minimum(a, b))
    remainders = stirling_remainder(a) + stirling_remainder(b) - stirling_remainder(a + b)
    return (_LOG_TWO_PI + spread) / 2 + remainders


def log_beta(a: Real, b: Real) -> Real:
    """log Γ(a) Γ(b) / Γ(a + b)."""
    return log_beta_remainder(a, b) - a * log1p_ratio(b, a) - b * log1p_ratio(a, b)


def by_bayes_rule(alpha: float, second: float, theta: float, a: Real, b: Real) -> tuple[Real, Real, Real]:
    """p, 1 − p and log(θ p^(−α−1) (1 − p)^(second−1) / posterior(p)), at the mean of a Beta(a, b) posterior.

    Adding the log-likelihood at p gives the log of its integral against that prior, with nothing to cancel.
    """
    prior = math.log(theta) + alpha * log1p_ratio(b, a) - second * log1p_ratio(a, b)
    return a / (a + b), b / (a + b), prior + log_beta_remainder(a, b)


def log_rising(a: float, n: Floats) -> Real:
    """log Γ(a + n) / Γ(a), for whole n ≥ 0."""
    safe = np.maximum(n, 1)
    return np.where(n > 0, special.gammaln(safe) - log_beta(safe, a), 0.0)


def deviance(count: Real, mean: Real, excess: Real) -> Real:
    """count·log(count/mean) − excess for count > 0, where excess = count − mean."""
    near = -count * log1p_minus_x(np.clip(-excess / count, -0.25, 0.25))
    with np.errstate(over="ignore", divide="ignore"):
        ratio = np.divide(count, mean)
        log_ratio = np.where((ratio > 0) & np.isfinite(ratio), np.log(ratio), np.log(count) - np.log(mean))
    return np.where(np.abs(excess) < count / 4, near, count * log_ratio - excess)


def log_poisson(count: Real, mean: Real, excess: Real = None) -> Real:
    """The log of the Poisson pmf at a real count ≥ 0. Give count − mean if it is known more exactly."""
    excess = count - mean if excess is None else excess
    safe = np.where(count > 0, count, 1.0)
    at_own_mean = -(_LOG_TWO_PI + np.log(safe)) / 2 - stirling_remainder(safe)
    return np.where(count > 0, at_own_mean - deviance(safe, mean, excess), -mean)


def log_binomial(successes: Real, failures: Real, p: Real, q: Real) -> Real:
    """The log of the binomial pmf, with q = 1 − p, as two Poisson counts given their sum."""
    trials, excess = successes + failures, successes * q - failures * p
    both = log_poisson(successes, trials * p, excess) + log_poisson(failures, trials * q, -excess)
    return both - log_poisson(trials, trials)


def log_negative_binomial(count: Real, r: Real, p: Real, q: Real) -> Real:
    """log of C(count + r − 1, count) p^count q^r, with q = 1 − p."""
    return log_binomial(count, r, p, q) - log1p_ratio(count, r)


def log_gamma_density(x: Floats, shape: float, rate: float) -> Real:
    """log rate^shape x^(shape−1) e^(−rate·x) / Γ(shape)."""
    scaled, log_x = rate * x, np.log(x)
    # The plain form cancels for a large shape, and the Poisson form fails where rate·x underflows.
    plain = shape * (math.log(rate) + log_x) - scaled - math.lgamma(shape)
    return np.where(scaled < 1e-300, plain, log_poisson(shape, scaled) + math.log(shape)) - log_x


def log_multinomial_coefficient(counts: Floats) -> float:
    """log n!/∏ n_k! for positive counts, as a product of binomial coefficients."""
    before, added = np.cumsum(counts)[:-1], counts[1:]
    return -float(np.sum(np.log(added) + log_beta(before + 1, added)))


def poisson_tail(m: float, mean: Floats, excess: Floats, lower: bool = False) -> Floats:
    """P(Poisson(mean) > m), or ≤ m if ``lower``, where excess = m + 1 − mean.

    SciPy's ``gammainc`` cuts its series short beyond 4.5 standard deviations of a large count. There
    two terms of the uniform expansion (DLMF 8.12.3 to 8.12.9) are exact to double precision.
    """
    a, sign = m + 1, 1 if lower else -1
    tail: Floats = special.gammaincc(a, mean) if lower else special.gammainc(a, mean)
    far = (np.abs(excess) > 4 * math.sqrt(a)) & (mean > a / 2) & (mean < 2 * a)
    if a > 1e5 and far.any():
        shift, half_square = -excess[far] / a, deviance(a, mean[far], excess[far])
        eta = np.sign(shift) * np.sqrt(2 * half_square / a)
        series = 1 / shift - 1 / eta + (eta**-3 - shift**-3 - shift**-2 - 1 / (12 * shift)) / a
        correction = np.exp(-half_square) / math.sqrt(2 * math.pi * a) * series
        leading = special.erfc(sign * eta * math.sqrt(a / 2)) / 2
        tail[far] = np.maximum(leading + sign * correction, 0)  # the leading term underflows first
    return tail


def for_each(function: Any, values: Floats) -> Floats:
    """Apply a costly function of one double to an array, once for each distinct value."""
    distinct, inverse = np.unique(values, return_inverse=True)
    results = np.array([function(value) for value in distinct.tolist()], dtype=float)
    return results[inverse].reshape(np.shape(values))
