"""One battery for every law on the counts, and one for every law of a jump."""

import math

import mpmath
import numpy as np
import pytest
from model.frequencies import against, assert_frequencies, assert_law, name
from scipy import special, stats

from hibp_verify import model as hv
from hibp_verify.kernels import variates
from hibp_verify.kernels.stable_beta import TiltedBeta

pytestmark = pytest.mark.filterwarnings("error")

GG, SB = hv.GeneralizedGamma, hv.StableBeta
MODERATE = [
    hv.MtP(3, GG(0.7, 1, 2)),
    hv.MtP(40, GG(0, 2, 1)),
    hv.MtP(5, GG(-0.3, 1, 1)),
    hv.MtP(2, GG(-6.5, 0.5, 3)),
    hv.MtP(4, SB(0, 1, 1)),
    hv.MtP(30, SB(0.5, 0.2, 2)),
    hv.MtP(6, SB(0.2, 3, 1, tilt=9)),
]
EXTREME = [
    hv.MtP(1, GG(0.5, 0, 1)),
    hv.MtP(1, GG(0.05, 0, 1)),
    hv.MtP(1e12, GG(1e-12, 1, 1)),
    hv.MtP(1e12, GG(0.3, 1, 1)),
    hv.MtP(1e25, GG(0.02, 1, 1)),
    hv.MtP(1e6, GG(1 - 1e-3, 1, 1)),
    hv.MtP(1e-20, GG(0.5, 1, 1)),
    hv.MtP(1e9, GG(-1, 1, 1)),
    hv.MtP(50, GG(-1e17, 1e17, 1)),
    hv.MtP(1e12, SB(0.1, 1, 1)),
    hv.MtP(1e10, SB(0.01, -0.01 + 1e-3, 1)),
    hv.MtP(50, SB(1 - 1e-9, -1 + 2e-9, 1)),
    hv.MtP(1e9, SB(0, 1e6, 1)),
    hv.MtP(20, SB(0, 1e-12, 1, tilt=28)),
]
every_law = pytest.mark.parametrize("law", MODERATE + EXTREME, ids=name)


@pytest.mark.parametrize("law", MODERATE, ids=name)
def test_pmf_and_mean_follow_the_definition(law):
    seen = against(law.levy, lambda s: -math.expm1(-law.kappa * s))
    for m in (1, 2, 7):
        mixture = against(law.levy, lambda s, m=m: stats.poisson.pmf(m, law.kappa * s))
        assert law.pmf(m) == pytest.approx(mixture / seen, rel=1e-7)
    assert law.mean() == pytest.approx(against(law.levy, lambda s: law.kappa * s) / seen, rel=1e-7)


@every_law
def test_head_and_tail_sum_to_one(law):
    m = np.arange(1, 61)
    assert law.pmf(m).sum() + law.ccdf(60) == pytest.approx(1, abs=1e-12)
    np.testing.assert_allclose(law.cdf(m) + law.ccdf(m), 1, atol=1e-12)
    np.testing.assert_allclose(law.ccdf(m)[[2, 30]], [law.ccdf(3), law.ccdf(31)], rtol=1e-11)


@pytest.mark.parametrize(
    "law",
    [
        hv.MtP(1e12, GG(-2, 1, 1)),
        hv.MtP(1e12, GG(-0.4, 1, 3)),
        hv.MtP(0.9, GG(-3500, 1, 1)),
        hv.MtP(2, GG(1e-12, 0, 1)),
        hv.MtP(1e6, SB(0.3, -0.3 + 1e-12, 2)),
        hv.MtP(2500, SB(0, 1e-14, 1, tilt=2)),
    ],
    ids=name,
)
def test_a_small_cdf_keeps_its_digits(law):
    m = np.arange(1, 2201)
    sums = np.cumsum(law.pmf(m))
    np.testing.assert_allclose(law.cdf(m), sums, rtol=1e-12, atol=1e-300)
    np.testing.assert_allclose(law.cdf([2049, 2200]), sums[[2048, -1]], rtol=1e-12)


@pytest.mark.parametrize(("b", "kappa"), [(1e-3, 700), (1e-14, 2100), (40, 3)])
def test_the_recurrence_for_stable_beta_moments_does_not_drift(b, kappa):
    levy = SB(0.9, b - 0.9, 1)
    logs, second = levy.log_moments_up_to(20_000, kappa), mpmath.mpf(levy.beta) + levy.alpha
    for n in 1, 2, 30, 20_000:
        with mpmath.workdps(40):
            a = n - mpmath.mpf(levy.alpha)
            exact = mpmath.log(mpmath.beta(a, second) * mpmath.hyp1f1(a, a + second, -kappa))
        assert logs[n - 1] == pytest.approx(float(exact), rel=1e-14, abs=1e-14)


@pytest.mark.parametrize("alpha", [1e-16, 1e-5])
@pytest.mark.parametrize("m", [10**5, 10**13, 10**299], ids=["1e5", "1e13", "1e299"])
def test_sibuya_cdf_near_alpha_zero(alpha, m):
    with mpmath.workdps(400):
        rest = 1 - mpmath.mpf(alpha)
        exact = 1 - mpmath.gammaprod([m + rest], [m + 1, rest])
    assert hv.MtP(1, GG(alpha, 0, 1)).cdf(float(m)) == pytest.approx(float(exact), rel=1e-12, abs=0)


