import math

from scipy import signal

from tests.bank.masks import Mask, around, below
from tests.bank.oracle import oracle


@oracle("multirate/design-decimation-filter")
def decimation_filter(M, share, level):
    slow = 12000 // M
    edge = round(share * slow)
    stop = next(f for f in range(slow // 2, 6001) if abs(math.remainder(f, slow)) <= edge)
    most = 2 * math.ceil(0.87 * 12000 / (stop - edge)) + 3
    taps = signal.remez(most, [0, edge, stop, 6000], [10 ** (level / 20), 0], weight=[1, 5], fs=12000)
    bands = [(0, edge, *around(level, 0.5)), (stop, 6000, *below(level - 40))]
    return {"stop": stop, "H": Mask(12000, bands, taps, most - 1, linear_phase=True)}
