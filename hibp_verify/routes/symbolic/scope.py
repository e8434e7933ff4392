"""What is known at one place in a formula: the assumptions, and the ranges of the variables around it."""

from collections.abc import Callable, Iterator, Mapping, Set
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, NoReturn, Protocol

import sympy as sp

from ...arithmetic.signs import (
    NONNEGATIVE,
    NONZERO,
    ONLY_ZERO,
    POSITIVE,
    Signs,
    of_number,
    of_power,
    of_product,
    relation,
)
from ...functions.sizes import NEAREST_POLES
from .algebra import Form, Poly, Ring, Terms, atoms_of, primitive
from .conditions import NO_POLE, SideCondition, worth_stating
from .linear import Bound, negated
from .nodes import Binder, Element, IntegralOf, Slot
from .work import Line, Sentence, Stuck, Work

# A link joins the sides as written to the ends, their closed forms: see chain.py.
Role = Literal["step", "link", "ends"]


@dataclass(frozen=True)
class Equation(Line):
    """Both sides are defined and equal throughout the scope, as far as the further conditions hold."""

    scope: "Scope"
    left: sp.Expr
    right: sp.Expr
    where: tuple[sp.Basic, ...]
    role: Role


class Premises(NamedTuple):
    """How the domain of a case differs from the claim's."""

    added: tuple[sp.Basic, ...]
    # Parameters of which nothing that the claim assumes is kept.
    freed: tuple[sp.Symbol, ...]


class SignOracle(Protocol):
    """The signs that things can take in one scope: see oracle.py."""

    def of_expr(self, expr: sp.Expr) -> Signs: ...
    def of_form(self, form: Form) -> Signs: ...
    def of_terms(self, terms: Terms) -> Signs: ...
    def of_poly(self, poly: Poly, depth: int = ...) -> Signs: ...
    def is_integer(self, form: Form) -> bool: ...
    def is_variable(self, atom: int) -> bool: ...
    def bounds_of_atom(self, atom: int) -> list[Bound]: ...
    def forget_doubts(self) -> None: ...


@dataclass
class Case:
    """What the scopes of one case of a proof share."""

    ring: Ring
    # What reasons within a scope, and so is built on it.
    new_oracle: Callable[["Scope"], SignOracle]
    new_normal_form: Callable[["Scope"], Callable[[sp.Expr], Form]]
    # evaluate(scope, tree, bindings, closed): see evaluate.py.
    evaluate: Callable[["Scope", sp.Expr, Mapping[sp.Symbol, sp.Expr], bool], sp.Expr]
    # Teaches a scope what the assumptions say of one element of a sequence.
    introduce: Callable[["Scope", Element], None]
    names: frozenset[str]
    integers: frozenset[sp.Symbol]
    # Variables that an equation of this case eliminates.
    values: Mapping[sp.Expr, sp.Expr]
    premises: Premises
    # Signs that were missed but not required; the places to split if the proof fails.
    suggested_splits: list[sp.Expr] = field(default_factory=list)
    results: dict[sp.Expr, tuple[sp.Expr, list[Line]]] = field(default_factory=dict)


