"""Making a refutation small and readable."""

from dataclasses import replace
from typing import Any

from flint import acb, fmpq

from .balls import Number, ball, may_be_zero
from .evaluation import Reading, working
from .picks import SIMPLEST, exactly, simplest
from .region import Values, simplest_between
from .sampler import Recipe, Sampler
from .trial import Aim, Trial, try_point

_MOST_TRIALS, _MOST_COST = 60, 400_000


def shrink(sampler: Sampler, trial: Trial, aim: Aim) -> Trial:
    """Moves one variable at a time to a simpler value, while the refutation gets no worse."""
    aim = replace(aim, digits=trial.digits + 15, budget=aim.budget // 4)
    count = cost = 0
    if trial.estimated and (rough := try_point(sampler.sides, trial.values, aim)).refutes:
        trial = max(trial, rough, key=_quality)
    for name in list(trial.values):
        for candidate in _simpler(trial.values[name]) if name in trial.values else ():
            picks = {other: exactly(x) for other, x in {**trial.values, name: candidate}.items()}
            if (values := sampler.build(Recipe(picks, others=simplest), attempts=1)) is None:
                continue
            if count >= _MOST_TRIALS or cost >= _MOST_COST:
                return trial
            attempt = try_point(sampler.sides, values, aim)
            count, cost = count + 1, cost + attempt.cost
            if attempt.refutes and _quality(attempt) >= _quality(trial):
                trial = attempt
                break
    return trial


def _quality(trial: Trial) -> tuple[bool, bool]:
    return trial.kind == "differ", not trial.estimated


def _simpler(x: Number) -> list[Number]:
    if x in SIMPLEST:
        return SIMPLEST[: SIMPLEST.index(x)]
    if x.q == 1 and 10 < x <= 50:
        return SIMPLEST + [fmpq(n) for n in range(11, int(x.p))]
    rounded = (simplest_between(x - abs(x) / 10**k, x + abs(x) / 10**k) for k in (1, 2, 3, 4, 6))
    return SIMPLEST + [y for y in dict.fromkeys(rounded) if y != x]


def witness(sampler: Sampler, trial: Trial) -> dict[str, Any]:
    digits = min(max(20, trial.digits + 6), 1000)
    return {
        "at": point_text(sampler, trial.values),
        "lhs": _side_text(trial.left, digits),
        "rhs": _side_text(trial.right, digits),
        "certified": trial.kind == "differ" and not trial.estimated,
    }


def point_text(sampler: Sampler, values: Values) -> dict[str, str]:
    return {
        name: str(x) if type(x) is fmpq else _decimal(x, 30) for name, x in sampler.completed(values).items()
    }


def _side_text(side: Reading, digits: int) -> str:
    return "undefined" if side.undefined else _decimal(side.value, digits)


def _decimal(x: Number, digits: int) -> str:
    """Only digits that are right."""
    if type(x) is acb:
        real, imaginary = _decimal(x.real, digits), _decimal(x.imag, digits)
        return real if imaginary == "0" else f"{real}{'' if imaginary[0] == '-' else '+'}{imaginary}j"
    if may_be_zero(x):
        return "0"
    with working({}, 4 * digits, 0):
        mantissa, mark, exponent = str(ball(x).str(digits, radius=False)).partition("e")
    if type(x) is fmpq and "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return mantissa + mark + exponent
