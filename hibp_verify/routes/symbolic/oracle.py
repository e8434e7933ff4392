"""The signs that an expression can take in a scope. An answer may be too wide, never too narrow."""

from collections.abc import Callable

import sympy as sp

from ...arithmetic.signs import (
    ANY,
    NONNEGATIVE,
    NONZERO,
    ONLY_ZERO,
    POSITIVE,
    Signs,
    of_number,
    of_power,
    of_product,
    of_sum,
)
from . import atom_signs
from .algebra import (
    Form,
    Monomial,
    Poly,
    Terms,
    accumulate,
    atoms_of,
    by_powers,
    divided,
    primitive,
    quotient,
    single,
)
from .linear import Bound, monomials_of, negated, possible_signs
from .nodes import Element
from .scope import Scope

DEPTH = 2
MOST_REDUCED_TERMS = 12
# Of questions within questions. Taking logarithms and undoing them could raise new ones for ever.
MOST_OPEN = 4


class Oracle:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.ring = scope.case.ring
        self._of_exprs: dict[sp.Expr, Signs] = {}
        self._of_polys: dict[Poly, tuple[Signs, int]] = {}
        self._integers: dict[int, bool] = {}
        self._atom_bounds: dict[int, list[Bound]] = {}
        # What is known so far of the polynomials under study, which ends circular questions.
        self._open: dict[Poly, Signs] = {}

    def forget_doubts(self) -> None:
        """A new fact may settle what was open."""
        self._of_exprs = {expr: signs for expr, signs in self._of_exprs.items() if len(signs) == 1}
        self._of_polys = {poly: found for poly, found in self._of_polys.items() if len(found[0]) == 1}

    def of_expr(self, expr: sp.Expr) -> Signs:
        if expr.is_Rational:
            return of_number(expr.p)
        if (signs := self._of_exprs.get(expr)) is None:
            self.ring.work.spend()
            signs = self._of_tree(expr)
            if len(signs) > 1 and (form := self.scope.form(expr)).pointwise:
                signs &= self.of_form(form)
            if not self._open or len(signs) <= 1:
                self._of_exprs[expr] = signs
        return signs

    def _of_tree(self, expr: sp.Expr) -> Signs:
        if expr.is_Add:
            return of_sum(map(self.of_expr, expr.args))
        if expr.is_Mul:
            return of_product(map(self.of_expr, expr.args))
        return atom_signs.function_signs(self.scope, expr)

    def of_form(self, form: Form, depth: int = DEPTH) -> Signs:
        factors = (of_power(self.of_poly(poly, depth), power) for poly, power in form.factors())
        return of_product([of_number(form.scale), *factors])

    def of_terms(self, terms: Terms, depth: int = DEPTH) -> Signs:
        return self.of_form(self.ring.factor(terms), depth)

    def _of_monomial(self, monomial: Monomial) -> Signs:
        return of_product(of_power(self.of_poly(single(atom)), power) for atom, power in monomial)

    def of_poly(self, poly: Poly, depth: int = DEPTH) -> Signs:
        if poly in self._open:
            return self._open[poly]
        signs, searched = self._of_polys.get(poly, (ANY, -1))
        if len(signs) <= 1 or searched >= depth:
            return signs
        tests: list[Callable[[], Signs]] = [
            lambda: self._term_by_term(poly),
            lambda: self._near_zero(poly),
            lambda: self._by_elimination(poly),
            lambda: atom_signs.by_logarithms(self.scope, poly) if len(self._open) <= MOST_OPEN else ANY,
            lambda: self._by_reduction(poly, depth),
            lambda: self._by_discriminant(poly, depth),
        ]
        self._open[poly] = signs & NONZERO if self.scope.is_nonzero(poly) else signs
        try:
            for test in tests:
                self._open[poly] &= test()
                if len(self._open[poly]) <= 1:
                    break
        finally:
            signs = self._open.pop(poly)
        self._of_polys[poly] = (signs, depth)
        return signs

    def _term_by_term(self, poly: Poly) -> Signs:
        atoms = atoms_of(poly)
        if len(atoms) != 1 or poly != single(atoms[0]):
            return of_sum(of_product([of_number(c), self._of_monomial(m)]) for m, c in poly)
        base, exponent = self.ring.meanings[atoms[0]]
        if exponent != 1:
            return atom_signs.power_signs(self.scope, base, exponent)
        if atoms[0] in self.ring.relations:
            return self.of_expr(base) if base is not sp.I else ANY
        return atom_signs.function_signs(self.scope, base)

    def _near_zero(self, poly: Poly) -> Signs:
        """Where a variable is as small as we like, its lowest power decides."""
        small = self.scope.dominant_small({s for atom in atoms_of(poly) for s in self.ring.symbols[atom]})
        if small is None:
            return ANY
        atom = self.ring.atom(small.variable)
        if any(other != atom and small.variable in self.ring.symbols[other] for other in atoms_of(poly)):
            return ANY
        possible: Signs = frozenset()
        for _, coefficient in sorted(by_powers(poly, atom).items()):
            signs = self.of_terms(coefficient)
            possible |= signs - ONLY_ZERO
            if 0 not in signs:
                return possible
        return possible | ONLY_ZERO

    def bounds_of_atom(self, atom: int) -> list[Bound]:
        if atom not in self._atom_bounds:
            self._atom_bounds[atom] = []
            inequalities = atom_signs.bounds(self.scope, *self.ring.meanings[atom])
            self._atom_bounds[atom] = self._as_bounds(inequalities)
        return self._atom_bounds[atom]

    def _as_bounds(self, facts: list[tuple[sp.Expr, bool]]) -> list[Bound]:
        forms = [(self.scope.form(expr), strict) for expr, strict in facts]
        usable = [(f, s) for f, s in forms if f.scale and f.pointwise and all(n > 0 for _, n in f.factors())]
        return [Bound(primitive(self.ring.expand(form))[1], strict) for form, strict in usable]

    def _related(self, poly: Poly) -> list[Bound]:
        """The known bounds that are linked to the polynomial by a chain of shared atoms."""
        atoms = atoms_of(poly)
        found = [bound for atom in atoms for bound in self.bounds_of_atom(atom)]
        found += self._as_bounds(atom_signs.comparisons(self.scope, [self.ring.meanings[a] for a in atoms]))
        reached = {*atoms, *(atom for bound in found for atom in atoms_of(bound.poly))}
        waiting = self.scope.bounds()
        while linked := [bound for bound in waiting if not reached.isdisjoint(atoms_of(bound.poly))]:
            waiting = [bound for bound in waiting if reached.isdisjoint(atoms_of(bound.poly))]
            reached.update(atom for bound in linked for atom in atoms_of(bound.poly))
            found += linked
        return found

    def _by_elimination(self, poly: Poly) -> Signs:
        known = self._related(poly)
        plain = [bound for bound in known if self._is_linear(bound.poly)]
        self._open[poly] &= self._possible(poly, plain)
        if len(self._open[poly]) <= 1 or (len(plain) == len(known) and self._is_linear(poly)):
            return self._open[poly]
        for monomial in monomials_of(poly, known):
            signs = self._of_monomial(monomial)
            known += [Bound(((monomial, side),), 0 not in signs) for side in (1, -1) if -side not in signs]
        return self._possible(poly, known)

    def _possible(self, poly: Poly, known: list[Bound]) -> Signs:
        integers = frozenset(filter(self._is_whole, monomials_of(poly, known)))
        signs, steps = possible_signs(poly, tuple(known), self._open[poly], integers)
        self.ring.work.spend(steps)
        return signs

    def _is_linear(self, poly: Poly) -> bool:
        return all(not m or (len(m) == 1 and m[0][1] == 1 and self.is_variable(m[0][0])) for m, _ in poly)

    def is_variable(self, atom: int) -> bool:
        base, exponent = self.ring.meanings[atom]
        return isinstance(base, sp.Symbol | Element) and exponent == 1

    def _by_reduction(self, poly: Poly, depth: int) -> Signs:
        """Write the polynomial as quotient × known bound + remainder."""
        if depth == 0 or not 1 < len(poly) <= MOST_REDUCED_TERMS or self._is_linear(poly):
            return ANY
        signs = self._open[poly]
        for bound in self._related(poly):
            for divisor, weight in bound.poly:
                shares = [(divided(m, divisor), quotient(c, weight)) for m, c in poly]
                ratio: Terms = {m: c for m, c in shares if divisor and all(n > 0 for _, n in m)}
                if not ratio or (factor := self.of_terms(ratio, depth - 1)) >= NONZERO:
                    continue
                remainder = accumulate(dict(poly), self.ring.times(ratio, negated(bound.poly)).items())
                product = of_product([factor, POSITIVE if bound.strict else NONNEGATIVE])
                signs &= of_sum([product, self.of_terms(remainder, depth - 1)])
                if len(signs) <= 1:
                    return signs
        return signs

    def _by_discriminant(self, poly: Poly, depth: int) -> Signs:
        if depth < DEPTH or len(poly) > MOST_REDUCED_TERMS:
            return ANY
        for atom in atoms_of(poly):
            groups = by_powers(poly, atom)
            if set(groups) == {0, 1, 2}:
                c, b, a = (self.ring.factor(groups[n]) for n in range(3))
                product = self.ring.multiply(Form(-4), a, c)
                if self.of_form(self.ring.add(self.ring.power(b, 2), product), 1) == of_number(-1):
                    return self.of_form(a, 1) - ONLY_ZERO
        return ANY

    def is_integer(self, form: Form) -> bool:
        if not form.pointwise or form.scale.denominator != 1 or any(power < 0 for _, power in form.sums):
            return False
        return self._is_whole(form.atoms) and all(self._is_whole(m) for p, _ in form.sums for m, _ in p)

    def _is_whole(self, monomial: Monomial) -> bool:
        for atom, _ in monomial:
            if atom not in self._integers:
                self._integers[atom] = False
                self._integers[atom] = atom_signs.is_integer(self.scope, *self.ring.meanings[atom])
        large = [self.ring.atom(scope.variable) for scope in self.scope.enclosing if scope.reciprocal]
        return all(n.denominator == 1 and (self._integers[a] if n > 0 else a in large) for a, n in monomial)
