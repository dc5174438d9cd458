"""How near a value must be. Tolerance forgives rounding, and no mistake that happens to be small."""

import math
from typing import NamedTuple, Self

from quizdsp.answers.digits import is_rounding

DEFAULT_RTOL = 0.01
DEFAULT_ATOL = 1e-12
# References carry twelve figures. This much of a tolerance, and of a fractional reference, is noise.
_REFERENCE_NOISE = 1e-11
_FLOAT_NOISE = 1e-15
_MIRRORED_WITHIN = 0.1
_LOST_IN_WORKING = 1e-3


class Tolerance(NamedTuple):
    """The larger of `rtol` and `atol` applies, but the default `atol` is `only_at_zero`.

    With `rounding_only`, a value must also be the reference to the figures that it shows.
    """

    rtol: float
    atol: float
    only_at_zero: bool = False
    rounding_only: bool = False

    @classmethod
    def of(cls, rtol: float | None, atol: float | None) -> Self:
        """A part's tolerance, with the defaults for what it does not set."""
        return cls(
            DEFAULT_RTOL if rtol is None else rtol, DEFAULT_ATOL if atol is None else atol, atol is None
        )

    def absolute(self, size: float) -> float:
        """The absolute tolerance of a reference of this size."""
        return 0.0 if size and self.only_at_zero else self.atol

    def around(self, reference: complex) -> float:
        """The largest distance from `reference` that is still right."""
        size = abs(reference)
        noise = size * (_REFERENCE_NOISE if size % 1 or reference.imag else _FLOAT_NOISE)
        return max(self.rtol * size, self.absolute(size)) * (1 + _REFERENCE_NOISE) + noise

    def accepts(self, reference: complex, answer: complex, room: float) -> bool:
        """Whether `answer` is within `room` of `reference`, and not by a slip of sign."""
        gap = distance(reference, answer)
        if gap > room or gap <= _REFERENCE_NOISE * abs(reference):
            return gap <= room
        suspect = self.rounding_only or self._changes_a_sign(reference, answer)
        return not suspect or is_rounding(reference, answer)

    def _changes_a_sign(self, reference: complex, answer: complex) -> bool:
        """Whether the real or imaginary part is negated or, with no `atol` to allow it, lost."""
        size = abs(reference)
        for true, typed in ((reference.real, answer.real), (reference.imag, answer.imag)):
            if abs(true) > _REFERENCE_NOISE * size and is_mirrored(true, typed):
                return True
            if self.only_at_zero and abs(true) > _LOST_IN_WORKING * size and typed / true <= 0:
                return True
        return False


def is_mirrored(true: float, typed: float) -> bool:
    """Whether `typed` is about the negative of `true`."""
    return abs(true + typed) < _MIRRORED_WITHIN * abs(true)


def distance(one: complex, other: complex) -> float:
    difference = one - other
    return math.hypot(difference.real, difference.imag)
