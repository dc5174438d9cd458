"""Replacing the variable of a rational function by another rational function."""

from collections.abc import Sequence

import numpy as np

from quizdsp.dsp.arguments import System
from quizdsp.dsp.limits import require
from quizdsp.dsp.noise import Array, snap
from quizdsp.dsp.polynomials import equal_lengths


def substitute(b: Array, a: Array, top: Sequence[float], bottom: Sequence[float]) -> System:
    """B(x) / A(x) at x = top / bottom, cleared of fractions.

    b and a are in ascending powers of x. top and bottom are equally long, and the results have their order
    of powers.
    """
    mapping = np.array([top, bottom], dtype=float)
    new_b, new_a = (snap(_compose(p, *mapping), _compose(abs(p), *abs(mapping))) for p in equal_lengths(b, a))
    require(new_a.any() and new_b.any() == b.any(), "the coefficients are lost to rounding at this order")
    return new_b, new_a


def _compose(p: Array, top: Array, bottom: Array) -> Array:
    total, power = p[:1], np.ones(1)
    for coefficient in p[1:]:
        power = np.convolve(power, top)
        total = np.convolve(total, bottom) + coefficient * power
    return total


def monic(b: Array, a: Array) -> System:
    require(a[0], "a pole moves to infinity, so the result is not causal")
    return snap(b / a[0]), snap(a / a[0])
