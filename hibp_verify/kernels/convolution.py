"""Products and powers of series with positive coefficients, held as logs since they span any range.

A product subtracts no term, so every coefficient keeps its relative precision, as it would not by FFT.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from .special import Floats, Integers, log_sum

# Logs within half of this from 0 have exponentials whose products and sums stay within doubles.
_BAND = 600.0
_LONGEST_RUN = 2048
# A step of a linear recurrence in logs takes about as long as this many multiply-adds of a convolution.
_RECURRENCE_COST = 150


def _runs(logs: Floats) -> list[tuple[int, float, Floats]]:
    """Stretches of like magnitude: where each starts, its log scale, and its coefficients over that scale."""
    top = logs.max()
    if top == -np.inf:
        return []
    band = np.round((logs - top) / _BAND + 0.49)
    cut = band[1:] != band[:-1]
    cut[_LONGEST_RUN - 1 :: _LONGEST_RUN] = True
    bounds = [0, *(np.flatnonzero(cut) + 1).tolist(), logs.size]
    runs = []
    for start, stop in itertools.pairwise(bounds):
        if band[start] > -np.inf:
            run = logs[start:stop]
            scale = round((run.max() + run.min()) / 2)
            runs.append((start, float(scale), np.exp(run - scale)))
    return runs


def log_convolve(first: Floats, second: Floats, length: int | None = None) -> Floats:
    """The first ``length`` coefficients of the product; by default all."""
    length = first.size + second.size - 1 if length is None else length
    product = np.full(length, -np.inf)
    others = _runs(second[:length])
    for start, scale, run in _runs(first[:length]):
        for other_start, other_scale, other in others:
            at = start + other_start
            if at >= length:
                break
            part = np.log(np.convolve(run[: length - at], other[: length - at])[: length - at])
            target = product[at : at + part.size]
            np.logaddexp(target, part + (scale + other_scale), out=target)
    return product


def log_window_sums(logs: Floats, width: int) -> Floats:
    """The product with 1 + x + … + x^(width−1), cut to the same length, in linear time.

    A window is the end of one block of that width and the start of the next.
    """
    width = min(width, logs.size)
    blocks = np.concatenate([logs, np.full(-logs.size % width, -np.inf)]).reshape(-1, width)
    sums = np.logaddexp.accumulate(blocks, axis=1)
    ends = np.logaddexp.accumulate(blocks[:-1, :0:-1], axis=1)[:, ::-1]
    np.logaddexp(sums[1:, :-1], ends, out=sums[1:, :-1])
    return sums.ravel()[: logs.size]


def running_sums(steps: Floats) -> Floats:
    """``np.cumsum``, without the rounding errors that pile up along it."""
    coarse = np.round(steps * 2**16) / 2**16  # these add up exactly
    return np.cumsum(coarse) + np.cumsum(steps - coarse)


def log_poisson_product(factors: list[tuple[float, Floats]]) -> Floats:
    """The coefficients of x, x², … in ∏_j Σ_(n≥1) c_j(n) (ψ_j x)^n / n!, from each log ψ_j and log c_j."""
    n = np.arange(1, sum(powers.size for _, powers in factors) + 1)
    # With x in units of the typical n/ψ, the coefficients span a far narrower range.
    unit = math.log(max(powers.size for _, powers in factors) / math.e) - max(psi for psi, _ in factors)
    series = [
        powers + n[: powers.size] * (log_psi + unit) - special.gammaln(n[: powers.size] + 1)
        for log_psi, powers in factors
    ]
    absent = np.full(len(factors) - 1, -np.inf)
    return np.asarray(np.concatenate([absent, functools.reduce(log_convolve, series)]) - n * unit)


@dataclass
class Compound:
    """The law f^{*n} of a sum of n counts. ``law`` is log f at 1, 2, …, to f's end or the largest total."""

    law: Floats

    def most_terms(self, totals: Integers, depth: Floats) -> Integers:
        """For each total t, an N ≤ t past which f^{*n}(t) < e^(−depth).

        By Markov's inequality f^{*n}(t) ≤ e^(st) φ(s)^n for any s > 0, where φ(s) = Σ f(a) e^(−sa).
        """
        most, sizes = totals.astype(float), np.arange(1, self.law.size + 1)
        rates = 8 * (80.0 * totals.max()) ** np.linspace(-1, 0, 32)
        for s in rates.reshape(32 if sizes.size + totals.size > 2000 else 1, -1, 1):  # together if short
            decay = -log_sum(self.law - s * sizes)[:, None]
            most = np.minimum(most, np.ceil((depth + s * totals) / decay).min(axis=0))
        return most.astype(np.int64)

    def cost(self, totals: Integers, most: Integers) -> float:
        """Of ``powers``, in multiply-adds. The subclasses need no convolution."""
        lengths, width = _lengths(totals, most).astype(float), self.law.size if type(self) is Compound else 0
        return float(np.sum(lengths * (np.minimum(width, lengths / 2) + _RECURRENCE_COST)))

    def powers(self, totals: Integers, most: Integers) -> list[Floats]:
        """For each total t, log f^{*n}(t) for n = 1, …, its ``most``."""
        return power_table(self.law, lambda power, _: log_convolve(power, self.law, power.size), totals, most)


