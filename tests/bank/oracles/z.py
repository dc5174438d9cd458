import numpy as np
from scipy import signal

from tests.bank.oracle import oracle
from tests.bank.oracles.bilateral import (
    finite,
    impulse_response,
    inverse,
    ratio,
    region,
    summed,
    transform_and_region,
)
from tests.bank.oracles.transform_integrals import dtft


@oracle("z/analysis")
def analysis(g_samples, g_start, c, a, first):
    tail = transform_and_region(lambda n: c * a**n * (n >= first))
    return {"G": summed(finite(g_samples, g_start), 1.3), **tail}


@oracle("z/synthesis")
def synthesis(c, p, q, n0, two_sided):
    radius = 1 if two_sided else 3
    poles = np.roots(np.poly([p, q]))
    x = inverse(lambda z: c * z / ((z - p) * (z - q)), radius)
    return {"enclosed": poles[abs(poles) < radius], "value": x(n0)}


@oracle("z/partial-fractions")
def partial_fractions(p, q):
    residues, poles, _ = signal.residue([1, 0], np.poly([p, q]))
    return {"A": residues[np.argmin(abs(poles - p))], "x": finite(impulse_response([1], np.poly([p, q])))}


@oracle("z/roc-and-sidedness")
def roc_and_sidedness(radii, signs, right_sided, order, other_is_causal):
    poles = np.multiply(signs, radii)

    def with_right_sided(count):
        return lambda n: sum(poles[i] ** n * ((n >= 0) == (i < count)) for i in order)

    return {
        "ROC": region(with_right_sided(right_sided)),
        "other_ROC": region(with_right_sided(3 if other_is_causal else 0)),
    }


@oracle("z/dtft-link")
def dtft_link(c, poles, right_sided, w0):
    n = np.arange(100.0) if right_sided else np.arange(-100.0, 0)
    signals = [(c if right_sided else -c) * pole**n for pole in poles]
    (index,) = [i for i, x in enumerate(signals) if abs(x).sum() < 1e4]
    return {"which": ["first", "second"][index], "value": dtft(signals[index], n[0])(w0)}


@oracle("z/time-shift")
def time_shift(a, c, delay, n0):
    y = finite(c * impulse_response([1], [1, -a]), delay)
    return {"Y": summed(y, 1.5), "value": y(n0)}


@oracle("z/convolution")
def convolution(c, a, x2):
    found = transform_and_region(finite(np.convolve(c * a ** np.arange(300), x2)))
    return {"Y": found["X"], "ROC": found["ROC"]}


@oracle("z/impulse")
def impulse(A, a, B, z0, K):
    n = np.arange(-9.0, 10)
    x = (A * a ** (n + 1) + B * np.cos(np.pi * n)) * (n == 0)
    return {"value": x @ z0**-n, "y": inverse(lambda z: K, 1)}


@oracle("z/shifted-impulse")
def shifted_impulse(c, d, times):
    at_origin, at_infinity = (abs(np.dot([c, d], z ** -np.array(times))) > 1e3 for z in (1e-6, 1e6))
    excluded = "neither_end" if at_origin and at_infinity else "not_origin" if at_origin else "not_infinity"
    return {"X": summed(lambda n: c * (n == times[0]) + d * (n == times[1]), 1.2), "ROC": excluded}


@oracle("z/step")
def step(first, last, delay):
    return transform_and_region(lambda n: np.where(n < delay, first, last) * (n >= 0))


@oracle("z/left-sided-step")
def left_sided_step(c, d, a):
    return transform_and_region(lambda n: np.where(n < 0, c, d * a**n))


@oracle("z/exponential")
def exponential(c, a):
    return transform_and_region(finite(c * np.cumprod([1.0] + [a] * 200)))


@oracle("z/ramped-exponential")
def ramped_exponential(c, a):
    n = np.arange(201)
    x = c * n * a**n
    return {
        "X": summed(finite(x), 1.5),
        "ROC": (abs(x[-1] / n[-1] / x[-2] * n[-2]), np.inf),
        "total": x.sum(),
    }


@oracle("z/double-pole")
def double_pole(c, a, n0):
    x = inverse(ratio([c], np.poly([a, a])), 1)
    return {"x": x, "value": x(n0)}


