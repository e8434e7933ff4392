"""The numeric route: both sides, at points across the whole domain."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from statistics import median_high

from ..claim import Identity
from ..evidence import Effort, Evidence
from .points import Point, points
from .sampler import Sampler
from .tree import Node, nesting
from .trial import MOST_DIGITS, Aim, Trial, try_point
from .witness import point_text, shrink, witness

DIGITS = 50
# What is settled for where 50 digits cost too much, as they do for an integral of integrals.
FEWER_DIGITS, FEWEST_DIGITS = 20, 15
# In steps of about a microsecond.
_POINT_BUDGET, _EXTREME_BUDGET = 3_000_000, 200_000
_FURTHER_BUDGET, _CLAIM_BUDGET = 80_000, 30_000_000
_FURTHER_POINTS, _THOROUGH = 150, 20


def compare(claim: Identity, effort: Effort) -> Evidence:
    sampler = Sampler(claim, effort.seed)
    aim = _aim(sampler.sides)
    tried: list[tuple[Point, Trial]] = []
    run = _trials(sampler, aim, _THOROUGH if effort.thorough else 1)
    for point, trial in run:
        if trial.refutes:
            if trial.kind != "differ":
                # Two finite values make a plainer witness than a pole, so look a little further.
                trial = next((t for _, t in islice(run, 20) if t.kind == "differ"), trial)
            return _refutation(sampler, shrink(sampler, trial, aim), len(tried) + 1)
        tried.append((point, trial))
    return _conclusion(sampler, tried)


def differs(claim: Identity) -> bool:
    """A quick screen, at 15 digits and a few ordinary points. False does not mean that the sides agree."""
    sampler = Sampler(claim, 0)
    aim = Aim(FEWEST_DIGITS, _EXTREME_BUDGET)
    return any(try_point(sampler.sides, point.values, aim).refutes for point in islice(points(sampler, 0), 8))


def _aim(sides: Sequence[Node]) -> Aim:
    """A formula that holds 1e-80 may differ by that much, so long numbers in it raise the aim."""
    written = max(
        (part.value.height_bits() for s in sides for part in s.walk() if part.op == "number"), default=0
    )
    written = max(written * 3 // 10, *(_power_digits(part) for side in sides for part in side.walk()))
    depth = max(map(nesting, sides))
    if depth == 0:
        return Aim(MOST_DIGITS + min(written, 2000), _POINT_BUDGET)
    return Aim(max(DIGITS if depth == 1 else FEWER_DIGITS, min(written + 10, 220)), _POINT_BUDGET)


def _power_digits(node: Node) -> int:
    """The decimal exponent, roughly, of a constant such as ``10**-80`` or ``exp(-200)``."""
    if node.op not in ("pow", "exp") or node.free:
        return 0
    exponent = max((abs(part.value) for part in node.args[-1].walk() if part.op == "number"), default=0)
    return int(min(exponent, 10_000))


def _trials(sampler: Sampler, aim: Aim, scale: int) -> Iterator[tuple[Point, Trial]]:
    spent = further = 0
    ordinary_costs: list[int] = []
    for point in points(sampler, _FURTHER_POINTS * scale):
        if point.optional and (further > _FURTHER_BUDGET * scale or spent > _CLAIM_BUDGET * scale):
            return
        budget = (_extreme_budget(ordinary_costs) if point.extreme else aim.budget) * min(scale, 4)
        # Once the claim's budget is spent, only the cheapest points can still be decided.
        here = Aim(aim.digits, budget if spent <= _CLAIM_BUDGET * scale else budget // 100)
        trial = try_point(sampler.sides, point.values, here)
        cost = trial.cost
        if (
            trial.kind == "undecided"
            and (trial.left.exhausted or trial.right.exhausted)
            and not point.extreme
        ):
            trial = try_point(sampler.sides, point.values, replace(here, digits=FEWEST_DIGITS))
            cost += trial.cost
        if trial.kind == "agree" and trial.digits < (
            min(aim.digits, DIGITS) if point.extreme else FEWEST_DIGITS
        ):
            trial = replace(trial, kind="undecided")
        spent, further = spent + cost, further + cost * point.optional
        if not point.extreme:
            ordinary_costs.append(cost)
        yield point, trial


def _extreme_budget(ordinary_costs: Sequence[int]) -> int:
    """A claim that is dear at every point must not fail at its extreme ones for that alone."""
    return min(max(_EXTREME_BUDGET, 5 * median_high(ordinary_costs)), _POINT_BUDGET)


def _place(sampler: Sampler, trial: Trial) -> str:
    at = [f"{name} = {value}" for name, value in point_text(sampler, trial.values).items()]
    return f" at {', '.join(at[:12])}{', …' if len(at) > 12 else ''}" if at else ""


def _refutation(sampler: Sampler, trial: Trial, count: int) -> Evidence:
    if trial.kind == "differ":
        finding = f"The sides differ{_place(sampler, trial)}"
        finding += f", after {trial.digits} digits" if trial.digits > 2 else ""
    else:
        side = "left" if trial.left.undefined else "right"
        finding = f"Only the {side} side is undefined{_place(sampler, trial)}: {trial.reason}"
    details = {"digits": trial.digits, "points": count, "samples": []}
    return Evidence("numeric", "fail", f"{finding}.", details, witness(sampler, trial))


def _conclusion(sampler: Sampler, tried: Sequence[tuple[Point, Trial]]) -> Evidence:
    agreed = [trial for _, trial in tried if trial.kind == "agree"]
    missed = [(point, trial) for point, trial in tried if trial.kind != "agree"]
    digits = min((trial.digits for trial in agreed), default=0)
    details = {
        "digits": digits,
        "points": len(agreed),
        "samples": [{"at": point_text(sampler, trial.values), "digits": trial.digits} for trial in agreed],
        "undecided": [{"at": point_text(sampler, t.values), "reason": t.reason} for _, t in missed],
    }
    if (obstacle := _obstacle(sampler, missed, len(tried))) is not None:
        return Evidence("numeric", "inconclusive", obstacle, details)
    summary = f"The sides agree to {digits} digits"
    summary += f" or more at {len(agreed)} points" if len(agreed) > 1 else _place(sampler, agreed[0])
    if missed:
        summary += f"; {len(missed)} extreme point{'s were' if len(missed) > 1 else ' was'} out of reach"
    return Evidence("numeric", "pass", f"{summary}.", details)


def _obstacle(sampler: Sampler, missed: Sequence[tuple[Point, Trial]], count: int) -> str | None:
    """Why the claim cannot pass. Only a few extreme points, with no sign of a singularity, are excused."""
    for _, trial in missed:
        if trial.kind == "both undefined":
            return f"Neither side is defined{_place(sampler, trial)}: {trial.reason}."
    blocking = [t for point, t in missed if not point.extreme or t.left.undefined or t.right.undefined]
    if not blocking and 4 * len(missed) <= count:
        return None
    trial = blocking[0] if blocking else missed[0][1]
    tally = f" ({len(missed)} of {count} points are undecided)" if count > 1 else ""
    return f"The sides could not be compared{_place(sampler, trial)}: {trial.reason}{tally}."
