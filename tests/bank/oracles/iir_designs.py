import numpy as np
from scipy import signal

from tests.bank.masks import Mask, around, below
from tests.bank.oracle import oracle


def _sections(zpk, level):
    zeros, poles, gain = zpk
    return signal.zpk2sos(zeros, poles, gain * 10 ** (level / 20))


@oracle("iir/design-hum-notch")
def hum_notch(hum, rate):
    bands = [(hum, hum, *below(-40)), (0, 0, -0.1, 0.1), (0, hum - 10, -1, 1), (hum + 10, rate / 2, -1, 1)]
    return {"H": Mask(rate, bands, signal.iirnotch(hum, 15, fs=rate), 2)}


@oracle("iir/design-dc-blocker")
def dc_blocker(edge, level):
    bands = [(0, 0, *below(-60)), (0, edge / 8, *below(level - 10)), (edge, 500, level - 1, level + 0.2)]
    design = signal.butter(1, 0.4 * edge, "highpass", output="zpk", fs=1000)
    return {"H": Mask(1000, bands, _sections(design, level), 1)}


@oracle("iir/design-tone-selector")
def tone_selector(tone, level):
    skirts = [(0, tone - 300, *below(level - 10)), (tone + 300, 4000, *below(level - 10))]
    b, a = signal.iirpeak(tone, tone / 100, fs=8000)
    return {
        "H": Mask(
            8000, [(tone - 40, tone + 40, level - 3, level + 1), *skirts], (b * 10 ** (level / 20), a), 2
        )
    }


@oracle("iir/design-lowpass-mask")
def lowpass_mask(edge, level):
    order, _ = signal.buttord(edge, edge + 800, 0.9, 30, fs=8000)
    design = signal.iirdesign(edge, edge + 800, 1, 30, ftype="cheby2", output="zpk", fs=8000)
    bands = [(0, edge, *around(level, 1)), (edge + 800, 4000, *below(level - 30))]
    return {"H": Mask(8000, bands, _sections(design, level), order)}


@oracle("iir/design-highpass-low-order")
def highpass_low_order(edge, level):
    order, _ = signal.cheb1ord(edge, edge - 1000, 0.9, 40, fs=16000)
    assert signal.buttord(edge, edge - 1000, 2, 41, fs=16000)[0] > order
    design = signal.iirdesign(edge, edge - 1000, 1, 40, ftype="ellip", output="zpk", fs=16000)
    bands = [(edge, 8000, *around(level, 1)), (0, edge - 1000, *below(level - 40))]
    return {"H": Mask(16000, bands, _sections(design, level), order)}


@oracle("iir/design-bandpass-mask")
def bandpass_mask(low, level):
    stopped = [(0, low - 500, *below(level - 25)), (low + 1100, 4000, *below(level - 25))]
    design = signal.ellip(3, 1, 25, [low, low + 600], "bandpass", output="zpk", fs=8000)
    return {"H": Mask(8000, [(low, low + 600, *around(level, 1)), *stopped], _sections(design, level), 6)}


@oracle("iir/design-fractional-delay")
def fractional_delay(delay):
    def delays_so(b, a):
        return abs(signal.group_delay((b, a), w=[0.0])[1][0] - delay) <= 0.02

    # The analog all-pass (1 - sD/2)/(1 + sD/2) delays by D at DC, where the bilinear transform is exact.
    design = signal.bilinear([-delay / 2, 1], [delay / 2, 1], fs=1)
    return {"H": Mask(2, [(0, 1, -0.05, 0.05)], design, 1, also=delays_so)}


@oracle("iir/equation-by-trapezoidal-rule")
def trapezoidal_rule(corner, drive, T):
    def by(method):
        b, a, _ = signal.cont2discrete(([drive], [1, corner]), T, method)
        return {"y": a, "x": -np.ravel(b)}

    return {"backward": by("backward_diff"), "trapezoid": by("bilinear")}