def _damped(c, r, oscillation):
    def envelope(n):
        return c * r**n * (n >= 0)

    return {"X": summed(lambda n: envelope(n) * oscillation(n), 1.5), "ROC": region(envelope)}


@oracle("z/damped-cosine")
def damped_cosine(c, r, w0):
    return _damped(c, r, lambda n: np.cos(w0 * n))


@oracle("z/damped-sine")
def damped_sine(c, r, w0):
    return _damped(c, r, lambda n: np.sin(w0 * n))


@oracle("z/explain-causal-or-stable")
def explain_causal_or_stable(p, q):
    """The one inverse that decays both ways: each pole's term lies on the side where it dies out."""
    residues, poles, _ = signal.residuez([1], np.poly([p, q]))

    def h(n):
        sides = [(n >= 0) * 1.0 if abs(pole) < 1 else (n < 0) * -1.0 for pole in poles]
        return sum(
            r * side * pole ** (n * abs(side)) for r, pole, side in zip(residues, poles, sides, strict=True)
        )

    return {"region": region(h)}


@oracle("z/match-poles-to-impulse-response")
def poles_to_impulse_response(inner, outer, short, long, grows, slow):
    half = long if slow else short
    poles = (outer if grows else inner) * np.exp(np.array([1j, -1j]) * np.pi / half)
    h = signal.lfilter([1], np.poly(poles), signal.unit_impulse(60))
    envelope = "grows" if np.abs(h[30:]).max() > np.abs(h[:30]).max() else "decays"
    return {"match": f"{envelope}_{'slow' if h[:4].min() > 0 else 'fast'}", "c": h[half] / h[0]}


@oracle("z/match-impulse-response-to-poles")
def impulse_response_to_poles(r, g, alternates, late):
    h = np.r_[np.zeros(late), g * (-r if alternates else r) ** np.arange(200)]
    name = f"{'negative' if h[2] / h[1] < 0 else 'positive'}_{'prompt' if h[0] else 'late'}"
    return {"match": name, "final": h.sum()}


@oracle("z/match-region-to-sequence")
def region_to_sequence(r, polarity, g, left, outside):
    pole = polarity * (1 / r if outside else r)
    contour = abs(pole) * (0.7 if left else 1.4) * np.exp(2j * np.pi * np.arange(256) / 256)
    x = {n: np.mean(g * contour / (contour - pole) * contour**n) for n in (-3, -2, 2, 3)}
    side = 1 if abs(x[2]) > abs(x[-2]) else -1
    envelope = "growing" if abs(x[3 * side]) > abs(x[2 * side]) else "decaying"
    return {"match": f"{'right' if side > 0 else 'left'}_{envelope}", "total": x[2] + x[-2]}


@oracle("z/one-sided-recursion")
def one_sided_recursion(a, q, A, past):
    def run(before):
        return signal.lfilter([1], [1, -a], A * q ** np.arange(60), zi=[a * before])[0]

    def weights(before):
        return np.linalg.solve([[1, 1], sorted([a, q])], run(before)[:2])

    natural = [weights(before)[int(a > q)] for before in (0, 1)]
    return {
        "Y": lambda z: np.polyval(run(past)[::-1], 1 / z),
        "weights": weights(past),
        "quiet": natural[0] / (natural[0] - natural[1]),
    }


@oracle("z/one-sided-shifts")
def one_sided_shifts(a, c, past):
    from_minus_two = np.r_[past[::-1], c * a ** np.arange(60)]
    return {
        "V": lambda z: np.polyval(from_minus_two[::-1], 1 / z),
        "G": lambda z: np.polyval(from_minus_two[3:][::-1], 1 / z),
    }


@oracle("z/initial-and-final-values")
def initial_and_final_values(b, p, q):
    (x,) = signal.dimpulse((b, np.poly([1, p, q]), 1), n=200)[1]
    return {"start": x[:3, 0], "final": x[-1, 0]}


@oracle("z/explain-final-value-fails")
def final_value_fails(p, q, g):
    a = np.poly([p, q])
    weights, poles, _ = signal.residuez([g], np.convolve(a, [1, -1]))
    return {"limit": weights[np.abs(poles - 1).argmin()], "poles": np.roots(a)}
