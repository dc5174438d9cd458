import numpy as np
from scipy import optimize, signal

from tests.bank.oracle import oracle
from tests.bank.oracles.measured_filters import ideal_tap, in_z, least, response, taps_through


def type_from_nulls(h):
    """Name the type from the gains at 0 and pi of a generic filter with the symmetry of h."""
    generic = np.asarray(h) * np.exp(np.abs(np.arange(len(h)) - (len(h) - 1) / 2))
    nulls = tuple(bool(abs(response(generic, 1, w)) < 1e-9) for w in (0, np.pi))
    return {(False, False): "I", (False, True): "II", (True, True): "III", (True, False): "IV"}[nulls]


def measured_delay(h):
    return signal.group_delay((h, 1), [0.3])[1][0]


def _amplitude(h, at, factor=1):
    def amplitude(w):
        return response(h, 1, w) * np.exp(0.5j * w * (len(h) - 1)) / factor

    return {"Hr": amplitude, "amplitude": amplitude(at)}


@oracle("fir/output")
def output(b, x, at):
    y = signal.lfilter(b, 1, [*x, 0])
    return {"inside": y[at], "tail": y[-1]}


@oracle("fir/transfer-function")
def transfer_function(ends, middle):
    b = [ends[0], *middle, ends[1]]
    return {"H": in_z(b, [1]), "nyquist": signal.lfilter(b, 1, (-1.0) ** np.arange(9))[-1]}


@oracle("fir/linear-phase-classification")
def classification(half, centre, odd, mirror):
    h = [*half, *[centre * (mirror == 1)] * odd, *(mirror * np.flip(half))]
    return {"kind": type_from_nulls(h), "delay": measured_delay(h)}


@oracle("fir/linear-phase-type-1")
def type_1(half, centre, at):
    return _amplitude([*half, centre, *half[::-1]], at)


@oracle("fir/linear-phase-type-2")
def type_2(half, at):
    return _amplitude([*half, *half[::-1]], at)


@oracle("fir/linear-phase-type-3")
def type_3(half, at):
    return _amplitude([*half, 0, *-np.flip(half)], at, 1j)


@oracle("fir/linear-phase-type-4")
def type_4(half, at):
    return _amplitude([*half, *-np.flip(half)], at, 1j)


@oracle("fir/forced-zeros")
def forced_zeros(length, mirror):
    taps = np.random.default_rng(1).normal(size=length)
    dc, nyquist = (bool(abs(response(taps + mirror * taps[::-1], 1, w)) > 1e-9) for w in (0, np.pi))
    uses = {"lowpass": dc, "highpass": nyquist, "bandpass": True, "bandstop": dc and nyquist}
    return {
        "forced": [["both", "dc"], ["nyquist", "neither"]][dc][nyquist],
        "uses": [name for name, possible in uses.items() if possible],
    }


@oracle("fir/zero-symmetry")
def zero_symmetry(radius, angle):
    # Solve for the real a and b that make the zero a root of the symmetric polynomial [1, a, b, a, 1].
    zero = radius * np.exp(1j * angle)
    row = np.array([zero**3 + zero, zero**2, -(zero**4) - 1])
    a, b = np.linalg.solve([row.real[:2], row.imag[:2]], [row.real[2], row.imag[2]])
    return {"others": [root for root in np.roots([1, a, b, a, 1]) if abs(root - zero) > 1e-6], "tap": a}


@oracle("fir/ideal-lowpass")
def ideal_lowpass(cutoff, at):
    return {"centre": ideal_tap(0, cutoff, 0), "pair": [ideal_tap(0, cutoff, n) for n in (-at, at)]}


@oracle("fir/ideal-bandpass")
def ideal_bandpass(low, high, at):
    return {"centre": ideal_tap(low, high, 0), "tap": ideal_tap(low, high, at)}


@oracle("fir/moving-average-nulls")
def moving_average_nulls(hum, rate, tone):
    def gain(length, frequency):
        return abs(np.mean(np.exp(2j * np.pi * frequency / rate * np.arange(length))))

    length = least(lambda length: gain(length, hum) < 1e-9)
    return {"length": length, "gain": gain(length, tone)}


