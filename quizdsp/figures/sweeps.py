"""A frequency response sampled for plotting, with its peaks and nulls found closely."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from quizdsp.figures.inputs import FigureError

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

GRID = 513
ZOOM = np.linspace(-1, 1, 17)
# A polynomial this small, relative to the sum of its terms' sizes, is rounding error.
NOISE = 1e-13
NUDGES = (1e-6, 1e-4, 1e-3, 1e-2, 0.0)


@dataclass(frozen=True)
class System:
    """B/A, with coefficients in ascending powers of z^-1, or in descending powers of s if analog."""

    b: Complexes
    a: Complexes
    analog: bool

    def response(self, w: Floats) -> Complexes:
        """H at the angular frequencies `w`, and exactly 0 at a null.

        On a pole it is taken just beside it, which is huge, or the limit if a zero cancels the pole.
        """
        beside = w
        for nudge in NUDGES:
            bottom = self._evaluate(self.a, beside)
            if bottom.all():
                return self._evaluate(self.b, beside) / bottom
            beside = np.where(bottom == 0, w + nudge * (1 + np.abs(w)), beside)
        raise FigureError("a is lost in rounding error over a band of frequencies: lower the order")

    def corner_frequencies(self) -> list[float]:
        sizes = np.abs(np.concatenate([np.roots(self.b), np.roots(self.a)]))
        return [float(size) for size in sizes if size > 0] or [1.0]

    def _evaluate(self, coefficients: Complexes, w: Floats) -> Complexes:
        if self.analog:
            value, size = np.polyval(coefficients, 1j * w), np.polyval(np.abs(coefficients), np.abs(w))
        else:
            value, size = np.polyval(coefficients[::-1], np.exp(-1j * w)), np.abs(coefficients).sum()
        return np.where(np.abs(value) > NOISE * size, value, 0)


@dataclass(frozen=True)
class Sweep:
    """Samples at rising frequencies. `peaks` and `dips` are the frequencies where |H| turns."""

    w: Floats
    h: Complexes
    peaks: Floats
    dips: Floats


def sweep(system: System, low: float, high: float, log: bool) -> Sweep:
    grid = np.geomspace(low, high, GRID) if log else np.linspace(low, high, GRID)
    h = system.response(grid)
    size = np.abs(h)
    rise = np.diff(size)
    rise[np.abs(rise) <= 1e-9 * size[1:]] = 0
    turns = np.flatnonzero(np.sign(rise[:-1]) * np.sign(rise[1:]) < 0) + 1
    sign = np.sign(rise[turns - 1])
    exact = _zoom(system, grid[turns], grid[turns + 1] - grid[turns], sign)
    w, first = np.unique(np.concatenate([grid, exact]), return_index=True)
    return Sweep(w, np.concatenate([h, system.response(exact)])[first], exact[sign > 0], exact[sign < 0])


def phase_runs(samples: Sweep) -> list[tuple[Floats, Floats]]:
    """The principal phase, cut wherever it wraps or a null turns it by π."""
    defined = samples.h != 0
    w, angle = samples.w[defined], _principal_angle(samples.h[defined])
    cuts = np.flatnonzero(np.abs(np.diff(angle)) > 0.75 * math.pi) + 1
    return [run for run in zip(np.split(w, cuts), np.split(angle, cuts), strict=True) if len(run[0]) > 1]


def _principal_angle(h: Complexes) -> Floats:
    """In (-π, π], with rounding error unable to flip a negative real number between the two ends."""
    angle = np.angle(h)
    return np.where(angle < -math.pi + 1e-9, math.pi, angle)


def _zoom(system: System, w: Floats, step: Floats, sign: Floats) -> Floats:
    for _ in range(4 if len(w) else 0):
        nearby = w[:, None] + step[:, None] * ZOOM
        best = np.argmax(sign[:, None] * np.abs(system.response(nearby)), axis=1)
        w, step = nearby[np.arange(len(w)), best], step / 8
    return w
