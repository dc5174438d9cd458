"""The axes on which an answer is drawn, as plain data, and what can be drawn on them."""

import cmath
import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal, NamedTuple, Self

from quizdsp.figures.canvas import Point

Shape = Literal["z-plane", "s-plane", "stems", "curve"]
MOST_STEPS = 64
_NOISE = 1e-7


class Marks(NamedTuple):
    """What is drawn: roots as (Re, Im), samples as (n, value), or a curve's corners and impulses."""

    points: tuple[Point, ...] = ()
    impulses: tuple[Point, ...] = ()


@dataclass(frozen=True)
class Axis:
    """From `low` to `high`. A drawing snaps to the multiples of `step`."""

    low: float
    high: float
    step: float

    @property
    def steps(self) -> float:
        return (self.high - self.low) / self.step

    def holds(self, value: float) -> bool:
        slack = _NOISE * self.step
        return self.low - slack <= value <= self.high + slack and is_multiple(value, self.step)

    def widened(self, values: Iterable[float]) -> Self:
        reach = [self.low, self.high, *values]
        return replace(self, low=min(reach), high=max(reach))


@dataclass(frozen=True)
class Grid:
    """The same in every variant of a template, so that it says nothing about one variant's key.

    On a plane, `marks` is "poles" or "zeros". With an `angle_step` a root snaps to multiples of that angle,
    and its radius to the step of `x`.
    """

    shape: Shape
    x: Axis
    y: Axis
    label: str = ""
    axis: str = ""
    marks: str | None = None
    angle_step: float | None = None

    @property
    def is_plane(self) -> bool:
        return self.shape in ("z-plane", "s-plane")

    def holds(self, point: Point) -> bool:
        """Whether a drawing can be snapped to this point."""
        if self.angle_step:
            radius, angle = cmath.polar(complex(*point))
            return self.x.holds(radius) and is_multiple(angle, self.angle_step)
        return self.x.holds(point[0]) and self.y.holds(point[1])

    def around(self, points: Iterable[Point]) -> Self:
        """Widened, if need be, to show points that were typed. The z-plane stays square."""
        xs, ys = zip((self.x.low, self.y.low), *points, strict=True)
        if self.shape == "z-plane":
            xs = ys = (reach := max(map(abs, xs + ys)), -reach)
        return replace(self, x=self.x.widened(xs), y=self.y.widened(ys))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(**{**data, "x": Axis(**data["x"]), "y": Axis(**data["y"])})


def is_multiple(value: float, step: float) -> bool:
    return abs(math.remainder(value, step)) <= _NOISE * step
