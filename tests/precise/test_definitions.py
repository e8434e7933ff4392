import itertools
import math

import mpmath as mp
import pytest
from precise import definitions

from hibp_verify.ports.build import (
    BERNOULLI,
    draw,
    gamma,
    gg,
    group,
    model,
    negative_binomial,
    normal,
    poisson,
    sb,
)
from hibp_verify.precise import evaluate

LEVIES = [
    gg(0.9, 1.0, 1.0),
    gg(0.0, 0.7, 2.0),
    gg(-2.5, 1.3, 0.4),
    gg(1e-12, 1.0, 1.0),
    sb(0.3, 1.7, 2.0),
    sb(0.0, 1.0, 1.5),
    sb(0.5, 0.0, 1.0),
    sb(0.9, -0.8, 1.0),
    sb(1e-12, 0.4, 1.0),
]
SLABS = [BERNOULLI, poisson(1.3), negative_binomial(0.7), gamma(2.2, 0.6), normal(-0.4, 1.7)]
VECTORS = [[1, 0, 1], [3, 0, 1], [2, 0, 5], [0.3, 0, 2.5], [-1.1, 0, 0.2]]


@pytest.fixture(autouse=True)
def thirty_digits():
    with mp.workdps(30):
        yield


def assert_agrees(op, args, expected):
    assert abs(evaluate(op, args) / expected - 1) < 1e-22


@pytest.mark.parametrize("levy", LEVIES, ids=str)
def test_the_exponent_the_pmf_and_the_ecpf(levy):
    args, exponent = {"levy": levy, "kappa": 2.5}, definitions.laplace_exponent(levy, 2.5)
    one, four = (definitions.intensity(levy, [2.5], [n]) for n in (1, 4))
    assert_agrees("laplace_exponent", args, exponent)
    assert_agrees("mtp_logpmf", {**args, "m": 4}, mp.log(four / exponent))
    ecpf = 3**2 * mp.exp(-3 * exponent) * one * four * math.factorial(4) / math.factorial(5)
    assert_agrees("log_ecpf", {**args, "mass": 3, "counts": [4, 1]}, mp.log(ecpf))


@pytest.mark.parametrize("levy", LEVIES[4:], ids=str)
@pytest.mark.parametrize("slab", SLABS[:3], ids=str)
def test_psi(levy, slab):
    assert_agrees("psi", {"group": group(3, slab, levy)}, definitions.psi(group(3, slab, levy)))


@pytest.mark.parametrize("base", [gg(0.4, 0.8, 1.2), sb(0.2, 0.9, 1.2)], ids=str)
@pytest.mark.parametrize(("slab", "vector"), list(zip(SLABS, VECTORS, strict=True)), ids=str)
def test_the_marginal_as_poisson_counts_with_independent_vectors(base, slab, vector):
    groups = group(3, slab, sb(0.3, 1.1, 0.8)), group(2, poisson(0.6), gg(0.5, 1.5, 0.9))
    entries = {row: value for row, value in enumerate(vector) if value}
    observed = draw((1, 1, {0: 2}), (0, 0, entries), (0, 1, {0: 2}), (0, 0, entries))
    means = [definitions.psi(each) for each in groups]
    counts = definitions.intensity(base, means, [2, 1]) * definitions.intensity(base, means, [0, 1])
    vectors = definitions.weight(groups[0], vector) * definitions.weight(groups[1], [2, 0]) / mp.fprod(means)
    expected = mp.log(2.5**2 * counts * vectors**2) - 2.5 * definitions.laplace_exponent(base, sum(means))
    assert_agrees("log_marginal", {"model": model(base, 2.5, *groups), "draw": observed}, expected)


def sequences_of_vectors(total):
    """Every ordered list of non-zero vectors of two rows whose entries add up to the total."""
    if total == 0:
        yield []
    for size in range(1, total + 1):
        for first, rest in itertools.product(range(size + 1), sequences_of_vectors(total - size)):
            yield [{row: a for row, a in enumerate((first, size - first)) if a}, *rest]


@pytest.mark.parametrize("base", [gg(0.4, 0.8, 1.2), sb(0.0, 0.9, 1.2)], ids=str)
@pytest.mark.parametrize("slab", SLABS[:3], ids=str)
def test_the_likelihood_is_the_marginal_summed_over_all_draws(base, slab):
    hibp = model(base, 2.5, group(2, slab, sb(0.3, 1.1, 0.8)), group(2, poisson(0.6), gg(0.5, 1.5, 0.9)))
    chances = []
    for cells in itertools.product(*(list(sequences_of_vectors(total)) for total in (3, 1, 1))):
        places = zip([(0, 0), (0, 1), (1, 1)], cells, strict=True)
        observed = draw(*((k, j, entries) for (k, j), cell in places for entries in cell))
        chances.append(mp.exp(evaluate("log_marginal", {"model": hibp, "draw": observed}, 30)))
    assert_agrees("log_likelihood", {"model": hibp, "totals": [[3, 0], [1, 1]]}, mp.log(mp.fsum(chances)))


def test_a_large_total_against_the_negative_binomial_mixture():
    """Given a jump s of the base, a gamma process's Poisson total is negative binomial with size theta s."""
    base, total = gg(0.3, 1.0, 1.5), 150
    hibp = model(base, 1, group(4, poisson(2.0), gg(0.0, 0.5, 0.75)))
    q = mp.mpf(8) / 8.5
    chance = definitions.integral(
        base, lambda s, _: mp.rf(0.75 * s, total) / mp.factorial(total) * (1 - q) ** (0.75 * s)
    )
    expected = mp.log(chance * q**total) - definitions.laplace_exponent(base, -0.75 * mp.log(1 - q))
    assert_agrees("log_likelihood", {"model": hibp, "totals": [[total]]}, expected)
