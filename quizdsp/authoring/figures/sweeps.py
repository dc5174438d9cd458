"""A frequency response sampled for plotting, with its peaks and nulls found closely."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

GRID = 513
ZOOM = np.linspace(-1, 1, 17)
# A polynomial this small, relative to the sum of its terms' sizes, is rounding error.
NOISE = 1e-12


@dataclass(frozen=True)
class System:
    """B/A, with coefficients in ascending powers of z^-1, or in descending powers of s if analog."""

    b: Complexes
    a: Complexes
    analog: bool

    def response(self, w: Floats) -> Complexes:
        """H at the angular frequencies `w`: exactly 0 at a null, and huge but finite at a pole."""
        at = 1j * w if self.analog else np.exp(-1j * w)
        top, top_noise = self._evaluate(self.b, at)
        bottom, bottom_noise = self._evaluate(self.a, at)
        top[np.abs(top) <= top_noise] = 0
        return top / np.where(np.abs(bottom) > bottom_noise, bottom, bottom_noise + 1e-150)

    def corner_frequencies(self) -> list[float]:
        sizes = np.abs(np.concatenate([np.roots(self.b), np.roots(self.a)]))
        return [float(size) for size in sizes if size > 0] or [1.0]

    def _evaluate(self, coefficients: Complexes, at: Complexes) -> tuple[Complexes, Floats]:
        if self.analog:
            return np.polyval(coefficients, at), NOISE * np.polyval(np.abs(coefficients), np.abs(at))
        return np.polyval(coefficients[::-1], at), NOISE * np.abs(coefficients).sum()


@dataclass(frozen=True)
class Sweep:
    """Samples at rising frequencies. `peaks` and `dips` are the frequencies where |H| turns."""

    w: Floats
    h: Complexes
    peaks: Floats
    dips: Floats


def sweep(system: System, low: float, high: float, log: bool) -> Sweep:
    grid = np.geomspace(low, high, GRID) if log else np.linspace(low, high, GRID)
    # A pole and a zero that cancel at an end, as in a running sum, leave 0/0 exactly there.
    grid[[0, -1]] += (grid[[1, -2]] - grid[[0, -1]]) * 1e-4
    h = system.response(grid)
    size = np.abs(h)
    rise = np.diff(size)
    rise[np.abs(rise) <= 1e-9 * size[1:]] = 0
    turns = np.flatnonzero(rise[:-1] * rise[1:] < 0) + 1
    sign = np.sign(rise[turns - 1])
    exact = _zoom(system, grid[turns], grid[turns + 1] - grid[turns], sign)
    w, first = np.unique(np.concatenate([grid, exact]), return_index=True)
    return Sweep(w, np.concatenate([h, system.response(exact)])[first], exact[sign > 0], exact[sign < 0])


def phase_runs(samples: Sweep) -> list[tuple[Floats, Floats]]:
    """The principal phase, cut wherever it wraps or a null turns it by π."""
    defined = samples.h != 0
    w, angle = samples.w[defined], principal_angle(samples.h[defined])
    cuts = np.flatnonzero(np.abs(np.diff(angle)) > 0.75 * math.pi) + 1
    return [run for run in zip(np.split(w, cuts), np.split(angle, cuts), strict=True) if len(run[0]) > 1]


def principal_angle(h: Complexes) -> Floats:
    """In (-π, π], with rounding error unable to flip a negative real number between the two ends."""
    angle = np.angle(h)
    return np.where(angle < -math.pi + 1e-9, math.pi, angle)


def _zoom(system: System, w: Floats, step: Floats, sign: Floats) -> Floats:
    for _ in range(4 if len(w) else 0):
        nearby = w[:, None] + step[:, None] * ZOOM
        best = np.argmax(sign[:, None] * np.abs(system.response(nearby)), axis=1)
        w, step = nearby[np.arange(len(w)), best], step / 8
    return w
