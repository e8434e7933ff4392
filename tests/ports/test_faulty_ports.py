import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from ports import faulty

from hibp_verify.ports.conform import all_checks, diagnose, run_checks


def run(fault, prefix, tiers=("core",)):
    checks = [check for check in all_checks() if check.id.startswith(prefix) and check.tier in tiers]
    assert checks
    return run_checks(faulty.InProcess(faulty.FAULTS[fault]), checks, seed=0)


@pytest.mark.parametrize(
    ("fault", "prefix", "flag"),
    [
        ("printed-ecpf", "log_ecpf", "eq-3.12-as-printed"),
        ("zeta-as-scale", "laplace_exponent", "zeta-as-scale"),
        ("zeta-as-scale", "mtp_sample/gg-finite", "zeta-as-scale"),
        ("gamma-scale", "log_marginal", "gamma-rate-as-scale"),
        ("gamma-scale", "sample/gamma", "gamma-rate-as-scale"),
        ("variance", "predict/normal", "sd-as-variance"),
        ("teh-gorur", "psi", "teh-gorur-normalisation"),
        ("no-gamma", "laplace_exponent", "gg-normalisation-without-gamma"),
        ("unit-mass", "log_ecpf", "mass-ignored"),
        ("unit-mass", "sample/beta-process", "mass-ignored"),
        ("unordered-features", "log_likelihood", "divided-by-r-factorial"),
        ("single-precision", "mtp_logpmf", "single-precision"),
        ("four-decimals", "psi", "rounded-output"),
    ],
)
def test_a_known_mistake_is_caught_and_named(fault, prefix, flag):
    results = run(fault, prefix)
    (diagnosis,) = diagnose(results)
    assert diagnosis.flag == flag
    assert set(diagnosis.checks) == {result.id for result in results if result.outcome == "failed"}


def test_lost_digits_fail_edge_vectors_alone_and_are_named():
    results = run("plain-difference", "laplace_exponent", ("core", "edge"))
    assert {result.tier for result in results if result.outcome == "failed"} == {"edge"}
    assert diagnose(results)[0].flag == "lost-digits-near-zero-alpha"


def test_an_unknown_mistake_is_given_no_name():
    results = run("alpha-high", "laplace_exponent", ("core", "edge"))
    assert {result.tier for result in results if result.outcome == "failed"} == {"core", "edge"}
    assert diagnose(results) == ()


@pytest.mark.parametrize(
    ("fault", "check", "finding"),
    [
        ("alpha-high", "mtp_sample/gg-steep", "counts: above"),
        ("alpha-low", "mtp_sample/sibuya", "counts: above"),
        ("alpha-low", "predict/new-group-steep", "further occurrences"),
        ("alpha-high", "predict/poisson-steep", "repeats of the group"),
        ("stable-beta-alpha-high", "predict/normal-steep", "repeats of the group"),
        ("alpha-low-in-counts-alone", "sample/sb-base-steep", "counts of the features"),
        ("alpha-low-in-entries-alone", "sample/bernoulli-steep", "entries per occurrence"),
        ("tail-cut-at-2000", "mtp_sample/gg-long-tail", "above 4096: 0 of"),
        ("tilt-dropped-in-the-tail", "mtp_sample/gg-long-tail", "counts: above"),
        ("counts-wrap-at-32-bits", "mtp_sample/sibuya-past-int64", "must be an integer >= 1"),
        ("constant-seed", "mtp_sample/gg", "two different seeds"),
        ("at-most-50-occurrences", "sample/long-tail", "counts of the features: above 64: 0 of"),
        ("even-split", "sample/beta-process", "split across groups"),
        ("one-group-a-feature", "sample/beta-process", "in one group"),
        ("first-rows-filled", "sample/gamma", "rows of the entries"),
        ("consecutive-rows", "sample/gamma", "rows of the entries"),
        ("one-entry-an-occurrence", "sample/beta-process", "entries per occurrence"),
        ("one-value-an-occurrence", "sample/normal", "two values both above"),
        ("rows-from-one", "sample/beta-process", "must be an integer from 0 to"),
        ("unboxed-lists", "sample/beta-process", "A list of one element stays a list"),
        ("no-repeats", "predict/bernoulli", "repeats of the group's own occurrences"),
        ("no-further-occurrences", "predict/new-group", "further occurrences of seen features"),
        ("new-features-untilted", "predict/second-group", "number of new features"),
        ("binary-entries", "predict/bernoulli", "above 1: 0 of"),
    ],
)
def test_a_wrong_sampler_is_caught_where_it_is_wrong(fault, check, finding):
    checks = [each for each in all_checks() if each.id == check]
    (result,) = run_checks(faulty.InProcess(faulty.FAULTS[fault]), checks, seed=0)
    assert result.outcome == "failed"
    assert finding in result.message


def test_the_order_of_features_occurrences_and_entries_is_free():
    results = run("harmless-reordering", ("sample/bernoulli-and-poisson", "sample/normal"))
    assert {result.outcome for result in results} == {"passed"}


def test_a_failure_reaches_every_output_and_replays(cli, tmp_path):
    done = cli("conform", "--out", "out", "--", sys.executable, faulty.__file__, "printed-ecpf", "log_ecpf")
    assert done.returncode == 1
    data = json.loads((tmp_path / "out/conformance.json").read_text())
    failed = [result for result in data["results"] if result["outcome"] == "failed"]
    smallest = min(failed, key=lambda result: len(result["requests"][0]))
    assert not data["passed"]
    assert f"Failed: {smallest['id']} (the smallest of {len(failed)})" in done.stdout
    for text in (
        done.stdout,
        *((tmp_path / "out" / name).read_text() for name in ("report.md", "report.html")),
    ):
        assert "is copied as the paper misprints it" in text
    suite = ElementTree.parse(tmp_path / "out/junit.xml").getroot()
    assert (suite.get("failures"), suite.get("skipped")) == (
        str(len(failed)),
        str(data["counts"]["unsupported"]),
    )

    (replay,) = (line for line in done.stdout.splitlines() if "printf" in line)
    reply = json.loads(subprocess.run(["sh", "-c", replay], capture_output=True, check=True).stdout)
    assert f"got {reply['value']!r}" in smallest["message"]


def test_alpha_off_by_two_hundredths_fails_the_command(cli):
    port = sys.executable, faulty.__file__, "alpha-high", "mtp_sample"
    done = cli("conform", "--skip", "edge", "--seed", 7, "--", *port)
    assert done.returncode == 1
    assert "Failed: mtp_sample/" in done.stdout
    assert "skipped" in done.stdout
