"""Test vectors: requests with their exact answers, tolerances and flags."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

import mpmath

from .._files import write_file, write_json
from ..precise import evaluate, evaluate_text
from .core_inputs import core_inputs
from .edge_inputs import HAZARDS, Hazard
from .mistakes import MISTAKES
from .protocol import Json, Tier

SINGLE_PRECISION = "single-precision"
FLAGS = {
    SINGLE_PRECISION: "Only about seven digits are right: single precision, or a loose stopping rule.",
    **{each.flag: each.advice for each in MISTAKES},
    **{each.flag: each.advice for each in HAZARDS},
}

_SCHEMA = "vectors.schema.json"
_DIGITS = 30
# The relative error allowed in the result and in each real input: room for lgamma differences in doubles.
_ROUNDING = 2e-11
_NUDGE = 2.0**-16


@dataclass(frozen=True)
class Vector:
    op: str
    name: str
    args: Json
    hazard: Hazard | None = None

    @property
    def id(self) -> str:
        return f"{self.op}/{self.name}"

    @property
    def tier(self) -> Tier:
        return "edge" if self.hazard else "core"

    @cached_property
    def expected(self) -> str:
        return evaluate_text(self.op, self.args, _DIGITS)

    @cached_property
    def tolerance(self) -> float:
        """The absolute error that a small relative error in the result and in each input adds up to."""
        value = evaluate(self.op, self.args, _DIGITS)
        if mpmath.isinf(value):
            return 0.0
        changes = (float(abs(evaluate(self.op, args, _DIGITS) - value)) for args in _nudged(self.args))
        return float(f"{_ROUNDING * (abs(float(value)) + sum(changes) / _NUDGE):.1e}")

    def accepts(self, value: float) -> bool:
        error = 0.0 if value == float(self.expected) else abs(value - float(self.expected))
        # The first test spares nearly all right answers the cost of the second.
        return error < _ROUNDING / 2 * abs(float(self.expected)) or error <= self.tolerance

    @cached_property
    def mistaken(self) -> dict[str, float]:
        """The wrong answers that known mistakes give here, by flag."""
        answers = {mistake.flag: mistake.answer(self.op, self.args) for mistake in MISTAKES}
        return {
            flag: value for flag, value in answers.items() if value is not None and not self.accepts(value)
        }

    def to_dict(self) -> Json:
        flags = [self.hazard.flag] if self.hazard else []
        flags += [SINGLE_PRECISION] if self.tolerance else []
        return {
            "id": self.id,
            "tier": self.tier,
            "op": self.op,
            "args": self.args,
            "expected": self.expected,
            "tolerance": self.tolerance,
            "flags": [*flags, *self.mistaken],
        }


@cache
def all_vectors() -> tuple[Vector, ...]:
    """Core vectors first, and the shortest request first in each tier."""
    vectors = [Vector(*each) for each in core_inputs()]
    vectors += [Vector(*each, hazard) for hazard in HAZARDS for each in hazard.inputs]
    return tuple(sorted(vectors, key=lambda vector: (vector.tier, len(str(vector.args)), vector.id)))


def write_vectors(out: Path) -> list[Path]:
    vectors = [vector.to_dict() for vector in sorted(all_vectors(), key=lambda vector: vector.id)]
    paths = [out / "vectors.json", out / _SCHEMA]
    write_json(paths[0], {"$schema": _SCHEMA, "format": 1, "flags": FLAGS, "vectors": vectors})
    write_file(paths[1], files(__package__).joinpath(_SCHEMA).read_bytes())
    return paths


def _nudged(data: Any) -> Iterator[Any]:
    """Copies of the data, each with one real parameter moved a little."""
    if isinstance(data, list):
        for index, item in enumerate(data):
            yield from ([*data[:index], moved, *data[index + 1 :]] for moved in _nudged(item))
    elif isinstance(data, dict):
        for name, item in data.items():
            if isinstance(item, float) and item:
                yield {**data, name: item + _NUDGE * _scale(data, name)}
            yield from ({**data, name: moved} for moved in _nudged(item))


def _scale(data: Json, name: str) -> float:
    """A parameter's size, or its distance from the end of its range if less: doubles hold that exactly."""
    distances = [abs(data[name]), 1 - data[name] if name == "alpha" else math.inf]
    if name in ("alpha", "beta") and "beta" in data:
        distances.append(data["alpha"] + data["beta"])
    return float(min(distances))
