from itertools import count

import numpy as np
from scipy import integrate, signal

from tests.bank.oracle import oracle

REACH = 12
TIMES = np.arange(-REACH, REACH + 1)


def on_axis(samples, start=0):
    """A sequence over TIMES."""
    return np.pad(np.asarray(samples, float), (REACH + start, REACH + 1 - start - len(samples)))


def between(x, first, last):
    return x[REACH + first : REACH + last + 1]


def from_impulses(weights, delays):
    return sum(c * signal.unit_impulse(len(TIMES), REACH + k) for c, k in zip(weights, delays, strict=True))


def through(taps, x, length):
    return signal.lfilter(taps, [1.0], np.pad(x, (0, length - len(x))))


def narrow_pulse(t):
    """A Gaussian of unit area that stands in for the Dirac impulse."""
    deviation = 1e-3
    return np.exp(-0.5 * (t / deviation) ** 2) / (deviation * np.sqrt(2 * np.pi))


def least_period(x):
    return next(shift for shift in count(1) if np.allclose(x[shift:], x[:-shift]))


def symmetric_parts(x):
    """The real part of a spectrum belongs to the even part, and the imaginary part to the odd part."""
    spectrum = np.fft.fft(np.fft.ifftshift(x))
    return [np.fft.fftshift(np.fft.ifft(part).real) for part in (spectrum.real, 1j * spectrum.imag)]


@oracle("signals/even-part")
def even_part(x_samples, x_start):
    return {"even": between(symmetric_parts(on_axis(x_samples, x_start))[0], -2, 2)}


@oracle("signals/odd-part")
def odd_part(x_samples, x_start):
    return {"odd": between(symmetric_parts(on_axis(x_samples, x_start))[1], -2, 2)}


@oracle("signals/unit-step-ct")
def unit_step_ct(jumps, edges):
    levels = np.cumsum([0, *jumps])
    return {"heights": levels[np.searchsorted(edges, [edges[0] + 0.5, edges[2] - 0.5, edges[2] + 1.5])]}


@oracle("signals/dirac-as-limit")
def dirac_as_limit(c, width, portion):
    instant, dt = portion * width, 1e-5
    before, now, end = np.interp([instant - dt, instant, 1], [0, width], [0, c])
    return {"height": (now - before) / dt, "area": end - now}


@oracle("signals/dirac-area")
def dirac_area(weights, places, first, last):
    t = np.arange(places[first] - 0.5, places[last] + 0.5, 1e-3)
    x = sum(c * narrow_pulse(t - place) for c, place in zip(weights, places, strict=True))
    return {"area": integrate.trapezoid(x, t)}


@oracle("signals/dirac-sifting", rtol=1e-4)
def dirac_sifting(c, place, other, scale):
    def integral(slope, centre):
        t = centre + np.linspace(-0.01, 0.01, 401)
        return integrate.trapezoid(np.polyval(c, t) * narrow_pulse(slope * t - slope * centre), t)

    return {"sifted": integral(1, place), "scaled": integral(scale, other)}


@oracle("signals/unit-impulse")
def unit_impulse(weights, delays):
    x = from_impulses(weights, delays)
    return {"x": np.trim_zeros(x), "picked": TIMES**2 @ x}


@oracle("signals/unit-step")
def unit_step(a, b, on, off):
    return {"x": between(np.cumsum(from_impulses([a, -b], [on, off])), -3, 4)}


@oracle("signals/impulse-decomposition")
def impulse_decomposition(weights, delays):
    x = from_impulses(weights, delays)
    return {"start": TIMES[x != 0][0], "listed": np.trim_zeros(x)}


@oracle("signals/energy")
def energy(x, gain, delay):
    y = np.convolve(x, gain * signal.unit_impulse(delay + 1, delay))
    return {"E": np.mean(abs(np.fft.fft(x)) ** 2), "E_y": np.mean(abs(np.fft.fft(y)) ** 2)}


@oracle("signals/period-ct")
def period_ct(a, b, harmonics, fundamental):
    f1, f2 = np.multiply(harmonics, fundamental)
    dt = 1 / (4 * f1 * harmonics[1])
    t = dt * np.arange(500)
    return {"period": dt * least_period(a * np.cos(2 * np.pi * f1 * t) + b * np.sin(2 * np.pi * f2 * t))}


@oracle("signals/period-dt")
def period_dt(p, q, other):
    n = np.arange(600)
    x = np.cos(p * np.pi * n / q)
    return {"N": least_period(x), "N_sum": least_period(x + np.sin(2 * np.pi * n / other))}


@oracle("signals/two-pi-periodicity")
def two_pi_periodicity(offset, turns, phase):
    n = np.arange(20)
    spectrum = np.fft.rfft(np.cos((2 * turns + offset) * np.pi * n + phase))
    peak = np.argmax(abs(spectrum))
    return {"omega0": 2 * np.pi * peak / len(n), "phi": np.angle(spectrum[peak])}


@oracle("signals/convolution-ct")
def convolution_ct(A, B, x_start, x_width, h_width, instant):
    per_second = 10
    y = np.convolve(np.full(x_width * per_second, A), np.full(h_width * per_second, B)) / per_second
    return {"y": y[round((instant - x_start) * per_second) - 1], "peak": y.max()}


@oracle("signals/convolution-dt")
def convolution_dt(x_samples, h_samples, x_start, h_start):
    return {"y": (x_start + h_start, signal.fftconvolve(x_samples, h_samples))}


