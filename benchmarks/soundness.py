"""Generated identities, the prover against the numeric route: soundness.py [MINUTES [FIRST_SEED]].

It runs for so many minutes of processor time, prints each fault, and exits with 1 if there is any.
"""

import itertools
import os
import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from generated.identities import LAWS, generate, judged

from hibp_verify.routes.clock import dismiss_child

# For one identity, so that a few dear ones do not use up the run.
SECONDS = 8


def processor_minutes() -> float:
    """With those of the child in which the routes run, which count only once it has ended."""
    dismiss_child()
    return sum(os.times()[:4]) / 60


def main(minutes: float = 60, first_seed: float = 1000) -> int:
    verdicts: Counter[tuple[bool | None, str]] = Counter()
    faults = 0
    for seed in itertools.count(int(first_seed)):
        if processor_minutes() >= minutes:
            break
        for family in LAWS:
            generated = generate(family, seed)
            try:
                result, fault = judged(generated, SECONDS)
            except ValueError:
                verdicts[generated.holds, "refused"] += 1
                continue
            verdicts[generated.holds, result.verdict] += 1
            if fault:
                faults += 1
                print(f"{family} {seed}: {fault}\n  {generated}")
                print(
                    "".join(f"    {found.route}: {found.summary}\n" for found in result.evidence), flush=True
                )
    names = ("proved", "supported", "refuted", "inconclusive", "refused")
    print(f"| by construction | {' | '.join(names)} |")
    for holds, label in ((True, "true"), (False, "false"), (None, "not known")):
        print(f"| {label} | {' | '.join(f'{verdicts[holds, name]:,}' for name in names)} |")
    print(f"{verdicts.total():,} identities, seeds {first_seed:.0f} to {seed - 1}, {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:])))
