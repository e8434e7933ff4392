"""The likelihood of a table of totals, with the hidden occurrences summed out.

Features with the totals t_1, …, t_J come as a Poisson number, whose mean for each unit of mass is

    Σ over (n_1, …, n_J) of m(n_1 + … + n_J) ∏ ψ_j^(n_j) f_j^{*n_j}(t_j) / n_j!,

where m(n) = ∫ λ^n e^(−κλ) τ_0(λ) dλ and f_j is the law of one occurrence's total in group j. The inner sums
are the coefficients of a product of J polynomials.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._errors import InputError
from . import checks
from .compound import Compound
from .convolution import log_convolve
from .group import Group
from .levy import Levy
from .memory import TooLargeError
from .special import Floats, Integers, Values

LARGEST_TOTAL = 10**6
# Multiply-adds; a few minutes on one core.
MOST_WORK = 1e12
# Terms are left out only if together they are below exp(−_MARGIN) of the sum.
_MARGIN = 36.0


def log_feature_intensities(base: Levy, groups: Sequence[Group], kappa: float, totals: ArrayLike) -> Floats:
    """The log of the mean above, for each column of ``totals``."""
    table = _checked(groups, totals)
    unobserved = np.array([group.rows == 0 for group in groups])
    if table[unobserved].any() or not table.any(axis=0).all():
        return np.full(table.shape[1], -np.inf)
    if table.size == 0:
        return np.zeros(0)
    columns, index = np.unique(table, axis=1, return_inverse=True)
    # Terms with some f_j^{*n_j} < exp(−depth) add up to less than J ψ_0(κ) exp(−depth).
    slack = _MARGIN + math.log(len(groups)) + float(base._log_exponent(kappa))
    depth = _MARGIN + 20 + np.sum(4 + 1.5 * np.log1p(columns), axis=0)
    logs, exact = _truncated_sums(base, groups, kappa, columns, depth)
    # A column less probable than guessed is summed again, deep enough for the lower bound now known.
    again = ~exact & (depth < slack - logs)
    if again.any():
        logs[again] = _truncated_sums(base, groups, kappa, columns[:, again], slack - logs[again])[0]
    return logs[index.ravel()]


def _checked(groups: Sequence[Group], totals: ArrayLike) -> Integers:
    for j, group in enumerate(groups):
        if not group.slab._counts:
            raise InputError(
                f"the likelihood of totals needs count slabs, but group {j} has a {group.slab.family} slab"
            )
    table = checks.whole_numbers("totals", totals, 0)
    if table.ndim != 2 or len(table) != len(groups):
        raise InputError(f"totals must have one list for each of the {len(groups)} groups, all of one length")
    if table.max(initial=0) > LARGEST_TOTAL:
        raise TooLargeError(f"a total of {table.max():.0f} is past the limit of {LARGEST_TOTAL:,}")
    return table.astype(np.int64)


def _truncated_sums(
    base: Levy, groups: Sequence[Group], kappa: float, columns: Integers, depth: Floats
) -> tuple[Floats, Values]:
    """The sums down to ``depth``, and for each whether no term was left out."""
    # Equal groups share their powers of f.
    members: dict[Group, list[tuple[int, int]]] = {}
    for j, k in np.argwhere(columns).tolist():
        members.setdefault(groups[j], []).append((j, k))
    cells = {group: tuple(np.array(pairs).T) for group, pairs in members.items()}
    laws = {group: Compound(group, int(columns[at].max())) for group, at in cells.items()}
    most = np.zeros_like(columns)
    for group, at in cells.items():
        most[at] = laws[group].most_occurrences(columns[at], depth[at[1]])
    work = sum(laws[group].cost(columns[at], most[at]) for group, at in cells.items())
    degrees = most.sum(axis=0)
    _require_work(work + np.sum(degrees**2.0 - np.sum(most**2.0, axis=0)) / 2, columns)

    # The variable is scaled by each feature's typical n/ψ, which keeps the coefficients' range narrow.
    log_scales = np.log(most.max(axis=0) / math.e) - max(law.log_psi for law in laws.values())
    n = np.arange(1, degrees.max() + 1)
    log_factorials = special.gammaln(n + 1)
    polynomials: list[list[Floats]] = [[] for _ in depth]
    for group, at in cells.items():
        for k, powers in zip(at[1], laws[group].powers(columns[at], most[at]), strict=True):
            weights = n[: powers.size] * (laws[group].log_psi + log_scales[k]) - log_factorials[: powers.size]
            polynomials[k].append(powers + weights)
    moments = base._log_moments_up_to(n.size, kappa)
    logs = np.empty(depth.size)
    for k, factors in enumerate(polynomials):
        # Each factor starts at the first power, since a positive total needs an occurrence.
        present = slice(len(factors) - 1, degrees[k])
        terms = functools.reduce(log_convolve, factors) + (moments[present] - n[present] * log_scales[k])
        logs[k] = terms.max() + np.log(np.sum(np.exp(terms - terms.max())))
    return logs, (most == columns).all(axis=0)


def _require_work(work: float, columns: Integers) -> None:
    if work > MOST_WORK:
        raise TooLargeError(
            f"summing out the occurrences of totals up to {columns.max()} would take {work:.1e} operations, "
            f"past the limit of {MOST_WORK:.0e}"
        )
