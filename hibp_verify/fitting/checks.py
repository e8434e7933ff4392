"""Posterior predictive checks: the table beside tables drawn from the fit, as by rstanarm's pp_check."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from .._parallel import Workers, run_tasks
from ..model.memory import TooLargeError
from ..tables.counts import Table
from .parameters import Layout
from .sampler import StageProgress

REPLICATES = 200
# So many times as many are added to confirm a narrow miss.
_CONFIRMING = 4
_BATCHES = 8
_CURVE_POINTS = 30
# Totals fall in the classes 1, 2, 3–4, 5–8, …; the last is open.
_CLASSES = 22
_BAND = {"q05": 0.05, "q50": 0.5, "q95": 0.95}
_MOST_OCCURRENCES = 20_000_000

GROUP_SPREAD = "unevenness between groups in features per row"
SHAPE = "chi-squared misfit of the frequency of frequencies"


class _Profile(NamedTuple):
    statistics: dict[str, float]
    frequencies: np.ndarray
    accumulation: np.ndarray


def check(
    table: Table,
    layout: Layout,
    values: np.ndarray,
    rng: np.random.Generator,
    workers: Workers,
    progress: StageProgress,
) -> dict[str, Any]:
    """The ``checks`` of fit.json, from draws of the parameters, one a row."""

    def replicate(count: int, stage: str) -> list[_Profile]:
        chosen = values[np.linspace(0, len(values) - 1, count).astype(int)]
        tasks = list(zip(np.array_split(chosen, _BATCHES), rng.spawn(_BATCHES), strict=True))
        progress(stage, 0, _BATCHES)
        batches = run_tasks(partial(_replicate, layout), tasks, workers, partial(progress, stage))
        return [profile for batch in batches for profile in batch]

    profiles = [_profile(table.matrices), *replicate(REPLICATES, "Checking the fit")]
    if len(profiles) <= REPLICATES // 2:
        return {"replicates": 0, "statistics": []}
    # By chance alone, one statistic in a hundred lies beyond all of 200 tables.
    if 0 < max(_excess(name, found) for name, found in _statistics(profiles).items()) <= 1:
        profiles += replicate(_CONFIRMING * REPLICATES, "Confirming a doubt about the fit")
    found, frequencies = _statistics(profiles).items(), _frequencies(profiles)
    statistics = [{"name": name, **_band(each), "fits": _excess(name, each) <= 0} for name, each in found]
    class_ends = (2 ** np.arange(frequencies.shape[1])).tolist()
    curves = np.array([profile.accumulation for profile in profiles])
    return {
        "replicates": len(profiles) - 1,
        "statistics": statistics,
        "frequency_of_frequencies": {"up_to": class_ends, **_band(frequencies)},
        "accumulation": {"rows": _curve_rows(sum(table.rows)).tolist(), **_band(curves)},
    }


def _band(found: np.ndarray) -> dict[str, Any]:
    """The first entry is the table's, and the others are the replicates'."""
    quantiles = {name: np.quantile(found[1:], level, axis=0).tolist() for name, level in _BAND.items()}
    return {"observed": found[0].tolist(), **quantiles}


def _frequencies(profiles: list[_Profile]) -> np.ndarray:
    """Without the last classes, which the table and nearly all replicates leave empty."""
    found = np.array([profile.frequencies for profile in profiles])
    return found[:, : np.flatnonzero(found[0] + np.quantile(found, 0.95, axis=0))[-1] + 1]


def _statistics(profiles: list[_Profile]) -> dict[str, np.ndarray]:
    found = {name: np.array([p.statistics[name] for p in profiles], float) for name in profiles[0].statistics}
    return {**found, SHAPE: _distances(_frequencies(profiles))}


def _excess(name: str, found: np.ndarray) -> float:
    """How far the table lies beyond all replicates, in units of their range; 1 if they have none."""
    observed, low, high = found[0], found[1:].min(), found[1:].max()
    beyond = max(observed - high, 0 if name == SHAPE else low - observed)
    return float(beyond / (high - low) if high > low else beyond > 0)


def _distances(frequencies: np.ndarray) -> np.ndarray:
    """Pearson's statistic of each table's classes against their average shares."""
    expected = frequencies.sum(axis=1, keepdims=True) * frequencies.sum(axis=0) / frequencies.sum()
    return np.asarray((np.square(frequencies - expected) / (expected + 1)).sum(axis=1))


def _replicate(layout: Layout, task: tuple[np.ndarray, np.random.Generator]) -> list[_Profile]:
    draws, rng = task
    profiles = []
    # A vague posterior holds a few models whose tables are far too large to draw.
    for values in draws[draws[:, 1] * layout.kappa(draws) <= _MOST_OCCURRENCES]:
        with suppress(TooLargeError):
            profiles.append(_profile(layout.model(values).sample(rng=rng).matrices))
    return profiles


def _profile(matrices: Sequence[sparse.csr_array]) -> _Profile:
    column, count = np.concatenate([m.indices for m in matrices]), np.concatenate([m.data for m in matrices])
    rows = np.array([matrix.shape[0] for matrix in matrices])
    group_of_row = np.repeat(np.arange(len(rows)), rows)
    totals, occupied = (np.bincount(column, each, matrices[0].shape[1]) for each in (count, None))
    statistics = {
        "number of features": len(totals),
        "share of features with a total of 1": _share(totals == 1),
        "largest total of a feature": totals.max(initial=0),
        "share of non-zero counts that are 1": _share(count == 1),
    }
    if len(rows) > 1:
        groups_showing = sum(np.bincount(m.indices, minlength=len(totals)) > 0 for m in matrices)
        statistics["share of features in one group only"] = _share(np.equal(groups_showing, 1))
        statistics[GROUP_SPREAD] = np.log([(matrix.nnz + 1) / matrix.shape[0] for matrix in matrices]).std()
    if rows.max() > 1:
        statistics["share of repeated features in one row only"] = _share(occupied[totals > 1] == 1)
        sums = np.concatenate([matrix @ np.ones(len(totals)) for matrix in matrices])
        means = (np.bincount(group_of_row, sums) / rows)[group_of_row]
        dispersion = np.sum(np.square(sums - means)[means > 0] / means[means > 0]) / (rows - 1).sum()
        statistics["variance of row sums within groups, over their mean"] = dispersion
    classes = np.minimum(np.ceil(np.log2(totals)).astype(int), _CLASSES - 1)
    frequencies = np.bincount(classes, minlength=_CLASSES)
    return _Profile(statistics, frequencies, accumulation(occupied, int(rows.sum())))


def _share(chosen: np.ndarray) -> float:
    return float(chosen.sum() / max(1, len(chosen)))


def _curve_rows(rows: int) -> np.ndarray:
    """Denser at the start, where the curve bends."""
    return np.unique(np.round(1 + (rows - 1) * np.linspace(0, 1, _CURVE_POINTS) ** 1.5).astype(int))


def accumulation(occupied: np.ndarray, rows: int) -> np.ndarray:
    """The mean number of features in some of the rows taken at random, given how many rows show each."""
    distinct, features = np.unique(occupied, return_counts=True)
    empty, taken = rows - distinct, _curve_rows(rows)[:, None]
    # C(empty, taken)/C(rows, taken); gammaln is infinite, so that this is 0, where taken > empty.
    among_empty = gammaln(empty + 1) - gammaln(empty - taken + 1)
    return np.asarray(-np.expm1(among_empty - gammaln(rows + 1) + gammaln(rows - taken + 1)) @ features)
