"""Identities written as ``formula | assumption; assumption``, one a line."""

from hibp_verify.claims import Identity
from hibp_verify.claims.evidence import Effort
from hibp_verify.claims.numeric import compare
from hibp_verify.formulas import read_identity


def lines(text):
    return [line.strip() for line in text.strip().splitlines()]


def claim(line):
    formula, _, assumptions = line.partition(" | ")
    reading = read_identity(formula, [part for part in assumptions.split("; ") if part])
    return Identity(id="test", defined=reading.left, printed=reading.right, given=reading.given)


def compared(line, **effort):
    return compare(claim(line), Effort(**effort))
