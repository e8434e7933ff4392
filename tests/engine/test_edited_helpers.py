"""Each audit sees a derivation's helper modules as they are now."""

import importlib
import os
import py_compile
import sys

import pytest

import hibp_verify as hv

DERIVATION = """
from sympy import symbols
from hibp_verify.claims import Identity
{}
x = symbols("x")
claims = [Identity(id=name, defined=x + x, printed=FACTOR * x) for name in "ab"]
"""
LATE_IMPORT = """
from scipy import stats
from hibp_verify.claims import Experiment

def sample(rng, size):
    from .factors import FACTOR
    return rng.poisson(FACTOR, size)

claim = Experiment(id="late", sample=sample, law=stats.poisson(2), samples=2000)
"""


def set_factor(path, factor):
    """The size and the time stay, so Python would take the first .pyc file for current."""
    is_new = not path.exists()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"FACTOR = {factor}\n")
    os.utime(path, (1e9, 1e9))
    if is_new:
        py_compile.compile(path, invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP)


def verdicts(path, jobs=1):
    return {claim["verdict"] for claim in hv.audit([path], jobs=jobs).to_dict()["claims"]}


@pytest.mark.parametrize(
    ("line", "helper", "jobs"),
    [
        ("from .factors import FACTOR", "factors.py", 1),
        ("from .factors import FACTOR", "factors.py", 2),
        ("from .parts.deep import factors; FACTOR = factors.FACTOR", "parts/deep/factors.py", 1),
        ("from .parts import FACTOR", "parts/__init__.py", 1),
        ("from factors import FACTOR", "factors.py", 1),
        ("from parts import factors; FACTOR = factors.FACTOR", "parts/factors.py", 2),
    ],
)
def test_an_edit_changes_the_verdict(tmp_path, line, helper, jobs):
    (tmp_path / "mine.py").write_text(DERIVATION.format(line))
    for factor, verdict in ((2, "proved"), (3, "refuted")):
        set_factor(tmp_path / helper, factor)
        assert verdicts(tmp_path / "mine.py", jobs) == {verdict}


def test_a_helper_that_a_sampler_imports_when_called(tmp_path):
    (tmp_path / "mine.py").write_text(LATE_IMPORT)
    for factor, verdict in ((2, "supported"), (3, "refuted")):
        set_factor(tmp_path / "factors.py", factor)
        assert verdicts(tmp_path / "mine.py") == {verdict}


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_callers_own_copy_is_neither_used_nor_disturbed(tmp_path, monkeypatch, request, jobs):
    (tmp_path / "mine.py").write_text(DERIVATION.format("from factors import FACTOR"))
    set_factor(tmp_path / "library/factors.py", 2)
    monkeypatch.syspath_prepend(tmp_path / "library")
    callers, path = importlib.import_module("factors"), list(sys.path)
    request.addfinalizer(lambda: sys.modules.pop("factors"))
    set_factor(tmp_path / "library/factors.py", 3)
    assert verdicts(tmp_path / "mine.py", jobs) == {"refuted"}
    assert (sys.modules["factors"], callers.FACTOR, sys.path) == (callers, 2, path)


def test_reused_workers_follow_the_caller_to_another_folder(tmp_path, monkeypatch):
    for factor, verdict in ((2, "proved"), (3, "refuted")):
        set_factor(tmp_path / verdict / "factors.py", factor)
        (tmp_path / verdict / "mine.py").write_text(DERIVATION.format("from .factors import FACTOR"))
        monkeypatch.chdir(tmp_path / verdict)
        assert verdicts("mine.py", jobs=2) == {verdict}
