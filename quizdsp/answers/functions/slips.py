"""Recognise common slips from the values of a wrong answer."""

import numpy as np

from quizdsp.answers.functions.points import Complexes, Mask, Points
from quizdsp.answers.functions.slopes import Sampled

_ROUNDING = 0.006
_TELLING = 0.3
_SHIFTS = (1, -1, 2, -2, 3, -3)


def find_slip(given: Sampled, wanted: Sampled, points: Points, usable: Mask) -> str | None:
    answer, reference = given.values, wanted.values
    room = _ROUNDING * (np.abs(given.slopes).sum(axis=0) + abs(answer)) + given.noise + wanted.noise
    telling = usable & (room < _TELLING * abs(answer))
    if not telling.any():
        return None

    def matches(mended: Complexes, where: Mask = usable) -> bool:
        """Whether the answer is `mended`, wherever rounding leaves it a meaning."""
        return not (where & (telling | (answer == 0)) & (abs(answer - mended) > room)).any()

    if matches(reference):
        return None
    if matches(-reference):
        return "sign"
    on = reference != 0
    if np.count_nonzero(telling & ~on) > 3 and (telling & on).any() and matches(reference, on):
        return "step"
    first = int(np.argmax(telling * abs(answer) / room))
    if reference[first] and matches(reference * (answer[first] / reference[first])):
        return "gain"
    [(name, places), *others] = points.values.items()
    if others:
        return None
    if name == "z":
        return "delay" if any(matches(reference * places**shift) for shift in _SHIFTS[:4]) else None
    if name in points.integers:
        for shift in _SHIFTS:
            if matches(np.roll(reference, shift), usable & (places - np.roll(places, shift) == shift)):
                return "origin"
    on_axis = usable & (places.imag == 0)
    return "conjugate" if (on_axis & telling).any() and matches(reference.conj(), on_axis) else None
