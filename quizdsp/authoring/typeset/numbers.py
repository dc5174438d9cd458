"""Numbers in LaTeX: exact where that is short, else to four figures."""

import cmath
import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from quizdsp.authoring.formula.scalars import Number, clean
from quizdsp.authoring.typeset.exact import Exact, as_ratio, is_short_decimal, recognise
from quizdsp.authoring.typeset.fragments import Binding, Tex, multiplied, negated, over, raised, summed


@dataclass(frozen=True)
class Style:
    """How to write numbers. `slash` keeps fractions on one line."""

    prefer: Literal["auto", "decimal", "fraction", "polar"] = "auto"
    figures: int = 4
    slash: bool = False


AUTO = Style()


@lru_cache(maxsize=8192)
def number_tex(value: Number, style: Style = AUTO) -> Tex:
    if style.prefer == "polar":
        return _polar(value, replace(style, prefer="auto"))
    if not value.imag:
        return _real(value.real, style)
    real, imaginary = _real(value.real, style), _imaginary(value.imag, style)
    if not value.real:
        return imaginary
    if style.prefer != "decimal" and (real.rounded or imaginary.rounded):
        return number_tex(value, replace(style, prefer="decimal"))
    return summed([real, imaginary])


def _polar(value: Number, style: Style) -> Tex:
    angle = cmath.phase(clean(value))
    if not angle:
        return _real(abs(value), style)
    phasor = raised(Tex("e"), _imaginary(angle, replace(style, slash=True)))
    modulus = _real(abs(value), style)
    return phasor if modulus.text == "1" else multiplied([modulus, phasor])


def _imaginary(value: float, style: Style) -> Tex:
    size = _real(abs(value), style)
    term = Tex("j") if size.text == "1" else Tex("j" + size.text, Binding.PRODUCT, size.rounded)
    return negated(term) if value < 0 else term


def _real(value: float, style: Style) -> Tex:
    if value < 0:
        return negated(_real(-value, style))
    if value == math.inf:
        return Tex(r"\infty")
    if isinstance(value, int) and value < 10**15:
        return Tex(str(int(value)))
    if style.prefer == "fraction" and (ratio := as_ratio(value, 10_000)):
        return _exact(Exact(*ratio), style)
    if is_short_decimal(value, style.figures if style.prefer == "decimal" else 6):
        return _decimal(f"{value:.11g}", rounded=False)
    if style.prefer != "decimal" and (exact := recognise(value)):
        return _exact(exact, style)
    whole_digits = len(f"{value:.0f}")
    digits = f"{value:.0f}" if style.figures <= whole_digits <= 6 else f"{value:#.{style.figures}g}"
    return _decimal(digits, rounded=not is_short_decimal(value, style.figures))


def _decimal(digits: str, *, rounded: bool) -> Tex:
    mantissa, _, exponent = digits.partition("e")
    mantissa = mantissa.rstrip(".")
    if not exponent:
        return Tex(mantissa, Binding.ATOM, rounded)
    ten = f"10^{{{int(exponent)}}}"
    return Tex(ten if mantissa == "1" else rf"{mantissa} \times {ten}", Binding.PRODUCT, rounded)


def _exact(exact: Exact, style: Style) -> Tex:
    top, bottom = exact.numerator, exact.denominator
    # Filter edges are written 0.2π and 0.35π, but standard angles π/4 and 5π/6.
    if exact.pi_power == 1 and style.prefer == "auto" and bottom % 5 == 0 and 1000 % bottom == 0:
        return Tex(rf"{top / bottom:.11g}\pi", Binding.PRODUCT)
    above = r"\pi" if exact.pi_power == 1 else rf"\sqrt{{{exact.root}}}" if exact.root > 1 else ""
    numerator = _times(top, above)
    denominator = _times(bottom, r"\pi" if exact.pi_power == -1 else "")
    return numerator if denominator.text == "1" else over(numerator, denominator, slash=style.slash)


def _times(count: int, symbol: str) -> Tex:
    if not symbol:
        return Tex(str(count))
    if count == 1:
        return Tex(symbol, Binding.ATOM if symbol == r"\pi" else Binding.POWER)
    return Tex(f"{count}{symbol}", Binding.PRODUCT)
