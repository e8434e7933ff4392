"""Cutting text into the grammar's terminals: what both syntaxes share, and SymPy-style text."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from lark import Token

from .limits import MAX_BRACKETS
from .refusal import Refusal

Rules = Sequence[tuple[str, str]]

GREEK = {
    letter: (name.capitalize() if letter.isupper() else name)
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΦΨΩ"
    for name in [unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")]
} | {"ℓ": "ell", "ϑ": "vartheta", "ϱ": "varrho", "ϖ": "varpi", "ς": "varsigma"}
GREEK_LETTER = f"[{''.join(GREEK)}]"
SUBSCRIPTS = "[₀-₉ᵢⱼₖₗₘₙᵣ]+"
SUPERSCRIPTS = "⁻?[⁰¹²³⁴-⁹]+|ⁿ"

_LOOKALIKES = dict.fromkeys("−–‐‑﹣－", "-") | dict.fromkeys("×·⋅∙∗", "*") | dict.fromkeys("÷⁄∕", "/")
_LOOKALIKES |= dict.fromkeys("\u200b\u2060\u2061\u2062\ufeff", " ") | {"′": "'", "∣": "|"}
_RELATIONS = {"==": "=", ":=": "=", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!="}
_CLOSING = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "|": "|", "⌊": "⌋", "⌈": "⌉"}
_OPERAND_ENDS = ("NUMBER", "NAME", "LETTER", "INFINITY", "CLOSE", "RBRACE", "BANG", "PRIME")

_WORD = r"(?:non-?)?(?:positive|negative|zero)|integers?|reals?(?:\s+numbers?)?|natural(?:\s+numbers?)?"
_PHRASE = rf"(?:(?:is|are)\s+)?(?:an?\s+)?(?:strictly\s+)?(?:{_WORD})(?:,?\s+(?:and\s+)?(?:{_WORD}))*\b"
_TEXT_BOX = r"\\(?:text|mbox|mathrm|textrm)\s*\{\s*"
_SET_SUFFIX = r"(?:\s*[_^]\s*(?:\{[^{}]{1,12}\}|[0+*])|[₀₊⁺+]|\s*(?:\\cup|∪)\s*\\?\{0\\?\})?"
_ASSUMPTION_RULES: Rules = (
    # An assumption on n_k speaks of every k already.
    ("", r"(?:,\s*)?(?:(?<=\s)for\s+(?:all|each|every)\s|\\forall\b|∀)\s*[ijkl]\s*$"),
    ("WORD", rf"(?<=\s){_PHRASE}|{_TEXT_BOX}{_PHRASE}\s*\}}"),
    ("COMMA", rf"(?:[,;]\s*)?(?:(?<![\w\\])and\b|{_TEXT_BOX}and\s*\}})|;"),
    ("RELATION", "!="),
    ("IN", r"(?<=\s)in\b|∈"),
    ("SET", rf"(?:[ℕℤℝ]|\\mathbb\s*(?:\{{[NZR]\}}|[NZR])){_SET_SUFFIX}"),
    ("SET", rf"(?<=\sin\s)(?:Integers|Naturals0?|Reals|[NZR]{_SET_SUFFIX})(?!\w)"),
    ("DOTS", r"\.\.\.|…|\\[lc]?dots\b"),
)
_SHARED_RULES: Rules = (
    # With no space before it, as in n!=1, the ! is a factorial.
    ("RELATION", r"(?<=\s)!="),
    ("", r"\s+"),
    ("INFINITY", "∞"),
    ("SIGN", "[-+]"),
    ("POWER", r"\*\*|\^"),
    ("TIMES", r"\*"),
    ("SLASH", "/"),
    ("RELATION", "[<>=:]=|[<>=≤≥⩽⩾≠]"),
    ("BANG", "!"),
    ("OPEN", r"[(\[⌊⌈]"),
    ("CLOSE", r"[)\]⌋⌉]"),
    ("PIPE", r"\|"),
    ("COMMA", ","),
    ("RAISED", SUPERSCRIPTS),
)
_LABEL = rf"_(?:{GREEK_LETTER}|[A-Za-z0-9]*)|{SUBSCRIPTS}"
_TEXT_RULES: Rules = (
    ("NUMBER", r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"),
    ("DIRECTION", r"""(?:dir\s*=\s*)?(?P<quote>['"])(?:\+-|\+|-)(?P=quote)"""),
    ("NAME", rf"(?:[A-Za-z][A-Za-z0-9]*|{GREEK_LETTER}[0-9]*)(?:{_LABEL})*|√"),
)


def text_tokens(text: str, assumption: bool) -> list[Token]:
    tokens = []
    # A pasted formula ends with its sentence's punctuation.
    for token in scan(re.sub(r"(?<!\.)[.,;]\s*$", "", text), _TEXT_RULES, assumption):
        if token.type == "RAISED":
            tokens += [retyped(token, "POWER"), *raised_tokens(token, "NAME")]
        else:
            tokens.append(token)
    return paired(tokens)


def scan(text: str, own: Rules, assumption: bool) -> Iterator[Token]:
    """The first rule that matches wins. A rule with no terminal skips what it matches."""
    text = "".join(map(_plain, text))
    rules = (*(_ASSUMPTION_RULES if assumption else ()), *own, *_SHARED_RULES)
    pattern = re.compile("|".join(f"(?P<_{number}>{rule})" for number, (_, rule) in enumerate(rules)))
    position = 0
    while position < len(text):
        if not (found := pattern.match(text, position)) or not found.lastgroup:
            raise Refusal(position, f"the character {text[position]!r} has no meaning here")
        if kind := rules[int(found.lastgroup[1:])][0]:
            yield Token(kind, _RELATIONS.get(found[0], found[0]), position, end_pos=found.end())
        position = found.end()


def retyped(token: Token, kind: str, value: str | None = None) -> Token:
    return Token(kind, token.value if value is None else value, token.start_pos, end_pos=token.end_pos)


def raised_tokens(token: Token, letter: str) -> list[Token]:
    """The terminals of a run of Unicode superscripts."""
    plain = unicodedata.normalize("NFKC", token.lstrip("⁻"))
    sign = [retyped(token, "SIGN", "-")] if token.startswith("⁻") else []
    return [*sign, retyped(token, "NUMBER" if plain.isdigit() else letter, plain)]


def spelt(name: str) -> str:
    """``θ₀`` as ``theta_0``."""
    name = re.sub(SUBSCRIPTS, lambda run: "_" + unicodedata.normalize("NFKC", run[0]), name)
    return "".join(GREEK.get(character, character) for character in name)


def paired(tokens: Iterable[Token]) -> list[Token]:
    """Check that brackets balance, and tell the bars that open from those that close."""
    done: list[Token] = []
    opened: list[tuple[Token, bool]] = []
    for token in tokens:
        if token.type == "PIPE":
            closes = opened and opened[-1][0] == "|" and done[-1].type in _OPERAND_ENDS
            token = retyped(token, "CLOSE" if closes else "OPEN")
        # The braces of a typed set, as in m in {1, 2, ...}, lack their backslashes.
        if token.type == "LBRACE" and done and done[-1].type == "IN":
            token = retyped(token, "OPEN", "\\{")
        elif token.type == "RBRACE" and opened and opened[-1] == ("\\{", True):
            token = retyped(token, "CLOSE", "\\}")
        if token.type in ("OPEN", "LBRACE"):
            opened.append((token, bool(done) and done[-1].type == "IN"))
            if len(opened) > MAX_BRACKETS:
                raise Refusal(token, f"brackets are nested more deeply than the limit of {MAX_BRACKETS}")
        elif token.type in ("CLOSE", "RBRACE"):
            if not opened:
                raise Refusal(token, f"this {token} closes nothing")
            opener, interval = opened.pop()
            if _CLOSING[opener] != token and not (interval and opener in "([" and token in ")]"):
                advice = "; between a function's arguments write a comma" if opener == "|" else ""
                raise Refusal(opener, f"this {opener} is not closed before the next {token}{advice}")
        done.append(token)
    if opened:
        raise Refusal(opened[-1][0], f"this {opened[-1][0]} is never closed")
    return done


def _plain(character: str) -> str:
    """One character for one, so that positions hold: pasted italics, minus signs and spaces."""
    if character.isascii() or character in GREEK or character in "ℕℤℝ":
        return character
    if unicodedata.category(character) in ("Ll", "Lu"):
        upright = unicodedata.normalize("NFKC", character)
        return upright if len(upright) == 1 else character
    return _LOOKALIKES.get(character, character)
