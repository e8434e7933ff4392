"""Refusing a formula, with a mark under the place."""

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from lark import Token, Tree

from .._errors import InputError

Node = Tree[Token] | Token
ASSUMPTION_FORMS = 'an assumption is like "0 < x < 1", "m positive integer" or "m integer, m >= 2"'
_CONTEXT = 45


class Refusal(Exception):
    """Raised while reading, where the text itself is not at hand; `marking` adds it."""

    def __init__(self, place: Node | int, reason: str) -> None:
        super().__init__(reason)
        self.position = place if isinstance(place, int) else first_token(place).start_pos or 0


def first_token(node: Node) -> Token:
    while isinstance(node, Tree):
        node = node.children[0]
    return node


@contextmanager
def marking(text: str, preface: str = "") -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise InputError(f"{preface}{refusal}\n{_excerpt(text, refusal.position)}") from None


def _excerpt(text: str, position: int) -> str:
    start, end = max(position - _CONTEXT, 0), position + _CONTEXT
    before = ("…" if start else "") + _visible(text[start:position])
    after = _visible(text[position:end]) + ("…" if end < len(text) else "")
    return f"  {before}{after}\n  {' ' * sum(map(_width, before))}^"


def _visible(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _width(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
