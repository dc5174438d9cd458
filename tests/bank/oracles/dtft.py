import numpy as np
from scipy import signal

from tests.bank.oracle import oracle
from tests.bank.oracles.transform_integrals import (
    dtft,
    first_null,
    integral,
    inverse_dtft,
    line_weight,
    sinc_pulse,
    spectral_lines,
    tapered_spectrum,
)

N = np.arange(300)


def sequence_with(values, length=4):
    """A short complex sequence, from n = 0, whose DTFT takes the given value at each given frequency."""
    kernel = np.exp(-1j * np.outer(list(values), np.arange(length)))
    return np.linalg.lstsq(kernel, np.array(list(values.values())), rcond=None)[0]


def real_sequence_with(values, length=12):
    kernel, wanted = np.exp(-1j * np.outer(list(values), np.arange(length))), np.array(list(values.values()))
    return np.linalg.lstsq(
        np.vstack([kernel.real, kernel.imag]), np.r_[wanted.real, wanted.imag], rcond=None
    )[0]


@oracle("dtft/synthesis")
def synthesis(a, b, c, delay):
    def spectrum(w):
        return np.exp(-1j * delay * w) * (a + b * np.cos(w) + c * np.cos(2 * w))

    return {"x": (-6, inverse_dtft(spectrum, np.arange(-6, 7)))}


@oracle("dtft/analysis")
def analysis(x_samples, start, W):
    return {"X": dtft(x_samples, start), "X_value": dtft(x_samples, start)(W)}


@oracle("dtft/periodicity")
def periodicity(x_samples, base, turns):
    w = base + 2 * np.pi * turns
    return {"principal": np.angle(np.exp(1j * w)), "X_value": dtft(x_samples)(w)}


@oracle("dtft/linearity")
def linearity(X1, X2, a, b):
    Y = dtft(a * sequence_with({1: X1}) + b * sequence_with({1: X2, 2: 1}))(1)
    return {"Y": Y, "magnitude": abs(Y)}


@oracle("dtft/time-shift")
def time_shift(X, a, delay, W):
    x = sequence_with({W: X})
    Y = dtft(a * x, start=delay)
    return {"ratio": lambda w: Y(w) / dtft(x)(w), "Y": Y(W)}


@oracle("dtft/frequency-shift")
def frequency_shift(r, W1, W0):
    x = signal.lfilter([1], [1, -r * np.exp(1j * W1)], signal.unit_impulse(len(N)))
    magnitude = abs(np.fft.fft(np.exp(1j * W0 * N) * x, 400))
    return {"peak": 2 * np.pi * np.fft.fftfreq(400)[magnitude.argmax()], "height": magnitude.max()}


@oracle("dtft/conjugation")
def conjugation(above, below):
    x = sequence_with({1: above, -1: below})
    return {"conjugated": dtft(x.conj())(1), "real_part": dtft(x.real)(1)}


@oracle("dtft/real-symmetry")
def real_symmetry(X, angle, W1, W2):
    spectrum = dtft(real_sequence_with({W1: X, W2: np.exp(1j * np.radians(angle))}))
    return {"mirrored": spectrum(-W1), "far_phase": np.angle(spectrum(2 * np.pi - W2), deg=True)}


@oracle("dtft/real-even")
def real_even(x0, x1, x2, W):
    X = dtft([x2, x1, x0, x1, x2], start=-2)
    return {"X": X, "X_value": X(W)}


@oracle("dtft/real-odd")
def real_odd(x1, x2, W):
    X = dtft([-x2, -x1, 0, x1, x2], start=-2)
    return {"X": X, "X_value": X(W)}


@oracle("dtft/time-reversal")
def time_reversal(b0, b1, a, W):
    x = signal.lfilter([b0, b1], [1, -a], signal.unit_impulse(len(N)))
    Y = dtft(x[::-1], start=1 - len(x))
    return {"Y": Y, "Y_value": Y(W)}


@oracle("dtft/first-difference")
def first_difference(X, gain, W):
    x = sequence_with({W: X})
    Y = dtft(gain * np.diff(x, prepend=0, append=0))
    return {"ratio": lambda w: Y(w) / dtft(x)(w), "Y": Y(W)}


