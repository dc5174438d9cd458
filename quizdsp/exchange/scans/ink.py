"""Reading bubbles and empty boxes on a straightened page.

Nothing is read unless its printed outline is found where it should be. Lengths are in millimetres, and
darkness runs from 0, the paper around it, to 1.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from quizdsp.exchange.paper.layouts import BUBBLE_RADIUS, Area, Field, Point

Darkness = NDArray[np.float32]
# The filled bubbles, counted from 0; none for an empty box. None where a person must look.
Reading = list[int] | None

PIXELS_PER_MM = 6

# Paper is never quite flat, so an outline is sought `_PLAY` from its place. These are in pixels.
_PLAY = round(1.5 * PIXELS_PER_MM)
_REACH = round(3.2 * PIXELS_PER_MM)
_STRIP_MARGIN = 4 * PIXELS_PER_MM
_INSIDE_FRAME = round(1.0 * PIXELS_PER_MM)

_TRACE = 0.1  # Faint pencil, what a rubber leaves, and a blurred printed line are all darker than this.
_STROKE = 0.25
_SOLID = 0.4
_SPECK = 8  # pixels

_Y, _X = (np.mgrid[-_REACH : _REACH + 1, -_REACH : _REACH + 1] / PIXELS_PER_MM).astype(np.float32)
_RADIUS = np.hypot(_X, _Y)
_INSIDE = _RADIUS <= BUBBLE_RADIUS - 0.8
_RING = abs(_RADIUS - BUBBLE_RADIUS) <= 0.09
_OUTSIDE = abs(_RADIUS - BUBBLE_RADIUS - 0.6) <= 0.09
# Where crossing out or circling would show, clear of the bubbles above and below and the digit to the left.
_AROUND = (_RADIUS >= 2.8) & (_RADIUS <= 3.2) & ((_X > 1.7) | ((_X < -1.7) & (abs(_Y) > 1.8)))


def read(page: Image.Image, fields: Sequence[Field]) -> list[Reading]:
    dark = np.zeros((page.height, page.width), np.float32)
    # Most of a page is questions and working, so only the strips that hold fields are measured.
    for top, bottom in {(field.area[1], field.area[3]) for field in fields}:
        start = max(0, int(top * PIXELS_PER_MM) - _STRIP_MARGIN)
        end = min(page.height, int(bottom * PIXELS_PER_MM) + _STRIP_MARGIN)
        dark[start:end] = _darkness(page.crop((0, start, page.width, end)))
    return [_read_field(dark, field) for field in fields]


def is_blank(image: Image.Image) -> bool:
    """Whether it shows bare paper. Its edges are left out, since a scanner darkens them."""
    x, y = image.width // 20, image.height // 20
    middle = image.crop((x, y, image.width - x, image.height - y))
    is_light = np.median(np.asarray(middle)) > 150
    return bool(is_light and np.count_nonzero(_darkness(middle) > _STROKE) < 20 * _SPECK)


def number_in(fields: Sequence[Field], readings: Sequence[Reading]) -> str:
    """The student number, or "" unless the columns in use are side by side and each has one clear digit."""
    columns = [filled for field, filled in zip(fields, readings, strict=True) if field.kind == "digit"]
    digits = "".join(
        "?" if one is None or one[1:] else str(one[0]) if one else " " for one in columns
    ).strip()
    return digits if digits.isdigit() else ""


def cut_out(page: Image.Image, area: Area, margin: float) -> Image.Image:
    """Part of a page, with so many millimetres around it."""
    left, top, right, bottom = (side * PIXELS_PER_MM for side in area)
    more = margin * PIXELS_PER_MM
    return page.crop(
        (
            max(0, left - more),
            max(0, top - more),
            min(page.width, right + more),
            min(page.height, bottom + more),
        )
    )


def _darkness(page: Image.Image) -> Darkness:
    """Against the paper nearby, found by closing over all that is under a centimetre wide."""
    cells = np.asarray(page.reduce(3))
    cells = np.pad(cells, [(0, -side % 4) for side in cells.shape], "edge")
    lightest = np.maximum.reduce([cells[row::4, column::4] for row in range(4) for column in range(4)])
    closed = Image.fromarray(lightest).filter(ImageFilter.MaxFilter(5)).filter(ImageFilter.MinFilter(5))
    paper = closed.resize(page.size, Image.Resampling.BILINEAR, (0, 0, page.width / 12, page.height / 12))
    dark: Darkness = 1 - np.asarray(page, np.float32) / np.maximum(np.asarray(paper), 1)
    return dark


def _read_field(dark: Darkness, field: Field) -> Reading:
    try:
        if field.bubbles:
            return _filled(dark, field.bubbles)
        return [] if field.kind == "box" and _is_empty(dark, field.area) else None
    except IndexError:  # It runs off the page.
        return None


def _filled(dark: Darkness, centres: Sequence[Point]) -> Reading:
    wide = _REACH + _PLAY
    at = (np.array(centres) * PIXELS_PER_MM).astype(int) - wide
    patches = sliding_window_view(dark, (2 * wide + 1,) * 2)[at[:, 1], at[:, 0]]
    # They move together. Capping the darkness keeps a lopsided filling from outweighing the rings.
    shifted = sliding_window_view(np.minimum(patches, _STROKE).sum(axis=0), _RADIUS.shape)
    fit = shifted[..., _RING].mean(axis=-1) - shifted[..., _OUTSIDE].mean(axis=-1)
    down, across = np.unravel_index(fit.argmax(), fit.shape)
    bubbles = patches[:, down : down + len(_RADIUS), across : across + len(_RADIUS)]

    found = (bubbles[:, _RING] > _TRACE).mean(axis=1) > 0.8
    tidy = (bubbles[:, _AROUND] > _STROKE).sum(axis=1) < 3
    inside = bubbles[:, _INSIDE]
    full = (inside > _SOLID).mean(axis=1) > 0.9
    empty = (inside.mean(axis=1) < _TRACE) & ((inside > 1.5 * _TRACE).sum(axis=1) < _SPECK)
    if not (found & tidy & (full | empty)).all():
        return None
    # Beside a far darker bubble, a grey one may have been rubbed out.
    shades = inside[full].mean(axis=1)
    return None if full.any() and shades.min() < 0.7 * shades.max() else np.flatnonzero(full).tolist()


def _is_empty(dark: Darkness, area: Area) -> bool:
    left, top, right, bottom = (int(side * PIXELS_PER_MM) for side in area)
    rows = [_line_near(dark[:, left:right], y) for y in (top, bottom)]
    columns = [_line_near(dark[top:bottom].T, x) for x in (left, right)]
    match [*rows, *columns]:
        case [int(top), int(bottom), int(left), int(right)]:
            inside = dark[
                top + _INSIDE_FRAME : bottom - _INSIDE_FRAME, left + _INSIDE_FRAME : right - _INSIDE_FRAME
            ]
            # Averaging over 2 by 2 pixels removes grain, but not a thin stroke.
            smooth = (inside[:-1, :-1] + inside[1:, :-1] + inside[:-1, 1:] + inside[1:, 1:]) / 4
            return bool(np.count_nonzero(smooth > _TRACE) < _SPECK)
    return False


def _line_near(dark: Darkness, row: int) -> int | None:
    """The row of a line that runs right across, if there is one near that row."""
    first = row - _PLAY + int(dark[row - _PLAY : row + _PLAY + 1].mean(axis=1).argmax())
    return first if (dark[first - 3 : first + 4].max(axis=0) > _TRACE).mean() > 0.9 else None
