"""Stem plots of sequences."""

from collections.abc import Sequence
from typing import Any

from quizdsp.dsp import Signal
from quizdsp.figures import axes, inputs
from quizdsp.figures.canvas import SMALL, Canvas, Drawing
from quizdsp.figures.gaps import broken_vertical
from quizdsp.figures.labels import caption, width
from quizdsp.figures.numerals import by_eye, decimal, listed, numeral

MOST_SAMPLES = 129
MOST_WRITTEN = 33
WIDTH = 340
HEIGHT = 110
LEAD = 16


def stem(
    x: Signal | Sequence[float],
    label: str = "x[n]",
    axis: str = "n",
    *,
    start: int | None = None,
    values: bool | Sequence[str | float] = True,
    continues: bool = False,
    alt: str | None = None,
) -> Drawing:
    """Stem plot of a real list or signal, with each value written beside its stem.

    A list begins at index `start` (0 by default). `values=False`, or more than 33 samples, gives a
    vertical scale instead; a list of texts, such as ["a", "?", 2], is written in place of the values.
    `continues=True` adds dots at both ends, for a periodic or endless signal.
    """
    first, samples = _samples(x, start)
    label, axis = caption(label, "label"), caption(axis, "axis")
    texts = _value_texts(samples, values)
    count = len(samples)
    pitch = max(min(44, WIDTH / count), SMALL - 1 if texts else 0)
    xs = [LEAD + pitch * k for k in range(count)]
    y = axes.value_scale(samples, HEIGHT)
    right = xs[-1] + LEAD + (16 if continues else 0)
    left = -16 if continues else 0

    canvas = Canvas()
    for position, sample in zip(xs, samples, strict=True):
        if sample:
            canvas.line("accent", (position, y(0)), (position, y(sample)))
        canvas.circle("accent-fill", position, y(sample), min(3.6, max(1.6, pitch / 3.6)))
    if texts:
        with canvas.accented():
            _write_values(canvas, xs, samples, texts, y, pitch)
    else:
        _draw_scale(canvas, y, left, right)
    _write_indices(canvas, xs, samples, first, y, pitch)
    if continues:
        axes.draw_ellipses(canvas, left, right, y(0))
    axes.draw_horizontal_axis(canvas, left, right + 8, y(0), axis)
    axes.write_title(canvas, label, left)

    readings = (
        f"{text} at {axis or 'index'} = {numeral(index)}"
        for index, text in enumerate(_readings(samples, texts, y), first)
    )
    description = [
        f"Stem plot of {label or 'a sequence'} against {axis or 'its index'}.",
        f"It is {listed(readings)}.",
        "Dots at both ends show that it continues." if continues else "",
    ]
    return canvas.finish(description, alt)


def _samples(x: Any, start: int | None) -> tuple[int, list[float]]:
    if isinstance(x, Signal):
        x, start = x.samples, x.start if start is None else start
    first = inputs.integer(0 if start is None else start, "start", -99_999, 99_999)
    return first, inputs.without_noise(inputs.reals(x, "x", MOST_SAMPLES))


def _value_texts(samples: list[float], values: Any) -> list[str]:
    if inputs.is_list(values):
        if len(samples) > MOST_WRITTEN:
            raise inputs.FigureError(f"values can be written beside at most {MOST_WRITTEN} samples")
        return [
            caption(text, "values") for text in inputs.items(values, "values", len(samples), len(samples))
        ]
    if values and len(samples) <= MOST_WRITTEN:
        return [numeral(sample) if sample else "" for sample in samples]
    return []


def _write_values(
    canvas: Canvas, xs: list[float], samples: list[float], texts: list[str], y: axes.Scale, pitch: float
) -> None:
    flat = max(width(text, SMALL) for text in texts) <= pitch - 1
    for x, sample, text in zip(xs, samples, texts, strict=True):
        outwards = 1 if sample < 0 else -1
        if flat:
            canvas.text(text, x, y(sample) + 13 * outwards)
        else:
            canvas.upright_text(text, x, y(sample) + 7 * outwards, "end" if sample < 0 else "start")


def _draw_scale(canvas: Canvas, y: axes.Scale, left: float, right: float) -> None:
    ticks = axes.round_ticks(y.low, y.high, 5 if y.start == HEIGHT else 1)
    canvas.line("axis", (left, y.start), (left, y.end - 6))
    for tick in ticks:
        canvas.line("grid", (left, y(tick.value)), (right, y(tick.value)))
    axes.write_y_ticks(canvas, y, ticks, left)


def _write_indices(
    canvas: Canvas, xs: list[float], samples: list[float], first: int, y: axes.Scale, pitch: float
) -> None:
    """In one row: under the axis or, if any stem points down, under the whole plot."""
    widest = max(width(numeral(index), SMALL) for index in (first, first + len(xs) - 1))
    step = next(
        step for step in (1, 2, 4, 5, 10, 20, 50) if step * pitch >= widest + (5 if step == 1 else 12)
    )
    lowered = min(samples) < 0
    floor = canvas.bottom
    for index, x in enumerate(xs, first):
        if index % step:
            continue
        if lowered:
            broken_vertical(canvas, "grid", x, y(0), floor + 4)
        canvas.text(numeral(index), x, floor + 17 if lowered else y(0) + 14)
    if lowered:
        canvas.line("rule", (xs[0] - LEAD, floor + 5), (xs[-1] + LEAD, floor + 5))


def _readings(samples: list[float], texts: list[str], y: axes.Scale) -> list[str]:
    if not texts:
        return [f"about {decimal(by_eye(sample, y.span))}" if sample else "0" for sample in samples]
    return [
        text or ("0" if not sample else f"an unlabelled {'positive' if sample > 0 else 'negative'} stem")
        for sample, text in zip(samples, texts, strict=True)
    ]
