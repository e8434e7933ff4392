"""The numeric route: both sides, at points across the whole domain."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from flint import fmpq

from ...arithmetic.balls import ball
from ...claims.claim import Identity
from ...claims.evidence import Effort, Evidence
from ...functions import Trait, ops_with
from ...trees.node import Node, nesting
from .holes import find_hole
from .points import CENTRAL_POINTS, Point, points
from .region import Values
from .sampler import Sampler
from .small_terms import digits_needed
from .trial import Aim, Trial, try_point
from .witness import depth_text, exact_text, point_text, simpler_trials, witness

DIGITS, CLOSED_FORM_DIGITS = 50, 100
# For one point alone, by the depth of integrals and series: closed forms, and claims with a single point.
_DEEP_DIGITS = (1000, 450)
# Then, in turn, for a closed form that is said to be a fraction.
_DEEPER_DIGITS = (2000, 5000)
# One call of these can take many seconds there.
_SLOW_AT_DEPTH = ops_with(Trait.SLOW_AT_DEPTH)
# What is settled for where 50 digits cost too much, as they do for an integral of integrals.
FEWER_DIGITS, FEWEST_DIGITS = 20, 15
# In steps of about a microsecond.
_POINT_BUDGET, _EXTREME_BUDGET = 3_000_000, 200_000
_FURTHER_BUDGET, _CLAIM_BUDGET = 80_000, 80_000_000
# Once a claim can no longer pass, only a refutation is left to look for.
_SEARCH_BUDGET = 10_000_000
_FURTHER_POINTS, _THOROUGH = 150, 20
_NAMES_SHOWN = 12
_UNCONFIRMED = "an estimate says that the claim fails there, but no enclosure confirms it"
# Fractions of numbers below 32.
_MODERATE_BITS = 5
# The most digits to which a visibly small part is followed, by the depth of integrals and series.
_MOST_DIGITS = (20_000, 1200, 60)
# A part is seen if it changes more than the last few of the digits compared.
_MARGIN_DIGITS = 10

Run = Iterator[tuple[Point, Trial]]
Tried = Sequence[tuple[Point, Trial]]


def compare(claim: Identity, effort: Effort) -> Evidence:
    """Raises InputError if no point satisfies the assumptions."""
    return deque(comparisons(claim, effort), maxlen=1)[0]


def comparisons(claim: Identity, effort: Effort) -> Iterator[Evidence]:
    """The evidence so far. A refutation comes at once, and again with each simpler witness."""
    sampler = Sampler(claim, effort.seed)
    aim = _aim(sampler.sides)
    tried: list[tuple[Point, Trial]] = []
    run = _trials(sampler, aim, _THOROUGH if effort.thorough else 1)
    for point, trial in run:
        if trial.refutes:
            yield from _refutations(sampler, aim, trial, run, len(tried) + 1)
            return
        tried.append((point, trial))
    followed, unseen = _follow_small_part(sampler, aim, tried)
    deep = followed or _closer_look(sampler, aim, tried)
    if deep is not None and not sampler.why_maybe_inadmissible(deep.values):
        yield from _refutations(sampler, aim, deep, run, len(tried))
    else:
        yield _conclusion(sampler, tried, unseen)


def _refutations(sampler: Sampler, aim: Aim, first: Trial, run: Run, count: int) -> Iterator[Evidence]:
    def evidence(trial: Trial) -> Evidence:
        counts = {"digits": trial.digits, "points": count, "estimated": int(trial.estimated)}
        details = {**counts, "samples": [], "clock_struck": False}
        summary = _finding(sampler, trial)
        return Evidence("numeric", "fail", summary, details, witness(sampler, trial), trial.exact)

    yield evidence(first)
    plain = first if first.kind == "differ" else _plainer(first, run)
    yield from map(evidence, chain([plain] * (plain is not first), simpler_trials(sampler, plain, aim)))


def _plainer(pole: Trial, run: Run) -> Trial:
    """Two finite values make a plainer witness than a pole, so look a little further."""
    spent = 0
    for _, trial in islice(run, 20):
        if trial.kind == "differ":
            return trial
        if (spent := spent + trial.cost) > 2 * _EXTREME_BUDGET:
            break
    return pole


def differs(claim: Identity) -> bool:
    """A quick screen, at 15 digits and a few ordinary points. False does not mean that the sides agree."""
    sampler = Sampler(claim, 0)
    aim = Aim(FEWEST_DIGITS, _EXTREME_BUDGET)
    first = islice(points(sampler, 0), 8)
    return any(try_point(sampler.sides, point.values, aim, point.exact).refutes for point in first)


def _aim(sides: Sequence[Node]) -> Aim:
    """A formula that holds 1e-80 may differ by that much, so long numbers in it raise the aim."""
    numbers = (part.value for side in sides for part in side.walk() if part.op == "number")
    written = max((value.height_bits() for value in numbers), default=0)
    written = max(written * 3 // 10, *(_power_digits(part) for side in sides for part in side.walk()))
    depth = max(map(nesting, sides))
    if depth == 0:
        return Aim(CLOSED_FORM_DIGITS + min(written, 2000), _POINT_BUDGET)
    return Aim(max(DIGITS if depth == 1 else FEWER_DIGITS, min(written + 10, 220)), _POINT_BUDGET)


def _power_digits(node: Node) -> int:
    """The decimal exponent, roughly, of a constant such as ``10**-80`` or ``exp(-200)``."""
    if node.op not in ("pow", "exp") or node.free:
        return 0
    exponent = max((abs(part.value) for part in node.args[-1].walk() if part.op == "number"), default=0)
    return int(min(exponent, 10_000))


def _trials(sampler: Sampler, aim: Aim, scale: int) -> Run:
    spent = further = 0
    extreme_budget, claim_budget = _EXTREME_BUDGET, _CLAIM_BUDGET * scale
    for count, point in enumerate(points(sampler, _FURTHER_POINTS * scale)):
        overdrawn = spent > claim_budget
        if point.optional and (overdrawn or further > _FURTHER_BUDGET * scale):
            return
        budget = (extreme_budget if point.extreme else aim.budget) * min(scale, 4)
        # Once the claim's budget is spent, only the cheapest points can still be decided.
        trial = _attempt(sampler.sides, point, Aim(aim.digits, budget // 100 if overdrawn else budget))
        if trial.refutes and (doubt := sampler.why_maybe_inadmissible(point.values)):
            trial = replace(trial, kind="doubtful", doubt=f"the claim fails there, but {doubt}")
        spent, further = spent + trial.cost, further + trial.cost * point.optional
        if count < CENTRAL_POINTS and trial.kind == "agree":
            # A claim that is dear everywhere must not miss its extreme points for that alone.
            extreme_budget = min(max(extreme_budget, 3 * trial.cost), aim.budget)
        if point.required and trial.kind != "agree":
            claim_budget = min(claim_budget, spent + _SEARCH_BUDGET * scale)
        yield point, trial


def _attempt(sides: Sequence[Node], point: Point, aim: Aim) -> Trial:
    """A required point settles for fewer digits if it must; any other gives the full number or none."""
    trial = try_point(sides, point.values, aim, point.exact)
    if trial.kind == "undecided" and trial.exhausted and point.required:
        rough = try_point(sides, point.values, replace(aim, digits=FEWEST_DIGITS))
        trial = replace(rough, cost=trial.cost + rough.cost)
    rational = (x for name, x in point.values.items() if name not in point.exact)
    far_out = point.extreme and any(x.height_bits() > _MODERATE_BITS for x in rational)
    if trial.refutes and trial.estimated and far_out:
        # That is where estimates go wrong.
        return replace(trial, kind="doubtful", doubt=_UNCONFIRMED)
    enough = FEWEST_DIGITS if point.required else min(aim.digits, DIGITS)
    if trial.kind != "agree":
        return trial
    if trial.digits < enough:
        return replace(trial, kind="undecided")
    return replace(trial, digits=min(trial.digits, CLOSED_FORM_DIGITS))


def _follow_small_part(sampler: Sampler, aim: Aim, tried: Tried) -> tuple[Trial | None, int]:
    """A refutation at the digits that show a hidden part; or else how far down it lies, if out of reach."""
    agreed = [trial for point, trial in tried if trial.kind == "agree" and not point.exact]
    if not agreed or all(type(side.value) is fmpq for trial in agreed for side in (trial.left, trial.right)):
        return None, 0
    compared = min(trial.digits for trial in agreed)
    found = digits_needed(sampler.sides, [trial.values for trial in agreed], compared - _MARGIN_DIGITS)
    if found is None:
        return None, 0
    depth, values = found
    digits = depth + 2 * _MARGIN_DIGITS
    most = _MOST_DIGITS[min(2, max(1 - _is_quick(sampler.sides), *map(nesting, sampler.sides)))]
    if digits <= most:
        trial = try_point(sampler.sides, values, Aim(digits, aim.budget))
        if trial.kind == "differ":
            return trial, 0
        if trial.kind == "agree" and trial.digits >= depth + _MARGIN_DIGITS:
            return None, 0
    return None, depth


def _closer_look(sampler: Sampler, aim: Aim, tried: Tried) -> Trial | None:
    """A refutation hundreds of digits down, at one ordinary point, where that is affordable."""
    depth = max(map(nesting, sampler.sides))
    point, trial = tried[:2][-1]
    if trial.kind != "agree" or trial.estimated or point.exact or depth > (len(tried) == 1):
        return None
    budget = aim.budget if len(tried) == 1 else _EXTREME_BUDGET
    further = _DEEPER_DIGITS if depth == 0 and _looks_rounded(trial) and _is_quick(sampler.sides) else ()
    for digits in (aim.digits + _DEEP_DIGITS[depth], *further):
        trial = try_point(sampler.sides, point.values, Aim(digits, budget))
        if trial.kind != "agree":
            break
    return trial if trial.kind == "differ" and not trial.estimated else None


def _looks_rounded(trial: Trial) -> bool:
    """Just one side is a fraction, so it may be only what the other tends to, as 1 is for erf(x)."""
    exact = [side.value for side in (trial.left, trial.right) if type(side.value) is fmpq]
    return len(exact) == 1 and exact[0] != 0


def _is_quick(sides: Sequence[Node]) -> bool:
    return not any(part.op in _SLOW_AT_DEPTH for side in sides for part in side.walk())


def _place(sampler: Sampler, trial: Trial) -> str:
    at = [f"{name} = {value}" for name, value in (point_text(sampler, trial) | exact_text(trial)).items()]
    return f" at {', '.join(at[:_NAMES_SHOWN])}{', …' if len(at) > _NAMES_SHOWN else ''}" if at else ""


def _near(sampler: Sampler, values: Values) -> str:
    rounded = {name: ball(x).str(6, radius=False) for name, x in sampler.completed(values).items()}
    return ", ".join(f"{name} = {value}" for name, value in islice(rounded.items(), _NAMES_SHOWN))


def _finding(sampler: Sampler, trial: Trial) -> str:
    if trial.kind == "differ":
        finding = f"The sides differ{_place(sampler, trial)}{depth_text(trial)}"
    else:
        side = "left" if trial.left.undefined else "right"
        finding = f"Only the {side} side is undefined{_place(sampler, trial)}: {trial.reason}"
    return f"{finding}."


def _conclusion(sampler: Sampler, tried: Tried, unseen: int) -> Evidence:
    agreed = [trial for _, trial in tried if trial.kind == "agree"]
    missed = [trial for _, trial in tried if trial.kind != "agree"]
    digits = min((trial.digits for trial in agreed), default=0)
    details = {
        "digits": digits,
        "points": len(agreed),
        "estimated": sum(trial.estimated for trial in agreed),
        "samples": [{"at": point_text(sampler, trial), "digits": trial.digits} for trial in agreed],
        "undecided": [{"at": point_text(sampler, t), "reason": t.reason} for t in missed],
        "clock_struck": False,
    }
    if (obstacle := _obstacle(sampler, tried)) is not None:
        # Nothing looked wrong; there was only too much to do.
        costly = any(trial.exhausted for trial in missed) and not any(trial.suspect for trial in missed)
        reason = {"too_costly": True} if costly else {}
        return Evidence("numeric", "inconclusive", obstacle, details | reason)
    summary = f"The sides agree to {digits} digits"
    summary += f" or more at {len(agreed)} points" if len(agreed) > 1 else _place(sampler, agreed[0])
    if missed:
        summary += f"; {len(missed)} other point{'s were' if len(missed) > 1 else ' was'} out of reach"
    if unseen:
        depth = f"some {unseen:,}" if unseen < 10**9 else "over a billion"
        summary += f"; a part of the formula lies {depth} digits down, out of reach"
        details["unseen_part"] = True
    return Evidence("numeric", "pass", f"{summary}.", details)


def _obstacle(sampler: Sampler, tried: Tried) -> str | None:
    """Why the claim cannot pass. A point is excused only if it shows no sign of a singularity."""
    missed = [(point, trial) for point, trial in tried if trial.kind != "agree"]
    for _, trial in missed:
        if trial.kind == "both undefined":
            return f"Neither side is defined{_place(sampler, trial)}: {trial.reason}."
    blocking = [trial for point, trial in missed if point.required or trial.suspect]
    planned_misses = [trial for point, trial in missed if not point.optional]
    if 4 * len(planned_misses) > sum(not point.optional for point, _ in tried):
        blocking += planned_misses
    if not blocking:
        required = [point.values for point, _ in tried if not (point.optional or point.exact)]
        return _blind_spot(sampler, required)
    tally = f" ({len(missed)} of {len(tried)} points are undecided)" if len(tried) > 1 else ""
    return f"The sides could not be compared{_place(sampler, blocking[0])}: {blocking[0].reason}{tally}."


def _blind_spot(sampler: Sampler, reached: Sequence[Values]) -> str | None:
    """A part of the domain that rational points cannot show."""
    if (name := sampler.stuck_variable(reached)) is not None:
        return f"Too few values of {name} could be tried, since few rational points satisfy the equations."
    if (hole := find_hole(sampler)) is not None:
        return f"A side seems to have a pole next to {_near(sampler, hole)}."
    return None
