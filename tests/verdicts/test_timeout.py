"""The limit on processor time. No test here measures time: work that never ends is seen to end."""

import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from flint import arb, ctx
from numeric.cases import claim

from hibp_verify._errors import InputError
from hibp_verify._precision import precision_lock
from hibp_verify.claims.evidence import Effort
from hibp_verify.repair import search as repair
from hibp_verify.routes import numeric
from hibp_verify.routes.clock import Clock
from hibp_verify.routes.decide import decide
from hibp_verify.routes.numeric import comparison

ENDLESS = "Sum(Sum(Sum(sin(i*j*k*x), (i, 1, 150)), (j, 1, 150)), (k, 1, 150)) = x"


def inside_arb(*_):
    """One call that would take years, and that no signal handler can interrupt."""
    ctx.prec = 10**6
    return arb(3).sqrt().zeta()


def test_the_clock_strikes_inside_arb_and_keeps_what_was_found():
    def produce():
        yield "early"
        yield inside_arb()

    clock = Clock(0.3)
    attempt = clock.run(produce)
    assert (attempt.result, attempt.struck) == ("early", True)
    assert clock.run(lambda: ["late"]).result is None


def test_neither_waiting_nor_another_thread_s_work_counts():
    done = threading.Event()

    def spin():
        while not done.is_set():
            sum(range(1000))

    with ThreadPoolExecutor(2) as pool:
        pool.submit(spin)
        attempt = pool.submit(Clock(0.3).run, lambda: [time.sleep(1) or "rested"]).result()
        done.set()
    assert (attempt.result, attempt.struck) == ("rested", False)


def test_a_lock_that_another_thread_holds_does_not_stop_a_check():
    with precision_lock(), ThreadPoolExecutor(1) as pool:
        assert pool.submit(decide, claim("exp(x)^2 = exp(2*x)"), Effort()).result().verdict == "proved"


def test_a_child_that_dies_is_a_crash():
    attempt = Clock(60).run(lambda: [os.kill(os.getpid(), signal.SIGKILL)])
    assert (attempt.struck, attempt.crash) == (False, "its process died")


def test_without_fork_the_work_is_done_in_place(monkeypatch):
    monkeypatch.delattr(os, "fork")
    assert (
        repair.decide_and_repair(claim("log(1/x) = log(x) | x > 0"), Effort()).correction.verdict == "proved"
    )


def test_a_child_does_not_outlive_its_parent():
    code = (
        "from hibp_verify.routes.clock import Clock\nClock(1e6).run(lambda: [[0 for _ in iter(int, 1) if 0]])"
    )
    parent = psutil.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE)
    while not (children := parent.children()):
        time.sleep(0.05)
    parent.kill()
    # The child holds the pipe open for as long as it lives.
    assert parent.communicate(timeout=300)[0] == b""
    assert children


def test_a_numeric_route_that_hangs_leaves_time_for_the_checked_steps(monkeypatch):
    monkeypatch.setattr(numeric, "comparisons", inside_arb)
    result = decide(claim("Integral(x, (x, 0, 1)) = 1/2"), Effort(timeout=2))
    assert (result.verdict, result.evidence[1].details["clock_struck"]) == ("proved", True)


def test_a_refutation_survives_the_clock(monkeypatch):
    monkeypatch.setattr(comparison, "simpler_trials", lambda *_: map(inside_arb, [0]))
    result = decide(claim("x = x^2 | x > 0"), Effort(timeout=1.5))
    assert (result.verdict, result.evidence[1].details["clock_struck"]) == ("refuted", True)


def test_the_search_for_a_repair_is_covered(monkeypatch):
    monkeypatch.setattr(repair, "Probe", inside_arb)
    result = repair.decide_and_repair(claim("x = x^2 | x > 0"), Effort(timeout=1))
    assert (result.verdict, result.correction) == ("refuted", None)


def test_a_claim_comes_back_from_a_child_as_it_stands():
    sent = claim("x/x + hyper([1, 2], [2], x) = Sum(a[k]/a[k], (k, 1, n)) | a[k] > 0; y = 1/x")
    assert pickle.loads(pickle.dumps(sent)) == sent


def test_the_default_grows_in_a_thorough_audit():
    assert (Effort().seconds, Effort(thorough=True).seconds, Effort(thorough=True, timeout=5).seconds) == (
        60,
        1200,
        5,
    )


@pytest.mark.parametrize("seconds", [0, -1, float("nan")])
def test_a_timeout_must_be_positive(seconds):
    with pytest.raises(InputError, match="positive number of seconds"):
        Effort(timeout=seconds)


def test_check_says_that_the_clock_struck(cli):
    done = cli("check", ENDLESS, "--timeout", 0.05)
    assert done.returncode == 3
    assert "a longer --timeout may decide more" in done.stdout


def test_it_does_not_bind_experiments(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from scipy import stats\nfrom sympy import Symbol\n"
        "from hibp_verify.claims import Experiment, Identity\n"
        "law = Experiment(id='law', sample=lambda rng, size: rng.poisson(2, size), law=stats.poisson(2))\n"
        "same = Identity(id='same', defined=Symbol('x'), printed=Symbol('x'))\n"
    )
    assert cli("audit", "mine.py", "--timeout", 1e-6, "--jobs", 1, "--out", "out").returncode == 3
    claims = json.loads((tmp_path / "out/report.json").read_text())["claims"]
    assert [found["verdict"] for found in claims] == ["supported", "inconclusive"]
