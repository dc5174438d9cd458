"""All-pass, minimum-phase and notch filters.

These are made by placing poles and zeros. Coefficients are in ascending powers of z^-1.
"""

import cmath
import math

import numpy as np

from quizdsp.dsp.arguments import BandEdge, Denominator, Polynomial, Proportion, ShortList, System
from quizdsp.dsp.lti import is_stable
from quizdsp.dsp.noise import TOLERANCE, Array, snap
from quizdsp.dsp.polynomials import without_leading_zeros
from quizdsp.dsp.registry import formula
from quizdsp.dsp.root_finding import expand_roots, find_roots


def _conjugate_pair(radius: float, angle: float) -> Array:
    return snap([1, -2 * radius * math.cos(angle), radius**2], radius**2)


def _split_zeros(b: Array) -> tuple[Array, Array]:
    """The zeros on or inside the unit circle, and the images 1 / conj(z) of those outside it."""
    zeros = find_roots(b)
    outside = abs(zeros) > 1 + TOLERANCE
    return zeros[~outside], 1 / zeros[outside].conj()


@formula
def allpass(poles: ShortList) -> System:
    """[b, a] of the product of (z^-1 - conj(p)) / (1 - p z^-1) over the poles."""
    a = expand_roots(poles)
    return snap(a[::-1].conj()), a


@formula
def is_minimum_phase(b: Polynomial, a: Denominator) -> bool:
    """Whether the system and its inverse are causal and stable: all zeros and poles lie inside |z| = 1."""
    return bool(b[0]) and is_stable(b) and is_stable(a)


@formula
def minimum_phase(b: Polynomial) -> Array:
    """The polynomial with the magnitude response of B(z), its zeros outside the unit circle reflected inside.

    Any delay is dropped, and the sign is such that B(z) is this times allpass_part(b).
    """
    inside, reflected = _split_zeros(b)
    gain = without_leading_zeros(b)[0] * np.prod(-1 / reflected.conj())
    return snap(gain * expand_roots(np.concatenate([inside, reflected])))


@formula
def allpass_part(b: Polynomial) -> System:
    """[b, a] of the all-pass factor B(z) / minimum_phase(b), as allpass writes it, with any delay."""
    numerator, denominator = allpass(_split_zeros(b)[1])
    return np.concatenate([np.zeros(np.flatnonzero(b)[0]), numerator]), denominator


@formula
def notch(w0: BandEdge, radius: Proportion) -> System:
    """[b, a] with zeros at exp(+/-j w0) and poles at radius exp(+/-j w0); b[0] = 1, so no gain is set."""
    return _conjugate_pair(1, w0), _conjugate_pair(radius, w0)


@formula
def resonator(w0: BandEdge, radius: Proportion) -> System:
    """[b, a] of the all-pole filter with poles at radius exp(+/-j w0) and a gain of 1 at w0."""
    gain = (1 - radius) * abs(1 - cmath.rect(radius, 2 * w0))
    return np.array([gain]), _conjugate_pair(radius, w0)
