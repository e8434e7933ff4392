"""Reading LaTeX terms: how far a function, a slash, a sum or a product reaches.

Where a reader of the printed page could take it two ways, and the value differs, it is refused.
"""

from collections.abc import Sequence
from itertools import pairwise

import sympy as sp
from lark import Token, Tree

from ..functions import FUNCTIONS, Trait
from ..trees.unevaluated import add, divide, multiply
from .latex import CONSTANTS, Factor, FactorReader, alone_in, entries, is_bracket, is_name, sole, split_factor
from .latex_tokens import EXPECTATION, UNSEEN_BRACES, Upright
from .limits import within_limits
from .reader import bounded, children, derivative_of, is_token, is_tree, limit_of, operands
from .refusal import Node, Refusal, first_token

_ANGULAR = [name for function in FUNCTIONS if Trait.ANGULAR in function.traits for name in function.spellings]
_OPENERS = ("(", "[", "\\{")
_DIRECTIONS = {"→": "+-", "↓": "+", "↑": "-"}


class LatexReader(FactorReader):
    def _tex_sum(self, tree: Tree[Token]) -> sp.Expr:
        terms = [part for part in tree.children if is_tree(part, "term")]
        for part in (part for term in terms for part in children(term)):
            unseen = is_tree(_head(part), "braces") and is_tree(sole(_head(part)), "tex_sum")
            if unseen and sole(part) is not sole(tree) and not self._is_argument(part, terms):
                raise Refusal(part, UNSEEN_BRACES)
        value = self.signed_terms(tree.children)
        for position, term in enumerate(terms):
            for at, part in enumerate(children(term)):
                variable = self._bound_by(part)
                if variable in value.free_symbols and not self.names.is_bound(variable):
                    if is_tree(part, "integral"):
                        _refuse_stray(variable, children(term)[at + 1 :], "put the differential last")
                    else:
                        _refuse_stray(variable, terms[position + 1 :], "add brackets")
        return value

    def _is_argument(self, part: Node, terms: Sequence[Node]) -> bool:
        pairs = (pair for term in terms for pair in pairwise(children(term)))
        return any(b is part and (is_token(_head(a), "FUNCTION") or is_token(a, "SLASH")) for a, b in pairs)

    def _bound_by(self, part: Node) -> sp.Symbol | None:
        if is_tree(part, "integral"):
            return self.variable(Tree("factor", children(part)[_differential_at(part) + 1 :]))
        index = _index(part) if _head(part) in ("sum", "prod", "lim") else None
        return None if index is None else self.variable(index)

    def _term(self, tree: Tree[Token]) -> sp.Expr:
        return self._run(list(tree.children))

    def _run(self, items: list[Node]) -> sp.Expr:
        """The product of all the items. Each step takes the items that it reads off the list."""
        value, joint = sp.S.One, None
        previous: Node | None = None
        while items:
            divided = is_token(joint, "SLASH")
            joint = items.pop(0) if isinstance(items[0], Token) else None
            if previous is not None and joint is None:
                _check_juxtaposed(previous, items[0], divided)
            previous = items[0]
            factor = self._take(items)
            value = divide(value, factor) if is_token(joint, "SLASH") else multiply(value, factor)
        return value

    def _take(self, items: list[Node]) -> sp.Expr:
        node = items.pop(0)
        if is_tree(node, "integral"):
            return self.read(node)
        factor = split_factor(node)
        with self.deeper(node):
            if is_token(factor.head, "OPERATOR"):
                return within_limits(self._operated(factor, items), node)
            if is_token(factor.head, "FUNCTION"):
                return self._called(str(factor.head), factor, items)
        return self._take_letter(node, factor, items) if is_token(factor.head, "LETTER") else self.read(node)

    def _take_letter(self, node: Node, factor: Factor, items: list[Node]) -> sp.Expr:
        """A letter may read as a factor, though its writer means a function or an expectation."""
        letter, head = factor.letter, factor.head
        before_factor = bool(items) and is_tree(items[0], "factor")
        before_bracket = before_factor and is_bracket(_head(items[0]), *_OPENERS)
        is_expectation = isinstance(head, Upright) and head in ("E", "P", "V")
        if is_expectation and before_bracket and letter not in self.names.functions:
            # With a subscript and round brackets, E is the exponential integral.
            is_integral = head == "E" and factor.below is not None and not factor.marks
            if not (is_integral and first_token(sole(items[0])) == "("):
                raise Refusal(head, EXPECTATION)
        if name := self.function_named(factor, next(iter(items), None)):
            return self._called(name, factor, items)
        may_act = before_factor if is_expectation else before_bracket
        is_value = letter in self.names.alone or letter in CONSTANTS or not may_act
        if not is_value and self.names.has_read_all:
            if not before_bracket:
                raise Refusal(head, EXPECTATION)
            _refuse_unless_product(factor, items)
        value = self.read(node)
        (self.names.alone.add if is_value else self.names.alone.discard)(letter)
        if is_name(node) and items and is_tree(_head(items[0]), "bracket") and first_token(items[0]) == "(":
            self.names.before_brackets.add(str(value))
        return value

    def _called(self, name: str, factor: Factor, items: list[Node]) -> sp.Expr:
        if not items or isinstance(items[0], Token):
            raise Refusal(factor.head, "this function has no argument")
        after = split_factor(items[0] if is_tree(items[0], "factor") else Tree("factor", items[:1]))
        bracketed = is_bracket(after.head, *_OPENERS)
        if (bracketed or is_tree(after.head, "braces")) and after.below is None and not after.primes:
            if name in ("log", "ln") and after.marks:
                raise Refusal(after.marks[0], "this is ambiguous; write (\\log x)^n or \\log(x^n)")
            if not bracketed and after.marks:
                raise Refusal(after.head, UNSEEN_BRACES)
            items.pop(0)
            arguments = operands(sole(after.head)) if bracketed else [after.head]
            return self.marked(self.applied(name, factor, list(map(self.read, arguments))), after.marks)
        if name == "Gamma":
            raise Refusal(factor.head, "\\Gamma needs brackets round its argument")
        return self.applied(name, factor, [self._bare_argument(name, items)])

    def _bare_argument(self, name: str, items: list[Node]) -> sp.Expr:
        """One factor, as in log x; or a multiple of an angle, as in sin 2x and sin πα."""
        coefficient = is_token(sole(items[0]), "NUMBER") or sole(items[0]) == "pi"
        value = self._take(items)
        while coefficient and name in _ANGULAR and items and is_name(items[0]):
            value = multiply(value, self._take(items))
        following = items[1:] if items and is_token(items[0], "SLASH") else items
        if following and is_tree(following[0], "factor") and not _ends_argument(_head(following[0])):
            raise Refusal(items[0], f"it is unclear whether the argument of \\{name} ends here; add brackets")
        return value

    def _operated(self, factor: Factor, items: list[Node]) -> sp.Expr:
        head = first_token(factor.head)
        if not items or isinstance(items[0], Token):
            raise Refusal(head, "nothing follows for this to act on; a sign after it needs brackets")
        variable, first, last = self._range(factor)
        body = items[: _reach(head, variable, items)]
        del items[: len(body)]
        if head == "diff":
            return derivative_of(self._run(body), variable, last, head)
        with self.names.binding(variable, None if head == "lim" else first):
            value = self._run(body)
        if head == "lim":
            return limit_of(value, variable, first, str(last), head)
        return bounded(sp.Sum if head == "sum" else sp.Product, value, (variable, first, last), head)

    def _range(self, factor: Factor) -> tuple[sp.Symbol, sp.Expr, sp.Expr]:
        """The variable and its ends; for a limit the point and the side; for a derivative the order."""
        head, marks = factor.head, factor.marks
        (name, *rest), *others = entries(factor.below) or [[head]]
        upper = self.read(children(marks[0])[1]) if marks and is_tree(marks[0], "superscript") else None
        signs = [str(part) for part in rest[::2]]
        if others or factor.primes or len(marks) != (upper is not None):
            signs = ["none"]
        if head == "diff" and upper is not None:
            return self.variable(name), sp.S.Zero, upper
        if head == "lim":
            has_point = len(rest) in (2, 3) and not is_token(rest[-1], "RELATION")
            if not has_point or signs[0] not in _DIRECTIONS or marks:
                raise Refusal(head, "write a limit as \\lim_{x \\to a}")
            side = ("+" if "+" in signs[1] else "-") if len(rest) == 3 else _DIRECTIONS[signs[0]]
            return self.variable(name), self.read(rest[1]), sp.Symbol(side)
        if len(rest) == 2 and signs == ["="] and upper is not None:
            return self.variable(name), self.read(rest[1]), upper
        if len(rest) == 2 and signs in ([">="], [">"]):
            return self.variable(name), self._end(rest[1], signs[0], 1), sp.oo if upper is None else upper
        if len(rest) == 4 and set(signs) <= {"<=", "<"} and upper is None:
            return self.variable(rest[1]), self._end(name, signs[0], 1), self._end(rest[3], signs[1], -1)
        if len(rest) == 2 and is_token(rest[0], "IN") and first_token(rest[1]) == "[" and not marks:
            return self.variable(name), sp.S.One, self.read(rest[1])
        raise Refusal(head, f"this needs its index and both limits, as in \\{head}_{{k=1}}^{{n}}")

    def _end(self, node: Node, relation: str, step: int) -> sp.Expr:
        end = self.read(node)
        if "=" in relation:
            return end
        return end + step if end.is_Number else add(end, sp.Integer(step))

    def _integral(self, tree: Tree[Token]) -> sp.Expr:
        at = _differential_at(tree)
        sign = split_factor(Tree("factor", tree.children[: at - 1]))
        lower = entries(sign.below)
        if list(map(len, lower)) != [1] or not sign.marks or not is_tree(sign.marks[0], "superscript"):
            raise Refusal(tree, "this integral needs both limits, as in \\int_{0}^{\\infty}")
        variable = self._bound_by(tree)
        limit = variable, self.read(lower[0][0]), self.read(children(sign.marks[0])[1])
        with self.names.binding(variable):
            return bounded(sp.Integral, self.read(tree.children[at - 1]), limit, tree)


