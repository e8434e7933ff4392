"""The Monte Carlo route, on laws that have nothing to do with the paper."""

import json
import re
from dataclasses import replace
from itertools import count

import numpy as np
import pytest
from scipy import stats

from hibp_verify._errors import InputError
from hibp_verify.claims import Experiment, Identity
from hibp_verify.claims.evidence import Effort
from hibp_verify.routes.statistical import false_alarm_rate, fault_names, run
from hibp_verify.routes.statistical.events import BATCH
from hibp_verify.routes.statistical.monte_carlo import first_stage_p_values
from hibp_verify.routes.statistical.significance import Frequencies, contradicted


def poisson(mean):
    return lambda rng, size: rng.poisson(mean, size)


def coin(chance):
    return lambda rng, size: rng.random(size) < chance


def thinned(rng, size, share=0.3):
    total = rng.poisson(3, size)
    kept = rng.binomial(total, share)
    return {
        "total": total,
        "kept": kept,
        "pair": np.column_stack([total, kept]),
        "wait": rng.gamma(total + 1),
    }


def words(rng, size, longest=3):
    return ["a" * n if n <= longest else None for n in rng.geometric(0.5, size)]


COUNT = Experiment(id="count", sample=poisson(3), law=stats.poisson(3))
TRUE = [
    COUNT,
    Experiment(id="by-function", sample=poisson(3), law=stats.poisson(3).pmf),
    Experiment(id="continuous", sample=lambda rng, size: rng.normal(size=size), law=stats.norm),
    Experiment(id="two-samples", sample=thinned, reference=thinned),
    Experiment(id="words", sample=words, law=lambda word: 0.5 ** len(word)),
]


def without_zero(rng, size):
    return rng.poisson(3, size).clip(min=1)


def independent_margins(rng, size):
    drawn = thinned(rng, size)
    return drawn | {"pair": np.column_stack([drawn["total"], rng.permutation(drawn["kept"])])}


FALSE = [
    replace(COUNT, id="mean", sample=poisson(3.15)),
    replace(COUNT, id="cut-tail", sample=lambda rng, size: rng.poisson(3, size).clip(max=7)),
    replace(COUNT, id="missing-value", sample=without_zero),
    replace(
        COUNT,
        id="outside-support",
        sample=lambda rng, size: rng.poisson(3, size) - 9 * coin(0.002)(rng, size),
    ),
    replace(COUNT, id="too-much-mass", law=lambda n: 1.1 * stats.poisson.pmf(n, 3)),
    replace(COUNT, id="too-little-mass", law=lambda n: 0.99 * stats.poisson.pmf(n, 3)),
    Experiment(id="heavy-tails", sample=lambda rng, size: rng.standard_t(12, size), law=stats.norm),
    Experiment(id="dependence", sample=independent_margins, reference=thinned),
    Experiment(id="wrong-words", sample=words, law=lambda word: 0.6 * 0.4 ** (len(word) - 1)),
]


@pytest.mark.parametrize("claim", TRUE, ids=lambda claim: claim.id)
def test_a_true_claim_passes_with_plain_details(claim):
    evidence = run(claim, Effort())
    assert evidence.outcome == "pass"
    assert evidence.details["samples"] == claim.samples
    assert json.loads(json.dumps(evidence.to_dict(), allow_nan=False)) == evidence.to_dict()


@pytest.mark.parametrize("claim", FALSE, ids=lambda claim: claim.id)
def test_a_false_claim_is_refuted_on_a_larger_fresh_sample(claim):
    evidence = run(claim, Effort())
    assert evidence.outcome == "fail"
    assert evidence.witness["samples"] >= 2 * claim.samples
    assert evidence.witness["simulated"] != evidence.witness["expected"]


def test_the_witness_names_the_event_and_both_probabilities():
    witness = run(Experiment(id="coin", sample=coin(0.4), law=stats.bernoulli(0.5)), Effort()).witness
    assert float(witness["expected"]) == 0.5
    assert float(witness["simulated"]) == pytest.approx({"0": 0.6, "1": 0.4}[witness["event"]], abs=0.015)


@pytest.mark.parametrize("claim", TRUE, ids=lambda claim: claim.id)
def test_first_stage_p_values_are_uniform(claim):
    assert stats.kstest(first_stage_p_values(claim, range(250)), "uniform").pvalue > 1e-3


def test_p_values_of_a_false_claim_are_not():
    assert np.median(first_stage_p_values(FALSE[0], range(30))) < 0.05


def test_a_freak_first_sample_does_not_refute():
    calls = count()
    # The pilot is the first call, and the first stage the second.
    freak = replace(
        COUNT, samples=BATCH, sample=lambda rng, size: rng.poisson(4 if next(calls) == 1 else 3, size)
    )
    evidence = run(freak, Effort())
    assert evidence.details["p_value"] < 1e-30
    assert (evidence.outcome, evidence.details["confirmation_samples"]) == ("pass", 8 * BATCH)