def test_a_negative_binomial_law_with_a_vast_mean_is_a_gamma_law():
    law, x = hv.MtP(1e200, GG(-1.5, 1, 1)), np.array([1e-60, 1e-10, 3])
    np.testing.assert_allclose(law.cdf(1e200 * x), stats.gamma(1.5).cdf(x), rtol=1e-12)
    np.testing.assert_allclose(law.ccdf(1e200 * x), stats.gamma(1.5).sf(x), rtol=1e-12)


@every_law
def test_shapes_and_points_outside_the_support(law):
    m = np.array([[-1, 0, 1.5], [np.inf, np.nan, 2]])
    np.testing.assert_array_equal(law.pmf(m), [[0, 0, 0], [0, np.nan, law.pmf(2)]])
    np.testing.assert_allclose(law.cdf(m), [[0, 0, law.pmf(1)], [1, np.nan, law.cdf(2)]])
    np.testing.assert_allclose(law.ccdf(m), [[1, 1, law.ccdf(1)], [0, np.nan, law.ccdf(2)]])
    assert all(isinstance(method(3), float) for method in (law.pmf, law.logpmf, law.cdf, law.ccdf))
    assert law.pmf([]).shape == law.cdf([]).shape == law.sample(0).shape == (0,)
    assert law.sample((2, 3), rng=1).shape == (2, 3)
    assert law.sample(rng=1) == law.sample(rng=np.random.default_rng(1)) >= 1


@every_law
@pytest.mark.parametrize("batch", [10_000, 200_000], ids=["direct", "table"])
def test_draws_follow_the_law(law, batch):
    rng = np.random.default_rng(batch)
    assert_law(np.concatenate([law.sample(batch, rng) for _ in range(200_000 // batch)]), law.cdf)


def test_far_tail_of_the_table_sampler():
    law, points = hv.MtP(1e6, GG(0.7, 1, 1)), np.array([100, 300, 1e3, 1e4, 1e5, 1e6])
    draws = law.sample(4_000_000, rng=0)
    assert draws.dtype == np.int64
    assert_frequencies([(draws > m).sum() for m in points], draws.size, law.ccdf(points))


@pytest.mark.parametrize("alpha", [0.1, 0.005])
def test_sibuya_draws_neither_wrap_nor_clip(alpha):
    law, points = hv.MtP(1, GG(alpha, 0, 1)), np.array([2.0**63, 1e30, 1e100, 1.7e308])
    draws = law.sample(200_000, rng=0)
    assert draws.dtype == np.float64 and draws.min() == 1 and law.mean() == math.inf
    tails = points**-alpha / math.gamma(1 - alpha)
    np.testing.assert_allclose(law.ccdf(points), tails, rtol=1e-12)
    assert_frequencies([(draws > m).sum() for m in points], draws.size, tails)


def test_log_series_is_scipys():
    m = np.arange(1, 50)
    np.testing.assert_allclose(hv.MtP(9, GG(0, 1, 5)).pmf(m), stats.logser.pmf(m, 0.9), rtol=1e-12)


@pytest.mark.parametrize("mean", [3.0, 9e6, 2e7])
def test_poisson_variates_on_both_sides_of_the_switch(mean):
    assert_law(variates.poisson(np.full(400_000, mean), np.random.default_rng(0)), stats.poisson(mean).cdf)


@pytest.mark.parametrize("size", [1e16, 1e22])
def test_huge_poisson_and_gamma_variates_have_their_variance(size):
    rng = np.random.default_rng(0)
    assert_law((variates.poisson(np.full(400_000, size), rng) - size) / math.sqrt(size), special.ndtr)
    assert_law((variates.log_gamma(size, 400_000, rng) - math.log(size)) * math.sqrt(size), special.ndtr)


@pytest.mark.parametrize(
    ("a", "b", "rate"),
    [(0.3, 0.5, 0), (0.02, 2, 5), (3, 0.2, 12), (400, 1.5, 380), (40, 700, 3000), (2, 1, 1e5)],
)
def test_tilted_beta_draws(a, b, rate):
    law = TiltedBeta(a, b, rate)
    whole = mpmath.beta(a, b) * mpmath.hyp1f1(a, a + b, -rate, maxprec=20_000)
    assert law.log_normaliser() == pytest.approx(float(mpmath.log(whole)), rel=1e-12)

    def cdf(x):
        # In u = (p/x)^a, which removes the singularity at 0.
        def integrand(u):
            p = x * u ** (1 / mpmath.mpf(a))
            return (1 - p) ** (b - 1) * mpmath.exp(-rate * p) * mpmath.mpf(x) ** a / a / whole

        return float(mpmath.quad(integrand, [0, 0.5, 1]))

    draws = law.sample(200_000, np.random.default_rng(0))
    points = np.quantile(draws[:1000], [0.1, 0.3, 0.5, 0.7])
    assert_frequencies([(draws[1000:] <= x).sum() for x in points], 199_000, [cdf(x) for x in points])
