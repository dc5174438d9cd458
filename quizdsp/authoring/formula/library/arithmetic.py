"""Arithmetic"""

import math
from collections.abc import Callable

from quizdsp.authoring.formula import scalars, terms
from quizdsp.authoring.formula.elementary import ELEMENTARY
from quizdsp.authoring.formula.scalars import real, whole
from quizdsp.authoring.formula.values import Value, each, operand

_MEANINGS = {
    "sqrt": "The principal square root; imaginary for a negative number.",
    "exp": "e to the power x.",
    "ln": "The natural logarithm.",
    "log10": "The logarithm to base 10.",
    "log2": "The logarithm to base 2.",
    "abs": "The modulus.",
    "conj": "The complex conjugate.",
    "Re": "The real part.",
    "Im": "The imaginary part.",
    "arg": "The angle in radians, in (-π, π].",
    "sinc": "sin(πx)/(πx), and 1 at x = 0.",
    "u": "The unit step: 1 for x ≥ 0, else 0.",
    "delta": "The unit impulse sequence: 1 for x = 0, else 0.",
}


def _elementary(name: str) -> Callable[[Value], Value]:
    def function(x: Value) -> Value:
        return each(lambda item: terms.call(name, operand(item)), x)

    function.__doc__ = _MEANINGS.get(name, f"The function {name}; angles are in radians.")
    return function


def _settled(x: Value) -> float:
    """A number that misses a whole one only by float noise is that whole number."""
    return round(x) if scalars.same(real(x), round(x)) else real(x)


def floor(x: Value) -> Value:
    """The largest whole number that is not above x."""
    return each(lambda item: math.floor(_settled(item)), x)


def ceil(x: Value) -> Value:
    """The smallest whole number that is not below x."""
    return each(lambda item: math.ceil(_settled(item)), x)


def round_(x: Value, places: int = 0) -> Value:
    """x to a number of decimal places, with halves going away from zero."""
    scale = 10.0 ** whole(places)

    def rounded(item: Value) -> Value:
        if isinstance(item, complex):
            return complex(rounded(item.real), rounded(item.imag))
        count = sign(item) * floor(abs(item) * scale + 0.5)
        return count / scale if places else count

    return each(rounded, x)


def significant(x: Value, figures: int = 4) -> Value:
    """x to a number of significant figures."""
    pattern = f".{min(whole(figures), 17)}g"

    def rounded(item: Value) -> Value:
        if isinstance(item, terms.Term):
            return terms.rebuild(item, [rounded(child) for child in item.children()])
        return scalars.clean(complex(float(format(item.real, pattern)), float(format(item.imag, pattern))))

    return each(lambda item: rounded(operand(item)), x)


def clear_of_integer(x: float, margin: float = 0.05) -> bool:
    """Whether x is at least `margin` from every whole number. Require it of a bound that is rounded up."""
    return abs(real(x) - round(x)) >= real(margin)


def sign(x: Value) -> Value:
    """-1, 0 or 1."""
    return each(lambda item: (real(item) > 0) - (item < 0), x)


def atan2(y: float, x: float) -> float:
    """The angle of the point (x, y) in radians, in (-π, π]."""
    return math.atan2(real(y) + 0.0, real(x))


def gcd(*numbers: int) -> int:
    """The greatest common divisor."""
    return math.gcd(*map(whole, numbers))


def lcm(*numbers: int) -> int:
    """The least common multiple."""
    return math.lcm(*map(whole, numbers))


def factorial(n: int) -> int:
    """n!, for n up to 170."""
    if whole(n) > 170:
        raise OverflowError
    return math.factorial(whole(n))


FUNCTIONS: dict[str, Callable[..., Value]] = {
    **{name: _elementary(name) for name in ELEMENTARY},
    "floor": floor,
    "ceil": ceil,
    "round": round_,
    "significant": significant,
    "clear_of_integer": clear_of_integer,
    "sign": sign,
    "atan2": atan2,
    "gcd": gcd,
    "lcm": lcm,
    "factorial": factorial,
}
