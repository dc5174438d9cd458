"""The grader's tolerances as plain distances, for a printed key or an LMS to apply."""

import math
from collections.abc import Sequence
from dataclasses import replace

from quizdsp.answers import Reading, read
from quizdsp.answers.kinds.lists import allowances
from quizdsp.answers.kinds.scalars import ANGLE_FLOOR
from quizdsp.answers.notation.units import radians_per
from quizdsp.answers.tolerance import Tolerance
from quizdsp.authoring.variants.variant import Part


def with_quiz_tolerance(part: Part, rtol: float | None) -> Part:
    return part if part.rtol is not None else replace(part, rtol=rtol)


def tolerance_of(part: Part) -> Tolerance:
    return Tolerance.of(part.rtol, part.atol)


def reading_of(part: Part, text: str) -> Reading:
    """A reference or a mistake, in whatever form it is written."""
    keys = [option.key for option in part.options]
    return read(part.kind, text, variables=part.variables, unit=part.unit, options=keys)


def whole_turn(part: Part) -> float:
    """2π in an angle's unit."""
    return math.tau / (radians_per(part.unit) or 1.0)


def distances(part: Part, values: Sequence[complex]) -> list[float]:
    """How far each of a part's values may be off."""
    if part.kind == "integer":
        return [0.0] * len(values)
    found = allowances(values, tolerance_of(part))
    if part.kind == "angle":
        found = [max(distance, ANGLE_FLOOR * whole_turn(part) / math.tau) for distance in found]
    # Eight figures shed the grader's own allowance for float noise.
    return [float(f"{distance:.8g}") for distance in found]
