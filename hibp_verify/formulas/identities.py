"""A formula and its assumptions, read together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from lark import Token, Tree

from .._errors import InputError
from ..claims.claim import Identity
from ..claims.domain import finite_as_real, integer, outside_indices, real
from ..notation.printing import formula_text
from ..trees.rebuild import replaced
from .assumptions import read_assumptions
from .calls import DEFINABLE
from .definitions import Function, function_defined, is_plainly_real, with_variables_defined
from .integers import implied_integers
from .latex_terms import LatexReader
from .limits import MAX_LENGTH
from .names import Names, variables_of
from .parser import Syntax, parse, syntax_of
from .reader import Reader
from .refusal import Node, Refusal, marking
from .text import TextReader

_RENEWED = "{0} is as an assumption defines it, and not the usual function; for an equation write y = {0}(x)"
_MISTAKEN = {"e": "exp(1)", "E": "exp(1)", "I": "sqrt(-1)", "Pi": "pi"}
_MISTAKEN |= dict.fromkeys(("inf", "Inf", "infty", "infinity", "Infinity"), "oo")
_MISTAKEN |= dict.fromkeys(("EulerGamma", "gamma"), r"EulerGamma() or \gamma_{\mathrm{E}}")


@dataclass(frozen=True)
class Reading:
    left: sp.Expr
    right: sp.Expr
    given: tuple[sp.Basic, ...]
    # What the writer should know of how it was read.
    notes: tuple[str, ...]
    # The assumptions before their definitions were put in.
    written: tuple[sp.Basic, ...]

    def as_claim(self, **fields: Any) -> Identity:
        """``fields`` are the claim's others, such as its id."""
        sides = {"defined": self.left, "printed": self.right}
        return Identity(**sides, given=self.given, notes=self.notes, written=self.written, **fields)


def read_identity(formula: str, assumptions: Sequence[str] = (), syntax: Syntax | None = None) -> Reading:
    """``syntax`` is the formula's. Each assumption is LaTeX if it holds a backslash, a brace or a $."""
    if sum(map(len, assumptions)) > MAX_LENGTH:
        raise InputError(f"the assumptions together are longer than the limit of {MAX_LENGTH:,} characters")
    syntax, names = syntax or syntax_of(formula), Names()
    with marking(formula):
        trees = _sides(parse(formula, syntax), len(formula))
    functions, conditions = _sorted_out(formula, assumptions, names)
    # The first pass learns which names are variables and sequences.
    for _ in range(2):
        names.start_formula()
        with marking(formula):
            sides = [_reader(syntax, names).read(tree) for tree in trees]
        names.start_assumptions(sides)
        given = [found for text, tree in conditions for found in _assumed(text, tree, names)]
    if syntax == "latex":
        if integer(sp.Symbol("e")) in given:
            raise InputError("in LaTeX e is Euler's number, so no assumption can make it an integer")
        given = [replaced(assumption, {sp.Symbol("e"): sp.E}) for assumption in given]
    _refuse_assumed_constants(given)
    _refuse_infinite_values(given)
    notes = [*_unused(sides, given), *_mistaken(sides, given, names)]
    if syntax == "latex" and any(side.has(sp.zeta) for side in sides):
        notes.append(r"\zeta(…) is the zeta function here; for a product write \zeta \cdot (…)")
    notes += [f"{f.name} is defined as a function but never called" for f in functions if not f.calls]
    notes += [_RENEWED.format(f.name) for f in functions if f.name in DEFINABLE]
    written = list(dict.fromkeys(given))
    sides, given = with_variables_defined(sides, written, notes.append)
    given = _without_stray_indices(sides, given)
    notes += _on_one_element(sides, given)
    for count in implied_integers(sides, given):
        given.append(integer(count))
        notes.append(f"{formula_text(count)} is taken to be an integer, as it counts terms or is an index")
    kept = dict.fromkeys(a for a in map(finite_as_real, given) if _says_something(a, given))
    return Reading(sides[0], sides[1], tuple(kept), tuple(notes), tuple(written))


def read_expression(text: str, syntax: Syntax | None = None) -> sp.Expr:
    syntax, names = syntax or syntax_of(text), Names()
    with marking(text):
        clause, *more = parse(text, syntax).children
        if more or not isinstance(clause, Tree) or len(clause.children) != 1:
            raise Refusal(more[0] if more else clause, "one value is expected here")
        names.start_assumptions([_reader(syntax, names).read(clause.children[0])])
        names.start_formula()
        return _reader(syntax, names).read(clause.children[0])


