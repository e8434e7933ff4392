import json
import os
import signal
import subprocess
import sys
import time

import pytest
from ports.faulty import InProcess

from hibp_verify.ports.conform import all_checks, conform, run_checks
from hibp_verify.ports.process import start
from hibp_verify.ports.protocol import Breakdown

PRELUDE = """
import json, os, subprocess, sys, time
def say(text): print(text, file=sys.stderr, flush=True)
def decline():
    for line in sys.stdin:
        print(json.dumps({"id": json.loads(line)["id"], "unsupported": True}), flush=True)
def child(**options):
    return subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"], **options).pid
"""


def port(code):
    return [sys.executable, "-S", "-c", PRELUDE + code]


def only_failure(code, timeout=30):
    run = conform(port(code), seed=0, skip_edge=False, timeout=timeout)
    (failure,) = (result for result in run.results if result.outcome == "failed")
    assert not run.passed
    assert run.counts["passed"] == 0
    return failure


def is_alive(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("sys.exit(3)", "exited with status 3"),
        ("input(); os.kill(os.getpid(), 9)", "crashed without replying: signal 9"),
        ("os.close(1); time.sleep(120)", "closed its standard output"),
        ("child(); sys.exit(4)", "exited with status 4"),
        ("print('Loading...', flush=True); decline()", 'other text than a JSON reply: "Loading..."'),
        ("os.write(1, b'\\xff\\x1b[2J\\n'); decline()", "other text"),
        ("print('[' * 100000, flush=True); decline()", "other text"),
        ('print(\'{"id": 7, "value": 1}\', flush=True); decline()', "must have that id"),
        ("decline(); print('bye')", "after its last reply"),
        ("while True: print('x' * 999)", "other text"),
        ("while True: os.write(1, b'1' * 65536)", "flooded"),
    ],
)
def test_a_breakdown_is_reported_with_standard_error(code, message):
    failure = only_failure("say('my last words')\n" + code)
    assert message in failure.message
    assert failure.fatal
    assert failure.stderr == "my last words"


@pytest.mark.parametrize("code", ["time.sleep(120)", "while True: print()", "while True: say('x' * 9999)"])
def test_a_port_that_never_replies_times_out(code):
    failure = only_failure(code, timeout=1)
    assert "timed out after 1 s" in failure.message
    assert len(failure.stderr) <= 3000


def test_a_port_that_does_not_read_cannot_block_the_writer():
    with start(port("time.sleep(120)"), timeout=1) as process, pytest.raises(Breakdown, match="not reading"):
        process.exchange("x" * 2_000_000)


def test_much_standard_error_does_not_stall_a_port():
    assert conform(port("say('x' * 2_000_000); decline()"), 0, False, 30).counts["failed"] == 0


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets us adopt what leaves the process group")
@pytest.mark.parametrize("ending", ["decline()", "sys.exit(1)", "decline(); time.sleep(120)"])
def test_no_process_is_left_behind_and_no_other_is_ended(ending, tmp_path):
    record = tmp_path / "pids"
    code = f"open({str(record)!r}, 'w').write(str([os.getpid(), child(), child(start_new_session=True)]))\n"
    with subprocess.Popen(
        port("sys.stdin.read()"), stdin=subprocess.PIPE, start_new_session=True
    ) as bystander:
        conform(port(code + ending), seed=0, skip_edge=False, timeout=30)
        assert bystander.poll() is None
    assert not any(map(is_alive, json.loads(record.read_text())))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_ends_the_port(number, tmp_path):
    record = tmp_path / "pid"
    code = f"input(); open({str(record)!r}, 'w').write(str(os.getpid())); time.sleep(120)"
    command = [sys.executable, "-m", "hibp_verify", "conform", "--", *port(code)]

    def heed_interrupts():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=heed_interrupts) as run:
        while run.poll() is None and not (record.exists() and record.read_text()):
            time.sleep(0.05)
        run.send_signal(number)
        assert b"Traceback" not in run.communicate()[1]
    assert run.returncode == 128 + number
    assert not is_alive(int(record.read_text()))


OCCURRENCE = {"feature": 0, "group": 0, "rows": [0], "values": [1]}


@pytest.mark.parametrize(
    ("check", "value", "message"),
    [
        ("psi/gamma", float("nan"), "not NaN"),
        ("psi/gamma", None, "write NaN"),
        ("psi/gamma", True, "must be a number"),
        ("psi/gamma", 10**400, "must be a number"),
        ("psi/gamma", [1.5], "a single number is not put into one"),
        ("mtp_logpmf/zero", "-Inf", 'the string "-inf"'),
        ("mtp_sample/gg", 1, "must be a list"),
        ("mtp_sample/gg", [1, 2], "size = 1"),
        ("mtp_sample/gg", [0], "integer >= 1"),
        ("mtp_sample/gg", [float("nan")], "not NaN"),
        ("sample/bernoulli", [{}], "occurrences is missing"),
        ("sample/bernoulli", [{"occurrences": [{**OCCURRENCE, "feature": 1}]}], "none missing"),
        ("sample/bernoulli", [{"occurrences": [{**OCCURRENCE, "group": 1}]}], "a group that has rows"),
        ("sample/bernoulli", [{"occurrences": [{**OCCURRENCE, "values": [2]}]}], "can take"),
        ("sample/bernoulli", [{"occurrences": [{**OCCURRENCE, "rows": [], "values": []}]}], "one or more"),
        ("predict/bernoulli", [{"seen": [0], "new": []}], "15 features"),
        ("predict/bernoulli", [{"seen": [0] * 15, "new": [0]}], "non-zero"),
        ("predict/gamma", [{"seen": [0] * 15, "new": [-1]}], "can take"),
    ],
)
def test_a_malformed_answer_fails_its_check_with_the_reason(check, value, message):
    checks = [each for each in all_checks() if each.id == check]
    (result,) = run_checks(InProcess(lambda op, args: value), checks, seed=0)
    assert result.outcome == "failed"
    assert message in result.message
    assert json.loads(result.requests[0])["args"].get("size", 1) == 1


def test_a_port_that_supports_nothing_fails(cli, tmp_path):
    done = cli("conform", "--out", "out", "--", *port("decline()"))
    assert done.returncode == 1
    assert "supports nothing" in done.stdout
    assert 'failures="1"' in (tmp_path / "out/junit.xml").read_text()


def test_what_a_port_prints_stays_text(cli, tmp_path):
    done = cli("conform", "--out", "out", "--", *port("say('<script>x' + chr(27) + '[2J')"))
    assert "<script>x\\x1b[2J" in done.stdout
    assert "<script>x" not in (tmp_path / "out/report.html").read_text()


def test_no_shell_is_used(cli, tmp_path):
    done = cli("conform", "--", "true > made")
    assert done.returncode == 2
    assert "no shell is used" in done.stderr
    assert not (tmp_path / "made").exists()
