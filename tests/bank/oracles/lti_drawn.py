import numpy as np
from scipy import signal

from tests.bank.oracle import oracle


@oracle("lti/draw-response-by-superposition")
def response_by_superposition(second, h, first, gap, weight):
    x2 = np.zeros(8)
    x2[:2] += 1, second
    x2[gap : gap + 2] += weight, weight * second
    return {"y2": (first, signal.lfilter(h, 1, x2))}


@oracle("lti/draw-impulse-from-pulse-response")
def impulse_from_pulse_response(taps, delay, length):
    output = signal.lfilter([0] * delay + taps, 1, 1.0 * (np.arange(12) < length))
    return {"h": (0, signal.deconvolve(output, np.ones(length))[0])}


@oracle("lti/place-minimum-phase-zeros")
def minimum_phase_zeros(radius, twelfths, real):
    """By the folded cepstrum, which sees only the magnitude."""
    taps = np.convolve([1, -2 * radius * np.cos(np.pi * twelfths / 12), radius**2], [1, -real])
    cepstrum = np.fft.ifft(np.log(abs(np.fft.fft(taps, 512)))).real
    folded = np.r_[cepstrum[0], 2 * cepstrum[1:256]]
    return {"zeros": np.roots(np.fft.ifft(np.exp(np.fft.fft(folded, 512))).real[:4])}


@oracle("lti/place-closed-loop-poles", rtol=1e-5)
def closed_loop_poles(centre, spread, height):
    plant = np.poly([centre + spread, centre - spread])
    return {"poles": np.roots(np.polyadd(plant, [spread**2 + height**2]))}


@oracle("lti/place-all-pass-zeros")
def all_pass_zeros(parts, side, real):
    pole = 1 / complex(side * parts[0], parts[1])
    a = np.poly([pole, pole.conjugate(), real])
    np.testing.assert_allclose(abs(signal.freqz(a[::-1], a, 16)[1]), 1)
    return {"zeros": np.roots(a[::-1])}
