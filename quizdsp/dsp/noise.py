"""Removing rounding noise, so that results read and sort as a textbook's do on every platform."""

import cmath
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

NOISE = 1e-12
# Quantities that were computed by different routes count as equal when this close.
TOLERANCE = 1e-9


def snap(values: Any, scale: Any = None) -> Array:
    """Zero the real and imaginary parts that are noise beside `scale`; give a real array if possible.

    `scale` is the size of the terms that were summed, for all values or for each; by default, each value's
    own modulus. The largest value would not do: the 1 in s^4 + ... + 1e16 is not noise.
    """
    array = np.asarray(values)
    floor = NOISE * (abs(array) if scale is None else scale)
    if not np.isfinite(floor).all():
        raise OverflowError
    real = np.where(abs(array.real) <= floor, 0.0, array.real)
    if array.dtype.kind != "c":
        return real
    imaginary = np.where(abs(array.imag) <= floor, 0.0, array.imag)
    return np.asarray(real + 1j * imaginary) if imaginary.any() else real


def snap_number(value: complex, scale: float | None = None) -> complex:
    """`snap` for one number, without the cost of an array."""
    floor = NOISE * (abs(value) if scale is None else scale)
    if not (math.isfinite(floor) and cmath.isfinite(value)):
        raise OverflowError
    real = 0.0 if abs(value.real) <= floor else value.real
    return real if abs(value.imag) <= floor else complex(real, value.imag)


def snapped_convolution(first: Array, second: Array) -> Array:
    return snap(np.convolve(first, second), np.convolve(abs(first), abs(second)))


def ceiling(bound: float) -> int:
    """Round up, without letting 3.0000000000000004 become 4."""
    return math.ceil(bound - TOLERANCE)


def canonical_key(value: complex) -> tuple[float, float]:
    return float(f"{value.real:.6g}"), float(f"{value.imag:.6g}")


def canonical(values: Iterable[complex]) -> Array:
    """Snap, then sort by real part and, where that ties, by imaginary part."""
    return np.array(sorted(map(snap_number, values), key=lambda value: (canonical_key(value), value.real)))
