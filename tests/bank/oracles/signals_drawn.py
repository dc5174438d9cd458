import numpy as np
from scipy.integrate import quad

from tests.bank.oracle import oracle
from tests.bank.oracles.sketching import lines


@oracle("signals/sketch-pulse-convolution")
def pulse_convolution(start, lengths, levels, delay, width):
    edges = start + np.cumsum([0, *lengths])
    x = lines(*zip(np.repeat(edges, 2)[1:-1], np.repeat(levels, 2), strict=True))
    return {"y": (lambda t: quad(x, t - delay - width, t - delay, points=edges)[0], -8, 11)}


@oracle("signals/sketch-echoes")
def echoes(length, rising, first, gap, direct, echo):
    def x(t):
        return (t if rising else length - t) * (0 < t < length)

    return {"y": (lambda t: direct * x(t - first) + echo * x(t - first - gap), -6, 8)}


@oracle("signals/sketch-time-scaling")
def time_scaling(a, b, heights, spot, area):
    """The impulse is stood in for by a narrow bell, whose area and centre are measured."""
    x = lines((0, 0), (2, heights[0]), (2, heights[1]), (4, heights[1]))
    t = np.arange(-12, 12, 0.01)
    bell = area * np.exp(-np.pi * ((a * t + b - spot) / 0.2) ** 2) / 0.2
    return {"y": (lambda t: x(a * t + b), -11, 11, {t @ bell / bell.sum(): 0.01 * bell.sum()})}


@oracle("signals/sketch-impulse-response", rtol=1e-4)
def impulse_response(start, jump, lengths, slopes):
    times = start + np.cumsum([0, *lengths])
    step = lines(*zip(times, jump + np.cumsum([0, *np.multiply(lengths, slopes)]), strict=True))
    jumps = {at: round(step(at + 1e-9) - step(at - 1e-9), 6) for at in times}
    return {"h": (lambda t: (step(t + 1e-6) - step(t - 1e-6)) / 2e-6, -2, 9, jumps)}


@oracle("signals/draw-index-map")
def index_map(values, first, a, b):
    moved = {(n - b) // a: value for n, value in enumerate(values, first) if (n - b) % a == 0}
    return {"y": (-9, [moved.get(n, 0) for n in range(-9, 10)])}


@oracle("signals/draw-from-even-part")
def from_even_part(centre, side, lag, past):
    """Seven equations in x[-3], …, x[3]: three known samples and four of the even part."""
    same = np.eye(7)
    equations = np.vstack([same[:3], (same + same[::-1])[3:] / 2])
    return {"x": (-3, np.linalg.solve(equations, [*past * same[3 - lag, :3], centre, *side]))}
