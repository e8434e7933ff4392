"""Letters that would read as factors, though their writer means a function or an expectation."""

from collections.abc import Sequence

from .latex import Factor, is_name, sole, split_factor
from .latex_tokens import EXPECTATION, Upright
from .reader import children, is_token, is_tree, operands
from .refusal import Node, Refusal, first_token


def opens_with_bracket(items: Sequence[Node]) -> bool:
    if not items or not is_tree(items[0], "factor"):
        return False
    head = sole(children(items[0])[0])
    return is_tree(head, "bracket") and first_token(head) in ("(", "[", "\\{")


def may_act_on(factor: Factor, items: Sequence[Node]) -> bool:
    """Whether what follows a letter could be its argument. If not, the letter stands alone."""
    return opens_with_bracket(items) or (
        _is_expectation(factor) and bool(items) and is_tree(items[0], "factor")
    )


def refuse_expectation(factor: Factor, items: Sequence[Node]) -> None:
    if _is_expectation(factor) and opens_with_bracket(items):
        # With a subscript and round brackets, E is the exponential integral.
        is_integral = factor.head == "E" and factor.below is not None and not factor.marks
        if not (is_integral and first_token(sole(items[0])) == "("):
            raise Refusal(factor.head, EXPECTATION)


def refuse_unless_product(factor: Factor, items: Sequence[Node]) -> None:
    """For a letter that nowhere stands alone."""
    if not opens_with_bracket(items):
        raise Refusal(factor.head, EXPECTATION)
    if not _product_needs_brackets(items) or (factor.head in ("f", "g") and factor.marks):
        raise Refusal(
            factor.head,
            f"{factor.head} occurs only before brackets, as a function does; define it in an assumption "
            "and call it with round brackets, or write \\cdot for a product",
        )


def _is_expectation(factor: Factor) -> bool:
    return isinstance(factor.head, Upright) and factor.head in ("E", "P", "V")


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
    heads = [children(part)[0] if is_tree(part, "factor") else part for part in parts]
    return len(items) > 1 and any(is_token(head, "SLASH", "FUNCTION", "OPERATOR") for head in heads)
