"""Checked access to JSON-like data. Each message names the place, and what belongs there."""

import difflib
import math
import numbers
import reprlib
import sys
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NoReturn

from .._errors import InputError


def unknown_name(kind: str, name: object, known: Collection[str]) -> InputError:
    nearest = difflib.get_close_matches(str(name)[:100].lower(), known, cutoff=0.5)
    hint = f"did you mean {' or '.join(nearest)}? " if nearest else ""
    return InputError(f"unknown {kind} {reprlib.repr(name)}: {hint}The choices are {', '.join(known)}")


@dataclass(slots=True)
class Field:
    """A value, and the path that leads to it."""

    value: object
    path: str = ""

    def refuse(self, expected: str) -> NoReturn:
        huge = isinstance(self.value, int) and abs(self.value) > sys.float_info.max
        found = "a number past the range of doubles" if huge else reprlib.repr(self.value)
        raise InputError(f"{self.path or 'the arguments'} must be {expected}, not {found}")

    def _mapping(self) -> Mapping[str, object]:
        value = self.value
        return value if isinstance(value, (dict, Mapping)) else self.refuse("an object of named fields")

    def only(self, *names: str) -> "Field":
        for name in self._mapping():
            if name not in names:
                raise unknown_name(f"field of {self.path}" if self.path else "argument", name, names)
        return self

    def get(self, name: str, default: object = None) -> "Field":
        fields, path = self._mapping(), f"{self.path}.{name}" if self.path else name
        if default is None and name not in fields:
            raise InputError(f"{path} is missing")
        return Field(fields.get(name, default), path)

    def listed(self) -> Sequence[object]:
        values = self.value.tolist() if hasattr(self.value, "tolist") else self.value
        return values if isinstance(values, (list, tuple)) else self.refuse("a list")

    def items(self) -> list["Field"]:
        return [Field(value, f"{self.path}[{index}]") for index, value in enumerate(self.listed())]

    def choice(self, known: Collection[str]) -> str:
        if not isinstance(self.value, str) or self.value not in known:
            raise unknown_name(self.path, self.value, known)
        return self.value

    def real(self, expected: str = "a finite number") -> float:
        if isinstance(self.value, bool) or not isinstance(self.value, (int, float, numbers.Real)):
            self.refuse(expected)
        try:
            number = float(self.value)
        except OverflowError:
            self.refuse(expected)
        return number if math.isfinite(number) else self.refuse(expected)

    def within(self, low: float, high: float = math.inf, *, closed: bool = False, why: str = "") -> float:
        """A number above ``low``, or at it if ``closed``, and below ``high``."""
        name = self.path.rpartition(".")[2]
        if high == math.inf:
            bounds = f"{name} {'>=' if closed else '>'} {low}"
        else:
            bounds = ("" if low == -math.inf else f"{low} {'<=' if closed else '<'} ") + f"{name} < {high}"
        expected = f"a finite number with {bounds}{why}"
        number = self.real(expected)
        return number if low < number < high or (closed and number == low) else self.refuse(expected)

    def number(self, expected: str = "a finite number") -> float:
        """A real number, except that an integer keeps all its digits."""
        number = self.real(expected)
        return int(self.value) if isinstance(self.value, (int, numbers.Integral)) else number

    def integer(self, low: int, high: float = math.inf) -> int:
        """An integer from ``low`` to ``high``. JSON does not tell 1e12 from a double, so neither do we."""
        expected = f"an integer >= {low}" if high == math.inf else f"an integer from {low} to {high}"
        number = self.number(expected)
        return int(number) if number % 1 == 0 and low <= number <= high else self.refuse(expected)

    def integers(self, low: int, high: float = math.inf) -> list[int]:
        """A list of them. A sample holds millions, so only a doubtful one is given a path."""
        top = min(high, 2**63)
        return [
            x if type(x) is int and low <= x <= top else Field(x, f"{self.path}[{index}]").integer(low, high)
            for index, x in enumerate(self.listed())
        ]