def _head(node: Node) -> Node:
    return children(node)[0] if is_tree(node, "factor") else node


def _refuse_unless_product(factor: Factor, items: Sequence[Node]) -> None:
    """For a letter that nowhere stands alone."""
    if not _product_needs_brackets(items) or (factor.head in ("f", "g") and factor.marks):
        raise Refusal(
            factor.head,
            f"{factor.head} occurs only before brackets, as a function does; define it in an assumption "
            "and call it with round brackets, or write \\cdot for a product",
        )


def _product_needs_brackets(items: Sequence[Node]) -> bool:
    bracket = split_factor(items[0])
    held = operands(sole(bracket.head))
    if len(held) != 1 or bracket.below is not None:
        return True
    if bracket.marks:
        return not is_name(held[0])
    content = sole(held[0])
    if is_tree(content, "tex_sum"):
        return True
    # The brackets keep a slash, a function or a sum from reaching what follows.
    parts = children(content) if is_tree(content, "term") else []
    return len(items) > 1 and any(is_token(_head(part), "SLASH", "FUNCTION", "OPERATOR") for part in parts)


def _ends_argument(head: Node) -> bool:
    """All read log x log y as a product of two logarithms, but not so log Γ(x)/Γ(y)."""
    elementary = is_token(head, "FUNCTION") and (str(head).startswith(("log", "ln")) or head in _ANGULAR)
    return elementary or is_token(head, "OPERATOR")