@pytest.mark.parametrize("chance", [1e-4, 0.02, 0.5])
@pytest.mark.parametrize("level", [0.05, 1e-9])
def test_confirmation_keeps_its_level_exactly(chance, level):
    size = 300
    counts = np.arange(size + 1)
    rejected = [
        bool(contradicted(Frequencies(size, np.array([[n]]), np.array([chance])), 0.0, level)) for n in counts
    ]
    assert 0 < stats.binom.pmf(counts, size, chance)[rejected].sum() <= level


def test_two_sample_confirmation_keeps_its_level_exactly():
    size, level = 40, 0.05
    counts = range(size + 1)
    rejected = [
        [bool(contradicted(Frequencies(size, np.array([[a], [b]]), None), 0.0, level)) for a in counts]
        for b in counts
    ]
    for chance in (0.03, 0.2, 0.5):
        pmf = stats.binom.pmf(counts, size, chance)
        assert 0 < pmf @ np.array(rejected) @ pmf <= level


@pytest.mark.parametrize(
    "against", [{"law": stats.bernoulli(0.5)}, {"reference": coin(0.5)}], ids=["law", "sampler"]
)
def test_the_stated_error_is_caught_nine_times_in_ten(against):
    claim = Experiment(id="power", sample=coin(0.5), samples=4000, **against)
    error = float(re.search(r"error of ([\d.]+)", run(claim, Effort()).details["power"])[1])
    outcomes = [run(replace(claim, sample=coin(0.5 + error)), Effort(seed)).outcome for seed in range(60)]
    assert outcomes.count("fail") >= 54


def test_a_declared_bias_is_allowed_for_and_no_more():
    claim = Experiment(id="biased", sample=coin(0.53), law=stats.bernoulli(0.5), bias=0.03)
    assert run(claim, Effort()).outcome == "pass"
    assert run(replace(claim, sample=coin(0.56)), Effort()).outcome == "fail"


def test_thorough_takes_a_hundred_times_the_samples_in_small_batches():
    sizes = []
    claim = replace(COUNT, samples=3000, sample=lambda rng, size: sizes.append(size) or rng.poisson(3, size))
    assert run(claim, Effort(thorough=True)).details["samples"] == 300_000
    assert sum(sizes) >= 300_000 and max(sizes) <= BATCH


def test_a_result_depends_on_the_seed_and_the_id_alone():
    first = run(COUNT, Effort(5))
    run(TRUE[3], Effort(5))
    assert run(COUNT, Effort(5)) == first
    assert run(COUNT, Effort(6)) != first != run(replace(COUNT, id="other"), Effort(5))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"samples": 500}, "too few"),
        ({"bias": 0.15}, "too weak"),
        ({"sample": lambda rng, size: np.full(size, np.nan)}, "NaN"),
        ({"sample": lambda rng, size: rng.poisson(3, 7)}, "asked for"),
        ({"sample": lambda rng, size: {}}, "no statistic"),
        ({"sample": lambda rng, size: rng.random(size), "law": lambda x: 0.0}, "too scattered"),
        ({"sample": lambda rng, size: [None] * size, "law": lambda x: 0.0}, "too scattered"),
        ({"sample": words}, "not a cdf"),
        ({"law": lambda n: np.nan}, "not finite"),
        ({"law": stats.poisson(-1)}, "not finite"),
        ({"sample": thinned, "law": {"total": stats.poisson(3)}}, "no law is given"),
        (
            {"sample": lambda rng, size: {"a": rng.random(size)}, "law": dict.fromkeys("ab", stats.uniform)},
            "no statistic",
        ),
        ({"law": None, "reference": thinned}, "same names"),
    ],
)
def test_what_cannot_be_judged_is_inconclusive(changes, reason):
    evidence = run(replace(COUNT, **changes), Effort())
    assert evidence.outcome == "inconclusive"
    assert reason in evidence.summary


@pytest.mark.parametrize(
    "changes", [{"law": None}, {"reference": thinned}, {"samples": 0}, {"samples": 1e4}, {"bias": -1}]
)
def test_a_badly_stated_experiment_is_refused(changes):
    with pytest.raises(InputError, match="count"):
        replace(COUNT, **changes)


def test_faults_run_by_name():
    claim = replace(COUNT, faults={"mean": poisson(3.3)})
    assert fault_names(claim) == ["mean"]
    assert run(claim, Effort(), fault="mean").outcome == "fail"
    with pytest.raises(InputError, match="no fault named"):
        run(claim, Effort(), fault="median")


def test_only_experiments_add_to_the_false_alarm_rate():
    assert false_alarm_rate([COUNT] * 1000 + [Identity(id="one", defined=1, printed=1)]) == 1e-6


def test_the_pictures_get_their_data():
    details = run(replace(COUNT, calibration=5), Effort()).details
    pmf = details["pmf"]
    assert pmf["outcomes"][:3] == ["0", "1", "2"]
    assert pmf["exact"][:3] == pytest.approx(stats.poisson.pmf([0, 1, 2], 3), rel=1e-3)
    assert pmf["simulated"] == pytest.approx(pmf["exact"], abs=0.015)
    assert len(set(details["calibration"])) == 5
