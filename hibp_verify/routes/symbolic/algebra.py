"""Rational functions of numbered atoms, kept in factored form."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar

import flint
import sympy as sp

from ...functions.sizes import MOST_BITS
from .work import Stuck, Work

Number = int | Fraction
# Pairs of an atom and its exponent. Only an atom that is not negative gets a fractional exponent.
Monomial = tuple[tuple[int, Number], ...]
Terms = dict[Monomial, Number]
Poly = tuple[tuple[Monomial, int], ...]
Key = TypeVar("Key", int, Poly)
Product = tuple[tuple[Key, Any], ...]

MOST_PRODUCTS = 40_000
MOST_FACTORED_TERMS = 300
MOST_FACTORED_DEGREE = 40


@dataclass(frozen=True)
class Form:
    """scale × atoms × powers of primitive polynomials.

    Two defined expressions with one form are equal. The form itself has their value at every point only
    if it is ``pointwise``: x^(a−1) becomes x^a/x, which says nothing at x = 0.
    safe_division.py says when that is safe.
    """

    scale: Number
    atoms: Monomial = ()
    sums: tuple[tuple[Poly, int], ...] = ()
    pointwise: bool = field(default=True, compare=False)

    @property
    def is_constant(self) -> bool:
        return not self.atoms and not self.sums

    def factors(self) -> list[tuple[Poly, Number]]:
        return [*((single(atom), power) for atom, power in self.atoms), *self.sums]

    def mentions(self) -> list[int]:
        return sorted({atom for poly, _ in self.factors() for atom in atoms_of(poly)})


def quotient(top: Number, bottom: Number = 1) -> Number:
    """An int where it is whole, since a Fraction is many times slower to add, compare and hash."""
    if bottom == 1 and top.denominator == 1:
        return top.numerator
    return int(top // bottom) if top % bottom == 0 else Fraction(top, bottom)


def single(atom: int) -> Poly:
    return ((((atom, 1),), 1),)


@lru_cache(maxsize=4096)
def atoms_of(poly: Poly) -> tuple[int, ...]:
    return tuple(sorted({atom for monomial, _ in poly for atom, _ in monomial}))


def merge(*products: Iterable[tuple[Key, Any]]) -> Product[Key]:
    powers: dict[Key, Any] = {}
    for product in products:
        for key, power in product:
            powers[key] = powers.get(key, 0) + power
    return tuple(sorted(item for item in powers.items() if item[1]))


def scaled(product: Iterable[tuple[Key, Any]], times: Number) -> Product[Key]:
    return tuple((key, power * times) for key, power in product)


def divided(top: Product[Key], bottom: Product[Key]) -> Product[Key]:
    return merge(top, scaled(bottom, -1)) if bottom else top


def accumulate(total: Terms, terms: Iterable[tuple[Monomial, Number]]) -> Terms:
    for monomial, coefficient in terms:
        total[monomial] = total.get(monomial, 0) + coefficient
        if not total[monomial]:
            del total[monomial]
    return total


def collected(
    terms: Iterable[tuple[Monomial, Number]], chosen: Callable[[int, Number], bool], *, whole: bool = False
) -> dict[Monomial, Terms]:
    """Terms by their product of chosen powers of atoms. Unless kept whole, each is divided by it."""
    groups: dict[Monomial, Terms] = {}
    for monomial, coefficient in terms:
        key = tuple(item for item in monomial if chosen(*item))
        rest = monomial if whole else tuple(item for item in monomial if item not in key)
        groups.setdefault(key, {})[rest] = coefficient
    return groups


def by_powers(terms: Iterable[tuple[Monomial, Number]], atom: int) -> dict[Number, Terms]:
    """The coefficient of each power of one atom."""
    return {dict(key).get(atom, 0): group for key, group in collected(terms, lambda a, _: a == atom).items()}


def primitive(terms: Terms) -> tuple[Number, Poly]:
    """A positive number and a polynomial with coprime integer coefficients, whose product is ``terms``."""
    top = math.gcd(*(value.numerator for value in terms.values()))
    bottom = math.lcm(*(value.denominator for value in terms.values()))
    poly = tuple(sorted((m, c.numerator * bottom // (c.denominator * top)) for m, c in terms.items()))
    return quotient(top, bottom), poly


def _common(products: Sequence[Iterable[tuple[Key, Any]]]) -> Product[Key]:
    tables = [dict(product) for product in products]
    return merge((key, min([table.get(key, 0) for table in tables])) for key in set().union(*tables))


def rational(value: Number) -> sp.Rational:
    return sp.Rational(value.numerator, value.denominator)


class Ring:
    """The atoms of one proof, and arithmetic on forms."""

    def __init__(self, work: Work) -> None:
        self.work = work
        # Atom i stands for base^exponent.
        self.meanings: list[tuple[sp.Expr, sp.Expr]] = []
        self.symbols: list[frozenset[sp.Symbol]] = []
        # atom^degree = polynomial, as for the square root of a sum.
        self.relations: dict[int, tuple[int, Poly]] = {}
        self._numbers: dict[tuple[sp.Expr, sp.Expr], int] = {}
        self._factored: set[Poly] = set()
        self._written: dict[Poly, sp.Expr] = {}
        self._products: dict[Form, sp.Expr] = {}

    def atom(self, base: sp.Expr, exponent: sp.Expr = sp.S.One) -> int:
        if (base, exponent) not in self._numbers:
            self._numbers[base, exponent] = len(self.meanings)
            self.meanings.append((base, exponent))
            self.symbols.append(frozenset(base.free_symbols | exponent.free_symbols))
        return self._numbers[base, exponent]

    def of_atom(self, atom: int, power: Number = 1) -> Form:
        return self.multiply(Form(1, ((atom, power),)))

    def depends(self, poly: Poly, variable: sp.Symbol) -> bool:
        return any(variable in self.symbols[atom] for atom in atoms_of(poly))

    def multiply(self, *forms: Form) -> Form:
        self.work.spend()
        if not (scale := quotient(math.prod([form.scale for form in forms]))):
            return Form(0)
        atoms, sums = merge(*[form.atoms for form in forms]), merge(*[form.sums for form in forms])
        product = Form(scale, atoms, sums, all(form.pointwise for form in forms))
        for atom, power in atoms:
            if atom in self.relations and (whole := power // self.relations[atom][0]):
                degree, value = self.relations[atom]
                rest = replace(product, atoms=merge(atoms, [(atom, -whole * degree)]))
                return self.multiply(rest, self.power(self.factor(dict(value)), whole))
        return product

    def power(self, form: Form, times: int) -> Form:
        if not form.scale and times < 0:
            raise Stuck("a denominator is zero")
        if (max(abs(form.scale.numerator), form.scale.denominator).bit_length() - 1) * abs(times) > MOST_BITS:
            raise Stuck("a number is too large")
        scale = (form.scale if times >= 0 else quotient(1, form.scale)) ** abs(times)
        return self.multiply(Form(scale, scaled(form.atoms, times), scaled(form.sums, times), form.pointwise))

    def divide(self, top: Form, bottom: Form) -> Form:
        return self.multiply(top, self.power(bottom, -1))

    def add(self, *forms: Form) -> Form:
        present = [form for form in forms if form.scale]
        if len(present) < 2:
            return present[0] if present else Form(0)
        atoms = _common([form.atoms for form in present])
        sums = _common([form.sums for form in present])
        total: Terms = {}
        for form in present:
            rest = Form(form.scale, divided(form.atoms, atoms), divided(form.sums, sums))
            accumulate(total, self.expand(rest).items())
        shared = Form(1, atoms, sums, all(form.pointwise for form in present))
        return self.multiply(shared, self.factor(total))

    def expand(self, form: Form) -> Terms:
        """The form multiplied out, without the sums in its denominator."""
        terms: Terms = {form.atoms: form.scale} if form.scale else {}
        for poly, power in form.sums:
            for _ in range(power):
                terms = self.times(terms, poly)
        return terms

    def times(self, terms: Terms, poly: Poly) -> Terms:
        if len(terms) * len(poly) > MOST_PRODUCTS:
            raise Stuck("a polynomial is too large")
        self.work.spend(1 + len(terms) * len(poly) // 4)
        return accumulate({}, ((merge(m, n), a * b) for m, a in terms.items() for n, b in poly))

    def factor(self, terms: Terms) -> Form:
        terms = self._reduced(terms)
        if not terms:
            return Form(0)
        atoms = _common(list(terms))
        scale, poly = primitive({divided(m, atoms): value for m, value in terms.items()})
        if poly not in self._factored:
            self.work.spend(len(poly))
            self._factored.add(poly)
        found = _irreducible_factors(poly)
        return Form(scale * found.scale, atoms, found.sums)

    def _reduced(self, terms: Terms) -> Terms:
        for atom, (degree, value) in sorted(self.relations.items(), reverse=True):
            while high := {m: c for m, c in terms.items() if dict(m).get(atom, 0) >= degree}:
                lowered = {merge(m, [(atom, -degree)]): c for m, c in high.items()}
                low = {m: c for m, c in terms.items() if m not in high}
                terms = accumulate(low, self.times(lowered, value).items())
        return terms

    def summands(self, form: Form) -> list[Form]:
        """The form as a sum of monomials over its denominator, with any constant set apart."""
        below = tuple((poly, power) for poly, power in form.sums if power < 0)
        terms, whole = self.expand(form), quotient(0)
        if below:
            bottom = self.expand(Form(1, (), scaled(below, -1)))
            whole = quotient(terms.get(max(bottom), 0), bottom[max(bottom)])
            accumulate(terms, ((monomial, -whole * value) for monomial, value in bottom.items()))
        parts = [Form(quotient(value), monomial, below) for monomial, value in sorted(terms.items())]
        return [Form(whole), *parts] if whole else parts

    def powers(self, form: Form) -> list[tuple[sp.Expr, sp.Expr]]:
        """The form as bases with exponents, each base once."""
        found: dict[sp.Expr, sp.Expr] = {}
        sign = 1
        for atom, power in sorted(form.atoms, key=lambda item: self.meanings[item[0]][1] == 1):
            base, exponent = self.meanings[atom]
            if exponent == 1 and power.denominator == 1 and -base in found:
                base, sign = -base, sign * (-1) ** int(power % 2)
            found[base] = found.get(base, 0) + exponent * rational(power)
        for poly, power in form.sums:
            base = self.write_poly(poly)
            if base not in found and (-base in found or base.could_extract_minus_sign()):
                base, sign = -base, sign * (-1) ** (power % 2)
            found[base] = found.get(base, sp.S.Zero) + power
        return [(rational(sign * form.scale), sp.S.One), *found.items()]

    def write(self, form: Form) -> sp.Expr:
        self.work.spend(3 * (len(form.atoms) + len(form.sums)))
        if form not in self._products:
            self._products[form] = sp.Mul(*(base**exponent for base, exponent in self.powers(form)))
        return self._products[form]

    def write_poly(self, poly: Poly) -> sp.Expr:
        if poly not in self._written:
            self._written[poly] = sp.Add(*(self.write(Form(value, m)) for m, value in poly))
        return self._written[poly]


@lru_cache(maxsize=4096)
def _irreducible_factors(poly: Poly) -> Form:
    atoms = atoms_of(poly)
    if not atoms:
        return Form(poly[0][1])
    rows = [dict(monomial) for monomial, _ in poly]
    units = [math.lcm(*(row.get(atom, 0).denominator for row in rows)) for atom in atoms]
    vectors = [tuple(int(row.get(a, 0) * unit) for a, unit in zip(atoms, units, strict=True)) for row in rows]
    is_linear, degree = max(map(sum, vectors)) == 1, max(map(max, vectors))
    if is_linear or degree > MOST_FACTORED_DEGREE or len(poly) > MOST_FACTORED_TERMS:
        return _oriented(1, [(poly, 1)])
    context = flint.fmpq_mpoly_ctx.get(("x", len(atoms)), "lex")
    content, factors = context.from_dict({v: c for v, (_, c) in zip(vectors, poly, strict=True)}).factor()

    def monomial(vector: Sequence[int]) -> Monomial:
        entries = zip(atoms, map(int, vector), units, strict=True)
        return tuple((atom, quotient(n, unit)) for atom, n, unit in entries if n)

    scale, sums = quotient(int(content.p), int(content.q)), []
    for factor, power in factors:
        size, part = primitive({monomial(v): quotient(int(c.p), int(c.q)) for v, c in factor.terms()})
        scale *= size ** int(power)
        sums.append((part, int(power)))
    return _oriented(scale, sums)


def _oriented(scale: Number, sums: Sequence[tuple[Poly, int]]) -> Form:
    """Of p and −p, the one whose first coefficient is positive stands for both."""
    flips = sum(power for poly, power in sums if poly[0][1] < 0)
    upright = [(tuple((m, c if poly[0][1] > 0 else -c) for m, c in poly), power) for poly, power in sums]
    return Form(quotient(scale, (-1) ** flips), (), merge(upright))
