"""The Monte Carlo route: screen one sample, and confirm on fresh ones whatever looks wrong."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...claims.evidence import Effort, Evidence
from ...claims.trials import FALSE_ALARM, THOROUGH_FACTOR, Experiment, stream_seed
from .cells import Array, Intervals, Listed, Undecidable
from .events import Events, batches, choose_events, samplers
from .significance import Frequencies, contradicted, screen, smallest_error

SCREEN_LEVEL = 1e-3
# The fresh sample is looked at when it reaches these multiples of the first. The looks share the level.
_LOOKS = (2, 4, 8)
_LOOK_LEVEL = FALSE_ALARM / len(_LOOKS)
# A difference that is confirmed at this level only is too doubtful to refute a claim or to pass it.
_DOUBT_LEVEL = 1e-6
_FEWEST_SAMPLES = 1000
_SMALL_SAMPLE = 2000
_COARSEST_ERROR = 0.2


@dataclass(frozen=True)
class _FirstStage:
    events: Events
    # Samples × cells.
    cell_counts: Array
    found: Frequencies
    p_value: float


def simulate(claim: Experiment, effort: Effort) -> Evidence:
    size = claim.samples * (THOROUGH_FACTOR if effort.thorough else 1)
    try:
        if size < _FEWEST_SAMPLES:
            raise Undecidable(f"{size} samples are too few; the least is {_FEWEST_SAMPLES:,}")
        return _judge(claim, effort.seed, size)
    except Undecidable as reason:
        return Evidence("monte-carlo", "inconclusive", f"Not tested: {reason}.", {"samples": 0})


def first_stage_p_values(claim: Experiment, seeds: range) -> list[float]:
    """One p-value a seed, from small samples. They are uniform if the claim is true."""
    streams = (np.random.default_rng(stream_seed(claim, seed, "calibration")) for seed in seeds)
    return [_first_stage(claim, rng, _SMALL_SAMPLE).p_value for rng in streams]


def _judge(claim: Experiment, seed: int, size: int) -> Evidence:
    rng = np.random.default_rng(stream_seed(claim, seed, "experiment"))
    first = _first_stage(claim, rng, size)
    _require_common_outcomes(first)
    stages = [(size, SCREEN_LEVEL), (_LOOKS[-1] * size, _LOOK_LEVEL)]
    common, rare = (smallest_error(first.found, chance, stages, claim.bias) for chance in (0.5, 0.01))
    details = _details(claim, seed, first, common, rare)
    against = "a second sampler" if claim.law is None else "the exact law"
    summary = f"{size:,} draws agree with {against} (p = {first.p_value:.2g})."
    if first.p_value < SCREEN_LEVEL:
        fresh, wrong = _confirm(claim, first.events, rng, size)
        details["confirmation_samples"] = fresh.size
        if wrong:
            return _refutation(first.events, fresh, wrong, details)
        if contradicted(fresh, claim.bias, _DOUBT_LEVEL):
            reason = "Two samples suggest a difference, too small to confirm; run with more samples."
            return Evidence("monte-carlo", "inconclusive", reason, details)
        summary = (
            f"{size:,} draws looked unlike {against} (p = {first.p_value:.2g}), "
            f"but {fresh.size:,} fresh ones confirmed no difference."
        )
    if common > _COARSEST_ERROR:
        reason = f"The test is too weak: it could miss an error of {common:.2g} in a probability."
        return Evidence("monte-carlo", "inconclusive", reason, details)
    return Evidence("monte-carlo", "pass", summary, details)


def _first_stage(claim: Experiment, rng: np.random.Generator, size: int) -> _FirstStage:
    events = choose_events(claim, rng, size)
    cell_counts, first_batches = _tally(claim, events, rng, size)
    found = Frequencies(size, cell_counts @ events.membership.T, events.probabilities())
    return _FirstStage(events, cell_counts, found, screen(found, events.covariance(first_batches), rng))


def _require_common_outcomes(first: _FirstStage) -> None:
    """A statistic that nearly always falls in its cell for “any other” outcome tests nothing."""
    for name, cells in first.events.cells.items():
        others = first.cell_counts[:, first.events.starts[name] + len(cells) - 1].min()
        if isinstance(cells, Listed) and others > 0.9 * first.found.size:
            raise Undecidable(f"the outcomes of “{name}” are too scattered for a sample of this size")


def _tally(claim: Experiment, events: Events, rng: np.random.Generator, size: int) -> tuple[Array, Array]:
    """Each sampler's count in each cell, and the cells of the draws in their first batches."""
    counts = np.zeros((len(samplers(claim)), events.membership.shape[1]), dtype=np.int64)
    kept = []
    for row, sampler in zip(counts, samplers(claim), strict=True):
        for index, batch in enumerate(batches(sampler, rng, size)):
            located = events.locate(batch)
            row += events.count(located)
            if index == 0:
                kept.append(located)
    return counts, np.concatenate(kept)


