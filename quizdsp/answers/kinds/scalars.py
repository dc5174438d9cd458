"""Numbers, integers, complex numbers and angles."""

import math
import re
from fractions import Fraction
from functools import cached_property

from quizdsp.answers.counts import is_count
from quizdsp.answers.digits import is_angle_rounding
from quizdsp.answers.evaluation import constant_value, exact_value, no_value
from quizdsp.answers.forms import VALUE_FORMS
from quizdsp.answers.kinds.base import RIGHT, Grader, Mark, Setting, Tolerance
from quizdsp.answers.kinds.quantities import (
    bounded,
    distance,
    find_slip,
    quantity_value,
    read_quantity,
    show_value,
    typeset_unit,
    with_unit,
)
from quizdsp.answers.kinds.restated import read_restated
from quizdsp.answers.notation.labels import bare_value
from quizdsp.answers.notation.names import DECIBELS, MODULUS, PHASE, VARIANCE
from quizdsp.answers.notation.printing import show_number, typeset_numbers
from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.units import is_known_unit, radians_per
from quizdsp.answers.phrases.indices import with_sums_written_out
from quizdsp.answers.stability import crosses_circle
from quizdsp.answers.tolerance import DEFAULT_RTOL, is_mirrored

ANGLE_FLOOR = 0.005  # radians
_ANGLE_NOISE = 1e-11  # turns
_COUNTED_UNITS = frozenset({"sample", "samples", "taps", "points", "bins"})
_SHORT_OF_THE_NEXT_COUNT = 0.25
_WHOLE_WITHIN = 1e-13
_LARGEST_ANGLE = 1e9  # Past this, floats no longer say where in the turn an angle falls.
_FINEST_SHARE_OF_PI = 360
_THOUSANDS = re.compile(r"^(-?[1-9]\d{0,2}),(\d{3})(?=$|[ -]?[a-zA-Z][^\d]*$)")
_LAG_AS_LABEL = re.compile(r"^(?:the )?(?:phase )?(lag|lead) ?(?:[=:≈]|is) ?", re.IGNORECASE)
_UNIT_IN_LABEL = re.compile(r"[^=:]+?(?: ?[([]| in )([a-zA-Zμ/]{2,12})[)\]]? ?[=:≈]")
_PAIR = re.compile(r"\(\s*-?[\d.]+,\s*-?[\d.]+\s*\)")


class NumberGrader(Grader[complex]):
    forms = VALUE_FORMS

    def read(self, text: Text) -> complex:
        return quantity_value(self.bare(text), self.setting)

    def bare(self, text: Text) -> Text:
        if PHASE in self.labels:
            text = text.sub(_LAG_AS_LABEL, r"\1 of ")
        bare = bare_value(text, asked=self.labels)
        stated = self.setting.unit and _UNIT_IN_LABEL.match(text.string, 0, len(text) - len(bare))
        if stated and is_known_unit(stated[1]) and bare.string[-1:].isdigit():
            return bare.spliced(len(bare), len(bare), f" {stated[1]}")
        return bare

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """What the part asks for, and the customary names of a gain, a variance, a level or a phase."""
        asked, unit = self.setting.wording.labels, self.setting.unit
        has_bars = any(label != MODULUS and re.search(r"\||vert", label) for label in asked)
        customary = {MODULUS: not has_bars, DECIBELS: unit == "dB", PHASE: unit and radians_per(unit)}
        return (*asked, VARIANCE, *(label for label, fits in customary.items() if fits))

    def show(self, value: complex) -> str:
        return with_unit(show_value(value, self.setting), self.setting.unit)

    def typeset(self, value: complex) -> str:
        return typeset_numbers(show_value(value, self.setting)) + typeset_unit(self.setting.unit)

    def allowances(self, reference: complex, tolerance: Tolerance) -> list[float]:
        room = tolerance.around(reference)
        counted = self.setting.unit in _COUNTED_UNITS and is_count(reference.real) and tolerance.only_at_zero
        return [min(room, _SHORT_OF_THE_NEXT_COUNT) if counted else room]

    def meets(self, reference: complex, answer: complex, tolerance: Tolerance) -> bool:
        [room] = self.allowances(reference, tolerance)
        may_be_a_pole = not self.setting.unit and tolerance.only_at_zero and tolerance.rtol <= DEFAULT_RTOL
        return tolerance.accepts(reference, answer, room) and not (
            may_be_a_pole and crosses_circle(reference, answer)
        )

    def distance(self, reference: complex, answer: complex) -> float:
        return distance(reference, answer)

    def mark(self, reference: complex, answer: complex, tolerance: Tolerance) -> Mark:
        def is_right(values: list[complex]) -> bool:
            return self.meets(reference, values[0], tolerance)

        if is_right([answer]):
            return RIGHT
        return Mark(0.0, find_slip([reference], [answer], self.setting.unit, is_right))

    def example(self) -> str:
        return "0.375 or 2.5e-3" if self.setting.form == "decimal" else "0.375, 3/8 or sqrt(2)/2"


