import numpy as np
from scipy import signal

from tests.bank.oracle import oracle
from tests.bank.oracles.measured_filters import in_z, response, root_between


def sampled_impulse_response(b, a, interval):
    """[b, a] of the filter with h[n] = T ha(nT)."""
    top, bottom, _ = signal.cont2discrete((b, a), interval, "impulse")
    return top.ravel(), bottom


def _sampled_poles(analog_poles, interval):
    return np.roots(sampled_impulse_response([1], np.poly(analog_poles).real, interval)[1])


def _bilinear_image(s, interval):
    return signal.bilinear_zpk([], [s], 1, 1 / interval)[1][0]


def _moved_poles(transform, pole, edge, *new_edges):
    """Where a digital pole goes by way of the s-plane, in which SciPy has the transformations."""
    analog_pole = (pole - 1) / (pole + 1) / np.tan(edge / 2)
    edges = np.tan(np.divide(new_edges, 2))
    band = edges if len(edges) == 1 else [np.sqrt(edges.prod()), np.ptp(edges)]
    return signal.bilinear_zpk(*transform([], [analog_pole], 1, *band), 0.5)[1]


@oracle("iir/impulse-invariance-mapping")
def pole_mapping(T, decay, ringing, real_pole):
    poles = _sampled_poles([complex(-decay, ringing), complex(-decay, -ringing)], T)
    origin = root_between(lambda s: _sampled_poles([s], T)[0].real - real_pole, -2 / T, -0.4 / T)
    return {"digital_pole": poles[np.argmax(poles.imag)], "origin": origin}


@oracle("iir/impulse-invariance")
def impulse_invariance(slow, gap, residue, T, scaled):
    b, a = sampled_impulse_response([residue * gap], np.poly([-slow, -slow - gap]), T)
    return {"poles": np.roots(a), "H": in_z(b if scaled else b / T, a)}


@oracle("iir/bilinear-transform")
def bilinear_transform(slope, level, corner, T):
    b, a = signal.bilinear(np.trim_zeros([slope, level]), [1, corner], 1 / T)
    return {"H": in_z(b, a), "pole": np.roots(a)[0]}


@oracle("iir/frequency-warping")
def frequency_warping(edge, T, notch_at):
    def landing(frequency):
        return np.angle(_bilinear_image(1j * frequency, T))

    return {"prewarped": root_between(lambda x: landing(x) - edge, 0, 20 / T), "landed": landing(notch_at)}


@oracle("iir/prewarped-design")
def prewarped_design(rate, cutoff_hz):
    b, a = signal.butter(1, cutoff_hz, fs=rate)
    cutoff = root_between(lambda x: _bilinear_image(-x, 1 / rate) + a[1], 1, 20 * rate)
    return {"analog_cutoff": cutoff, "H": in_z(b, a)}


@oracle("iir/matched-z")
def matched_z(zero, pole, T):
    mapped = [_sampled_poles([-root], T)[0] for root in (zero, pole)]
    analog_dc = signal.freqs([1, zero], [1, pole], [0.0])[1][0]
    return {"mapped": mapped, "G": analog_dc / response([1, -mapped[0]], [1, -mapped[1]], 0)}


# A pole at the origin moves to the roots of the substitution's denominator, which reveals its coefficients.
@oracle("iir/lowpass-to-lowpass")
def lowpass_to_lowpass(edge, new_edge, pole):
    origin, moved = (_moved_poles(signal.lp2lp_zpk, p, edge, new_edge)[0] for p in (0, pole))
    return {"a": origin, "moved": moved}


@oracle("iir/lowpass-to-highpass")
def lowpass_to_highpass(edge, new_edge, pole):
    origin, moved = (_moved_poles(signal.lp2hp_zpk, p, edge, new_edge)[0] for p in (0, pole))
    return {"a": -origin, "moved": moved}


def _band_substitution(transform, edge, low, width):
    denominator = np.poly(_moved_poles(transform, 0, edge, low, low + width))
    null = signal.butter(1, [low, low + width], "bandstop", fs=2 * np.pi, output="zpk")[0][0]
    return {"a": [-denominator[1], denominator[2]], "centre": abs(np.angle(null))}


@oracle("iir/lowpass-to-bandpass")
def lowpass_to_bandpass(**draws):
    return _band_substitution(signal.lp2bp_zpk, **draws)


@oracle("iir/lowpass-to-bandstop")
def lowpass_to_bandstop(**draws):
    return _band_substitution(signal.lp2bs_zpk, **draws)


@oracle("iir/notch-filter")
def notch_filter(cosine, r, rate):
    b, a = [1, -2 * cosine, 1], [1, -2 * r * cosine, r**2]
    return {
        "removed": abs(np.angle(np.roots(b)[0])) * rate / (2 * np.pi),
        "radius": abs(np.roots(a)[0]),
        "dc": signal.lfilter(b, a, np.ones(400))[-1],
    }


@oracle("iir/resonator")
def resonator(rate, tuned, r):
    angle = 2 * np.pi * tuned / rate
    a = np.poly(r * np.exp([1j * angle, -1j * angle]))
    steady_state = signal.lfilter([1], a, np.exp(1j * angle * np.arange(400)))[-1]
    return {"a": a[1:], "G": 1 / abs(steady_state)}
