"""Are the first-stage p-values of the audit's experiments uniform over seeds?

Usage: python benchmarks/calibration.py [SEEDS [JOBS]]
"""

import sys
import time

import numpy as np
from scipy import stats

from hibp_verify._parallel import Workers, run_tasks
from hibp_verify.claims import Experiment
from hibp_verify.claims.sources import Package
from hibp_verify.routes.statistical.monte_carlo import first_stage_p_values

PAPER = Package("hibp_verify.derivations")


def true_experiments():
    entries = {entry.id: entry for entry in PAPER.entries() if isinstance(entry, Experiment)}
    # The naive readings, which are meant to be refuted, are those with no fault to plant.
    return {name: claim for name, claim in entries.items() if claim.faults}


def p_values(task):
    name, seeds = task
    return first_stage_p_values(true_experiments()[name], range(seeds))


def line(name, values):
    shares = "".join(f"{np.mean(np.less(values, level)):9.4f}" for level in (0.5, 0.05, 0.01, 0.001))
    print(f"{name:36}{len(values):7}{shares}{stats.kstest(values, 'uniform').pvalue:9.3f}")


def main(seeds=40, jobs=None):
    names, start = list(true_experiments()), time.perf_counter()
    found = run_tasks(p_values, [(name, seeds) for name in names], Workers(jobs))
    print(f"{'experiment':36}{'runs':>7}{'< 0.5':>9}{'< 0.05':>9}{'< 0.01':>9}{'< 0.001':>9}{'KS p':>9}")
    for name, values in zip(names, found, strict=True):
        line(name, values)
    line(f"all {len(names)}", np.concatenate(found))
    print(f"{time.perf_counter() - start:.0f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
