"""How large a ball is, and how accurate."""

from functools import lru_cache

from flint import acb, arb, fmpq, fmpz

from .balls import UNKNOWN, Number, ball, is_finite


def size(x: Number) -> arb:
    """An upper bound on the absolute value."""
    return ball(x).abs_upper() if is_finite(x) else arb.pos_inf()


def radius(x: Number) -> arb:
    return ball(x).rad() if type(x) is not fmpq else arb(0)


def widen(x: Number, error: Number) -> Number:
    if not is_finite(error):
        return UNKNOWN
    blur = arb(0, size(error))
    return x + (acb(blur, blur) if type(x) is acb else blur)


def log2(x: Number) -> int:
    """The binary exponent of an upper bound on a finite number; far below any other for zero."""
    mantissa, exponent = size(x).man_exp()
    return int(exponent + fmpz(mantissa).bit_length()) if mantissa else -(1 << 4096)


def accurate_bits(x: Number) -> int:
    return 1 << 30 if type(x) is fmpq else int(x.rel_accuracy_bits())


@lru_cache(maxsize=1024)
def epsilon(bits: int) -> arb:
    return arb((1, -bits))
