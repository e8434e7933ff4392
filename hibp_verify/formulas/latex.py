"""Reading LaTeX: letters, scripts, fractions and functions."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp
from lark import Token, Tree

from ..trees.unevaluated import add, divide, hyper, multiply, negate, power
from .calls import LETTERS, SPARE_LETTERS, SPELLINGS, call, enclosed
from .latex_tokens import TRANSPOSE, UNSEEN_BRACES, Upright
from .limits import within_limits
from .names import Subscript, subscript_of
from .reader import Reader, children, is_token, is_tree, operands
from .refusal import Node, Refusal, first_token

CONSTANTS = {"e": sp.E, "pi": sp.pi, "EulerGamma": sp.EulerGamma}
_RAISED = ("superscript", "factorial_power")


class Factor(NamedTuple):
    """A factor's parts. Primes come before the scripts, and ``marks`` are powers and factorials in order."""

    head: Node
    primes: int
    below: Node | None
    marks: list[Node]

    @property
    def letter(self) -> str:
        return first_token(self.head) + "prime" * self.primes


def split_factor(node: Node) -> Factor:
    head, *rest = children(node)
    primes, below = 0, None
    marks: list[Node] = []
    for part in rest:
        last = marks[-1] if marks else None
        if is_token(part, "PRIME") and not marks:
            primes += 1
        elif is_tree(part, "subscript") and below is None and not any(is_token(m, "BANG") for m in marks):
            below = part
        elif is_token(part, "BANG") and is_token(last, "BANG"):
            raise Refusal(part, "!! is ambiguous; write (n!)!, or a double factorial with Gamma")
        elif is_token(part, "BANG") or (is_tree(part, *_RAISED) and not is_tree(last, *_RAISED)):
            marks.append(part)
        else:
            raise Refusal(part, "this second script is ambiguous; add brackets")
    return Factor(head, primes, below, marks)


def entries(subscript: Node | None) -> list[list[Node]]:
    """The comma-separated parts of a subscript, if there is one."""
    parts = children(subscript)[1:]
    return [parts] if len(parts) == 1 else [children(part) for part in parts if is_tree(part, "entry")]


def sole(node: Node) -> Node:
    """What is left of a node without the levels, and the unseen braces, that hold just one thing."""
    while True:
        if is_tree(node, "tex_sum", "term", "factor") and len(children(node)) == 1:
            node = children(node)[0]
        elif is_tree(node, "braces") and len(children(node)) == 3:
            node = children(node)[1]
        else:
            return node


def is_bracket(node: Node, *openers: str) -> bool:
    return is_tree(sole(node), "bracket") and first_token(sole(node)) in openers


def alone_in(node: Node, *openers: str) -> Node | None:
    """What stands in it, if it is such a bracket and holds just one thing."""
    held = operands(sole(node)) if is_bracket(node, *openers) else []
    return held[0] if len(held) == 1 else None


def is_name(node: Node) -> bool:
    """One letter, with a subscript or none."""
    node = sole(node)
    parts = children(node) if is_tree(node, "factor") else [node]
    return is_token(parts[0], "LETTER") and all(is_tree(part, "subscript") for part in parts[1:])


