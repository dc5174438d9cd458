from functools import cache

import numpy as np
from scipy import signal

from tests.bank.oracle import oracle
from tests.bank.oracles.measured_filters import (
    TRANSITION_CONSTANTS,
    WINDOWS,
    decibels,
    integral,
    least,
    stopband_attenuation,
    symmetric_window,
)


def _design(length, cutoff, name, rate=2 * np.pi):
    return signal.firwin(length, cutoff, window=WINDOWS[name], scale=False, fs=rate)


def _first_null(spectrum):
    return np.argmax(np.diff(spectrum) > 0)


@cache
def _side_lobe(name):
    spectrum = np.abs(np.fft.rfft(symmetric_window(name, 201), 1 << 14))
    return decibels(spectrum[_first_null(spectrum) :].max() / spectrum[0])


@oracle("fir/window-method")
def window_method(length, cutoff, name, at):
    return {"ideal": _design(length, cutoff, "rectangular")[at], "tap": _design(length, cutoff, name)[at]}


@oracle("fir/window-spectrum")
def window_spectrum(cutoff, inner, outer):
    def convolved(w):
        def shifted_window(theta):
            return 1 + 2 * inner * np.cos(w - theta) + 2 * outer * np.cos(2 * (w - theta))

        return integral(shifted_window, -cutoff, cutoff) / (2 * np.pi)

    return {"dc": convolved(0), "nyquist": convolved(np.pi)}


@oracle("fir/window-rectangular")
def rectangular(length, rate, cutoff_hz):
    return {"h": _design(length, cutoff_hz, "rectangular", rate)}


@oracle("fir/window-hann")
def hann(length, x):
    weights = symmetric_window("hann", length)
    return {"weights": weights, "total": np.fft.fft(weights * x)[0]}


@oracle("fir/window-hamming")
def hamming(length, long_length, at):
    return {"weights": symmetric_window("hamming", length), "single": np.hamming(long_length)[at]}


@oracle("fir/window-blackman")
def blackman(length, reach, at):
    centred = np.fft.ifftshift(np.blackman(2 * reach + 1))
    return {"weights": symmetric_window("blackman", length), "single": centred[at]}


@oracle("fir/window-bartlett")
def bartlett(reach, x):
    weights = symmetric_window("bartlett", 2 * reach + 1)
    return {"weights": weights, "windowed": weights * x}


@oracle("fir/window-kaiser")
def kaiser(middle, position, beta):
    return {"weight": signal.windows.kaiser(2 * middle + 1, beta)[round(middle + position * middle)]}


@oracle("fir/window-main-lobe")
def main_lobe(row, length, rate):
    # The nominal widths are exact for the periodic form of each window.
    size = 8 * length
    spectrum = np.abs(np.fft.rfft(signal.get_window(list(WINDOWS.values())[row], length), size))
    width = 2 * _first_null(spectrum) / size
    return {"width": 2 * np.pi * width, "width_hz": rate * width}


@oracle("fir/window-side-lobe")
def side_lobe(strong, weak):
    level = decibels(weak * 1e-3) - decibels(strong)
    return {"level": level, "chosen": least(lambda name: _side_lobe(name) < level, WINDOWS)}


@oracle("fir/window-transition-width")
def transition_width(row, rate, pass_edge, stop_edge):
    constant = list(TRANSITION_CONSTANTS.values())[row]
    length = least(lambda length: pass_edge + constant * rate / (length - 1) <= stop_edge, range(2, 999))
    return {"width": stop_edge / rate - pass_edge / rate, "length": length}


@oracle("fir/window-stopband-attenuation")
def attenuation(tone, residue):
    needed = decibels(tone) - decibels(residue * 1e-3)
    return {"needed": needed, "chosen": least(lambda name: stopband_attenuation(name) > needed, WINDOWS)}
