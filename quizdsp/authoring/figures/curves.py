"""Plots against a continuous variable: curves, Dirac impulses and spectral lines."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from quizdsp.authoring.figures import axes, inputs
from quizdsp.authoring.figures.axes import Scale, Tick, Ticks
from quizdsp.authoring.figures.canvas import SMALL, Box, Canvas, Drawing, Point
from quizdsp.authoring.figures.labels import caption, width
from quizdsp.authoring.figures.numerals import by_eye, decimal, listed, rectangular
from quizdsp.authoring.figures.polylines import thinned

MOST_POINTS = 2001
MOST_CORNERS = 24
MOST_CORNER_TICKS = 13
MOST_READINGS = 33
MOST_IMPULSES = 25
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
) -> Drawing:
    """Straight lines through the points (xs, ys); repeat an x for a jump, or give many for a smooth curve.

    For up to four curves, give a list of lists as `ys` (and as `xs`, if they differ) and their `names`.
    Ticks fall on the corners when there are few, in multiples of π if `pi`. `xticks` and `yticks`
    replace them: each is a number or a pair such as [1, "T"]. `shade` fills the area under the first curve.
    """
    curves = _curves(xs, ys)
    label, axis = caption(label, "label"), caption(axis, "axis")
    named = inputs.items(names, "names", len(curves), len(curves)) if names else []
    legend = [caption(name, "names") for name in named]
    all_x, all_y = zip(*(point for curve in curves for point in curve), strict=True)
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
    _draw_axes(canvas, x, y, x_ticks, y_ticks, axis)
    axes.write_title(canvas, label, 0)
    _draw_legend(canvas, legend)

    description = [f"Graph of {label or 'a function'} against {axis or 'its argument'}."]
    for index, (curve, style) in enumerate(zip(curves, CURVE_PENS.values(), strict=False)):
        subject = f"The {style} curve" if len(curves) > 1 else "The curve"
        subject += f", {legend[index]}," if legend else ""
        description.append(f"{subject} {_describe_curve(curve, x, y, x_ticks, y_ticks)}.")
    description += [
        f"The area under the {'solid ' if len(curves) > 1 else ''}curve is shaded." if shade else "",
        _describe_ticks("horizontal", x_ticks),
        _describe_ticks("vertical", y_ticks),
    ]
    return canvas.finish(description, alt)


def impulse_plot(
    positions: Sequence[float],
    weights: Sequence[complex],
    label: str = "x(t)",
    axis: str = "t",
    *,
    kind: str = "dirac",
    pi: bool = False,
    values: Sequence[str | complex] | None = None,
    xticks: Ticks | None = None,
    continues: bool = False,
    alt: str | None = None,
) -> Drawing:
    """Dirac arrows with their weights in brackets, or spectral lines with `kind="line"`.

    Weights at one position add up. If any is complex, heights show magnitudes. `values` gives texts to
    write in place of the weights, `pi` and `xticks` act as in `plot`, and `continues` adds dots at both ends.
    """
    inputs.one_of(kind, "kind", ("dirac", "line"))
    label, axis = caption(label, "label"), caption(axis, "axis")
    impulses = _impulses(positions, weights, values)
    ticks = axes.ticks_at([0, *impulses], pi) if xticks is None else axes.given_ticks(xticks, "xticks", pi)
    reach = [0, *impulses, *(tick.value for tick in ticks)]
    low, high = (min(reach), max(reach)) if any(reach) else (-1, 1)
    x = Scale(low, high, 2 * LEAD, WIDTH)
    y = axes.value_scale([height for height, _ in impulses.values()], HEIGHT * 0.8)

    canvas = Canvas()
    tips = {at: _draw_impulse(canvas, kind, x(at), y(0), y(h)) for at, (h, _) in impulses.items()}
    downwards = {at for at, (height, _) in impulses.items() if height < 0}
    for tick in ticks:
        side = -1 if tick.value in downwards else 1
        canvas.line("axis", (x(tick.value), y(0) - 3), (x(tick.value), y(0) + 3))
        axes.write_x_ticks(canvas, x, [tick], y(0) + 14 * side, axes.ROW * side)
    for at, (_, text) in impulses.items():
        side = 1 if at in downwards else -1
        shown = f"({text})" if kind == "dirac" and text else text
        canvas.place(shown, axes.rows_from(x(at), tips[at] + 13 * side, 4 * side))
    if continues:
        axes.draw_ellipses(canvas, 0, WIDTH + 2 * LEAD, y(0))
    axes.draw_horizontal_axis(canvas, 0, WIDTH + 2 * LEAD + 6, y(0), axis)
    axes.write_title(canvas, label, 0)

    thing, size = ("an impulse", "weight") if kind == "dirac" else ("a line", "value")
    phrases = [
        f"{thing} {'pointing down ' if at in downwards and not text.startswith('−') else ''}"
        f"{f'of {size} {text} ' if text else ''}at {_reading(at, ticks, x)}"
        for at, (_, text) in impulses.items()
    ]
    description = [
        f"Plot of {label or 'a function'} against {axis or 'its argument'}.",
        f"It shows {listed(phrases)}." if phrases else "It is zero everywhere.",
        "Dots at both ends show that it continues." if continues else "",
        _describe_ticks("horizontal", ticks) if xticks is not None else "",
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


def _x_ticks(values: Sequence[float], cornered: bool, pi: bool) -> list[Tick]:
    low, high = min(values), max(values)
    if cornered and len(ticks := axes.ticks_at([*values, min(max(0, low), high)], pi)) <= MOST_CORNER_TICKS:
        return ticks
    return axes.pi_ticks(low, high) if pi else axes.round_ticks(low, high, 8)


def _y_ticks(values: Sequence[float], cornered: bool) -> list[Tick]:
    if not any(values) or (cornered and len(axes.ticks_at(values)) <= 7):
        return axes.ticks_at([0, *values])
    return axes.round_ticks(min(0, *values), max(0, *values))


def _draw_axes(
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


def _draw_legend(canvas: Canvas, names: list[str]) -> None:
    left, row = 0.0, canvas.bottom + 16
    for pen, name in zip(CURVE_PENS, names, strict=False):
        if left and left + 30 + width(name, SMALL) > WIDTH + 2 * LEAD:
            left, row = 0, row + 20
        canvas.line(pen, (left, row), (left + 24, row))
        canvas.text(name, left + 30, row, "start")
        left += 46 + width(name, SMALL)


def _reading(value: float, ticks: list[Tick], scale: Scale) -> str:
    """What a reader could say of a coordinate: its tick's text, or else an estimate from the ticks."""
    for tick in ticks:
        if abs(tick.value - value) <= 1e-9 * scale.span:
            return tick.text
    if not value:
        return "0"
    if any(tick.value and axes.is_numeric(tick) for tick in ticks):
        return f"about {decimal(by_eye(value, scale.span), 10)}"
    if unit := next((tick for tick in reversed(ticks) if tick.value), None):
        return f"about {decimal(value / unit.value, 2)} times {unit.text}"
    return f"{decimal(round(100 * value / max(-scale.low, scale.high)))}% of full scale"


