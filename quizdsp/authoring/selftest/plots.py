"""Can a drawn answer be drawn, and does its grid keep the key to itself?"""

from collections import Counter
from collections.abc import Iterator

from quizdsp.authoring.format.template import Template
from quizdsp.authoring.selftest.findings import Finding
from quizdsp.authoring.selftest.variety import MAX_SHARE
from quizdsp.authoring.variants.plots import drawn_marks
from quizdsp.authoring.variants.variant import Part, Variant
from quizdsp.figures.grids import Grid
from quizdsp.figures.numerals import numeral


def check(template: Template, variant: Variant) -> Iterator[Finding]:
    for part in variant.parts:
        if part.grid and (obstacle := _obstacle(part, part.grid, part.reference)):
            cause = f"The key of '{part.name}' cannot be drawn: {obstacle}. Change the grid or the draws."
            yield Finding(f"grid {part.name}", cause, template.parts[part.name].answer.line, variant.seed)


def check_secrecy(template: Template, sample: list[Variant]) -> Iterator[Finding]:
    """A grid is the same in every variant, but can still fit the keys so closely that it hints at them."""
    for position, source in enumerate(template.parts.values()):
        if source.grid:
            for hint in _hints(source.grid, [variant.parts[position] for variant in sample]):
                cause = f"The grid of '{source.name}' hints at the key: {hint}. Widen it, or halve its step."
                yield Finding(f"grid hint {source.name}", cause, source.answer.line, severity="weak")


def _obstacle(part: Part, grid: Grid, text: str) -> str | None:
    marks = drawn_marks(part, text)
    if marks is None:
        return "stems show real samples only"
    off = (point for point in marks.points + marks.impulses if not grid.holds(point))
    return next((f"({numeral(x)}, {numeral(y)}) is not on the grid" for x, y in off), None)


def _hints(grid: Grid, parts: list[Part]) -> Iterator[str]:
    reached = Counter(edge for part in parts for edge in _edges_reached(part, grid))
    for edge, count in reached.items():
        if count > MAX_SHARE * len(parts):
            yield f"{count / len(parts):.0%} of keys end at its {edge} edge"
    mistakes = [(mistake, part) for part in parts for mistake in part.mistakes]
    shown = Counter(mistake.name for mistake, _ in mistakes)
    barred = Counter(mistake.name for mistake, part in mistakes if _obstacle(part, grid, mistake.answer))
    for name, count in barred.items():
        if count > shown[name] / 2:
            yield f"it rules out the mistake '{name}' in {count / shown[name]:.0%} of variants"


def _edges_reached(part: Part, grid: Grid) -> set[str]:
    """An edge at 0 tells nothing, and nor does one that cuts a curve off, as at the end of a period."""
    marks = drawn_marks(part, part.reference)
    points = marks.points + marks.impulses if marks else ()
    places = [x for x, _ in points]
    if grid.shape == "curve":
        places = [x for x in places if places.count(x) == 1]
    heights = [y for _, y in points]
    edges = {
        "left": (grid.x.low, places),
        "right": (grid.x.high, places),
        "bottom": (grid.y.low, heights),
        "top": (grid.y.high, heights),
    }
    return {
        name
        for name, (edge, values) in edges.items()
        if edge and any(abs(value - edge) < 1e-6 * abs(edge) for value in values)
    }
