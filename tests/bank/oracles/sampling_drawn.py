import numpy as np

from tests.bank.oracle import oracle
from tests.bank.oracles.sketching import even, lines, repeated


@oracle("sampling/sketch-sampled-spectrum")
def sampled_spectrum(B, fs, slope, base):
    heights = (base, base + slope * B) if slope > 0 else (base - slope * B, base)
    return {"spectrum": (repeated(even(B, *heights), fs), -8, 8)}


@oracle("sampling/sketch-aliased-tone")
def aliased_tone(fs, B, peak, tone, area):
    """The tone's samples are transformed, over a millisecond, so that bin k is k kHz."""
    bins = np.fft.fft(2 * area * np.cos(2 * np.pi * tone * np.arange(fs) / fs)).real / fs
    impulses = zip(np.fft.fftfreq(fs, 1 / fs), bins, strict=True)
    return {"spectrum": (repeated(even(B, peak, 0), fs), -fs / 2, fs / 2, impulses)}


@oracle("sampling/sketch-band-pass-sampling")
def band_pass_sampling(fs, zone, B, offset, edges):
    low = zone * fs / 2 + offset
    band = lines((low, edges[0]), (low + B, edges[1]))
    return {"spectrum": (repeated(lambda f: band(abs(f)), fs), -fs / 2, fs / 2)}


@oracle("sampling/sketch-hold-output")
def hold_output(values, first, hold):
    samples = dict(enumerate(values, first))

    def output(t):
        n, phase = divmod(t / 2, 1)
        if hold == "linear":
            return (1 - phase) * samples.get(n - 1, 0) + phase * samples.get(n, 0)
        return samples.get(n, 0) * (hold == "full" or phase < 0.5)

    return {"y": (output, -6, 10)}


@oracle("sampling/sketch-hold-images", rtol=1e-4)
def hold_images(f0, fs, area):
    """The spectrum of a finely sampled staircase."""
    staircase = np.repeat(np.cos(2 * np.pi * f0 * np.arange(fs) / fs), 512)
    bins = abs(np.fft.fft(staircase))
    return {"spectrum": (lambda f: 0, -fs, fs, {f: area * bins[f] / bins[f0] for f in range(1 - fs, fs)})}
