"""Values at a few unremarkable points, within a budget of steps, for trying out repairs."""

from typing import Any

import mpmath
import sympy as sp
from flint import acb

from ..arithmetic.balls import ball
from ..arithmetic.magnitudes import accurate_bits
from ..claims.claim import Identity
from ..routes.numeric.evaluation import at_precision, read
from ..routes.numeric.picks import at_random
from ..routes.numeric.region import Values
from ..routes.numeric.sampler import Recipe, Sampler
from ..routes.numeric.translation import translate

# Enough to tell apart two sides that differ in the 35th digit.
BITS = 140
ROUGH_BITS = 24
_POINTS, _COMPARED = 14, 5
# In the numeric route's steps, of about a microsecond.
_VALUE_BUDGET, _BUDGET = 600_000, 4_000_000


class Probe:
    def __init__(self, claim: Identity) -> None:
        sampler = Sampler(claim, 0)
        found: dict[str, Values] = {}
        for reach in (4,) * 20 + (16,) * 30:
            values = sampler.build(Recipe(others=at_random(reach))) if len(found) < _POINTS else None
            if values is not None:
                found.setdefault(str(sorted(values.items())), sampler.completed(values))
        self._points = list(found.values())
        self._known: dict[tuple[sp.Expr, int, int], Any] = {}
        self._left = _BUDGET

    @property
    def is_spent(self) -> bool:
        return self._left <= 0

    def renew_budget(self) -> None:
        self._left = _BUDGET

    def values(self, expression: sp.Expr) -> list[Any]:
        """A real mpmath number at each point, or None where there is none within reach."""
        return [self._value(expression, point, BITS) for point in range(len(self._points))]

    def agree(self, target: sp.Expr, candidate: sp.Expr, finest: int = BITS) -> bool:
        """Whether the candidate has the target's value wherever that was found, and that was somewhere."""
        compared = 0
        for bits in (ROUGH_BITS, finest):
            for point in range(len(self._points) if bits == BITS else min(_COMPARED, len(self._points))):
                wanted = self._value(target, point, bits)
                if wanted is None:
                    continue
                got = self._value(candidate, point, bits)
                with mpmath.workprec(2 * BITS):
                    if got is None or abs(got - wanted) > mpmath.ldexp(abs(wanted), 8 - bits):
                        return False
                compared += 1
        return compared > 0

    def _value(self, expression: sp.Expr, point: int, bits: int) -> Any:
        if (key := (expression, point, bits)) not in self._known and not self.is_spent:
            self._known[key] = self._computed(expression, self._points[point], bits)
        return self._known.get(key)

    def _computed(self, expression: sp.Expr, values: Values, bits: int) -> Any:
        goal = bits + 20
        reading = read(translate(expression), values, goal, _VALUE_BUDGET)
        # Building and translating a candidate is work too.
        self._left -= reading.cost + 500
        if not reading.finite or type(reading.value) is acb or accurate_bits(reading.value) < bits:
            return None
        with at_precision(values, goal, 0), mpmath.workprec(goal):
            return mpmath.mpf(tuple(map(int, ball(reading.value).mid().man_exp())))
