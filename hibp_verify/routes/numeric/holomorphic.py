"""An integrand on complex balls, for Arb's rigorous integrator.

The integrator bounds its error by the integrand's size around the path, which is sound only where the
integrand is holomorphic. So each function gives a non-finite ball when it meets a cut or a kink.
python-flint's documentation of ``acb.integral`` asks for this.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import add, itemgetter, mul
from typing import TypeAlias

from flint import acb

from ...arithmetic.balls import HALF, NOT_HOLOMORPHIC, Number, as_integer, is_finite, sign, tidy
from ...arithmetic.failures import Undecided
from ...functions import BY_OP, Trait
from ...functions.sizes import require_moderate
from ...trees.node import Node, number
from .asymptotics import Approach
from .polynomials import coefficients
from .scope import Function, Scope, combine, combine_all, step_cost

_Scaled: TypeAlias = tuple[acb, acb]
_FIRST = number(1)


def _unscaled(factor: acb, exponent: acb) -> acb:
    return factor * exponent.exp()


def _scaled_sum(x: _Scaled, y: _Scaled) -> _Scaled:
    small, large = (x, y) if x[1].real.mid() < y[1].real.mid() else (y, x)
    return large[0] + _unscaled(small[0], small[1] - large[1]), large[1]


def _scaled_log(x: _Scaled) -> acb:
    return x[0].log(analytic=True) + x[1]


def _scaled_power(x: _Scaled, exponent: acb) -> _Scaled:
    if as_integer(exponent) is not None and x[0].is_finite():
        return x[0] ** exponent, x[1] * exponent
    return acb(1), _scaled_log(x) * exponent


def holomorphic(node: Node, scope: Scope, path: Approach, special: bool) -> Function:
    """An integral's integrand in t = log X, along a path. It is real on the real line wherever it is finite.

    Raises ``Undecided`` for a tree that has no such form.
    """
    compiler = _Compiler(node.name, scope, path, special, [step_cost(node.args[0].weight)])
    function, cost = compiler.compiled(node.args[0]), sum(compiler.costs)
    origin, outward, forward = acb(path.origin), path.outward > 0, path.step > 0
    log_step = acb(abs(path.step)).log()

    def integrand(t: acb) -> Number:
        scope.work.charge(cost)
        log_distance = log_step + t if outward else log_step - t
        distance = log_distance.exp()
        return function((origin + distance if forward else origin - distance, log_distance)) * distance

    return integrand


def _raised(base: Function, n: int) -> Function:
    times = acb(n)
    return base if n == 1 else lambda pair: y**times if (y := base(pair)).is_finite() else NOT_HOLOMORPHIC


@dataclass(frozen=True)
class _Compiler:
    """Its functions take a pair: x, and the logarithm of its distance from the path's origin."""

    name: str
    scope: Scope
    path: Approach
    special: bool
    # The steps of one evaluation. Each sum or product that is written out adds its own.
    costs: list[int]

    def compiled(self, node: Node) -> Function:
        if self.name not in node.free:
            constant = self._constant(node)
            return lambda _: constant
        if node.op == "symbol":
            return itemgetter(0)
        if node.op in ("add", "sum"):
            return combine_all(add, [*map(self.compiled, self._operands(node))])
        if node.op == "log":
            return self._logarithm(node.args[0])
        return self._product(node) if node.op in ("mul", "product", "pow") else self._direct(node)

    def _product(self, node: Node) -> Function:
        """One exponential for all its powers is quicker than one for each, and a tighter ball."""
        scale, rate, power, exponents, others = acb(1), acb(0), acb(0), [], []
        for part, times in self._factors(node, 1):
            base, exponent = part.args if part.op == "pow" else (part, _FIRST)
            is_power = self.name not in exponent.free and (part.op == "pow" or times != 1)
            if self.name not in part.free:
                scale *= self._constant(part) ** times
            elif is_power and (slope := self._slope(base)) is not None:
                count = times * self._constant(exponent)
                scale, power = scale * slope**count, power + count
            elif part.op == "exp" and (line := self._line(part.args[0])):
                scale, rate = scale * acb(times * line[0]).exp(), rate + times * line[1]
            elif part.op == "exp" or (n := self._integer(exponent)) is None:
                exponents.append(combine(mul, self.compiled(exponent * times), self._logarithm(base)))
            else:
                others.append(self._guarded(_raised(_raised(self.compiled(base), n), times), part**times))
        if not rate == power == 0:
            exponents.append(lambda pair: rate * pair[0] + power * pair[1])
        if exponents:
            total = combine_all(add, exponents)
            others.append(lambda pair: total(pair).exp())
        rest = combine_all(mul, others or [lambda _: acb(1)])
        return rest if scale == 1 else lambda pair: scale * rest(pair)

    def _factors(self, node: Node, times: int) -> Iterator[tuple[Node, int]]:
        """Each with its whole power. A divisor of a divisor stays as it is, so that its poles are kept."""
        varies = self.name in node.free
        if varies and node.op in ("mul", "product"):
            yield from (found for part in self._operands(node) for found in self._factors(part, times))
        elif varies and node.op == "pow" and (n := self._integer(node.args[1])) and max(n, times) > 0:
            yield from self._factors(node.args[0], n * times)
        else:
            yield node, times

    def _guarded(self, direct: Function, node: Node) -> Function:
        if node.args[-1] == _FIRST or not self._has_exponential_sum(node.args[0]):
            return direct
        paid, scaled = len(self.costs), self._scaled(node)
        del self.costs[paid:]
        return lambda pair: y if (y := direct(pair)).is_finite() else _unscaled(*scaled(pair))

    def _direct(self, node: Node) -> Function:
        function = BY_OP[node.op].holomorphic if node.op in BY_OP else None
        if function and Trait.WIDE_BALLS in BY_OP[node.op].traits:
            if self.name not in node.args[0].free:
                require_moderate(self._constant(node.args[0]))
            elif not self.special:
                function = None
        if function is None:
            raise Undecided(f"{node.op} cannot be enclosed")
        parts = [self.compiled(arg) for arg in node.args]
        return lambda pair: function(*[part(pair) for part in parts])

    def _has_exponential_sum(self, node: Node) -> bool:
        if self.name not in node.free or node.op not in ("add", "mul", "pow"):
            return self.name in node.free and node.op in ("sinh", "cosh")
        is_one = node.op == "add" and self._is_exponential(node)
        return is_one or any(map(self._has_exponential_sum, node.args))

    def _is_exponential(self, node: Node) -> bool:
        """In t, the powers of x are too, on the way to infinity."""
        parts = [part for part in node.walk() if self.name in part.free]
        grows = self.path.outward > 0 and all(part.op in ("symbol", "add", "mul", "pow") for part in parts)
        return grows or any(part.op in ("exp", "pow") and self.name in part.args[-1].free for part in parts)

    def _scaled(self, node: Node) -> Function:
        """As a pair (m, e) that stands for m · exp(e).

        On a wide ball exp(x) winds around zero, and so does the ball of 1 + exp(x). That of 1 + exp(-x) does
        not, so divisors and logarithms stay finite once the largest exponential is taken out.
        """
        x = node.args[0] if node.args else node
        match node.op if self.name in node.free else "number":
            case "symbol" if self.path.outward > 0:
                origin, side = acb(self.path.origin), sign(self.path.step)
                return lambda pair: (origin * (-pair[1]).exp() + side, pair[1])
            case "sinh" | "cosh":
                falling = Node("exp", -x) * (1 if node.op == "cosh" else -1)
                return self._scaled((Node("exp", x) + falling) * number(HALF))
            case "exp":
                exponent = self.compiled(x)
                return lambda pair: (acb(1), exponent(pair))
            case "add":
                return combine_all(_scaled_sum, [*map(self._scaled, node.args)])
            case "mul":
                return combine_all(lambda a, b: (a[0] * b[0], a[1] + b[1]), [*map(self._scaled, node.args)])
            case "pow":
                return combine(_scaled_power, self._scaled(x), self.compiled(node.args[1]))
            case "log":
                inner = self._scaled(x)
                return lambda pair: (_scaled_log(inner(pair)), acb(0))
        plain = self.compiled(node)
        return lambda pair: (plain(pair), acb(0))

    def _constant(self, node: Node) -> acb:
        value = tidy(self.scope.value(node))
        if type(value) is acb or not is_finite(value):
            raise Undecided("the integrand is complex")
        return acb(value)

    def _integer(self, node: Node) -> int | None:
        return None if self.name in node.free else as_integer(self.scope.value(node))

    def _line(self, node: Node) -> list[Number]:
        """The constant term and the slope, if it is a real line."""
        found = coefficients(node, self.name, self.scope) or []
        return found if len(found) == 2 and acb not in map(type, found) else []

    def _slope(self, node: Node) -> acb | None:
        """If it is a positive multiple of the distance, that multiple."""
        vanishes = (line := self._line(node)) and as_integer(line[0] + line[1] * self.path.origin) == 0
        return acb(abs(line[1])) if vanishes and sign(line[1] * self.path.step) == 1 else None

    def _logarithm(self, node: Node) -> Function:
        """That of an exponential, or of a multiple of the distance, has no cut in t."""
        if node.op == "exp":
            return self.compiled(node.args[0])
        if (slope := self._slope(node)) is None:
            return self._guarded(self._direct(Node("log", node)), Node("log", node))
        shift = slope.log()
        return lambda pair: pair[1] + shift

    def _operands(self, node: Node) -> tuple[Node, ...]:
        if node.op in ("add", "mul"):
            return node.args
        terms = self.scope.written_out(node, self.name)
        self.costs.append(len(terms) * node.weight)
        return terms
