"""The parameters of a hierarchy, and the small changes to them that experiments make."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .densities import Density
from .draws import Array
from .slabs import Slab


@dataclass(frozen=True)
class Group:
    slab: Slab
    levy: Density
    rows: int

    def seen(self, s: Array) -> Array:
        """The chance that a jump s gives a non-zero entry in some row."""
        return -np.expm1(self.rows * self.slab.log_spike(s)) if self.rows else np.zeros_like(s)


@dataclass(frozen=True)
class Setting:
    """A model, as parameters only."""

    base: Density
    groups: tuple[Group, ...]
    mass: float = 1.0

    @classmethod
    def of(cls, base: Density, *groups: Group, mass: float = 1.0) -> "Setting":
        return cls(base, groups, mass)

    def with_group(self, j: int, **changes: Any) -> "Setting":
        changed = replace(self.groups[j], **changes)
        return replace(self, groups=(*self.groups[:j], changed, *self.groups[j + 1 :]))

    def with_next_row(self, j: int) -> "Setting":
        return self.with_group(j, rows=self.groups[j].rows + 1)

    def with_alpha_off(self, by: float, j: int | None = None) -> "Setting":
        """In the base, or in group j."""
        if j is None:
            return replace(self, base=replace(self.base, alpha=self.base.alpha + by))
        levy = self.groups[j].levy
        return self.with_group(j, levy=replace(levy, alpha=levy.alpha + by))
