"""From an answer's text to what it puts on a plot."""

from functools import lru_cache
from typing import Protocol

from quizdsp import answers
from quizdsp.answers import Samples, Sketch
from quizdsp.answers.results import Value
from quizdsp.authoring.format.grids import DRAWN_KINDS
from quizdsp.authoring.variants.variant import Part
from quizdsp.figures import Drawing
from quizdsp.figures.grids import Grid, Marks
from quizdsp.figures.sketches import Layer, grid_drawing


class Readable(Protocol):
    """As much of a part as it takes to read a drawn answer."""

    @property
    def kind(self) -> answers.Kind: ...
    @property
    def unit(self) -> str | None: ...
    @property
    def wording(self) -> answers.Wording: ...


def _marks_of(value: Value) -> Marks | None:
    """What a set, a signal or a curve draws. None for complex samples."""
    if isinstance(value, Sketch):
        return Marks(value.points, value.impulses)
    if isinstance(value, Samples) and not any(sample.imag for sample in value.values):
        return Marks(tuple((n, x.real) for n, x in enumerate(value.values, value.start) if x))
    if isinstance(value, tuple):
        return Marks(tuple((root.real, root.imag) for root in value if not isinstance(root, str)))
    return None


def drawn_marks(part: Readable, text: str) -> Marks | None:
    """What a text draws as an answer to the part. None if it is blank, unreadable or not to be drawn."""
    if part.kind not in DRAWN_KINDS:
        return None
    try:
        return _marks_of(answers.read(part.kind, text, unit=part.unit, wording=part.wording).value)
    except answers.UnreadableAnswerError:
        return None


def answer_drawing(part: Part, text: str = "", *, with_key: bool = False) -> Drawing:
    """The part's axes with the answer on them, if it can be drawn, and the key beneath it if asked for."""
    assert part.grid
    layers = []
    if with_key and (key := drawn_marks(part, part.reference)):
        layers.append(Layer("Right answer", key, is_key=True))
    if given := drawn_marks(part, text):
        layers.append(Layer("Answer given", given))
    return grid_drawing(part.grid, layers) if layers else _empty_axes(part.grid)


@lru_cache(maxsize=256)
def _empty_axes(grid: Grid) -> Drawing:
    """A whole class is shown the same axes as an exam starts."""
    return grid_drawing(grid)
