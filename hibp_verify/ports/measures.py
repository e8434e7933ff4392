"""What is counted in a sample. No count depends on the order of features, occurrences or entries."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ..precise.fields import Field
from ..precise.groups import BernoulliGroup, CountGroup, Group
from ..precise.laws import Model, Occurrence
from ..precise.levy import read_levy
from ..precise.shapes import read_draw, read_model
from . import exact
from .answers import Row
from .protocol import Json
from .tally import Tally, frequency, poisson_counts, tails

# A feature's count, and the values of its occurrences in the group to be predicted.
_History = tuple[int, tuple[tuple[float, ...], ...]]


def measure(op: str, args: Json, sample: list[Any]) -> Iterator[Tally]:
    """The tallies. Which there are, and their order, depend on the arguments and not on the sample."""
    fields = Field(args)
    if op == "mtp_sample":
        return tails("counts", sample, exact.mtp_tails(read_levy(fields.get("levy")), args["kappa"]))
    return _draws(fields, sample) if op == "sample" else _predictions(fields, sample)


def _draws(args: Field, draws: list[Sequence[Occurrence]]) -> Iterator[Tally]:
    model = read_model(args.get("model"))
    mean = exact.number(lambda: model.mass * model.base.laplace_exponent(model.kappa()))
    yield from poisson_counts("number of features", [len({o.feature for o in draw}) for draw in draws], mean)
    by_feature = defaultdict(list)
    for index, draw in enumerate(draws):
        for occurrence in draw:
            by_feature[index, occurrence.feature].append(occurrence)
    features = list(by_feature.values())
    counts = exact.mtp_tails(model.base, exact.number(model.kappa))
    yield from tails("counts of the features", map(len, features), counts)
    yield from _split(model, features)
    for j, group in enumerate(model.groups):
        if group.rows:
            cells = [[each for each in feature if each.group == j] for feature in features]
            occurrences = [each for cell in cells for each in cell]
            sizes = (len(each.rows) for each in occurrences)
            yield from tails(f"entries per occurrence in group {j}", sizes, exact.entries_tails(group))
            yield from _rows(f"rows of the entries in group {j}", group, occurrences)
            yield from _values(f"values of the entries in group {j}", group, occurrences)
            yield from _pairs(f"independence of occurrences in group {j}", group, cells)


def _split(model: Model, features: list[list[Occurrence]]) -> Iterator[Tally]:
    aspect, kappa = "split across groups", exact.number(model.kappa)
    shares = [exact.rate(group, group.rows) / kappa for group in model.groups]
    for j, share in enumerate(shares):
        in_group = (each.group == j for feature in features for each in feature)
        yield from frequency(aspect, f"occurrences in group {j}", in_group, share)
        alone = (feature[0].group == j for feature in features if len(feature) == 1)
        yield from frequency(aspect, f"features of count 1 in group {j}", alone, share)
    for n in 2, 3:
        together = (len({each.group for each in feature}) == 1 for feature in features if len(feature) == n)
        chance = sum(share**n for share in shares)
        yield from frequency(aspect, f"features of count {n} in one group", together, chance)


def _rows(aspect: str, group: Group, occurrences: list[Occurrence]) -> Iterator[Tally]:
    rows, psi = group.rows, exact.rate(group, group.rows)
    one = exact.rate(group, 1) / psi
    for row in sorted({0, 1 % rows, rows // 2, rows - 1}):
        yield from frequency(aspect, f"an entry in row {row}", (row in o.rows for o in occurrences), one)
    if rows > 2:
        half, both = rows // 2, 2 * one - exact.rate(group, 2) / psi
        early = (min(each.rows) < half for each in occurrences)
        yield from frequency(aspect, f"an entry before row {half}", early, exact.rate(group, half) / psi)
        for other in 1, rows - 1:
            paired = (0 in each.rows and other in each.rows for each in occurrences)
            yield from frequency(aspect, f"entries in both rows 0 and {other}", paired, both)
        adjacent = (max(each.rows) - min(each.rows) == 1 for each in occurrences if len(each.rows) == 2)
        yield from frequency(aspect, "two entries in adjacent rows", adjacent, 2 / rows)


def _values(aspect: str, group: Group, occurrences: list[Occurrence]) -> Iterator[Tally]:
    if isinstance(group, BernoulliGroup):
        return
    if isinstance(group, CountGroup):
        sums = (sum(each.values) for each in occurrences)
        yield from tails(f"{aspect}, added up", sums, exact.total_tails(group))
        ones = exact.number(lambda: replace(group, rows=1).total_weight(1)) / exact.rate(group, 1)
        for row in sorted({0, group.rows - 1}):
            is_one = (each.values[each.rows.index(row)] == 1 for each in occurrences if row in each.rows)
            yield from frequency(aspect, f"a 1 in row {row}", is_one, ones)
        return
    above = exact.value_tails(group, np.array([0.0, 1.0]))
    yield from tails(aspect, (value for each in occurrences for value in each.values), above)
    middle = list(above)[len(above) // 2]
    both = (min(each.values) > middle for each in occurrences if len(each.values) == 2)
    yield from frequency(aspect, f"two values both above {middle:.6g}", both, above[middle] ** 2)


def _pairs(aspect: str, group: Group, cells: list[list[Occurrence]]) -> Iterator[Tally]:
    single = 1 - exact.entries_tails(group)[1]
    pairs = [cell for cell in cells if len(cell) == 2]
    singles = [(a.rows, b.rows) for a, b in pairs if len(a.rows) == len(b.rows) == 1]
    both = (len(a.rows) == len(b.rows) == 1 for a, b in pairs)
    yield from frequency(aspect, "two of one feature with one entry each", both, single**2)
    yield from frequency(aspect, "two such entries in one row", (a == b for a, b in singles), 1 / group.rows)


_next_row = cache(exact.NextRow)


@cache
def _predicted(model: Model, index: int, history: _History | None) -> tuple[float, exact.Tails]:
    """The chance of a non-zero value and its tails, at a seen feature or, with no history, a new one."""
    law = _next_row(model, index)
    pmf = law.seen_value(*history) if history else law.new_value()
    return 1 - float(pmf[0]), law.tails(pmf)


def _predictions(args: Field, rows: list[Row]) -> Iterator[Tally]:
    model, index = read_model(args.get("model")), args.get("index").integer(0)
    mean = _next_row(model, index).new_features
    yield from poisson_counts("number of new features", [len(row.new) for row in rows], mean)
    new_values = (value for row in rows for value in row.new)
    yield from tails("values of new features", new_values, _predicted(model, index, None)[1])
    for history, alike in _histories(read_draw(args.get("draw"), model), index).items():
        nonzero, above = _predicted(model, index, history)
        part = (
            "repeats of the group's own occurrences" if history[1] else "further occurrences of seen features"
        )
        aspect = f"{part} (feature {alike[0]}{' and its like' if alike[1:] else ''})"
        values = [row.seen[k] for row in rows for k in alike]
        yield from frequency(aspect, "not zero", (value != 0 for value in values), nonzero)
        yield from tails(aspect, values, above)
        if alike[1:]:
            both = (row.seen[alike[0]] != 0 and row.seen[alike[1]] != 0 for row in rows)
            event = f"features {alike[0]} and {alike[1]} both not zero"
            yield from frequency("independence of the features", event, both, nonzero**2)


def _histories(draw: Sequence[Occurrence], index: int) -> dict[_History, list[int]]:
    """Features with the same history have the same law, so their values are pooled."""
    alike = defaultdict(list)
    for k, count in sorted(Counter(each.feature for each in draw).items()):
        own = (tuple(sorted(each.values)) for each in draw if (each.feature, each.group) == (k, index))
        alike[count, tuple(sorted(own))].append(k)
    return alike
