"""Quantisation.

Finite word length: rounding, two's complement, quantisation noise and limit cycles.
"""

import math
from typing import Literal

import numpy as np

from quizdsp.dsp.arguments import (
    Bits,
    Denominator,
    Length,
    Polynomial,
    Positive,
    Real,
    RealPoints,
    Text,
)
from quizdsp.dsp.limits import MAX_TAPS, require
from quizdsp.dsp.lti import is_stable
from quizdsp.dsp.noise import Array
from quizdsp.dsp.polynomials import equal_lengths
from quizdsp.dsp.registry import formula

Rounding = Literal["round", "floor", "truncate"]


def _levels(steps: Array | float, mode: Rounding) -> Array:
    # 0.3 / 0.1 is 2.9999999999999996, which must not be cut to 2.
    exact = np.round(steps, 9)
    if mode == "round":
        exact = exact + np.copysign(0.5, exact)
    return np.asarray((np.floor(exact) if mode == "floor" else np.trunc(exact)) + 0.0)


@formula
def quantise(x: RealPoints, step: Positive, mode: Rounding = "round") -> Array:
    """x as a multiple of step.

    "round" takes the nearest, with ties away from zero; "floor" goes down, as cutting two's complement bits
    does; "truncate" goes towards zero, as cutting sign-magnitude bits does.
    """
    return step * _levels(x / step, mode)


@formula
def fixed_point(
    x: RealPoints, bits: Bits, mode: Rounding = "round", overflow: Literal["saturate", "wrap"] = "saturate"
) -> Array:
    """x as a two's complement fraction in [-1, 1) whose bits include the sign, so the step is 2^(1 - bits).

    mode is as for quantise. A value out of range stops at the end ("saturate") or comes round ("wrap").
    """
    top = 1 << (bits - 1)
    levels = _levels(x * top, mode)
    held = np.clip(levels, -top, top - 1) if overflow == "saturate" else (levels + top) % (2 * top) - top
    return np.asarray(held / top)


@formula
def twos_complement(x: Real, bits: Bits) -> str:
    """The bits, sign first, of the fraction nearest to x in [-1, 1): "1101" for -0.375 in four bits."""
    require(-1 <= x < 1, "a two's complement fraction lies in [-1, 1)")
    level = round(float(fixed_point(x, bits)) * 2 ** (bits - 1))
    return f"{level % 2**bits:0{bits}b}"


@formula
def from_twos_complement(word: Text) -> float:
    """The fraction in [-1, 1) that a string of bits stands for, sign first: -0.375 for "1101"."""
    require(0 < len(word) <= 32 and set(word) <= {"0", "1"}, "expected 1 to 32 digits, each 0 or 1")
    return math.ldexp(int(word, 2), 1 - len(word)) - 2 * int(word[0])


@formula
def quantisation_step(span: Positive, bits: Bits) -> float:
    """span / 2^bits, for a converter whose range is span from its lowest to its highest input."""
    return math.ldexp(span, -bits)


@formula
def quantisation_noise(step: Positive) -> float:
    """step^2 / 12, the variance of an error that is uniform over one step."""
    return step**2 / 12


@formula
def sqnr_db(power: Positive, span: Positive, bits: Bits) -> float:
    """10 log10(power / (step^2 / 12)) with step = span / 2^bits; 6.02 bits + 1.76 for a full-scale sine."""
    return 10 * math.log10(power / quantisation_noise(quantisation_step(span, bits)))


@formula
def noise_gain(b: Polynomial, a: Denominator) -> float:
    """The sum of |h[n]|^2 over all n: a stable causal filter's output variance per unit of white noise."""
    require(is_stable(a), "the filter is not stable, so the sum diverges")
    b, a = equal_lengths(b / a[0], a / a[0])
    total = 0.0
    # The backward lattice signals are orthogonal, so their powers add.
    while b.size:
        mirror = a[::-1].conj() / a[0].real
        total += abs(b[-1]) ** 2 / a[0].real
        b, a = (b - b[-1] * mirror)[:-1], (a - a[-1] * mirror)[:-1]
    return total


@formula
def limit_cycle(pole: Real, initial: Real, step: Positive, length: Length, mode: Rounding = "round") -> Array:
    """y[0] = initial, then y[n] = quantise(pole y[n-1], step, mode): a rounding filter without input."""
    require(length <= MAX_TAPS, f"the limit is {MAX_TAPS} samples")
    outputs = [initial]
    for _ in range(length - 1):
        outputs.append(step * float(_levels(pole * outputs[-1] / step, mode)))
    return np.array(outputs)
