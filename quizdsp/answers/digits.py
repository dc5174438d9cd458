"""Whether the digits of a typed value are a rounding of a true one.

A value is taken to show three figures at least, so 0.5 stands for 0.4995 to 0.5005.
"""

import cmath
import math
from typing import Self

from quizdsp.answers.notation.numerals import significant_figures
from quizdsp.answers.tree import Node, Number, unsigned

FEWEST_FIGURES = 3
_MOST_FIGURES = 8  # A value that needs more was typed exactly, or in another form.
_NOISE = 1e-11


class Numeral(float):
    """A value typed as one numeral, which remembers its figures: 1.00 says more than 1."""

    figures: int

    @classmethod
    def of(cls, value: float, text: str) -> Self:
        numeral = cls(value)
        numeral.figures = significant_figures(text)
        return numeral


def as_typed(value: complex, tree: Node) -> complex:
    """`value`, as a `Numeral` if its tree is one that ends in zeros."""
    literal = unsigned(tree)
    if isinstance(literal, Number) and "." in literal.text and literal.text.endswith("0"):
        return Numeral.of(value.real, literal.text)
    return value


def figures_shown(typed: float) -> int:
    """The fewest figures that spell the value, or as many as were typed."""
    spelling = f"{typed:.11e}"
    needed = len(spelling.partition("e")[0].lstrip("-").replace(".", "").rstrip("0"))
    return max(needed, typed.figures) if isinstance(typed, Numeral) else needed


def is_decimal(typed: complex) -> bool:
    """Whether both parts are short enough to have been typed as decimals."""
    return max(figures_shown(typed.real), figures_shown(typed.imag)) <= _MOST_FIGURES


def last_place(typed: float, fewest: int = FEWEST_FIGURES) -> float:
    """One in the last figure of a value that is not zero."""
    return 10.0 ** (math.floor(math.log10(abs(typed)) + 1e-13) + 1 - max(figures_shown(typed), fewest))


def _fits(true: float, typed: float, place: float, cut_off: bool) -> bool:
    if cut_off and typed * true >= 0 and 0 <= abs(true) - abs(typed) < place * (1 - 1e-6):
        return True
    return abs(true - typed) <= place / 2 + _NOISE * abs(true)


def _rounds_to(true: float, typed: float, fewest: int, cut_off: bool) -> bool:
    if not typed:
        return not true
    # Just below a power of ten the figures are ten times finer: 0.996 does not round to 1.00.
    finer = 10 if abs(true) < abs(typed) and f"{abs(typed):.11e}".startswith("1.00000000000") else 1
    return _fits(true, typed, last_place(typed, fewest) / finer, cut_off)


def in_rectangular_form(
    true: complex, typed: complex, fewest: int = FEWEST_FIGURES, cut_off: bool = False
) -> bool:
    """As `is_rounding`, part by part. The smaller part may stop at the larger's last place: 10.0 + 0.1j."""
    larger, smaller = sorted([(true.real, typed.real), (true.imag, typed.imag)], key=lambda p: -abs(p[1]))
    if not _rounds_to(*larger, fewest, cut_off):
        return False
    if not larger[1]:
        return not smaller[0]
    place = last_place(larger[1], fewest)
    return _fits(*smaller, min(place, last_place(smaller[1], 1)) if smaller[1] else place, cut_off)


def is_angle_rounding(true: float, typed: float, turn: float, fewest: int = FEWEST_FIGURES) -> bool:
    """As `is_rounding`, for an angle in the unit of which `turn` make a circle.

    It was typed in degrees, radians or multiples of π, perhaps a turn away: whichever gives a short decimal.
    """
    true = typed + math.remainder(true - typed, turn)
    for turns in (0, 1, -1):
        units = (turn, 360, math.tau, 2)
        spellings = [((true / turn + turns) * whole, (typed / turn + turns) * whole) for whole in units]
        if decimals := [pair for pair in spellings if is_decimal(pair[1])]:
            return any(_rounds_to(*pair, fewest, False) for pair in decimals)
    return False


def is_rounding(
    true: complex, typed: complex, *, fewest: int = FEWEST_FIGURES, cut_off: bool = False
) -> bool:
    """Whether `typed` is `true` to the figures that it shows. With `cut_off`, the rest may be dropped."""
    if not (true.imag or typed.imag):
        number = typed if isinstance(typed, float) else typed.real
        return _rounds_to(true.real, number, fewest, cut_off) or (
            not is_decimal(number) and _rounds_to(true.real / math.pi, number / math.pi, fewest, cut_off)
        )
    if in_rectangular_form(true, typed, fewest, cut_off):
        return True
    if typed.real and typed.imag and is_decimal(typed):
        return False
    return _rounds_to(abs(true), abs(typed), fewest, cut_off) and is_angle_rounding(
        cmath.phase(true), cmath.phase(typed), math.tau, fewest
    )
