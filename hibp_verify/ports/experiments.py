"""The models on which samplers are tested.

Most have one slab, so that a port which supports little is still tested on that. Those named steep have α at
0.95, where the share of counts above 1 is nearly proportional to 1 − α: an error of 0.02 moves it by 40%.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .build import BERNOULLI, draw, gamma, gg, group, model, negative_binomial, normal, poisson, sb
from .protocol import Json, Tier


@dataclass(frozen=True)
class Experiment:
    """The first sample is ``batches`` requests of this ``size``."""

    op: str
    name: str
    args: Json
    size: int
    batches: int = 2
    tier: Tier = "core"

    @property
    def id(self) -> str:
        return f"{self.op}/{self.name}"


def _mtp(name: str, levy: Json, kappa: float, batches: int = 2, tier: Tier = "core") -> Experiment:
    return Experiment("mtp_sample", name, {"levy": levy, "kappa": kappa}, 10_000, batches, tier)


def _sample(name: str, hibp: Json, size: int, batches: int = 2) -> Experiment:
    return Experiment("sample", name, {"model": hibp}, size, batches)


def _predict(name: str, hibp: Json, own: Sequence[Mapping[int, float]], index: int = 0) -> Experiment:
    """Group 0 shows the two vectors ``own``, and the Bernoulli or Poisson group 1 shows other features."""
    small, large = own
    seen = [(k, 0, small) for k in range(6)] + [(k, 1, {k % 2: 1}) for k in range(6, 12)]
    seen += [(12, 0, large), (12, 0, small), (12, 1, {0: 1}), (13, 0, large)]
    seen += [(14, 1, {0: 1}), (14, 1, {0: 1, 1: 1}), (14, 1, {1: 1})]
    return Experiment("predict", name, {"model": hibp, "draw": draw(*seen), "index": index}, 750)


def _repeats(name: str, slab: Json, levy: Json) -> Experiment:
    """Many single entries, under a base with small jumps: the seen values are nearly all repeats."""
    seen = draw(*[(k, 0, {k % 2: 1}) for k in range(6)] * 6)
    hibp = model(gg(0.5, 400.0, 1.3), 6.0, group(2, slab, levy))
    return Experiment("predict", name, {"model": hibp, "draw": seen, "index": 0}, 750)


_GG, _SB = gg(0.5, 1.6, 1.3), sb(0.3, 1.4, 1.2)
_STEEP_GG, _STEEP_SB = gg(0.95, 0.4, 1.2), sb(0.95, 0.1, 0.03)
_BP = group(3, BERNOULLI, sb(0.0, 1.0, 0.8))
_BERNOULLI = group(5, BERNOULLI, sb(0.4, 0.7, 0.5))
_POISSON = group(3, poisson(1.6), gg(0.3, 0.6, 0.7))
_POISSON_GAMMA = group(2, poisson(0.7), gg(0.0, 0.5, 0.9))
_POISSON_SB = group(3, poisson(2.2), sb(0.3, 0.9, 0.6))
_NEGATIVE_BINOMIAL = group(3, negative_binomial(2.4), sb(0.25, 1.5, 0.7))
_GAMMA = group(4, gamma(2.5, 1.8), sb(0.2, 1.3, 0.9))
_NORMAL = group(4, normal(0.7, 1.9), sb(0.0, 2.0, 1.4))
_UNOBSERVED = group(0, BERNOULLI, sb(0.3, 1.2, 1.5))
_BUSY_UNOBSERVED = group(0, BERNOULLI, sb(0.0, 1.0, 22.0))
_BUSY_POISSON = group(0, poisson(1.0), gg(0.0, 10.0, 230.0))

_ONES = {1: 1}, {0: 1, 1: 1, 2: 1}
_COUNTS = {1: 1}, {0: 4, 2: 2}
_REALS = {1: 0.8}, {0: 2.5, 1: 0.3, 2: 1.4}


def _steep(slab: Json, levy: Json, rows: int) -> Json:
    return model(_STEEP_GG, 1.5, group(rows, slab, levy), group(2, slab, {**levy, "theta": 0.02}))


EXPERIMENTS = (
    _mtp("gg", gg(0.7, 1.3, 2.0), 3.0),
    _mtp("gg-steep", _STEEP_GG, 9.0),
    _mtp("gg-long-tail", gg(0.5, 0.02, 1.0), 200.0, batches=6),
    _mtp("gg-very-long-tail", gg(0.2, 0.001, 1.0), 1000.0, batches=4),
    _mtp("log-series", gg(0.0, 0.3, 1.5), 60.0, batches=6),
    _mtp("gg-finite", gg(-1.5, 0.8, 3.0), 4.0),
    _mtp("sibuya", gg(0.6, 0.0, 1.0), 2.0, batches=6),
    _mtp("beta-process", sb(0.0, 1.0, 2.0), 5.0),
    _mtp("sb", sb(0.4, -0.1, 1.0), 60.0),
    _mtp("sb-steep", sb(0.95, 0.5, 1.0), 20.0),
    _mtp("sibuya-past-int64", gg(0.1, 0.0, 1.0), 2.0, batches=1, tier="edge"),
    _mtp("alpha-1e-15", gg(1e-15, 1.3, 2.0), 3.0, batches=1, tier="edge"),
    _mtp("kappa-1e12", gg(0.05, 1.0, 1.0), 1e12, batches=1, tier="edge"),
    _sample("beta-process", model(_GG, 0.8, _BP, {**_BP, "rows": 1}), 400),
    _sample("bernoulli", model(gg(0.0, 1.6, 1.3), 1.5, _BERNOULLI, _UNOBSERVED, _BP), 250),
    _sample("bernoulli-steep", _steep(BERNOULLI, _STEEP_SB, 12), 130, batches=5),
    _sample("long-tail", model(gg(0.7, 0.004, 1.3), 1.5, _BP), 200, batches=3),
    _sample("poisson", model(gg(-0.8, 1.6, 4.0), 1.5, _POISSON, _POISSON_GAMMA), 220),
    _sample("poisson-steep", _steep(poisson(1.5), gg(0.95, 0.3, 1.0), 4), 160, batches=5),
    _sample("poisson-long-tail", model(_GG, 1.5, group(3, poisson(1.6), gg(0.4, 0.01, 0.4))), 450),
    _sample("bernoulli-and-poisson", model(_GG, 1.5, _BERNOULLI, _POISSON), 200),
    _sample("poisson-on-sb", model(_GG, 1.5, _POISSON_SB), 400),
    _sample("poisson-on-sb-steep", _steep(poisson(4.0), _STEEP_SB, 4), 160, batches=5),
    _sample("negative-binomial", model(_GG, 1.5, _NEGATIVE_BINOMIAL), 500),
    _sample("negative-binomial-steep", _steep(negative_binomial(2.4), _STEEP_SB, 4), 160, batches=5),
    _sample("gamma", model(_GG, 1.5, _GAMMA), 400),
    _sample("gamma-steep", _steep(gamma(2.5, 1.8), _STEEP_SB, 12), 130, batches=5),
    _sample("normal", model(_GG, 1.5, _NORMAL), 400),
    _sample("normal-steep", _steep(normal(0.7, 1.9), _STEEP_SB, 12), 130, batches=5),
    _sample("sb-base", model(_SB, 1.5, _BERNOULLI, _BP), 350),
    _sample("sb-base-steep", model(sb(0.95, 0.1, 0.04), 1.5, group(3, BERNOULLI, sb(0.0, 1.0, 6.0))), 150, 4),
    _predict("bernoulli", model(_GG, 6.0, {**_BERNOULLI, "levy": sb(0.4, 0.7, 2.0)}, _BP), _ONES),
    _repeats("bernoulli-steep", BERNOULLI, sb(0.95, 0.1, 0.1)),
    _predict("new-group", model(_GG, 2.5, _BP, _BP, _UNOBSERVED), _ONES, index=2),
    _predict("new-group-steep", model(_STEEP_GG, 0.2, _BP, _BP, _BUSY_UNOBSERVED), _ONES, index=2),
    _predict("second-group", model(gg(0.0, 0.6, 2.0), 6.0, _BP, {**_BP, "rows": 2}), _ONES, index=1),
    _predict("poisson", model(_GG, 6.0, {**_POISSON, "levy": gg(0.3, 0.6, 2.0)}, _POISSON_GAMMA), _COUNTS),
    _repeats("poisson-steep", poisson(1.5), gg(0.95, 0.3, 1.0)),
    _predict("new-poisson-group-steep", model(_STEEP_GG, 0.2, _POISSON, _POISSON, _BUSY_POISSON), _COUNTS, 2),
    _predict("poisson-on-sb", model(_GG, 6.0, _POISSON_SB, _BP), _COUNTS),
    _repeats("poisson-on-sb-steep", poisson(1.5), _STEEP_SB),
    _predict("negative-binomial", model(_GG, 6.0, _NEGATIVE_BINOMIAL, _BP), _COUNTS),
    _repeats("negative-binomial-steep", negative_binomial(2.4), _STEEP_SB),
    _predict("gamma", model(_GG, 6.0, _GAMMA, _BP), _REALS),
    _repeats("gamma-steep", gamma(2.5, 1.8), _STEEP_SB),
    _predict("normal", model(_GG, 6.0, _NORMAL, _BP), _REALS),
    _repeats("normal-steep", normal(0.7, 1.9), _STEEP_SB),
    _predict("sb-base", model(_SB, 6.0, {**_BERNOULLI, "levy": sb(0.4, 0.7, 2.0)}, _BP), _ONES),
    _predict("sb-base-steep", model(sb(0.95, 0.1, 0.04), 0.2, _BP, _BP, _BUSY_UNOBSERVED), _ONES, index=2),
)
