"""IIR design from analog filters.

From H(s), in descending powers of s, to H(z), in ascending powers of z^-1 with a[0] = 1.

T is the sampling interval. The bilinear constant is 2/T, so T = 2 gives the form with a constant of 1.
"""

import math

import numpy as np

from quizdsp.dsp.arguments import Denominator, Polynomial, Positive, RealPoints, System
from quizdsp.dsp.limits import require
from quizdsp.dsp.noise import Array, snap, snapped_convolution
from quizdsp.dsp.polynomials import without_leading_zeros, without_trailing_zeros
from quizdsp.dsp.registry import formula
from quizdsp.dsp.residues import expand_s, laplace_value
from quizdsp.dsp.root_finding import expand_roots, find_roots
from quizdsp.dsp.substitution import monic, substitute


def _mapped_roots(p: Array, T: float) -> Array:
    return expand_roots(np.exp(find_roots(p) * T))


@formula
def prewarp(w: RealPoints, T: Positive) -> Array:
    """Omega = (2/T) tan(w/2), the analog frequency that the bilinear transform takes to w."""
    require((abs(w) < math.pi).all(), "w must lie strictly between -pi and pi")
    return np.asarray(2 / T * np.tan(w / 2))


@formula
def warp(Omega: RealPoints, T: Positive) -> Array:
    """w = 2 atan(Omega T / 2), where the bilinear transform takes the analog frequency Omega."""
    return np.asarray(2 * np.arctan(Omega * T / 2))


@formula
def bilinear(b: Polynomial, a: Denominator, T: Positive) -> System:
    """[b, a] of H(z) after s = (2/T) (1 - z^-1) / (1 + z^-1), with no pre-warping. T = 2 makes 2/T = 1."""
    return monic(*substitute(without_leading_zeros(b)[::-1], a[::-1], [2 / T, -2 / T], [1, 1]))


@formula
def backward_difference(b: Polynomial, a: Denominator, T: Positive) -> System:
    """[b, a] of H(z) after s = (1 - z^-1) / T."""
    b, a = substitute(without_leading_zeros(b)[::-1], a[::-1], [1 / T, -1 / T], [1, 0])
    return monic(without_trailing_zeros(b), without_trailing_zeros(a))


@formula
def impulse_invariance(b: Polynomial, a: Denominator, T: Positive) -> System:
    """[b, a] of H(z) with h[n] = ha(n T): each r / (s - p) becomes r / (1 - exp(p T) z^-1).

    Multiply b by T for the convention h[n] = T ha(n T). Poles may repeat.
    """
    terms, direct = expand_s(b, a)
    require(terms and not direct.size, "H(s) must have more poles than zeros")
    h = np.array([laplace_value(terms, n * T) for n in range(len(terms))])
    denominator = _mapped_roots(a, T)
    return without_trailing_zeros(snap(snapped_convolution(h, denominator)[: len(h)])), denominator


@formula
def matched_z(b: Polynomial, a: Denominator, T: Positive) -> System:
    """[b, a] of H(z) when each factor (s - q), zero or pole, becomes (1 - exp(q T) z^-1).

    The constant factor of H(s) is kept as it is: no gain is matched, and no zero is added at z = -1.
    """
    return snap(without_leading_zeros(b)[0] / a[0] * _mapped_roots(b, T)), _mapped_roots(a, T)