def _differential_at(integral: Node) -> int:
    return next(at for at, part in enumerate(children(integral)) if is_token(part, "DIFFERENTIAL"))


def _check_juxtaposed(before: Node, after: Node, divided: bool) -> None:
    if divided:
        raise Refusal(after, "it is unclear whether this is still below the slash; add brackets or \\cdot")
    left, right = sole(before), sole(after)
    mixed = is_tree(right, "fraction") and all(is_token(sole(part), "NUMBER") for part in children(right)[1:])
    is_number = is_token(_head(after), "NUMBER") or (mixed and first_token(right) == "frac")
    if is_token(left, "NUMBER") and is_number:
        raise Refusal(after, "two numbers side by side are ambiguous; write \\cdot or + between them")
    if is_token(left, "LETTER") and is_token(right, "NUMBER"):
        raise Refusal(after, "a number after a letter is ambiguous; write a subscript or \\cdot")
    if (held := alone_in(right, "(")) and is_token(sole(held), "NUMBER"):
        raise Refusal(after, "this may be the equation's number; delete it, or write \\cdot before it")
    if held and is_name(held) and is_tree(before, "integral"):
        raise Refusal(after, "an integral against a measure cannot be read; write its density and dx")
    if left == "E" and first_token(after) == "[":
        raise Refusal(before, EXPECTATION)
    if is_tree(before, "integral") and right == "d":
        raise Refusal(after, "it is unclear which d ends the integral; write the differential as \\mathrm{d}")


