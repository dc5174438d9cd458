"""The oracle of a filter part: its specification measured by SciPy, and a design that SciPy made for it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import signal

import quizdsp
from quizdsp import answers


@dataclass
class Mask:
    """`bands` lists (from, to, least dB, most dB). `also` is any further condition on b and a."""

    fs: float
    bands: list
    design: object
    order: int
    linear_phase: bool = False
    also: Callable = lambda b, a: True

    def assert_grades(self, variant, part):
        """The key meets the specification, SciPy's own design earns the marks, and half its gain does not."""
        where = (variant.template, variant.values)
        assert self.is_met_by(answers.read("filter", part.reference).value.sections), where
        graded = quizdsp.grade(variant, {part.name: repr(self.design)}).parts[part.name]
        assert graded.verdict == "correct", (*where, graded.message)
        b, a = self._multiplied(answers.read("filter", graded.read_as).value.sections)
        assert quizdsp.grade(variant, {part.name: repr((b / 2, a))}).parts[part.name].verdict == "incorrect"

    def is_met_by(self, sections):
        b, a = self._multiplied(sections)
        for start, end, least, most in self.bands:
            gain = abs(signal.freqz(b, a, worN=np.linspace(start, end, 2000), fs=self.fs)[1])
            if gain.min() < 10 ** ((least - 1e-6) / 20) or gain.max() > 10 ** ((most + 1e-6) / 20):
                return False
        mirrored = len(a) == 1 and (np.allclose(b, b[::-1]) or np.allclose(b, -b[::-1]))
        fits = max(len(b), len(a)) <= self.order + 1 and (mirrored or not self.linear_phase)
        return fits and all(abs(np.roots(a)) < 1) and self.also(b, a)

    @staticmethod
    def _multiplied(sections):
        b, a = np.ones(1), np.ones(1)
        for top, bottom in sections:
            b, a = np.convolve(b, top), np.convolve(a, bottom)
        return b, a


def around(level, room):
    return level - room, level + room


def below(level):
    return -np.inf, level
