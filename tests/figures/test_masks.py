import math
import re

import numpy as np
from scipy import signal

from quizdsp.figures.masks import Limit, mask_plot


def test_a_null_between_the_grid_s_frequencies_is_shown_at_its_depth():
    b, a = (np.round(side, 4) for side in signal.iirnotch(60, 10, fs=290))

    def gain_at(w):
        return 20 * np.log10(abs(signal.freqz(b, a, w)[1]))

    hum = math.tau * 60 / 290
    plot = mask_plot(np.linspace(0, math.pi, 100), gain_at, [Limit(hum, hum, -math.inf, -40, 290)], 290)
    said = re.search(r"about −([\d.]+) dB at 60 Hz", plot.svg)[1]
    assert float(said) == round(-gain_at([hum])[0], 1) > 40