def _describe_curve(curve: list[Point], x: Scale, y: Scale, x_ticks: list[Tick], y_ticks: list[Tick]) -> str:
    verb, points = "runs in straight lines through", curve
    if len(curve) > MOST_CORNERS:
        verb, points = "passes through", _landmarks(curve)
    pairs = (f"({_reading(at, x_ticks, x)}, {_reading(value, y_ticks, y)})" for at, value in points)
    return f"{verb} {listed(pairs)}"


def _landmarks(curve: list[Point]) -> list[Point]:
    """Evenly spaced points of a long curve, and its turning points unless there are too many."""
    last = len(curve) - 1
    ys = [value for _, value in curve]
    signs = [(after > before) - (after < before) for before, after in pairwise(ys)]
    turns = [k for k in range(1, last) if signs[k - 1] != signs[k]]
    if len(turns) > MOST_READINGS:
        return [curve[round(last * k / (MOST_READINGS - 1))] for k in range(MOST_READINGS)]
    return [curve[k] for k in sorted({*turns, *(round(last * k / 8) for k in range(9))})]


def _describe_ticks(direction: str, ticks: list[Tick]) -> str:
    texts = [tick.text for tick in ticks if tick.text]
    return f"The {direction} axis is marked at {listed(texts)}." if texts else ""


def _impulses(positions: Any, weights: Any, values: Any) -> dict[float, tuple[float, str]]:
    """The height and the text of the impulse at each position, from left to right."""
    places = inputs.without_noise(inputs.reals(positions, "positions", MOST_IMPULSES))
    places = [next(p for p in places if math.isclose(p, place)) for place in places]
    sizes = inputs.numbers(weights, "weights", len(places), len(places))
    totals = dict.fromkeys(sorted(places), 0j)
    for place, size in zip(places, sizes, strict=True):
        totals[place] += size
    texts = {place: rectangular(total) for place, total in totals.items()}
    if values is not None:
        given = inputs.items(values, "values", len(places), len(places))
        texts = {place: caption(text, "values") for place, text in zip(places, given, strict=True)}
    noise = inputs.ROUNDING_NOISE * max(map(abs, sizes))
    are_real = all(abs(total.imag) <= noise for total in totals.values())
    return {
        place: (total.real if are_real else abs(total), texts[place])
        for place, total in totals.items()
        if abs(total) > noise
    }


def _draw_impulse(canvas: Canvas, kind: str, x: float, base: float, tip: float) -> float:
    """Returns the tip, which an arrow too short for its head pushes out."""
    side = 1 if tip > base else -1
    if kind == "dirac":
        tip = base + side * max(abs(tip - base), 12)
        canvas.line("accent", (x, base), (x, tip - 8 * side))
        canvas.arrowhead("accent-fill", (x, base), (x, tip), 11)
    else:
        canvas.line("accent", (x, base), (x, tip))
        canvas.circle("accent-fill", x, tip, 3.6)
    canvas.reserve(Box(x - 1, min(base, tip), x + 1, max(base, tip)))
    return tip
