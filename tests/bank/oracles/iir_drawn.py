import numpy as np

from tests.bank.oracle import oracle
from tests.bank.oracles.sketching import modes


@oracle("iir/place-notch-zeros")
def notch_zeros(hum, twelfths, order, offset):
    """The filter that annihilates the sampled interference has its modes as zeros."""
    t = np.arange(48) / (24 * hum / twelfths)
    noise = np.cos(2 * np.pi * hum * t + 0.4) + np.cos(2 * np.pi * order * hum * t + 1) + offset
    return {"zeros": modes(noise, 4 + offset)}
