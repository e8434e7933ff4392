"""The likelihood of a table of totals, with the hidden occurrences summed out.

Features with the totals t_1, …, t_J come as a Poisson number, whose mean for each unit of mass is

    Σ over (n_1, …, n_J) of m(n_1 + … + n_J) ∏ ψ_j^(n_j) f_j^{*n_j}(t_j) / n_j!,

where m(n) = ∫ λ^n e^(−κλ) τ_0(λ) dλ and f_j is the law of one occurrence's total in group j. The inner sums
are the coefficients of a product of J polynomials.

This sum serves every model with count slabs; ``fitting`` and ``study`` have faster ones for their own.
tests/model/test_likelihood.py holds it to an enumeration and to the digits of ``precise``.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError
from ..kernels.convolution import Compound, HarmonicCompound, StirlingCompound, log_poisson_product
from ..kernels.special import Floats, Integers, log1p_ratio, log_sum
from . import checks
from .group import Group
from .levy import Levy
from .levy.generalized_gamma import GeneralizedGamma
from .levy.stable_beta import StableBeta
from .memory import TooLargeError
from .slabs.bernoulli import Bernoulli
from .slabs.poisson import Poisson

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
    slack = _MARGIN + math.log(len(groups)) + base.log_exponent(kappa)
    depth = usual_depth(columns)
    polynomials = occurrence_polynomials(groups, columns, depth)
    logs = _sums(base, kappa, polynomials)
    # An improbable column is summed again, deep enough for the lower bound that is now known.
    again = (depth < slack - logs) & (columns.sum(axis=0) > [len(terms) for terms in polynomials])
    if again.any():
        deeper = occurrence_polynomials(groups, columns[:, again], slack - logs[again])
        logs[again] = _sums(base, kappa, deeper)
    return logs[index.ravel()]


def _checked(groups: Sequence[Group], totals: ArrayLike) -> Integers:
    for j, group in enumerate(groups):
        if not group.slab.is_count:
            raise InputError(
                f"the likelihood of totals needs count slabs, but group {j} has a {group.slab.family} slab"
            )
    table = checks.whole_numbers("totals", totals, 0)
    if table.ndim != 2 or len(table) != len(groups):
        raise InputError(f"totals must have one list for each of the {len(groups)} groups, all of one length")
    if table.max(initial=0) > LARGEST_TOTAL:
        raise TooLargeError(f"a total of {table.max():.0f} is past the limit of {LARGEST_TOTAL:,}")
    return table.astype(np.int64)


def usual_depth(columns: Integers) -> Floats:
    """For each column, a depth that is ample if the column is not improbable."""
    return np.asarray(_MARGIN + 20 + np.sum(4 + 1.5 * np.log1p(columns), axis=0))


def _sums(base: Levy, kappa: float, polynomials: list[Floats]) -> Floats:
    moments = base.log_moments_up_to(max(map(len, polynomials)), kappa)
    return np.array([log_sum(coefficients + moments[: coefficients.size]) for coefficients in polynomials])


def occurrence_polynomials(groups: Sequence[Group], columns: Integers, depth: Floats) -> list[Floats]:
    """For each column, the logs of the factors of m(1), m(2), … in the sum above.

    A term may be left out if one of its f_j^{*n_j}(t_j) is below exp(−depth).
    """
    # Equal groups share their powers of f.
    members: dict[Group, list[tuple[int, int]]] = {}
    for j, k in np.argwhere(columns).tolist():
        members.setdefault(groups[j], []).append((j, k))
    cells = {group: tuple(np.array(pairs).T) for group, pairs in members.items()}
    log_psi = {group: group.slab.log_psi(group.levy, group.rows) for group in cells}
    laws = {group: _compound(group, log_psi[group], int(columns[at].max())) for group, at in cells.items()}
    most = np.zeros_like(columns)
    for group, at in cells.items():
        most[at] = laws[group].most_terms(columns[at], depth[at[1]])
    work = sum(laws[group].cost(columns[at], most[at]) for group, at in cells.items())
    work += np.sum(most.sum(axis=0) ** 2.0 - np.sum(most**2.0, axis=0)) / 2
    if work > MOST_WORK:
        raise TooLargeError(
            f"summing out the occurrences of totals up to {columns.max()} would take {work:.1e} operations, "
            f"past the limit of {MOST_WORK:.0e}"
        )

    factors: list[list[tuple[float, Floats]]] = [[] for _ in depth]
    for group, at in cells.items():
        for k, powers in zip(at[1], laws[group].powers(columns[at], most[at]), strict=True):
            factors[k].append((log_psi[group], powers))
    return [log_poisson_product(column) for column in factors]


def _compound(group: Group, log_psi: float, largest: int) -> Compound:
    """The powers of f_j. ``Compound`` serves every group; the two others are faster."""
    slab, levy = group.slab, group.levy
    law = slab.log_total_weights(levy, group.rows, largest) - log_psi
    if isinstance(slab, Poisson) and isinstance(levy, GeneralizedGamma):
        return StirlingCompound(law, levy.alpha, -float(log1p_ratio(levy.zeta, group.rows * slab.rate)))
    if isinstance(slab, Bernoulli) and isinstance(levy, StableBeta) and (levy.alpha, levy.beta) == (0, 1):
        return HarmonicCompound(law)
    return Compound(law)
