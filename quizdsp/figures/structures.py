"""Filter structures: direct forms, and second-order sections in cascade and in parallel."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from quizdsp.figures import blocks, inputs, symbols
from quizdsp.figures.blocks import Block
from quizdsp.figures.canvas import Canvas, Drawing
from quizdsp.figures.labels import caption
from quizdsp.figures.numerals import listed
from quizdsp.figures.symbols import ADDER, DELAY_HEIGHT, DELAY_WIDTH, Gains

MOST_COEFFICIENTS = 13
MOST_SECTIONS = 6
ROW = 62
FORMS = (1, 2, "transposed")


@dataclass(frozen=True)
class Section:
    """The multipliers by delay, "0" where there is none. Feedback gains are -a_k, so the first is "0"."""

    forward: list[str]
    feedback: list[str]

    @property
    def order(self) -> int:
        return max(len(self.forward), len(self.feedback)) - 1

    @property
    def is_recursive(self) -> bool:
        return len(self.feedback) > 1


def direct_form_diagram(
    b: Gains,
    a: Gains = (1,),
    form: int | str = 2,
    *,
    input: str = "x[n]",
    output: str = "y[n]",
    alt: str | None = None,
) -> Drawing:
    """B(z)/A(z) in direct form 1, 2 or "transposed" (form 2); without `a`, an FIR tapped delay line.

    Coefficients are numbers or texts such as "b_1", in ascending powers of z^-1. The feedback multipliers
    are -a_k. A zero coefficient has no branch, and numbers are divided through by a_0.
    """
    block = _realise(_section(b, a), form)
    return blocks.draw_system([block], input, output, "Signal-flow diagram.", alt)


def cascade_diagram(
    sections: Sequence[Any],
    gain: complex | str = 1,
    form: int | str = 2,
    *,
    input: str = "x[n]",
    output: str = "y[n]",
    alt: str | None = None,
) -> Drawing:
    """Sections in series after an overall `gain`, each drawn as `direct_form_diagram` draws it.

    A section is a pair [b, a] or a row [b0, b1, b2, a0, a1, a2].
    """
    factor = caption(gain, "gain")
    stages = ([] if factor == "1" else [blocks.gain(factor)]) + _sections(sections, form)
    return blocks.draw_system(stages, input, output, "Signal-flow diagram of a cascade.", alt)


def parallel_diagram(
    sections: Sequence[Any],
    constant: complex | str = 0,
    form: int | str = 2,
    *,
    input: str = "x[n]",
    output: str = "y[n]",
    alt: str | None = None,
) -> Drawing:
    """Sections side by side with their outputs added, and a direct path of gain `constant`.

    A section is a pair [b, a] or a row [b0, b1, b2, a0, a1, a2].
    """
    direct = caption(constant, "constant")
    branches = ([] if direct == "0" else [blocks.gain(direct)]) + _sections(sections, form)
    return blocks.draw_system([blocks.parallel(branches)], input, output, "Signal-flow diagram.", alt)


def _sections(sections: Any, form: int | str) -> list[Block]:
    realised = []
    for section in inputs.items(sections, "sections", MOST_SECTIONS):
        if not inputs.is_list(section) or len(section) not in (2, 6):
            raise inputs.FigureError("each section must be a pair [b, a] or a row [b0, b1, b2, a0, a1, a2]")
        b, a = section if len(section) == 2 else (section[:3], section[3:])
        realised.append(_realise(_section(b, a), form))
    return realised


def _section(b: Any, a: Any) -> Section:
    b, a = inputs.items(b, "b", MOST_COEFFICIENTS), inputs.items(a, "a", MOST_COEFFICIENTS)
    if caption(a[0], "a") != "1":
        if any(isinstance(value, str) for value in b + a) or not (lead := inputs.number(a[0], "a")):
            raise inputs.FigureError(
                "a must start with 1, or with a non-zero number if no coefficient is text"
            )
        b, a = ([inputs.number(value, "coefficients") / lead for value in row] for row in (b, a))
    forward = _trimmed([caption(value, "b") for value in b])
    if forward == ["0"]:
        raise inputs.FigureError("b must have a coefficient that is not zero")
    return Section(forward, _trimmed(["0", *(symbols.negated(value, "a") for value in a[1:])]))


def _trimmed(gains: list[str]) -> list[str]:
    return gains[: 1 + max((k for k, text in enumerate(gains) if text != "0"), default=0)]


def _realise(section: Section, form: int | str) -> Block:
    form = inputs.one_of(form, "form", FORMS)
    if section.order == 0:
        return blocks.gain(section.forward[0])
    if form == "transposed":
        return _transposed(section)
    if not section.is_recursive:
        line = _tapped_line(section.forward)
        return line if line.width <= blocks.ROW_WIDTH - 40 else _shared_line(section)
    if form == 2:
        return _shared_line(section)
    return blocks.series([_shared_line(Section(section.forward, ["0"])), _feedback_loop(section.feedback)])


def _arm(gains: list[str]) -> float:
    """The distance from a delay line to its adders that leaves room for the labels between."""
    return max(58, round(symbols.widest(gains)) + 26)


def _delay_column(canvas: Canvas, x: float, y: float, *sides: list[str]) -> None:
    order = max(map(len, sides)) - 1
    for k in range(order):
        middle = y + ROW * (k + 0.5) - 4
        canvas.arrow("wire", (x, y + ROW * k), (x, middle - DELAY_HEIGHT))
        symbols.delay(canvas, x, middle)
        canvas.line("wire", (x, middle + DELAY_HEIGHT), (x, y + ROW * (k + 1)))
    for k in range(order + 1):
        taps = sum(k < len(gains) and gains[k] != "0" for gains in sides)
        if taps + (k < order) > 1:
            symbols.junction(canvas, x, y + ROW * k)


def _sum_taps(canvas: Canvas, tap: float, bus: float, y: float, gains: list[str], top_adder: bool) -> None:
    """Multipliers from the delay line at `tap` to a column of adders at `bus`, which sums upwards."""
    towards = 1 if bus > tap else -1
    rows = [k for k, text in enumerate(gains) if text != "0"]
    adders = rows[:-1] + [0] * top_adder
    for k in rows:
        row = y + ROW * k
        if k in adders:
            canvas.arrow("wire", (tap, row), (bus - towards * ADDER, row))
        else:
            canvas.line("wire", (tap, row), (bus, row))
        symbols.horizontal_gain(canvas, gains[k], tap + towards * 6, bus, row)
    for upper, lower in pairwise(sorted({0, *rows})):
        start = (bus, y + ROW * lower - (ADDER if lower in adders else 0))
        if upper in adders:
            symbols.adder(canvas, bus, y + ROW * upper)
            canvas.arrow("wire", start, (bus, y + ROW * upper + ADDER))
        else:
            canvas.line("wire", start, (bus, y + ROW * upper))


def _delayed(gains: list[str], signal: str) -> str:
    return listed(
        f"{text} times {signal}" + (f" after {k} delay{'s' * (k > 1)}" if k else "")
        for k, text in enumerate(gains)
        if text != "0"
    )


def _shared_line(section: Section) -> Block:
    """Direct form II: feedback to the left of one delay line, and the forward taps to its right."""
    forward, feedback = section.forward, section.feedback
    left = ADDER + _arm(feedback) if section.is_recursive else 0
    ends_in_adder = forward[0] != "0" and len(forward) > 1
    length = left + _arm(forward) + (ADDER if ends_in_adder else 0)

    def draw(canvas: Canvas, x: float, y: float) -> None:
        _delay_column(canvas, x + left, y, forward, feedback)
        _sum_taps(canvas, x + left, x + left + _arm(forward), y, forward, top_adder=False)
        if section.is_recursive:
            canvas.line("wire", (x + 2 * ADDER, y), (x + left, y))
            _sum_taps(canvas, x + left, x + ADDER, y, feedback, top_adder=True)

    description = f"a delay line, whose taps sum {_delayed(forward, 'its input')}"
    if section.is_recursive:
        description = (
            "a section with one delay line, whose first node is the section's input plus "
            f"{_delayed(feedback, 'that node')}, and whose output sums {_delayed(forward, 'that node')}"
        )
    elif section.order == 0:
        description = f"a gain of {forward[0]}"
    return Block(length, 24, ROW * section.order + 6, draw, description, section.is_recursive)


def _feedback_loop(feedback: list[str]) -> Block:
    length = ADDER + _arm(feedback)

    def draw(canvas: Canvas, x: float, y: float) -> None:
        canvas.line("wire", (x + 2 * ADDER, y), (x + length, y))
        symbols.junction(canvas, x + length, y)
        _delay_column(canvas, x + length, y, feedback)
        _sum_taps(canvas, x + length, x + ADDER, y, feedback, top_adder=True)

    description = f"a loop with its own delay line, which adds {_delayed(feedback, 'its output')}"
    return Block(length, ADDER, ROW * (len(feedback) - 1) + 6, draw, description)


def _tapped_line(gains: list[str]) -> Block:
    """An FIR filter drawn across the page: delays along the top, adders along the bottom."""
    pitch = max(60, round(symbols.widest(gains)) + 18)
    last = len(gains) - 1
    taps = [k for k, text in enumerate(gains) if text != "0"]
    length = pitch * last + max(24, round(symbols.widest(gains[-1:])) + 16)

    def draw(canvas: Canvas, x: float, y: float) -> None:
        bus = y + 70
        for k in range(last):
            middle = x + pitch * (k + 0.5)
            canvas.arrow("wire", (x + pitch * k, y), (middle - DELAY_WIDTH, y))
            symbols.delay(canvas, middle, y)
            canvas.line("wire", (middle + DELAY_WIDTH, y), (x + pitch * (k + 1), y))
        summed = x + pitch * taps[0]
        for k in taps:
            at = x + pitch * k
            canvas.text(gains[k], at + 8, symbols.multiplier(canvas, (at, y), (at, bus))[1], "start")
            if k < last:
                symbols.junction(canvas, at, y)
            if k == taps[0]:
                canvas.line("wire", (at, y), (at, bus))
                continue
            canvas.arrow("wire", (at, y), (at, bus - ADDER))
            canvas.arrow("wire", (summed, bus), (at - ADDER, bus))
            symbols.adder(canvas, at, bus)
            summed = at + ADDER
        canvas.line("wire", (summed, bus), (x + length, bus), (x + length, y))

    description = f"a delay line, whose taps sum {_delayed(gains, 'its input')}"
    return Block(length, 14, 70 + ADDER, draw, description, takes_arrow=False)


def _transposed(section: Section) -> Block:
    """The input and the output run down either side, and feed adders joined by delays."""
    order = section.order
    forward, feedback = (
        gains + ["0"] * (order + 1 - len(gains)) for gains in (section.forward, section.feedback)
    )
    left = _arm(forward)
    length = left + (_arm(feedback) if section.is_recursive else ADDER)
    pitch = ROW + 6
    radii = [ADDER * ((forward[k] != "0") + (feedback[k] != "0") + (k < order) > 1) for k in range(order + 1)]

    def draw_side(canvas: Canvas, bus: float, centre: float, y: float, gains: list[str]) -> None:
        towards = 1 if centre > bus else -1
        rows = [k for k, text in enumerate(gains) if text != "0"]
        for k in rows:
            row = y + pitch * k
            wire = canvas.arrow if radii[k] else canvas.line
            wire("wire", (bus, row), (centre - towards * radii[k], row))
            symbols.horizontal_gain(canvas, gains[k], bus, centre - towards * ADDER, row)
            if k != rows[-1]:
                symbols.junction(canvas, bus, row)
        if rows and rows[-1]:
            canvas.line("wire", (bus, y), (bus, y + pitch * rows[-1]))

    def draw(canvas: Canvas, x: float, y: float) -> None:
        centre = x + left
        draw_side(canvas, x, centre, y, forward)
        draw_side(canvas, x + length, centre, y, feedback)
        canvas.line("wire", (centre + radii[0], y), (x + length, y))
        if section.is_recursive:
            symbols.junction(canvas, x + length, y)
        for k, radius in enumerate(radii):
            row = y + pitch * k
            if radius:
                symbols.adder(canvas, centre, row)
            if k < order:
                middle = row + pitch / 2
                canvas.arrow("wire", (centre, row + pitch - radii[k + 1]), (centre, middle + DELAY_HEIGHT))
                symbols.delay(canvas, centre, middle)
                wire = canvas.arrow if radius else canvas.line
                wire("wire", (centre, middle - DELAY_HEIGHT), (centre, row + radius))

    description = (
        f"a column of {order} delay{'s' * (order > 1)} with sums between them, whose output adds up "
        + _delayed(forward, "its input")
        + (f", plus {_delayed(feedback, 'that output')}" if section.is_recursive else "")
    )
    return Block(length, 24, pitch * order + ADDER, draw, description, takes_arrow=False)
