from fractions import Fraction

import numpy as np
from scipy import signal

from tests.bank.oracle import oracle
from tests.bank.oracles.bilateral import finite, fitted_recursion, impulse_response, inverse, ratio, summed
from tests.bank.oracles.lti import minimum_phase_taps
from tests.bank.oracles.multirate import stuffed, tones, widest_cutoff


@oracle("problems/recursion-analysis")
def recursion_analysis(p, q, A, B):
    b, a = signal.invresz([A, B], [p, q], [])
    h = impulse_response(b, a)
    growth = abs(h[-1] / h[-2])
    return {
        "H": summed(finite(h), 3),
        "poles": np.roots(a),
        "ROC": (growth, np.inf),
        "stability": "stable" if abs(h[-1]) < 1e-6 else "unstable",
        "h": finite(h),
    }


@oracle("problems/cascade-and-parallel")
def cascade_and_parallel(G, true_zeros, true_poles):
    b, a = signal.zpk2tf(true_zeros, true_poles, G)
    gains, poles, (constant,) = signal.residuez(b, a)
    zeros, order = np.sort(np.roots(b)), np.argsort(poles)
    second = ratio([1, -zeros[1]], [1, -poles.max()])
    return {
        "zeros": zeros,
        "poles": poles[order],
        "H1": lambda z: ratio(b, a)(z) / second(z),
        "C": constant,
        "gains": gains[order],
    }


@oracle("problems/decimation-chain")
def decimation_chain(M, new_rate, low, high):
    times = np.arange(M * new_rate) / (M * new_rate)
    x = np.cos(2 * np.pi * low * times) + np.cos(2 * np.pi * high * times)
    spectrum = abs(np.fft.rfft(x[::M]))
    return {
        "sampled": tones(x)[0],
        "downsampled": tones(x[::M])[0],
        "played": np.fft.rfftfreq(new_rate, times[M])[spectrum > 1e-6],
        "cutoff": widest_cutoff(1, M),
    }


@oracle("problems/rate-converter")
def rate_converter(ratio, common_rate, tone, A):
    new_rate, old_rate = np.multiply(ratio, common_rate).tolist()
    up, down = Fraction(new_rate, old_rate).as_integer_ratio()
    v = stuffed(A * np.cos(2 * np.pi * tone / old_rate * np.arange(old_rate)), up)
    cutoff = widest_cutoff(up, down)
    filtered = np.fft.irfft(np.fft.rfft(v) * (2 * np.pi * np.fft.rfftfreq(len(v)) < cutoff))
    (output,), (amplitude,) = tones(filtered[::down])
    return {
        "factors": [up, down],
        "lines": tones(v)[0],
        "cutoff": cutoff,
        "output": output,
        "amplitude": amplitude,
    }


@oracle("problems/three-inverses")
def three_inverses(radii, signs, A, B):
    b, a = signal.invresz([A, B], np.multiply(signs, radii), [])
    gains, poles, _ = signal.residuez(b, a)
    contours = {"inner": 0.8 * radii[0], "ring": np.sqrt(np.prod(radii)), "outer": 1.25 * radii[1]}
    signals = {name: inverse(ratio(b, a), radius) for name, radius in contours.items()}
    on_unit_circle = inverse(ratio(b, a), 1)
    (summable,) = [name for name, x in signals.items() if np.isclose(x(0), on_unit_circle(0))]
    return {"gains": gains[np.argsort(abs(poles))], **signals, "summable": summable}


@oracle("problems/system-identification")
def system_identification(a, p, A, B):
    n = np.arange(100)
    x, y = a**n, A * a**n + B * p**n
    taps, denominator = fitted_recursion(x, y, poles=1, taps=2)
    h = signal.lfilter([1], x, y)
    return {
        "Y": summed(finite(y), 2),
        "H": summed(finite(h), 2),
        "recursion": [-denominator[1], *taps],
        "h": finite(h),
        "final": h.sum(),
    }


@oracle("problems/pole-zero-response")
def pole_zero_response(re, im, zeros, level):
    poles = [re + 1j * im, re - 1j * im]
    frequencies = [np.pi if 1 in zeros else 0, np.pi / 3 if 1j in zeros else np.pi / 2]
    reference, asked = signal.freqz_zpk(zeros, poles, 1, frequencies)[1]
    factor = level / reference.real
    b, a = signal.zpk2tf(zeros, poles, factor)
    return {
        "numerator": b[1:] / b[0],
        "denominator": a[1:],
        "G": factor,
        "gain": abs(factor * asked),
        "h": impulse_response(b, a, 3),
    }


@oracle("problems/all-pass-decomposition")
def all_pass_decomposition(inner, outer, pole, w0):
    b = np.poly([inner, outer])
    g = minimum_phase_taps(b)
    g *= np.sign(b.sum() / g.sum())
    return {
        "zeros": np.roots(b),
        "all_pass": ratio(b, g),
        "minimum": ratio(g, [1, -pole]),
        "delay": signal.group_delay((b, g), [w0])[1][0],
    }


@oracle("problems/laplace-system")
def laplace_system(p, q, A, B, Omega0):
    b, a = signal.invres([A, B], [p, q], [])
    times, h = signal.impulse((b, a), T=np.linspace(0, 2, 9))
    # The transform converges where exp(-st) outweighs the rate at which the tail decays.
    *_, late, later = signal.impulse((b, a), T=np.arange(25.0))[1]
    return {
        "H": lambda s: np.polyval(b, s) / np.polyval(a, s),
        "poles": np.roots(a),
        "ROC": (np.log(later / late), np.inf),
        "h": {-0.5: 0} | dict(zip(times[1:], h[1:], strict=True)),
        "gain": abs(signal.freqs(b, a, [Omega0])[1][0]),
    }
