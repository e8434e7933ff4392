"""A tree as text and as LaTeX.

Both printers show a tree as it stands and never evaluate it, so x/x stays x/x.
What they print of a user's formula can be read back.
"""

import re
from collections.abc import Callable, Sequence
from functools import cmp_to_key

import sympy as sp
from sympy.printing.latex import translate

from ..functions import BY_NAME
from ..trees.unevaluated import OPERATORS
from .radicals import with_radicals_named

# How tightly a printed expression holds together.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_FLIPPED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_LATEX_RELATIONS = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne"}


def formula_text(expression: sp.Basic) -> str:
    return _text(sp.sympify(expression, strict=True))


def formula_latex(expression: sp.Basic) -> str:
    return _latex(sp.sympify(expression, strict=True))


def _terms(node: sp.Add) -> list[sp.Expr]:
    """A writer's order is kept. SymPy's own often starts with a minus, as in -1 + alpha."""
    terms = list(node.args)
    others = [term for term in terms if not term.is_Number]
    canonical = terms[-len(others) :] == sorted(others, key=cmp_to_key(sp.Basic.compare))
    if canonical and _signed(terms[0])[0]:
        terms.sort(key=lambda term: (_signed(term)[0], term.is_Number))
    return terms


def _factors(node: sp.Expr) -> list[sp.Expr]:
    if not node.is_Mul:
        return [node]
    return with_radicals_named([part for factor in node.args for part in _factors(factor)])


def _signed(node: sp.Expr) -> tuple[bool, list[sp.Expr]]:
    """Whether a term has a minus sign, and its factors without their signs."""
    signed = [(factor, bool(factor.is_Number and factor.is_extended_negative)) for factor in _factors(node)]
    negative = sum(minus for _, minus in signed) % 2 == 1
    return negative, [-factor if minus else factor for factor, minus in signed]


def _fraction(factors: Sequence[sp.Expr]) -> tuple[list[sp.Expr], list[sp.Expr]]:
    above, below = [], []
    for factor in factors:
        if factor.is_Rational:
            above.append(sp.Integer(factor.p))
            below += [sp.Integer(factor.q)] * (factor.q != 1)
        elif _is_reciprocal(factor):
            base, exponent = factor.args
            below.append(base if exponent == -1 else sp.Pow(base, -exponent, evaluate=False))
        else:
            above.append(factor)
    return [factor for factor in above if factor != 1] or [sp.S.One], below


def _is_reciprocal(node: sp.Basic) -> bool:
    return bool(node.is_Pow and node.exp.is_Rational and node.exp < 0)


def _is_term(node: sp.Basic) -> bool:
    return bool(node.is_Mul or _is_reciprocal(node) or (node.is_Rational and (node.q != 1 or node < 0)))


def _strength(node: sp.Basic) -> int:
    if node.is_Add or (isinstance(node, sp.Expr) and _signed(node)[0]):
        return _SUM
    if node.is_Mul and len(_factors(node)) == 1:  # A radical.
        return _ATOM
    if _is_term(node):
        return _PRODUCT
    return _POWER if node.is_Pow and node.exp != sp.S.Half else _ATOM


def _oriented(relation: sp.Rel) -> tuple[sp.Expr, str, sp.Expr]:
    if relation.lhs.is_number and not relation.rhs.is_number:
        return relation.rhs, _FLIPPED[relation.rel_op], relation.lhs
    return relation.lhs, relation.rel_op, relation.rhs


def _sum(node: sp.Expr, product: Callable[[Sequence[sp.Expr]], str]) -> str:
    """Its terms, or its only one, each with its sign."""
    terms = map(_signed, _terms(node) if node.is_Add else [node])
    (negative, first), *rest = ((minus, product(factors)) for minus, factors in terms)
    return "-" * negative + first + "".join(f" {'-' if minus else '+'} {term}" for minus, term in rest)


def _text(node: sp.Basic) -> str:
    if node.is_Add or _is_term(node):
        return _sum(node, _text_product)
    if node.is_Pow:
        if node.exp == sp.S.Half:
            return f"sqrt({_text(node.base)})"
        return f"{_text_within(node.base, _ATOM)}**{_text_within(node.exp, _ATOM)}"
    if isinstance(node, sp.Rel):
        left, sign, right = _oriented(node)
        return f"{_text(left)} {sign.replace('==', '=')} {_text(right)}"
    return _text_atom(node)


