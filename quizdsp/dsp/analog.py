"""Analog filters.

Analog systems in descending powers of s, and Butterworth and Chebyshev type I low-pass prototypes.

Frequencies are in rad/s. Losses are positive decibels; -db(gain) converts a linear gain.
"""

import math

import numpy as np

from quizdsp.dsp.arguments import Degree, Denominator, Order, Polynomial, Positive, RealPoints, System
from quizdsp.dsp.limits import require
from quizdsp.dsp.lti import ratio
from quizdsp.dsp.noise import Array, canonical, ceiling, snap
from quizdsp.dsp.polynomials import evaluate
from quizdsp.dsp.registry import formula
from quizdsp.dsp.root_finding import expand_roots, find_roots


@formula
def analog_response(b: Polynomial, a: Denominator, Omega: RealPoints) -> Array:
    """H(j Omega) for H(s) = B(s) / A(s), at one frequency or at a list of them."""
    return ratio(evaluate(b, 1j * Omega), evaluate(a, 1j * Omega))


@formula
def is_stable_s(a: Denominator) -> bool:
    """Whether every root of A(s) is strictly in the left half-plane, as a stable causal system needs."""
    return bool((find_roots(a).real < 0).all())


@formula
def ripple_factor(loss_db: Positive) -> float:
    """eps = sqrt(10^(loss_db/10) - 1), at which 1 / (1 + eps^2) is that loss in power."""
    return math.sqrt(math.expm1(loss_db * math.log(10) / 10))


@formula
def ripple_db(eps: Positive) -> float:
    """The pass-band ripple 10 log10(1 + eps^2), in dB."""
    return 10 * math.log1p(eps**2) / math.log(10)


@formula
def discrimination(pass_db: Positive, stop_db: Positive) -> float:
    """d = sqrt((10^(pass_db/10) - 1) / (10^(stop_db/10) - 1)), from the losses at the two edges."""
    require(pass_db < stop_db, "the stop-band loss must exceed the pass-band loss")
    return ripple_factor(pass_db) / ripple_factor(stop_db)


def _transition_ratio(pass_edge: float, stop_edge: float) -> float:
    require(pass_edge < stop_edge, "a low-pass filter's stop-band edge must be above its pass-band edge")
    return stop_edge / pass_edge


@formula
def pole_angles(order: Order) -> Array:
    """phi_k = pi/2 + (2k + 1) pi / (2 order) for k = 0, ..., order - 1, shared by both prototypes."""
    return np.pi / 2 + np.arange(1, 2 * order, 2) * np.pi / (2 * order)


def _poles_on_ellipse(order: int, major: float, minor: float) -> Array:
    angles = pole_angles(order)
    return canonical((minor * np.cos(angles) + 1j * major * np.sin(angles)).tolist())


@formula
def butterworth_order_bound(
    pass_edge: Positive, stop_edge: Positive, pass_db: Positive, stop_db: Positive
) -> float:
    """log(1/d) / log(stop_edge / pass_edge), the order before rounding up; d is the discrimination."""
    return -math.log(discrimination(pass_db, stop_db)) / math.log(_transition_ratio(pass_edge, stop_edge))


@formula
def butterworth_order(pass_edge: Positive, stop_edge: Positive, pass_db: Positive, stop_db: Positive) -> int:
    """The least order that loses at most pass_db at pass_edge and at least stop_db at stop_edge."""
    return max(ceiling(butterworth_order_bound(pass_edge, stop_edge, pass_db, stop_db)), 1)


@formula
def butterworth_cutoff(order: Order, edge: Positive, loss_db: Positive) -> float:
    """The 3 dB cut-off edge / (10^(loss_db/10) - 1)^(1/(2 order)), which meets one edge's loss exactly."""
    return edge / math.pow(ripple_factor(loss_db), 1 / order)


