"""Reading Lévy densities, groups, models and draws from their public shapes."""

import math

from .._errors import InputError
from .fields import Field
from .groups import BernoulliGroup, GammaGroup, Group, NegativeBinomialGroup, NormalGroup, PoissonGroup
from .laws import Model, Occurrence
from .levy import GeneralizedGamma, Levy, StableBeta

_SLAB_PARAMETERS = {
    "bernoulli": (),
    "poisson": ("rate",),
    "negative_binomial": ("r",),
    "gamma": ("shape", "rate"),
    "normal": ("mean", "sd"),
}


def read_levy(levy: Field) -> Levy:
    if levy.get("family").choice(("generalized_gamma", "stable_beta")) == "generalized_gamma":
        levy.only("family", "alpha", "zeta", "theta")
        alpha = levy.get("alpha").within(-math.inf, 1)
        zeta = levy.get("zeta").within(0, closed=alpha > 0, why="" if alpha > 0 else " when alpha <= 0")
        return GeneralizedGamma(alpha, zeta, levy.get("theta").within(0))
    levy.only("family", "alpha", "beta", "theta")
    alpha = levy.get("alpha").within(0, 1, closed=True)
    beta = levy.get("beta").within(0 - alpha, why=" (beta > -alpha)")
    return StableBeta(alpha, beta, levy.get("theta").within(0))


def read_group(group: Field) -> Group:
    group.only("rows", "slab", "levy")
    rows, slab, levy = group.get("rows").integer(0), group.get("slab"), read_levy(group.get("levy"))
    family = slab.get("family").choice(_SLAB_PARAMETERS)
    slab.only("family", *_SLAB_PARAMETERS[family])
    if family == "poisson":
        return PoissonGroup(rows, levy, slab.get("rate").within(0))
    if not isinstance(levy, StableBeta):
        raise InputError(
            f"{group.path}.levy must be stable_beta, not generalized_gamma: "
            f"a {family} slab needs jumps in (0, 1)"
        )
    if family == "negative_binomial":
        return NegativeBinomialGroup(rows, levy, slab.get("r").within(0))
    if family == "gamma":
        return GammaGroup(rows, levy, slab.get("shape").within(0), slab.get("rate").within(0))
    if family == "normal":
        return NormalGroup(rows, levy, slab.get("mean").real(), slab.get("sd").within(0))
    return BernoulliGroup(rows, levy)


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
    table = [[cell.integer(0) for cell in row.items()] for row in totals.items()]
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
    rows = tuple(row.integer(0, model.groups[group].rows - 1) for row in occurrence.get("rows").items())
    if not rows or len(set(rows)) < len(rows):
        occurrence.get("rows").refuse("a list of one or more distinct rows")
    values = tuple(value.number() for value in occurrence.get("values").items())
    if len(values) != len(rows) or 0 in values:
        occurrence.get("values").refuse(f"one non-zero number for each of the {len(rows)} rows")
    return Occurrence(feature, group, rows, values)
