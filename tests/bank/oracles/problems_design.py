import numpy as np
from scipy import signal

from tests.bank.oracle import oracle
from tests.bank.oracles.fir import measured_delay, type_from_nulls
from tests.bank.oracles.iir import sampled_impulse_response
from tests.bank.oracles.measured_filters import (
    TRANSITION_CONSTANTS,
    WINDOWS,
    butterworth_gain,
    decibels,
    in_s,
    in_z,
    least,
    response,
    sine_sqnr,
    stopband_attenuation,
    taps_through,
    white_noise_share,
)


@oracle("problems/butterworth-bilinear-design")
def butterworth_design(rate, pass_hz, stop_hz, pass_db, stop_db):
    order, cutoff_hz = signal.buttord(pass_hz, stop_hz, pass_db, stop_db, fs=rate)
    z = np.exp(2j * np.pi * np.array([pass_hz, stop_hz, cutoff_hz]) / rate)
    *edges, cutoff = ((z - 1) / (z + 1)).imag
    H = in_z(*signal.butter(order, cutoff_hz, fs=rate))
    return {"edges": edges, "order": order, "cutoff": cutoff, "H": H}


@oracle("problems/chebyshev-design")
def chebyshev_design(ripple, stop_db, edge, ratio):
    order, _ = signal.cheb1ord(edge, ratio * edge, ripple, stop_db, analog=True)
    b, a = signal.cheby1(order, ripple, edge, analog=True)
    H = in_s(b, a)
    return {"eps": np.sqrt(abs(H(1j * edge)) ** -2 - 1), "order": order, "poles": np.roots(a), "H": H}


@oracle("problems/window-design")
def window_design(rate, pass_hz, stop_hz, attenuation, offset):
    name = least(lambda name: stopband_attenuation(name) > attenuation, WINDOWS)
    width = stop_hz - pass_hz
    length = least(lambda length: TRANSITION_CONSTANTS[name] * rate / (length - 1) <= width, range(3, 999, 2))
    cutoff_hz = pass_hz + width / 2
    h = signal.firwin(length, cutoff_hz, window=WINDOWS[name], scale=False, fs=rate)
    return {"chosen": name, "length": length, "cutoff": np.pi * h.max(), "tap": h[h.argmax() + offset]}


@oracle("problems/frequency-sampling-design")
def frequency_sampling_design(length, spacing, passed, transition):
    frequencies = np.fft.rfftfreq(length, 1 / (length * spacing))
    amplitudes = (frequencies < (passed - 0.5) * spacing).astype(float)
    amplitudes[amplitudes.argmin()] = transition
    h = taps_through(amplitudes, length)
    return {
        "amplitudes": amplitudes,
        "bin": np.fft.fft(h)[passed],
        "half": h[: len(amplitudes)],
        "nyquist": response(h, 1, np.pi) * (-1) ** (length // 2),
    }


@oracle("problems/impulse-invariance-design")
def impulse_invariance_design(decay, ringing, scale, T):
    analog = [scale * ringing], [1, 2 * decay, decay**2 + ringing**2]
    residues, poles, _ = signal.residue(*analog)
    b, a = sampled_impulse_response(*analog, T)
    return {
        "ha": lambda t: (t > 0) * np.sum(residues * np.exp(poles * t)),
        "poles": np.roots(a),
        "H": in_z(b, a),
        "dc": response(b, a, 0),
    }


@oracle("problems/mains-hum-notch")
def mains_hum_notch(hum, rate, bandwidth, nearby):
    angle, width, probe = 2 * np.pi * np.array([hum, bandwidth, nearby]) / rate
    zeros, r = np.exp([1j * angle, -1j * angle]), 1 - width / 2
    b, a = signal.zpk2tf(zeros, r * zeros, 1)
    G = 1 / signal.lfilter(b, a, np.ones(600))[-1]
    return {"angle": angle, "r": r, "c": [b[1], *a[1:]], "G": G, "gain": abs(response(G * b, a, probe))}


@oracle("problems/linear-phase-from-zeros")
def linear_phase_from_zeros(real_zero, angle, ends, at):
    # A factor times its own reverse is symmetric, and times its conjugate is real.
    factors = [[1, -real_zero], [-real_zero, 1], [1, -np.exp(1j * angle)], [1, -np.exp(-1j * angle)]]
    h = np.ones(1)
    for factor in factors + [[1, -end] for end in ends]:
        h = np.convolve(h, factor)
    h = (h / h[0]).real
    given = np.array([real_zero, np.exp(1j * angle), *ends])
    return {
        "others": [zero for zero in np.roots(h) if abs(given - zero).min() > 1e-6],
        "h": h,
        "kind": type_from_nulls(h),
        "delay": measured_delay(h),
        "amplitude": abs(response(h, 1, at)),
    }


@oracle("problems/converter-budget")
def converter_budget(band, rate, required, rejection):
    bits = least(lambda bits: sine_sqnr(bits) >= required)
    tones = np.arange(band + 1, 2 * rate)
    aliases = abs(np.angle(np.exp(2j * np.pi * tones / rate))) * rate / (2 * np.pi)
    edge = tones[np.argmax(aliases < band + 1e-9)]
    return {
        "bits": bits,
        "alias_edge": edge,
        "order": least(lambda order: decibels(butterworth_gain(order, band, edge)) <= -rejection),
        "in_band": sine_sqnr(bits) - 10 * np.log10(white_noise_share(2 * band / rate)),
    }
