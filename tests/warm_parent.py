"""Imports the package once, then forks a process that runs ``python -m hibp_verify`` for each request.

A request is a line of JSON on standard input, and its answer is a line with the exit status.
"""

# ruff: noqa: E402
import atexit
import gc
import importlib
import json
import os
import pkgutil
import runpy
import sys

statuses = []


@atexit.register
def leave():
    """The last exit handler to run. To free each object after it would copy every page of the parent."""
    if statuses:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(statuses[0])


# The imports make no garbage.
gc.disable()

import arviz_stats.base  # noqa: F401
import joblib  # noqa: F401
import typer

import hibp_verify
from hibp_verify.auditing.request import PAPER
from hibp_verify.claims.sources import load
from hibp_verify.cli.main import _application
from hibp_verify.formulas import read_identity
from hibp_verify.report.document import Document
from hibp_verify.report.style import chart
from hibp_verify.report.write import to_html


def warm_up():
    for module in pkgutil.walk_packages(hibp_verify.__path__, "hibp_verify."):
        if module.name != "hibp_verify.__main__":
            importlib.import_module(module.name)
    load(PAPER)
    read_identity("x = x")
    # What is loaded or compiled only on first use.
    typer.main.get_command(_application()).commands["check"].make_context("check", ["x = x"])
    figures = [chart("", "", lambda figure: figure.suptitle("x"), raster=raster) for raster in (True, False)]
    to_html(Document("", figures))
    gc.freeze()
    gc.enable()


def become(arguments, folder, environment, streams):
    for number, name in enumerate(streams):
        with open(name, "w" if number else "r") as file:  # noqa: PTH123
            os.dup2(file.fileno(), number)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv[1:], sys.path[0] = arguments, folder
    try:
        runpy.run_module("hibp_verify", run_name="__main__", alter_sys=True)
        sys.exit()
    except SystemExit as request:
        statuses.append(int(request.code or 0))
        raise


if __name__ == "__main__":
    warm_up()
    for line in sys.stdin:
        if (child := os.fork()) == 0:
            become(**json.loads(line))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
