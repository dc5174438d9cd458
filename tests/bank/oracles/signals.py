from scipy import signal

from tests.bank.oracle import oracle


@oracle("signals/convolution-dt")
def convolution_dt(x_samples, h_samples, x_start, h_start):
    return {"y": (x_start + h_start, signal.fftconvolve(x_samples, h_samples))}
