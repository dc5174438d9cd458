"""Graphs of continuous signals, densities and spectra."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from quizdsp.figures import axes, inputs
from quizdsp.figures.axes import Scale, Tick, Ticks
from quizdsp.figures.canvas import SMALL, Canvas, Drawing, Point
from quizdsp.figures.labels import caption, width
from quizdsp.figures.numerals import listed
from quizdsp.figures.polylines import thinned

MOST_POINTS = 2001
MOST_CORNERS = 24
MOST_CORNER_TICKS = 13
MOST_READINGS = 33
WIDTH = 310
HEIGHT = 120
LEAD = 16
CURVE_PENS = {"accent": "solid", "second": "dashed", "third": "dotted", "fourth": "dash-dotted"}


def plot(
    xs: Sequence[float] | Sequence[Sequence[float]],
    ys: Sequence[float] | Sequence[Sequence[float]],
    label: str = "x(t)",
    axis: str = "t",
    *,
    names: Sequence[str] = (),
    pi: bool = False,
    xticks: Ticks | None = None,
    yticks: Ticks | None = None,
    shade: bool = False,
    alt: str | None = None,
    dots: Sequence[Sequence[float]] | None = None,
) -> Drawing:
    """Straight lines through the points (xs, ys); repeat an x for a jump, or give many for a smooth curve.

    For up to four curves, give a list of lists as `ys` (and as `xs`, if they differ) and their `names`.
    Ticks fall on the corners when there are few, in multiples of π if `pi`. `xticks` and `yticks`
    replace them: each is a number or a pair such as [1, "T"]. `shade` fills the area under the first curve.
    `dots=[xs, ys]` marks samples.
    """
    curves = _curves(xs, ys)
    label, axis = caption(label, "label"), caption(axis, "axis")
    named = inputs.items(names, "names", len(curves), len(curves)) if names else []
    legend = [caption(name, "names") for name in named]
    marked = [] if dots is None else _dots(dots)
    all_x, all_y = zip(*(point for curve in (*curves, marked) for point in curve), strict=True)
    axes.check_spread(min(all_x), max(all_x), "xs")
    cornered = all(len(curve) <= MOST_CORNERS for curve in curves)
    x_ticks = _x_ticks(all_x, cornered, pi) if xticks is None else axes.given_ticks(xticks, "xticks", pi)
    y_ticks = _y_ticks(all_y, cornered) if yticks is None else axes.given_ticks(yticks, "yticks")
    reach = [*all_x, *(tick.value for tick in x_ticks)]
    x = Scale(min(reach), max(reach), LEAD, LEAD + WIDTH)
    y = axes.value_scale([*all_y, *(tick.value for tick in y_ticks)], HEIGHT)

    canvas = Canvas()
    for pen, curve in zip(CURVE_PENS, curves, strict=False):
        points = thinned([(x(at), y(value)) for at, value in curve])
        canvas.line(pen, *points)
        if shade and pen == "accent":
            canvas.line("shade", (points[0][0], y(0)), *points, (points[-1][0], y(0)), closed=True)
    for at, value in marked:
        canvas.circle("dot", x(at), y(value), 4.5)
    draw_axes(canvas, x, y, x_ticks, y_ticks, axis)
    axes.write_title(canvas, label, 0)
    draw_legend(canvas, dict(zip(CURVE_PENS, legend, strict=False)))

    description = [f"Graph of {label or 'a function'} against {axis or 'its argument'}."]
    for index, (curve, style) in enumerate(zip(curves, CURVE_PENS.values(), strict=False)):
        subject = f"The {style} curve" if len(curves) > 1 else "The curve"
        subject += f", {legend[index]}," if legend else ""
        description.append(f"{subject} {_describe_curve(curve, x, y, x_ticks, y_ticks)}.")
    description += [
        f"Dots mark {_coordinates(marked, x, y, x_ticks, y_ticks)}." if marked else "",
        f"The area under the {'solid ' if len(curves) > 1 else ''}curve is shaded." if shade else "",
        axes.describe_ticks("horizontal", x_ticks),
        axes.describe_ticks("vertical", y_ticks),
    ]
    return canvas.finish(description, alt)


def _curves(xs: Any, ys: Any) -> list[list[Point]]:
    def rows(value: Any, name: str) -> list[list[float]]:
        nested = inputs.is_list(inputs.items(value, name, MOST_POINTS)[0])
        lists = inputs.items(value, name, len(CURVE_PENS)) if nested else [value]
        return [inputs.without_noise(inputs.reals(row, name, MOST_POINTS, 2)) for row in lists]

    x_rows, y_rows = rows(xs, "xs"), rows(ys, "ys")
    x_rows *= len(y_rows) if len(x_rows) == 1 else 1
    if list(map(len, x_rows)) != list(map(len, y_rows)):
        raise inputs.FigureError("xs and ys must have the same length")
    return [list(zip(*pair, strict=True)) for pair in zip(x_rows, y_rows, strict=True)]


def _dots(dots: Any) -> list[Point]:
    xs, ys = (inputs.reals(row, "dots", MOST_READINGS) for row in inputs.items(dots, "dots", 2, 2))
    if len(xs) != len(ys):
        raise inputs.FigureError("dots: xs and ys must have the same length")
    return list(zip(xs, ys, strict=True))


def _x_ticks(values: Sequence[float], cornered: bool, pi: bool) -> list[Tick]:
    low, high = min(values), max(values)
    if cornered and len(ticks := axes.ticks_at([*values, min(max(0, low), high)], pi)) <= MOST_CORNER_TICKS:
        return ticks
    return axes.pi_ticks(low, high) if pi else axes.round_ticks(low, high, 8)


def _y_ticks(values: Sequence[float], cornered: bool) -> list[Tick]:
    if not any(values) or (cornered and len(axes.ticks_at(values)) <= 7):
        return axes.ticks_at([0, *values])
    # Samples of a smooth curve fall just short of its round extremes.
    return axes.round_ticks(1.03 * min(0, *values), 1.03 * max(0, *values))


def draw_axes(
    canvas: Canvas, x: Scale, y: Scale, x_ticks: list[Tick], y_ticks: list[Tick], name: str
) -> None:
    """Numerals stay outside the plot, where no curve can cross them, and grid lines lead to them."""
    right = x.end + LEAD
    origin = x(0) if x.low <= 0 <= x.high else 0
    canvas.arrow("axis", (origin, y.start), (origin, y.end - 16))
    for tick in x_ticks:
        canvas.line("grid", (x(tick.value), y.end), (x(tick.value), y.start + 3))
        canvas.line("axis", (x(tick.value), y(0) - 3), (x(tick.value), y(0) + 3))
    for tick in y_ticks:
        canvas.line("grid", (0, y(tick.value)), (x.end, y(tick.value)))
    axes.write_x_ticks(canvas, x, x_ticks, y.start + 15)
    axes.write_y_ticks(canvas, y, y_ticks, 0)
    axes.draw_horizontal_axis(canvas, 0, right, y(0), name)


def draw_legend(canvas: Canvas, names: dict[str, str]) -> None:
    """A sample of each pen with its name, beneath all that is drawn so far."""
    left, row = 0.0, canvas.bottom + 16
    for pen, name in names.items():
        if left and left + 30 + width(name, SMALL) > WIDTH + 2 * LEAD:
            left, row = 0, row + 20
        canvas.line(pen, (left, row), (left + 24, row))
        canvas.text(name, left + 30, row, "start")
        left += 46 + width(name, SMALL)


def _describe_curve(curve: list[Point], x: Scale, y: Scale, x_ticks: list[Tick], y_ticks: list[Tick]) -> str:
    verb, points = "runs in straight lines through", curve
    if len(curve) > MOST_CORNERS:
        verb, points = "passes through", _landmarks(curve)
    return f"{verb} {_coordinates(points, x, y, x_ticks, y_ticks)}"


def _coordinates(points: list[Point], x: Scale, y: Scale, x_ticks: list[Tick], y_ticks: list[Tick]) -> str:
    pairs = (f"({axes.reading(at, x_ticks, x)}, {axes.reading(value, y_ticks, y)})" for at, value in points)
    return listed(pairs)


def _landmarks(curve: list[Point]) -> list[Point]:
    """Evenly spaced points of a long curve, and its turning points unless there are too many."""
    last = len(curve) - 1
    ys = [value for _, value in curve]
    signs = [(after > before) - (after < before) for before, after in pairwise(ys)]
    turns = [k for k in range(1, last) if signs[k - 1] != signs[k]]
    if len(turns) > MOST_READINGS:
        return [curve[round(last * k / (MOST_READINGS - 1))] for k in range(MOST_READINGS)]
    return [curve[k] for k in sorted({*turns, *(round(last * k / 8) for k in range(9))})]
