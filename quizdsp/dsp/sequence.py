"""A finite sequence that knows where its origin is."""

import operator
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from quizdsp.dsp.limits import MAX_SAMPLES, limit_samples, require
from quizdsp.dsp.noise import Array, snap_number
from quizdsp.dsp.scalars import LARGEST_EXACT_INTEGER, as_number, as_whole


@dataclass(frozen=True)
class Signal:
    """The samples x[start], x[start + 1], ... of a sequence that is zero everywhere else.

    Sums, differences and products of two signals span the indices of both.
    """

    start: int
    samples: tuple[complex, ...]

    # Makes a NumPy scalar on the left of * defer to __rmul__.
    __array_ufunc__ = None

    def __post_init__(self) -> None:
        require(len(self.samples), "a signal needs at least one sample")
        limit_samples(len(self.samples))
        object.__setattr__(self, "start", as_whole(self.start, -MAX_SAMPLES, MAX_SAMPLES))
        object.__setattr__(self, "samples", tuple(map(as_number, self.samples)))

    @classmethod
    def from_array(cls, start: int, values: Array) -> "Signal":
        return cls(start, tuple(values.tolist()))

    @property
    def indices(self) -> range:
        return range(self.start, self.start + len(self.samples))

    def at(self, n: int) -> complex:
        """x[n], which is 0 outside the stored samples."""
        position = as_whole(n, -LARGEST_EXACT_INTEGER, LARGEST_EXACT_INTEGER) - self.start
        return self.samples[position] if 0 <= position < len(self.samples) else 0

    def over(self, indices: range) -> list[complex]:
        """x[n] for each n of a range."""
        limit_samples(len(indices))
        stored = self.indices
        return [self.samples[n - self.start] if n in stored else 0 for n in indices]

    def to_array(self) -> Array:
        """The stored samples, as floats so that no arithmetic on them can wrap around."""
        floats: Array = np.array(self.samples) + 0.0
        return floats

    def __add__(self, other: "Signal") -> "Signal":
        return self._combine(other, _add) if isinstance(other, Signal) else NotImplemented

    def __sub__(self, other: "Signal") -> "Signal":
        return self + -other if isinstance(other, Signal) else NotImplemented

    def __mul__(self, other: "Signal | complex") -> "Signal":
        if isinstance(other, Signal):
            return self._combine(other, operator.mul)
        factor = as_number(other)
        return Signal(self.start, tuple(sample * factor for sample in self.samples))

    __rmul__ = __mul__

    def __truediv__(self, other: complex) -> "Signal":
        divisor = as_number(other)
        require(divisor, "a signal cannot be divided by zero")
        return Signal(self.start, tuple(sample / divisor for sample in self.samples))

    def __neg__(self) -> "Signal":
        return self * -1

    def _combine(self, other: "Signal", operation: Callable[[complex, complex], complex]) -> "Signal":
        span = range(min(self.start, other.start), max(self.indices.stop, other.indices.stop))
        return Signal(span.start, tuple(map(operation, self.over(span), other.over(span))))


def _add(first: complex, second: complex) -> complex:
    total = as_number(first + second)
    return total if isinstance(total, int) else snap_number(total, max(abs(first), abs(second)))
