"""Arithmetic on single numbers that, like a person, does not carry float noise along."""

import cmath
from typing import TypeGuard

from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.formula.budget import MAX_INTEGER

Number = int | float | complex
NUMBERS, REALS = (int, float, complex), (int, float)  # A union would be built anew at every test.
NOISE = 1e-13
_SAME = 1e-10


def is_number(value: object) -> TypeGuard[Number]:
    return isinstance(value, NUMBERS)


def clean(value: Number, scale: float = 0.0) -> Number:
    """Drop what is only noise beside `scale` or the number's own size; a real result comes back real."""
    if isinstance(value, int):
        return value if abs(value) <= MAX_INTEGER else float(value)
    if type(value) is float and NOISE * scale < abs(value):
        return value
    if cmath.isnan(value):
        raise FormulaError("The result is undefined.")
    if cmath.isinf(value):
        return value
    floor = NOISE * max(scale, abs(value))
    real = value.real if abs(value.real) > floor else 0.0
    return complex(real, value.imag) if abs(value.imag) > floor else real


def add(left: Number, right: Number) -> Number:
    return clean(left + right, abs(left))


def power(base: Number, exponent: Number) -> Number:
    if isinstance(exponent, float) and exponent.is_integer():
        exponent = int(exponent)
    if isinstance(base, int) and isinstance(exponent, int) and abs(exponent) * base.bit_length() > 200:
        base = float(base)  # Overflows at once, where a whole number would grow without end.
    return clean(base**exponent)


def same(left: Number, right: Number) -> bool:
    """Equal but for float noise, so that 0.3 - 0.1 is 0.2."""
    if isinstance(left, int) and isinstance(right, int):
        return left == right
    return cmath.isclose(left, right, rel_tol=_SAME)


def real(value: object) -> int | float:
    if isinstance(value, REALS):
        return value
    raise FormulaError(f"Expected a real number, not {describe(value)}.")


def whole(value: object) -> int:
    number = real(value)
    if not same(number, round(number)):
        raise FormulaError(f"Expected a whole number, not {number:g}.")
    return round(number)


def describe(value: object) -> str:
    """Name a value's type as an author thinks of it."""
    if isinstance(value, complex):
        return "a complex number"
    if is_number(value):
        return "a number"
    names = {"str": "a string", "list": "a list", "Signal": "a signal", "Drawing": "a figure"}
    names |= {
        "Region": "a region",
        "Curve": "a curve",
        "Tex": "typeset maths",
        "Equation": "an equation",
        "Design": "a filter",
        "Outcome": "a condition",
    }
    return names.get(type(value).__name__, "an expression in a variable")