def read_number(text: str) -> sp.Rational:
    """An exact rational, such as 1/3, 0.99, 1e-12 or 1 - 10^-9."""
    written = read_expression(text)
    nodes, powers = sp.preorder_traversal(written), written.atoms(sp.Pow)
    arithmetic = all(isinstance(node, sp.Rational | sp.Add | sp.Mul | sp.Pow) for node in nodes)
    if arithmetic and all(p.exp.doit().is_Integer for p in powers):
        holes = any(p.doit().has(sp.zoo, sp.nan) for p in powers)
        if not holes and (value := written.doit()).is_Rational:
            return value
    raise InputError(f"{text[:60]!r} is not a number such as 2, -0.99, 1/3 or 1e-12")


def _reader(syntax: Syntax, names: Names) -> Reader:
    return LatexReader(names) if syntax == "latex" else TextReader(names)


def _sides(tree: Tree[Token], end: int) -> list[Node]:
    clause, *more = tree.children
    if more:
        raise Refusal(more[0], "an identity has no comma outside brackets; give conditions as assumptions")
    assert isinstance(clause, Tree)
    left, *rest = clause.children
    if not rest:
        raise Refusal(end, "an identity needs two sides with = between them")
    if rest[0] != "=":
        raise Refusal(rest[0], "only identities are checked, so this must be =")
    if len(rest) > 2:
        raise Refusal(rest[2], "an identity has one =; check each step of a chain apart")
    return [left, rest[1]]


def _sorted_out(
    formula: str, assumptions: Sequence[str], names: Names
) -> tuple[list[Function], list[tuple[str, Tree[Token]]]]:
    """The definitions of functions, which `names` learns, and the other assumptions with their trees."""
    functions, conditions = [], []
    for text in assumptions:
        with marking(text, "in an assumption: "):
            tree = parse(text, syntax_of(text), assumption=True)
            function = function_defined(text, tree, _reader(syntax_of(text), names))
            if function is None or function.may_be_equation(" ".join({formula, *assumptions} - {text})):
                conditions.append((text, tree))
            elif names.functions.setdefault(function.name, function) is function:
                functions.append(function)
            else:
                raise Refusal(0, f"{function.name} is defined twice")
    return functions, conditions


def _assumed(text: str, tree: Tree[Token], names: Names) -> list[sp.Basic]:
    found = []
    with marking(text, "in an assumption: "):
        # M_j can be a symbol and an element of the sequence M at once, and then speaks of both.
        for symbols_first in (True, False):
            names.symbols_first = symbols_first
            found += read_assumptions(tree, _reader(syntax_of(text), names))
    return found


def _refuse_assumed_constants(given: Sequence[sp.Basic]) -> None:
    """Whoever writes 0 < pi < 1 takes pi for a variable."""
    for assumption in given:
        if {sp.pi, sp.E} & set(assumption.args) and not variables_of([assumption]):
            raise InputError(
                f"the assumption {formula_text(assumption)} is about a constant, "
                "as pi and LaTeX's e always are; give the variable another name"
            )


def _refuse_infinite_values(given: Sequence[sp.Basic]) -> None:
    """Whatever an assumption compares is taken to be finite, but "<= oo" and "= oo" say otherwise."""
    for assumption in given:
        if isinstance(assumption, sp.Le | sp.Ge | sp.Eq):
            for value, end in (assumption.args, assumption.args[::-1]):
                if end in (sp.oo, -sp.oo) and not is_plainly_real(value, given):
                    raise InputError(
                        f"the assumption {formula_text(assumption)} allows an infinite value, which cannot "
                        "be checked; write < oo for a finite one, or state the range of the variables"
                    )


def _without_stray_indices(sides: Sequence[sp.Expr], given: Sequence[sp.Basic]) -> list[sp.Basic]:
    """n_k > 0 speaks of every k, but a k outside the subscript would be one value, and narrow it to that."""
    free, indices = variables_of(sides), set()
    for assumption in given:
        indices |= variables_of(assumption.atoms(sp.Indexed)) & variables_of([assumption]) - free
    kept = [assumption for assumption in given if assumption not in map(integer, indices)]
    for assumption in kept:
        if strays := indices & outside_indices(assumption):
            index = min(map(str, strays))
            raise InputError(
                f"an assumption on an element holds for every {index}, so {index} can only be a subscript; "
                f"remove or rewrite {formula_text(assumption)}"
            )
    return kept


