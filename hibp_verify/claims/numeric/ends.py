"""Half of an interval of integration, mapped so that its end lies at X = ∞ and its start at X = 1."""

from collections.abc import Iterator
from functools import partial

from flint import acb, arb, ctx, fmpq

from .asymptotics import Approach, expand, with_enough_terms
from .balls import Number, Undecided, accurate_bits, ball, is_finite, radius, tidy
from .scope import Function, Scope
from .series import Series
from .tails import convergent, oscillates
from .tree import Node, nesting

_ORDER, _OSCILLATING_ORDER = 8, 32
_MOST_BITS = 20_000


class End:
    """Making one raises ``Undefined`` if the integral is seen to diverge there."""

    def __init__(self, node: Node, scope: Scope, path: Approach) -> None:
        self.node, self.scope, self.path = node, scope, path
        self._functions: dict[int, Function] = {}
        self._nested = nesting(node) > 1
        self.series: Series | None
        try:
            self.series = self._expansion(_ORDER, scope.goal // (_ORDER - 2) + 2)
        except Undecided:
            self.series = None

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
            yield from (
                self._expansion(_OSCILLATING_ORDER, bits) for bits in (4, 8, 10, 12, 16, 24, 32, 48, 64)
            )
            return
        yield self.series
        bits = self.scope.goal // (_ORDER - 2) + 2
        while (bits := 2 * bits) < _MOST_BITS:
            yield self._expansion(_ORDER, bits)

    def height(self, x: arb, extra_bits: int = 0) -> Number:
        """X times the integrand in X, which is the integrand in log X."""
        if extra_bits == 0:
            return self._height(x, self.scope)
        with self.scope.sharper(extra_bits) as scope:
            return self._height(x, scope)

    def _height(self, x: arb, scope: Scope) -> Number:
        if ctx.prec not in self._functions:
            self._functions[ctx.prec] = scope.function(self.node.args[0], self.node.name)
        offset = self.path.step * (x if self.path.outward > 0 else 1 / x)
        if self._nested:
            # An inner integral can tell its exponents apart only if they are exact.
            offset = tidy(ball(offset).mid())
        return self._functions[ctx.prec](self.path.origin + offset) * ball(abs(offset))

    def extra_bits(self, x: arb, tolerance: arb) -> tuple[int, Number]:
        """The precision that cancellation takes at X, and the height that it gives."""
        extra = 0
        while True:
            height = self.height(x, extra)
            if is_finite(height) and (
                radius(height) <= tolerance or accurate_bits(height) >= self.scope.goal
            ):
                return extra, height
            extra = 2 * extra + 64
            if extra > _MOST_BITS:
                raise Undecided("an integrand cannot be evaluated near an end")

    def on_complex(self, function: Function, t: acb) -> acb:
        offset = self.path.step * (t if self.path.outward > 0 else -t).exp()
        value = function(offset + self.path.origin) * offset
        return value if self.path.step > fmpq(0) else -value
