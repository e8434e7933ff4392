"""Mathematics within a sentence, set with Greek letters and scripts. MathML for all of it would be heavy."""

import re
import unicodedata

from sympy.core.alphabets import greeks

from .document import Script, Span

_SCRIPT = re.compile(r"([_^])(?:\{([^{}]+)\}|\(([^()]+)\)|(\w)(?![a-z]))")
_NAME = re.compile(r"[A-Za-z]+(\(?)")
_WORDS = {"gamma(": "Γ(", "beta(": "B(", "oo": "∞"}
_OPERATORS = {"*": "·", "-": "−", "<=": "≤", ">=": "≥", "!=": "≠"}
_INDEX = re.compile(r"_([^\W_]+)|(?<=\w)\[([^\[\]]+)\]")


def scripted(text: str) -> list[Span]:
    """Prose that writes scripts as n_{j,k}, μ_j and x^(a+b)."""
    if not (found := _SCRIPT.search(text)):
        return [text]
    script = Script(scripted(found[2] or found[3] or found[4]), raised=found[1] == "^")
    return [text[: found.start()], script, *scripted(text[found.end() :])]


def quoted_formulas(text: str) -> list[Span]:
    """Prose with SymPy's text between backticks."""
    parts = re.split("`([^`]*)`", text)
    return [span for place, part in enumerate(parts) for span in (sympy_text(part) if place % 2 else [part])]


def sympy_text(text: str) -> list[Span]:
    spans: list[Span] = []
    while "**" in text:
        base, _, rest = text.partition("**")
        end = _operand_end(rest)
        exponent, text = rest[:end], rest[end:]
        bracketed = exponent.startswith("(") and exponent.endswith(")")
        spans += [*_indexed(base), Script(sympy_text(exponent[1:-1] if bracketed else exponent), raised=True)]
    return spans + _indexed(text)


def greek(text: str) -> str:
    return _NAME.sub(_letter, text)


def _letter(found: re.Match[str]) -> str:
    name = found[0].removesuffix("(")
    if name[0].lower() + name[1:] not in greeks:
        return _WORDS.get(found[0], found[0])
    case, letter = "SMALL" if name.islower() else "CAPITAL", name.upper().replace("LAMBDA", "LAMDA")
    return _WORDS.get(found[0]) or unicodedata.lookup(f"GREEK {case} LETTER {letter}") + found[1]


def _operand_end(text: str) -> int:
    """Where the number, name, call or bracket that starts ``text`` ends."""
    depth = 0
    for position, character in enumerate(text):
        depth += (character in "([") - (character in ")]")
        if depth == 0 and character in ")]":
            return position + 1
        if depth <= 0 and not (character.isalnum() or character in "._"):
            return position
    return len(text)


def _indexed(text: str) -> list[Span]:
    text = re.sub(r"[<>!]=|[*-]", lambda found: _OPERATORS[found[0]], greek(text))
    spans: list[Span] = []
    while found := _INDEX.search(text):
        spans += [text[: found.start()], Script(found[1] or found[2])]
        text = text[found.end() :]
    return [*spans, text]
