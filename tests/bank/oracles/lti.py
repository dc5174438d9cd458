import numpy as np
from scipy import linalg, optimize, signal

from tests.bank.oracle import oracle
from tests.bank.oracles.bilateral import finite, impulse_response, inverse, ratio, summed
from tests.bank.oracles.transform_integrals import dtft


def _measured_response(b, a, w):
    """The factor by which the filter multiplies exp(j w n), once the transient has gone."""
    x = np.exp(1j * w * np.arange(400))
    return signal.lfilter(b, a, x)[-1] / x[-1]


def _stable_region(transform):
    """The rates at which the two tails of the stable inverse decay, each fitted by a recursion."""
    h = inverse(transform, 1)
    right, left = (_slowest_decay([h(side * n) for n in range(2, 8)]) for side in (1, -1))
    return right, 1 / left if left else np.inf


def _slowest_decay(tail):
    rows = linalg.hankel(tail[:4], tail[3:])
    if abs(rows).max() < 1e-12:
        return 0
    return abs(np.linalg.eigvals(np.linalg.pinv(rows[:, :2], rcond=1e-9) @ rows[:, 1:])).max()


def _least_states(b, a):
    """The rank of the Hankel matrix is the least number of delays that can give this response."""
    h = impulse_response(b, a, 40)
    return np.linalg.matrix_rank(linalg.hankel(h[1:20], h[19:]))


def minimum_phase_taps(h):
    """The minimum-phase filter with the same magnitude and a positive first tap, by folding the cepstrum."""
    cepstrum = np.fft.irfft(np.log(abs(np.fft.rfft(h, 256))))
    folded = np.r_[cepstrum[0], 2 * cepstrum[1:128]]
    return np.fft.irfft(np.exp(np.fft.rfft(folded, 256)))[: len(h)]


@oracle("lti/bibo-stability")
def bibo_stability(c, a, p, q):
    n = np.arange(300.0)
    moduli = {"first": abs(c * a**n), "second": abs(p**n), "third": abs(q**-n)}
    settling = [name for name, tail in moduli.items() if tail[150:].sum() < tail[:150].sum() / 2]
    return {"total": moduli["first"].sum(), "stable": settling}


@oracle("lti/stability-roc")
def stability_roc(c, radii, signs):
    a = np.poly(np.multiply(signs, radii))
    lower, upper = _stable_region(ratio([c], a))
    sidedness = "causal" if upper == np.inf else "two_sided" if lower else "anticausal"
    return {"poles": np.roots(a), "ROC": (lower, upper), "sidedness": sidedness}


@oracle("lti/causality")
def causality(a, start, first, p, power, q, outside):
    responses = {
        "exponential": lambda n: a**n * (n >= start),
        "pair": lambda n: (n == first) - (n == first + 3),
        "ratio": inverse(lambda z: z**power / (z - p), 1),
        "region": inverse(lambda z: z / (z - q), abs(q) * (1.5 if outside else 0.5)),
    }
    return {"causal": [name for name, h in responses.items() if all(abs(h(n)) < 1e-9 for n in range(-5, 0))]}


@oracle("lti/step-response")
def step_response(taps, start, measured):
    step = signal.lfilter(taps, [1], np.ones(8))
    return {"step": step[-start:][:5], "g": np.linalg.solve(np.tri(4), measured)}


@oracle("lti/difference-equation")
def difference_equation(a1, a2, b, x_samples):
    return {"y": signal.lfilter(b, [1, a1, a2], [*x_samples, 0, 0])}


@oracle("lti/transfer-function")
def transfer_function(fed_back, b):
    y = [0, 0]
    for n in range(60):
        y.append(np.dot(fed_back, y[::-1][: len(fed_back)]) + b[0] * (n == 0) + b[1] * (n == 1))
    return {"H": summed(finite(y, -2), 2)}


@oracle("lti/general-difference-equation")
def general_difference_equation(a, b, K, w0):
    b = np.multiply(K, b)
    return {"H": summed(finite(impulse_response(b, a)), 2), "gain": abs(signal.freqz(b, a, [w0])[1][0])}


