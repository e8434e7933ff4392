"""Ports with one realistic mistake each. As a program: python faulty.py FAULT [OPERATION ...]."""

import copy
import json
import math
import random
import sys

import numpy as np

from hibp_verify import HIBP, Draw
from hibp_verify.ports.server import value_of

FAULTS = {}


def fault(function):
    FAULTS[function.__name__.replace("_", "-")] = function
    return function


def right(op, args):
    return value_of({"id": 0, "op": op, "args": args})


def parts(data, key):
    """The objects within the data that have this key."""
    if isinstance(data, dict) and key in data:
        yield data
    if isinstance(data, dict | list):
        for item in data.values() if isinstance(data, dict) else data:
            yield from parts(item, key)


def misreading(name, key, target, wrong):
    def answer(op, args):
        for part in parts(args, key):
            part[target] = wrong(**part)
        return right(op, args)

    FAULTS[name] = answer


def on_occurrences(change):
    def answer(op, args):
        draws = right(op, args)
        rng = random.Random(args.get("seed"))
        for draw in draws if op == "sample" else ():
            change(draw["occurrences"], args["model"]["groups"], rng)
        return draws

    FAULTS[change.__name__.replace("_", "-")] = answer


def on_prediction(change):
    def answer(op, args):
        if op != "predict":
            return right(op, args)
        model = HIBP.from_dict(args["model"])
        posterior = model.posterior(Draw.from_dict(args["draw"], model))
        rows = posterior.predict_many(args["index"], args["size"], args["seed"])
        pairs = zip(change(rows).tolist(), rows, strict=True)
        return [{"seen": seen, "new": row.new.tolist()} for seen, row in pairs]

    FAULTS[change.__name__.replace("_", "-")] = answer


def teh_gorur(alpha, beta, theta, **_):
    return theta * math.gamma(1 + beta) / (math.gamma(1 - alpha) * math.gamma(beta + alpha))


misreading("zeta-as-scale", "zeta", "zeta", lambda zeta, **_: zeta and 1 / zeta)
misreading("gamma-scale", "shape", "rate", lambda rate, **_: 1 / rate)
misreading("variance", "sd", "sd", lambda sd, **_: sd**0.5)
misreading("teh-gorur", "beta", "theta", teh_gorur)
misreading("no-gamma", "zeta", "theta", lambda alpha, theta, **_: theta * math.gamma(1 - alpha))
misreading("unit-mass", "mass", "mass", lambda **_: 1)
misreading("alpha-high", "zeta", "alpha", lambda alpha, **_: alpha + 0.02)
misreading("alpha-low", "zeta", "alpha", lambda alpha, **_: alpha - 0.02)
misreading("stable-beta-alpha-high", "beta", "alpha", lambda alpha, **_: alpha + 0.02)
misreading("constant-seed", "seed", "seed", lambda **_: 42)


@fault
def printed_ecpf(op, args):
    if op != "log_ecpf" or "zeta" not in args["levy"]:
        return right(op, args)
    levy, mass, kappa, counts = (args[name] for name in ("levy", "mass", "kappa", "counts"))
    exponent = right("laplace_exponent", {"levy": levy, "kappa": kappa})
    powers = len(counts) * math.log(levy["theta"] * mass) + sum(counts) * math.log(
        kappa / (kappa + levy["zeta"])
    )
    gammas = sum(math.lgamma(n - levy["alpha"]) - math.lgamma(1 - levy["alpha"]) for n in counts)
    return powers + gammas - mass * exponent - math.lgamma(sum(counts) + 1)


@fault
def plain_difference(op, args):
    if op != "laplace_exponent" or not args["levy"].get("zeta") or not args["levy"]["alpha"]:
        return right(op, args)
    alpha, zeta, theta = (args["levy"][name] for name in ("alpha", "zeta", "theta"))
    return theta * ((args["kappa"] + zeta) ** alpha - zeta**alpha) / alpha


@fault
def unordered_features(op, args):
    value = right(op, args)
    return value - math.lgamma(len(args["totals"][0]) + 1) if op == "log_likelihood" else value


@fault
def single_precision(op, args):
    return float(np.float32(right(op, args)))


@fault
def four_decimals(op, args):
    return round(right(op, args), 4)


@fault
def tail_cut_at_2000(op, args):
    return [min(count, 2000) for count in right(op, args)]


@fault
def counts_wrap_at_32_bits(op, args):
    return [(int(count) + 2**31) % 2**32 - 2**31 for count in right(op, args)]


