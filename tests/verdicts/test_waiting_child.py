"""The child that serves one piece of work after another."""

import os
import signal
import subprocess
import sys
import time
import types
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import sympy as sp
from flint import arb, ctx
from numeric.cases import claim

import hibp_verify
from hibp_verify.claims.evidence import Effort
from hibp_verify.routes.clock import Clock, dismiss_child
from hibp_verify.routes.decide import decide


def own_pid(*_):
    yield os.getpid()


def served_by(*arguments):
    return Clock(60).run(own_pid, *arguments).result


def hang():
    yield os.getpid()
    ctx.prec = 10**6
    yield arb(3).sqrt().zeta()


def crash():
    yield os.getpid()
    raise MemoryError


def spin(seconds):
    until = time.process_time() + seconds
    while time.process_time() < until:
        pass
    yield os.getpid()


@pytest.mark.parametrize(("produce", "struck"), [(hang, True), (crash, False)])
def test_it_serves_until_the_clock_strikes_or_the_work_crashes(produce, struck):
    child = served_by()
    attempt = Clock(0.1).run(produce)
    assert (attempt.result, attempt.struck, bool(attempt.crash)) == (child, struck, not struck)
    assert not psutil.pid_exists(child)
    assert served_by() not in (None, child)


def test_each_clock_counts_its_own_work_alone():
    child = Clock(60).run(spin, 0.3).result
    clock = Clock(0.25)
    assert clock.run(spin, 0.05).result == child
    assert 0.05 <= clock.spent < 0.25


def test_one_that_died_while_it_waited_is_replaced():
    child = served_by()
    os.kill(child, signal.SIGINT)
    assert served_by() not in (None, child)


def test_one_that_does_not_know_a_class_is_replaced(request):
    child = served_by()
    sys.modules["later"] = later = types.ModuleType("later")
    request.addfinalizer(lambda: sys.modules.pop("later"))
    later.Kind = type("Kind", (), {"__module__": "later"})
    assert served_by(later.Kind) not in (None, child)


@pytest.mark.parametrize("argument", [lambda: 0, object(), sp.Dummy()], ids=["local", "unequal", "dummy"])
def test_work_that_may_not_arrive_as_it_stands_gets_a_child_of_its_own(argument):
    child, other = served_by(), served_by(argument)
    assert other not in (None, child)
    assert not psutil.pid_exists(other)
    assert served_by() == child


def test_threads_share_no_child_and_leave_one():
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda n: Clock(60).run(range, n + 1).result, range(12)))
        children = set(pool.map(served_by, range(8)))
    assert answers == list(range(12))
    assert sum(map(psutil.pid_exists, children)) == 1


def test_evidence_does_not_depend_on_earlier_work():
    lines = "Integral(exp(-a*x), (x, 0, 1)) = 1/a | a > 0", "gamma(x + 1) = x*gamma(x) | x > 0", "x/x = 1"

    def alone(line):
        dismiss_child()
        return decide(claim(line), Effort())

    assert list(map(alone, lines)) == [decide(claim(line), Effort()) for line in lines]


def test_an_audit_leaves_no_child():
    child = served_by()
    hibp_verify.audit(only=["eq-2.13"], jobs=1)
    assert not psutil.pid_exists(child)


def test_it_does_not_outlive_a_parent_that_is_killed():
    code = "import os, hibp_verify.routes.clock as c\nc.Clock(9).run(range, 1)\nos.kill(os.getpid(), 9)"
    # The child holds the pipe open for as long as it lives.
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=60).returncode == -9