@oracle("lti/all-pole-system")
def all_pole_system(b0, a1, a2):
    h = np.array([inverse(ratio([b0], [1, a1, a2]), 2)(n) for n in range(4)])
    equations = [[0, 0, 1], [h[0], 0, 0], [h[1], h[0], 0]]
    return {"recursion": np.linalg.solve(equations, h[:3]), "h": h}


@oracle("lti/poles-and-zeros")
def poles_and_zeros(real_zeros, re, im, b0, a0):
    zeros, poles, gain = signal.tf2zpk(b0 * np.poly(real_zeros), a0 * np.poly([re + 1j * im, re - 1j * im]))
    return {"zeros": zeros, "poles": poles, "G": gain}


@oracle("lti/filter-order")
def filter_order(M, N, first_feedback, last_feedback, last_tap):
    b, a = np.zeros(M + 1), np.zeros(N + 1)
    b[[0, M]] = 1, last_tap
    a[[0, 1, N]] = 1, -first_feedback, -last_feedback
    return {"order": _least_states(b, a), "delays": _least_states(b, [1]) + _least_states([1], a)}


@oracle("lti/input-output")
def input_output(c, a, p):
    n = np.arange(100)
    y = finite(np.convolve(c * a**n, p**n))
    return {"Y": summed(y, 2), "y": y}


@oracle("lti/frequency-response")
def frequency_response(taps, start, w0):
    def response(w):
        return _measured_response(taps, [1], w) * np.exp(-1j * w * start)

    return {"H": response, "value": response(w0)}


@oracle("lti/sampled-frequency-response")
def sampled_frequency_response(h, N, index):
    return {"frequency": signal.freqz(h, worN=N, whole=True)[0][index], "value": np.fft.fft(h, N)[index]}


@oracle("lti/magnitude-response")
def magnitude_response(a, b0, b1, w0):
    gain = abs(_measured_response([b0, b1], [1, -a], w0))
    return {"gain": gain, "level": 10 * np.log10(gain**2)}


@oracle("lti/phase-response")
def phase_response(a, b0, b1, w0):
    response = _measured_response([b0, b1], [1, -a], w0)
    return {"H": response, "phase": np.angle(response)}


@oracle("lti/group-delay")
def group_delay(slope, ripple, m, w0, half, odd_length):
    step = 1e-5
    w = w0 + np.array([-step, step])
    channel = np.exp(1j * (-slope * w + ripple * np.sin(m * w)))
    both = channel * dtft(half + half[::-1][odd_length:])(w)
    return {
        name: np.angle(before / after) / (2 * step)
        for name, (before, after) in {"channel": channel, "total": both}.items()
    }


@oracle("lti/all-pass")
def all_pass(re, im, gain):
    """Factors the squared magnitude that the numerator must have, and keeps the roots that cancel no pole."""
    a = np.poly([re + 1j * im, re - 1j * im])
    candidates = np.roots(np.correlate(a, a, "full"))
    b = np.poly(candidates[abs(np.polyval(a, candidates)) > 1e-6])
    b *= gain * a.sum() / b.sum()
    np.testing.assert_allclose(abs(signal.freqz(b, a, 16)[1]), gain)
    return {"b": b, "zeros": np.roots(b)}


@oracle("lti/minimum-phase")
def minimum_phase(inner, outer, scale):
    h = scale * np.poly([inner, outer])
    return {"zeros": np.roots(h), "g": minimum_phase_taps(h)}


@oracle("lti/inverse-system")
def inverse_system(zero, pole):
    def equaliser(z):
        return 1 / ratio([1, -zero], [1, -pole])(z)

    return {"ROC": _stable_region(equaliser), "g": inverse(equaliser, 1)}


@oracle("lti/steady-state")
def steady_state(a, b, offset, A, w0, phi):
    n = np.arange(240)
    settled = signal.lfilter([b], [1, -a], offset + A * np.cos(w0 * n + phi))[120:]
    phasor = 2 * np.mean(settled * np.exp(-1j * w0 * n[120:]))
    return {"C": settled.mean(), "B": abs(phasor), "theta": np.angle(phasor)}


