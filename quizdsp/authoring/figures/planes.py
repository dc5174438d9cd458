"""Pole-zero plots in the z-plane and the s-plane."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from quizdsp.authoring.figures import axes, inputs
from quizdsp.authoring.figures.canvas import TEXT, Anchor, Box, Canvas, Drawing, Spot
from quizdsp.authoring.figures.labels import caption
from quizdsp.authoring.figures.numerals import by_eye, listed, numeral, polar, rectangular

MOST_ROOTS = 64
MOST_LABELLED = 16
HALF = 130
MARK = 5
# A root finder splits a repeated root into a cluster about this wide, relative to the root.
SAME_ROOT = 1e-3
MULTIPLICITIES = {1: "", 2: "double ", 3: "triple "}

Region = tuple[float, float]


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
) -> Drawing:
    """Poles (×) and zeros (○) in the "z" plane, with its unit circle, or the "s" plane.

    Repeat a root to mark its multiplicity. `roc=[lower, upper]` shades lower < |z| < upper, or
    lower < Re s < upper; either may be infinite. `labels` writes each root's coordinates: True for
    a + jb, "polar" for r e^(jθ), or False (as with more than 16 roots) for scales on the axes instead.
    `label` is a title.
    """
    inputs.one_of(plane, "plane", ("z", "s"))
    inputs.one_of(labels, "labels", (True, False, "polar"))
    roots = _roots(poles, "pole") + _roots(zeros, "zero")
    region = None if roc is None else _region(roc, plane)
    label = caption(label, "label")
    write = None if not labels or len(roots) > MOST_LABELLED else polar if labels == "polar" else rectangular
    reach = _reach(roots, region, plane)
    unit = HALF / reach

    canvas = Canvas()
    if region:
        (_shade_ring if plane == "z" else _shade_strip)(canvas, region, unit)
    _draw_axes(canvas, plane, unit)
    for root in roots:
        _mark(canvas, root, unit)
    circles = [unit * radius for radius in (1, *(region or ())) if plane == "z"]
    for root in roots:
        times = f"({root.multiplicity})" if root.multiplicity > 1 else ""
        if text := f"{write(root.value) if write else ''} {times}".strip():
            _label_root(canvas, text, root.value.conjugate() * unit, circles)
    if not write:
        _draw_scales(canvas, reach, unit)
    elif plane == "z" and not any(abs(root.value - 1) < 1e-9 for root in roots):
        canvas.place("1", [(unit + 4, 11, "start"), (unit + 4, -11, "start"), (unit - 4, 11, "end")])
    axes.write_title(canvas, label, -HALF)

    description = [
        f"Pole-zero plot{f' of {label}' if label else ''} in the {plane}-plane"
        + (", with the unit circle." if plane == "z" else "."),
        *(_describe_roots(roots, kind, write, plane, reach) for kind in ("pole", "zero")),
        _describe_region(region, plane, roots if write else [], reach) if region else "",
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


def _reach(roots: list[Root], region: Region | None, plane: str) -> float:
    sizes = [abs(root.value) for root in roots] + [abs(b) for b in region or () if math.isfinite(b)]
    return 1.3 * (max([1.0, *sizes]) if plane == "z" else max(sizes, default=0.0) or 1.0)


def _shade_ring(canvas: Canvas, region: Region, unit: float) -> None:
    if math.isinf(region[1]):
        canvas.rectangle("shade", Box(-HALF, -HALF, HALF, HALF))
    for radius in region:
        if 0 < radius < math.inf:
            canvas.outline("shade", radius * unit)
            canvas.circle("guide", 0, 0, radius * unit)


def _shade_strip(canvas: Canvas, region: Region, unit: float) -> None:
    canvas.rectangle("shade", Box(max(region[0] * unit, -HALF), -HALF, min(region[1] * unit, HALF), HALF))
    for bound in filter(math.isfinite, region):
        canvas.line("guide", (bound * unit, -HALF), (bound * unit, HALF))


def _draw_axes(canvas: Canvas, plane: str, unit: float) -> None:
    tip = HALF + 10
    canvas.arrow("axis", (-HALF, 0), (tip, 0))
    canvas.arrow("axis", (0, HALF), (0, -tip))
    canvas.reserve(Box(-HALF, -1, tip, 1))
    canvas.reserve(Box(0, -tip, 0, HALF))
    canvas.text("Re" if plane == "z" else "σ", tip + 4, 0, "start", TEXT)
    canvas.text("Im" if plane == "z" else "jΩ", 8, -tip, "start", TEXT)
    if plane == "z":
        canvas.circle("axis", 0, 0, unit)


def _draw_scales(canvas: Canvas, reach: float, unit: float) -> None:
    for value, text in axes.round_ticks(-reach * 0.95, reach * 0.95, 6):
        if not value:
            continue
        at = value * unit
        canvas.line("axis", (at, -3), (at, 3))
        canvas.line("axis", (-3, -at), (3, -at))
        # Off centre and outwards, where the unit circle does not run through the numeral.
        side: Anchor = "start" if value > 0 else "end"
        canvas.place(text, [(at + math.copysign(2, at), y, side) for y in (13, -13)])
        y = -at - math.copysign(8, at)
        canvas.place(text, [(-6, y, "end"), (6, y, "start")])


def _mark(canvas: Canvas, root: Root, unit: float) -> None:
    x, y = root.value.real * unit, -root.value.imag * unit
    if root.kind == "zero":
        canvas.circle("accent", x, y, MARK)
    else:
        canvas.line("accent", (x - MARK, y - MARK), (x + MARK, y + MARK))
        canvas.line("accent", (x - MARK, y + MARK), (x + MARK, y - MARK))
    canvas.reserve(Box(x - MARK, y - MARK, x + MARK, y + MARK))


def _label_root(canvas: Canvas, text: str, at: complex, circles: list[float]) -> None:
    """Beside the mark and clear of every circle if possible, else further off with a leader line."""

    def is_inside(box: Box) -> bool:
        return box.left >= -HALF - 55 and box.right <= HALF + 65

    def is_clear(box: Box) -> bool:
        near = abs(_nearest(box, 0j))
        far = math.hypot(max(-box.left, box.right), max(-box.top, box.bottom))
        return is_inside(box) and not any(near < radius < far for radius in circles)

    for suits in (is_clear, is_inside):
        if canvas.place(text, _around(at, 0), suits=suits):
            return
    for distance in count(14, 14):
        if box := canvas.place(text, _around(at, distance), suits=is_inside if distance < HALF else None):
            end = _nearest(box, at)
            start = at + cmath.rect(MARK + 2, cmath.phase(end - at))
            canvas.line("guide", (start.real, start.imag), (end.real, end.imag))
            return


def _nearest(box: Box, to: complex) -> complex:
    return complex(min(max(to.real, box.left), box.right), min(max(to.imag, box.top), box.bottom))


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


def _describe_roots(
    roots: list[Root], kind: str, write: Callable[[complex], str] | None, plane: str, reach: float
) -> str:
    phrases = [
        f"a {MULTIPLICITIES.get(root.multiplicity, f'multiplicity-{root.multiplicity} ')}{kind} at "
        + (write(root.value) if write else _rough_position(root.value, plane, reach))
        for root in roots
        if root.kind == kind
    ]
    return f"It shows {listed(phrases)}." if phrases else f"No {kind}s are marked."


def _rough_position(value: complex, plane: str, reach: float) -> str:
    rough = rectangular(complex(by_eye(value.real, reach), by_eye(value.imag, reach)))
    offset = abs(value) - 1 if plane == "z" else value.real
    side = 0 if abs(offset) < 1e-6 * reach else 1 if offset > 0 else -1
    if plane == "z":
        return f"about {rough} ({('on', 'outside', 'inside')[side]} the unit circle)"
    return f"about {rough} ({('on', 'right of', 'left of')[side]} the imaginary axis)"


def _describe_region(region: Region, plane: str, labelled: list[Root], reach: float) -> str:
    def edge(bound: float) -> str:
        shape = "circle" if plane == "z" else "vertical line"
        for root in labelled:
            if math.isclose(abs(root.value) if plane == "z" else root.value.real, bound, abs_tol=1e-9):
                return f"the {shape} through the {root.kind} at {rectangular(root.value)}"
        return f"the {shape} {'of radius' if plane == 'z' else 'at'} about {numeral(by_eye(bound, reach))}"

    lower, upper = region
    beyond, within = ("outside", "inside") if plane == "z" else ("right of", "left of")
    sides = [f"{beyond} {edge(lower)}"] if lower > (0 if plane == "z" else -math.inf) else []
    sides += [f"{within} {edge(upper)}"] if upper < math.inf else []
    return f"The region {' and '.join(sides)} is shaded." if sides else "The whole plane is shaded."
