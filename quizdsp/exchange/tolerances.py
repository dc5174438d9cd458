"""The grader's tolerances as plain distances, for a printed key or an LMS to apply."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace

from quizdsp.answers import Expected, Reading, prepare, read
from quizdsp.answers.kinds.lists import allowances
from quizdsp.answers.kinds.scalars import ANGLE_FLOOR
from quizdsp.answers.notation.units import radians_per
from quizdsp.answers.stability import sure_distance
from quizdsp.answers.tolerance import Tolerance
from quizdsp.authoring.variants.variant import Part

_NOISE = 1e-10
_BOX_IN_A_DISC = 1.42  # Two fields accept a box, whose corner is √2 times as far as its side.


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
    elif part.atol is None:
        found = [_narrowed(part, value, distance) for value, distance in zip(values, found, strict=True)]
    # Eight figures shed the grader's own allowance for float noise.
    return [float(f"{distance:.8g}") for distance in found]


def _narrowed(part: Part, value: complex, distance: float) -> float:
    """Short of the small mistakes that the grader refuses, but never short of a rounding to three figures."""
    if not cmath.isfinite(value):
        return distance
    parts = [abs(each) for each in (value.real, value.imag) if abs(each) > _NOISE * abs(value)]
    limits = [distance, *parts] if len(parts) > 1 else [distance]
    if part.kind == "set":
        limits.append(sure_distance(value, tolerance_of(part).rtol, in_z=not part.unit))
    elif part.kind == "number":
        limits += prepare(
            Expected("number", repr(float(value.real)), unit=part.unit, rtol=part.rtol)
        ).allowances()
    rounding = max((abs(float(f"{each:.3g}") - each) for each in parts), default=0)
    return min(distance, max(min(limits), _BOX_IN_A_DISC * rounding))
