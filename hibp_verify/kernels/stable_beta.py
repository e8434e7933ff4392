"""Integrals against the stable-beta density with θ = 1.

Those with e^(−κp) are confluent hypergeometric functions (DLMF 13.4.1), which libraries compute poorly for
large arguments. They are taken by quadrature in the logit of p instead.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from .convolution import running_sums
from .count_law import CountLaw
from .quadrature import REACH, UnimodalIntegrand
from .special import Floats, Real, for_each, log1p_minus_x, log1p_ratio, log_poisson, poisson_tail


class TiltedBeta:
    """(3.16): the density ∝ p^(a−1) (1 − p)^(b−1) e^(−rate·p) on (0, 1).

    Everything is measured from the mode (p, q = 1 − p) of its logit, so that a narrow peak keeps its digits.
    """

    def __init__(self, a: float, b: float, rate: float) -> None:
        self.a, self.b, self.rate = a, b, rate
        # The mode solves a·q − b·p = rate·p·q. Of p and q, the smaller is the one to trust.
        lead = a - rate + b
        root = math.hypot(lead, 2 * math.sqrt(b) * math.sqrt(rate))
        p = 2 * a / (a + b + rate + root)
        q = 2 * b / (lead + root) if lead > 0 else (root - lead) / (2 * rate)
        small = max(min(p, q), 1e-305)
        self.p, self.q = (small, 1 - small) if p < q else (1 - small, small)
        logs = math.log(small), math.log1p(-small)
        self.log_p, self.log_q = logs if p < q else logs[::-1]
        self.logit = self.log_p - self.log_q

    def excess(self, count: float) -> float:
        """count − rate·p."""
        return count - self.rate * self.p if self.p < 0.5 else count - self.rate + self.rate * self.q

    @property
    def integrand(self) -> UnimodalIntegrand:
        """The density of the logit less its mode, scaled to the height 1."""
        reach, mode = REACH + math.log1p(self.a + self.b + self.rate), self.logit
        width = 1 / math.sqrt(max(1, self.a * self.q**2 + self.b * self.p**2))
        return UnimodalIntegrand(self._log_height, (-reach - mode, reach - mode), (self.a, self.b), width)

    def log_normaliser(self) -> float:
        """log B(a, b) ₁F₁(a; a + b; −rate), by DLMF 13.4.1."""
        at_mode = self.a * self.log_p + self.b * self.log_q - self.rate * self.p
        return at_mode + self.integrand.log_integral()

    def mean_of_rest(self) -> float:
        """E[1 − p], a ratio of two normalisers. Both are measured from one mode, so that nothing cancels."""
        other = TiltedBeta(self.a, self.b + 1, self.rate)
        at_mode = self._log_height(np.array(other.logit - self.logit)) + other.log_q
        return math.exp(at_mode + other.integrand.log_integral() - self.integrand.log_integral())

    def sample(self, size: int, rng: np.random.Generator) -> Real:
        """Plainly: accept a Beta(a, b) draw with probability e^(−rate·p)."""
        return special.expit(self.logit + self.integrand.sample(size, rng))

    def _log_height(self, u: Floats) -> Real:
        log_p_ratio, log_q_ratio = -self._log_mix(self.q, self.p, -u), -self._log_mix(self.p, self.q, u)
        with np.errstate(over="ignore", invalid="ignore"):
            growth = np.expm1(log_p_ratio)
            near = self.a * log1p_minus_x(np.clip(growth, -0.25, 0.25)) + self.excess(self.a) * growth
            far = self.a * log_p_ratio - self.rate * self.p * growth
            return np.where(np.abs(growth) < 0.25, near, far) + self.b * log_q_ratio

    @staticmethod
    def _log_mix(weight: float, rest: float, u: Floats) -> Real:
        """log(rest + weight·e^u), where rest + weight = 1."""
        change = weight * np.expm1(np.minimum(u, 700))
        far = np.logaddexp(math.log(rest), math.log(weight) + u)
        return np.where((np.abs(change) < 0.5) & (u < 700), np.log1p(np.maximum(change, -0.5)), far)


@dataclass(frozen=True)
class Integrals:
    """Against ρ(p) = p^(−α−1) (1 − p)^(b−1) e^(−tilt·p), where b is the ``second_shape``."""

    alpha: float
    second_shape: float
    tilt: float

    def jump(self, n: float, kappa: float) -> TiltedBeta:
        """The law ∝ p^n e^(−κp) ρ(p)."""
        return TiltedBeta(n - self.alpha, self.second_shape, kappa + self.tilt)

    def log_density(self, x: Floats) -> Real:
        """log ρ(p) p (1 − p): the density of the logit x."""
        log_p = special.log_expit(x)
        return self.second_shape * special.log_expit(-x) - self.alpha * log_p - self.tilt * np.exp(log_p)

    def seen(self, kappa: float, centre: float = 0.0) -> UnimodalIntegrand:
        """(1 − e^(−κp)) ρ(p), in the logit of p less ``centre``."""

        def log_height(u: Floats) -> Real:
            return _log_any(math.log(kappa) + special.log_expit(u + centre)) + self.log_density(u + centre)

        reach, b = REACH + math.log1p(kappa + self.tilt + self.second_shape), self.second_shape
        return UnimodalIntegrand(log_height, (-reach - centre, reach - centre), (1 - self.alpha, b))

    def log_exponent(self, kappa: float) -> float:
        """log ∫ (1 − e^(−κp)) ρ(p) dp."""
        return self.seen(kappa).log_integral() if kappa else -math.inf

    def sample_seen(self, kappa: float, size: int, rng: np.random.Generator) -> Floats:
        """Draws ∝ (1 − e^(−κp)) ρ(p). Plainly: accept a Beta(1 − α, b) with chance (1 − e^(−κp))/(κp)."""
        mode, high = -750.0, 750.0
        for _ in range(45):  # bisection on the sign of the slope
            x = (mode + high) / 2
            p = special.expit(x)
            falling = self.alpha + math.exp(min(math.log(self.second_shape) + x, 1)) + self.tilt * p
            mode, high = (x, high) if falling * special.exprel(min(kappa * p, 700)) < 1 else (mode, x)
        return np.asarray(special.expit(mode + self.seen(kappa, mode).sample(size, rng)))

    def growths(self, last: int, kappa: float) -> Floats:
        """m(n)/m(n + 1) − 1 for 1 ≤ n < last, by a recurrence downwards with only positive terms.

        With T(a) = ∫ p^(a−1) (1 − p)^(b−1) e^(−κp) dp and U(a) = T(a) − T(a + 1), integration by parts gives
        a U(a) = b T(a + 1) + κ U(a + 1). It runs on the ratio U/T.
        """
        top = self.jump(last, kappa)
        ratio, growths = top.mean_of_rest(), np.empty(last - 1)
        for n in range(last - 1, 0, -1):
            growths[n - 1] = growth = (top.b + top.rate * ratio) / (n - self.alpha)
            ratio = growth / (1 + growth)
        return growths

    def log_moments_up_to(self, last: int, kappa: float) -> Floats:
        """log m(n) = log ∫ p^n e^(−κp) ρ(p) dp for n = 1, …, last."""
        steps = np.log1p(np.append(0, self.growths(last, kappa)))
        return self.jump(1, kappa).log_normaliser() - running_sums(steps)

    def mtp_logpmf(self, n: Floats, kappa: float) -> Real:
        """The log of (3.4). The Poisson pmf is taken whole at the mode, where its large terms cancel."""

        def log_mixture(count: float) -> float:
            jump = self.jump(count, kappa)
            at_mode = log_poisson(count, jump.rate * jump.p, jump.excess(count))
            at_mode += self.second_shape * jump.log_q - self.alpha * jump.log_p
            return float(at_mode + jump.integrand.log_integral())

        return for_each(log_mixture, n) - self.log_exponent(kappa) - n * log1p_ratio(self.tilt, kappa)


@dataclass
class MtPLaw(CountLaw):
    """The sums of (3.4), as Poisson tails at the mean κp, integrated against ρ."""

    density: Integrals
    kappa: float

    def __post_init__(self) -> None:
        self.bound = 2 * self.kappa + 800

    def head(self, last: int) -> Real:
        """Each term from the one before, where ``logpmf`` would take a quadrature for each."""
        ratios = self.kappa / (1 + self.density.growths(last, self.kappa)) / np.arange(2, last + 1)
        return np.exp(running_sums(np.append(self.logpmf(np.ones(1)), np.log(ratios))))

    def tail(self, m: Floats, lower: bool) -> Real:
        def log_mixture(count: float) -> float:
            jump = self.density.jump(count + 1, self.kappa)
            seen = self.density.seen(self.kappa, jump.logit)

            def log_height(u: Floats) -> Real:
                weight = seen.log_height(u) if lower else self.density.log_density(u + jump.logit)
                return self._log_poisson_tail(count, u + jump.logit, lower) + weight

            panels = replace(seen, width=jump.integrand.width) if lower else jump.integrand
            return replace(panels, log_height=log_height).log_integral()

        return np.exp(for_each(log_mixture, m) - self.density.log_exponent(self.kappa))

    def _log_poisson_tail(self, count: float, logit: Floats, lower: bool) -> Real:
        kappa, mean = self.kappa, self.kappa * special.expit(logit)
        excess = np.where(logit > 0, count + 1 - kappa + kappa * special.expit(-logit), count + 1 - mean)
        with np.errstate(divide="ignore"):
            return np.log(poisson_tail(count, mean, excess, lower))


@lru_cache(maxsize=1024)
def spike_exponent(alpha: float, b: float, c: float) -> float:
    """∫ (1 − (1 − p)^c) p^(−α−1) (1 − p)^(b−1) dp = B(−α, b) − B(−α, b + c).

    That difference cancels both as α → 0 and as c/b → 0, so this is a quadrature in log(−log(1 − p)).
    """
    if c == 0:
        return 0.0

    def log_height(x: Floats) -> Real:
        return _log_any(math.log(c) + x) - (1 + alpha) * _log_any(x) - np.exp(math.log(b) + x) + x

    span = (-REACH - math.log1p(b + c), math.log(2 * REACH) - math.log(b))
    with np.errstate(over="ignore"):
        return float(np.exp(UnimodalIntegrand(log_height, span, (1 - alpha, REACH)).log_integral()))


def _log_any(log_mean: Floats) -> Real:
    """log P(Poisson > 0) = log(1 − e^(−mean)), from the log of a mean that may underflow."""
    bounded = np.clip(log_mean, -REACH, REACH)
    return np.log(-np.expm1(-np.exp(bounded))) + np.minimum(log_mean - bounded, 0)
