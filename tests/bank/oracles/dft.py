from bisect import bisect_left

import numpy as np
from scipy import linalg, signal

from tests.bank.oracle import oracle
from tests.bank.oracles.counted_fft import least_radix_2_size
from tests.bank.oracles.transform_integrals import inverse_dtft


def through_dft(x, h, size):
    return np.fft.ifft(np.fft.fft(x, size) * np.fft.fft(h, size))


@oracle("dft/analysis")
def analysis(x):
    return {"X": np.fft.fft(x)}


@oracle("dft/synthesis")
def synthesis(X):
    return {"x": np.linalg.solve(linalg.dft(4), X)}


@oracle("dft/twiddle-factor")
def twiddle_factor(N, r):
    powers = np.fft.fft(signal.unit_impulse(N, 1))
    return {"reduced": np.argmin(abs(powers - powers[1] ** r)), "value": powers[1] ** r}


@oracle("dft/zero-padding")
def zero_padding(x):
    return {"X": np.fft.fft(x, 4), "padded": np.fft.ifft(np.fft.fft(x, 4))}


@oracle("dft/samples-of-dtft")
def samples_of_dtft(a, b, c, N, index):
    x = inverse_dtft(lambda w: np.exp(-2j * w) * (a + b * np.cos(w) + c * np.cos(2 * w)), np.arange(N))
    return {"W": signal.freqz([1], worN=N, whole=True)[0][index], "X_bin": np.fft.fft(x)[index]}


@oracle("dft/circular-time-shift")
def circular_time_shift(x, delay):
    return {"Y": np.fft.fft(np.roll(x, delay))}


@oracle("dft/circular-frequency-shift")
def circular_frequency_shift(N, X, moves):
    return {"Y": np.fft.fft(np.exp(2j * np.pi * moves * np.arange(N) / N) * np.fft.ifft(X))}


@oracle("dft/circular-convolution")
def circular_convolution(x1, x2):
    return {"y": through_dft(x1, x2, 4)}


@oracle("dft/convolution-theorem")
def convolution_theorem(x1, x2):
    y = linalg.circulant(x1) @ x2
    return {"Y": np.fft.fft(y), "y0": y[0]}


@oracle("dft/linear-via-circular")
def linear_via_circular(L1, L2):
    x, h = np.ones(L1), np.ones(L2)

    def is_free_of_aliasing(size):
        return size >= max(L1, L2) and np.isclose(through_dft(x, h, size)[0], x[0] * h[0])

    least = bisect_left(range(4096), True, key=is_free_of_aliasing)
    return {"least": least, "size": least_radix_2_size(is_free_of_aliasing)}


@oracle("dft/overlap-add")
def overlap_add(L, x, h):
    size = L + len(h) - 1
    return {
        "first": through_dft(x[:L], h, size),
        "second": through_dft(x[L:], h, size),
        "y": np.convolve(x, h),
    }


@oracle("dft/overlap-save")
def overlap_save(h, N, x):
    fresh = len(np.convolve(np.ones(N), h, "valid"))
    block = x[2 * fresh - N : 2 * fresh]
    kept = np.convolve(x, h)[fresh : 2 * fresh]
    return {"block": block, "circular": through_dft(block, h, N), "kept": kept}


@oracle("dft/frequency-resolution")
def frequency_resolution(fs, N, index, target):
    bins = np.fft.fftfreq(N, 1 / fs)
    size = least_radix_2_size(lambda size: size > 1 and abs(np.fft.fftfreq(size, 1 / fs)[1]) <= target)
    return {"spacing": bins[1], "frequency": bins[index], "size": size}


@oracle("dft/goertzel")
def goertzel(N, index, x):
    resonator = np.poly(np.exp(2j * np.pi * index / N * np.array([1, -1]))).real
    states = signal.lfilter([1], resonator, [*x, 0])
    return {"c": -resonator[1], "states": states[-2:], "X": np.fft.fft(x)[index]}


@oracle("dft/symmetry-and-parseval")
def symmetry_and_parseval(N, dc, middle, nyquist):
    x = np.fft.irfft([dc, *middle, nyquist])
    return {"rest": np.fft.fft(x)[N // 2 + 1 :], "x0": x[0], "total": x @ x}


@oracle("dft/match-tone-to-leakage")
def tone_to_leakage(spacing, low, high, upper, between):
    def spectrum(f):
        return np.abs(np.fft.fft(np.cos(2 * np.pi * f * np.arange(16) / (16 * spacing))))

    def is_clean(f):
        return np.sum(spectrum(f) > 1e-9) == 2

    f = round(((high if upper else low) + between / 2) * spacing)
    name = f"{'high' if spectrum(f)[:9].argmax() > 4 else 'low'}_{'clean' if is_clean(f) else 'leaking'}"
    return {"match": name, "clean": next(filter(is_clean, range(f + 1, 8 * spacing)))}


@oracle("dft/duality")
def duality(N, x, m):
    X = np.fft.fft(x)
    return {"G": np.fft.fft(X), "V": np.fft.fft(X * np.exp(-2j * np.pi * m * np.arange(N) / N))}


@oracle("dft/zero-stuffing")
def zero_stuffing(X, bin):
    x = np.fft.ifft(X)
    return {
        "G": np.fft.fft(np.kron(x, [1, 0])),
        "V": np.fft.fft(np.tile(x, 2)),
        "held": np.fft.fft(np.repeat(x, 2))[bin],
    }


@oracle("dft/time-aliasing")
def time_aliasing(a, g, N, m, percent):
    def program(size):
        return np.fft.ifft(signal.freqz(g, [1, -a], size, whole=True)[1])

    def is_close(size):
        return np.abs(program(size) / (g * a ** np.arange(size)) - 1).max() <= percent / 100

    return {"sample": program(N)[m], "least": next(filter(is_close, range(2, 200)))}