class HarmonicCompound(Compound):
    """For f(a) ∝ 1/a up to M. For any f, t f^{*n}(t) = n Σ a f(a) f^{*(n−1)}(t − a); here a f(a) = f(1)."""

    def powers(self, totals: Integers, most: Integers) -> list[Floats]:
        def step(power: Floats, n: int) -> Floats:
            factor: Floats = self.law[0] - np.log1p(np.arange(power.size) / n)
            return log_window_sums(power, self.law.size) + factor

        return power_table(self.law, step, totals, most)


@dataclass
class StirlingCompound(Compound):
    """For the law (3.5), f(t) = S(t, 1) p^t / (t! Z). Then f^{*n}(t) = n! S(t, n) p^t / (t! Z^n)."""

    alpha: float
    log_p: float

    def powers(self, totals: Integers, most: Integers) -> list[Floats]:
        distinct, powers = np.unique(totals).tolist(), {}
        log_n_over_z = np.log(np.arange(2, most.max() + 1)) + (self.law[0] - self.log_p)
        ratios = stirling_log_ratios(distinct, np.array([self.alpha]), int(most.max()))
        for t, log_ratios in zip(distinct, ratios, strict=True):
            steps = np.append(self.law[t - 1], log_n_over_z[: len(log_ratios)] - log_ratios[:, 0])
            powers[t] = running_sums(steps)
        return [powers[t][:n] for t, n in zip(totals.tolist(), most, strict=True)]


def stirling_log_ratios(totals: Sequence[int], alphas: Floats, most: int) -> Iterator[Floats]:
    """For increasing totals t: log S(t, n − 1)/S(t, n) for n = 2, …, min(t, most), with a column for each α.

    The generalized Stirling numbers have S(1, 1) = 1 and S(t + 1, n) = (t − nα) S(t, n) + S(t, n − 1). Their
    ratios are positive and cannot overflow; Buntine's libstb (lib/stable.h) tabulates them too.
    """
    wanted, n = set(totals), np.arange(1, most + 1)[:, None]
    near_one = alphas.max() > 0.9995  # there t − nα would cancel, so it is taken as (t − n) − n(α − 1)
    discount = n * (alphas - near_one)
    ratio, growth = np.zeros((most + 1, len(alphas))), np.empty_like(discount)
    for t in range(1, totals[-1] + 1):
        top = min(t, most)
        if t in wanted:
            yield np.log(ratio[1:top])
        np.subtract(t - n[:top] if near_one else t, discount[:top], out=growth[:top])
        growth[:top] += ratio[:top]
        ratio[top] = 1
        ratio[1 : top + 1] *= growth[:top]
        ratio[1:top] /= growth[1:top]


def power_table(
    first: Floats, step: Callable[[Floats, int], Floats], totals: Integers, most: Integers
) -> list[Floats]:
    """For each total t, entry t of the series 1, …, its ``most``.

    Series n is held from entry n on, where it starts; ``step(series, n)`` makes it from the one before.
    """
    distinct, index = np.unique(totals, return_inverse=True)
    kept = np.zeros(distinct.size, dtype=np.int64)
    np.maximum.at(kept, index, most)
    starts, table, power = np.cumsum(kept) - kept, np.full(kept.sum(), -np.inf), first
    for n, needed in enumerate(_lengths(totals, most).tolist(), start=1):
        length = min(needed, n * (first.size - 1) + 1)
        if n > 1:
            power = step(np.append(power[:length], np.full(max(length - power.size, 0), -np.inf)), n)
        wanted = (kept >= n) & (distinct - n < length)
        table[starts[wanted] + n - 1] = power[distinct[wanted] - n]
    return [table[start : start + n] for start, n in zip(starts[index], most, strict=True)]


def _lengths(totals: Integers, most: Integers) -> Integers:
    """For n = 1, 2, …: how many entries of series n some total still needs."""
    largest = np.zeros(most.max(), dtype=np.int64)
    np.maximum.at(largest, most - 1, totals)
    return np.maximum.accumulate(largest[::-1])[::-1] - np.arange(largest.size)
