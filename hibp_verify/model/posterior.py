"""The posteriors of B_0 and of each μ_j given the occurrences, and prediction: Sections 3.3 to 3.5."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._float_errors import lenient_members
from ..kernels import variates
from ..kernels.special import Floats, Integers, Values
from .group import Group, sample_hazards, stored
from .levy import Levy
from .memory import require_memory
from .occurrences import Occurrences, from_entries
from .sharing import allocatable, sample_features


class Base(NamedTuple):
    """(3.14): B_0 is CRM(``unseen``, G_0) plus a jump L_k at each feature, which has n_k = ``counts[k]``."""

    prior: Levy
    mass: float
    kappa: float
    counts: Integers

    @property
    def unseen(self) -> Levy:
        """τ_{0,J}(λ) = e^(−κλ) τ_0(λ)."""
        return self.prior.tilted(self.kappa)

    def sample_jumps(self, size: int, rng: np.random.Generator) -> Floats:
        """(3.10): all the L_k, ``size`` times over."""
        return self.prior.sample_jumps(np.tile(self.counts.astype(float), size), self.kappa, rng)


def sample_seen_hazards(group: Group, seen: Occurrences, size: int, rng: np.random.Generator) -> Floats:
    """(3.17): given B_0, μ_j is CRM(``group.thinned``, B_0) plus these jumps, one for each occurrence."""
    return group.slab.sample_posterior_hazards(group.levy, group.rows, seen, size, rng)


class _Entries(NamedTuple):
    """Non-zero entries of occurrences, and for each the place that it adds to."""

    place: Integers
    values: Values


def _next_entries(
    base: Base, group: Group, seen: Occurrences, size: int, rng: np.random.Generator
) -> tuple[_Entries, _Entries, _Entries, Integers]:
    """Proposition 3.5: the three parts of ``size`` next rows, and the row that each new feature belongs to.

    Their places count along all the rows: over occurrences, known features and new features in turn.
    """
    require_memory(size * (len(seen) + base.counts.size), "jumps")
    gamma = float(group.gamma(group.rows + 1))
    # (3.20): an entry from the jump of each occurrence seen
    hazard = sample_seen_hazards(group, seen, size, rng)
    repeated = np.flatnonzero(rng.standard_exponential(hazard.size) < hazard)
    # (3.21): Poisson(γ L_k) further occurrences of each known feature, and MtP many of each new one
    further = allocatable(variates.poisson(gamma * base.sample_jumps(size, rng), rng), "occurrences")
    owner, counts = sample_features(base.unseen, base.mass, gamma, size, rng)
    fresh, new = (np.repeat(np.arange(n.size), n) for n in (further, counts))
    # (3.19): their entries are those of occurrences in one row under ρ_{j,M_j}
    unseen = sample_hazards(Group(group.slab, group.thinned, 1), fresh.size + new.size, rng)
    hazard = np.concatenate([hazard[repeated], unseen])
    values = stored(group.slab, group.slab.sample_values(hazard, np.ones(hazard.size, dtype=np.int64), rng))
    first, second, third = np.split(values, [repeated.size, repeated.size + fresh.size])
    return _Entries(repeated, first), _Entries(fresh, second), _Entries(new, third), owner


@dataclass(frozen=True, eq=False)
class Row:
    """A next row: its values at the r features ``seen`` so far, and at ``new`` ones."""

    seen: Values
    new: Values


@lenient_members
@dataclass(frozen=True, eq=False)
class Rows(Sequence[Row]):
    """Independent next rows, by the three parts of Proposition 3.5.

    ``repeated`` comes from the occurrences already seen (3.20), and ``fresh`` from further occurrences of
    known features (3.21); each has a line for every row. The value ``new[i]`` belongs to row ``owner[i]``.
    """

    repeated: Values
    fresh: Values
    new: Values
    owner: Integers

    @cached_property
    def seen(self) -> Values:
        return np.asarray(self.repeated + self.fresh)

    def __len__(self) -> int:
        return len(self.repeated)

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[i] for i in chosen]
        start, stop = self.owner.searchsorted((chosen, chosen + 1))
        return Row(self.seen[chosen], self.new[start:stop])


def predict(base: Base, group: Group, seen: Occurrences, size: int, rng: np.random.Generator) -> Rows:
    """Next rows, in which the entries of a feature's occurrences are added up."""
    repeated, fresh, new, owner = _next_entries(base, group, seen, size, rng)
    r = base.counts.size
    line, occurrence = np.divmod(repeated.place, max(len(seen), 1))
    repeated = _Entries(line * r + seen.feature[occurrence], repeated.values)
    return Rows(_added(repeated, size, r), _added(fresh, size, r), _added(new, owner.size), owner)


def grow(base: Base, group: Group, seen: Occurrences, rng: np.random.Generator) -> tuple[int, Occurrences]:
    """With a next row added: the number of features, and the group's occurrences."""
    repeated, fresh, new, owner = _next_entries(base, group, seen, 1, rng)
    feature = np.concatenate([seen.feature, fresh.place, base.counts.size + new.place])
    extended = np.concatenate([repeated.place, np.arange(len(seen), feature.size)])
    return base.counts.size + owner.size, from_entries(
        feature,
        np.concatenate([np.repeat(np.arange(len(seen)), seen.sizes), extended]),
        np.concatenate([seen.rows, np.full(extended.size, group.rows)]),
        stored(group.slab, np.concatenate([seen.values, repeated.values, fresh.values, new.values])),
    )


def _added(entries: _Entries, *shape: int) -> Values:
    sums = np.zeros(shape, dtype=entries.values.dtype)
    np.add.at(sums.ravel(), entries.place, entries.values)
    return sums
