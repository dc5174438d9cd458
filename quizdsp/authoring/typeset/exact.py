"""Recognising the exact number behind a float: 0.7853981633974483 is π/4."""

import math
from dataclasses import dataclass
from functools import lru_cache

_TOLERANCE = 2e-12
_SURDS = (2, 3, 5, 6, 7, 10, 11, 13, 14, 15, 17)


@dataclass(frozen=True)
class Exact:
    """numerator / denominator × √root × π^pi_power, of a positive number."""

    numerator: int
    denominator: int
    root: int = 1
    pi_power: int = 0


def is_short_decimal(value: float, figures: int = 6) -> bool:
    """Whether the number can be written out exactly in a few figures, or is whole."""
    if abs(value) < 1e11 and abs(value - round(value)) <= _TOLERANCE * abs(value):
        return True
    return abs(float(f"{value:.{figures}g}") - value) <= _TOLERANCE * abs(value)


def as_ratio(value: float, largest_denominator: int) -> tuple[int, int] | None:
    """The first convergent of a positive number's continued fraction that equals it, if one is small."""
    rest, (top, bottom), (last_top, last_bottom) = value, (1, 0), (0, 1)
    while rest < 1e9:
        digit = math.floor(rest)
        top, bottom, last_top, last_bottom = digit * top + last_top, digit * bottom + last_bottom, top, bottom
        if bottom > largest_denominator or top * bottom > 1e8:
            break
        if abs(top / bottom - value) <= _TOLERANCE * value:
            return top, bottom
        rest = 1 / (rest - digit) if rest > digit else math.inf
    return None


@lru_cache(maxsize=4096)
def recognise(value: float) -> Exact | None:
    """A simple fraction, multiple of π or 1/π, or surd that equals a positive number."""
    if (ratio := as_ratio(value, 100)) and ratio[0] < 1000:
        return Exact(*ratio)
    if ratio := as_ratio(value / math.pi, 1000):
        return Exact(*ratio, pi_power=1)
    if (ratio := as_ratio(value * math.pi, 20)) and ratio[0] < 100:
        return Exact(*ratio, pi_power=-1)
    if as_ratio(value * value, 400):
        for root in _SURDS:
            if (ratio := as_ratio(value / math.sqrt(root), 20)) and ratio[0] < 100:
                return Exact(*ratio, root=root)
    return None
