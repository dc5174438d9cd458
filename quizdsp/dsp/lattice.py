"""Lattice forms.

Filters are real, and A_m(z) = A_(m-1)(z) + K_m z^-m A_(m-1)(1/z).
"""

import numpy as np

from quizdsp.dsp.arguments import RealDenominator, RealPolynomial, RealShortList
from quizdsp.dsp.limits import require
from quizdsp.dsp.noise import TOLERANCE, Array, snap
from quizdsp.dsp.polynomials import equal_lengths
from quizdsp.dsp.registry import formula


def step_up(a: Array, reflection: float) -> Array:
    extended = np.append(a, 0)
    return snap(extended + reflection * extended[::-1], abs(extended))


@formula
def lattice_polynomials(a: RealDenominator) -> tuple[Array, ...]:
    """[A_0, A_1, ..., A_N] by the step-down recursion, where A_N is a scaled to start with 1."""
    stages = [a / a[0]]
    while len(current := stages[-1]) > 2:
        reflection = current[-1]
        require(
            abs(abs(reflection) - 1) > TOLERANCE, "a reflection coefficient of 1 or -1 ends the recursion"
        )
        stages.append(snap(current - reflection * current[::-1], abs(current))[:-1] / (1 - reflection**2))
    if len(a) > 1:
        stages.append(np.ones(1))
    return tuple(reversed(stages))


@formula
def reflection_coefficients(a: RealDenominator) -> Array:
    """[K_1, ..., K_N] of the lattice for A(z), or for 1 / A(z). K_m is the last coefficient of A_m."""
    return np.array([stage[-1] for stage in lattice_polynomials(a)[1:]])


@formula
def from_reflection(K: RealShortList) -> Array:
    """The coefficients [1, a_1, ..., a_N] of the lattice with reflection coefficients [K_1, ..., K_N]."""
    a = np.ones(1)
    for reflection in K.tolist():
        a = step_up(a, reflection)
    return a


@formula
def ladder_coefficients(b: RealPolynomial, a: RealDenominator) -> Array:
    """[v_0, ..., v_N] of the lattice-ladder form, in which B(z) / a[0] = sum of v_m z^-m A_m(1/z)."""
    rest, a = equal_lengths(b / a[0], a)
    ladder = []
    for stage in reversed(lattice_polynomials(a)):
        ladder.append(rest[-1])
        rest = snap(rest - rest[-1] * stage[::-1], abs(rest))[:-1]
    return np.array(ladder[::-1])
