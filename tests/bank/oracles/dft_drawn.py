import numpy as np

from tests.bank.oracle import oracle


@oracle("dft/draw-undersampled-spectrum")
def undersampled_spectrum(N, first, values):
    phases = np.outer(np.arange(N), first + np.arange(len(values)))
    return {"y": (0, np.fft.ifft(np.exp(-2j * np.pi * phases / N) @ values))}


@oracle("dft/draw-conjugated-spectrum")
def conjugated_spectrum(N, x, m):
    return {"y": (0, np.fft.ifft(np.exp(-2j * np.pi * m * np.arange(N) / N) * np.fft.fft(x).conj()))}