@oracle("fir/frequency-sampling-cosine-odd")
def cosine_odd(length, amplitudes, at):
    h = taps_through(amplitudes, length)
    return {"tap": h[at], "centre": h[length // 2]}


@oracle("fir/frequency-sampling-cosine-even")
def cosine_even(length, amplitudes, at):
    return {"tap": taps_through(amplitudes, length)[at]}


@oracle("fir/frequency-sampling-idft-odd")
def idft_odd(length, dc, real_parts, imaginary_parts, at):
    return {"tap": np.fft.irfft([dc, *map(complex, real_parts, imaginary_parts)], length)[at]}


@oracle("fir/frequency-sampling-idft-even")
def idft_even(dc, real_part, imaginary_part, nyquist):
    return {"h": np.fft.irfft([dc, complex(real_part, imaginary_part), nyquist])}


@oracle("fir/frequency-sampling-phase")
def sample_phase(length, index, amplitude):
    bins = np.fft.fft(taps_through([amplitude] * ((length + 1) // 2), length))
    return {"bin": bins[index], "image": bins[-index]}


@oracle("fir/match-zeros-to-magnitude")
def zeros_to_magnitude(least, g, high, longer):
    ring = np.roots([1, *np.zeros(least + 4 * longer - 1), -1])
    zeros = ring[np.abs(ring - (-1 if high else 1)) > 1e-6]
    gain = np.abs(signal.freqz(g * np.poly(zeros), worN=np.linspace(0, np.pi, 241))[1])
    length = "long" if np.sum(gain < 1e-6) > least / 2 else "short"
    return {"match": f"{'high' if gain.argmax() else 'low'}_{length}", "peak": gain.max()}


@oracle("fir/match-taps-to-zeros")
def taps_to_zeros(c, g, A, B, blocks_dc, mirrored):
    h = g * np.poly([1 if blocks_dc else -1, c, 1 / c if mirrored else c])
    n = np.arange(12)
    y = signal.lfilter(h, 1, A + B * (-1.0) ** n)
    dc = "blocks" if abs(h.sum()) < 1e-9 else "passes"
    pair = "mirrored" if np.allclose(np.abs(h), np.abs(h[::-1])) else "double"
    return {"match": f"{dc}_dc_{pair}", "y": dict(zip(n[4:].tolist(), y[4:], strict=True))}


@oracle("fir/equiripple-by-hand")
def equiripple_by_hand(edge, stop, weight):
    """The minimax problem as a linear programme, which is not told where the error peaks."""
    cosines = np.r_[np.linspace(edge, 1, 9), np.linspace(-1, stop, 9)]
    wanted, weights = np.repeat([1, 0], 9), np.repeat([1, weight], 9)
    amplitude = weights[:, None] * np.c_[2 * cosines, np.ones(18)]
    rows = np.c_[np.r_[amplitude, -amplitude], -np.ones(36)]
    best = optimize.linprog(
        [0, 0, 1], rows, np.r_[weights * wanted, -weights * wanted], bounds=(None, None)
    ).x
    return {"ripple": best[2], "taps": best[:2]}


@oracle("fir/explain-alternation-theorem", rtol=5e-3)
def alternation_theorem(L, pass_ripple, ratio, excess):
    """Measures a real design with that weight: the ratio of its ripples, and its alternations."""
    edges = [0, 0.2, 0.2 + 0.8 / L, 0.5]
    h = signal.remez(2 * L + 1, edges, [1, 0], weight=[1, ratio], grid_density=128)
    w = 2 * np.pi * np.r_[np.linspace(*edges[:2], 1000), np.linspace(*edges[2:], 1000)]
    error = (signal.freqz(h, worN=w)[1] * np.exp(1j * L * w)).real - np.repeat([1, 0], 1000)
    measured = np.abs(error[:1000]).max() / np.abs(error[1000:]).max()
    weighted = error * np.repeat([1, ratio], 1000)
    signs = np.sign(weighted[np.abs(weighted) > 0.99 * np.abs(weighted).max()])
    return {
        "weight": measured,
        "alternations": 1 + np.count_nonzero(np.diff(signs)),
        "attenuation": 20 * np.log10(measured / (pass_ripple * excess)),
    }
