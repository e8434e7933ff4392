"""What a name with subscripts stands for, alike in a formula and in its assumptions.

A subscript is an index where a sum or product binds it, and else part of the name: n_k is n[k]
under a product over k, and theta_0 is one symbol. Once n is a sequence, n_1 and n_r are its
elements too, so a formula is read twice: first to learn its sequences and variables.
"""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import sympy as sp

from ..notation.printing import formula_text
from ..trees.rebuild import free_variables
from .limits import MAX_WRITTEN_DIGITS, within_limits
from .refusal import Node, Refusal


class Subscript(NamedTuple):
    label: str
    # None for a word or a dot, which is never an index.
    value: sp.Expr | None


def subscript_of(value: sp.Expr) -> Subscript:
    text = formula_text(value)
    for sign, word in (("+", "plus"), ("-", "minus"), ("**", "power"), ("/", "over")):
        text = text.replace(sign, f" {word} ")
    return Subscript("_".join(re.findall(r"\w+", text)), value)


def variables_of(expressions: Iterable[sp.Basic]) -> set[sp.Symbol]:
    return set().union(*map(free_variables, expressions))


class Names:
    def __init__(self) -> None:
        # The formula's free variables, and the letters that the assumptions speak of.
        self.variables: set[str] = set()
        self.assumed: set[str] = set()
        # An assumption on n_k holds for every k. If n_k is also a symbol, `symbols_first` picks it.
        self.in_assumption = False
        self.symbols_first = False
        self.functions: dict[str, Callable[[Sequence[sp.Expr], Node], sp.Expr]] = {}
        # How deep the readers are, across the definitions that they have entered.
        self.depth = 0
        # The variables that stand before a round bracket somewhere, as a function would.
        self.before_brackets: set[str] = set()
        # The letters that stand somewhere as no function would. Only the second pass knows them all.
        self.alone: set[str] = set()
        self.has_read_all = False
        self._bound: list[tuple[sp.Symbol, sp.Expr | None]] = []
        self._ever_bound: set[str] = set()
        # For a letter and its number of subscripts: those that are indices, and whether one can be 0.
        self._slots: dict[tuple[str, int], set[int]] = {}
        self._from_zero: set[str] = set()
        self._labels: dict[tuple[str, int], str] = {}
        self._totals: set[str] = set()

    def start_assumptions(self, sides: Sequence[sp.Expr]) -> None:
        self.in_assumption = True
        self.variables = {symbol.name for symbol in variables_of(sides)} | self._totals

    def start_formula(self) -> None:
        self.has_read_all |= self.in_assumption
        self.in_assumption = False
        self._labels.clear()

    def equate(self, name: str) -> None:
        """A plain n speaks of every n_k in "n > 0", but in "n = ..." it is a variable, such as their sum."""
        if any(stem == name for stem, _ in self._labels):
            self._totals.add(name)
            self.variables.add(name)

    @contextmanager
    def binding(self, symbol: sp.Symbol, first: sp.Expr | None = None) -> Iterator[None]:
        """Inside an integral or, given the index's first value, a sum or product."""
        self._ever_bound.add(symbol.name)
        self._bound.append((symbol, first))
        try:
            yield
        finally:
            self._bound.pop()

    def is_variable(self, name: str) -> bool:
        return name in self.variables or self.is_bound(sp.Symbol(name))

    def is_bound(self, symbol: sp.Symbol) -> bool:
        return symbol in dict(self._bound)

    def is_index(self, value: sp.Expr | None) -> bool:
        counters = {symbol for symbol, first in self._bound if first is not None}
        return value is not None and bool(value.free_symbols & counters)

    def is_sequence(self, letter: str, subscripts: int) -> bool:
        return (letter, subscripts) in self._slots

    def resolve(self, letter: str, subscripts: Sequence[Subscript], place: Node) -> sp.Expr:
        name = "_".join([letter, *(subscript.label for subscript in subscripts)])
        self.alone.add(letter)
        if self.in_assumption:
            self.assumed.add(letter)
        is_symbol = self.in_assumption and name in self.variables and self.symbols_first
        if is_symbol or self.is_bound(sp.Symbol(name)):
            return sp.Symbol(name)
        if slots := self._index_slots(letter, subscripts):
            stem = "_".join([letter, *(s.label for i, s in enumerate(subscripts) if i not in slots)])
            return self._element(stem, [subscripts[slot].value for slot in slots], place)
        whole = [count for stem, count in self._labels if stem == name]
        if self.in_assumption and whole and name not in self.variables:
            # An index that is a variable of the formula would pick out one element.
            spare = (index + "_" * extra for extra in itertools.count() for index in "klmn")
            indices = (sp.Symbol(index) for index in spare if index not in self.variables)
            return self._element(name, list(itertools.islice(indices, whole[0])), place)
        return sp.Symbol(name)

    def element(self, name: str, indices: Sequence[sp.Expr], place: Node) -> sp.Expr:
        """An element written as n[k]."""
        letter, *fixed = name.split("_")
        self.alone.add(letter)
        count = len(fixed) + len(indices)
        self._slots.setdefault((letter, count), set()).update(range(len(fixed), count))
        self._note_range(letter, indices)
        return self._element(name, indices, place)

    def _index_slots(self, letter: str, subscripts: Sequence[Subscript]) -> list[int]:
        key = letter, len(subscripts)
        bound = [slot for slot, subscript in enumerate(subscripts) if self.is_index(subscript.value)]
        if bound:
            self._slots.setdefault(key, set()).update(bound)
            self._note_range(letter, [subscripts[slot].value for slot in bound])
        slots = sorted(self._slots.get(key, ()))
        return slots if all(self._can_index(letter, subscripts[slot].value) for slot in slots) else bound

    def _note_range(self, letter: str, indices: Sequence[sp.Expr]) -> None:
        firsts = dict(self._bound)
        if not all((first := firsts.get(index)) is not None and first.is_positive for index in indices):
            self._from_zero.add(letter)

    def _can_index(self, letter: str, value: sp.Expr | None) -> bool:
        if value is None:
            return False
        if value == 0:
            return letter in self._from_zero
        return self.in_assumption or all(self.is_variable(str(symbol)) for symbol in value.free_symbols)

    def _element(self, stem: str, indices: Sequence[sp.Expr], place: Node) -> sp.Expr:
        within_limits(sp.Tuple(*indices), place, MAX_WRITTEN_DIGITS)
        plain = [index.doit(deep=True) if index.is_polynomial() else index for index in indices]
        if any(index.is_number and not index.is_Integer for index in plain):
            raise Refusal(place, "an index must be an integer")
        key = stem, len(indices)
        if key not in self._labels:
            # SymPy cannot keep n, n[k] and n[j, k] apart, so the sequences become n_ and n__.
            label = stem
            while label in {*self.variables, *self._ever_bound, *self._labels.values()}:
                label += "_"
            self._labels[key] = label
        return sp.Indexed(sp.IndexedBase(self._labels[key]), *plain)
