"""Scales, ticks and the frame of a plot."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

from quizdsp.figures.canvas import TEXT, Canvas, Spot
from quizdsp.figures.inputs import FigureError, is_list, items, real
from quizdsp.figures.labels import caption, width
from quizdsp.figures.numerals import by_eye, decimal, listed, numeral, times_pi

MOST_TICKS = 24
ROW = 16

Ticks = Sequence[float | Sequence[float | str]]


class Tick(NamedTuple):
    value: float
    text: str


@dataclass(frozen=True)
class Scale:
    """Maps `low` to the pixel `start` and `high` to the pixel `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / self.span * (self.end - self.start)

    @property
    def span(self) -> float:
        return self.high - self.low


def value_scale(values: Iterable[float], height: float) -> Scale:
    """A vertical scale that takes in zero and every value. With only zeros, it is flat."""
    values = [0.0, *values]
    low, high = min(values), max(values)
    return Scale(low, high, height, 0) if high > low else Scale(0, 1, height / 4, 0)


def round_step(span: float, most: int) -> float:
    """The least step of 1, 2 or 5 times a power of ten that cuts `span` into at most `most` pieces."""
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= most * (1 + 1e-9))


def multiples(step: float, low: float, high: float) -> list[float]:
    return [k * step for k in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def round_ticks(low: float, high: float, most: int = 5) -> list[Tick]:
    return [Tick(value, decimal(value, 10)) for value in multiples(round_step(high - low, most), low, high)]


def pi_ticks(low: float, high: float, most: int = 6) -> list[Tick]:
    turns = (high - low) / math.pi
    step = round_step(turns, most)
    step = 0.25 if step == 0.2 else step
    return [Tick(value, times_pi(value)) for value in multiples(step * math.pi, low, high)]


def ticks_at(values: Iterable[float], pi: bool = False) -> list[Tick]:
    """One tick for each distinct value, in rising order."""
    texts = {(times_pi if pi else numeral)(value): value for value in sorted(values)}
    return [Tick(value, text) for text, value in texts.items()]


def given_ticks(value: Any, name: str, pi: bool = False) -> list[Tick]:
    """An author's ticks: each a number, or a pair of a number and the text to show for it."""
    ticks = []
    for item in items(value, name, MOST_TICKS, 0):
        if is_list(item):
            position, text = items(item, f"a pair in {name}", 2, 2)
            ticks.append(Tick(real(position, name), caption(text, name)))
        else:
            ticks += ticks_at([real(item, name)], pi)
    return sorted(ticks)


def check_spread(low: float, high: float, name: str) -> None:
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        raise FigureError(f"{name} must cover a range of values")


def rows_from(x: float, y: float, step: float = ROW) -> Iterable[Spot]:
    return ((x, y + step * row, "middle") for row in count())


def write_x_ticks(canvas: Canvas, scale: Scale, ticks: Sequence[Tick], y: float, step: float = ROW) -> None:
    """Label ticks along the row `y`. One that has no room moves out to a further row."""
    for value, text in ticks:
        canvas.place(text, rows_from(scale(value), y, step))


def write_y_ticks(canvas: Canvas, scale: Scale, ticks: Sequence[Tick], x: float, right: bool = False) -> None:
    """Label ticks beside the column `x`. One that has no room moves further out."""
    for value, text in ticks:
        y = scale(value)
        canvas.place(
            text, ((x + shift, y, "start") if right else (x - shift, y, "end") for shift in count(6, 8))
        )


def draw_horizontal_axis(canvas: Canvas, left: float, right: float, y: float, name: str) -> None:
    """Call after the ticks: a symbol goes at the tip, but a longer name goes beneath everything."""
    canvas.arrow("axis", (left, y), (right, y))
    if width(name, TEXT) <= 30:
        canvas.place(name, ((right + shift, y, "start") for shift in count(5, 4)), TEXT)
    else:
        canvas.text(name, right, canvas.bottom + 13, "end", TEXT)


def write_title(canvas: Canvas, title: str, left: float) -> None:
    canvas.text(title, left, canvas.top - 13, "start", TEXT)


def draw_ellipses(canvas: Canvas, left: float, right: float, y: float) -> None:
    for inset in (3, 8, 13):
        canvas.circle("ink", left + inset, y - 14, 1.2)
        canvas.circle("ink", right - inset, y - 14, 1.2)


def is_numeric(tick: Tick) -> bool:
    """Whether the tick gives its value away, rather than naming it."""
    return tick.text in (numeral(tick.value), times_pi(tick.value), decimal(tick.value, 10))


def reading(value: float, ticks: list[Tick], scale: Scale) -> str:
    """What a reader could say of a coordinate: its tick's text, or else an estimate from the ticks."""
    for tick in ticks:
        if abs(tick.value - value) <= 1e-9 * scale.span:
            return tick.text
    if not value:
        return "0"
    if any(tick.value and is_numeric(tick) for tick in ticks):
        return f"about {decimal(by_eye(value, scale.span), 10)}"
    if unit := next((tick for tick in reversed(ticks) if tick.value), None):
        return f"about {decimal(value / unit.value, 2)} times {unit.text}"
    return f"{decimal(round(100 * value / max(-scale.low, scale.high)))}% of full scale"


def describe_ticks(direction: str, ticks: list[Tick]) -> str:
    texts = [tick.text for tick in ticks if tick.text]
    return f"The {direction} axis is marked at {listed(texts)}." if texts else ""
