"""Discrete-time systems.

Systems H(z) = B(z) / A(z), with b and a in ascending powers of z^-1.

The difference equation is a[0] y[n] + a[1] y[n-1] + ... = b[0] x[n] + b[1] x[n-1] + ..., so an FIR filter
has a = [1].
"""

import operator
from collections import deque

import numpy as np

from quizdsp.dsp.arguments import (
    Denominator,
    Length,
    Number,
    Points,
    Polynomial,
    RealPoints,
    Samples,
    ShortList,
    System,
    Taps,
)
from quizdsp.dsp.dtft import exponential_sum
from quizdsp.dsp.limits import require
from quizdsp.dsp.noise import TOLERANCE, Array, snap
from quizdsp.dsp.polynomials import equal_lengths, evaluate, padded, without_trailing_zeros
from quizdsp.dsp.registry import formula, time_domain
from quizdsp.dsp.root_finding import expand_roots, find_roots
from quizdsp.dsp.sequence import Signal


def ratio(numerator: Array, denominator: Array) -> Array:
    require(denominator.all(), "the denominator is zero there")
    return snap(numerator / denominator)


def _run(b: Array, a: Array, x: Array, past_outputs: Array) -> Array:
    feedback = (a[1:] / a[0]).tolist()
    recent = deque(padded(past_outputs, len(feedback)).tolist(), maxlen=len(feedback))
    outputs = []
    for forced in np.convolve(b / a[0], x)[: len(x)].tolist():
        outputs.append(forced - sum(map(operator.mul, feedback, recent)))
        recent.appendleft(outputs[-1])
    scale = np.convolve(abs(b), abs(x))[: len(x)] + np.convolve(abs(a), np.abs(outputs))[: len(x)]
    return snap(outputs, scale / abs(a[0]))


@time_domain
def filter_output(
    b: Taps, a: Denominator, x: Samples, length: Length | None = None, past_outputs: ShortList | None = None
) -> Signal:
    """The output of the difference equation, from the first index of x on.

    It has `length` samples, by default as many as x, which is zero outside its samples. The system starts
    from rest unless past_outputs lists y[-1], y[-2], ..., counted back from the first index.
    """
    past = np.zeros(0) if past_outputs is None else past_outputs
    require(len(past) < len(a), f"a system of this order remembers only {len(a) - 1} past outputs")
    length = length or len(x.samples)
    return Signal.from_array(x.start, _run(b, a, padded(x.to_array()[:length], length), past))


@formula
def impulse_response(b: Taps, a: Denominator, length: Length) -> Array:
    """h[0], ..., h[length - 1] of the causal system, which is also the long division of B by A."""
    return _run(b, a, padded(np.ones(1), length), np.zeros(0))


@formula
def step_response(b: Taps, a: Denominator, length: Length) -> Array:
    """s[0], ..., s[length - 1]: the causal system's output for u[n], from rest."""
    return _run(b, a, np.ones(length), np.zeros(0))


@formula
def transfer_value(b: Taps, a: Denominator, z: Points) -> Array:
    """H(z) at one point or at a list of them."""
    b, a = equal_lengths(without_trailing_zeros(b), without_trailing_zeros(a))
    return ratio(evaluate(b, z), evaluate(a, z))


@formula
def frequency_response(b: Taps, a: Denominator, w: RealPoints) -> Array:
    """H(e^jw), at one frequency in rad/sample or at a list of them."""
    return ratio(exponential_sum(b, w), exponential_sum(a, w))


@formula
def magnitude_response(b: Taps, a: Denominator, w: RealPoints) -> Array:
    """|H(e^jw)|, as a linear gain."""
    return np.asarray(abs(frequency_response(b, a, w)))


@formula
def phase_response(b: Taps, a: Denominator, w: RealPoints) -> Array:
    """The angle of H(e^jw) in (-pi, pi]; 0 where the gain is zero."""
    return np.asarray(np.angle(frequency_response(b, a, w)))


@formula
def group_delay(b: Taps, a: Denominator, w: RealPoints) -> Array:
    """-d(arg H(e^jw))/dw, in samples."""
    of_zeros, of_poles = _polynomial_delay(b, w), _polynomial_delay(a, w)
    return snap(of_zeros - of_poles, abs(of_poles))


def _polynomial_delay(p: Array, w: Array) -> Array:
    response = exponential_sum(p, w)
    require(response.all(), "the phase is undefined at a zero or pole on the unit circle")
    return snap(exponential_sum(p * np.arange(len(p)), w) / response).real


@formula
def system_zeros(b: Polynomial, a: Denominator) -> Array:
    """The finite zeros of H(z), those at z = 0 included. roots(b) gives only the others."""
    return find_roots(equal_lengths(without_trailing_zeros(b), without_trailing_zeros(a))[0])


@formula
def system_poles(b: Polynomial, a: Denominator) -> Array:
    """The poles of H(z), those at z = 0 included. roots(a) gives only the others."""
    return find_roots(equal_lengths(without_trailing_zeros(b), without_trailing_zeros(a))[1])


@formula
def from_zeros_poles(zeros: ShortList, poles: ShortList, gain: Number = 1) -> System:
    """[b, a] of H(z) = gain * product of (1 - zero z^-1) / product of (1 - pole z^-1)."""
    return snap(gain * expand_roots(zeros)), expand_roots(poles)


@formula
def normalise(b: Taps, a: Denominator) -> System:
    """[b, a] divided through so that a[0] = 1, in z or in s."""
    return snap(b / a[0]), snap(a / a[0])


@formula
def cancel_common_factors(b: Polynomial, a: Denominator) -> System:
    """[b, a] without the zeros and poles that coincide, and with a[0] = 1."""
    zeros, poles = [], find_roots(without_trailing_zeros(a)).tolist()
    for zero in find_roots(without_trailing_zeros(b)).tolist():
        twins = [pole for pole in poles if abs(pole - zero) <= TOLERANCE * abs(pole)]
        if twins:
            poles.remove(twins[0])
        else:
            zeros.append(zero)
    delay = np.flatnonzero(b)[0]
    b, a = from_zeros_poles(zeros, poles, b[delay] / a[0])
    return np.concatenate([np.zeros(delay), b]), a


@formula
def pole_radius(a: Denominator) -> float:
    """The largest modulus of a pole: a causal system's region of convergence lies outside it."""
    return float(abs(find_roots(a)).max(initial=0))


@formula
def is_stable(a: Denominator) -> bool:
    """Whether every root of A(z) is strictly inside the unit circle, as a stable causal system needs."""
    return pole_radius(a) < 1 - TOLERANCE