def _mention(variable: sp.Symbol, items: Sequence[Node]) -> Token | None:
    """The first use of the variable, but for those of an operator that binds the same letter anew."""
    for item in items:
        if _index(item) == variable.name:
            return None
        if is_token(item, "LETTER") and item == variable.name.split("_")[0]:
            return first_token(item)
        rebound = is_tree(item, "integral") and children(item)[-1] == variable.name
        inside = children(item)[: _differential_at(item) - 1] if rebound else children(item)
        if found := _mention(variable, inside):
            return found
    return None


def _refuse_stray(variable: sp.Symbol, items: Sequence[Node], advice: str) -> None:
    if stray := _mention(variable, items):
        raise Refusal(stray, f"this {variable} lies outside the operator over {variable}; {advice}")


def _reach(head: Token, variable: sp.Symbol, items: Sequence[Node]) -> int:
    """How many items an operator takes: all, up to a × or another operator past which its index is unused."""
    end = len(items)
    unclear = f"it is unclear whether this is inside the product over {variable}; add brackets"
    operators = [is_token(_head(item), "OPERATOR") for item in items]
    # Operators that follow it directly lie inside it.
    for at in range([*operators, False].index(False) + 1, len(items)):
        if (operators[at] or items[at] == "times") and not _mention(variable, items[at:]):
            if head == "prod" and is_token(items[at - 1], "SLASH") and _head(items[at]) != "prod":
                raise Refusal(items[at - 1], unclear)
            end = at - (operators[at] and isinstance(items[at - 1], Token))
            break
    closed = is_tree(sole(items[0]), "bracket")
    if head == "diff" and closed and (later := _mention(variable, items[1:end])):
        raise Refusal(later, "it is unclear whether the derivative acts on this too; add brackets")
    if head == "prod" and not any(operators[:end]):
        used = [at for at in range(end) if _mention(variable, items[at : at + 1])]
        if used and used[-1] < end - 1:
            raise Refusal(items[used[-1] + 1], unclear)
    return end


def _index(node: Node) -> Node | None:
    """If this is an operator, the k of its k = 1 or 1 <= k <= n."""
    is_operator = is_tree(node, "factor") and is_token(_head(node), "OPERATOR")
    if not is_operator or (below := split_factor(node).below) is None:
        return None
    parts = entries(below)[0]
    return sole(parts[2 if len(parts) == 5 else 0])