def _confirm(
    claim: Experiment, events: Events, rng: np.random.Generator, size: int
) -> tuple[Frequencies, list[int]]:
    """The draws are fresh and the looks are fixed, so the looks' levels add up whatever the screen saw."""
    fresh = Frequencies(0, np.zeros(1), events.probabilities())
    for look in _LOOKS:
        added, _ = _tally(claim, events, rng, look * size - fresh.size)
        fresh = Frequencies(look * size, fresh.counts + added @ events.membership.T, fresh.exact)
        if wrong := contradicted(fresh, claim.bias, _LOOK_LEVEL):
            return fresh, wrong
    return fresh, []


def _refutation(events: Events, fresh: Frequencies, wrong: list[int], details: dict[str, Any]) -> Evidence:
    # A single cell makes a plainer witness than a run of them.
    event = min(wrong, key=lambda event: events.spans[event][1] != events.spans[event][2])
    name, first, last = events.spans[event]
    shares = fresh.counts[:, event] / fresh.size
    witness = {
        "statistic": name,
        "event": events.cells[name].describe(first, last),
        "simulated": f"{shares[0]:.4g}",
        "expected": f"{shares[1] if fresh.exact is None else fresh.exact[event]:.4g}",
        "samples": fresh.size,
        "level": f"{FALSE_ALARM:g}",
    }
    source = "the second sampler" if fresh.exact is None else "the law"
    summary = (
        f"In {fresh.size:,} fresh draws, “{name}” was {witness['event']} with frequency "
        f"{witness['simulated']}, where {source} gives {witness['expected']}."
    )
    return Evidence("monte-carlo", "fail", summary, details, witness)


def _details(claim: Experiment, seed: int, first: _FirstStage, common: float, rare: float) -> dict[str, Any]:
    details: dict[str, Any] = {
        "samples": first.found.size,
        "p_value": _rounded(first.p_value),
        "statistics": list(first.events.cells),
        "bias": claim.bias,
        "power": (
            f"Nine times in ten it catches an error of {common:.2g} in the probability of any of its "
            f"{len(first.events.spans)} events, and of {rare:.2g} where that probability is 0.01."
        ),
    }
    if picture := _pmf(first):
        details["pmf"] = picture
    if claim.calibration:
        reruns = range(seed * claim.calibration, (seed + 1) * claim.calibration)
        details["calibration"] = [*map(_rounded, first_stage_p_values(claim, reruns))]
    return details


def _pmf(first: _FirstStage) -> dict[str, Any] | None:
    """The first statistic's exact and simulated probabilities, if it is discrete."""
    exact, simulated = first.events.exact, first.cell_counts[0] / first.found.size
    name, cells = next(iter(first.events.cells.items()))
    if exact is None or (isinstance(cells, Intervals) and cells.cuts.dtype.kind == "f"):
        return None
    shown = [cell for cell in range(len(cells)) if exact[cell] + simulated[cell] > 1e-7]
    return {
        "label": name,
        "outcomes": [cells.describe(cell, cell) for cell in shown],
        "exact": [_rounded(exact[cell]) for cell in shown],
        "simulated": [_rounded(simulated[cell]) for cell in shown],
    }


def _rounded(value: float) -> float:
    """Last digits vary with the linear algebra library, and a report should not."""
    return float(f"{value:.4g}")
