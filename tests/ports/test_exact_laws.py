import math

import mpmath
import numpy as np
import pytest
from flint import arb
from ports.faulty import InProcess, right
from scipy import stats

from hibp_verify.ports import exact
from hibp_verify.ports.conform import run_checks
from hibp_verify.ports.experiments import EXPERIMENTS
from hibp_verify.ports.tally import Tally
from hibp_verify.precise.fields import Field
from hibp_verify.precise.groups import BernoulliGroup, CountGroup, PoissonGroup
from hibp_verify.precise.laws import Model
from hibp_verify.precise.levy import GeneralizedGamma, StableBeta
from hibp_verify.precise.shapes import read_model


@pytest.mark.parametrize(("trials", "rate"), [(0, 0.5), (30, 0.5), (2000, 0.003), (2000, 1e-6), (500, 0.99)])
@pytest.mark.parametrize("poisson", [False, True])
def test_p_values_are_valid_by_enumeration(trials, rate, poisson):
    counts = np.arange(2 * trials + 1 if poisson else trials + 1)
    chances = stats.poisson.pmf(counts, trials * rate) if poisson else stats.binom.pmf(counts, trials, rate)
    p_values = np.array([Tally("", "", k, trials, rate, poisson).p_value for k in counts.tolist()])
    for level in 0.05, 2e-4, 1e-6:
        assert chances[p_values < level].sum() <= level
    assert not trials or p_values.min() < 1e-6


def test_one_bad_sample_is_not_enough_to_fail():
    def unlucky_once(op, args):
        return [1] * args["size"] if len(port.lines) == 3 else right(op, args)

    port = InProcess(unlucky_once)
    (result,) = run_checks(port, EXPERIMENTS[:1], seed=0)
    assert result.outcome == "passed"
    assert len(port.lines) > 2 + EXPERIMENTS[0].batches


@pytest.mark.parametrize(("alpha", "zeta"), [(0.5, 0.002), (0.0, 0.01), (-1.5, 0.01), (0.3, 0.0)])
def test_the_far_tail_is_one_less_the_sum_of_the_head(alpha, zeta):
    kappa, m = 3.0, np.arange(1, 1025)
    ratios = np.r_[1, (m[:-1] - alpha) / m[1:] * kappa / (kappa + zeta)]
    exponent = ((kappa + zeta) ** alpha - zeta**alpha) / alpha if alpha else math.log1p(kappa / zeta)
    head = kappa * (kappa + zeta) ** (alpha - 1) / exponent * np.cumprod(ratios).sum()
    tail = exact.number(lambda: exact.far_tail(GeneralizedGamma(alpha, zeta, 2.0), arb(kappa), 1024))
    assert tail == pytest.approx(1 - head, rel=1e-9)


def test_entries_of_a_poisson_occurrence_against_quadrature():
    def weight(m):
        hit = lambda s: -mpmath.expm1(-1.5 * s)  # noqa: E731
        integrand = lambda s: hit(s) ** m * (1 - hit(s)) ** (3 - m) * mpmath.exp(-2 * s) / s  # noqa: E731
        return math.comb(3, m) * float(mpmath.quad(integrand, [0, 1, mpmath.inf]))

    one, two, three = map(weight, (1, 2, 3))
    tails = exact.entries_tails(PoissonGroup(3, GeneralizedGamma(0.0, 2.0, 1.0), 1.5))
    assert [tails[1], tails[2]] == pytest.approx(np.array([two + three, three]) / (one + two + three))


def test_a_next_bernoulli_row_against_its_closed_forms():
    law = exact.NextRow(
        Model(GeneralizedGamma(0.5, 1.0, 2.0), (BernoulliGroup(3, StableBeta(0, 1, 1)),), 1.5), 0
    )
    kappa, gamma, values = 1 + 1 / 2 + 1 / 3, 1 / 4, np.arange(10)
    further = stats.nbinom(2 - 0.5, (1 + kappa) / (1 + kappa + gamma))
    assert law.new_features == pytest.approx(6 * ((1 + kappa + gamma) ** 0.5 - (1 + kappa) ** 0.5))
    assert law.seen_value(2, ())[:10] == pytest.approx(further.pmf(values))
    with_repeat = 3 / 4 * further.pmf(values) + 1 / 4 * further.pmf(values - 1)
    assert law.seen_value(2, ((1,),))[:10] == pytest.approx(with_repeat)


def test_truncation_loses_nothing_in_the_experiments_with_continuous_slabs():
    models = [read_model(Field(each.args["model"])) for each in EXPERIMENTS if each.op == "predict"]
    laws = [exact.NextRow(model, 0) for model in models if not isinstance(model.groups[0], CountGroup)]
    assert laws
    for law in laws:
        assert [law.new_value().sum(), law.seen_value(3, ((1.0,),)).sum()] == pytest.approx([1, 1], abs=1e-12)
