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
        judged = where & (telling | (answer == 0))
        return bool((abs(answer - mended) <= room)[judged].all() and (judged & telling).any())

    if matches(reference):
        return None
    if matches(-reference):
        return "sign"
    if len(given.gates) < len(wanted.gates) and matches(reference, usable & (reference != 0)):
        return "step"
    surest = np.where(telling, abs(answer) / room, 0).argmax()
    if matches(reference * (answer[surest] / reference[surest])):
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
    return "conjugate" if matches(reference.conj(), usable & (places.imag == 0)) else None
