"""Checking the shape of what a port returns, before anything is concluded from it."""

import math
from typing import Any, NamedTuple

from .._errors import InputError
from ..precise.fields import Field
from ..precise.groups import CountGroup, Group
from ..precise.laws import Occurrence
from ..precise.shapes import read_draw, read_model
from .protocol import LOG_ZERO, BadAnswer, Json, excerpt

_SHAPE_HINT = "A list of one element stays a list, and a single number is not put into one"


class Row(NamedTuple):
    seen: list[float]
    new: list[float]


def read_number(value: object) -> float:
    """The answer to a value operation: a number, a decimal string, or the log of zero."""
    if value == LOG_ZERO:
        return -math.inf
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        hint = "This is how some libraries write NaN" if value is None else _SHAPE_HINT
        raise BadAnswer(f"the value must be a number, not {excerpt(value)}. {hint}")
    try:
        number = float(value)
    except (ValueError, OverflowError):
        raise BadAnswer(f"the value must be a number, not {excerpt(value)}") from None
    if not math.isfinite(number):
        hint = f'. The log of zero is the string "{LOG_ZERO}"' if number < 0 else ""
        raise BadAnswer(f"the value must be a finite number, not {excerpt(value)}{hint}")
    return number


def read_sample(op: str, args: Json, value: object) -> list[Any]:
    """The answer to a random operation: integers, tuples of occurrences, or rows."""
    try:
        sample = Field(value, "value")
        if (size := len(sample.listed())) != args["size"]:
            raise BadAnswer(f"the value must be a list of size = {args['size']} items, not of {size}")
        if op == "mtp_sample":
            return sample.integers(1)
        return (_read_draws if op == "sample" else _read_rows)(sample.items(), args)
    except InputError as error:
        confused = "must be a list, not" in str(error) or ", not [" in str(error)
        message = str(error).replace("not nan", "not NaN").replace("not None", "not null")
        raise BadAnswer(f"malformed answer: {message}" + (f". {_SHAPE_HINT}" if confused else "")) from None


def _read_draws(items: list[Field], args: Json) -> list[tuple[Occurrence, ...]]:
    model = read_model(Field(args["model"]))
    draws = [read_draw(item, model) for item in items]
    for item, draw in zip(items, draws, strict=True):
        for index, occurrence in enumerate(draw):
            if not all(model.groups[occurrence.group].can_take(value) for value in occurrence.values):
                place = item.get("occurrences").items()[index].get("values")
                place.refuse(f"values that the slab of group {occurrence.group} can take")
    return draws


def _read_rows(items: list[Field], args: Json) -> list[Row]:
    group = read_model(Field(args["model"])).groups[args["index"]]
    features = len({occurrence["feature"] for occurrence in args["draw"]["occurrences"]})
    rows = []
    for item in items:
        seen, new = (_read_entries(item.get(name), group) for name in ("seen", "new"))
        if len(seen) != features:
            item.get("seen").refuse(f"one value for each of the draw's {features} features")
        if 0 in new:
            item.get("new").refuse("non-zero values")
        rows.append(Row(seen, new))
    return rows


def _read_entries(entries: Field, group: Group) -> list[float]:
    """Entries of a row are sums over occurrences, so Bernoulli ones can exceed 1."""
    if isinstance(group, CountGroup):
        return list(entries.integers(0))
    values = [entry.real() for entry in entries.items()]
    if not all(value == 0 or group.can_take(value) for value in values):
        entries.refuse("sums of values that the slab can take")
    return values
