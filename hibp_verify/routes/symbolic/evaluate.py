"""From a tree as it was written to a closed form, innermost first, checking that every node is defined."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import sympy as sp

from ...arithmetic.signs import NONZERO
from ...functions import FUNCTIONS
from ...functions.hypergeometric import Hyper
from ...trees.rebuild import free_variables
from .hypergeometric import hypergeometric
from .integrals import integral
from .limits import differentiate, limit
from .nodes import Binder, Element, IntegralOf, Label, ProductOf, SumOf
from .scope import Body, Scope
from .sums import Range, over_range
from .work import Stuck

BINDING = sp.Integral | sp.Sum | sp.Product | sp.Limit | Binder
CONSTANTS = {sp.pi, sp.E, sp.EulerGamma}
# By SymPy's class, and by the one that stands for it in closed forms.
RULES = {getattr(sp, f.name): f.rule for f in FUNCTIONS if f.rule and hasattr(sp, f.name)}
RULES |= {f.atom.head: f.rule for f in FUNCTIONS if f.rule and f.atom}
# A variable with its two limits.
Limits = tuple[sp.Expr, ...]


@lru_cache(maxsize=1024)
def plain(variable: sp.Expr) -> sp.Symbol:
    """The symbol without its assumptions, so that SymPy draws no conclusions from them."""
    return Label(str(variable)) if isinstance(variable, sp.IndexedBase) else sp.Symbol(str(variable))


def evaluate(scope: Scope, tree: sp.Expr, bindings: Mapping[sp.Symbol, sp.Expr], closed: bool) -> sp.Expr:
    return Closer(scope, bindings, closed).value(tree)


@dataclass(frozen=True)
class Closer:
    scope: Scope
    bindings: Mapping[sp.Symbol, sp.Expr]
    # The tree is already a closed form, so only the parts that the bindings change need checking.
    closed: bool

    def value(self, tree: sp.Expr) -> sp.Expr:
        self.scope.work.spend()
        if tree in self.bindings:
            return self.bindings[tree]
        if tree.is_Rational or tree in CONSTANTS or isinstance(tree, Label):
            return tree
        if self.closed and not tree.has(*self.bindings):
            return tree
        if isinstance(tree, sp.Symbol):
            return self._variable(plain(tree))
        if isinstance(tree, sp.Indexed | Element):
            label = plain(tree.base) if isinstance(tree, sp.Indexed) else tree.args[0]
            indices = (self.scope.expanded(self.value(index)) for index in tree.args[1:])
            return self._variable(Element(label, *indices))
        if isinstance(tree, BINDING):
            varies = isinstance(tree, Binder) or tree.has(*self.bindings)
            return self._binding(tree) if varies else self._once(tree)
        return self._operation(tree)

    def _variable(self, variable: sp.Expr) -> sp.Expr:
        known = self.scope.case.values.get(variable)
        return variable if known is None else self.scope.closed_form(known)

    def _operation(self, tree: sp.Expr) -> sp.Expr:
        if isinstance(tree, sp.Derivative):
            return self._derivative(tree.expr, list(tree.variable_count))
        if isinstance(tree, sp.hyper | Hyper):
            upper, lower, z = tree.parts if isinstance(tree, Hyper) else tree.args
            above, below = ([self.value(x) for x in side] for side in (upper, lower))
            return hypergeometric(self.scope, above, below, self.value(z))
        if not (tree.is_Add or tree.is_Mul or tree.func in RULES):
            raise Stuck("no rule covers {}", tree)
        arguments = [self.value(argument) for argument in tree.args]
        if tree.is_Add or tree.is_Mul:
            return tree.func(*arguments)
        return RULES[tree.func](self.scope, *arguments)

    def _once(self, tree: sp.Expr) -> sp.Expr:
        """What depends on no variable around it is closed once, in the outermost scope."""
        results, record = self.scope.case.results, self.scope.work.record
        if tree in results:
            record += results[tree][1]
        else:
            mark = len(record)
            results[tree] = (Closer(self.scope.root, {}, False)._binding(tree), record[mark:])
        return results[tree][0]

    def _within(self, scope: Scope, variable: sp.Symbol, value: sp.Expr) -> "Closer":
        return replace(self, scope=scope, bindings={**self.bindings, variable: value})

    def end(self, tree: sp.Expr) -> sp.Expr:
        if tree.is_Mul and sp.oo in tree.args and all(factor.is_Number for factor in tree.args):
            tree = sp.Mul(*tree.args)
        return tree if tree in (sp.oo, -sp.oo) else self.value(tree)

    def _binding(self, tree: sp.Expr) -> sp.Expr:
        if isinstance(tree, sp.Limit):
            expr, variable, point, direction = tree.args
            body = self._body(SumOf, expr, variable, [])
            counts = counts_terms(variable, expr)
            return limit(self.scope, body, str(variable), self.end(point), str(direction), counts)
        if isinstance(tree, Binder):
            return self._ranges(type(tree), tree.args[0], [tree.args[1:]])
        kind = {sp.Integral: IntegralOf, sp.Sum: SumOf, sp.Product: ProductOf}[tree.func]
        return self._ranges(kind, tree.function, list(tree.limits))

    def _body(self, kind: type[Binder], expr: sp.Expr, variable: sp.Symbol, inner: list[Limits]) -> Body:
        return lambda scope, value: self._within(scope, variable, value)._ranges(kind, expr, inner)

    def _ranges(self, kind: type[Binder], expr: sp.Expr, limits: list[Limits]) -> sp.Expr:
        if not limits:
            return self.value(expr)
        *inner, outermost = limits
        if len(outermost) != 3 or not isinstance(outermost[0], sp.Symbol):
            raise Stuck("an integral, sum or product needs a variable and two limits")
        variable, low, high = outermost[0], self.end(outermost[1]), self.end(outermost[2])
        body = self._body(kind, expr, variable, inner)
        if kind is IntegralOf:
            return integral(self.scope, body, str(variable), low, high)
        fallback = partial(self._interchanged, expr, variable) if kind is SumOf and not inner else None
        span = Range(SumOf if kind is SumOf else ProductOf, body, str(variable), low, high, fallback)
        return over_range(self.scope, span)

    def _interchanged(
        self, expr: sp.Expr, k: sp.Symbol, scope: Scope, low: sp.Expr, high: sp.Expr
    ) -> sp.Expr:
        """A sum of integrals as the integral of a sum: always if finite, and else for terms of one sign."""
        factors = _factors(expr)
        found = [factor for factor in factors if isinstance(factor, sp.Integral) and factor.has(k)]
        if len(found) != 1 or len(found[0].limits) != 1 or found[0].limits[0].has(k):
            raise Stuck("no rule sums {}", expr)
        x, *ends = found[0].limits[0]

        def summand(point: sp.Expr, where: Scope, index: sp.Expr) -> sp.Expr:
            closer = self._within(where, k, index)
            weight = sp.Mul(*(closer.value(factor) for factor in factors if factor is not found[0]))
            value = closer._within(where, x, point).value(found[0].function)
            moving = where.split_constant(weight)[1] * value
            if high is sp.oo and where.sign(moving) >= NONZERO:
                raise Stuck("the terms {} may change sign, so sum and integral cannot change places", value)
            if high is sp.oo:
                where.rely_on(moving, "to keep one sign", "changing the order")
            return weight * value

        def integrand(where: Scope, point: sp.Expr) -> sp.Expr:
            return over_range(where, Range(SumOf, partial(summand, point), str(k), low, high))

        scope.work.note("interchange", "Take the sum over {} inside the integral over {}.", k, x)
        return integral(scope, integrand, str(x), *map(replace(self, scope=scope).end, ends))

    def _derivative(self, expr: sp.Expr, orders: list[Limits]) -> sp.Expr:
        if not orders:
            return self.value(expr)
        *inner, (variable, order) = orders
        if not isinstance(variable, sp.Symbol):
            raise Stuck("no rule differentiates in {}", variable)

        def body(scope: Scope, value: sp.Expr) -> sp.Expr:
            return self._within(scope, variable, value)._derivative(expr, inner)

        return differentiate(self.scope, body, str(variable), self.value(variable), self.value(order))


def counts_terms(variable: sp.Symbol, tree: sp.Basic) -> bool:
    """Whether a sum or product has an end such as n or 2n + 1, which makes n an integer."""
    if variable not in free_variables(tree):
        return False
    if isinstance(tree, sp.Sum | sp.Product):
        for index, *ends in reversed(tree.limits):
            if any(end.has(variable) and end.is_polynomial(variable) for end in ends):
                return True
            if index == variable:
                return False
    return any(counts_terms(variable, argument) for argument in tree.args)


def _factors(tree: sp.Expr) -> list[sp.Expr]:
    return [factor for part in tree.args for factor in _factors(part)] if tree.is_Mul else [tree]
