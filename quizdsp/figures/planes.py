"""Pole-zero plots in the z-plane and the s-plane."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from quizdsp.figures import axes, gaps, inputs
from quizdsp.figures.canvas import TEXT, Anchor, Box, Canvas, Drawing, Spot
from quizdsp.figures.labels import caption
from quizdsp.figures.numerals import by_eye, listed, numeral, polar, rectangular

MOST_ROOTS = 64
MOST_LABELLED = 16
HALF = 130
MARK = 5
# A root finder splits a repeated root into a cluster about this wide, relative to the root.
SAME_ROOT = 1e-3
MULTIPLICITIES = {1: "", 2: "double ", 3: "triple "}

Region = tuple[float, float]
# How coordinates are written, or None when they are left to be read off the axes.
Writer = Callable[[complex], str] | None


@dataclass(frozen=True)
class Root:
    kind: str
    value: complex
    multiplicity: int


def pole_zero(
    poles: Sequence[complex],
    zeros: Sequence[complex] = (),
    plane: str = "z",
    roc: Sequence[float] | None = None,
    *,
    labels: bool | str = True,
    label: str = "",
    alt: str | None = None,
    locus: Sequence[float] | None = None,
) -> Drawing:
    """Poles (×) and zeros (○) in the "z" plane, with its unit circle, or the "s" plane.

    Repeat a root to mark its multiplicity. `roc=[lower, upper]` shades lower < |z| < upper, or
    lower < Re s < upper; either may be infinite. `labels` writes each root's coordinates: True for
    a + jb, "polar" for r e^(jθ), or False (as with more than 16 roots) for scales on the axes instead.
    `label` is a title. `locus=[a, b]` dashes an ellipse with the real semi-axis a and the imaginary one b.
    """
    inputs.one_of(plane, "plane", ("z", "s"))
    inputs.one_of(labels, "labels", (True, False, "polar"))
    roots = _roots(poles, "pole") + _roots(zeros, "zero")
    region = None if roc is None else _region(roc, plane)
    label = caption(label, "label")
    write = None if not labels or len(roots) > MOST_LABELLED else polar if labels == "polar" else rectangular
    semi_axes = [] if locus is None else _semi_axes(locus)
    reach = _reach(roots, [*(region or ()), *semi_axes], plane)
    unit = HALF / reach

    canvas = Canvas()
    _draw_axes(canvas, plane, unit)
    for root in roots:
        _mark(canvas, root, unit)
    circles = [unit * radius for radius in (1, *(region or ())) if plane == "z"]
    for root in roots:
        if text := _root_text(root, roots, write):
            _label_root(canvas, text, root.value.conjugate() * unit, circles)
    if not write:
        _draw_scales(canvas, plane, reach, unit)
    elif plane == "z" and not any(abs(root.value - 1) < 0.15 * reach for root in roots):
        canvas.place("1", [(unit + 4, 11, "start"), (unit + 4, -11, "start")])
    if plane == "z":
        gaps.broken_circle(canvas, "axis", unit)
    if region:
        (_shade_ring if plane == "z" else _shade_strip)(canvas, region, unit)
    if semi_axes:
        gaps.broken_ellipse(canvas, "guide", *(unit * size for size in semi_axes))
    axes.write_title(canvas, label, -HALF)

    description = [
        f"Pole-zero plot{f' of {label}' if label else ''} in the {plane}-plane"
        + (", with the unit circle." if plane == "z" else "."),
        _describe_roots(roots, write, plane, reach),
        _describe_region(region, plane, roots, write, reach) if region else "",
        f"A dashed {'circle' if math.isclose(*semi_axes) else 'ellipse'} surrounds the origin."
        if semi_axes
        else "",
    ]
    return canvas.finish(description, alt)


def _roots(values: Any, kind: str) -> list[Root]:
    clusters: list[list[complex]] = []
    for value in inputs.numbers(values, f"{kind}s", MOST_ROOTS, 0):
        near = (c for c in clusters if abs(c[0] - value) <= max(SAME_ROOT * abs(value), 1e-9))
        if cluster := next(near, None):
            cluster.append(value)
        else:
            clusters.append([value])
    centres = [sum(cluster) / len(cluster) for cluster in clusters]
    return [
        Root(kind, centre if abs(centre) > 1e-12 else 0j, len(cluster))
        for centre, cluster in zip(centres, clusters, strict=True)
    ]


def _region(roc: Any, plane: str) -> Region:
    lower, upper = (
        float(bound) if isinstance(bound, float) and math.isinf(bound) else inputs.real(bound, "roc")
        for bound in inputs.items(roc, "roc", 2, 2)
    )
    if plane == "z" and -math.inf < lower < 0:
        raise inputs.FigureError("roc: a radius cannot be negative")
    lower = max(lower, 0.0) if plane == "z" else lower
    if lower >= upper:
        raise inputs.FigureError("roc is empty: its lower bound must be less than its upper bound")
    return lower, upper


def _semi_axes(locus: Any) -> list[float]:
    sizes = inputs.reals(locus, "locus", 2, 2)
    if min(sizes) <= 0:
        raise inputs.FigureError("locus: both semi-axes must be positive")
    return sizes


def _reach(roots: list[Root], bounds: list[float], plane: str) -> float:
    sizes = [abs(root.value) for root in roots] + [abs(b) for b in bounds if math.isfinite(b)]
    return 1.3 * (max([1.0, *sizes]) if plane == "z" else max(sizes, default=0.0) or 1.0)


def _shade_ring(canvas: Canvas, region: Region, unit: float) -> None:
    if math.isinf(region[1]):
        canvas.rectangle("shade", Box(-HALF, -HALF, HALF, HALF))
    for radius in region:
        if 0 < radius < math.inf:
            canvas.outline("shade", radius * unit)
            gaps.broken_circle(canvas, "guide", radius * unit)


def _shade_strip(canvas: Canvas, region: Region, unit: float) -> None:
    canvas.rectangle("shade", Box(max(region[0] * unit, -HALF), -HALF, min(region[1] * unit, HALF), HALF))
    for bound in filter(math.isfinite, region):
        gaps.broken_vertical(canvas, "guide", bound * unit, -HALF, HALF)


def _draw_axes(canvas: Canvas, plane: str, unit: float) -> None:
    tip = HALF + 10
    canvas.arrow("axis", (-HALF, 0), (tip, 0))
    canvas.arrow("axis", (0, HALF), (0, -tip))
    canvas.reserve(Box(-HALF, -1, tip, 1))
    canvas.reserve(Box(0, -tip, 0, HALF))
    canvas.text("Re" if plane == "z" else "σ", tip + 4, 0, "start", TEXT)
    canvas.text("Im" if plane == "z" else "jΩ", 8, -tip, "start", TEXT)


def _draw_scales(canvas: Canvas, plane: str, reach: float, unit: float) -> None:
    for value, text in axes.round_ticks(-reach * 0.95, reach * 0.95, 8):
        if not value:
            continue
        at = value * unit
        canvas.line("axis", (at, -3), (at, 3))
        canvas.line("axis", (-3, -at), (3, -at))
        canvas.place(text, [(at, 14, "middle"), (at, -14, "middle")])
        # Level with its tick, the unit circle would run into the numeral like a minus sign.
        y = -at - (9 * value if plane == "z" and abs(value) == 1 else 0)
        canvas.place(text, [(-8, y, "end"), (8, y, "start")])


def _mark(canvas: Canvas, root: Root, unit: float) -> None:
    x, y = root.value.real * unit, -root.value.imag * unit
    if root.kind == "zero":
        canvas.circle("accent", x, y, MARK)
    else:
        canvas.line("accent", (x - MARK, y - MARK), (x + MARK, y + MARK))
        canvas.line("accent", (x - MARK, y + MARK), (x + MARK, y - MARK))
    canvas.reserve(Box(x - MARK, y - MARK, x + MARK, y + MARK))


def _root_text(root: Root, roots: list[Root], write: Writer) -> str:
    """Coordinates and multiplicity, and whose they are when a pole and a zero coincide."""
    times = f"({root.multiplicity})" if root.multiplicity > 1 else ""
    text = f"{write(root.value)} {times}".strip() if write else times
    is_shared = any(other.kind != root.kind and abs(other.value - root.value) < 1e-9 for other in roots)
    return f"{root.kind} {text}" if text and is_shared else text


def _label_root(canvas: Canvas, text: str, at: complex, circles: list[float]) -> None:
    """Beside the mark and clear of every circle if possible, else further off with a leader line."""

    def is_inside(box: Box) -> bool:
        return box.left >= -HALF - 70 and box.right <= HALF + 70

    def is_clear(box: Box) -> bool:
        return is_inside(box) and not any(gaps.crosses_circle(box, radius) for radius in circles)

    for suits in (is_clear, is_inside):
        if canvas.place(text, _around(at, 0), suits=suits):
            return
    for distance in count(14, 14):
        if box := canvas.place(text, _around(at, distance), suits=is_inside if distance < HALF else None):
            end = gaps.nearest_point(box, at)
            start = at + cmath.rect(MARK + 2, cmath.phase(end - at))
            canvas.line("guide", (start.real, start.imag), (end.real, end.imag))
            return


def _around(at: complex, distance: float) -> Iterator[Spot]:
    """Spots about a mark, those facing away from the origin first."""
    x, y = at.real, at.imag
    up = 1 if y > 1e-6 else -1
    sides: list[tuple[int, Anchor]] = [(1, "start"), (-1, "end")]
    for vertical in (up, -up):
        yield x, y + vertical * (16 + distance), "middle"
        for sign, anchor in sides[:: -1 if x < -1e-6 else 1]:
            yield x + sign * (5 + distance), y + vertical * (15 + distance), anchor
            if vertical == up:
                yield x + sign * (9 + distance), y, anchor


def _describe_roots(roots: list[Root], write: Writer, plane: str, reach: float) -> str:
    phrases = [
        f"a {MULTIPLICITIES.get(root.multiplicity, f'multiplicity-{root.multiplicity} ')}{root.kind} at "
        + (write(root.value) if write else _rough_position(root.value, plane, reach))
        for root in roots
    ]
    return f"It shows {listed(phrases)}." if phrases else "No poles or zeros are marked."


def _rough_position(value: complex, plane: str, reach: float) -> str:
    rough = rectangular(complex(by_eye(value.real, reach), by_eye(value.imag, reach)))
    offset = abs(value) - 1 if plane == "z" else value.real
    side = 0 if abs(offset) < 1e-6 * reach else 1 if offset > 0 else -1
    if plane == "z":
        return f"about {rough} ({('on', 'outside', 'inside')[side]} the unit circle)"
    return f"about {rough} ({('on', 'right of', 'left of')[side]} the imaginary axis)"


def _describe_region(region: Region, plane: str, roots: list[Root], write: Writer, reach: float) -> str:
    def edge(bound: float) -> str:
        shape = "circle" if plane == "z" else "vertical line"
        for root in roots:
            position = abs(root.value) if plane == "z" else root.value.real
            if write and math.isclose(position, bound, abs_tol=1e-9):
                return f"the {shape} through the {root.kind} at {write(root.value)}"
        return f"the {shape} {'of radius' if plane == 'z' else 'at'} about {numeral(by_eye(bound, reach))}"

    lower, upper = region
    beyond, within = ("outside", "inside") if plane == "z" else ("right of", "left of")
    sides = [f"{beyond} {edge(lower)}"] if lower > (0 if plane == "z" else -math.inf) else []
    sides += [f"{within} {edge(upper)}"] if upper < math.inf else []
    return f"The region {' and '.join(sides)} is shaded." if sides else "The whole plane is shaded."