@formula
def butterworth_magnitude(order: Order, cutoff: Positive, Omega: RealPoints) -> Array:
    """|H(j Omega)| = 1 / sqrt(1 + (Omega / cutoff)^(2 order))."""
    return np.asarray(1 / np.hypot(1, (Omega / cutoff) ** order))


@formula
def butterworth_poles(order: Order, cutoff: Positive = 1) -> Array:
    """The left-half-plane poles cutoff exp(j phi_k), sorted as by roots."""
    return _poles_on_ellipse(order, cutoff, cutoff)


@formula
def butterworth(order: Order, cutoff: Positive = 1) -> System:
    """[b, a] of the Butterworth low-pass H(s) with this 3 dB cut-off and a DC gain of 1."""
    a = expand_roots(butterworth_poles(order, cutoff))
    return a[-1:].copy(), a


@formula
def chebyshev_polynomial(order: Degree, x: RealPoints) -> Array:
    """T_N(x): cos(N acos x) for |x| <= 1, and its continuation as a polynomial elsewhere."""
    previous, current = x, np.ones_like(x)  # T_-1 equals T_1.
    for _ in range(order):
        previous, current = current, 2 * x * current - previous
    return snap(current, 1)


@formula
def chebyshev_coefficients(order: Degree) -> Array:
    """The coefficients of T_N(x) in descending powers, from T_(N+1) = 2 x T_N - T_(N-1)."""
    previous, current = np.ones(1), np.array([1.0, 0.0])
    for _ in range(order):
        previous, current = current, np.append(2 * current, 0) - np.append([0, 0], previous)
    return previous


@formula
def chebyshev_order_bound(
    pass_edge: Positive, stop_edge: Positive, pass_db: Positive, stop_db: Positive
) -> float:
    """acosh(1/d) / acosh(stop_edge / pass_edge), the order before rounding up; d is the discrimination."""
    needed = math.acosh(1 / discrimination(pass_db, stop_db))
    return needed / math.acosh(_transition_ratio(pass_edge, stop_edge))


@formula
def chebyshev_order(pass_edge: Positive, stop_edge: Positive, pass_db: Positive, stop_db: Positive) -> int:
    """The least order with a ripple of pass_db up to pass_edge and a loss of stop_db from stop_edge."""
    return max(ceiling(chebyshev_order_bound(pass_edge, stop_edge, pass_db, stop_db)), 1)


@formula
def chebyshev_magnitude(order: Order, eps: Positive, edge: Positive, Omega: RealPoints) -> Array:
    """|H(j Omega)| = 1 / sqrt(1 + eps^2 T_N(Omega / edge)^2), where edge ends the ripple band."""
    return np.asarray(1 / np.hypot(1, eps * chebyshev_polynomial(order, Omega / edge)))


@formula
def chebyshev_axes(order: Order, eps: Positive, edge: Positive = 1) -> tuple[float, float]:
    """[r1, r2] = edge (beta^2 +/- 1) / (2 beta), the major and minor semi-axes of the poles' ellipse.

    beta = ((sqrt(1 + eps^2) + 1) / eps)^(1/order).
    """
    log_beta = math.asinh(1 / eps) / order
    return edge * math.cosh(log_beta), edge * math.sinh(log_beta)


@formula
def chebyshev_poles(order: Order, eps: Positive, edge: Positive = 1) -> Array:
    """The left-half-plane poles r2 cos(phi_k) + j r1 sin(phi_k), sorted as by roots."""
    return _poles_on_ellipse(order, *chebyshev_axes(order, eps, edge))


@formula
def chebyshev(order: Order, eps: Positive, edge: Positive = 1) -> System:
    """[b, a] of the Chebyshev low-pass H(s) whose peak gain is 1.

    Its DC gain is 1 for an odd order and 1 / sqrt(1 + eps^2) for an even one.
    """
    a = expand_roots(chebyshev_poles(order, eps, edge))
    return a[-1:] / (1 if order % 2 else math.hypot(1, eps)), a
