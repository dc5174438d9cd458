"""Numbers, angles and lists as real-valued fields."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from quizdsp.answers import Samples, UnreadableAnswerError
from quizdsp.authoring.variants.variant import Part
from quizdsp.exchange.lms.fields import NumberField, UnsuitableError, WrongNumber
from quizdsp.exchange.tolerances import distances, reading_of, whole_turn

MAX_FIELDS = 40

_NOISE = 1e-9
_LARGEST_EXACT = 2**53
_ANGLE_RANGE = r"Give angles in radians, from $-\pi$ to $\pi$."
_DEGREE_RANGE = r"Give the angle in degrees, from $-180$ to $180$."


@dataclass(frozen=True)
class Quantity:
    """One value that the student is asked for. It is right within `distance`, in the complex plane."""

    label: str
    value: complex
    distance: float
    is_index: bool = False


Mistaken = tuple[Sequence[Quantity], str]  # a mistake's quantities, and its feedback


def numeric_fields(part: Part) -> tuple[list[NumberField], str]:
    """The fields of a part of any numeric kind, and what the student must be told about them."""
    right = _quantities(part, part.reference)
    if part.kind == "set":
        _require_clear_order(right)
    mistakes = [(wrong, m.feedback) for m in part.mistakes if (wrong := _mistaken(part, m.answer))]
    fields = split(part, right, mistakes)
    return fields, _instruction(part, right)


def split(part: Part, right: Sequence[Quantity], mistakes: Sequence[Mistaken]) -> list[NumberField]:
    """A mistake's feedback goes on the first field that it gets wrong."""
    is_complex = _is_complex(part, right)
    fields = [field for quantity in right for field in _components(part, quantity, is_complex)]
    if len(fields) > MAX_FIELDS:
        raise UnsuitableError(f"it would take {len(fields)} fields")
    for field in fields:
        if not math.isfinite(field.value) or (abs(field.value) > _LARGEST_EXACT and not field.tolerance):
            raise UnsuitableError("an LMS cannot take a number this large")
    for quantities, feedback in mistakes:
        if len(quantities) != len(right) or (_is_complex(part, quantities) and not is_complex):
            continue
        wrong = [field for quantity in quantities for field in _components(part, quantity, is_complex)]
        for position, (field, other) in enumerate(zip(fields, wrong, strict=False)):
            if not field.accepts(other.value) and math.isfinite(other.value):
                mistake = WrongNumber(other.value, other.tolerance, feedback)
                fields[position] = replace(field, mistakes=(*field.mistakes, mistake))
                break
    return fields


def _mistaken(part: Part, answer: str) -> list[Quantity]:
    try:
        return _quantities(
            replace(part, kind="number") if part.kind == "integer" and "." in answer else part, answer
        )
    except (UnreadableAnswerError, UnsuitableError):
        return []  # It could not be typed into these fields either.


def _quantities(part: Part, text: str) -> list[Quantity]:
    value: Any = reading_of(part, text).value
    if isinstance(value, Samples):
        return _samples(part, value)
    if not isinstance(value, tuple):
        value = _principal(value, whole_turn(part)) if part.kind == "angle" else value
        return [Quantity("", value, distances(part, [value])[0] if cmath.isfinite(value) else 0.0)]
    if not value:
        return [Quantity("How many there are", 0, 0.0, is_index=True)]
    if not all(map(cmath.isfinite, value)):
        raise UnsuitableError("an LMS cannot take infinity")
    if part.kind == "set":
        scale = max(map(abs, value)) or 1.0
        value = sorted(value, key=lambda member: (round(member.real / scale, 9), member.imag))
    return [
        Quantity(f"Value {number} of {len(value)}" if len(value) > 1 else "", item, distance)
        for number, (item, distance) in enumerate(zip(value, distances(part, value), strict=True), 1)
    ]