class Scope:
    """Every expression handed to a scope must be defined and real throughout it."""

    def __init__(self, case: Case, parent: "Scope | None" = None, name: str = "") -> None:
        self.case = case
        self.work: Work = case.ring.work
        # This scope and those around it, innermost first. All but the root bind a variable.
        self.enclosing: list[Scope] = [self, *(parent.enclosing if parent else [])]
        *self.binding, self.root = self.enclosing
        self.parent: Scope = parent or self
        while name in case.names or any(name == scope.variable.name for scope in self.enclosing[1:]):
            name += "′"
        self.variable: sp.Symbol = sp.Symbol(name)
        self.ends = (-sp.oo, sp.oo)
        self.integer = False
        # The variable is positive and as small as we like, given all variables further out.
        self.small = False
        # Its reciprocal is an integer, as in the limit of a sequence.
        self.reciprocal = False
        # The variable has finitely many values, and no more as a small variable shrinks.
        self.finite = False
        # The variable has a value at each point of the parent, so what does not mention it holds there too.
        self.nonempty = True
        self.oracle = case.new_oracle(self)
        self.form = case.new_normal_form(self)
        self._bounds: list[Bound] = []
        self._nonzero: set[Poly] = set()
        self._met: set[Element] = set()

    def between(self, name: str, low: sp.Expr, high: sp.Expr) -> "Scope":
        """A real variable in an open interval, which must not be empty."""
        inner = Scope(self.case, self, name)
        inner._confine(low, high, POSITIVE)
        return inner

    def integer_range(self, name: str, low: sp.Expr, high: sp.Expr) -> "Scope":
        inner = Scope(self.case, self, name)
        inner.integer = True
        widens = any(s.small and sp.Tuple(low, high).has(s.variable) for s in self.enclosing)
        inner.finite = high is not sp.oo and not widens
        inner.nonempty = high is sp.oo or self.holds(high - low, NONNEGATIVE)
        inner._confine(low, high, NONNEGATIVE)
        return inner

    def near_zero(self, name: str) -> "Scope":
        inner = self.between(name, sp.S.Zero, sp.oo)
        inner.small = True
        return inner

    def inside(self, binder: Binder) -> tuple["Scope", sp.Expr]:
        enter = self.between if isinstance(binder, IntegralOf) else self.integer_range
        inner = enter("i", *binder.args[2:])
        return inner, binder.body_at(inner.variable)

    def _confine(self, low: sp.Expr, high: sp.Expr, signs: Signs) -> None:
        self.ends = (low, high)
        for end, side in ((low, 1), (high, -1)):
            if end not in (sp.oo, -sp.oo):
                self.assume(side * (self.variable - end), signs)

    def dominant_small(self, symbols: Set[sp.Symbol]) -> "Scope | None":
        """The small variable among these, if any bound further in have finitely many values between them."""
        mentioned = False
        for scope in self.binding:
            mentioned = mentioned or scope.variable in symbols
            if mentioned and not scope.finite:
                return scope if scope.small and scope.variable in symbols else None
        return None

    def assume(self, expr: sp.Expr, signs: Signs) -> None:
        self._record(self, expr, signs)

    def learn(self, expr: sp.Expr, signs: Signs) -> None:
        """Keep a sign that was derived here, as far out as it is valid."""
        if not signs >= NONZERO and not self.oracle.of_form(self.form(expr)) <= signs:
            home = (s for s in self.enclosing if s is self.root or not s.nonempty or expr.has(s.variable))
            self._record(next(home), expr, signs)

    def _record(self, home: "Scope", expr: sp.Expr, signs: Signs) -> None:
        form = self.form(expr)
        if not form.pointwise or form.is_constant:
            return
        if 0 not in signs:
            home._nonzero.update(side for poly, _ in form.factors() for side in (poly, negated(poly)))
        poly, direction = self._unsettled_part(form, strict=0 not in signs)
        signs = of_product([signs, direction])
        for side, oriented in ((1, poly), (-1, negated(poly))):
            if -side not in signs:
                home._bounds.append(Bound(oriented, 0 not in signs))
        home._bounds += [bound for atom in atoms_of(poly) for bound in self.oracle.bounds_of_atom(atom)]
        for scope in self.enclosing:
            scope.oracle.forget_doubts()

    def _unsettled_part(self, form: Form, strict: bool) -> tuple[Poly, Signs]:
        """A polynomial and a sign whose product has the sign of the form."""
        direction, terms = of_number(form.scale), self.case.ring.expand(Form(1))
        factors = form.factors()
        for poly, power in factors:
            known = of_power(self.oracle.of_poly(poly), power) if len(factors) > 1 else NONZERO
            if len(known - ONLY_ZERO) == 1 and (strict or 0 not in known):
                direction = of_product([direction, known - ONLY_ZERO])
            else:
                for _ in range(1 if power % 2 == 1 else 2):
                    terms = self.case.ring.times(terms, poly)
        return primitive(terms)[1], direction

    def bounds(self) -> list[Bound]:
        return [bound for scope in self.enclosing for bound in scope._bounds]

    def is_nonzero(self, poly: Poly) -> bool:
        return any(poly in scope._nonzero for scope in self.enclosing)

    def declared_integer(self, symbol: sp.Symbol) -> bool:
        return symbol in self.case.integers or any(s.integer and s.variable == symbol for s in self.enclosing)

    def introduce_element(self, element: Element) -> None:
        if not any(element in scope._met for scope in self.enclosing):
            self._met.add(element)
            self.case.introduce(self, element)

    def sign(self, expr: sp.Expr) -> Signs:
        return self.oracle.of_expr(expr)

    def holds(self, expr: sp.Expr, signs: Signs) -> bool:
        return self.sign(expr) <= signs

    def rely_on(self, expr: sp.Expr, demand: Signs | str, purpose: str, *formulas: object) -> None:
        """Print a side condition that has been shown: a sign, or some other demand in words."""
        ranges = {scope.variable: scope._range() for scope in reversed(self.binding)}
        small = {scope.variable for scope in self.binding if scope.small}
        self.work.record += worth_stating(Sentence(purpose, formulas), expr, demand, ranges, small)

    def _range(self) -> Sentence:
        if self.small:
            return Sentence("small {} > 0", (self.variable,))
        template = "{} from {} to {}" if self.integer else "{} between {} and {}"
        return Sentence(template, (self.variable, *self.ends))

    @contextmanager
    def without_side_conditions(self) -> Iterator[None]:
        """The side conditions of what is done here are not among those that the proof relies on."""
        record, mark = self.work.record, len(self.work.record)
        try:
            yield
        finally:
            record[mark:] = [line for line in record[mark:] if not isinstance(line, SideCondition)]

    def shows(self, expr: sp.Expr, signs: Signs, purpose: str, *formulas: object) -> bool:
        """As ``holds``, for a rule that goes ahead if it does."""
        if held := self.holds(expr, signs):
            self.rely_on(expr, signs, purpose, *formulas)
        return held

    def require(self, expr: sp.Expr, signs: Signs, purpose: str, *formulas: object) -> None:
        """As ``shows``, for a rule that declines if it does not."""
        if not self.shows(expr, signs, purpose, *formulas):
            if expr.is_Rational:
                demand = f"needs a quantity to be {relation(signs)} 0, but it comes to {{}}"
                raise Stuck(f"{purpose} {demand}", *formulas, expr)
            doubts = self.doubts(expr) if self.sign(expr) & signs else []
            raise Stuck(f"{purpose} needs {{}} {relation(signs)} 0", *formulas, expr, doubts=doubts)

    def decline(self, reason: str, *formulas: object) -> NoReturn:
        raise Stuck(reason, *formulas)

    def record_step(self, left: sp.Expr, right: sp.Expr, *where: sp.Basic, role: Role = "step") -> None:
        """Put a step on record, for another route to test."""
        if left != right or role != "step":
            self.work.record.append(Equation(self, left, right, where, role))

    def decide(self, expr: sp.Expr, purpose: str = "", *formulas: object) -> int:
        """The one sign of an expression, or a request to split into cases. With a purpose, it is printed."""
        if len(signs := self.sign(expr)) != 1:
            raise Stuck("the sign of {} is not known", expr, doubts=self.doubts(expr))
        if purpose and not self.is_zero(expr):
            self.rely_on(expr, signs, purpose, *formulas)
        return next(iter(signs))

    def doubts(self, expr: sp.Expr) -> list[sp.Expr]:
        """The factors of unknown sign, each after the bases and exponents of unknown sign inside it."""
        ring, found = self.case.ring, []
        for poly, _ in self.form(expr).factors():
            if all(map(self.oracle.is_variable, atoms_of(poly))):
                found += [ring.write_poly(poly)] if len(self.oracle.of_poly(poly)) > 1 else []
            elif self.form(expr).pointwise and len(self.oracle.of_poly(poly)) == 1:
                continue
            else:
                powers = [ring.meanings[atom] for atom in atoms_of(poly) if ring.meanings[atom][1] != 1]
                found += [doubt for power in powers for part in power for doubt in self.doubts(part)]
                found += [ring.write_poly(poly)] if self.form(expr).pointwise else []
        return found

    def can_split(self, doubt: sp.Expr) -> bool:
        symbols = doubt.free_symbols
        return bool(symbols) and all(s.name in self.case.names and not isinstance(s, Slot) for s in symbols)

    def suggest_split(self, expr: sp.Expr) -> None:
        """If the proof fails, it is tried again for each sign of the expression."""
        if self.can_split(expr):
            self.case.suggested_splits.append(expr)

    def suggest_splits_within(self, expr: sp.Expr) -> None:
        for doubt in self.doubts(expr):
            self.suggest_split(doubt)

    def is_zero(self, expr: sp.Expr) -> bool:
        return not self.form(expr).scale

    def is_forced_to_zero(self, expr: sp.Expr) -> bool:
        """Whether the assumptions force a factor of the expression to be zero."""
        form = self.form(expr)
        above = (poly for poly, power in form.factors() if power > 0)
        return form.pointwise and any(self.oracle.of_poly(poly, 0) <= ONLY_ZERO for poly in above)

    def is_integer(self, expr: sp.Expr) -> bool:
        return self.oracle.is_integer(self.form(expr))

    def is_never_integer(self, expr: sp.Expr) -> bool:
        """Whether the value is never an integer."""
        rest = sp.Add(*(term for term in sp.Add.make_args(self.expanded(expr)) if not self.is_integer(term)))
        if rest.is_Rational:
            return not rest.is_Integer
        floor = next((n for n in (2, 1, 0, -1, -2, -3) if self.holds(rest - n, NONNEGATIVE)), None)
        return floor is not None and self.holds((rest - floor) * (floor + 1 - rest), POSITIVE)

    def _poles_in_reach(self, expr: sp.Expr) -> list[sp.Expr] | None:
        for count in range(NEAREST_POLES + 1):
            if self.holds(expr + count, POSITIVE):
                return [expr + n for n in range(count) if not self.holds(expr + n, NONZERO)]
        return None

    def avoids_poles(self, expr: sp.Expr) -> bool:
        """Whether the value is never one of 0, −1, −2, …"""
        return self._poles_in_reach(expr) == [] or self.is_never_integer(expr)

    def require_no_pole(self, expr: sp.Expr, purpose: str, *formulas: object) -> None:
        if not self.avoids_poles(expr):
            doubts = [doubt for gap in self._poles_in_reach(expr) or [] for doubt in self.doubts(gap)]
            raise Stuck(f"{purpose} needs {{}} {NO_POLE}", *formulas, expr, doubts=doubts)
        self.rely_on(expr, NO_POLE, purpose, *formulas)

    def stays_positive(self, expr: sp.Expr) -> bool:
        """Positive, and also in the limit that is being taken."""
        if self.small and expr.is_polynomial(self.variable):
            in_the_limit = expr.xreplace({self.variable: sp.S.Zero})
            return self.holds(expr, POSITIVE) and self.holds(in_the_limit, POSITIVE)
        return self.holds(expr, POSITIVE)

    def factored(self, expr: sp.Expr) -> sp.Expr:
        """An equal expression, factored."""
        form = self.form(expr)
        return self.case.ring.write(form) if form.pointwise else expr

    def expanded(self, expr: sp.Expr) -> sp.Expr:
        """An equal expression, multiplied out."""
        form, ring = self.form(expr), self.case.ring
        return sp.Add(*map(ring.write, ring.summands(form))) if form.pointwise else expr

    def closed_form(self, expr: sp.Expr) -> sp.Expr:
        """The closed form of an expression that is not yet known to be defined."""
        return self.case.evaluate(self, expr, {}, False)

    def at(self, expr: sp.Expr, variable: sp.Symbol, value: sp.Expr) -> sp.Expr:
        """Substitute into a closed form, and check that what changes stays defined."""
        return self.case.evaluate(self, expr, {variable: value}, True)

    def varying(self, expr: sp.Expr) -> Iterator[sp.Expr]:
        """The subexpressions that mention this scope's variable, outermost first."""
        return (part for part in sp.preorder_traversal(expr) if part.has(self.variable))

    def split_constant(self, expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The factors without this scope's variable, and those with it."""
        factors = [(factor, factor.has(self.variable)) for factor in sp.Mul.make_args(expr)]
        fixed, moving = (sp.Mul(*(f for f, varies in factors if varies == side)) for side in (False, True))
        return fixed, moving


# What is summed, multiplied or integrated: its closed form in a scope, at a value of its variable.
Body = Callable[[Scope, sp.Expr], sp.Expr]
