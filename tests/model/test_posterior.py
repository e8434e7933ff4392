"""Posterior jumps against their densities, and predictions against the model with one more row."""

import math
from dataclasses import replace

import numpy as np
import pytest
from model.frequencies import (
    BASES,
    COUNT_GROUPS,
    GROUPS,
    against,
    assert_frequencies,
    assert_law,
    likelihood,
    name,
)

from hibp_verify import model as hv

pytestmark = pytest.mark.filterwarnings("error")


def occurrence(rows, values, group=0):
    return {"feature": 0, "group": group, "rows": rows, "values": values}


def posterior_of(model, *occurrences):
    return model.posterior(hv.Draw.from_dict({"occurrences": occurrences}, model))


@pytest.mark.parametrize("base", BASES, ids=name)
def test_jumps_of_the_base(base):
    model = hv.HIBP(base, GROUPS[:2])
    posterior = posterior_of(
        model, *(occurrence([0], [1], j) for j in (0, 0, 1)), occurrence([1], [1]) | {"feature": 1}
    )
    jumps = posterior.base_jumps(40_000, rng=0)
    for n, sample in zip((3, 1), jumps.T, strict=True):

        def weight(s, n=n):
            return s**n * math.exp(-model.kappa * s)

        assert_law(sample, lambda x, weight=weight: against(base, weight, x) / against(base, weight))
    rest = against(base, lambda s: -math.expm1(-2 * s) * math.exp(-model.kappa * s))
    assert posterior.base.laplace_exponent(2) == pytest.approx(rest, rel=1e-7)
    assert posterior.base_jumps(rng=0).shape == (2,)


@pytest.mark.parametrize("group", GROUPS, ids=name)
def test_jumps_of_a_group(group):
    value = 3 if isinstance(group.slab, hv.Poisson | hv.NegativeBinomial) else 1
    posterior = posterior_of(hv.HIBP(BASES[0], [group]), occurrence([1], [value]))
    weight = likelihood(group.slab, [value] + [0] * (group.rows - 1))
    sample = posterior.group_jumps(0, 40_000, rng=0)
    assert_law(sample, lambda x: against(group.levy, weight, x) / against(group.levy, weight))
    unseen = likelihood(group.slab, [0] * group.rows)
    assert against(group.thinned, lambda s: s) == pytest.approx(
        against(group.levy, lambda s: s * unseen(s)), 1e-7
    )


@pytest.mark.parametrize("base", BASES, ids=name)
@pytest.mark.parametrize("group", COUNT_GROUPS, ids=name)
def test_predictions_are_ratios_of_marginals(base, group):
    size, last = 60_000, group.rows
    model = hv.HIBP(base, [group, GROUPS[0]], mass=1.3)
    longer = replace(model, groups=[replace(group, rows=last + 1), GROUPS[0]])
    first, other = occurrence([0], [1]), occurrence([2], [1], group=1)
    posterior = posterior_of(model, first, other)

    def ratio(*occurrences):
        draw = hv.Draw.from_dict({"occurrences": [other, *occurrences]}, longer)
        return math.exp(longer.log_marginal(draw) - model.log_marginal(posterior.draw))

    added = occurrence([last], [1])
    exact = {
        (0, 0, 0): ratio(first),
        (1, 0, 0): ratio(occurrence([0, last], [1, 1])),
        (0, 1, 0): 2 * ratio(first, added),  # the two occurrences can stand in either order
        (0, 0, 1): ratio(first, added | {"feature": 1}),
    }
    rows = posterior.predict_many(0, size, rng=0)
    parts = np.column_stack([rows.repeated, rows.fresh, np.bincount(rows.owner, rows.new, size)])
    assert_frequencies([(parts == cell).all(axis=1).sum() for cell in exact], size, list(exact.values()))
    np.testing.assert_array_equal(rows[-1].seen, parts[-1, :2].sum())
    assert [row.new.sum() for row in rows[:50]] == parts[:50, 2].tolist()


@pytest.mark.parametrize("base", BASES, ids=name)
@pytest.mark.parametrize("group", COUNT_GROUPS, ids=name)
def test_a_draw_grown_from_nothing_has_the_law_of_the_model(base, group):
    # Features are a Poisson process, so one draw of a large mass is many independent features.
    model = hv.HIBP(base, [GROUPS[1]], mass=10_000)
    rng = np.random.default_rng(0)
    draw = model.posterior(model.sample(rng)).grow(replace(group, rows=0), rng)
    for _ in range(group.rows - 1):
        draw = draw.model.posterior(draw).grow(1, rng)
    assert draw.model == replace(model, groups=[GROUPS[1], group])
    cells = [(0, 1), (1, 0), (1, 1), (0, 2), (2, 1), (0, 3), (2, 3)]
    unit = replace(draw.model, mass=1)
    exact = [math.exp(unit.log_likelihood([[a], [b]])) * math.exp(unit.expected_features) for a, b in cells]
    hits = [(cell == draw.totals.T).all(axis=1).sum() for cell in cells]
    assert_frequencies(hits, 10**12, np.array(exact) * model.mass / 10**12)  # in effect Poisson


def test_a_new_group_is_a_group_without_rows():
    new = replace(GROUPS[-1], rows=0)
    model = hv.HIBP(BASES[0], [GROUPS[0], new], mass=30)
    posterior = model.posterior(model.sample(rng=0))
    listed, passed = posterior.predict(group=1, rng=2), posterior.predict(group=new, rng=2)
    np.testing.assert_array_equal(listed.seen, passed.seen)
    np.testing.assert_array_equal(listed.new, passed.new)
    assert listed.seen.shape == (posterior.draw.features,) and listed.new.size and listed.new.all()
    grown = posterior.grow(1, rng=2)
    last = grown.matrices[1].toarray()[0]
    grown = grown.model.posterior(grown).grow(0, rng=3)
    assert hv.Draw.from_dict(grown.to_dict(), grown.model) == grown
    np.testing.assert_allclose(last, np.concatenate([listed.seen, listed.new]))


@pytest.mark.parametrize("group", [-1, 1, True, "0", GROUPS[0]])
def test_an_unknown_group_is_refused(group):
    with pytest.raises(ValueError, match="group"):
        posterior_of(hv.HIBP(BASES[0], GROUPS[:1])).predict(group)
