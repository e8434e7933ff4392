"""Half of an interval of integration, mapped so that its end lies at X = ∞ and its start at X = 1."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial

from flint import arb

from ...arithmetic.balls import Number, tidy
from ...arithmetic.failures import MayDiverge, Undecided
from ...arithmetic.magnitudes import epsilon
from ...trees.node import Node, nesting
from .asymptotics import Approach, expand, with_enough_terms
from .scales import FLAT
from .scope import Function, Scope
from .series import Series
from .tails import convergent, oscillates

_ORDER, _OSCILLATING_ORDER = 8, 32
_MOST_BITS = 20_000
# As a logarithm; beyond every landmark.
_FURTHEST = 1000


class End:
    """Making one raises ``Undefined`` if the integral is seen to diverge there."""

    def __init__(self, node: Node, scope: Scope, path: Approach) -> None:
        self.node, self.scope, self.path = node, scope, path
        self._functions: dict[int, Function] = {}
        self._nested = nesting(node) > 1
        self._bits = scope.goal // (_ORDER - 2) + 2
        self._far = 1 / epsilon(self._bits)
        self.series: Series | None = None
        with suppress(Undecided):
            self.series = self._expansion(_ORDER, self._bits)

    def _expansion(self, order: int, bits: int) -> Series:
        return with_enough_terms(partial(self._expanded, bits * arb.const_log2()), order)

    def _expanded(self, log_start: arb, order: int) -> Series:
        series = expand(self.node.args[0], self.node.name, self.scope, self.path, order, log_start)
        jacobian = Series(series.frame, {series.frame.power(self.path.outward - 1): abs(self.path.step)})
        return convergent(series * jacobian, "an integral")

    def expansions(self) -> Iterator[Series]:
        """Expansions of the integrand in X that start further and further out."""
        if self.series is None:
            return
        if oscillates(self.series):
            # Every oscillation before the start has to be integrated, so start early with many terms.
            for bits in (4, 8, 10, 12, 16, 24, 32, 48, 64):
                yield self._expansion(_OSCILLATING_ORDER, bits)
            return
        yield self.series
        bits = self._bits
        while (bits := 2 * bits) < _MOST_BITS:
            yield self._expansion(_ORDER, bits)

    def height(self, x: arb, extra_bits: int = 0) -> Number:
        """X times the integrand in X, which is the integrand in log X."""
        if extra_bits:
            with self.scope.with_more_bits(extra_bits) as scope:
                return self._height(x, scope)
        return self._height(x, self.scope)

    def _height(self, x: arb, scope: Scope) -> Number:
        if scope.goal not in self._functions:
            self._functions[scope.goal] = scope.function(self.node.args[0], self.node.name)
        origin, step = self.path.origin, self.path.step
        offset = step * x if self.path.outward > 0 else step / x
        # An inner integral can tell its exponents apart only if they are exact.
        place = origin + (tidy(offset.mid()) if self._nested else offset)
        return self._functions[scope.goal](place) * abs(offset)

    def sharp_height(self, x: arb, tolerance: arb) -> tuple[int, Number]:
        """The further precision that cancellation takes at X, and the height that it gives."""
        extra, goal = 0, self.scope.goal
        while extra <= _MOST_BITS:
            height = self.height(x, extra)
            if height.is_finite() and (height.rel_accuracy_bits() >= goal - 8 or height.rad() <= tolerance):
                return extra, height
            if extra > 2 * goal and tolerance == 0 and height.is_finite() and x < 8:
                return extra, height
            extra = 2 * extra + 64
        raise Undecided("an integrand cannot be evaluated near an end")

    def accurate_height(self, x: arb, tolerance: arb) -> Number:
        """Far out, where cancellation would take many bits, the expansion stands for the integrand."""
        if x > self._far:
            log_x = x.log()
            if self._is_negligible(log_x, tolerance):
                return arb(0)
            if self._far_expansion is not None and log_x > self._far_expansion.frame.log_start:
                return self._far_expansion.value(log_x) * x
            if log_x > _MOST_BITS:
                doubt = MayDiverge if self.series is None else Undecided
                raise doubt("an integrand decays too slowly, if at all")
        return self.sharp_height(x, tolerance)[1]

    def _is_negligible(self, log_x: arb, tolerance: arb) -> bool:
        if self.series is None or not self.series.frame.valid or (envelope := self.series.envelope()) is None:
            return False
        # An exponential decay is evaluated no further out than Arb can follow it.
        near = log_x.min(arb(_FURTHEST))
        scale, size = envelope
        return scale[0] < FLAT and bool(size * self.series.frame.value(scale, near) * near.exp() <= tolerance)

    @cached_property
    def _far_expansion(self) -> Series | None:
        with suppress(Undecided):
            for series in self.expansions():
                if series.error is None and series.frame.valid:
                    return series
                if series.error is None or not series.terms:
                    continue
                scale, c = next(iter(series.terms.items()))
                if scale[0] != FLAT:
                    break
                share = series.error[1] * series.frame.bound(series.frame.over(series.error[0], scale))
                if series.frame.valid and share < abs(c) * epsilon(self.scope.goal):
                    return series
        return None
