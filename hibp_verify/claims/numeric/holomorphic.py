"""An integrand on complex balls, for Arb's rigorous integrator.

The integrator bounds its error by the integrand's size around the path, which is sound only where the
integrand is holomorphic. So each function here gives a non-finite ball when it meets a cut or a kink.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial, reduce
from operator import add, itemgetter, mul

from flint import acb, fmpq

from .asymptotics import Approach
from .balls import UNKNOWN, Number, Undecided, is_finite, sign, tidy, whole
from .polynomials import coefficients
from .scope import Function, Scope, combine
from .tree import Node

_MOST_TERMS = 200
_NOT_HOLOMORPHIC = acb(UNKNOWN, UNKNOWN)


def _right_of(edge: int, name: str, x: acb, *parameters: acb) -> acb:
    return getattr(x, name)(*parameters) if x.real > edge else _NOT_HOLOMORPHIC


def _off_imaginary_cuts(name: str, x: acb) -> acb:
    return getattr(x, name)() if not x.real.contains(0) or abs(x.imag) < 1 else _NOT_HOLOMORPHIC


def _off_real_cuts(name: str, x: acb) -> acb:
    return getattr(x, name)() if abs(x.real) < 1 else _NOT_HOLOMORPHIC


_ELEMENTARY: dict[str, Callable[..., acb]] = {
    **{
        name: getattr(acb, name) for name in ("exp", "sin", "cos", "sin_pi", "cos_pi", "sinh", "cosh", "tanh")
    },
    **{name: partial(_off_imaginary_cuts, name) for name in ("atan", "asinh")},
    **{name: partial(_off_real_cuts, name) for name in ("asin", "acos", "atanh")},
    "log": lambda x: x.log(analytic=True),
    "pow": lambda x, y: x.pow(y, analytic=True),
    "abs": lambda x: x.real_abs(analytic=True),
    "sign": lambda x: x.real_sgn(analytic=True),
    "floor": lambda x: x.real_floor(analytic=True),
    "max": lambda *args: reduce(lambda x, y: x.real_max(y, analytic=True), args),
}
# Their balls are so wide on wide arguments that only a few digits can be afforded.
_SPECIAL: dict[str, Callable[..., acb]] = {
    **{name: getattr(acb, name) for name in ("gamma", "rgamma", "erf", "erfc", "erfi")},
    "loggamma": partial(_right_of, 0, "lgamma"),
    "lowergamma": lambda a, x: _right_of(0, "gamma_lower", x, a) if a.real > 0 else _NOT_HOLOMORPHIC,
    "uppergamma": lambda a, x: _right_of(0, "gamma_upper", x, a),
    "expint": lambda order, x: _right_of(0, "expint", x, order),
}


def holomorphic(node: Node, scope: Scope, path: Approach, special: bool) -> Function:
    """An integral's integrand in t = log X, along a path. It is real on the real line wherever it is finite.

    Raises ``Undecided`` for a tree that has no such form.
    """
    function = _Compiler(node.name, scope, path, special).compiled(node.args[0])
    origin, outward, forward = acb(path.origin), path.outward > 0, path.step > 0
    log_step = acb(abs(path.step)).log()

    def integrand(t: acb) -> Number:
        log_distance = log_step + t if outward else log_step - t
        distance = log_distance.exp()
        return function((origin + distance if forward else origin - distance, log_distance)) * distance

    return integrand


@dataclass(frozen=True)
class _Compiler:
    """Its functions take a pair: x, and the logarithm of its distance from the path's origin."""

    name: str
    scope: Scope
    path: Approach
    special: bool

    def compiled(self, node: Node) -> Function:
        if self.name not in node.free:
            constant = self._constant(node)
            return lambda _: constant
        if node.op == "symbol":
            return itemgetter(0)
        if node.op in ("sum", "product"):
            return self._unrolled(node)
        if node.op in ("add", "mul"):
            return reduce(partial(combine, add if node.op == "add" else mul), map(self.compiled, node.args))
        if node.op in ("pow", "log") and (log := self._logarithm(node.args[0])) is not None:
            if node.op == "log":
                return log
            exponent = self.compiled(node.args[1])
            return lambda pair: (exponent(pair) * log(pair)).exp()
        if node.op == "pow" and (n := self._whole(node.args[1])) is not None:
            base, times = self.compiled(node.args[0]), acb(n)
            return lambda pair: y**times if (y := base(pair)).is_finite() else _NOT_HOLOMORPHIC
        function = _ELEMENTARY.get(node.op) or (_SPECIAL.get(node.op) if self.special else None)
        if function is None:
            raise Undecided(f"{node.op} cannot be enclosed")
        first, *others = parts = [self.compiled(arg) for arg in node.args]
        if not others:
            return lambda pair: function(first(pair))
        return (
            combine(function, *parts) if len(parts) == 2 else lambda pair: function(*[f(pair) for f in parts])
        )

    def _constant(self, node: Node) -> acb:
        value = tidy(self.scope.value(node))
        if type(value) is acb or not is_finite(value):
            raise Undecided("the integrand is complex")
        return acb(value)

    def _whole(self, node: Node) -> int | None:
        return None if self.name in node.free else whole(self.scope.value(node))

    def _logarithm(self, node: Node) -> Function | None:
        """The logarithm of an exponential, or of a multiple of the distance. In t these have no cut."""
        if node.op == "exp":
            return self.compiled(node.args[0])
        line = coefficients(node, self.name, self.scope)
        if line is None or len(line) != 2 or whole(line[0] + line[1] * self.path.origin) != 0:
            return None
        if sign(line[1] * self.path.step) != 1:
            return None
        shift = acb(abs(line[1])).log()
        return itemgetter(1) if shift == 0 else lambda pair: pair[1] + shift

    def _unrolled(self, node: Node) -> Function:
        low, high = map(self._whole, node.args[1:])
        if low is None or high is None or not -1 <= high - low < _MOST_TERMS:
            raise Undecided(f"this {node.op} cannot be enclosed")
        scopes = (self.scope.at(node.name, fmpq(index)) for index in range(low, high + 1))
        parts = [replace(self, scope=scope).compiled(node.args[0]) for scope in scopes]
        operation, start = (add, acb(0)) if node.op == "sum" else (mul, acb(1))

        def function(pair: tuple[acb, acb]) -> Number:
            self.scope.work.charge(len(parts) * node.weight)
            return reduce(operation, (part(pair) for part in parts), start)

        return function
