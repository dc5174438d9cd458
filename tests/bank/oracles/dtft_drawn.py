import numpy as np

from tests.bank.oracle import oracle
from tests.bank.oracles.sketching import one_period


@oracle("dtft/sketch-product-of-sincs", rtol=2e-2)
def product_of_sincs(narrow, wide, gain):
    """The DTFT is summed directly, over 2,001 samples."""
    n = np.arange(-1000, 1001)
    y = gain * np.prod([edge / 12 * np.sinc(edge / 12 * n) for edge in (narrow, wide)], axis=0)
    return one_period(lambda w: y @ np.cos(w * n))


@oracle("dtft/draw-from-imaginary-part")
def from_imaginary_part(a, b, lag, first, at_dc):
    w = 2 * np.pi * np.arange(16) / 16
    odd = np.fft.ifft(1j * (a * np.sin(w) + b * np.sin(lag * w))).real
    return {"x": (0, [first, *2 * odd[1:8]])}
