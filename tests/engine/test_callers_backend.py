"""The library under whatever parallelism its caller has set up."""

import multiprocessing
import os
import subprocess
import sys

import joblib
import pytest

from hibp_verify._parallel import Workers, run_tasks

SCRIPT = """
import joblib, numpy as np
import hibp_verify as hv

def work(jobs):
    report = hv.audit(["mine.toml"], jobs=jobs).to_dict()
    assert [claim["verdict"] for claim in report["claims"]] == ["proved", "refuted"]
    return report, hv.fit([np.array([[2, 0, 1], [1, 1, 0]])], max_steps=10, jobs=jobs).to_dict()

if __name__ == "__main__":
    with joblib.parallel_config(backend="multiprocessing"):
        inside = joblib.Parallel(2)(joblib.delayed(work)(jobs) for jobs in (1, 2))
        assert inside == [work(1), work(2)]
"""
CLAIMS = 'claim = [{id = "a", formula = "x + x = 2*x"}, {id = "b", formula = "x + x = 3*x"}]'


def ran_here(jobs):
    return {pid == os.getpid() for pid in run_tasks(lambda _: os.getpid(), range(3), Workers(jobs))}


@pytest.mark.parametrize(
    "config",
    [
        {"backend": "multiprocessing"},
        {"backend": "threading"},
        {"backend": "sequential"},
        {"prefer": "threads", "n_jobs": 3},
        {"require": "sharedmem"},
    ],
    ids=str,
)
def test_jobs_are_processes_under_any_backend(config):
    with joblib.parallel_config(**config):
        assert (ran_here(1), ran_here(2)) == ({True}, {False})


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_worker_thread_keeps_its_tasks():
    calls = (joblib.delayed(ran_here)(jobs) for jobs in (1, 2, None))
    assert joblib.Parallel(2, backend="threading")(calls) == [{True}] * 3


def test_a_fork_does_not_wait_for_its_parents_pool():
    assert ran_here(2) == {False}
    child = multiprocessing.get_context("fork").Process(target=ran_here, args=(2,))
    child.start()
    child.join(30)
    status = child.exitcode
    child.kill()
    assert status == 0


def test_audit_and_fit_under_and_inside_the_multiprocessing_backend(tmp_path):
    (tmp_path / "mine.toml").write_text(CLAIMS)
    (tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
