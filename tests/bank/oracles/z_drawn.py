import numpy as np

from tests.bank.oracle import oracle
from tests.bank.oracles.sketching import modes


@oracle("z/draw-substituted-transform")
def substituted_transform(values, first, power, delay):
    """The transform is evaluated round the unit circle, and inverted."""
    z = np.exp(2j * np.pi * np.arange(32) / 32)
    Y = z**-delay * sum(value * (-(z**power)) ** -n for n, value in enumerate(values, first))
    return {"y": (-16, np.fft.fftshift(np.fft.ifft(Y)))}


@oracle("z/place-modulated-poles")
def modulated_poles(scales, own, turn):
    n = np.arange(16)
    x = float(scales[0]) ** n * np.cos(own * np.pi / 12 * n + 0.3)
    return {"poles": modes(float(scales[1]) ** n * np.cos(turn * np.pi / 12 * n) * x, 4)}
