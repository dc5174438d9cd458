"""Each oracle builds the signal, works on it in time, and then measures its coefficients."""

import numpy as np
from scipy import integrate

from tests.bank.oracle import oracle

POINTS = 32


def periodic(coefficients, period=1):
    return lambda t: sum(a * np.exp(2j * np.pi * k * t / period) for k, a in coefficients.items())


def one_period(period=1):
    return period * np.arange(POINTS) / POINTS


def measured(x):
    """The coefficients, indexed by k, of a band-limited signal given over `one_period`."""
    return np.fft.fft(x) / POINTS


def pulse_coefficient(height, start, end, period, k):
    area, _ = integrate.quad(lambda t: np.exp(-2j * np.pi * k * t / period), start, end, complex_func=True)
    return height * area / period


@oracle("fourier-series/synthesis")
def synthesis(T, m, a0, a, instant):
    x = periodic({0: a0, m: a, -m: np.conj(a)}, T)
    return {"x": x, "value": x(instant)}


@oracle("fourier-series/analysis")
def analysis(A, T, width, start, m):
    return {
        "a_0": pulse_coefficient(A, start, start + width, T, 0),
        "a_m": pulse_coefficient(A, start, start + width, T, m),
    }


@oracle("fourier-series/time-shift")
def time_shift(T, delay, m, a):
    return {"b": measured(periodic({m: a, 1: 1}, T)(one_period(T) - delay))[m]}


@oracle("fourier-series/frequency-shift")
def frequency_shift(a0, upper, M, m, gain):
    t = one_period()
    x = a0 + 2 * periodic(dict(enumerate(upper, 1)))(t).real
    return {
        "b": measured(gain * np.exp(2j * np.pi * M * t) * x)[m],
        "c": measured(gain * np.cos(2 * np.pi * M * t) * x)[m],
    }


@oracle("fourier-series/periodic-convolution")
def periodic_convolution(T, m, a, b):
    x, h = (periodic({m: c, -m: np.conj(c)}, T) for c in (a, b))
    t = one_period(T)
    y = h(np.subtract.outer(t, t)) @ x(t) * T / POINTS
    return {"c": measured(y)[m], "amplitude": np.sqrt(2 * np.mean(y.real**2))}


@oracle("fourier-series/multiplication")
def multiplication(a, b):
    x, y = (periodic(dict(enumerate(c, -1)))(one_period()) for c in (a, b))
    return {"c": measured(x * y)[np.arange(-2, 3)]}


@oracle("fourier-series/differentiation", rtol=1e-5)
def differentiation(T, m, a):
    dt = 1e-5 * T
    before, now, after = (periodic({m: a}, T)(one_period(T) + step) for step in (-dt, 0, dt))
    return {
        "b": measured((after - before) / (2 * dt))[m],
        "c": measured((after - 2 * now + before) / dt**2)[m],
    }


@oracle("fourier-series/discrete-by-inspection")
def discrete_by_inspection(N, m, A, B, C):
    n = np.arange(N)
    x = A + B * np.sin(2 * np.pi * m * n / N) + C * (-1) ** n
    return {"a": np.fft.fft(x) / N, "power": np.mean(x**2)}


@oracle("fourier-series/discrete-from-clues")
def discrete_from_clues(mean, top, re, im, index, first):
    n = np.arange(first, first + 4)
    analysis = np.exp(-2j * np.pi * index * n / 4) / 4
    clues = np.linalg.solve(
        [np.ones(4), (-1) ** n, analysis.real, analysis.imag], [4 * mean, 4 * top, re, im]
    )
    x = np.roll(clues, first)
    return {"a": np.fft.fft(x) / 4, "x": x}
