"""Numbers as a textbook would print them on a figure."""

import cmath
import math
from collections.abc import Iterable
from functools import lru_cache

# No fifths or tenths, which read better as decimals.
DENOMINATORS = (1, 2, 3, 4, 6, 7, 8, 9, 11, 12, 15, 16)


def decimal(value: float, digits: int = 4) -> str:
    """`value` to `digits` significant figures, with a power of ten only when very large or small."""
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    if -4 <= int(exponent) < 6:
        text = f"{float(f'{mantissa}e{exponent}') + 0.0:.10g}"
    else:
        text = f"{float(mantissa):.10g}×10^{{{int(exponent)}}}"
    return text.replace("-", "−")


@lru_cache(maxsize=1024)
def numeral(value: float) -> str:
    """A short decimal, a simple fraction or a multiple of π if one is exact, else four figures."""
    if _is_short(value, 6):
        return decimal(value, 6)
    if text := _fraction(value, ""):
        return text
    if _is_short(value / math.pi, 4) or _fraction(value / math.pi, "π"):
        return times_pi(value)
    return decimal(value)


def times_pi(value: float) -> str:
    if abs(value) < 1e-12:
        return "0"
    return _fraction(value / math.pi, "π") or decimal(value / math.pi) + "π"


def rectangular(value: complex) -> str:
    noise = 1e-9 * abs(value)
    if abs(value.imag) <= noise:
        return numeral(value.real)
    size = numeral(abs(value.imag))
    imaginary = "j" if size == "1" else f"j{size}"
    if abs(value.real) <= noise:
        return imaginary if value.imag > 0 else f"−{imaginary}"
    return f"{numeral(value.real)} {'+' if value.imag > 0 else '−'} {imaginary}"


def polar(value: complex) -> str:
    if abs(value.imag) <= 1e-9 * abs(value):
        return numeral(value.real)
    radius = numeral(abs(value))
    radius = f"({radius})" if "/" in radius else radius
    sign = "−" if value.imag < 0 else ""
    return f"{'' if radius == '1' else radius}e^{{{sign}j{numeral(abs(cmath.phase(value)))}}}"


def by_eye(value: float, span: float) -> float:
    """`value` rounded as coarsely as a reader could take it from an axis that covers `span`."""
    return round(value, -math.floor(math.log10(span / 25))) + 0.0


def listed(phrases: Iterable[str]) -> str:
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last


def _is_short(value: float, digits: int) -> bool:
    return math.isclose(value, float(f"{value:.{digits}g}"), rel_tol=1e-11)


def _fraction(value: float, unit: str) -> str | None:
    for denominator in DENOMINATORS:
        numerator = round(abs(value) * denominator)
        is_exact = abs(abs(value) * denominator - numerator) < 1e-9
        if is_exact and 0 < numerator < 100 and math.gcd(numerator, denominator) == 1:
            top = unit if numerator == 1 and unit else f"{numerator}{unit}"
            return ("−" if value < 0 else "") + (top if denominator == 1 else f"{top}/{denominator}")
    return None
