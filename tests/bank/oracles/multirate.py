from fractions import Fraction

import numpy as np
from scipy import signal

from tests.bank.oracle import oracle
from tests.bank.oracles.bilateral import finite, impulse_response, summed

# Every tone here has a whole number of periods in so many samples.
_TIMES = np.arange(1200)


def stuffed(x, factor):
    return np.kron(x, signal.unit_impulse(factor))


def tones(x):
    """The frequencies and amplitudes of the sinusoids in whole periods of a real signal."""
    amplitudes = 2 * abs(np.fft.rfft(x)) / len(x)
    bins = np.flatnonzero(amplitudes > 1e-6)
    return 2 * np.pi * bins / len(x), amplitudes[bins]


def widest_cutoff(up, down):
    """The edge of the band that holds no image and that the downsampler does not fold, by search."""
    w = np.pi * np.arange(1, up * down + 1) / (up * down)
    unfolded = [np.isclose(np.arccos(np.cos(factor * w)), factor * w) for factor in (up, down)]
    return w[np.logical_and(*unfolded)].max()


@oracle("multirate/upsampling")
def upsampling(values, start, L):
    return {"y": (L * start, signal.upfirdn([1], values, up=L))}


@oracle("multirate/upsampling-z")
def upsampling_z(a, b0, b1, L):
    y = stuffed(impulse_response([b0, b1], [1, -a]), L)
    return {"Y": summed(finite(y), 1.3), "ROC": (abs(y[9 * L] / y[8 * L]) ** (1 / L), np.inf)}


@oracle("multirate/upsampling-spectrum")
def upsampling_spectrum(w0, L):
    return {"lines": tones(stuffed(np.cos(w0 * _TIMES), L))[0]}


@oracle("multirate/downsampling")
def downsampling(values, start, M):
    return {"y": (-9, finite(values, start)(M * np.arange(-9, 9)))}


@oracle("multirate/downsampling-z")
def downsampling_z(c, a, M, radius):
    x = c * a ** np.arange(300)
    points = np.roots([1, *[0] * (M - 1), -(radius**M)])
    mean = np.polyval(x[::-1], 1 / points).mean()
    np.testing.assert_allclose(mean, np.polyval(x[::M][::-1], 1 / radius**M))
    return {"points": points, "Y": summed(finite(x[::M]), 1.5)}


@oracle("multirate/downsampling-spectrum")
def downsampling_spectrum(M, w0, edge, peak):
    (tone,), _ = tones(np.cos(w0 * _TIMES)[::M])
    w = 2 * np.pi * np.fft.fftfreq(len(_TIMES))
    x = np.fft.ifft(peak * np.clip(1 - abs(w) / edge, 0, None)).real
    return {"tone": tone, "height": x[::M].sum()}


@oracle("multirate/polyphase")
def polyphase(h, M, index, rate):
    # A decimator that is fed an impulse `index` samples early puts out that component.
    early = signal.unit_impulse(M, M - index)
    component = signal.upfirdn(h, early, down=M)[1:]
    outputs = len(range(0, 1000 * rate, M))
    return {"E": summed(finite(component), 1.2), "load": outputs * len(h)}


@oracle("multirate/rational-rate")
def rational_rate(rates):
    up, down = Fraction(rates[1], rates[0]).as_integer_ratio()
    return {"factors": [up, down], "cutoff": widest_cutoff(up, down), "gain": 1 / stuffed([1], up).mean()}