def _text_within(node: sp.Basic, strength: int) -> str:
    return _text(node) if _strength(node) >= strength else f"({_text(node)})"


def _text_product(factors: Sequence[sp.Expr]) -> str:
    above, below = _fraction(factors)
    numerator = "*".join(_text_within(factor, _POWER) for factor in above)
    if len(below) > 1:
        line = "*".join(_text_within(part, _POWER) for factor in below for part in _plain_factors(factor))
        return f"{numerator}/({line})"
    return f"{numerator}/{_text_within(below[0], _POWER)}" if below else numerator


def _plain_factors(node: sp.Expr) -> list[sp.Expr]:
    """A product's factors, where brackets round it would say nothing."""
    factors = _factors(node)
    return [node] if any(map(_is_term, factors)) else factors


def _text_atom(node: sp.Basic) -> str:
    if node is sp.E or node is sp.EulerGamma:
        # Bare, these names would be read back as symbols.
        return "exp(1)" if node is sp.E else "EulerGamma()"
    if isinstance(node, sp.Indexed):
        return f"{node.base}[{_text_list(node.indices)}]"
    function = BY_NAME.get(type(node).__name__)
    if function and function.text and (text := function.text(_text, *node.args)):
        return text
    if isinstance(node, sp.Limit):
        side = "" if str(node.args[3]) == "+" or node.args[2].is_infinite else f", '{node.args[3]}'"
        return f"Limit({_text_list(node.args[:3])}{side})"
    if isinstance(node, sp.Tuple):
        return f"({_text_list(node.args)})"
    if isinstance(node, (*OPERATORS, sp.Function, sp.Min, sp.Max)):
        return f"{type(node).__name__}({_text_list(node.args)})"
    return str(node.name if node.is_Symbol else sp.sstr(node))


def _text_list(nodes: Sequence[sp.Basic]) -> str:
    return ", ".join(map(_text, nodes))


def _latex(node: sp.Basic) -> str:
    if node.is_Add or _is_term(node):
        return _sum(node, _latex_product)
    if node.is_Pow:
        if node.exp == sp.S.Half:
            return f"\\sqrt{{{_latex(node.base)}}}"
        return f"{_latex_base(node.base)}^{{{_latex(node.exp)}}}"
    if isinstance(node, sp.Rel):
        left, sign, right = _oriented(node)
        return f"{_latex(left)} {_LATEX_RELATIONS.get(sign, sign)} {_latex(right)}"
    if isinstance(node, sp.Indexed):
        return _latex_name(str(node.base), [_latex(index) for index in node.indices])
    if node.is_Symbol:
        return _latex_name(node.name)
    if isinstance(node, OPERATORS):
        return _latex_operator(node)
    if isinstance(node, sp.Function | sp.Min | sp.Max) and not isinstance(node, sp.Piecewise):
        return _latex_function(node)
    return r"\gamma_{\mathrm{E}}" if node is sp.EulerGamma else str(sp.latex(node))


def _fenced(*nodes: sp.Basic) -> str:
    return f"\\left({', '.join(map(_latex, nodes))}\\right)"


def _latex_base(node: sp.Basic) -> str:
    """What a power or a factorial sign can follow with no brackets."""
    bare = _strength(node) == _ATOM and (node.is_Atom or isinstance(node, sp.Indexed | sp.gamma | sp.Abs))
    return _latex(node) if bare or isinstance(node, sp.binomial) else _fenced(node)


def _latex_product(factors: Sequence[sp.Expr]) -> str:
    """One fraction. Sums and integrals are tall, so they follow it unless one is below the line too."""
    above, below = _fraction(factors)
    if not below:
        return _latex_line(above)
    is_ratio = any(factor.has(*OPERATORS) for factor in below)
    tall = [factor for factor in above if isinstance(factor, OPERATORS) and not is_ratio]
    rest = [factor for factor in above if factor not in tall] or [sp.S.One]
    lines = [_latex(line[0]) if len(line) == 1 else _latex_line(line) for line in (rest, below)]
    fraction = f"\\frac{{{lines[0]}}}{{{lines[1]}}}"
    return f"{fraction} {_latex_line(tall)}" if tall else fraction


