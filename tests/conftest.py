import gc
import importlib
import itertools
import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, settings

from hibp_verify._parallel import collect_seldom
from hibp_verify.routes import clock

collect_seldom()
# With a test on every core, threads of BLAS only wait for each other. Commands keep theirs.
with patch.dict(os.environ, OPENBLAS_NUM_THREADS="1"):
    importlib.import_module("scipy.linalg")
# An idle one should sleep at once, and not spin on the core of another test.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
# For the tests that call a route directly.
clock.with_deep_stack(pytest.Function.runtest)

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_collection_finish():
    # What the imports made is no garbage, so no collection need go through it.
    gc.freeze()


@pytest.fixture
def monkeypatch(monkeypatch):
    """Each piece of work gets a new child: an earlier one would miss the patches, and keep them for later."""
    monkeypatch.setattr(clock, "_request", lambda _: None)
    return monkeypatch


@pytest.fixture(scope="session")
def run_warm(tmp_path_factory):
    """Like ``subprocess.run`` of the command, without the seconds that its imports take."""
    streams = [tmp_path_factory.mktemp(name) / "stream" for name in ("stdin", "stdout", "stderr")]
    script = [sys.executable, Path(__file__).with_name("warm_parent.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}

    def run(arguments, folder, stdin):
        parent = next(parents)
        streams[0].write_text(stdin)
        request = {
            "arguments": arguments,
            "folder": folder,
            "environment": {**os.environ},
            "streams": streams,
        }
        print(json.dumps(request, default=str), file=parent.stdin, flush=True)
        status = int(parent.stdout.readline())
        return subprocess.CompletedProcess(arguments, status, streams[1].read_text(), streams[2].read_text())

    with ExitStack() as stack:
        # Two take turns, so that a command and the next share neither a hash seed nor a random state.
        parents = itertools.cycle(stack.enter_context(subprocess.Popen(script, **pipes)) for _ in range(2))
        yield run
        # It would hold their input open.
        clock.dismiss_child()


@pytest.fixture(scope="session")
def started_cold(tmp_path_factory):
    """A folder that all workers of this run share, with a file for each command that has been started."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "started-cold"
    folder.mkdir(exist_ok=True)
    return folder


@pytest.fixture
def cli(tmp_path, run_warm, started_cold):
    """Runs the real command, as a process of its own, in an empty folder."""

    def run(*arguments, stdin=None):
        arguments, stdin = list(map(str, arguments)), stdin or ""
        # The first use of each command starts a new interpreter, so it is seen to import all that it needs.
        if (mark := started_cold / arguments[0]).exists():
            done = run_warm(arguments, tmp_path, stdin)
        else:
            mark.touch()
            command = [sys.executable, "-m", "hibp_verify", *arguments]
            done = subprocess.run(command, input=stdin, capture_output=True, text=True, cwd=tmp_path)
        assert "Traceback" not in done.stderr, done.stderr
        return done

    return run
