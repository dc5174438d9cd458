"""Curves with impulses, and drawn answers on their grids."""

import cmath
import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from quizdsp.dsp import Curve
from quizdsp.figures import axes, inputs
from quizdsp.figures.axes import Scale, Tick, Ticks
from quizdsp.figures.canvas import TEXT, Canvas, Drawing, Point
from quizdsp.figures.curves import HEIGHT, LEAD, WIDTH, draw_axes, draw_legend
from quizdsp.figures.grids import MOST_STEPS, Axis, Grid, Marks, is_multiple
from quizdsp.figures.impulses import draw_impulse, write_weight
from quizdsp.figures.labels import caption
from quizdsp.figures.numerals import listed, numeral, rectangular, times_pi

GRID_WIDTH = 340
GRID_HEIGHT = 220
PLANE_SIDE = 320
_FARTHEST = 1e12


class Layer(NamedTuple):
    """One drawing on a grid. `name` is for the legend and the text alternative."""

    name: str
    marks: Marks
    is_key: bool = False


def curve_plot(
    x: Curve,
    label: str = "x(t)",
    axis: str = "t",
    *,
    pi: bool = False,
    xticks: Ticks | None = None,
    alt: str | None = None,
) -> Drawing:
    """A curve with a tick at every corner and height, and each impulse's area in brackets.

    `pi` writes the ticks as multiples of π, and `xticks` adds more, such as [-pi, pi] to show a whole period.
    """
    if not isinstance(x, Curve):
        raise inputs.FigureError("x must be a curve, such as curve_rect(0, 1)")
    label, axis = caption(label, "label"), caption(axis, "axis")
    added = axes.given_ticks(xticks or (), "xticks", pi)
    places = [0.0, *x.places, *(at for at, _ in x.impulses)]
    own = [at for at in places if not any(math.isclose(at, tick.value) for tick in added)]
    x_ticks = sorted(added + axes.ticks_at(own, pi))
    y_ticks = axes.ticks_at([0.0, *(height for _, height in x.points)])
    low, high = (x_ticks[0].value, x_ticks[-1].value) if len(x_ticks) > 1 else (-1, 1)
    across = Scale(low, high, LEAD, LEAD + WIDTH)
    up = axes.value_scale([height for _, height in (*x.points, *x.impulses)], HEIGHT)

    canvas = Canvas()
    canvas.line("accent", *((across(at), up(y)) for at, y in [(low, 0.0), *x.points, (high, 0.0)]))
    tips = [draw_impulse(canvas, "dirac", across(at), up(0), up(area)) for at, area in x.impulses]
    with canvas.accented():
        for (at, area), tip in zip(x.impulses, tips, strict=True):
            write_weight(canvas, f"({numeral(area)})", across(at), tip, up(0))
    draw_axes(canvas, across, up, x_ticks, y_ticks, axis)
    axes.write_title(canvas, label, 0)
    description = [
        f"Graph of {label or 'a function'} against {axis or 'its argument'}.",
        f"It has {_describe_curve(Marks(tuple(x.points), x.impulses), pi)}.",
    ]
    return canvas.finish(description, alt)


def grid_scales(grid: Grid) -> tuple[Scale, Scale]:
    """From a grid's values to the coordinates of its drawing."""
    width, height = (PLANE_SIDE, PLANE_SIDE) if grid.is_plane else (GRID_WIDTH, GRID_HEIGHT)
    return Scale(grid.x.low, grid.x.high, 0, width), Scale(grid.y.low, grid.y.high, height, 0)


def grid_drawing(grid: Grid, layers: Sequence[Layer] = ()) -> Drawing:
    """Empty axes, or axes with drawings laid over each other, the last on top."""
    layers = [layer._replace(marks=_within_reach(layer.marks)) for layer in layers]
    grid = grid.around(point for layer in layers for items in layer.marks for point in items)
    x, y = grid_scales(grid)
    canvas = Canvas()
    _draw_grid(canvas, grid, x, y)
    for layer in layers:
        _draw_marks(canvas, grid, layer, x, y)
    if len(layers) > 1:
        draw_legend(canvas, {_pen(layer): layer.name for layer in layers})
    description = [_describe_grid(grid), *(f"{it.name}: {_describe(grid, it.marks)}." for it in layers)]
    return canvas.finish(description, None)


def _within_reach(marks: Marks) -> Marks:
    def bounded(value: float) -> float:
        return max(-_FARTHEST, min(value, _FARTHEST))

    return Marks(*(tuple((bounded(x), bounded(y)) for x, y in items) for items in marks))


def _is_in_pi(axis: Axis) -> bool:
    return "π" in numeral(axis.step)


def _ticks(axis: Axis, most: int) -> list[Tick]:
    """At most `most` + 1 numerals, on lines of the grid and at the roundest values that allows."""
    if axis.steps > MOST_STEPS + 0.5:
        return axes.round_ticks(axis.low, axis.high, 4)
    unit = math.pi if _is_in_pi(axis) else 1
    least = math.ceil(axis.steps / most - 1e-9)
    strides = [count * axis.step for count in range(least, 3 * least + 1)]
    is_round = (s for s in strides if is_multiple(unit, s) or is_multiple(s, unit))
    values = axes.multiples(next(is_round, strides[0]), axis.low, axis.high)
    return axes.ticks_at(values, _is_in_pi(axis))


def _lines(axis: Axis) -> list[float]:
    return axes.multiples(axis.step, axis.low, axis.high) if axis.steps <= MOST_STEPS + 0.5 else []


