"""Holding a sampler to its exact law, in two stages.

A tally counts against a port only if its p-value is below ``_SUSPECT`` on a first sample and below
``_CONFIRMED`` on a fresh one. For a right port that has a chance of at most their product, whatever the seed.
"""

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from .._errors import InputError
from .answers import read_sample
from .experiments import Experiment
from .measures import measure
from .mistakes import MISTAKES
from .protocol import SEED_LIMIT, BadAnswer, Session
from .tally import Tally

_SUSPECT = 2e-4
_CONFIRMED = 1e-6
# The fresh sample is up to this many times the first.
_ENLARGEMENT = 4
# A mistaken law fits a sample if no tally is rarer than this under it.
_FITS = 1e-4
_SHOWN = 3


def false_alarm_rate(experiment: Experiment) -> float:
    return len(list(measure(experiment.op, experiment.args, []))) * _SUSPECT * _CONFIRMED


@dataclass
class _Sample:
    items: list[Any] = field(default_factory=list)
    requests: list[str] = field(default_factory=list)


def check_sampler(session: Session, experiment: Experiment, seed: int) -> None:
    op, args, batches = experiment.op, experiment.args, experiment.batches
    seeds = iter(random.Random(f"{seed} {experiment.id}").sample(range(SEED_LIMIT), 2 + 6 * batches))

    def extend(sample: _Sample, requests: int, size: int = experiment.size) -> _Sample:
        while len(sample.requests) < requests:
            asked = {**args, "size": size, "seed": next(seeds)}
            sample.items += read_sample(op, asked, session.ask(op, asked))
            sample.requests.append(session.last)
        return sample

    # Small requests come first, so that a fault in the shape of an answer is shown on one of them.
    extend(_Sample(), 1, size=1)
    extend(_Sample(), 1, size=10)
    first = extend(_Sample(), batches)
    if first.items[: experiment.size] == first.items[experiment.size : 2 * experiment.size]:
        raise BadAnswer("two different seeds gave the same sample", first.requests[:2])
    suspects = [i for i, tally in enumerate(measure(op, args, first.items)) if tally.p_value < _SUSPECT]
    if not suspects:
        return
    # Looking early keeps the failing requests few. The looks share the level among them.
    looks, fresh = sorted({1, batches, 2 * batches, _ENLARGEMENT * batches}), _Sample()
    for requests in looks:
        tallies = list(measure(op, args, extend(fresh, requests).items))
        if confirmed := [tallies[i] for i in suspects if tallies[i].p_value < _CONFIRMED / len(looks)]:
            mistakes = _fitting_mistakes(experiment, first.items + fresh.items)
            raise BadAnswer(_describe(confirmed), fresh.requests, mistakes)


def _describe(confirmed: list[Tally]) -> str:
    """The strongest evidence on each aspect of the law."""
    strongest: dict[str, Tally] = {}
    for tally in sorted(confirmed, key=lambda tally: tally.p_value):
        strongest.setdefault(tally.aspect, tally)
    return "; ".join(tally.describe() for tally in list(strongest.values())[:_SHOWN])


def _fitting_mistakes(experiment: Experiment, items: list[Any]) -> Iterator[str]:
    for mistake in MISTAKES:
        args = mistake.misread(experiment.args)
        with suppress(InputError):
            fits = (tally.p_value > _FITS for tally in measure(experiment.op, args, items))
            if args != experiment.args and next(fits, False) and all(fits):
                yield mistake.flag
