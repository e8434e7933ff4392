"""The occurrences of a draw as data, there and back."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .._errors import InputError
from ..kernels.special import Values
from . import checks
from .group import Group, stored
from .occurrences import Occurrences, from_entries

_Parsed = tuple[int, list[int], Sequence[Any]]


class ImpossibleDrawError(InputError):
    """A well-formed draw with a value that its slab cannot give, so that its probability is zero."""


def listed_values(values: Values, is_count: bool) -> list[Any]:
    """Counts are written as integers, except that a double above 2^53 stays one."""
    numbers: list[Any] = values.tolist()
    return [int(x) if x <= 2**53 else x for x in numbers] if is_count and values.dtype == float else numbers


def write_occurrences(
    groups: Sequence[Group], occurrences: Sequence[Occurrences]
) -> Iterator[dict[str, Any]]:
    for j, seen in enumerate(occurrences):
        rows, values = seen.rows.tolist(), listed_values(seen.values, groups[j].slab.is_count)
        bounds = itertools.pairwise(seen.offsets.tolist())
        for k, (start, stop) in zip(seen.feature.tolist(), bounds, strict=True):
            yield {"feature": k, "group": j, "rows": rows[start:stop], "values": values[start:stop]}


def read_occurrences(groups: Sequence[Group], data: Any) -> tuple[int, tuple[Occurrences, ...]]:
    """The number of features, and the occurrences of each group."""
    by_group: list[list[_Parsed]] = [[] for _ in groups]
    for place, item in enumerate(checks.listed("occurrences", data)):
        with checks.inside(f"occurrences[{place}]"):
            checks.keys("an occurrence", item, ["feature", "group", "rows", "values"])
            j = checks.integer("group", item["group"], 0, len(groups) - 1)
            by_group[j].append(_parse(item, groups[j]))
    features = {feature for parsed in by_group for feature, _, _ in parsed}
    if missing := set(range(len(features))) - features:
        raise InputError(f"features must be numbered from 0 with none missing, but {min(missing)} is missing")
    return len(features), tuple(map(_gather, itertools.count(), groups, by_group))


def _parse(item: Any, group: Group) -> _Parsed:
    if group.rows == 0:
        raise InputError(f"group {item['group']} has no rows, so it can have no occurrence")
    rows = [checks.integer("row", row, 0, group.rows - 1) for row in checks.listed("rows", item["rows"])]
    values = checks.reals("values", checks.listed("values", item["values"]))
    if not rows or values.shape != (len(rows),):
        raise InputError("rows and values must be lists of the same length, and not empty")
    if len(set(rows)) < len(rows):
        raise InputError("rows must not name a row twice")
    if not (np.isfinite(values) & (values != 0)).all():
        raise InputError("values must be finite and not 0: an occurrence lists its non-zero entries")
    return checks.integer("feature", item["feature"]), rows, item["values"]


def _gather(j: int, group: Group, parsed: list[_Parsed]) -> Occurrences:
    feature = np.array([feature for feature, _, _ in parsed], dtype=np.int64)
    owner = np.repeat(np.arange(len(parsed)), np.array([len(rows) for _, rows, _ in parsed], dtype=np.int64))
    rows = np.array([row for _, rows, _ in parsed for row in rows], dtype=np.int64)
    listed = [value for _, _, values in parsed for value in values]
    doubles = np.array(listed, dtype=float)
    check_values(j, group, doubles)
    # The type is chosen from doubles, but an integer above 2^53 must not pass through one.
    values = np.array(listed, dtype=stored(group.slab, doubles).dtype)
    return from_entries(feature, owner, rows, values)


def check_values(j: int, group: Group, values: Values) -> None:
    impossible = values[~group.slab.allows(values)]
    if impossible.size:
        raise ImpossibleDrawError(
            f"group {j}: the values of a {group.slab.family} slab must be {group.slab.support}, "
            f"not {impossible[0]:g}"
        )
