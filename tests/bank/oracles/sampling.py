import numpy as np
from scipy import linalg, optimize, signal

from tests.bank.oracle import oracle


def tones_in(x, rate):
    """Frequency -> phasor of each sinusoid in a record that holds whole cycles of them all."""
    phasors = 2 * np.fft.rfft(x) / len(x)
    present = abs(phasors) > 1e-6 * abs(phasors).max()
    return dict(zip(np.fft.rfftfreq(len(x), 1 / rate)[present], phasors[present], strict=True))


def only_tone_in(x, rate):
    (tone,) = tones_in(x, rate).items()
    return tone


def cosine(f, rate, length, phase=0):
    return np.cos(2 * np.pi * f * np.arange(length) / rate + phase)


def least_safe_rate(frequencies):
    """The sampling rate below which one of these tones first appears at another frequency, by bisection."""
    frequencies = np.array(list(frequencies))

    def all_kept(rate):
        apparent = rate * np.arccos(np.cos(2 * np.pi * frequencies / rate)) / (2 * np.pi)
        return 1 if np.allclose(apparent, frequencies, rtol=1e-7) else -1

    return optimize.bisect(all_kept, 0.7 * frequencies.max(), 10 * frequencies.max(), rtol=1e-9)


@oracle("sampling/angular-frequency")
def angular_frequency(cycles, period):
    t = np.linspace(0, cycles * period / 1000, 64, endpoint=False)
    x = np.cos(np.linspace(0, 2 * np.pi * cycles, 64, endpoint=False))
    phase = np.unwrap(np.angle(signal.hilbert(x)))
    return {"f": only_tone_in(x, 1 / t[1])[0], "Omega": np.polyfit(t, phase, 1)[0]}


@oracle("sampling/normalized-frequency")
def normalized_frequency(fs, f, new_fs):
    x = cosine(f, fs, 40)
    return {"omega": np.arccos(x[1]), "heard": only_tone_in(x, new_fs)[0]}


@oracle("sampling/matlab-frequency")
def matlab_frequency(fs, cutoff, other):
    def cutoff_in_hertz(passed):
        _, a = signal.butter(1, passed)
        # Where the power gain of a first-order low-pass filter with this pole is one half.
        return fs / (2 * np.pi) * np.arccos(-2 * a[1] / (1 + a[1] ** 2))

    return {
        "normalised": optimize.brentq(lambda passed: cutoff_in_hertz(passed) - cutoff, 0.01, 0.99),
        "in_hertz": cutoff_in_hertz(other),
    }


@oracle("sampling/uniform-sampling")
def uniform_sampling(A, fs, f, phase):
    """Steps the oscillator that makes the tone through one sampling interval at a time."""
    step = linalg.expm(2 * np.pi * f * np.array([[0, -1], [1, 0]]) / fs)
    state = A * np.array([np.cos(phase), np.sin(phase)])
    return {"x": [(np.linalg.matrix_power(step, n) @ state)[0] for n in range(4)]}


@oracle("sampling/spectrum-replication")
def spectrum_replication(A, fs, f, limit):
    fine = 16  # Points of the time grid in each sampling interval.
    rate = fine * fs
    train = np.tile(signal.unit_impulse(fine), 2 * fs) * rate * 1000
    tones = tones_in(train * A * cosine(f, rate, len(train)), rate)
    lines = [line for line in tones if line <= limit]
    return {"lines": lines, "amplitude": abs(tones[min(lines, key=lambda line: abs(line - f))])}


@oracle("sampling/nyquist-rate")
def nyquist_rate(B1, B2, speed):
    rate = 128

    def filling(band, speed=1):
        return sum(cosine(f * speed, rate, rate) for f in range(1, band + 1))

    x1, x2 = filling(B1), filling(B2)
    signals = {
        "of_sum": filling(B1, speed) + x2,
        "of_product": x1 * x2,
        "of_convolution": np.convolve(np.tile(x1, 2), x2)[rate : 2 * rate],
    }
    return {name: least_safe_rate(tones_in(x, rate)) for name, x in signals.items()}


@oracle("sampling/aliasing")
def aliasing(fs, f, phase):
    alias, phasor = only_tone_in(cosine(f, fs, 20, phase), fs)
    return {"alias": alias, "phi": np.angle(phasor)}


@oracle("sampling/band-pass-sampling", rtol=1e-3)
def band_pass_sampling(width, low):
    """Tries rates in turn, looking for a copy of the negative band that overlaps the positive one."""
    high = low + width
    rates = np.geomspace(width, 2 * high, 8000)
    shifts = np.outer(np.arange(1, 14), rates)
    overlaps = (np.minimum(shifts - low, high) > np.maximum(shifts - high, low)).any(axis=0)
    first = np.argmin(overlaps)
    return {"least": rates[first], "greatest": rates[first + np.argmax(overlaps[first:])]}


@oracle("sampling/zero-order-hold", rtol=1e-4)
def zero_order_hold(A, fs, ratio):
    fine = 256
    staircase = np.repeat(A * cosine(ratio, 1, 40), fine)
    (_, wanted), (image, unwanted), *_ = tones_in(staircase, fine * fs).items()
    return {"wanted": abs(wanted), "image": image, "unwanted": abs(unwanted)}


@oracle("sampling/explain-aliased-interference")
def explain_aliased_interference(fs, B, m, offset):
    apparent, _ = only_tone_in(cosine(m * fs + offset, fs, fs), fs)
    assert apparent < B
    return {"apparent": apparent}
