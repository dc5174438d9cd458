"""Systems with one input and one output, laid out in series and in parallel."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, pairwise
from typing import Any

from quizdsp.figures import inputs, symbols
from quizdsp.figures.canvas import TEXT, Box, Canvas, Drawing
from quizdsp.figures.labels import caption, width
from quizdsp.figures.numerals import listed
from quizdsp.figures.symbols import ADDER

MOST_BLOCKS = 24
GAP = 24
ROW_WIDTH = 400


@dataclass(frozen=True)
class Block:
    """`draw(canvas, x, y)` puts the input at (x, y) and the output at (x + width, y)."""

    width: float
    above: float
    below: float
    draw: Callable[[Canvas, float, float], None]
    description: str
    # An arrow ends on a box or an adder, but a plain wire runs on into a junction.
    takes_arrow: bool = True


def chain_diagram(
    blocks: Sequence[Any],
    input: str = "x[n]",
    output: str = "y[n]",
    *,
    signals: Sequence[str] = (),
    alt: str | None = None,
) -> Drawing:
    """Blocks in series, such as ["↑3", "H(z)", "↓2"]; `signals` names the wires between them.

    A list within the list is a set of parallel branches whose outputs add. Each branch is a block,
    a list of blocks in series, or "" for a plain wire: ["H_1", ["H_2", ["H_3", "H_4"], ""]].
    """
    counter = count(1)
    stages = [_stage(item, 1, counter) for item in inputs.items(blocks, "blocks", MOST_BLOCKS)]
    between = inputs.items(signals, "signals", len(stages) - 1, len(stages) - 1) if signals else []
    names = [caption(name, "signals") for name in between]
    return draw_system(stages, input, output, "Block diagram.", alt, names)


def draw_system(
    stages: Sequence[Block], source: str, sink: str, title: str, alt: str | None, names: Sequence[str] = ()
) -> Drawing:
    """Stages in series from a named input to a named output, folded into rows to fit a phone."""
    source, sink = caption(source, "input"), caption(sink, "output")
    leads = [source, *(names or [""] * (len(stages) - 1))]
    canvas, y = Canvas(), 0.0
    rows = _fold(list(zip(leads, stages, strict=True)), _lead_length(sink))
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        x = 0.0
        for name, stage in row:
            x = _draw_lead(canvas, name, x, y, stage.takes_arrow)
            stage.draw(canvas, x, y)
            x += stage.width
        if following:
            turn = y + max(stage.below for _, stage in row) + 14
            next_y = turn + max(24, *(stage.above for _, stage in following)) + 12
            canvas.line("wire", (x, y), (x + 16, y), (x + 16, turn), (0, turn), (0, next_y))
            canvas.arrowhead("ink", (x, turn), (x / 2, turn))
            y = next_y
        else:
            _draw_lead(canvas, sink, x, y, True)
    steps = [
        stage.description + (f", giving {name}" if name else "")
        for stage, name in zip(stages, [*leads[1:], ""], strict=True)
    ]
    route = f"The input {source} passes through {'; then '.join(steps)}. The output is {sink}."
    return canvas.finish([title, route.replace("  ", " ")], alt)


def box(text: str) -> Block:
    if not text:
        return Block(0, 4, 4, lambda canvas, x, y: None, "a plain wire", takes_arrow=False)
    length = max(40, round(width(text, TEXT)) + 12)

    def draw(canvas: Canvas, x: float, y: float) -> None:
        canvas.rectangle("shade", Box(x, y - 18, x + length, y + 18))
        canvas.rectangle("accent", Box(x, y - 18, x + length, y + 18))
        canvas.text(text, x + length / 2, y, size=TEXT)

    meaning = {"↑": " (up-sampler)", "↓": " (down-sampler)"}.get(text[0], "")
    return Block(length, 18, 18, draw, f"a block {text}{meaning}")


def gain(text: str) -> Block:
    length = max(16, round(symbols.widest([text])) + 4)

    def draw(canvas: Canvas, x: float, y: float) -> None:
        canvas.line("wire", (x, y), (x + length, y))
        symbols.horizontal_gain(canvas, text, x, x + length, y)

    return Block(length, 24, 6, draw, f"a gain of {text}", takes_arrow=False)


def series(stages: Sequence[Block]) -> Block:
    def draw(canvas: Canvas, x: float, y: float) -> None:
        for index, stage in enumerate(stages):
            x = _draw_lead(canvas, "", x, y, stage.takes_arrow) if index else x
            stage.draw(canvas, x, y)
            x += stage.width

    return Block(
        sum(stage.width for stage in stages) + GAP * (len(stages) - 1),
        max(stage.above for stage in stages),
        max(stage.below for stage in stages),
        draw,
        " followed by ".join(stage.description for stage in stages),
        stages[0].takes_arrow,
    )


def parallel(branches: Sequence[Block]) -> Block:
    """The first branch runs straight on. The others hang below it and add up the right-hand side."""
    if len(branches) == 1:
        return branches[0]
    inner = max(branch.width for branch in branches) + 2 * GAP
    drops = [0.0]
    for upper, lower in pairwise(branches):
        drops.append(drops[-1] + max(36, upper.below + lower.above + 14))

    def draw(canvas: Canvas, x: float, y: float) -> None:
        bus = x + inner + ADDER
        canvas.line("wire", (x, y), (x, y + drops[-1]))
        for index, (branch, drop) in enumerate(zip(branches, drops, strict=True)):
            start, row = x + (inner - branch.width) / 2, y + drop
            (canvas.arrow if branch.takes_arrow else canvas.line)("wire", (x, row), (start, row))
            branch.draw(canvas, start, row)
            if index < len(branches) - 1:
                symbols.junction(canvas, x, row)
                symbols.adder(canvas, bus, row)
                canvas.arrow("wire", (start + branch.width, row), (bus - ADDER, row))
                from_adder = ADDER if index < len(branches) - 2 else 0
                canvas.arrow("wire", (bus, y + drops[index + 1] - from_adder), (bus, row + ADDER))
            else:
                canvas.line("wire", (start + branch.width, row), (bus, row))

    each = listed(f"(branch {k}: {branch.description})" for k, branch in enumerate(branches, 1))
    description = f"{len(branches)} parallel branches whose outputs are added, {each}"
    above = max(branches[0].above, ADDER)
    return Block(inner + 2 * ADDER, above, drops[-1] + branches[-1].below, draw, description, False)


def _stage(item: Any, depth: int, counter: Iterator[int]) -> Block:
    """Lists are parallel at odd depths and in series at even ones."""
    if next(counter) > MOST_BLOCKS:
        raise inputs.FigureError(f"blocks may hold at most {MOST_BLOCKS} blocks and lists in all")
    if not inputs.is_list(item):
        return box(caption(item, "blocks"))
    parts = [_stage(part, depth + 1, counter) for part in inputs.items(item, "blocks", MOST_BLOCKS)]
    return parallel(parts) if depth % 2 else series(parts)


def _lead_length(name: str) -> float:
    return max(GAP, round(width(name, TEXT)) + 12)


def _draw_lead(canvas: Canvas, name: str, x: float, y: float, arrow: bool) -> float:
    end = x + _lead_length(name)
    (canvas.arrow if arrow else canvas.line)("wire", (x, y), (end, y))
    canvas.text(name, (x + end) / 2, y - 15, size=TEXT)
    return end


def _fold(stages: list[tuple[str, Block]], last_lead: float) -> list[list[tuple[str, Block]]]:
    rows: list[list[tuple[str, Block]]] = [[]]
    used = last_lead
    for name, stage in stages:
        needed = _lead_length(name) + stage.width
        if rows[-1] and used + needed > ROW_WIDTH:
            rows.append([])
            used = last_lead
        rows[-1].append((name, stage))
        used += needed
    return rows
