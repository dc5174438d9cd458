import numpy as np

from tests.bank.oracle import oracle
from tests.bank.oracles.transform_integrals import (
    ctft,
    first_null,
    integral,
    line_weight,
    sinc_pulse,
    spectral_lines,
    tapered_spectrum,
)

FREQUENCIES = (0.13, 0.71, 4.9, -1.3)


def decay(height, rate):
    return lambda t: height * np.exp(-rate * t)


def tabulated(X):
    return {Omega: X(Omega) for Omega in FREQUENCIES}


def impulse_at(time, width=1e-6):
    """The transform of a very narrow pulse of unit area."""
    return ctft(lambda t: 1 / width, [time - width / 2, time + width / 2])


@oracle("ctft/synthesis")
def synthesis(A, flat, edge, cutoff):
    corners = [-edge, -flat, flat, edge]

    def inverse(t, edges):
        return integral(lambda W: np.interp(W, corners, [0, A, A, 0]) * np.exp(1j * W * t), edges) / (
            2 * np.pi
        )

    return {"x0": inverse(0, corners), "y": lambda t: inverse(t, [-cutoff, cutoff])}


@oracle("ctft/analysis")
def analysis(first, second, t1, t2):
    X = ctft(lambda t: np.where(t < t1, first, second), [0, t1, t2])
    return {"area": X(0), "X": X}


@oracle("ctft/time-shift")
def time_shift(A, a, t0, W):
    x = decay(A, a)
    X, Y = ctft(x, [0, 30 / a]), ctft(lambda t: x(t - t0), [t0, t0 + 30 / a])
    return {"Y": tabulated(Y), "added_phase": np.angle(Y(W) / X(W))}


@oracle("ctft/frequency-shift")
def frequency_shift(A, a, W0, offset):
    Y = ctft(lambda t: np.exp(1j * W0 * t) * decay(A, a)(t), [0, 30 / a])
    return {"Y": tabulated(Y), "Y_value": Y(W0 + offset)}


@oracle("ctft/convolution")
def convolution(A, B, a, b, W):
    def y(t):
        lag = np.multiply.outer(t, (nodes + 1) / 2)
        return (decay(A, a)(lag) * decay(B, b)(t[..., None] - lag)) @ weights * t / 2

    nodes, weights = np.polynomial.legendre.leggauss(24)
    Y = ctft(y, [0, 25 / min(a, b)])
    return {"Y": {0.71: Y(0.71), -4.9: Y(-4.9)}, "Y_value": Y(W)}


@oracle("ctft/multiplication")
def multiplication(A, B, narrow, wide):
    Y = tapered_spectrum(lambda t: A * sinc_pulse(narrow)(t) * B * sinc_pulse(wide)(t), step=0.1)
    last_non_zero = next(W for W in np.arange(24.5, 0, -1) if abs(Y(W)) > 1e-6)
    slope = (Y(last_non_zero) - Y(last_non_zero - 1)).real
    return {"Y0": Y(0), "edge": last_non_zero - Y(last_non_zero).real / slope}


@oracle("ctft/time-differentiation")
def time_differentiation(A, a, W):
    def x(t):
        return A / (2 * a) * np.exp(-a * abs(t))

    edges, step = [-30 / a, 0, 30 / a], 1e-6
    assert np.isclose(ctft(x, edges)(W), A / (a**2 + W**2))
    Y = ctft(lambda t: (x(t + step) - x(t - step)) / (2 * step), edges)
    return {"Y": tabulated(Y), "Y_value": Y(W)}


@oracle("ctft/frequency-differentiation")
def frequency_differentiation(A, a):
    def y(t):
        return t * decay(A, a)(t)

    return {"Y": tabulated(ctft(y, [0, 30 / a])), "area": integral(y, [0, 30 / a])}


@oracle("ctft/complex-exponential")
def complex_exponential(c, f):
    (position,), (weight,) = spectral_lines(lambda t: c * np.exp(2j * np.pi * f * t), step=0.02)
    return {"position": position, "K": weight}


@oracle("ctft/cosine")
def cosine(A, B, low, high, W):
    def x(t):
        return A * np.cos(low * t) + B * np.cos(high * t)

    return {"positions": spectral_lines(x, step=0.1)[0], "K": line_weight(x, W, step=0.1)}


@oracle("ctft/sine")
def sine(A, W0):
    _, (below, above) = spectral_lines(lambda t: A * np.sin(W0 * t), step=0.1)
    return {"K1": above, "K2": below}


@oracle("ctft/constant")
def constant(c, area):
    return {"K": line_weight(lambda t: c, 0, step=0.1), "level": area / line_weight(lambda t: 1, 0, step=0.1)}


@oracle("ctft/rectangular-pulse")
def rectangular_pulse(A, T1):
    X = ctft(lambda t: A, [-T1, T1])
    return {"X": X, "peak": X(0), "null": first_null(lambda W: X(W).real, 50)}


@oracle("ctft/sinc-pulse")
def two_sinc_pulses(A, B, narrow, wide, inner, outer):
    X = tapered_spectrum(lambda t: np.pi * (A * sinc_pulse(narrow)(t) + B * sinc_pulse(wide)(t)), step=0.1)
    return {"X_inner": X(inner), "X_outer": X(outer)}


@oracle("ctft/impulse")
def impulse(c, A, a, W):
    def response(Omega):
        return c * impulse_at(0)(Omega) + ctft(decay(A, a), [0, 30 / a])(Omega)

    return {"H": tabulated(response), "H_value": response(W)}


@oracle("ctft/shifted-impulse")
def shifted_impulse(c, t0, angle):
    def response(Omega):
        return impulse_at(0)(Omega) + c * impulse_at(t0)(Omega)

    return {"H": response, "H_value": response(angle / t0)}


@oracle("ctft/decaying-exponential")
def decaying_exponential(A, a, W):
    X = ctft(decay(A, a), [0, 30 / a])
    return {"X": tabulated(X), "X_value": X(W)}
