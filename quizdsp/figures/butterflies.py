"""Flow graphs of the radix-2 decimation-in-time FFT."""

import cmath
import math
from collections.abc import Sequence

from quizdsp.figures import inputs, symbols
from quizdsp.figures.canvas import TEXT, Canvas, Drawing
from quizdsp.figures.labels import caption
from quizdsp.figures.numerals import listed, rectangular

ROW = 42
ROW_WITH_VALUES = 56
TWIDDLE_ROOM = 40
SPANS = (48, 60, 92)

RULE = "its upper output is the upper input plus that product, and its lower output the upper input minus it."


def butterfly_diagram(
    a: complex | str = "A",
    b: complex | str = "B",
    twiddle: complex | str = "W_N^r",
    outputs: Sequence[complex | str] = ("A′", "B′"),
    *,
    alt: str | None = None,
) -> Drawing:
    """One decimation-in-time butterfly, giving a + twiddle*b and a - twiddle*b.

    Every argument is only a label, a number or a text: nothing is worked out.
    """
    ins = [caption(a, "a"), caption(b, "b")]
    outs = [caption(value, "outputs") for value in inputs.items(outputs, "outputs", 2, 2)]
    factor = caption(twiddle, "twiddle")
    lead, span, height = max(56, symbols.widest([factor]) + 20), 110, 76

    canvas = Canvas()
    for y, source, sink in zip((0, height), ins, outs, strict=True):
        canvas.arrow("wire", (0, y), (lead + span + 30, y))
        canvas.text(source, -6, y, "end", TEXT)
        canvas.text(sink, lead + span + 36, y, "start", TEXT)
    _butterfly(canvas, lead, span, 0, height)
    _twiddle(canvas, factor, lead / 2, height)

    description = [
        f"Butterfly with upper input {ins[0]} and lower input {ins[1]}.",
        f"It multiplies the lower input by {factor}; {RULE}",
        f"The upper output is labelled {outs[0] or 'nothing'} and the lower {outs[1] or 'nothing'}.",
    ]
    return canvas.finish(description, alt)


def fft_diagram(
    n: int = 8,
    x: Sequence[complex] | None = None,
    *,
    stages: int = 0,
    order: bool = True,
    twiddles: bool = True,
    alt: str | None = None,
) -> Drawing:
    """Flow graph of the n-point (2, 4 or 8) decimation-in-time FFT, with inputs in bit-reversed order.

    Given the samples `x` in natural order, it shows them and the values after the first `stages` stages.
    `order=False` hides which sample enters where, and `twiddles=False` hides the twiddle factors' powers.
    """
    n = inputs.one_of(n, "n", (2, 4, 8))
    depth = n.bit_length() - 1
    shown = inputs.integer(stages, "stages", 0, depth)
    if shown and x is None:
        raise inputs.FigureError("stages needs the samples x")
    sources = [int(f"{line:0{depth}b}"[::-1], 2) for line in range(n)]
    samples = None if x is None else inputs.numbers(x, "x", n, n)
    values = [] if samples is None else _stage_values([samples[k] for k in sources])[: shown + 1]
    ins = [f"x[{k if order else '?'}]" for k in sources]
    outs = [f"X[{k}]" for k in range(n)]
    values += [[]] * (depth + 1 - len(values))
    row = ROW if samples is None else ROW_WITH_VALUES

    canvas, right = Canvas(), 0.0
    description = [
        f"Flow graph of an FFT on {n} lines, numbered from 0 at the top.",
        f"From the top, the inputs are {_with_values(ins, values[0])}.",
        f"Each butterfly multiplies its lower input by a factor; {RULE}",
    ]
    for stage, entering in enumerate(values[:-1]):
        start = right + max(TWIDDLE_ROOM, round(symbols.widest(entering)) + 4)
        with canvas.accented():
            for line, value in enumerate(entering):
                canvas.text(value, (right + start) / 2, row * line - 14)
        if stage and entering:
            description.append(f"The lines then carry {listed(entering)}.")
        description.append(_draw_stage(canvas, n, stage, (right, start), row, twiddles))
        right = start + SPANS[stage]
    for line in range(n):
        canvas.line("wire", (0, row * line), (right + 10, row * line))
        canvas.text(ins[line], -5, row * line, "end")
        canvas.text(outs[line], right + 15, row * line, "start")
    with canvas.accented():
        for line, value in enumerate(values[-1]):
            canvas.text(value, right + 15, row * line - 17, "start")
    description.append(f"From the top, the outputs are {_with_values(outs, values[-1])}.")
    return canvas.finish(description, alt)


def _with_values(names: list[str], values: list[str]) -> str:
    return listed(map(" = ".join, zip(names, values, strict=True)) if values else names)


def _pairs(n: int, stage: int) -> list[tuple[int, int, int]]:
    """The upper line, the lower line and the power of W_n for each butterfly of a stage, counted from 0."""
    half = 1 << stage
    return [(line, line + half, line % half * n // (2 * half)) for line in range(n) if not line & half]


def _stage_values(lines: list[complex]) -> list[list[str]]:
    n, noise = len(lines), inputs.ROUNDING_NOISE * max(map(abs, lines))
    columns = [list(lines)]
    for stage in range(n.bit_length() - 1):
        for upper, lower, power in _pairs(n, stage):
            product = lines[lower] * cmath.exp(-2j * math.pi * power / n)
            lines[upper], lines[lower] = lines[upper] + product, lines[upper] - product
        columns.append(list(lines))
    return [[rectangular(value if abs(value) > noise else 0) for value in column] for column in columns]


def _draw_stage(
    canvas: Canvas, n: int, stage: int, lead: tuple[float, float], row: float, twiddles: bool
) -> str:
    """The twiddle factors within `lead`, then the butterflies. Returns their description."""
    phrases = []
    for upper, lower, power in _pairs(n, stage):
        factor = f"W_{n}^{{{power if twiddles else '?'}}}"
        _twiddle(canvas, factor, sum(lead) / 2, row * lower)
        _butterfly(canvas, lead[1], SPANS[stage], row * upper, row * lower, alone=stage == 0)
        phrases.append(f"lines {upper} and {lower} with factor {factor}")
    return f"Stage {stage + 1} joins {', '.join(phrases)}."


def _butterfly(canvas: Canvas, x: float, span: float, upper: float, lower: float, alone: bool = True) -> None:
    for start, end in ((upper, lower), (lower, upper)):
        canvas.line("wire", (x, start), (x + span, end))
        symbols.junction(canvas, x, start)
        symbols.junction(canvas, x + span, end)
    # Among crossing diagonals, only the corner just under the output node is clear.
    at = x + span - (18 if alone else 13)
    canvas.arrowhead("ink", (x, lower), (at + 4, lower))
    canvas.text("−1", at + (0 if alone else 8), lower + 12, size=12)


def _twiddle(canvas: Canvas, factor: str, x: float, y: float) -> None:
    symbols.multiplier(canvas, (x - 1, y), (x + 1, y))
    canvas.text(factor, x, y + 17)
