"""Definition (2.9), step by step: B₀, then each μ_j, then the entries."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.random import Generator

from .draws import Array, Draws, Occurrences, keep_occurring
from .jumps import LARGEST_CUT, choose_cut, draw_jumps
from .quadrature import integrate
from .setting import Group, Setting

# A simulation is within this total variation of the definition. B₀ and each μ_j get an equal share of it.
BIAS = 1e-5


@dataclass(frozen=True)
class Base:
    """B₀ in each of ``size`` draws: the draw that each atom belongs to, in order, and its weight."""

    size: int
    draw: Array
    weight: Array


@dataclass(frozen=True)
class Points:
    """The points of (2.9) for one group: an atom of B₀, a jump of μ_j, and an entry for each row."""

    atom: Array
    jump: Array
    entries: Array


@dataclass(frozen=True)
class World:
    """Everything that the definition speaks of, observed or not."""

    base: Base
    points: tuple[Points, ...]


def draws_by_definition(setting: Setting, rng: Generator, size: int) -> Draws:
    return observe(setting, rng, size)[0]


def observe(setting: Setting, rng: Generator, size: int) -> tuple[Draws, Array]:
    """What the rows show, and the jump of B₀ behind each feature."""
    world = simulate(setting, rng, size, seen_only=True)
    groups = [Occurrences(points.atom, points.entries.astype(float)) for points in world.points]
    draws, atoms = keep_occurring(size, world.base.draw, groups)
    return draws, world.base.weight[atoms]


def simulate(setting: Setting, rng: Generator, size: int, seen_only: bool = False) -> World:
    """With ``seen_only``, the points whose entries are all zero are left out. They are most of the work."""
    base = draw_base(setting, rng, size)
    points = (_points(group, group_cut(setting, group), base, rng, seen_only) for group in setting.groups)
    return World(base, tuple(points))


def simulate_given(
    weights: Sequence[float], groups: Sequence[Group], rng: Generator, size: int, seen_only: bool = False
) -> World:
    """With B₀ held at these weights. Atom k of draw n is number n × len(weights) + k."""
    base = Base(size, np.repeat(np.arange(size), len(weights)), np.tile(weights, size))
    points = (_points(group, cut_given(weights, groups, group), base, rng, seen_only) for group in groups)
    return World(base, tuple(points))


def draw_base(setting: Setting, rng: Generator, size: int) -> Base:
    return Base(size, *draw_jumps(setting.base, base_cut(setting), np.full(size, setting.mass), rng))


def _points(group: Group, cut: float, base: Base, rng: Generator, seen_only: bool) -> Points:
    """The intensity is ρ(s) B₀(dω) ∏ G(da | s): jumps come at rate B₀(Ω), and fall on atoms by weight."""
    totals = np.bincount(base.draw, base.weight, base.size)
    draw, jump = draw_jumps(group.levy, cut, totals, rng)
    place, entries = rng.random(len(draw)), draw_entries(group, jump, rng)
    if seen_only:
        seen = np.flatnonzero(entries.any(axis=1))
        draw, jump, place, entries = draw[seen], jump[seen], place[seen], entries[seen]
    first = np.cumulative_sum(np.bincount(base.draw, minlength=base.size), include_initial=True)
    reached = np.cumulative_sum(base.weight, include_initial=True)
    position = reached[first[draw]] + place * totals[draw]
    # Rounding in the running sum must not move a jump into a neighbouring draw.
    atom = (np.searchsorted(reached, position, side="right") - 1).clip(first[draw], first[draw + 1] - 1)
    return Points(atom, jump, entries)


def draw_entries(group: Group, jump: Array, rng: Generator) -> Array:
    # Rows are the slow axis in memory, which makes reducing over them quick.
    return group.slab.draw(np.broadcast_to(jump, (group.rows, len(jump))), rng).T


@cache
def base_cut(setting: Setting) -> float:
    """An atom of weight λ shows itself only through a Poisson(λ × rate) number of seen or large jumps."""
    rate = sum(
        integrate(group.levy, group.seen, high=LARGEST_CUT)
        + integrate(group.levy, np.ones_like, low=LARGEST_CUT)
        for group in setting.groups
    )
    return choose_cut(setting.base, rate + 1, BIAS / (len(setting.groups) + 1) / setting.mass)


@cache
def group_cut(setting: Setting, group: Group) -> float:
    mean_mass = setting.mass * integrate(setting.base, np.positive)
    return choose_cut(group.levy, group.slab.reach(group.rows), BIAS / (len(setting.groups) + 1) / mean_mass)


def cut_given(weights: Sequence[float], groups: Sequence[Group], group: Group) -> float:
    return choose_cut(group.levy, group.slab.reach(group.rows), BIAS / len(groups) / sum(weights))
