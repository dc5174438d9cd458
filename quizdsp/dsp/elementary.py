"""Decibels, angles, complex roots and series."""

import cmath
import math

import numpy as np

from quizdsp.dsp.arguments import Count, Index, Natural, Number, Order, Points, Real, RealPoints, RealVector
from quizdsp.dsp.limits import require
from quizdsp.dsp.noise import NOISE, Array, canonical, snap, snap_number
from quizdsp.dsp.registry import formula


@formula
def db(gain: Points) -> Array:
    """An amplitude ratio in decibels: 20 log10 |gain|."""
    require(gain.all(), "a gain of zero has no value in decibels")
    return snap(20 * np.log10(abs(gain)), 1)


@formula
def power_db(ratio: RealPoints) -> Array:
    """A power ratio in decibels: 10 log10(ratio)."""
    require((ratio > 0).all(), "a power ratio must be positive")
    return snap(10 * np.log10(ratio), 1)


@formula
def from_db(level: RealPoints) -> Array:
    """The amplitude ratio of a level in decibels: 10^(level/20)."""
    return np.power(10, level / 20)


@formula
def from_power_db(level: RealPoints) -> Array:
    """The power ratio of a level in decibels: 10^(level/10)."""
    return np.power(10, level / 10)


@formula
def degrees(angle: RealPoints) -> Array:
    """An angle in radians converted to degrees, not wrapped."""
    return np.asarray(np.degrees(angle))


@formula
def radians(angle: RealPoints) -> Array:
    """An angle in degrees converted to radians, not wrapped."""
    return np.asarray(np.radians(angle))


@formula
def wrap_angle(angle: RealPoints) -> Array:
    """The principal value of an angle in radians, in (-pi, pi]."""
    turns = np.ceil(angle / math.tau - 0.5 - NOISE)
    return snap(np.minimum(angle - math.tau * turns, math.pi), abs(angle))


@formula
def unwrap_phase(angles: RealVector) -> Array:
    """A list of angles with multiples of 2 pi added, so that no step between neighbours exceeds pi."""
    return snap(np.unwrap(angles), abs(angles))


@formula
def phasor(radius: Real, angle: Real) -> complex:
    """The complex number radius exp(j angle), with the angle in radians."""
    return snap_number(cmath.rect(radius, angle))


@formula
def nth_roots(value: Number, N: Order) -> Array:
    """All N solutions of z^N = value, sorted by real part and then imaginary part."""
    radius, angle = cmath.polar(value)
    return canonical(cmath.rect(radius ** (1 / N), (angle + math.tau * k) / N) for k in range(N))


@formula
def geometric_sum(ratio: Number, first: Index = 0, last: Index | None = None) -> complex:
    """The sum of ratio^n from n = first to last inclusive, or to infinity if last is left out."""
    require(ratio or first >= 0, "zero has no negative powers")
    if last is None:
        require(abs(ratio) < 1, "the infinite series converges only for |ratio| < 1")
        return snap_number(ratio**first / (1 - ratio))
    terms = np.power(ratio + 0.0, np.arange(first, last + 1))
    return snap_number(terms.sum(), abs(terms).sum())


@formula
def taylor_sin(t: Real, terms: Order) -> float:
    """The first non-zero terms of the series of sin(t), summed: t - t^3/3! + t^5/5! - ..."""
    return _alternating_series(t, range(1, 2 * terms, 2))


@formula
def taylor_cos(t: Real, terms: Order) -> float:
    """The first non-zero terms of the series of cos(t), summed: 1 - t^2/2! + t^4/4! - ..."""
    return _alternating_series(t, range(0, 2 * terms, 2))


def _alternating_series(t: float, powers: range) -> float:
    return math.fsum((-1) ** (power // 2) * t**power / math.factorial(power) for power in powers)


@formula
def binomial(n: Natural, k: Index) -> float:
    """The binomial coefficient n! / (k! (n - k)!), which is 0 unless 0 <= k <= n."""
    return float(math.comb(n, k)) if k >= 0 else 0.0


@formula
def next_power_of_two(n: Count) -> int:
    """The least power of two that is at least n."""
    return 1 << (n - 1).bit_length()
