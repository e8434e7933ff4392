import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from ports.faulty import InProcess, right

from hibp_verify.ports import server
from hibp_verify.ports.build import BERNOULLI, draw, gg, group, model, sb
from hibp_verify.ports.conform import all_checks, run_checks

R_PORT = Path(__file__).parents[2] / "examples" / "port.R"
EXPONENT = {"id": 1, "op": "laplace_exponent", "args": {"levy": gg(0.5, 0, 1), "kappa": 4}}


def conformance(cli, tmp_path, *port):
    done = cli("conform", "--out", "out", "--timeout", 120, "--", *port)
    assert done.returncode == 0, done.stdout
    return json.loads((tmp_path / "out/conformance.json").read_text())


def test_the_reference_port_passes_everything(cli, tmp_path):
    run = conformance(cli, tmp_path, sys.executable, "-m", "hibp_verify", "port")
    assert run["counts"]["passed"] == len(all_checks())
    assert 0 < run["false_alarm_rate"] <= 1e-6


def test_the_r_port_passes_every_operation(cli, tmp_path):
    probe = ["Rscript", "-e", "library(jsonlite)"]
    if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode:
        give_up = pytest.fail if os.environ.get("HIBP_VERIFY_REQUIRE_TOOLS") else pytest.skip
        give_up("needs R and jsonlite (Debian: r-base-core, r-cran-jsonlite)")
    run = conformance(cli, tmp_path, "Rscript", R_PORT)
    passed = {result["id"] for result in run["results"] if result["outcome"] == "passed"}
    assert {name.partition("/")[0] for name in passed} == {check.op for check in all_checks()}
    assert {
        f"{op}/{slab}-steep" for op in ("sample", "predict") for slab in ("bernoulli", "poisson")
    } <= passed


def test_requests_hold_no_answers_and_follow_the_seed():
    def requests(seed):
        port = InProcess(right)
        run_checks(port, [check for check in all_checks() if check.id.endswith("/gg")], seed)
        return [json.loads(line) for line in port.lines]

    assert all(list(request) == ["id", "op", "args"] for request in requests(1))
    assert requests(1) == requests(1) != requests(2)


def replies(*requests):
    lines = [each if isinstance(each, bytes) else json.dumps(each).encode() for each in requests]
    sink = io.BytesIO()
    server.serve(io.BytesIO(b"\n".join(lines)), sink)
    return [json.loads(line) for line in sink.getvalue().splitlines()]


def sampling(**changes):
    return {"id": 2, "op": "mtp_sample", "args": {**EXPONENT["args"], "size": 3, "seed": 1, **changes}}


@pytest.mark.parametrize(
    ("line", "identifier", "message"),
    [
        (b"hello", None, "not valid JSON"),
        (b"\xff\xfe\xfd", None, "not valid JSON"),
        pytest.param(b"[" * 100_000, None, "not valid JSON", id="deep"),
        (b'{"id": NaN}', None, "plain JSON"),
        ([], None, "must be an object"),
        ({"id": "a", "op": "psy", "args": {}}, "a", "did you mean psi?"),
        ({**EXPONENT, "args": {}}, 1, "levy is missing"),
        ({**EXPONENT, "args": {"levy": gg(1, 1, 1), "kappa": 1}}, 1, "alpha < 1"),
        ({**EXPONENT, "digits": 10**9}, 1, "from 1 to 10000"),
        ({**sampling(), "digits": 20}, 2, "random operation"),
        (sampling(size=10**12), 2, "size must be an integer from 0 to 1000000"),
        (sampling(seed=2**31), 2, "seed must be"),
        (sampling(levy=gg(1e-9, 0, 1)), 2, "range of doubles"),
    ],
)
def test_a_bad_line_gets_an_error_and_the_next_is_served(line, identifier, message):
    bad, good = replies(line, b"  ", EXPONENT)
    assert bad["id"] == identifier
    assert message in bad["error"]
    assert good == {"id": 1, "value": pytest.approx(4, rel=1e-15)}


def test_a_line_past_the_limit_gets_one_error(monkeypatch):
    monkeypatch.setattr(server, "_LINE_LIMIT", 200)
    bad, good = replies(b"x" * 1000, EXPONENT)
    assert "limit" in bad["error"]
    assert "value" in good


def test_digits_give_a_decimal_string():
    assert replies({**EXPONENT, "digits": 25}) == [{"id": 1, "value": "4." + "0" * 24}]


@pytest.mark.parametrize("extra", [{}, {"digits": 20}])
def test_an_impossible_draw_has_the_log_of_zero(extra):
    args = {"model": model(gg(0.5, 1, 1), 1, group(2, BERNOULLI, sb(0, 1, 1))), "draw": draw((0, 0, {0: 2}))}
    assert replies({"id": 1, "op": "log_marginal", "args": args, **extra}) == [{"id": 1, "value": "-inf"}]
