"""Lines that break off where a label lies across them, since no label may have a background."""

import math
from itertools import groupby, pairwise

from quizdsp.figures.canvas import Box, Canvas, Point

# Short arcs keep a circle true when their ends are rounded to a tenth of a pixel.
CORNERS = [k * math.pi / 2 for k in range(-2, 3)]
ELLIPSE_SIDES = 120


def broken_circle(canvas: Canvas, pen: str, radius: float) -> None:
    """A circle about the origin."""
    boxes = [box for box in canvas.label_boxes if crosses_circle(box, radius)]
    if not boxes:
        canvas.circle(pen, 0, 0, radius)
        return
    angles = sorted([*CORNERS, *(angle for box in boxes for angle in _edge_angles(box, radius))])
    for start, end in pairwise(angles):
        x, y = radius * math.cos((start + end) / 2), radius * math.sin((start + end) / 2)
        if not any(box.left < x < box.right and box.top < y < box.bottom for box in boxes):
            canvas.arc(pen, radius, start, end)


def broken_ellipse(canvas: Canvas, pen: str, across: float, up: float) -> None:
    """An ellipse about the origin, with these semi-axes."""

    def is_covered(point: Point) -> bool:
        x, y = point
        return any(
            box.left - 2 < x < box.right + 2 and box.top < y < box.bottom for box in canvas.label_boxes
        )

    angles = (math.tau * k / ELLIPSE_SIDES for k in range(ELLIPSE_SIDES + 1))
    for covered, run in groupby(((across * math.cos(at), up * math.sin(at)) for at in angles), is_covered):
        if not covered:
            canvas.line(pen, *run)


def broken_vertical(canvas: Canvas, pen: str, x: float, top: float, bottom: float) -> None:
    across = sorted((box.top, box.bottom) for box in canvas.label_boxes if box.left < x < box.right)
    for gap_top, gap_bottom in [*across, (bottom, bottom)]:
        if min(gap_top, bottom) > top:
            canvas.line(pen, (x, top), (x, min(gap_top, bottom)))
        top = max(top, gap_bottom)


def crosses_circle(box: Box, radius: float) -> bool:
    farthest = math.hypot(max(-box.left, box.right), max(-box.top, box.bottom))
    return abs(nearest_point(box, 0j)) < radius < farthest


def nearest_point(box: Box, to: complex) -> complex:
    return complex(min(max(to.real, box.left), box.right), min(max(to.imag, box.top), box.bottom))


def _edge_angles(box: Box, radius: float) -> list[float]:
    """Where the circle meets the lines along the box's four edges."""
    across = [math.acos(x / radius) for x in (box.left, box.right) if abs(x) < radius]
    up = [math.asin(y / radius) for y in (box.top, box.bottom) if abs(y) < radius]
    return [*across, *(-angle for angle in across), *up, *(math.copysign(math.pi, a) - a for a in up)]
