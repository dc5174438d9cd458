"""The symbols of a block diagram. Nothing is filled, so wires stop at a symbol's edge."""

from collections.abc import Sequence
from typing import Any

from quizdsp.figures import inputs
from quizdsp.figures.canvas import SMALL, Box, Canvas, Point
from quizdsp.figures.labels import caption, width
from quizdsp.figures.numerals import rectangular

ADDER = 8
DELAY_WIDTH = 15
DELAY_HEIGHT = 11

Gains = Sequence[complex | str]


def negated(value: Any, name: str) -> str:
    if not isinstance(value, str):
        return rectangular(-inputs.number(value, name))
    text = caption(value, name)
    if any(sign in text[1:] for sign in "+−"):
        return f"−({text})"
    return text if text in ("0", "?") else text[1:] if text.startswith("−") else f"−{text}"


def widest(texts: Sequence[str]) -> float:
    return max((width(text, SMALL) for text in texts), default=0)


def adder(canvas: Canvas, x: float, y: float) -> None:
    canvas.circle("wire", x, y, ADDER)
    canvas.line("wire", (x - 4, y), (x + 4, y))
    canvas.line("wire", (x, y - 4), (x, y + 4))


def junction(canvas: Canvas, x: float, y: float) -> None:
    canvas.circle("ink", x, y, 2.5)


def delay(canvas: Canvas, x: float, y: float) -> None:
    canvas.rectangle("wire", Box(x - DELAY_WIDTH, y - DELAY_HEIGHT, x + DELAY_WIDTH, y + DELAY_HEIGHT))
    canvas.text("z^{−1}", x, y + 1)


def multiplier(canvas: Canvas, tail: Point, head: Point, along: float = 0.5) -> Point:
    """A triangle on the wire from `tail` to `head`. Returns its centre, to label it by."""
    run = complex(head[0] - tail[0], head[1] - tail[1])
    centre = complex(*tail) + run * along
    tip = centre + 6 * run / abs(run)
    canvas.arrowhead("accent-fill", tail, (tip.real, tip.imag), 12)
    return centre.real, centre.imag


def horizontal_gain(canvas: Canvas, text: str, start: float, end: float, y: float) -> None:
    x, _ = multiplier(canvas, (start, y), (end, y))
    canvas.text(text, x, y - (17 if "_" in text else 14))