def _draw_grid(canvas: Canvas, grid: Grid, x: Scale, y: Scale) -> None:
    x_ticks = _ticks(grid.x, 4 if _is_in_pi(grid.x) else 12 if grid.shape == "stems" else 8)
    y_ticks = _ticks(grid.y, 8)
    if grid.angle_step:
        _draw_polar_lines(canvas, grid.x, grid.angle_step, x, y)
    else:
        for at in _lines(grid.x):
            canvas.line("grid", (x(at), y.start), (x(at), y.end))
        for at in _lines(grid.y):
            canvas.line("grid", (x.start, y(at)), (x.end, y(at)))
    for at, _ in x_ticks:
        canvas.line("rule", (x(at), y.start + 4), (x(at), y.start if grid.angle_step else y.end))
    for at, _ in y_ticks:
        canvas.line("rule", (x.start - 4, y(at)), (x.start if grid.angle_step else x.end, y(at)))
    if grid.shape == "z-plane":
        canvas.circle("axis", x(0), y(0), x(1) - x(0))
    axes.write_x_ticks(canvas, x, x_ticks, y.start + 17)
    axes.write_y_ticks(canvas, y, y_ticks, -3)
    across, up = {"z-plane": ("Re", "Im"), "s-plane": ("σ", "jΩ")}.get(grid.shape, (grid.axis, grid.label))
    canvas.arrow("axis", (x(0), y.start), (x(0), y.end - 14))
    canvas.text(caption(up, "label"), x(0) + 8, y.end - 16, "start", TEXT)
    axes.draw_horizontal_axis(canvas, x.start, x.end + 14, y(0), caption(across, "axis"))


def _draw_polar_lines(canvas: Canvas, radii: Axis, angle_step: float, x: Scale, y: Scale) -> None:
    for radius in _lines(radii):
        if radius > 0:
            canvas.circle("grid", x(0), y(0), x(radius) - x(0))
    for turn in range(round(math.tau / angle_step)):
        tip = cmath.rect(radii.high, turn * angle_step)
        canvas.line("grid", (x(0), y(0)), (x(tip.real), y(tip.imag)))
    # The frame's corners have room for the angles above the real axis, which those below mirror.
    for sixths in (1, 2, 4, 5):
        if is_multiple(angle := sixths * math.pi / 6, angle_step):
            spot = cmath.rect(1.1 * radii.high, angle)
            canvas.text(times_pi(angle), x(spot.real), y(spot.imag))


def _pen(layer: Layer) -> str:
    return "key" if layer.is_key else "accent"


def _draw_marks(canvas: Canvas, grid: Grid, layer: Layer, x: Scale, y: Scale) -> None:
    """The key is broad and pale, so that it shows from under an answer that agrees with it."""
    pen, (points, impulses) = _pen(layer), layer.marks
    if grid.is_plane:
        for (re, im), count in Counter(points).items():
            _draw_root(canvas, pen, grid.marks, (x(re), y(im)))
            if count > 1:
                side = -1 if layer.is_key else 1
                canvas.text(f"{'key ' * layer.is_key}({count})", x(re) + 9, y(im) - 14 * side, "start")
    elif grid.shape == "stems":
        for n, value in points:
            canvas.line(pen, (x(n), y(0)), (x(n), y(value)))
            canvas.circle(pen if layer.is_key else "accent-fill", x(n), y(value), 4)
    elif points:
        outline = [(points[0][0], 0.0), *points, (points[-1][0], 0.0)]
        canvas.line(pen, *((x(at), y(height)) for at, height in outline))
    for at, area in impulses:
        tip, back = y(area), math.copysign(9, area)
        canvas.line(pen, (x(at), y(0)), (x(at), tip))
        canvas.line(pen, (x(at) - 5, tip + back), (x(at), tip), (x(at) + 5, tip + back))


def _draw_root(canvas: Canvas, pen: str, marks: str | None, at: Point) -> None:
    x, y = at
    if marks == "zeros":
        canvas.circle(pen, x, y, 6)
    else:
        canvas.line(pen, (x - 6, y - 6), (x + 6, y + 6))
        canvas.line(pen, (x - 6, y + 6), (x + 6, y - 6))


def _describe_grid(grid: Grid) -> str:
    def span(axis: Axis) -> str:
        return f"from {numeral(axis.low)} to {numeral(axis.high)} in steps of {numeral(axis.step)}"

    if grid.angle_step:
        return (
            f"The z-plane, with radii up to {numeral(grid.x.high)} in steps of {numeral(grid.x.step)}, "
            f"and angles in steps of {times_pi(grid.angle_step)}."
        )
    if grid.is_plane:
        return f"The {grid.shape}, with real parts {span(grid.x)}, and imaginary parts {span(grid.y)}."
    label, axis = caption(grid.label, "label"), caption(grid.axis, "axis")
    return f"Axes with {axis} {span(grid.x)}, and {label or 'values'} {span(grid.y)}."


def _describe(grid: Grid, marks: Marks) -> str:
    if grid.shape == "curve":
        return _describe_curve(marks, _is_in_pi(grid.x))
    if not marks.points:
        return f"no {grid.marks}" if grid.is_plane else "zero everywhere"
    if grid.is_plane:
        return f"{grid.marks} at {listed(rectangular(complex(*point)) for point in marks.points)}"
    return listed(f"{numeral(value)} at {grid.axis} = {numeral(n)}" for n, value in marks.points)


def _describe_curve(marks: Marks, pi: bool) -> str:
    place = times_pi if pi else numeral
    phrases = [f"an impulse of area {numeral(area)} at {place(at)}" for at, area in marks.impulses]
    if marks.points:
        corners = listed(f"({place(at)}, {numeral(height)})" for at, height in marks.points)
        phrases.insert(0, f"straight lines through {corners}")
    return "; ".join(phrases) or "the value zero everywhere"