@oracle("lti/match-poles-to-magnitude")
def poles_to_magnitude(low, high, near, far, peak_first, sharp):
    peak, null = np.array([low, high] if peak_first else [high, low]) * np.pi / 12
    sides = np.array([1j, -1j])
    zeros, poles = np.exp(sides * null), (near if sharp else far) * np.exp(sides * peak)
    w, response = signal.freqz_zpk(zeros, poles, 1, 240)
    gain = np.abs(response)
    first = "peak" if w[gain.argmax()] < w[gain.argmin()] else "null"
    narrow = np.mean(gain > gain.max() / 2**0.5) < 0.1
    return {"match": f"{first}_first_{'sharp' if narrow else 'broad'}", "dc": gain[0]}


@oracle("lti/match-magnitude-to-poles")
def magnitude_to_poles(r, twelfths, G, high, passes_dc):
    pole = r * np.exp(1j * np.pi * (12 - twelfths if high else twelfths) / 12)
    w = np.linspace(0, np.pi, 101)
    gain = np.abs(signal.freqz_zpk([0, -1 if passes_dc else 1], [pole, pole.conjugate()], 1, w)[1])
    name = f"{'passes' if gain[0] > gain[-1] else 'blocks'}_dc_{'high' if gain.argmax() > 50 else 'low'}"
    return {"match": name, "K": G / max(gain[0], gain[-1])}


@oracle("lti/match-zero-to-phase")
def zero_to_phase(inner, outer, G, outside, negative):
    taps = np.array([1, (outer if outside else inner) * (1 if negative else -1)])
    phase = np.unwrap(np.angle(signal.freqz(G * taps / taps.sum(), worN=200)[1]))
    if phase[-1] < -2:
        name = "falls_early" if phase[100] < -np.pi / 2 else "falls_late"
    else:
        name = "leads" if phase[100] > 0 else "lags"
    return {"match": name, "delay": signal.group_delay((taps, 1), [0.0])[1][0]}


@oracle("lti/match-equal-magnitudes")
def equal_magnitudes(r, twelfths, g, high):
    def gain(side, radius):
        zero = radius * np.exp(1j * np.pi * (twelfths if side == "low" else 12 - twelfths) / 12)
        return np.abs(signal.freqz_zpk([zero, zero.conjugate()], [0, 0], 1, 32)[1])

    shown = g * gain("high" if high else "low", r)
    factors = {
        f"{side}_{place}": shown / gain(side, radius)
        for side in ("low", "high")
        for place, radius in (("inside", r), ("outside", 1 / r))
    }
    fitting = {name: factor[0] for name, factor in factors.items() if np.ptp(factor) < 1e-9}
    return {"match": set(fitting), "ratio": min(fitting.values()) / max(fitting.values())}


@oracle("lti/explain-zero-input-response")
def zero_input_response(a, start, g, x, m, scale):
    def run(state, gain):
        return signal.lfilter([1], [1, -a], gain * np.array([g, *x], float), zi=[state])[0]

    return {"free": run(start, 0), "third": run(2 * start, scale)}


@oracle("lti/loop-gain-as-a-parameter")
def loop_gain(p, g):
    def pole(K):
        return np.roots(np.polyadd([1, -p], [K * g]))[0]

    def settled(K):
        y = 0
        for _ in range(200):
            y = p * y + g * K * (1 - y)
        return y

    stable = [K for K in np.arange(-2100, 2100) / 100 + 0.005 if abs(p - g * K) < 1]
    limits = [
        optimize.brentq(lambda K: abs(pole(K)) - 1, K - 0.01, K + 0.01) for K in (stable[0], stable[-1])
    ]
    gains = np.linspace(*limits, 6)[1:-1]
    return {"pole": {K: pole(K) for K in gains}, "limits": limits, "settled": {K: settled(K) for K in gains}}
