import numpy as np
from scipy import signal

from tests.bank.masks import Mask
from tests.bank.oracle import oracle


@oracle("lti/equation-from-impulse-response")
def from_impulse_response(p, q, A, B):
    b, a = signal.invresz([A, B], [p, q], [])
    return {"recursion": {"y": a, "x": -b}}


@oracle("lti/equation-with-initial-conditions")
def with_initial_conditions(p, q, zero, gain, past):
    b, a = signal.ss2tf(*signal.zpk2ss([zero], [p, q], gain))
    y, _ = signal.lfilter(b[0], a, np.ones(400), zi=signal.lfiltic(b[0], a, past))
    return {"recursion": {"y": a, "x": -b[0]}, "start": y[:3], "final": y[-1]}


@oracle("lti/design-stable-equaliser")
def stable_equaliser(inner, outer):
    channel = np.poly([inner, outer])

    def flattens(b, a):
        return np.allclose(abs(signal.freqz(np.convolve(b, channel), a)[1]), 1)

    # The minimum-phase filter with the channel's magnitude, from the folded cepstrum.
    cepstrum = np.fft.irfft(np.log(abs(np.fft.rfft(channel, 1024))))
    folded = np.concatenate([cepstrum[:1], 2 * cepstrum[1:512]])
    a = np.fft.irfft(np.exp(np.fft.rfft(folded, 1024)))[:3]
    return {"H": Mask(2, [], (np.ones(1), a), 2, also=flattens)}