def _latex_line(factors: Sequence[sp.Expr]) -> str:
    parts = [part for factor in factors for part in _plain_factors(factor)]
    # A sum or product takes in what follows it, so it goes last, or in brackets.
    parts.sort(key=lambda part: isinstance(part, OPERATORS))
    line = ""
    for position, part in enumerate(parts, 1):
        open_ended = isinstance(part, OPERATORS) and not isinstance(part, sp.Integral)
        bracketed = _strength(part) == _SUM or (open_ended and position < len(parts))
        text = _fenced(part) if bracketed else _latex(part)
        looks_called = position > 1 and text.startswith(r"\left(") and _could_be_function(parts[position - 2])
        dot = re.match(r"\d|\\frac", text) or looks_called
        line += text if position == 1 else f" \\cdot {text}" if dot else f" {text}"
    return line


def _could_be_function(node: sp.Basic) -> bool:
    base = node.base if node.is_Pow else node
    letter = re.split(r"[_\[]", base.name)[0] if isinstance(base, sp.Symbol | sp.Indexed) else ""
    return letter in ("f", "g", "psi", "psitilde", "Psi", "zeta", "E")


def _latex_name(name: str, indices: Sequence[str] = ()) -> str:
    letter, *labels = re.sub(r"^([A-Za-z]+)(\d+)", r"\1_\2", name).split("_")
    below = ",".join([*(_latex_word(label) for label in labels if label), *indices])
    below = below.replace(r",\mathrm{plus},", "+").replace(r",\mathrm{minus},", "-")
    return f"{_latex_word(letter)}_{{{below}}}" if below else _latex_word(letter)


def _latex_word(word: str) -> str:
    word = re.sub(r"\W", "", word)
    if found := re.fullmatch("(.+)(tilde|hat|bar|prime)", word):
        letter = _latex_word(found[1])
        return f"{letter}'" if found[2] == "prime" else f"\\{found[2]}{{{letter}}}"
    if word == "dot":
        return r"\cdot"
    greek = str(translate(word))
    if len(word) == 1 or word.isdigit() or re.fullmatch(r"\\[A-Za-z]+", greek):
        return greek
    return f"\\mathrm{{{word}}}"


def _latex_operator(node: sp.Basic) -> str:
    inner = node.args[0]
    body = _fenced(inner) if _strength(inner) == _SUM else _latex(inner)
    if isinstance(node, sp.Limit):
        _, variable, point, side = node.args
        arrow = r"\to" if point.is_infinite else {"+": r"\downarrow", "-": r"\uparrow"}.get(str(side), r"\to")
        return f"\\lim_{{{_latex(variable)} {arrow} {_latex(point)}}} {body}"
    if isinstance(node, sp.Derivative):
        for variable, count in node.variable_count:
            order = "" if count == 1 else f"^{{{_latex(count)}}}"
            body = f"\\frac{{\\partial{order}}}{{\\partial {_latex(variable)}{order}}} {body}"
        return body
    if isinstance(node, sp.Product) and inner.is_Mul and not _is_one_fraction(inner):
        body = f"\\left[{_latex(inner)}\\right]"
    for variable, *ends in node.limits:
        name, (first, last) = _latex(variable), map(_latex, ends) if len(ends) == 2 else ("", "")
        if isinstance(node, sp.Integral):
            body = f"\\int_{{{first}}}^{{{last}}} {body} \\, \\mathrm{{d}}{name}"
        else:
            body = f"\\{'sum' if isinstance(node, sp.Sum) else 'prod'}_{{{name}={first}}}^{{{last}}} {body}"
    return body


def _is_one_fraction(node: sp.Expr) -> bool:
    above, below = _fraction(_factors(node))
    return bool(below) and not any(isinstance(factor, OPERATORS) for factor in above)


class _Printer:
    """What a function's entry prints its arguments with."""

    __call__, bracketed, as_base = staticmethod(_latex), staticmethod(_fenced), staticmethod(_latex_base)


def _latex_function(node: sp.Basic) -> str:
    name, arguments = type(node).__name__, node.args
    if name == "real_root":
        return f"\\sqrt[{_latex(arguments[1])}]{{{_latex(arguments[0])}}}"
    function, plain = BY_NAME.get(name), f"\\operatorname{{{name}}}"
    if function is None or not function.latex:
        return plain + _fenced(*arguments)
    if callable(function.latex):
        return function.latex(_Printer(), *arguments) or plain + _fenced(*arguments)
    if function.subscript == 0:
        return f"{function.latex}_{{{_latex(arguments[0])}}}{_fenced(*arguments[1:])}"
    return function.latex + _fenced(*arguments)
