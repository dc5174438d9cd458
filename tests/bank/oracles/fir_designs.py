import numpy as np
from scipy import signal

from tests.bank.masks import Mask, around, below
from tests.bank.oracle import oracle


def _db(gain):
    return 20 * np.log10(gain)


def _nulling(tones, level, rate, depth, order):
    """The taps solve a linear system: no gain at each tone, and `level` at DC."""
    rows = np.exp(-2j * np.pi * np.outer([0, *tones], np.arange(order + 1)) / rate)
    system = np.vstack([rows.real, rows.imag])
    taps = np.linalg.lstsq(system, level * np.eye(len(system))[0])[0]
    bands = [(0, 0, *around(_db(level), 0.1)), *((tone, tone, *below(depth)) for tone in tones)]
    return {"H": Mask(rate, bands, taps, order, linear_phase=True)}


@oracle("fir/design-one-null")
def one_null(tone, level):
    return _nulling([tone], level, 1000, -40, 2)


@oracle("fir/design-two-nulls")
def two_nulls(first, second, level):
    return _nulling([first, second], level, 8000, -50, 4)


@oracle("fir/design-harmonic-comb")
def harmonic_comb(count, level):
    return _nulling(range(50, 25 * count + 1, 50), level, 50 * count, -50, count - 1)


@oracle("fir/design-window-lowpass")
def window_lowpass(edge, level):
    taps = 10 ** (level / 20) * signal.firwin(38, edge + 400, window=("kaiser", 5), fs=8000)
    bands = [(0, edge, *around(level, 0.1)), (edge + 800, 4000, *below(level - 48))]
    return {"H": Mask(8000, bands, taps, 38, linear_phase=True)}


@oracle("fir/design-equiripple-lowpass")
def equiripple_lowpass(edge, level):
    ripple, leak = [(0.02, 0.005), (0.04, 0.002), (0.06, 0.001), (0.03, 0.003)][level - 1]
    assert signal.kaiserord(-_db(leak), 0.1)[0] > 45
    taps = signal.remez(
        45, [0, edge, edge + 1000, 10000], [level, 0], weight=[1 / ripple, 1 / leak], fs=20000
    )
    bands = [
        (0, edge, _db(level * (1 - ripple)), _db(level * (1 + ripple))),
        (edge + 1000, 10000, *below(_db(level * leak))),
    ]
    return {"ratio": (1 / leak) / (1 / ripple), "H": Mask(20000, bands, taps, 44, linear_phase=True)}


@oracle("fir/design-equiripple-bandstop")
def equiripple_bandstop(low, level):
    edges = [0, low - 500, low, low + 600, low + 1100, 4000]
    taps = 10 ** (level / 20) * signal.remez(33, edges, [1, 0, 1], weight=[1, 10, 1], fs=8000)
    limits = [around(level, 0.5), below(level - 45), around(level, 0.5)]
    bands = [(*edges[2 * k : 2 * k + 2], *limits[k]) for k in range(3)]
    return {"H": Mask(8000, bands, taps, 33, linear_phase=True)}


@oracle("fir/design-half-sample-highpass")
def half_sample_highpass(edge, count):
    taps = signal.remez(count, [0, edge - 800, edge, 4000], [0, 1], weight=[3, 1], type="hilbert", fs=8000)
    bands = [(0, edge - 800, *below(-35)), (edge, 4000, -0.5, 0.5)]
    return {"H": Mask(8000, bands, taps, count - 1, linear_phase=True, also=lambda b, a: len(b) == count)}