@oracle("dtft/frequency-differentiation")
def frequency_differentiation(A, a, W):
    Y = dtft(A * N * a**N)
    return {"Y": Y, "Y_value": Y(W)}


@oracle("dtft/convolution")
def convolution(x_samples, h_samples, W):
    return {"X": dtft(x_samples)(W), "H": dtft(h_samples)(W), "Y": dtft(np.convolve(x_samples, h_samples))(W)}


@oracle("dtft/multiplication")
def multiplication(A, B, narrow, wide):
    Y = tapered_spectrum(lambda n: A * sinc_pulse(narrow)(n) * B * sinc_pulse(wide)(n))
    step = np.pi / 20
    last_non_zero = next(w for w in step * np.arange(19.5, 0, -1) if abs(Y(w)) > 1e-6)
    slope = (Y(last_non_zero) - Y(last_non_zero - step)).real / step
    return {"Y0": Y(0), "edge": last_non_zero - Y(last_non_zero).real / slope}


@oracle("dtft/parseval", rtol=2e-4)
def parseval(x_samples, start, A, edge):
    y = A * sinc_pulse(edge)(np.arange(-20_000, 20_001))
    return {
        "area": integral(lambda w: abs(dtft(x_samples, start)(w)) ** 2, [-np.pi, np.pi]),
        "y_energy": y @ y,
    }


@oracle("dtft/complex-exponential")
def complex_exponential(c, base, turns):
    (position,), (weight,) = spectral_lines(lambda n: c * np.exp(1j * (base + 2 * np.pi * turns) * n))
    return {"position": position, "K": weight}


@oracle("dtft/cosine")
def cosine(A, fs, f):
    positions, weights = spectral_lines(lambda n: A * np.cos(2 * np.pi * f * n / fs))
    return {"positions": positions, "K": weights.mean()}


@oracle("dtft/sine")
def sine(A, W0):
    _, (below, above) = spectral_lines(lambda n: A * np.sin(W0 * n))
    return {"K1": above, "K2": below}


@oracle("dtft/constant")
def constant(a, b):
    def x(n):
        return np.where(n % 2, b, a)

    return {"mean": x(N).mean(), "K": line_weight(x, 0)}


@oracle("dtft/rectangular-pulse")
def rectangular_pulse(A, N1):
    X = dtft([A for _ in range(-N1, N1 + 1)], start=-N1)
    return {"X": X, "peak": X(0), "null": first_null(lambda w: X(w).real, np.pi)}


@oracle("dtft/sinc-sequence")
def sinc_sequence(A, B, narrow, wide, inner, outer):
    H = tapered_spectrum(lambda n: A * sinc_pulse(wide)(n) - B * sinc_pulse(narrow)(n))
    return {"H_inner": H(inner), "H_far": H(2 * np.pi - outer)}


@oracle("dtft/impulse")
def impulse(c, G, W):
    return {"H": dtft(c * signal.unit_impulse(4) - sequence_with({W: G}))(W)}


@oracle("dtft/shifted-impulse")
def shifted_impulse(a, b, first, second, W):
    n = np.arange(-8, 9)
    X = dtft(a * (n == first) + b * (n == second), start=n[0])
    return {"X": X, "X_value": X(W)}


@oracle("dtft/decaying-exponential")
def decaying_exponential(A, a, W):
    H = dtft(A * a**N)
    return {"H": H, "H_value": H(W)}


@oracle("dtft/energy-as-a-parameter")
def energy_as_a_parameter(b0, b1):
    responses = {a: signal.freqz([b0, b1], [1, -a], 256, whole=True)[1] for a in (-0.7, -0.2, 0.35, 0.8)}
    return {
        "second": {a: np.fft.ifft(H)[1] for a, H in responses.items()},
        "E": {a: np.mean(np.abs(H) ** 2) for a, H in responses.items()},
        "alternating": {a: np.fft.ifft(H) @ (-1) ** np.arange(256) for a, H in responses.items()},
    }
