"""The generalized gamma formulas, without their cancellation near α = 0 and at extreme κ/ζ.

Throughout, ``span`` is log(1 + κ/ζ), and exprel(x) = (e^x − 1)/x.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from .count_law import CountLaw
from .quadrature import REACH, UnimodalIntegrand
from .special import Floats, Real, for_each, log1p_ratio, log_beta, log_negative_binomial, poisson_tail
from .variates import TINY

# Below this α, (3.5) is computed as the zero-truncated negative binomial that it is for α < 0.
NEGATIVE_BINOMIAL = -0.5


def unit_exponent(alpha: Real, kappa: Real) -> Floats:
    """[(1 + κ)^α − 1] / α, on arrays of α as well."""
    span = np.log1p(kappa)
    return np.asarray(span * special.exprel(np.multiply(alpha, span)))


def exponent(alpha: float, zeta: float, theta: float, kappa: Floats) -> Real:
    """θ [(κ + ζ)^α − ζ^α] / α."""
    larger, factor = _exponent_factors(alpha, zeta, kappa)
    with np.errstate(over="ignore", invalid="ignore"):
        power = larger**alpha
        direct = theta * factor * power
        if (in_range := (power > TINY) & (direct > TINY) & np.isfinite(direct)).all():
            return direct[()]
        return np.where(in_range, direct, np.exp(log_exponent(alpha, zeta, theta, kappa)))[()]


def log_exponent(alpha: float, zeta: float, theta: float, kappa: Real) -> Real:
    larger, factor = _exponent_factors(alpha, zeta, kappa)
    with np.errstate(divide="ignore"):
        return math.log(theta) + alpha * np.log(larger) + np.log(factor)


def _exponent_factors(alpha: float, zeta: float, kappa: Real) -> tuple[Real, Real]:
    """x and c with [(κ + ζ)^α − ζ^α] / α = x^α c. Taking out the larger power serves every α."""
    if zeta == 0:
        return kappa, 1 / alpha
    span = log1p_ratio(kappa, zeta)
    return kappa + zeta if alpha > 0 else np.float64(zeta), span * special.exprel(-abs(alpha) * span)


def log_coefficient(n: Floats, alpha: float) -> Real:
    """log Γ(n − α) / (n! Γ(1 − α)), for α > −1."""
    return log_beta(n - alpha, 1 + alpha) - math.lgamma(1 + alpha) - math.lgamma(1 - alpha)


def log_normaliser(alpha: float, zeta: float, kappa: float) -> Real:
    """log [1 − (ζ/(κ + ζ))^α] / α."""
    span = log1p_ratio(kappa, zeta)
    return np.log(span * special.exprel(-alpha * span)) if zeta else -math.log(alpha)


def log_positive_negative_binomial(n: Floats, r: float, kappa: float, zeta: float) -> Real:
    """log C(n + r − 1, n) p^n (1 − p)^r / [1 − (1 − p)^r], with p = κ/(κ + ζ)."""
    untruncated = log_negative_binomial(n, r, kappa / (kappa + zeta), zeta / (kappa + zeta))
    return untruncated - np.log(-np.expm1(-r * log1p_ratio(kappa, zeta)))


def sample_log_scales(alpha: float, zeta: float, kappa: float, size: int, rng: np.random.Generator) -> Floats:
    """log κ/(ζ + T) for T with density ∝ (ζ + t)^(α−1) on (0, κ).

    By inversion of its cdf, (ζ + T)^α is uniform between ζ^α and (ζ + κ)^α.
    """
    span, steep, u = float(log1p_ratio(kappa, zeta)), abs(alpha), rng.random(size)
    with np.errstate(over="ignore"):
        rest = u * span if steep * span < 1e-17 else -np.log1p(u * math.expm1(-steep * span)) / steep
        return np.asarray((span - rest if alpha < 0 else rest) - log1p_ratio(zeta, kappa))


@dataclass
class MtPLaw(CountLaw):
    """The sums of (3.5), as integrals."""

    alpha: float
    zeta: float
    theta: float
    kappa: float

    def __post_init__(self) -> None:
        self.falls = self.alpha >= -1
        self.bound = (1 + self.kappa / self.zeta) * (800 + 2 * abs(self.alpha)) if self.zeta else math.inf

    def tail(self, m: Floats, lower: bool) -> Real:
        if self.alpha >= NEGATIVE_BINOMIAL:
            return self._up_to(m) if lower else self._above(m)
        log_zero = self.alpha * float(log1p_ratio(self.kappa, self.zeta))
        zeros = math.exp(log_zero) if lower else 0
        return np.maximum(self._untruncated_tail(m, lower) - zeros, 0) / -math.expm1(log_zero)

    def _above(self, m: Floats) -> Real:
        """The terms past m are the remainder of the binomial series (DLMF 4.6.7), here in integral form."""
        alpha, zeta, kappa = self.alpha, self.zeta, self.kappa
        if zeta == 0:
            return np.exp(self.log_terms(m + 1) + np.log(m + 1) - math.log(alpha))
        span, log_odds = float(log1p_ratio(kappa, zeta)), math.log(kappa) - math.log(zeta)

        def log_integral(count: float) -> float:
            """∫ (1 − v)^count (1 + vκ/ζ)^(−α−1) dv over (0, 1), in the logit of v."""

            def log_height(x: Floats) -> Real:
                log_v, log_rest = special.log_expit(x), special.log_expit(-x)
                return log_v + (count + 1) * log_rest - (1 + alpha) * np.logaddexp(0, log_odds + log_v)

            start = -REACH - max(span, math.log1p(count))
            return UnimodalIntegrand(log_height, (start, REACH), (1, count + 1)).log_integral()

        return np.exp(self.log_terms(m + 1) + np.log(m + 1) + span + for_each(log_integral, m))

    def _up_to(self, m: Floats) -> Real:
        alpha, zeta, kappa = self.alpha, self.zeta, self.kappa

        def log_integral(count: float) -> float:
            """∫ P(0 < Poisson(μ) ≤ count) μ^(−α−1) e^(−μζ/κ) dμ, in u = log(μ/(count + 1))."""

            def log_height(u: Floats) -> Real:
                mean, log_mean = (count + 1) * np.exp(u), math.log1p(count) + u
                chance = -np.expm1(-mean) * poisson_tail(count, mean, -(count + 1) * np.expm1(u), lower=True)
                with np.errstate(divide="ignore"):
                    return np.log(chance) - alpha * log_mean - mean * (zeta / kappa)

            span, width = (-REACH - math.log1p(count), 1), max(count**-0.5, 1e-15)
            return UnimodalIntegrand(log_height, span, (1 - alpha, count), width).log_integral()

        log_scale = math.log(self.theta) + alpha * math.log(kappa) - math.lgamma(1 - alpha)
        return np.exp(for_each(log_integral, m) + log_scale - log_exponent(alpha, zeta, self.theta, kappa))

    def _untruncated_tail(self, m: Floats, lower: bool) -> Real:
        """P(X > m), or ≤ m if ``lower``, for the negative binomial X with its zeros: DLMF 8.17.24."""
        r, p, q = -self.alpha, self.kappa / (self.kappa + self.zeta), self.zeta / (self.kappa + self.zeta)
        if p < q:
            return (special.betaincc if lower else special.betainc)(m + 1, r, p)
        tail = (special.betainc if lower else special.betaincc)(r, m + 1, q)
        # SciPy gives NaN from about m = 1e154, where the law has long been its gamma limit.
        limit = (special.gammainc if lower else special.gammaincc)(r, m * q)
        return np.where(m < 1e150, tail, limit)
