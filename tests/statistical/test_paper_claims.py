"""The audit's experiments and properties: each passes, and each fails on the faults planted in it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from hibp_verify.claims import Erratum, Experiment, Property
from hibp_verify.claims.evidence import Effort
from hibp_verify.claims.sources import Package
from hibp_verify.routes.statistical import false_alarm_rate, run
from hibp_verify.routes.statistical.monte_carlo import first_stage_p_values

ENTRIES = list(Package("hibp_verify.derivations").entries())
CLAIMS = {entry.id: entry for entry in ENTRIES if isinstance(entry, Experiment | Property)}
NAIVE = [name for entry in ENTRIES if isinstance(entry, Erratum) for name in entry.claims if name in CLAIMS]
TRUE = [name for name in CLAIMS if name not in NAIVE]
FEW = 3000


def smaller(claim, samples=FEW):
    return replace(claim, samples=samples, calibration=0) if isinstance(claim, Experiment) else claim


@pytest.mark.parametrize("name", TRUE)
def test_it_holds(name):
    evidence = run(smaller(CLAIMS[name]), Effort(seed=1))
    assert evidence.outcome == "pass", evidence.summary


@pytest.mark.parametrize(("name", "fault"), [(name, fault) for name in TRUE for fault in CLAIMS[name].faults])
def test_it_catches(name, fault):
    claim = CLAIMS[name]
    # A gross fault needs far fewer samples than the audit takes.
    sizes = [FEW, claim.samples // 5, claim.samples] if isinstance(claim, Experiment) else [0]
    assert any(run(smaller(claim, size), Effort(), fault).outcome == "fail" for size in sizes)


def test_every_check_has_a_fault_a_title_and_a_formula():
    assert all(CLAIMS[name].faults for name in TRUE)
    assert all(claim.title and claim.latex for claim in CLAIMS.values())


@pytest.mark.parametrize("name", NAIVE)
def test_a_naive_reading_is_refuted_without_touching_an_item(name):
    evidence = run(CLAIMS[name], Effort())
    assert evidence.outcome == "fail" and evidence.witness
    assert not CLAIMS[name].covers


def test_totals_give_a_far_smaller_alpha_than_occurrences():
    witness = run(CLAIMS["alpha-from-totals"], Effort()).witness
    assert float(witness["lhs"]) < 0.2
    assert float(witness["rhs"]) == pytest.approx(0.7, abs=0.1)


def test_the_whole_run_has_a_false_alarm_rate_below_one_in_a_million():
    assert 0 < false_alarm_rate(CLAIMS.values()) <= 1e-6


def test_first_stage_p_values_are_uniform_over_all_experiments():
    experiments = [CLAIMS[name] for name in TRUE if isinstance(CLAIMS[name], Experiment)]
    values = np.concatenate([first_stage_p_values(claim, range(4)) for claim in experiments])
    assert stats.kstest(values, "uniform").pvalue > 1e-3
