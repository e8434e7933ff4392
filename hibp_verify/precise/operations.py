"""The value operations of the port protocol, to any number of digits."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import mpmath
from flint import arb

from .._precision import precision_lock
from . import laws
from .balls import resolve
from .fields import Field
from .levy import read_levy
from .shapes import read_draw, read_group, read_model, read_totals

DIGITS_LIMIT = 10_000

Enclosure = Callable[[], arb]


def _laplace_exponent(args: Field) -> Enclosure:
    levy, kappa = read_levy(args.only("levy", "kappa").get("levy")), args.get("kappa").within(0, closed=True)
    return lambda: levy.laplace_exponent(arb(kappa))


def _mtp_logpmf(args: Field) -> Enclosure:
    levy, kappa = read_levy(args.only("levy", "kappa", "m").get("levy")), args.get("kappa").within(0)
    return partial(laws.mtp_logpmf, levy, arb(kappa), args.get("m").integer(0))


def _log_ecpf(args: Field) -> Enclosure:
    args.only("levy", "mass", "kappa", "counts")
    levy, mass = read_levy(args.get("levy")), args.get("mass", 1).within(0)
    kappa, counts = args.get("kappa").within(0), args.get("counts").integers(1)
    return partial(laws.log_ecpf, levy, mass, arb(kappa), counts)


def _of_a_model(law: Callable[..., arb], name: str, read: Callable[..., Any], args: Field) -> Enclosure:
    model = read_model(args.only("model", name).get("model"))
    return partial(law, model, read(args.get(name), model))


# Each checks its arguments once, and returns a function that encloses the value at the working precision.
OPERATIONS: dict[str, Callable[[Field], Enclosure]] = {
    "laplace_exponent": _laplace_exponent,
    "psi": lambda args: read_group(args.only("group").get("group")).psi,
    "mtp_logpmf": _mtp_logpmf,
    "log_ecpf": _log_ecpf,
    "log_marginal": partial(_of_a_model, laws.log_marginal, "draw", read_draw),
    "log_likelihood": partial(_of_a_model, laws.log_likelihood, "totals", read_totals),
}


def evaluate(op: str, args: Mapping[str, Any], digits: int = 50) -> mpmath.mpf:
    """A value of the port protocol, right to at least ``digits`` significant digits.

    A real parameter means that exact double. The result keeps its digits whatever ``mpmath.mp.dps`` is:
    show them with ``mpmath.nstr(value, digits)``. Bad arguments raise ``ValueError``.
    """
    read = OPERATIONS[Field(op, "operation").choice(OPERATIONS)]
    digits = Field(digits, "digits").integer(1, DIGITS_LIMIT)
    with precision_lock():
        return resolve(read(Field(args)), digits)


def evaluate_text(op: str, args: Mapping[str, Any], digits: int) -> str:
    """The value rounded to ``digits`` significant digits, in the syntax of a JSON number, or ``-inf``."""
    text: str = mpmath.nstr(evaluate(op, args, digits), int(digits), strip_zeros=False, min_fixed=-6)
    return text.replace(".e", "e").removesuffix(".")