class IntegerGrader(NumberGrader):
    def read(self, text: Text) -> int:
        text = with_sums_written_out(self.bare(text))
        return read_restated(text, self.setting, self.whole_value, lambda one, other, share: one == other)

    @staticmethod
    def whole_value(text: Text, setting: Setting) -> int:
        tree, factor = read_quantity(text.sub(_THOUSANDS, r"\1\2"), setting)
        if factor != 1:
            tree, factor = read_quantity(text, setting)  # 1,024 kHz could be 1024 Hz.
        value = bounded(constant_value(tree) * factor)
        try:
            exact = exact_value(tree)
        except ZeroDivisionError as error:
            raise no_value(error) from None
        if exact is not None:
            exact *= Fraction(f"{factor:.12g}")
            if exact.denominator == 1:
                return exact.numerator
        elif abs(value - round(value.real)) <= _WHOLE_WITHIN * max(1, abs(value)):
            return round(value.real)
        raise text.error("The answer is a whole number, and this is not one.")

    def allowances(self, reference: complex, tolerance: Tolerance) -> list[float]:
        return [0.0]

    def mark(self, reference: complex, answer: complex, tolerance: Tolerance) -> Mark:
        return RIGHT if answer == reference else Mark(0.0, "sign" if answer == -reference else None)

    def example(self) -> str:
        return "a whole number, such as 37"


class ComplexGrader(NumberGrader):
    @cached_property
    def labels(self) -> tuple[str, ...]:
        return self.setting.wording.labels

    def read(self, text: Text) -> complex:
        text = self.bare(text)
        if _PAIR.fullmatch(text.string):
            raise text.error("Write a complex number with j, as in 3 - 4j, not as a pair.")
        return complex(quantity_value(text, self.setting, polar=True))

    def example(self) -> str:
        examples = {
            "polar": "5∠30°, 5<30 deg or 5e^(j pi/6)",
            "rectangular": "3 - 4j",
            "decimal": "0.3 - 0.4j",
        }
        return examples.get(self.setting.form or "", "3 - 4j or 5∠30°")


class AngleGrader(NumberGrader):
    @property
    def radians(self) -> float:
        """The size of the part's unit."""
        return radians_per(self.setting.unit) or 1.0

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return (*self.setting.wording.labels, PHASE)

    def read(self, text: Text) -> float:
        text = self.bare(text)
        value = quantity_value(text.cut(int(text.string.startswith("∠"))), self.setting, angle=True)
        if value.imag:
            raise text.error("An angle is a real number. Give it without j.")
        if abs(value) > _LARGEST_ANGLE:
            raise text.error("This angle is too large. Give it within a turn or so of zero.")
        return value.real

    def show(self, value: complex) -> str:
        return show_number(value) + (" rad" if self.radians == 1 else "°")

    def typeset(self, value: complex) -> str:
        half_turns = Fraction(value.real / math.pi).limit_denominator(_FINEST_SHARE_OF_PI)
        if self.radians == 1 and half_turns and math.isclose(half_turns * math.pi, value.real, rel_tol=1e-13):
            top, bottom = abs(half_turns).as_integer_ratio()
            size = rf"{top if top > 1 else ''}\pi"
            size = rf"\frac{{{size}}}{{{bottom}}}" if bottom > 1 else size
            return ("-" if half_turns < 0 else "") + size + typeset_unit("rad")
        return typeset_numbers(self.show(value)).replace(" rad", typeset_unit("rad"))

    def allowances(self, reference: complex, tolerance: Tolerance) -> list[float]:
        principal = self.distance(0, reference)
        return [max(tolerance.around(principal), ANGLE_FLOOR / self.radians) * (1 + 1e-9)]

    def distance(self, reference: complex, answer: complex) -> float:
        return abs(math.remainder((answer - reference).real, math.tau / self.radians))

    def meets(self, reference: complex, answer: complex, tolerance: Tolerance) -> bool:
        """Near 0 and near half a turn, an angle's negative is within tolerance of it."""
        wanted, given, turn = reference.real, answer.real, math.tau / self.radians
        [room], gap = self.allowances(reference, tolerance), self.distance(reference, answer)
        if gap > room or gap <= _ANGLE_NOISE * turn:
            return gap <= room
        off_the_axis = (math.remainder(angle, turn / 2) for angle in (wanted, given))
        negated = is_mirrored(*off_the_axis) or is_angle_rounding(-wanted, given, turn)
        return not (negated or tolerance.rounding_only) or is_angle_rounding(wanted, given, turn)

    def example(self) -> str:
        if self.radians != 1:
            return "-22.5, in degrees"
        return "-0.39 in radians, or -22.5°" if self.setting.form == "decimal" else "-pi/8, -0.39 or -22.5°"
