"""An integrand on complex balls, for Arb's rigorous integrator.

The integrator bounds its error by the integrand's size around the path, which is sound only where the
integrand is holomorphic. So each function here gives a non-finite ball when it meets a cut or a kink.
"""

from collections.abc import Callable
from functools import partial, reduce
from operator import add, mul

from flint import acb, fmpq

from .balls import UNKNOWN, Number, Undecided, is_finite, tidy, whole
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


def holomorphic(node: Node, name: str, scope: Scope, special: bool) -> Function:
    """Real on the real line wherever it is finite. Raises ``Undecided`` for a tree that has no such form."""
    if name not in node.free:
        value = tidy(scope.value(node))
        if type(value) is acb or not is_finite(value):
            raise Undecided("the integrand is complex")
        constant = acb(value)
        return lambda _: constant
    if node.op == "symbol":
        return lambda x: x
    if node.op in ("sum", "product"):
        return _unrolled(node, name, scope, special)
    function = _ELEMENTARY.get(node.op) or (_SPECIAL.get(node.op) if special else None)
    if function is None and node.op not in ("add", "mul"):
        raise Undecided(f"{node.op} cannot be enclosed")
    parts = [holomorphic(arg, name, scope, special) for arg in node.args]
    if function is None:
        return reduce(partial(combine, add if node.op == "add" else mul), parts)
    if (
        node.op == "pow"
        and name not in node.args[1].free
        and (n := whole(scope.value(node.args[1]))) is not None
    ):
        return partial(_whole_power, parts[0], acb(n))
    if len(parts) == 1:
        (inner,) = parts
        return lambda x: function(inner(x))
    return combine(function, *parts) if len(parts) == 2 else lambda x: function(*[part(x) for part in parts])


def _whole_power(base: Function, exponent: acb, x: acb) -> Number:
    y = base(x)
    return y**exponent if y.is_finite() else _NOT_HOLOMORPHIC


def _unrolled(node: Node, name: str, scope: Scope, special: bool) -> Function:
    low, high = (None if name in end.free else whole(scope.value(end)) for end in node.args[1:])
    if low is None or high is None or not -1 <= high - low < _MOST_TERMS:
        raise Undecided(f"this {node.op} cannot be enclosed")
    parts = [
        holomorphic(node.args[0], name, scope.at(node.name, fmpq(k)), special) for k in range(low, high + 1)
    ]
    operation, start = (add, acb(0)) if node.op == "sum" else (mul, acb(1))

    def function(x: acb) -> Number:
        scope.work.charge(len(parts) * node.weight)
        return reduce(operation, (part(x) for part in parts), start)

    return function