@oracle("signals/convolution-commutative")
def convolution_commutative(x, h, gain, delay):
    return {"v": (-REACH, signal.lfilter(x, [1], gain * on_axis(h, delay)))}


@oracle("signals/convolution-associative")
def convolution_associative(h1, h2, echo):
    return {"h": through(h2, through(h1, [1], 4), 4), "y": through(h2, through(h1, [1, echo], 5), 5)}


@oracle("signals/convolution-distributive")
def convolution_distributive(h1, h2, h2_start, x):
    branches = [h1, [0] * h2_start + h2]
    return {"h": sum(through(h, [1], 3) for h in branches), "y": sum(through(h, x, 4) for h in branches)}


@oracle("signals/cross-correlation")
def cross_correlation(x_samples, y_samples, lag):
    (at,) = np.flatnonzero(signal.correlation_lags(len(x_samples), len(y_samples)) == lag)
    return {
        "r_xy": signal.correlate(x_samples, y_samples)[at],
        "r_yx": signal.correlate(y_samples, x_samples)[at],
    }


def from_energy_spectrum(x):
    return np.fft.fftshift(np.fft.ifft(abs(np.fft.fft(x, 2 * len(x) - 1)) ** 2).real)


@oracle("signals/autocorrelation")
def autocorrelation(x):
    r = from_energy_spectrum(x)
    return {"central": r[len(x) - 1 : len(x) + 1], "r": r}


@oracle("signals/autocorrelation-peak")
def autocorrelation_peak(x, start):
    return {"peak": from_energy_spectrum(on_axis(x, start)).max()}


@oracle("signals/linearity")
def linearity(x1, x2, y1, y2, a, b):
    inputs = np.column_stack([x1, x2])
    system = np.column_stack([y1, y2]) @ np.linalg.inv(inputs)
    x3 = inputs @ [a, b]
    return {"weights": np.linalg.solve(inputs, x3), "y3": system @ x3}


@oracle("signals/system-properties")
def system_properties(gain, constant, squared, offset, factor, index):
    """Each property is tried on the system itself, with signals as functions of n."""

    def output(x, n=TIMES):
        at = {"delayed": n - offset, "advanced": n + offset, "reversed": -n, "doubled": 2 * n}[index]
        scale = {"none": 1, "ramp": n, "alternating": (-1.0) ** n}[factor]
        return gain * scale * x(at) ** (2 if squared else 1) + constant

    def ignores_the_future(now):
        return output(lambda n: np.cos(n) + 5 * (n > now), now) == output(np.cos, now)

    verdicts = {
        "linear": np.allclose(
            output(lambda n: 2 * np.cos(n) + np.sin(n)), 2 * output(np.cos) + output(np.sin)
        ),
        "invariant": np.allclose(output(lambda n: np.cos(n - 1)), output(np.cos, TIMES - 1)),
        "causal": all(ignores_the_future(now) for now in TIMES),
        "stable": abs(output(np.ones_like, TIMES + 10**6)).max() < 100,
    }
    return {"properties": [name for name, holds in verdicts.items() if holds]}


@oracle("signals/average-power")
def average_power(cycle, level, amplitude, period):
    y = level + amplitude * np.cos(2 * np.pi * np.arange(10 * period) / period)
    return {"P_x": np.var(cycle) + np.mean(cycle) ** 2, "P_y": np.mean(y**2)}


@oracle("signals/time-operations")
def time_operations(x_samples, x_start, offset, skip):
    x = dict(enumerate(x_samples, x_start))
    return {
        "y": (-REACH, [x.get(offset - n, 0) for n in TIMES]),
        "v": (-REACH, [x.get(2 * n + skip, 0) for n in TIMES]),
    }


@oracle("signals/continuous-system-properties")
def continuous_system_properties(gain, lead, width, lower, squared, modulated, A, moment):
    """Tries the system on inputs that are constant from one whole second to the next."""
    middles = np.arange(-300, 300) + 0.5

    def output(x, t):
        start = {"sliding": t + lead - width, "endless": -np.inf, "fixed": 0}[lower]
        inside = (middles < t + lead).astype(int) - (middles < start)
        return gain * np.cos(np.pi * t * modulated) * inside @ x ** (1 + squared)

    x = np.random.default_rng(1).normal(size=600) * (np.abs(middles) < 20)
    step, times = A * (middles > -2), range(-6, 7)
    holds = {
        "linear": all(np.isclose(output(x + step, t), output(x, t) + output(step, t)) for t in times),
        "invariant": all(np.isclose(output(np.roll(x, 1), t), output(x, t - 1)) for t in times),
        "causal": all(np.isclose(output(x * (middles < t), t), output(x, t)) for t in times),
        "stable": abs(output(step, 200)) < 2 * abs(output(step, 50)),
    }
    return {"properties": [name for name in holds if holds[name]], "output": output(step, moment)}


@oracle("signals/continuous-impulse-response-properties")
def continuous_impulse_response_properties(A, rate, edge, side):
    def h(t):
        return A * np.exp(rate * t) * (side * (t - edge) > 0)

    t = np.arange(-600, 600) / 10 + 0.05
    causal, stable = not h(t[t < 0]).any(), h(t).sum() < 1e6
    name = "both" if causal and stable else "causal" if causal else "stable" if stable else "neither"
    return {"properties": name, "output": integrate.quad(lambda tau: h(edge + 1 - tau), 0, 2, points=[1])[0]}
