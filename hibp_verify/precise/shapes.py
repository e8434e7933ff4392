"""Reading Lévy densities, groups, models and draws from their public shapes."""

from collections.abc import Callable

from .._errors import InputError
from .fields import Field
from .groups import SLABS, Group
from .laws import Model, Occurrence
from .levy import StableBeta, read_levy


def read_group(group: Field) -> Group:
    group.only("rows", "slab", "levy")
    rows, slab, levy = group.get("rows").integer(0), group.get("slab"), read_levy(group.get("levy"))
    family = slab.get("family").choice(SLABS)
    kind: Callable[..., Group] = SLABS[family]
    names = SLABS[family].__match_args__[2:]
    slab.only("family", *names)
    if SLABS[family].__dataclass_fields__["levy"].type is StableBeta and not isinstance(levy, StableBeta):
        raise InputError(
            f"{group.path}.levy must be stable_beta, not {group.get('levy').get('family').value}: "
            f"a {family} slab needs jumps in (0, 1)"
        )
    return kind(rows, levy, *(slab.get(n).real() if n == "mean" else slab.get(n).within(0) for n in names))


def read_model(model: Field) -> Model:
    model.only("base", "groups", "mass", "format")
    _check_format(model)
    base = read_levy(model.get("base"))
    groups = tuple(map(read_group, model.get("groups").items()))
    if not groups:
        model.get("groups").refuse("a list of at least one group")
    return Model(base, groups, model.get("mass", 1).within(0))


def read_draw(draw: Field, model: Model) -> tuple[Occurrence, ...]:
    """A draw, or the content of a draw file, whose own model then plays no part."""
    draw.only("occurrences", "format", "model")
    _check_format(draw)
    occurrences = tuple(_read_occurrence(each, model) for each in draw.get("occurrences").items())
    features = {each.feature for each in occurrences}
    if missing := set(range(len(features))) - features:
        raise InputError(
            f"{draw.path} has no occurrence of feature {min(missing)}: "
            "features are numbered from 0 with none missing"
        )
    return occurrences


def read_totals(totals: Field, model: Model) -> list[list[int]]:
    table = [row.integers(0) for row in totals.items()]
    if len(table) != len(model.groups) or len(set(map(len, table))) != 1:
        totals.refuse(f"one list for each of the {len(model.groups)} groups, all of the same length")
    return table


def _check_format(data: Field) -> None:
    if data.get("format", 1).value != 1:
        data.get("format").refuse("1")


def _read_occurrence(occurrence: Field, model: Model) -> Occurrence:
    occurrence.only("feature", "group", "rows", "values")
    feature = occurrence.get("feature").integer(0)
    group = occurrence.get("group").integer(0, len(model.groups) - 1)
    if model.groups[group].rows == 0:
        occurrence.get("group").refuse("a group that has rows")
    rows = tuple(occurrence.get("rows").integers(0, model.groups[group].rows - 1))
    if not rows or len(set(rows)) < len(rows):
        occurrence.get("rows").refuse("a list of one or more distinct rows")
    values = tuple(map(Field.number, occurrence.get("values").items()))
    if len(values) != len(rows) or 0 in values:
        occurrence.get("values").refuse(f"one non-zero number for each of the {len(rows)} rows")
    return Occurrence(feature, group, rows, values)
