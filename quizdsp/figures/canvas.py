"""A sheet that collects strokes and labels, keeps labels apart, and sizes the SVG to fit them all."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from html import escape
from typing import Literal, NamedTuple

from quizdsp.figures import labels
from quizdsp.figures.inputs import FigureError

Point = tuple[float, float]
Anchor = Literal["start", "middle", "end"]
Spot = tuple[float, float, Anchor]

TEXT = 16
SMALL = 14
MARGIN = 5
LONGEST_ALT = 4000

ACCENT = "#2a6fd0"
_INK = 'fill="none" stroke="currentColor"'

# In painting order. A theme restyles the coloured ones by class.
PENS = {
    "shade": f'class="fig-shade" fill="{ACCENT}" fill-opacity=".16" fill-rule="evenodd"',
    "mask": 'class="fig-mask" fill="#c8560f" fill-opacity=".25" stroke="#c8560f"',
    "grid": f'class="fig-grid" {_INK} stroke-opacity=".16"',
    "rule": f'class="fig-rule" {_INK} stroke-opacity=".3"',
    "key": 'class="fig-key" fill="none" stroke="#e08a00" stroke-width="8" stroke-opacity=".5"',
    "guide": f'class="fig-guide" {_INK} stroke-opacity=".6" stroke-dasharray="3 3"',
    "axis": f'class="fig-axis" {_INK}',
    "wire": f'class="fig-wire" {_INK} stroke-width="1.3"',
    "ink": 'class="fig-ink"',
    "accent": f'class="fig-accent" fill="none" stroke="{ACCENT}" stroke-width="2"',
    "second": 'class="fig-second" fill="none" stroke="#c8560f" stroke-width="2" stroke-dasharray="7 4"',
    "third": 'class="fig-third" fill="none" stroke="#1c8a5a" stroke-width="2" stroke-dasharray="2 3"',
    "fourth": 'class="fig-fourth" fill="none" stroke="#9a55c9" stroke-width="2" stroke-dasharray="9 3 2 3"',
    "accent-fill": f'class="fig-accent-fill" fill="{ACCENT}"',
    "dot": 'class="fig-dot"',
}


@dataclass(frozen=True)
class Drawing:
    """A self-contained SVG and the text that stands in for it."""

    svg: str
    alt: str


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


def px(value: float) -> str:
    return f"{round(value, 1) + 0.0:g}"


def text_box(text: str, spot: Spot, size: int) -> Box:
    x, y, anchor = spot
    width = labels.width(text, size)
    left = x - {"start": 0, "middle": width / 2, "end": width}[anchor]
    above = size * 0.45 + (3 if "^" in text else 0)
    below = size * 0.45 + (3 if "_" in text else 0)
    return Box(left, y - above, left + width, y + below)


class Canvas:
    """Coordinates are pixels with y downwards, and may be negative. A label's y is its middle."""

    def __init__(self) -> None:
        self._paths: defaultdict[str, list[str]] = defaultdict(list)
        self._shapes: defaultdict[str, list[str]] = defaultdict(list)
        self._texts: list[str] = []
        self._written: list[Box] = []
        self._taken: list[Box] = []
        self._extremes: list[Point] = []

    @property
    def top(self) -> float:
        return min(y for _, y in self._extremes)

    @property
    def bottom(self) -> float:
        return max(y for _, y in self._extremes)

    @property
    def label_boxes(self) -> Sequence[Box]:
        return self._written

    @contextmanager
    def accented(self) -> Iterator[None]:
        """Labels written meanwhile take the accent colour, which tells data from axis numerals."""
        first = len(self._texts)
        yield
        self._shapes["accent-fill"] += self._texts[first:]
        del self._texts[first:]

    def line(self, pen: str, *points: Point, closed: bool = False) -> None:
        x, y = points[0]
        data = f"M{px(x)} {px(y)}"
        for next_x, next_y in points[1:]:
            if next_y == y:
                data += f"H{px(next_x)}"
            elif next_x == x:
                data += f"V{px(next_y)}"
            else:
                data += f"L{px(next_x)} {px(next_y)}"
            x, y = next_x, next_y
        self._paths[pen].append(data + "Z" if closed else data)
        self._extremes += points

    def rectangle(self, pen: str, box: Box) -> None:
        left, top, right, bottom = box
        self.line(pen, (left, top), (right, top), (right, bottom), (left, bottom), closed=True)

    def circle(self, pen: str, x: float, y: float, radius: float) -> None:
        self._shapes[pen].append(f'<circle cx="{px(x)}" cy="{px(y)}" r="{px(radius)}"/>')
        self._extremes += (x - radius, y - radius), (x + radius, y + radius)

    def outline(self, pen: str, radius: float) -> None:
        """A circle about the origin as part of the pen's path, where it can cut a hole in a fill."""
        r = px(radius)
        self._paths[pen].append(f"M{r} 0A{r} {r} 0 0 0 -{r} 0A{r} {r} 0 0 0 {r} 0Z")
        self._extremes += (-radius, -radius), (radius, radius)

    def arc(self, pen: str, radius: float, start: float, end: float) -> None:
        """Part of a circle about the origin, less than half of it, clockwise on the page."""
        (x, y), (to_x, to_y) = ((radius * math.cos(at), radius * math.sin(at)) for at in (start, end))
        r = px(radius)
        self._paths[pen].append(f"M{px(x)} {px(y)}A{r} {r} 0 0 1 {px(to_x)} {px(to_y)}")
        self._extremes += (-radius, -radius), (radius, radius)

    def arrowhead(self, pen: str, tail: Point, tip: Point, length: float = 7) -> None:
        scale = length / math.dist(tail, tip)
        dx, dy = (tip[0] - tail[0]) * scale, (tip[1] - tail[1]) * scale
        x, y = tip[0] - dx, tip[1] - dy
        self.line(pen, tip, (x - dy * 0.42, y + dx * 0.42), (x + dy * 0.42, y - dx * 0.42), closed=True)

    def arrow(self, pen: str, *points: Point) -> None:
        self.line(pen, *points)
        self.arrowhead("ink", points[-2], points[-1])

    def reserve(self, box: Box) -> None:
        """Keep labels that are placed from now on out of `box`."""
        self._taken.append(box)

    def is_free(self, box: Box) -> bool:
        left, top, right, bottom = box.left - 2, box.top, box.right + 2, box.bottom
        return not any(b[0] < right and left < b[2] and b[1] < bottom and top < b[3] for b in self._taken)

    def text(self, text: str, x: float, y: float, anchor: Anchor = "middle", size: int = SMALL) -> None:
        self._write(
            text, f'x="{px(x)}" y="{px(y + size / 3)}"', anchor, size, text_box(text, (x, y, anchor), size)
        )

    def upright_text(self, text: str, x: float, y: float, anchor: Anchor) -> None:
        """A label that reads from bottom to top."""
        flat = text_box(text, (0, 0, anchor), SMALL)
        box = Box(x + flat.top, y - flat.right, x + flat.bottom, y - flat.left)
        self._write(text, f'transform="matrix(0 -1 1 0 {px(x + SMALL / 3)} {px(y)})"', anchor, SMALL, box)

    def place(
        self, text: str, spots: Iterable[Spot], size: int = SMALL, suits: Callable[[Box], bool] | None = None
    ) -> Box | None:
        """Write `text` at the first of `spots` that is free and suits, if there is one."""
        for spot in spots:
            box = text_box(text, spot, size)
            if (suits is None or suits(box)) and self.is_free(box):
                self.text(text, *spot, size=size)
                return box
        return None

    def finish(self, description: Sequence[str], alt: str | None) -> Drawing:
        """The drawing, described by the author's `alt` or else by the sentences of `description`."""
        alt = labels.spoken(" ".join(filter(None, description))) if alt is None else _checked_alt(alt)
        xs, ys = zip(*self._extremes, strict=True)
        left, top = math.floor(min(xs)) - MARGIN, math.floor(min(ys)) - MARGIN
        width, height = math.ceil(max(xs)) + MARGIN - left, math.ceil(max(ys)) + MARGIN - top
        svg = (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left} {top} {width} {height}" '
            f'width="{width}" height="{height}" class="fig" role="img" aria-label="{escape(alt)}" '
            f'fill="currentColor" stroke-linejoin="round" font-family="serif" font-size="{SMALL}" '
            f'text-anchor="middle">{"".join(map(self._layer, PENS))}{"".join(self._texts)}</svg>'
        )
        return Drawing(svg, alt)

    def _write(self, text: str, position: str, anchor: Anchor, size: int, box: Box) -> None:
        if not text:
            return
        attributes = position + ("" if anchor == "middle" else f' text-anchor="{anchor}"')
        attributes += "" if size == SMALL else f' font-size="{size}"'
        self._texts.append(f"<text {attributes}>{labels.typeset(text, size).markup}</text>")
        self._taken.append(box)
        self._written.append(box)
        self._extremes += (box.left, box.top), (box.right, box.bottom)

    def _layer(self, pen: str) -> str:
        path = f'<path d="{"".join(self._paths[pen])}"/>' if pen in self._paths else ""
        content = path + "".join(self._shapes.get(pen, ()))
        return f"<g {PENS[pen]}>{content}</g>" if content else ""


def _checked_alt(alt: object) -> str:
    if not isinstance(alt, str) or len(alt) > LONGEST_ALT or not labels.legal(alt):
        raise FigureError(f"alt must be text of 1 to {LONGEST_ALT} characters")
    return labels.legal(alt)
