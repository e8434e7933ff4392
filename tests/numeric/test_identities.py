"""Textbook identities, and false ones made to look like them."""

import pytest
from numeric.cases import compared, listed


@pytest.mark.parametrize("line", listed("true.txt"))
def test_a_true_identity_passes(line):
    evidence = compared(line)
    assert evidence.outcome == "pass", evidence.summary


@pytest.mark.parametrize("line", listed("false.txt"))
def test_a_false_identity_is_refuted(line):
    evidence = compared(line)
    assert evidence.outcome == "fail", evidence.summary
    assert evidence.witness["lhs"] != evidence.witness["rhs"]


@pytest.mark.parametrize("line", listed("true_but_hard.txt"))
def test_a_true_identity_out_of_reach_is_not_refuted(line):
    evidence = compared(line)
    assert evidence.outcome != "fail", evidence.summary


@pytest.mark.parametrize("line", listed("false_but_hard.txt"))
def test_a_false_identity_out_of_reach_does_not_pass(line):
    evidence = compared(line)
    assert evidence.outcome != "pass", evidence.summary
