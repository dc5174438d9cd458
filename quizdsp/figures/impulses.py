"""Plots of Dirac impulses and spectral lines."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import Any

from quizdsp.figures import axes, inputs
from quizdsp.figures.axes import Scale, Ticks
from quizdsp.figures.canvas import Box, Canvas, Drawing, Spot
from quizdsp.figures.labels import caption
from quizdsp.figures.numerals import listed, rectangular

MOST_IMPULSES = 25
WIDTH = 310
HEIGHT = 96
LEAD = 16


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
    y = axes.value_scale([height for height, _ in impulses.values()], HEIGHT)

    canvas = Canvas()
    tips = {at: draw_impulse(canvas, kind, x(at), y(0), y(h)) for at, (h, _) in impulses.items()}
    downwards = {at for at, (height, _) in impulses.items() if height < 0}
    for tick in ticks:
        side = -1 if tick.value in downwards else 1
        canvas.line("axis", (x(tick.value), y(0) - 3), (x(tick.value), y(0) + 3))
        axes.write_x_ticks(canvas, x, [tick], y(0) + 14 * side, axes.ROW * side)
    with canvas.accented():
        for at, (_, text) in sorted(impulses.items(), key=lambda item: -abs(item[1][0])):
            write_weight(canvas, f"({text})" if kind == "dirac" and text else text, x(at), tips[at], y(0))
    if continues:
        axes.draw_ellipses(canvas, 0, WIDTH + 2 * LEAD, y(0))
    axes.draw_horizontal_axis(canvas, 0, WIDTH + 2 * LEAD + 6, y(0), axis)
    axes.write_title(canvas, label, 0)

    thing, size = ("an impulse", "weight") if kind == "dirac" else ("a line", "value")
    phrases = [
        f"{thing} {'pointing down ' if at in downwards and not text.startswith('−') else ''}"
        f"{f'of {size} {text} ' if text else ''}at {axes.reading(at, ticks, x)}"
        for at, (_, text) in impulses.items()
    ]
    description = [
        f"Plot of {label or 'a function'} against {axis or 'its argument'}.",
        f"It shows {listed(phrases)}." if phrases else "It is zero everywhere.",
        "Dots at both ends show that it continues." if continues else "",
        axes.describe_ticks("horizontal", ticks) if xticks is not None else "",
    ]
    return canvas.finish(description, alt)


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


def draw_impulse(canvas: Canvas, kind: str, x: float, base: float, tip: float) -> float:
    """Returns the tip, which an arrow too short for its head pushes out."""
    side = 1 if tip > base else -1
    if kind == "dirac":
        tip = base + side * max(abs(tip - base), 12)
        canvas.line("accent", (x, base), (x, tip - 8 * side))
        canvas.arrowhead("accent-fill", (x, base), (x, tip), 11)
    else:
        canvas.line("accent", (x, base), (x, tip))
        canvas.circle("accent-fill", x, tip, 3.6)
    canvas.reserve(Box(x - 3, min(base, tip - 3), x + 3, max(base, tip + 3)))
    return tip


def write_weight(canvas: Canvas, text: str, x: float, tip: float, base: float) -> None:
    """Beyond the tip if there is room, else to one side of it, else further out."""
    side = 1 if tip > base else -1
    y = tip + 13 * side
    beside: list[Spot] = [(x, y, "middle"), (x - 7, tip, "end"), (x + 7, tip, "start")]
    canvas.place(text, chain(beside, axes.rows_from(x, y, 4 * side)))
