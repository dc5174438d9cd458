"""A piecewise-linear function of a real variable, with jumps and Dirac impulses."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from quizdsp.dsp.limits import require

MAX_CORNERS = 64
# Answers are kept to twelve figures, so a curve that was read back is no more exact than this.
_NOISE = 1e-10

Pair = tuple[float, float]


class Corner(NamedTuple):
    """A place where a curve bends or jumps, with its limits from the left and from the right."""

    at: float
    before: float
    after: float


@dataclass(frozen=True)
class Curve:
    """Straight between its corners and zero outside them. `impulses` are (position, area), left to right.

    Build one with `through` or `traced`, which keep only the corners that matter.
    """

    corners: tuple[Corner, ...] = ()
    impulses: tuple[Pair, ...] = ()

    @classmethod
    def through(cls, points: Sequence[Pair], impulses: Iterable[Pair] = ()) -> "Curve":
        """Straight lines through points listed from left to right. Two at one place are a jump."""
        noise = _noise(at for at, _ in points)
        corners: list[Corner] = []
        for at, height in points:
            if corners and at <= corners[-1].at + noise:
                require(at >= corners[-1].at - noise, "expected points from left to right")
                corners[-1] = corners[-1]._replace(after=height)
            else:
                corners.append(Corner(at, height if corners else 0.0, height))
        if corners:
            corners[-1] = corners[-1]._replace(after=0.0)
        return cls._tidied(corners, list(impulses))

    @classmethod
    def traced(
        cls, places: Sequence[float], limits: Callable[[float], Pair], impulses: Iterable[Pair] = ()
    ) -> "Curve":
        """The curve that is straight between `places`, and has the given limits at each."""
        return cls._tidied([Corner(at, *limits(at)) for at in _distinct(places)], list(impulses))

    @classmethod
    def total(cls, curves: Sequence["Curve"]) -> "Curve":
        def limits(at: float) -> Pair:
            before, after = zip(*(curve.limits(at) for curve in curves), strict=True)
            return _sum(before), _sum(after)

        places = [at for curve in curves for at in curve.places]
        return cls.traced(places, limits, (impulse for curve in curves for impulse in curve.impulses))

    @classmethod
    def _tidied(cls, corners: list[Corner], impulses: list[Pair]) -> "Curve":
        floor = _noise(height for corner in corners for height in corner[1:])
        near = _noise([*(corner.at for corner in corners), *(at for at, _ in impulses)])
        kept: list[Corner] = []
        for index, (at, before, after) in enumerate(corners):
            before, after = _unless_noise(before, floor), _unless_noise(after, floor)
            if abs(before - after) <= floor:
                after = before
                is_inner = kept and index + 1 < len(corners)
                straight = _between(kept[-1], corners[index + 1], at) if is_inner else None
                if straight is not None and abs(straight - before) <= floor:
                    continue
            kept.append(Corner(_unless_noise(at, near), before, after))
        while kept and not (kept[0].after or (len(kept) > 1 and kept[1].before)):
            del kept[0]
        while kept and not (kept[-1].before or (len(kept) > 1 and kept[-2].after)):
            del kept[-1]
        merged = [
            (_unless_noise(place, near), _sum([area for at, area in impulses if abs(at - place) <= near]))
            for place in _distinct([at for at, _ in impulses])
        ]
        curve = cls(tuple(kept), tuple(impulse for impulse in merged if impulse[1]))
        require(curve.size <= MAX_CORNERS, f"a curve may have at most {MAX_CORNERS} corners and impulses")
        numbers = (number for item in (*corners, *impulses) for number in item)
        require(all(map(math.isfinite, numbers)), "a curve's numbers must be finite")
        return curve

    @property
    def size(self) -> int:
        return len(self.corners) + len(self.impulses)

    @property
    def places(self) -> list[float]:
        return [corner.at for corner in self.corners]

    @property
    def points(self) -> list[Pair]:
        """The outline from left to right, from zero and back to it, with two points at each jump."""
        return [(at, height) for at, *limits in self.corners for height in dict.fromkeys(limits)]

    @property
    def is_stepwise(self) -> bool:
        """Whether it is level between its corners."""
        return all(math.isclose(left.after, right.before) for left, right in pairwise(self.corners))

    def limits(self, at: float) -> Pair:
        """The values just before and just after a place, impulses aside."""
        if not self.corners:
            return 0.0, 0.0
        near = _noise((self.corners[0].at, self.corners[-1].at))
        index = bisect_left(self.corners, (at - near,))
        if index < len(self.corners) and self.corners[index].at <= at + near:
            return self.corners[index].before, self.corners[index].after
        inside = 0 < index < len(self.corners)
        height = _between(self.corners[index - 1], self.corners[index], at) if inside else 0.0
        return height, height

    def value(self, at: float) -> float:
        """The value at a place, which is the midpoint at a jump."""
        return _sum(self.limits(at)) / 2

    def mapped(self, stretch: float = 1, delay: float = 0, gain: float = 1) -> "Curve":
        """gain x((t - delay) / stretch). Stretching an impulse multiplies its area."""
        points = [(at * stretch + delay, height * gain) for at, height in self.points]
        impulses = [(at * stretch + delay, area * gain * abs(stretch)) for at, area in self.impulses]
        return Curve.through(points if stretch > 0 else points[::-1], impulses)

    def times(self, other: "Curve") -> "Curve":
        """The product, if it is piecewise linear. An impulse is weighted by the other curve there."""

        def limits(at: float) -> Pair:
            (a, b), (c, d) = self.limits(at), other.limits(at)
            return a * c, b * d

        places = _distinct(self.places + other.places)
        for left, right in pairwise(places):
            is_level = (math.isclose(x.limits(left)[1], x.limits(right)[0]) for x in (self, other))
            require(any(is_level), "the product of two sloping pieces is not piecewise linear")
        spots = [at for at, _ in self.impulses + other.impulses]
        require(len(_distinct(spots)) == len(spots), "the product of two impulses at one place is undefined")
        impulses = [
            (at, area * factor.value(at))
            for curve, factor in ((self, other), (other, self))
            for at, area in curve.impulses
        ]
        return Curve.traced(places, limits, impulses)

    def matches(self, other: "Curve") -> bool:
        """Whether the two are equal but for float noise."""
        return not Curve.total([self, other.mapped(gain=-1)]).size


def _between(left: Corner, right: Corner, at: float) -> float:
    return _sum((left.after, (right.before - left.after) * (at - left.at) / (right.at - left.at)))


def _noise(values: Iterable[float]) -> float:
    return _NOISE * max(map(abs, values), default=0.0)


def _unless_noise(value: float, noise: float) -> float:
    return value if abs(value) > noise else 0.0


def _sum(values: Sequence[float]) -> float:
    return _unless_noise(sum(values), _noise(values))


def _distinct(places: Sequence[float]) -> list[float]:
    """In rising order, without those that differ from the one before only by noise."""
    near, rising = _noise(places), sorted(places)
    return rising[:1] + [at for earlier, at in pairwise(rising) if at - earlier > near]