class FactorReader(Reader):
    def _letter(self, token: Token) -> sp.Expr:
        return CONSTANTS[token] if token in CONSTANTS else self.names.resolve(str(token), [], token)

    def _braces(self, tree: Tree[Token]) -> sp.Expr:
        _, first, *rest, _ = tree.children
        return self._stacked(rest[0], first, rest[1]) if rest else self.read(first)

    def _fraction(self, tree: Tree[Token]) -> sp.Expr:
        kind, above, below = tree.children
        if kind == "frac" and all(_starts_with_d(part) for part in (above, below)):
            raise Refusal(tree, "write a derivative as \\frac{d}{dx} before its function")
        return self._stacked(kind, above, below)

    def _stacked(self, kind: Node, above: Node, below: Node) -> sp.Expr:
        values = self.read(above), self.read(below)
        return divide(*values) if kind == "frac" else call("binomial", values, kind)

    def _root(self, tree: Tree[Token]) -> sp.Expr:
        _, *degree, radicand = tree.children
        if degree and first_token(degree[0]) != "[":
            raise Refusal(degree[0], "\\sqrt needs braces round its argument")
        arguments = [self.read(part) for part in (radicand, *degree)]
        return call("real_root" if degree else "sqrt", arguments, tree)

    def _bracket(self, tree: Tree[Token]) -> sp.Expr:
        if len(tree.children) != 3 or is_token(tree.children[1], "COMMA"):
            raise Refusal(tree, "these brackets must hold one value, as no known function comes before them")
        return enclosed(first_token(tree), self.read(tree.children[1]))

    def _factor(self, tree: Tree[Token]) -> sp.Expr:
        factor = split_factor(tree)
        if is_token(factor.head, "LETTER"):
            return self._lettered(factor)
        if factor.primes:
            raise Refusal(tree, "a prime can only follow a letter")
        if factor.marks and is_tree(factor.head, "braces") and is_tree(sole(factor.head), "tex_sum", "term"):
            raise Refusal(tree, UNSEEN_BRACES)
        value = self.read(factor.head)
        if factor.below is not None:
            value = self._pochhammer(value, factor.head, factor.below)
        return self.marked(value, factor.marks)

    def marked(self, value: sp.Expr, marks: Sequence[Node]) -> sp.Expr:
        for mark in marks:
            if is_token(mark, "BANG"):
                value = call("factorial", [value], mark)
            elif is_tree(mark, "superscript"):
                if value is not sp.E:
                    self._refuse_false_power(mark)
                value = power(value, self.read(children(mark)[1]))
            else:
                bar, count = children(mark)[2:4]
                value = call("rf" if bar == "overline" else "ff", [value, self.read(count)], mark)
            within_limits(value, mark)
        return value

    def _refuse_false_power(self, mark: Node) -> None:
        exponent = children(mark)[1]
        # Papers use x^{(n)}, x^{[n]} and x^{(2)} for factorial powers and for labels.
        if (held := alone_in(exponent, "(", "[")) and _is_lone(held):
            raise Refusal(mark, "this is ambiguous; write x^{n} for a power, (x)_n for a rising factorial")
        parts = children(sole(exponent))
        letter = sole(parts[1] if len(parts) == 2 and parts[0] == "-" else exponent)
        if isinstance(letter, Upright) and letter in ("T", "t", "H") and self.names.has_read_all:
            is_variable = letter in self.names.assumed or self.names.is_bound(sp.Symbol(letter))
            if self.names.in_assumption or not is_variable:
                raise Refusal(letter, TRANSPOSE)

    def _lettered(self, factor: Factor) -> sp.Expr:
        head, letter, marks = first_token(factor.head), factor.letter, factor.marks
        subscripts = self._subscripts(factor)
        order = _bracketed_order(marks)
        if self._is_harmonic(letter, subscripts):
            orders = [] if order is None else [self.read(order)]
            return self.marked(call("harmonic", [subscripts[0].value, *orders], head), marks[len(orders) :])
        if order is not None and letter not in CONSTANTS and _is_lone(order):
            # a^{(i)} numbers a row; it could also be a power or a rising factorial, which `marked` refuses.
            row = subscript_of(self.read(order))
            if subscripts or self.names.is_index(row.value) or self.names.in_assumption:
                subscripts, marks = [*subscripts, row], marks[1:]
        if not subscripts and not factor.primes:
            return self.marked(self.read(head), marks)
        return self.marked(self.names.resolve(letter, subscripts, head), marks)

    def _is_harmonic(self, letter: str, subscripts: Sequence[Subscript]) -> bool:
        if letter != "H" or len(subscripts) != 1 or self.names.in_assumption or "H" in self.names.assumed:
            return False
        symbols = getattr(subscripts[0].value, "free_symbols", ())
        return bool(symbols) and all(self.names.is_variable(str(symbol)) for symbol in symbols)

    def variable(self, node: Node) -> sp.Symbol:
        """The variable that an operator binds."""
        if sole(node) in CONSTANTS:
            raise Refusal(node, f"in LaTeX {sole(node)} is a constant; give the variable another name")
        if not is_name(node):
            raise Refusal(node, "the name of a variable is expected here")
        name = sole(node)
        self.names.alone.add(str(first_token(name)))
        return sp.Symbol(str(name) if isinstance(name, Token) else self._spelt(split_factor(name)))

    def _subscripts(self, factor: Factor) -> list[Subscript]:
        found = []
        for entry in entries(factor.below):
            if len(entry) != 1:
                raise Refusal(entry[1], "a subscript cannot hold a relation")
            found += self._subscript(factor.letter, sole(entry[0]))
        return found

    def _subscript(self, letter: str, node: Node) -> list[Subscript]:
        if is_token(node, "LABEL", "TIMES"):
            return [Subscript("dot" if is_token(node, "TIMES") else str(node), None)]
        if is_token(node, "NUMBER") and str(node).isdigit():
            return [Subscript(str(node), self.read(node))]
        run = [sole(part) for part in children(node)] if is_tree(node, "term") else [node]
        if not all(is_token(part, "LETTER") for part in run):
            return [subscript_of(self.read(node))]
        # The letters of n_{jk} are two indices; those of x_{new} are a word.
        letters = [Subscript(str(part), sp.Symbol(str(part))) for part in run]
        indexed = any(self.names.is_index(part.value) for part in letters)
        if len(run) == 1 or indexed or self.names.is_sequence(letter, len(run)):
            return letters
        return [Subscript("".join(map(str, run)), None)]

    def _pochhammer(self, value: sp.Expr, head: Node, below: Node) -> sp.Expr:
        """(x)_n rises. Pitman's (x)_{n↑a} rises, and (x)_{n↓a} falls, in steps of a."""
        (count, *rest), *others = entries(below)
        arrowed = not rest or (rest[0] in ("↑", "↓") and len(rest) <= 2)
        if others or not arrowed or not is_bracket(head, "("):
            raise Refusal(below, "a subscript can only follow a letter, or brackets as in (x)_n")
        if is_bracket(count, "["):
            raise Refusal(count, "this is ambiguous; write (x)_n to rise, (x)_{n\\downarrow} to fall")
        length = self.read(count)
        step = self.read(rest[1]) if len(rest) == 2 else sp.S.One
        if step == 1:
            return call("ff" if rest[:1] == ["↓"] else "rf", [value, length], below)
        step = step if rest[0] == "↑" else negate(step)
        taken = {str(symbol) for part in (value, length, step) for symbol in part.atoms(sp.Symbol)}
        index = next(sp.Symbol(f"i{n}") for n in range(1, len(taken) + 2) if f"i{n}" not in taken)
        term = add(value, multiply(step, index))
        return sp.Product(term, (index, 0, add(*sp.Add.make_args(length), sp.S.NegativeOne)))

    def signature(self, node: Node) -> tuple[str, list[Node]] | None:
        parts = children(sole(node))
        if not is_tree(sole(node), "term") or len(parts) != 2 or not is_name(parts[0]):
            return None
        parameters = _call_arguments(parts[1])
        if not parameters or len(children(parts[1])) > 1 or not all(map(is_name, parameters)):
            return None
        return self._spelt(split_factor(parts[0])), parameters

    def _spelt(self, factor: Factor) -> str:
        return "_".join([factor.letter, *(subscript.label for subscript in self._subscripts(factor))])

    def function_named(self, factor: Factor, following: Node | None) -> str | None:
        """The function that a letter stands for before a bracket; None where the two are multiplied."""
        if following is None or (arguments := _call_arguments(following)) is None:
            return None
        if self.names.functions and self._spelt(factor) in self.names.functions:
            return self._spelt(factor)
        head, after = first_token(factor.head), split_factor(following)
        plain = factor.below is None and not factor.primes
        if len(arguments) == 2 and plain and head in LETTERS:
            return LETTERS[head]
        function = SPARE_LETTERS.get(head)
        if function and not self.names.is_variable(head) and head not in self.names.assumed:
            if function.subscript is None and factor.below is None and (plain or function.primed):
                return function.name
            if function.subscript is not None and factor.below is not None and not factor.marks:
                return function.name
        # Nobody brackets a lone letter in a product, though they do before ! or a power.
        lone = len(arguments) == 1 and _is_lone(arguments[0])
        called = len(arguments) != 1 or (lone and not after.marks) or _is_function_letter(head, plain)
        if called and not factor.marks and not (plain and head in CONSTANTS and len(arguments) == 1):
            raise Refusal(head, "this is not a known function; define it in an assumption, or use \\cdot")
        return None

    def applied(self, name: str, factor: Factor, arguments: Sequence[sp.Expr]) -> sp.Expr:
        """A function with the scripts on its name: log_2, sin^2, psi', psi^{(n)}, Li_s."""
        head, marks, arguments = factor.head, factor.marks, list(arguments)
        function = SPELLINGS.get(name)
        if name in self.names.functions and not marks:
            return within_limits(self.names.functions[name](arguments, head), head)
        if name in self.names.functions and function and function.definable:
            raise Refusal(marks[0], "a function that an assumption defines takes no script on its name")
        if factor.below is not None:
            (order, *rest), *others = entries(factor.below)
            if rest or others or function is None or function.subscript is None:
                raise Refusal(factor.below, "this function takes no subscript")
            arguments.insert(function.subscript, self.read(order))
        raised, primed = _bracketed_order(marks), function.primed if function else ""
        if primed and raised is not None and not factor.primes:
            name, arguments, marks = primed, [self.read(raised), *arguments], marks[1:]
        elif primed:
            name, arguments = primed, [sp.Integer(factor.primes), *arguments]
        elif factor.primes or raised is not None:
            raise Refusal(head, "write a derivative as \\frac{d}{dx} before its function")
        if any(not is_tree(m, "superscript") or first_token(sole(children(m)[1])) == "-" for m in marks):
            raise Refusal(marks[0], "this is ambiguous; write 1/f(x), or name the inverse, as in \\arcsin")
        if shape := re.fullmatch(r"(\d)F(\d)", name):
            upper, lower = int(shape[1]), int(shape[2])
            if len(arguments) != upper + lower + 1:
                raise Refusal(head, f"{name} takes {upper + lower + 1} arguments, not {len(arguments)}")
            return self.marked(hyper(arguments[:upper], arguments[upper:-1], arguments[-1]), marks)
        return self.marked(within_limits(call(name, arguments, head), head), marks)


def _is_function_letter(letter: str, plain: bool) -> bool:
    """f(x + 1) and psi_j(M + 1) are seldom products."""
    return letter in ("f", "g", "psitilde") or (letter == "psi" and not plain)


def _call_arguments(node: Node) -> list[Node] | None:
    """What a factor in round brackets holds, unless it is a rising factorial (x)_n."""
    if not is_tree(node, "factor"):
        return None
    factor = split_factor(node)
    return operands(sole(factor.head)) if is_bracket(factor.head, "(") and factor.below is None else None


def _bracketed_order(marks: Sequence[Node]) -> Node | None:
    """The n of ^{(n)}."""
    return alone_in(children(marks[0])[1], "(") if marks and is_tree(marks[0], "superscript") else None


def _is_lone(node: Node) -> bool:
    return is_name(node) or is_token(sole(node), "NUMBER")


def _starts_with_d(node: Node) -> bool:
    parts = [sole(part) for part in children(sole(node))] if is_tree(sole(node), "term") else []
    return len(parts) == 2 and parts[0] == "d" and is_name(parts[1])