@fault
def tilt_dropped_in_the_tail(op, args):
    """A table for the head, and Sibuya's tail after it."""
    rng = random.Random(args["seed"])
    return [
        n if n <= 1000 else math.ceil(1000 * rng.paretovariate(args["levy"]["alpha"]))
        for n in right(op, args)
    ]


@fault
def alpha_low_in_counts_alone(op, args):
    before = HIBP.from_dict(args["model"]).expected_features
    args["model"]["base"]["alpha"] -= 0.02
    args["model"]["mass"] *= before / HIBP.from_dict(args["model"]).expected_features
    return right(op, args)


@fault
def alpha_low_in_entries_alone(op, args):
    for group in args["model"]["groups"]:
        before = right("psi", {"group": group})
        group["levy"]["alpha"] -= 0.02
        group["levy"]["theta"] *= before / right("psi", {"group": group})
    return right(op, args)


@fault
def new_features_untilted(op, args):
    rows = right(op, args)
    unobserved = copy.deepcopy(args)
    unobserved["draw"]["occurrences"] = []
    for j, group in enumerate(unobserved["model"]["groups"]):
        group["rows"] *= j == args["index"]
    return [{**row, "new": other["new"]} for row, other in zip(rows, right(op, unobserved), strict=True)]


@fault
def unboxed_lists(op, args):
    draws = right(op, args)
    for each in parts(draws, "rows"):
        each.update({name: each[name][0] for name in ("rows", "values") if len(each[name]) == 1})
    return draws


@on_occurrences
def even_split(occurrences, groups, rng):
    for each in occurrences:
        if (j := rng.randrange(len(groups))) != each["group"]:
            each.update(group=j, rows=[rng.randrange(groups[j]["rows"])], values=[1])


@on_occurrences
def one_group_a_feature(occurrences, groups, rng):
    rng.shuffle(occurrences)
    first = {}
    for each in occurrences:
        each.update(first.setdefault(each["feature"], each))


@on_occurrences
def first_rows_filled(occurrences, groups, rng):
    for each in occurrences:
        each["rows"] = list(range(len(each["rows"])))


@on_occurrences
def consecutive_rows(occurrences, groups, rng):
    for each in occurrences:
        start = rng.randrange(rows := groups[each["group"]]["rows"])
        each["rows"] = [(start + i) % rows for i in range(len(each["rows"]))]


@on_occurrences
def one_entry_an_occurrence(occurrences, groups, rng):
    for each in occurrences:
        each.update(rows=[rng.choice(each["rows"])], values=each["values"][:1])


@on_occurrences
def one_value_an_occurrence(occurrences, groups, rng):
    for each in occurrences:
        each["values"] = each["values"][:1] * len(each["rows"])


@on_occurrences
def at_most_50_occurrences(occurrences, groups, rng):
    features = sorted({each["feature"] for each in occurrences})
    occurrences[:] = [o for k in features for o in [o for o in occurrences if o["feature"] == k][:50]]


@on_occurrences
def rows_from_one(occurrences, groups, rng):
    for each in occurrences:
        each["rows"] = [row + 1 for row in each["rows"]]


@on_occurrences
def harmless_reordering(occurrences, groups, rng):
    """No fault: features by size, and occurrences and entries from the last row back."""
    sizes = [each["feature"] for each in occurrences]
    order = sorted(set(sizes), key=sizes.count)
    for each in occurrences:
        each.update(
            feature=order.index(each["feature"]), rows=each["rows"][::-1], values=each["values"][::-1]
        )
    occurrences.sort(key=lambda each: each["rows"], reverse=True)


@on_prediction
def no_repeats(rows):
    return rows.fresh


@on_prediction
def no_further_occurrences(rows):
    return rows.repeated


@on_prediction
def binary_entries(rows):
    return np.minimum(rows.repeated + rows.fresh, 1)


class InProcess:
    """A port without the cost of a process."""

    stderr = ""

    def __init__(self, answer, operations=()):
        self.answer, self.operations, self.lines = answer, operations, []

    def exchange(self, line):
        self.lines.append(line)
        request = json.loads(line)
        if self.operations and request["op"] not in self.operations:
            reply = {"unsupported": True}
        else:
            try:
                reply = {"value": self.answer(request["op"], request["args"])}
            except (ArithmeticError, ValueError, TypeError) as error:
                reply = {"error": str(error)}
        return json.dumps({"id": request["id"], **reply}).encode()

    def finish(self):
        pass


if __name__ == "__main__":
    port = InProcess(FAULTS[sys.argv[1]], sys.argv[2:])
    for line in sys.stdin:
        print(port.exchange(line).decode(), flush=True)
