"""Arb's precision is global, and `evaluate` shares it with its caller and with other threads."""

import multiprocessing
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
from flint import ctx

import hibp_verify as hv
from hibp_verify._precision import precision_lock
from hibp_verify.precise import OPERATIONS

# The Laplace exponent of the gamma process is log(1 + κ).
LOG_3 = {"levy": {"family": "generalized_gamma", "alpha": 0, "zeta": 1, "theta": 1}, "kappa": 2}


def settings():
    return ctx.prec, ctx.dps, ctx.cap, mpmath.mp.prec, mpmath.mp.dps


def test_threads_get_their_digits_and_leave_the_precision_alone(request):
    interval, before, wanted = sys.getswitchinterval(), settings(), [20, 900, 50, 3000] * 500
    request.addfinalizer(lambda: sys.setswitchinterval(interval))
    sys.setswitchinterval(1e-6)
    with ThreadPoolExecutor(8) as pool:
        values = list(pool.map(lambda digits: hv.evaluate("laplace_exponent", LOG_3, digits), wanted))
    assert settings() == before
    with mpmath.workdps(3100):
        exact = mpmath.log(3)
        assert all(abs(v - exact) * 10**digits < 1 for v, digits in zip(values, wanted, strict=True))


def test_an_error_restores_the_precision_and_frees_the_lock(monkeypatch):
    monkeypatch.setitem(OPERATIONS, "psi", lambda args: lambda: 1 / 0)
    with ctx.workdps(33), mpmath.workdps(7):
        before = settings()
        with pytest.raises(ZeroDivisionError):
            hv.evaluate("psi", {})
        assert settings() == before
    other = threading.Thread(target=hv.evaluate, args=("laplace_exponent", LOG_3), daemon=True)
    other.start()
    other.join(60)
    assert not other.is_alive()


def test_a_child_forked_while_another_thread_evaluates():
    held, forked = threading.Event(), threading.Event()

    def hold():
        with precision_lock():
            held.set()
            forked.wait()

    threading.Thread(target=hold, daemon=True).start()
    held.wait()
    child = multiprocessing.get_context("fork").Process(target=hv.evaluate, args=("laplace_exponent", LOG_3))
    child.start()
    forked.set()
    child.join(60)
    status = child.exitcode
    child.kill()
    assert status == 0