def _on_one_element(sides: Sequence[sp.Expr], given: Sequence[sp.Basic]) -> Iterator[str]:
    indices = variables_of(element for assumption in given for element in assumption.atoms(sp.Indexed))
    for index in sorted(indices & variables_of(sides) & variables_of(given), key=str):
        yield (
            f"{index} is a variable of the formula, so what is assumed at the index {index} holds for that "
            "one value; to speak of every element, use another letter"
        )


def _unused(sides: Sequence[sp.Expr], given: Sequence[sp.Basic]) -> Iterator[str]:
    """A name that no assumption ties to the formula is probably misspelt."""
    tied = _names_in(sides)
    groups = [_names_in([assumption]) for assumption in given]
    definitions = [group for group, a in zip(groups, given, strict=True) if isinstance(a, sp.Eq)]
    for _ in definitions:
        tied = tied.union(*(group for group in definitions if group & tied))
    for name in sorted(set().union(*groups) - tied):
        yield f"{name} is in the assumptions but is not a variable of the formula; is it misspelt?"


def _names_in(trees: Sequence[sp.Basic]) -> set[str]:
    elements = {element for tree in trees for element in tree.atoms(sp.Indexed)}
    plain = {name.name for tree in trees for name in outside_indices(tree)}
    return plain | {str(element.base) for element in elements}


def _mistaken(sides: Sequence[sp.Expr], given: Sequence[sp.Basic], names: Names) -> Iterator[str]:
    """A variable of which nothing is assumed may have been meant as a function or a constant."""
    for name in sorted(_names_in(sides) - _names_in(given)):
        if name in names.before_brackets:
            yield f"{name} multiplies the bracket after it; if it is a function, define it in an assumption"
        elif name in _MISTAKEN:
            yield f"{name} is a variable here; the constant is written {_MISTAKEN[name]}"


def _is_about_tails(value: sp.Expr, given: Sequence[sp.Basic]) -> bool:
    """That a series in the elements converges says nothing of any few, if nothing ties them to the rest."""
    if not isinstance(value, sp.Sum) or variables_of([value]) or not is_plainly_real(value.function, given):
        return False
    # An element that is in every term, as a[1] may be, does decide whether the series converges.
    index = value.variables[-1]
    slopes = ([part.diff(index) for part in element.indices] for element in value.atoms(sp.Indexed))
    if len(value.limits) > 1 or not all(any(s.is_Integer and s != 0 for s in found) for found in slopes):
        return False
    sequences = value.atoms(sp.IndexedBase)
    others = [a for a in given if a.has(*sequences) and finite_as_real(a) != real(value)]
    # Some tail must converge, or nothing satisfies the assumptions. One that falls quickly to 0 does.
    vanishes = value.function.subs(dict.fromkeys(value.atoms(sp.Indexed), 0), simultaneous=True) == 0
    return bool(sequences) and vanishes and all(_lets_vanish(a, others) for a in others)


def _lets_vanish(assumption: sp.Basic, given: Sequence[sp.Basic]) -> bool:
    """Whether it is about one element at a time, and lets the late ones be 0 or come as near as they like."""
    elements = assumption.atoms(sp.Indexed)
    if len(elements) != 1 or outside_indices(assumption) or assumption.has(sp.Sum, sp.Product):
        return False
    (element,) = elements
    if all(index.is_number for index in element.indices) or assumption in (real(element), integer(element)):
        return True
    if not isinstance(assumption, sp.Rel) or element not in assumption.args:
        return False
    ends = [sp.S.Zero if side == element else side for side in assumption.args]
    whole = any(a == integer(e) for a in given for e in a.atoms(sp.Indexed) if e.base == element.base)
    return all(end.is_Number for end in ends) and (
        assumption.func(*ends) is sp.true or (ends == [0, 0] and not whole)
    )


def _says_something(assumption: sp.Basic, given: Sequence[sp.Basic]) -> bool:
    """False for what holds of every real number, like x < oo or 0 < 1."""
    if not isinstance(assumption, sp.Rel):
        value, members = assumption.args
        return members is not sp.S.Reals or not (
            is_plainly_real(value, given) or _is_about_tails(value, given)
        )
    if not all(side.is_Number for side in assumption.args) and {sp.oo, -sp.oo}.isdisjoint(assumption.args):
        return True
    # Against an infinity, any real number stands for all.
    truth = assumption.func(*(side if side.is_Number else 0 for side in assumption.args))
    if truth is sp.false:
        raise InputError(f"nothing satisfies the assumptions: {formula_text(assumption)} is always false")
    return truth is not sp.true