def _samples(part: Part, signal: Samples) -> list[Quantity]:
    """Asking for the first index keeps the origin part of the question."""
    samples = list(zip(signal.values, distances(part, signal.values), strict=True))
    filled = [offset for offset, (value, distance) in enumerate(samples) if abs(value) > distance]
    if not filled:
        return [Quantity("How many samples are not zero", 0, 0.0, is_index=True)]
    first = Quantity(
        "$n_0$, the index of the first sample that is not zero", signal.start + filled[0], 0.0, True
    )
    return [first] + [
        Quantity(f"The sample at $n = n_0{f' + {offset}' if offset else ''}$", value, distance)
        for offset, (value, distance) in enumerate(samples[filled[0] : filled[-1] + 1])
    ]


def _require_clear_order(members: Sequence[Quantity]) -> None:
    """Someone who rounds nearly equal real parts to a tie must still arrive at the same order."""
    for one, other in pairwise(members):
        reach = min(one.distance, other.distance)
        if other.value.real - one.value.real <= reach < one.value.imag - other.value.imag:
            raise UnsuitableError("two members are too close in real part to be put in order")


def _is_complex(part: Part, quantities: Sequence[Quantity]) -> bool:
    has_imaginary = any(abs(q.value.imag) > _NOISE * abs(q.value) for q in quantities)
    return part.kind == "complex" or part.form == "polar" or has_imaginary


def _components(part: Part, quantity: Quantity, is_complex: bool) -> Iterator[NumberField]:
    label, value, distance, unit = quantity.label, quantity.value, quantity.distance, part.unit or ""
    if quantity.is_index:
        yield NumberField(label, value.real, 0.0)
    elif part.kind == "angle":
        yield _angle(label, value.real, distance, whole_turn(part), unit or "rad")
    elif not is_complex:
        is_exact = distance < _NOISE * abs(value) and float(f"{value.real:.10g}") == value.real
        yield NumberField(label, _tidy(value.real, distance), 0.0 if is_exact else distance, unit)
    else:
        # The grader accepts a disc and two fields accept a box. This box is the largest inside the disc.
        side = float(f"{distance * 0.7071:.6g}")
        if part.form != "polar":
            yield NumberField(_named(label, "real part"), _tidy(value.real, distance), side, unit)
            yield NumberField(_named(label, "imaginary part"), _tidy(value.imag, distance), side, unit)
            return
        size = abs(value)
        yield NumberField(_named(label, "magnitude"), _tidy(size, distance), side, unit)
        if size > distance:
            reach = side / math.sqrt(size * (size + side))
            yield _angle(
                _named(label, "angle"), _principal(cmath.phase(value), math.tau), reach, math.tau, "rad"
            )


def _angle(label: str, value: float, distance: float, turn: float, unit: str) -> NumberField:
    value = _tidy(value, distance)
    return NumberField(label, value, distance, unit, equivalents=(value + turn, value - turn))


def _principal(angle: float, turn: float) -> float:
    wrapped = math.remainder(angle, turn)
    return turn / 2 if abs(abs(wrapped) - turn / 2) < _NOISE else wrapped


def _tidy(value: float, distance: float) -> float:
    return 0.0 if abs(value) < 1e-6 * distance else value


def _named(label: str, component: str) -> str:
    return f"{label}, {component}" if label else component.capitalize()


def _instruction(part: Part, right: Sequence[Quantity]) -> str:
    sentences = []
    is_complex = _is_complex(part, right)
    if part.kind == "set" and len(right) > 1:
        order = (
            "real part, and by increasing imaginary part where real parts are equal"
            if is_complex
            else "value"
        )
        sentences.append(f"List them by increasing {order}. A repeated one is listed each time.")
    elif part.kind == "sequence" and len(right) > 1:
        sentences.append("Value 1 is the first in the sequence.")
    if part.rtol == 0 and not part.atol and part.kind not in ("integer", "angle"):
        sentences.append("Do not round.")
    if part.kind == "angle":
        sentences.append(_DEGREE_RANGE if math.isclose(whole_turn(part), 360) else _ANGLE_RANGE)
    elif part.form == "polar":
        sentences.append(_ANGLE_RANGE)
    elif is_complex:
        sentences.append("The imaginary part of $a + jb$ is $b$, without the $j$.")
    return " ".join(sentences)
