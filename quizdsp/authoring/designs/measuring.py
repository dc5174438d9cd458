"""A filter's poles, order and frequency response, with no narrow peak or dip overlooked."""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache, reduce

import numpy as np
from numpy.polynomial.polynomial import polydiv, polyval
from numpy.typing import NDArray

from quizdsp.answers.systems.values import Design

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

_ON_THE_CIRCLE = 1e-9
_NEGLIGIBLE = 1e-12
_POINTS_PER_ORDER = 16
_LEAST_POINTS = 256
_TURNS_REFINED = 32
_ZOOM = np.linspace(0, 1, 17)
_ZOOM_ROUNDS = 4
_FAINTEST_DB = -400.0


class Measured:
    """What can be said of one design. Frequencies are in rad/sample, from 0 to π."""

    def __init__(self, design: Design) -> None:
        self.sections = [(np.array(b), np.array(a)) for b, a in design.sections]
        if not self.is_stable:
            self._cancel_feedback()

    def _cancel_feedback(self) -> None:
        """(1 - z^-8)/(1 - z^-1) is an FIR filter, and has no pole at 1."""
        quotient, remainder = polydiv(self.b, self.a)
        if abs(remainder).max() <= _NEGLIGIBLE * abs(self.b).max():
            self.sections = [(np.asarray(quotient, float), np.ones(1))]
            for name in ("b", "a", "poles"):
                del vars(self)[name]

    @cached_property
    def b(self) -> Floats:
        return reduce(np.convolve, (b for b, _ in self.sections))

    @cached_property
    def a(self) -> Floats:
        return reduce(np.convolve, (a for _, a in self.sections))

    @cached_property
    def poles(self) -> Complexes:
        return np.concatenate([np.roots(a) for _, a in self.sections]).astype(complex)

    @property
    def pole_radius(self) -> float:
        return float(abs(self.poles).max(initial=0))

    @property
    def is_stable(self) -> bool:
        return self.pole_radius < 1 - _ON_THE_CIRCLE

    @property
    def is_fir(self) -> bool:
        return not len(self.poles)

    @cached_property
    def taps(self) -> Floats:
        """The numerator without the zeros at its ends, which a window leaves there, or a delay."""
        return reduce(np.convolve, (_trimmed(b) for b, _ in self.sections))

    @property
    def order(self) -> int:
        return max(len(self.taps) - 1, len(self.poles))

    @property
    def is_trivial(self) -> bool:
        """Whether it is no more than a gain, which may be zero, and a delay."""
        b, a = self.taps, self.a
        return not b.any() or (
            len(b) == len(a) and bool(abs(b - b[0] * a).max() <= _NEGLIGIBLE * abs(b).max())
        )

    def response(self, w: Floats) -> Complexes:
        delay = np.exp(-1j * w)
        total: Complexes = np.ones_like(delay)
        with np.errstate(all="ignore"):
            for b, a in self.sections:
                total *= polyval(delay, b) / polyval(delay, a)
        return total

    def gain_db(self, w: Floats) -> Floats:
        """A gain that overflows is infinite, and a null is merely very low."""
        with np.errstate(all="ignore"):
            level = 20 * np.log10(abs(self.response(w)))
        return np.where(np.isnan(level), np.inf, np.maximum(level, _FAINTEST_DB))

    def group_delay(self, w: Floats) -> Floats:
        delay = np.exp(-1j * w)

        def of(p: Floats) -> Floats:
            return np.asarray(np.real(polyval(delay, p * np.arange(len(p))) / polyval(delay, p)))

        with np.errstate(all="ignore"):
            return np.nan_to_num(sum(of(b) - of(a) for b, a in self.sections), nan=np.inf)

    @cached_property
    def grid(self) -> Floats:
        """Even steps fine enough for any numerator, and ever finer ones towards each pole."""
        count = max(_LEAST_POINTS, _POINTS_PER_ORDER * (len(self.b) + len(self.a)))
        pieces = [np.linspace(0, math.pi, count + 1)]
        for pole in self.poles[self.poles.imag >= 0]:
            nearest, farthest = max(abs(1 - abs(pole)), _ON_THE_CIRCLE) / 4, 8 * math.pi / count
            if nearest < farthest:
                offsets = np.geomspace(nearest, farthest, 2 + int(4 * math.log2(farthest / nearest)))
                pieces.append(abs(np.angle(pole)) + np.concatenate([-offsets, [0], offsets]))
        return np.unique(np.clip(np.concatenate(pieces), 0, math.pi))

    def across(self, low: float, high: float) -> Floats:
        """The grid within a band, and both its edges."""
        return np.concatenate([[low], self.grid[(self.grid > low) & (self.grid < high)], [high]])

    def highest(self, curve: Callable[[Floats], Floats], low: float, high: float) -> tuple[float, float]:
        """The frequency and value of a curve's maximum in a band, by closing in on its highest turns."""
        w = self.across(low, high)
        values = curve(w)
        padded = np.concatenate([[-np.inf], values, [-np.inf]])
        turns = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
        turns = turns[np.argsort(-values[turns])[:_TURNS_REFINED]]
        best = float(w[turns[0]]), float(values[turns[0]])
        left, right = w[np.maximum(turns - 1, 0)], w[np.minimum(turns + 1, len(w) - 1)]
        for _ in range(_ZOOM_ROUNDS if high > low else 0):
            w = left[:, None] + (right - left)[:, None] * _ZOOM
            values = curve(w)
            if values.max() > best[1]:
                best = float(w.flat[values.argmax()]), float(values.max())
            centre, step = w[np.arange(len(w)), values.argmax(axis=1)], (right - left) * _ZOOM[1]
            left, right = np.maximum(centre - step, low), np.minimum(centre + step, high)
        return best

    def lowest(self, curve: Callable[[Floats], Floats], low: float, high: float) -> tuple[float, float]:
        at, value = self.highest(lambda w: -curve(w), low, high)
        return at, -value


@lru_cache(maxsize=64)
def measured(design: Design) -> Measured:
    return Measured(design)


def _trimmed(b: Floats) -> Floats:
    used = np.flatnonzero(abs(b) > _NEGLIGIBLE * abs(b).max())
    return b[used[0] : used[-1] + 1] if len(used) else b[:1]
