"""From an answer's text to what it puts on a plot."""

from quizdsp import answers
from quizdsp.answers import Samples, Sketch
from quizdsp.answers.results import Value
from quizdsp.authoring.variants.variant import Part
from quizdsp.figures import Drawing
from quizdsp.figures.grids import Marks
from quizdsp.figures.sketches import Layer, grid_drawing


def marks_of(value: Value) -> Marks | None:
    """What a set, a signal or a curve draws. None for complex samples, and for any other value."""
    if isinstance(value, Sketch):
        return Marks(value.points, value.impulses)
    if isinstance(value, Samples) and not any(sample.imag for sample in value.values):
        return Marks(tuple((n, x.real) for n, x in enumerate(value.values, value.start) if x))
    if isinstance(value, tuple):
        return Marks(tuple((root.real, root.imag) for root in value if not isinstance(root, str)))
    return None


def drawn_marks(part: Part, text: str) -> Marks | None:
    """What a text draws as an answer to the part. None if it is blank, unreadable or not to be drawn."""
    try:
        return marks_of(answers.read(part.kind, text, unit=part.unit, wording=part.wording).value)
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
    return grid_drawing(part.grid, layers)
