"""Powers, exp and log."""

import sympy as sp
from flint import acb, arb, fmpq

from ..arithmetic.balls import (
    EXACT_BITS,
    ONE,
    UNKNOWN,
    ZERO,
    Number,
    applied,
    as_integer,
    ball,
    may_be_zero,
    principal,
    sign,
)
from ..arithmetic.failures import Undefined
from ..arithmetic.magnitudes import size, widen
from ..arithmetic.signs import NONNEGATIVE, NONZERO, ONLY_ZERO, POSITIVE
from ..trees import unevaluated
from ..trees.node import Node, number
from .entry import Atom, Facts, Function, Printer, Trait
from .sizes import MOST_BITS, refuse_large


def ball_power(base: Number, exponent: Number) -> Number:
    if type(base) is arb and base > 0 and type(exponent) is not acb:
        return base**exponent
    # The commonest case in a long sum, which needs none of the tests below.
    is_exact = type(base) is fmpq and type(exponent) is fmpq and exponent.q == 1 and base != 0
    if is_exact and base.height_bits() * abs(times := int(exponent.p)) <= EXACT_BITS:
        return base**times
    return applied(_enclose_power, base, exponent)


def _enclose_power(base: Number, exponent: Number) -> Number:
    if exponent == 0 or base == 1:
        return ONE
    if may_be_zero(base):
        return _power_near_zero(base, exponent)
    if type(base) is fmpq and type(exponent) is fmpq:
        root = _exact_root(base, int(exponent.q))
        if root is not None and abs(root) == 1:
            return root ** int(exponent.p % 2)
        if root is not None and root.height_bits() * abs(exponent.p) <= EXACT_BITS:
            return root ** int(exponent.p)
    if type(base) is acb or type(exponent) is acb:
        return acb(base) ** acb(exponent)
    if base > 0:
        return ball(base) ** exponent
    turn = _enclose_power(-ONE, exponent) if as_integer(exponent) is not None else acb(exponent).exp_pi_i()
    return ball(-base) ** exponent * turn


def _power_near_zero(base: Number, exponent: Number) -> Number:
    direction = sign(exponent)
    if base == 0 and direction == -1:
        raise Undefined("division by zero")
    if direction != 1:
        return UNKNOWN
    if base == 0:
        return ZERO
    return widen(ball(base) * 0 if as_integer(exponent) else acb(0), size(base) ** exponent)


def _exact_root(x: fmpq, degree: int) -> fmpq | None:
    if degree == 1:
        return x
    if x < 0 or degree > x.height_bits():
        return None
    root = fmpq(x.p.root(degree), x.q.root(degree))
    return root if root**degree == x else None


def power(facts: Facts, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    scale = base.as_coeff_Mul()[0]
    if abs(scale) not in (0, 1):
        refuse_large(facts, exponent, MOST_BITS // max(abs(scale.p), scale.q).bit_length())
    if exponent.is_Integer and exponent >= 0:
        return base**exponent
    shown = sp.Pow(base, exponent, evaluate=False)
    if facts.shows(base, ONLY_ZERO, "{}", shown):
        if (side := facts.decide(exponent, "{}", shown)) < 0:
            facts.decline("{} divides by zero", shown)
        return sp.S.Zero if side else sp.S.One
    if not facts.is_integer(exponent):
        facts.require(base, NONNEGATIVE, "{}", shown)
    elif not facts.holds(base, NONNEGATIVE):
        facts.rely_on(exponent, "to be an integer", "{}", shown)
    if not facts.holds(exponent, NONNEGATIVE):
        facts.require(base, NONZERO, "{}", shown)
    elif not facts.holds(base, NONZERO):
        facts.rely_on(exponent, NONNEGATIVE, "{}", shown)
    return base**exponent


def divide(facts: Facts, top: sp.Expr, *bottom: sp.Expr) -> sp.Expr:
    return top * sp.Mul(*(power(facts, factor, sp.S.NegativeOne) for factor in bottom))


def log(facts: Facts, x: sp.Expr, *base: sp.Expr) -> sp.Expr:
    facts.require(x, POSITIVE, "log({})", x)
    return divide(facts, sp.log(x), *(log(facts, b) for b in base))


def _branches_of_power(base: Node, exponent: Node) -> list[Node]:
    return [] if exponent.op == "number" and exponent.value.q == 1 and exponent.value >= 0 else [base]


def _latex_exp(latex: Printer, exponent: sp.Expr) -> str:
    raised = latex(exponent)
    tall = exponent.has(*unevaluated.OPERATORS) or r"\frac" in raised
    return f"\\exp{latex.bracketed(exponent)}" if tall else f"e^{{{raised}}}"


def _log_tree(value: sp.Expr, base: sp.Expr = sp.E) -> sp.Expr:
    natural = sp.log(value, evaluate=False)
    return natural if base is sp.E else unevaluated.divide(natural, sp.log(base, evaluate=False))


# fmt: off
ENTRIES = [
    Function("Pow", "DLMF 4.2.28", counts=[2], readable=False,
        enclosure=_enclose_power,
        defined_as=lambda base, x: Node("exp", x) if base == Node("exp", number(1)) else None,
        expanded_as=lambda _, base, x: Node("exp", x * Node("log", base)), branches=_branches_of_power,
        small_parts=lambda _, base, x: [] if x.op == "number" else [(x, number(1))],
        rule=power),
    Function("exp", "DLMF 4.2.19", traits=Trait.REAL | Trait.FLATTENS,
        build=lambda x: sp.E if x is sp.S.One else unevaluated.power(sp.E, x), latex=_latex_exp,
        commands=["exp"], log_size=lambda x: x,
        enclosure=principal("exp"), holomorphic=acb.exp, small_parts=lambda _, x: [(x, number(1))],
        inverse=lambda y: [sp.log(y)],
        rule=lambda _, x: sp.exp(x),
        atom=Atom(sp.exp, derivative=sp.exp, analytic=True, signs=lambda _, x: POSITIVE)),
    Function("log", "DLMF 4.2.2", counts=[1, 2], traits=Trait.SCALE_FREE, build=_log_tree, latex=r"\log",
        subscript=1,
        enclosure=principal("log", poles=[0]),
        defined_as=lambda x, base=None: base and Node("log", x) / Node("log", base),
        holomorphic=lambda x: x.log(analytic=True), poles=lambda x: [x], inverse=lambda y: [sp.exp(y)],
        rule=log,
        atom=Atom(sp.log, derivative=lambda x: 1 / x, analytic=lambda facts, x: facts.holds(x, POSITIVE),
            signs=lambda facts, x: facts.sign(x - 1))),
    Function("ln", "DLMF 4.2.2", counts=[1, 2], build=_log_tree, latex=r"\ln"),
    Function("log1p", "DLMF 4.2.2", build=lambda x: _log_tree(unevaluated.add(sp.S.One, x))),
    Function("expm1", "DLMF 4.2.19", build=lambda x: unevaluated.add(unevaluated.power(sp.E, x), -1)),
]
