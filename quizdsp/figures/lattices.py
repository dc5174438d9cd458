"""Lattice filters."""

from quizdsp.figures import inputs, symbols
from quizdsp.figures.canvas import TEXT, Canvas, Drawing, Point
from quizdsp.figures.labels import caption
from quizdsp.figures.numerals import listed
from quizdsp.figures.symbols import ADDER, DELAY_WIDTH, Gains

MOST_STAGES = 5
HEIGHT = 96
CROSS = 54
DELAY_ROOM = 58


def lattice_diagram(
    k: Gains, kind: str = "fir", *, input: str = "x[n]", output: str = "y[n]", alt: str | None = None
) -> Drawing:
    """Lattice with reflection coefficients k = [K_1, K_2, ...], numbers or texts.

    "fir": f_m[n] = f_(m-1)[n] + K_m g_(m-1)[n-1] and g_m[n] = K_m f_(m-1)[n] + g_(m-1)[n-1], so one
    stage is 1 + K_1 z^-1. "all-pole" is its inverse, with the last stage nearest to the input.
    """
    is_fir = inputs.one_of(kind, "kind", ("fir", "all-pole")) == "fir"
    source, sink = caption(input, "input"), caption(output, "output")
    values = inputs.items(k, "k", MOST_STAGES)[:: 1 if is_fir else -1]
    downwards = [caption(value, "k") for value in values]
    upwards = downwards if is_fir else [symbols.negated(value, "k") for value in values]
    pitch = CROSS + max(DELAY_ROOM, round(symbols.widest(upwards + downwards)) + 6)
    end = pitch * len(values)

    canvas = Canvas()
    for index, (up, down) in enumerate(zip(upwards, downwards, strict=True)):
        if is_fir:
            _fir_stage(canvas, pitch * index, pitch, down)
        else:
            _all_pole_stage(canvas, pitch * index, pitch, up, down)
    turn = 0 if is_fir else end
    canvas.line("wire", (turn, 0), (turn, HEIGHT))
    symbols.junction(canvas, turn, 0)
    (canvas.line if is_fir else canvas.arrow)("wire", (-24, 0), (0, 0))
    canvas.arrow("wire", (end, 0), (end + 24, 0))
    spare = [(end, HEIGHT), (end + 24, HEIGHT)] if is_fir else [(0, HEIGHT), (-24, HEIGHT)]
    canvas.arrow("wire", *spare)
    canvas.text(source, -24, -19, "start", TEXT)
    canvas.text(sink, end + 24, -19, "end", TEXT)

    description = [f"Signal-flow diagram of a lattice of {len(values)} stage{'s' * (len(values) > 1)}."]
    if is_fir:
        description += [
            f"The input {source} feeds an upper and a lower path. The upper ends at the output {sink}.",
            "Each stage delays the lower path by one sample, then adds to each path the other times a gain.",
            f"From the input, the gains are {listed(downwards)}.",
        ]
    else:
        pairs = (f"{up} up with {down} down" for up, down in zip(upwards, downwards, strict=True))
        description += [
            f"The upper path runs from the input {source} to the output {sink}.",
            "The output returns along the lower path.",
            "Each stage delays the lower path by one sample, adds it times the upward gain to the upper, "
            "and adds that sum times the downward gain to the lower.",
            f"From the input, the gains are {listed(pairs)}.",
        ]
    return canvas.finish(description, alt)


def _cross_branch(canvas: Canvas, start: Point, adder: Point, text: str) -> None:
    """A diagonal from a junction into an adder. Its label lies outside the cross, on the junction's side."""
    run = complex(adder[0] - start[0], adder[1] - start[1])
    tip = complex(*adder) - ADDER * run / abs(run)
    symbols.junction(canvas, *start)
    symbols.adder(canvas, *adder)
    canvas.arrow("wire", start, (tip.real, tip.imag))
    x, y = symbols.multiplier(canvas, start, adder, 0.27)
    rightwards = run.real > 0
    canvas.text(
        text,
        x + (-10 if rightwards else 10),
        y + (5 if run.imag > 0 else -5),
        "end" if rightwards else "start",
    )


def _fir_stage(canvas: Canvas, x: float, pitch: float, gain: str) -> None:
    adders = x + pitch - ADDER
    cross = adders - CROSS + ADDER
    middle = (x + cross) / 2
    canvas.arrow("wire", (x, 0), (adders - ADDER, 0))
    canvas.arrow("wire", (x, HEIGHT), (middle - DELAY_WIDTH, HEIGHT))
    symbols.delay(canvas, middle, HEIGHT)
    canvas.arrow("wire", (middle + DELAY_WIDTH, HEIGHT), (adders - ADDER, HEIGHT))
    _cross_branch(canvas, (cross, 0), (adders, HEIGHT), gain)
    _cross_branch(canvas, (cross, HEIGHT), (adders, 0), gain)


def _all_pole_stage(canvas: Canvas, x: float, pitch: float, up: str, down: str) -> None:
    adders, cross, end = x + ADDER, x + CROSS, x + pitch
    middle = (cross + end) / 2
    canvas.line("wire", (adders + ADDER, 0), (end, 0))
    if x:
        canvas.arrowhead("ink", (x - 1, 0), (x, 0))
    canvas.arrow("wire", (end, HEIGHT), (middle + DELAY_WIDTH, HEIGHT))
    symbols.delay(canvas, middle, HEIGHT)
    canvas.arrow("wire", (middle - DELAY_WIDTH, HEIGHT), (adders + ADDER, HEIGHT))
    _cross_branch(canvas, (cross, 0), (adders, HEIGHT), down)
    _cross_branch(canvas, (cross, HEIGHT), (adders, 0), up)
