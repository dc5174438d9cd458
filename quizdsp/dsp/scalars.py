"""Checks that turn whatever a formula passed into a plain, finite Python number."""

import cmath
import numbers

from quizdsp.dsp.limits import DspError

LARGEST_EXACT_INTEGER = 2**53


def as_number(value: object) -> complex:
    """An int, a float, or a complex number if it has an imaginary part."""
    if isinstance(value, int) and abs(value) <= LARGEST_EXACT_INTEGER:
        return int(value)
    if not isinstance(value, (float, complex, numbers.Complex)):
        raise DspError(f"expected a number, not a value of type {type(value).__name__}")
    try:
        number = complex(value)
    except OverflowError:
        raise DspError("the number is too large") from None
    if not cmath.isfinite(number):
        raise DspError("expected a finite number")
    # Adding zero turns -0.0, whose angle and printed form differ, into 0.0.
    return number + 0j if number.imag else number.real + 0.0


def as_real(value: object) -> float:
    number = as_number(value)
    if number.imag:
        raise DspError(f"expected a real number, not {number:g}")
    return float(number.real)


def as_whole(value: object, low: int, high: int) -> int:
    number = as_real(value)
    if not (number.is_integer() and low <= number <= high):
        raise DspError(f"expected a whole number from {low} to {high}, not {number:.16g}")
    return int(number)
