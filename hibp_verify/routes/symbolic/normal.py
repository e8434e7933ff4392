"""The normal form: a defined expression as a rational function of powers, logarithms and gamma functions."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy as sp

from ...arithmetic.signs import NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE
from ...functions import ATOMS
from ...functions.gamma import RecipGamma, Rising
from ...functions.sizes import LARGEST_FACTORIAL, LONGEST_SHIFT
from .algebra import Form, Number, Poly, quotient
from .nodes import Binder, Element
from .safe_division import may_divide_by
from .scope import Scope
from .work import Stuck


class Normaliser:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.ring = scope.case.ring
        self._forms: dict[sp.Expr, Form] = {}
        self._anchors: dict[sp.Expr, list[sp.Expr]] = {}

    def form(self, expr: sp.Expr) -> Form:
        if (form := self._forms.get(expr)) is None:
            self.ring.work.spend(2)
            form = self._forms[expr] = self._convert(expr)
        return form

    def _convert(self, expr: sp.Expr) -> Form:
        if expr.is_Rational:
            return Form(quotient(expr.p, expr.q))
        if expr.is_Add:
            return self.ring.add(*map(self.form, expr.args))
        if expr.is_Mul:
            return self.ring.multiply(*map(self.form, expr.args))
        if expr.is_Pow:
            return self._power(expr)
        if isinstance(expr, sp.exp) and self.form(expr.args[0]).pointwise:
            return self._exp(self.form(expr.args[0]))
        if isinstance(expr, sp.log):
            return self._log(expr)
        if isinstance(expr, sp.gamma | RecipGamma):
            return self._gamma(expr.args[0], 1 if isinstance(expr, sp.gamma) else -1) or self._opaque(expr)
        if isinstance(expr, Rising):
            return self._rising(*expr.args) or self._opaque(expr)
        if isinstance(expr, sp.polygamma):
            return self._polygamma(*expr.args) or self._opaque(expr)
        if expr.func in ATOMS and (recurrence := ATOMS[expr.func].recurrence):
            return self._shifted(recurrence, *expr.args) or self._opaque(expr)
        return self._opaque(expr)

    def _opaque(self, expr: sp.Expr) -> Form:
        if expr in (sp.nan, sp.zoo, sp.oo, -sp.oo):
            raise Stuck("a value is not finite")
        if expr.args and not isinstance(expr, Binder):
            tidied = expr.func(*map(self.scope.expanded, expr.args))
            if tidied.func != expr.func:
                return self.form(tidied)
            expr = tidied
        atom = self.ring.atom(expr)
        if expr is sp.I:
            self.ring.relations[atom] = (2, (((), -1),))
        if isinstance(expr, Element):
            self.scope.introduce_element(expr)
        return self.ring.of_atom(atom)

    def _power(self, expr: sp.Pow) -> Form:
        base, exponent = self.form(expr.base), self.form(expr.exp)
        if exponent.is_constant and exponent.scale.denominator == 1:
            return self.ring.power(base, int(exponent.scale))
        if not (base.scale and base.pointwise and exponent.pointwise):
            return self._opaque(expr)
        integral = all(map(self.scope.oracle.is_integer, self.ring.summands(exponent)))
        if (pieces := self._pieces(expr.base, integral)) is None:
            return self._opaque(expr)
        raised = [self._raise(poly, self.ring.multiply(exponent, Form(n))) for poly, n in pieces]
        return self.ring.multiply(*filter(None, raised)) if all(raised) else self._opaque(expr)

    def _pieces(self, expr: sp.Expr, any_sign: bool) -> list[tuple[Poly, Number]] | None:
        """Factors of ``expr``; unless ``any_sign``, none of them is negative."""
        form, oracle = self.form(expr), self.scope.oracle
        if not any_sign and any(oracle.of_poly(poly) >= NONZERO for poly, _ in form.factors()):
            self.scope.learn(expr, self.scope.sign(expr))
        pieces: list[tuple[Poly, Number]] = []
        negative = form.scale < 0
        for poly, power in form.factors():
            signs = oracle.of_poly(poly)
            if signs >= NONZERO and not any_sign:
                self.scope.suggest_split(self.ring.write_poly(poly))
                return None
            if signs <= NONPOSITIVE and not signs <= NONNEGATIVE:
                poly, negative = tuple((m, -c) for m, c in poly), negative ^ bool(power % 2)
            pieces.append((poly, power))
        if negative and not any_sign:
            return None
        for number, direction in ((abs(form.scale.numerator), 1), (form.scale.denominator, -1)):
            primes = sp.factorint(number, limit=1000) if number < 10**30 else {number: 1}
            pieces += [((((), int(prime)),), direction * int(n)) for prime, n in sorted(primes.items())]
        return [*pieces, ((((), -1),), 1)] if negative else pieces

    def _lone_atom(self, poly: Poly) -> int | None:
        (monomial, coefficient), *others = poly
        return monomial[0][0] if monomial and coefficient == 1 and not others else None

    def _raise(self, poly: Poly, exponent: Form) -> Form | None:
        """One factor to a power: an atom for each summand of the exponent."""
        ring, base, atom = self.ring, self.ring.write_poly(poly), self._lone_atom(poly)
        if atom is not None:
            root, inner = ring.meanings[atom]
            if root is sp.E:
                return self._exp(ring.multiply(exponent, self.form(inner)))
            integral = all(map(self.scope.oracle.is_integer, ring.summands(exponent)))
            if (inner != 1 or atom in ring.relations) and (integral or self.scope.holds(root, NONNEGATIVE)):
                return self.form(sp.Pow(root, ring.write(ring.multiply(exponent, self.form(inner)))))
        parts = ring.summands(exponent)
        product = ring.multiply(*(self._raise_once(poly, base, part) for part in parts))
        oracle = self.scope.oracle
        # x^(−a) becomes 1/x^a, which says nothing at x = 0 even if a is negative.
        upright = (part.scale > 0 and oracle.of_form(part) <= NONNEGATIVE for part in parts)
        if oracle.of_poly(poly) <= NONZERO or all(upright):
            return product
        self.scope.suggest_split(base)
        return self._by_continuity(product, base)

    def _by_continuity(self, form: Form, singular: sp.Expr) -> Form | None:
        """A form that fails at isolated values of ``singular`` may stand only if that can move off them."""
        moving = self.form(singular)
        if moving.pointwise and may_divide_by(self.scope, moving):
            return replace(form, pointwise=False)
        self.scope.suggest_split(singular)
        return None

    def _raise_once(self, poly: Poly, base: sp.Expr, part: Form) -> Form:
        ring = self.ring
        if not part.is_constant:
            atom = ring.atom(base, ring.write(replace(part, scale=1)))
            if base == -1:
                ring.relations[atom] = (2, (((), 1),))
            return ring.of_atom(atom, part.scale)
        if part.scale.denominator == 1:
            return ring.power(ring.factor(dict(poly)), int(part.scale))
        lone = self._lone_atom(poly)
        # The root of x^n is not x^(n/2) where x may be negative, so it becomes an atom of its own.
        if lone is not None and ring.meanings[lone][1] == 1:
            return ring.of_atom(lone, part.scale)
        ring.relations[ring.atom(base)] = (1, poly)
        return ring.of_atom(ring.atom(base), part.scale)

    def _exp(self, exponent: Form) -> Form:
        ring, factors = self.ring, []
        for part in ring.summands(exponent):
            logs = [(a, n) for a, n in part.atoms if isinstance(ring.meanings[a][0], sp.log)]
            if len(logs) == 1 and logs[0][1] == 1 and ring.meanings[logs[0][0]][1] == 1:
                rest = ring.write(ring.divide(part, ring.of_atom(logs[0][0])))
                factors.append(self.form(sp.Pow(ring.meanings[logs[0][0]][0].args[0], rest)))
            else:
                atom = ring.atom(sp.E, ring.write(replace(part, scale=1)))
                factors.append(ring.of_atom(atom, part.scale))
        return ring.multiply(*factors)

    def _log(self, expr: sp.log) -> Form:
        pieces = self._pieces(expr.args[0], False) if self.form(expr.args[0]).pointwise else None
        if pieces is None:
            return self._opaque(expr)
        ring = self.ring
        return ring.add(*(ring.multiply(Form(n), self._log_of_factor(poly)) for poly, n in pieces))

    def _log_of_factor(self, poly: Poly) -> Form:
        atom = self._lone_atom(poly)
        if atom is not None:
            root, inner = self.ring.meanings[atom]
            if root is sp.E:
                return self.form(inner)
            if inner != 1 and self.scope.holds(root, POSITIVE):
                return self.form(inner * sp.log(root))
        return self.ring.of_atom(self.ring.atom(sp.log(self.ring.write_poly(poly), evaluate=False)))

    def _anchor(self, argument: sp.Expr) -> tuple[sp.Expr, int] | None:
        """argument = anchor + shift. Arguments an integer apart share an anchor, positive if possible."""
        if not self.form(argument).pointwise:
            return None
        number, rest = self.scope.expanded(argument).as_coeff_Add()
        start = rest + number % 1
        if start not in self._anchors:
            choices = (start + n for n in range(4) if self.scope.stays_positive(start + n))
            self._anchors[start] = [next(choices, start)]
        for anchor in self._anchors[start]:
            if abs(rest + number - anchor) <= LONGEST_SHIFT:
                return anchor, int(rest + number - anchor)
        self._anchors[start].append(rest + number)
        return rest + number, 0

    def _gamma(self, argument: sp.Expr, power: int) -> Form | None:
        if (found := self._anchor(argument)) is None:
            return None
        anchor, shift = found
        ring = self.ring
        if anchor.is_Rational and anchor.q <= 2:
            return self.form(sp.gamma(anchor + shift) ** power) if abs(anchor) <= LARGEST_FACTORIAL else None
        atom = ring.of_atom(ring.atom(sp.gamma(anchor)))
        steps = [ring.power(self.form(anchor + n), 1 if shift > 0 else -1) for n in _between(shift)]
        regular = (power == 1 and shift <= 0) or self.scope.avoids_poles(anchor)
        shifted = ring.power(ring.multiply(atom, *steps), power)
        return shifted if regular else self._by_continuity(shifted, anchor)

    def _rising(self, start: sp.Expr, count: sp.Expr) -> Form | None:
        """Γ(a + k)/Γ(a) holds off the poles, and at them by continuity if a can move while k stays."""
        moving = self.form(start)
        counted = moving.pointwise and self.scope.is_integer(count)
        if not (counted and may_divide_by(self.scope, moving, integers_stay=True)):
            self.scope.suggest_split(start)
            return None
        top, bottom = self._gamma(start + count, 1), self._gamma(start, -1)
        return replace(self.ring.multiply(top, bottom), pointwise=False) if top and bottom else None

    def _polygamma(self, order: sp.Expr, argument: sp.Expr) -> Form | None:
        if (found := self._anchor(argument)) is None:
            return None
        anchor, shift = found
        value = sp.polygamma(order, anchor)
        atom = self._opaque(value) if isinstance(value, sp.polygamma) else self.form(value)
        weight = (-1) ** order * sp.factorial(order) * sp.sign(shift)
        steps = [self.form(weight / (anchor + n) ** (order + 1)) for n in _between(shift)]
        shifted = self.ring.add(atom, *steps)
        regular = shift <= 0 or self.scope.avoids_poles(anchor)
        return shifted if regular else self._by_continuity(shifted, anchor)

    def _shifted(self, recurrence: Callable[..., Any], order: sp.Expr, *others: sp.Expr) -> Form | None:
        """One step towards the order whose constant term is in [0, 1)."""
        if not self.form(order).pointwise:
            return None
        order = self.scope.expanded(order)
        shift = order.as_coeff_Add()[0] // 1
        if shift == 0 or abs(shift) > LONGEST_SHIFT:
            return None
        value, divisor = recurrence(1 if shift > 0 else -1, order, *others)
        form = self.form(value)
        return form if self.scope.holds(divisor, NONZERO) else self._by_continuity(form, divisor)


def _between(shift: int) -> range:
    return range(min(shift, 0), max(shift, 0))
