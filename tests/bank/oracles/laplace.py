import numpy as np
from scipy import linalg, signal

from tests.bank.oracle import oracle
from tests.bank.oracles.transform_integrals import integral


def _strip(x):
    """The rates at which the two tails grow, which exp(-s t) has to overcome."""
    earliest, early, late, latest = abs(x(np.array([-41.0, -40, 40, 41])))
    return np.log(latest / late) if late else -np.inf, np.log(early / earliest) if earliest else np.inf


def _inverse(transform, poles, sigma):
    """The inversion integral on Re(s) = sigma, shrunk to small circles round the poles that it closes on."""
    ring = 0.3 * np.exp(2j * np.pi * np.arange(64) / 64)

    def x(t):
        enclosed = [pole for pole in poles if (pole < sigma) == (t > 0)]
        residues = [np.mean(transform(pole + ring) * np.exp((pole + ring) * t) * ring) for pole in enclosed]
        return np.sign(t) * np.sum(residues).real

    return x


@oracle("laplace/analysis")
def analysis(A, B, p, q, side):
    def x(t):
        return A * np.exp(p * t) * (t > 0) + B * np.exp(q * t) * (side * t > 0)

    lower, upper = _strip(x)
    points = (lower + min(upper, lower + 2)) / 2 + 1j * np.array([0.4, -1.3, 2.1])
    transform = {s: integral(lambda t, s=s: x(t) * np.exp(-s * t), [-45, 0, 45]) for s in points}
    return {"X": transform, "ROC": (lower, upper)}


@oracle("laplace/synthesis")
def synthesis(A, B, p, q, poles_on_left, t0):
    b, a = signal.invres([A, B], [p, q], [])
    sigma = [p - 1, (p + q) / 2, q + 1][poles_on_left]
    x = _inverse(lambda s: np.polyval(b, s) / np.polyval(a, s), np.roots(a), sigma)
    return {"x": x, "value": x(t0)}


@oracle("laplace/roc")
def roc(p, q, Omega0, B, right_sided):
    def x(t):
        first = np.exp((p + 1j * Omega0) * t) * ((t > 0) == (right_sided >= 1))
        return first + B * np.exp(q * t) * ((t > 0) == (right_sided == 2))

    dies_away = abs(x(np.array([-30.0, 30]))).max() < 1e-9
    return {"ROC": _strip(x), "fourier": "yes" if dies_away else "no"}


@oracle("laplace/ctft-link")
def ctft_link(p, q, K, Omega0, A):
    residues, poles, _ = signal.residue([K], np.poly([-p, -q]))
    response = integral(lambda t: np.exp(np.multiply.outer(t, poles - 1j * Omega0)) @ residues, [0, 30])
    return {"H": response, "amplitude": A * abs(response)}


@oracle("laplace/match-poles-to-impulse-response", rtol=2e-3)
def poles_to_impulse_response(light, heavy, slow, fast, damped, quick):
    pole = complex(-(heavy if damped else light), fast if quick else slow)
    t, h = signal.impulse(([], [pole, pole.conjugate()], 1), T=np.linspace(0, 4, 801))
    first, second = signal.find_peaks(h)[0][:2]
    period, ratio = t[second] - t[first], h[second] / h[first]
    envelope = "damped" if ratio ** (1 / period) < 0.5 else "lasting"
    return {"match": f"{envelope}_{'quick' if period < 1.5 else 'slow'}", "ratio": ratio}


@oracle("laplace/match-magnitude-to-zeros")
def magnitude_to_zeros(pole, G, band):
    natural = np.hypot(*pole)
    zeros = {"lowpass": [], "bandpass": [0], "highpass": [0, 0], "notch": [1j * natural, -1j * natural]}[band]
    poles = -pole[0] + pole[1] * np.array([1j, -1j])
    dc, probe, far = np.abs(signal.freqs_zpk(zeros, poles, 1, [0, 2 * natural, 1e9])[1])
    names = [["bandpass", "highpass"], ["lowpass", "notch"]]
    return {"match": names[int(dc > 0)][int(far > 0.5)], "K": G / probe}


@oracle("laplace/initial-conditions")
def initial_conditions(p, q, level, y0, slope):
    """The state is y, its slope and the constant drive."""
    system = np.array([[0, 1, 0], [-p * q, -p - q, 1], [0, 0, 0]])
    state = [y0, slope, level * p * q]
    times = np.array([0, 0.3, 0.9])
    y = [(linalg.expm(system * t) @ state)[0] for t in times]
    return {
        "Y": lambda s: np.linalg.solve(s * np.eye(3) - system, state)[0],
        "weights": np.linalg.solve(np.exp(-np.outer(times, [0, p, q])), y),
    }


@oracle("laplace/initial-and-final-values")
def initial_and_final_values(b, a1, a0):
    weights, poles, _ = signal.residue(b, [1, a1, a0, 0])
    return {"initial": weights.sum(), "slope": weights @ poles, "final": weights @ np.exp(poles * 200)}
