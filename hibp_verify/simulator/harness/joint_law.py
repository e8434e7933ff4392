"""Statistics of the measures and the data together, for testing a posterior.

The last row of every group is further data, and the rows before it are the data that were conditioned on.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from ..definition import Points, World
from ..draws import Array
from ..jumps import LARGEST_CUT, jump_range
from .statistics import one_per_draw

Statistics = Callable[[World, Generator], dict[str, Array]]


def _at_atoms(world: World, points: Points, values: Array) -> Array:
    return np.bincount(points.atom, values, len(world.base.draw))


def _occurrences(world: World) -> Array:
    """At each atom, in the data."""
    seen = [points.atom[points.entries[:, :-1].any(axis=1)] for points in world.points]
    return np.bincount(np.concatenate(seen), minlength=len(world.base.draw))


def of_base(world: World, rng: Generator) -> dict[str, Array]:
    base, n = world.base, _occurrences(world)
    further = np.sum([_at_atoms(world, each, each.entries[:, -1] != 0) for each in world.points], axis=0)
    seen, visible = n > 0, base.weight * (base.weight > LARGEST_CUT)
    one = partial(one_per_draw, base.size, base.draw[seen], rng=rng)
    add = partial(np.bincount, base.draw, minlength=base.size)
    return {
        "a feature's jump": one(visible[seen]),
        "a feature's jump over its occurrences": one(visible[seen] / n[seen]),
        "a feature's occurrences, and the range of its jump": one(
            np.column_stack([n, jump_range(base.weight)])[seen]
        ),
        "a feature's occurrences, before and after": one(np.column_stack([n, further])[seen]),
        "the features' jumps, added": add(visible * seen),
        "the other jumps, added": add(visible * ~seen),
        "features, other large jumps and new features": np.column_stack(
            [add(seen), add(~seen & (visible > 0)), add(~seen & (further > 0))]
        ).astype(int),
    }


def of_groups(world: World, rng: Generator) -> dict[str, Array]:
    base, feature = world.base, _occurrences(world) > 0
    one_feature = partial(one_per_draw, base.size, base.draw[feature], rng=rng)
    statistics: dict[str, Array] = {}
    for j, points in enumerate(world.points):
        draw, past = base.draw[points.atom], points.entries[:, :-1]
        seen, visible = past.any(axis=1), points.jump * (points.jump > LARGEST_CUT)
        one = partial(one_per_draw, base.size, draw[seen], rng=rng)
        add = partial(np.bincount, draw, minlength=base.size)
        products = _at_atoms(world, points, visible * ~seen) * np.maximum(base.weight, LARGEST_CUT)
        summary = np.column_stack([np.ceil(past[seen].sum(axis=1)), jump_range(points.jump[seen])])
        named = {
            "an occurrence's jump": one(visible[seen]),
            "an occurrence's total, and the range of its jump": one(summary),
            "unseen jumps at features, added": add(visible * (~seen & feature[points.atom])),
            "unseen jumps elsewhere, added": add(visible * ~feature[points.atom]),
            "unseen jumps at a feature, times its jump": one_feature(products[feature]),
            "the further row, added": add(points.entries[:, -1]),
        }
        statistics |= {f"group {j}: {name}": values for name, values in named.items()}
    return statistics
