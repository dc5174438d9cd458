"""Plots of magnitude and phase against frequency."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from quizdsp.figures import axes, inputs
from quizdsp.figures.axes import Scale, Tick, Ticks
from quizdsp.figures.canvas import TEXT, Canvas, Drawing
from quizdsp.figures.labels import caption
from quizdsp.figures.numerals import by_eye, decimal, listed, times_pi
from quizdsp.figures.polylines import thinned
from quizdsp.figures.sweeps import Floats, Sweep, System, phase_runs, sweep

MOST_TAPS = 129
MOST_POLES = 24
HIGHEST_FREQUENCY = 1e10
MOST_TURNS_DESCRIBED = 8
WIDTH = 310
HEIGHT = 130
PHASE_HEIGHT = 96
DYNAMIC_RANGE = 80
# A peak this far above most of the curve is a pole on the frequency axis, and leaves the plot.
UNBOUNDED = 1e4


@dataclass(frozen=True)
class FrequencyAxis:
    """Runs from `low` to `high` in its own unit, which is `radians` of the system's frequency."""

    name: str
    low: float
    high: float
    radians: float
    log: bool
    pi: bool

    def pixel(self, value: Any) -> Any:
        if self.log:
            return WIDTH * np.log(value / self.low) / math.log(self.high / self.low)
        return WIDTH * (value - self.low) / (self.high - self.low)

    def ticks(self) -> list[Tick]:
        if self.log:
            low, high = math.log10(self.low), math.log10(self.high)
            powers = axes.multiples(math.ceil((high - low) / 6), low, high)
            values = [10.0**power for power in powers] if len(powers) > 1 else [self.low, self.high]
            return [Tick(value, decimal(value)) for value in values]
        return (axes.pi_ticks if self.pi else axes.round_ticks)(self.low, self.high, 6)

    def rough(self, w: float) -> str:
        value, span = w / self.radians, self.high - self.low
        if self.pi:
            return times_pi(math.pi * by_eye(value / math.pi, span / math.pi))
        return decimal(value, 2) if self.log else decimal(by_eye(value, span), 10)


def response_plot(
    b: Sequence[complex],
    a: Sequence[complex] = (1,),
    show: str = "both",
    *,
    db: bool = False,
    analog: bool = False,
    span: Sequence[float] | None = None,
    log: bool = False,
    fs: float | None = None,
    floor: float | None = None,
    marks: Ticks = (),
    levels: Ticks = (),
    name: str = "H",
    alt: str | None = None,
) -> Drawing:
    """Frequency response of B/A: `show` is "magnitude", "phase" or "both", and `db` gives decibels.

    Coefficients are in ascending powers of z^-1 or, if `analog`, in descending powers of s. Frequency is
    in rad/sample from 0 to π, in Hz given `fs`, or in rad/s; `span=[low, high]` sets its range and `log`
    makes it logarithmic. `floor` is the lowest level shown in dB. For a specification, `marks` draws
    lines at frequencies and `levels` at magnitudes: each is a number or a pair such as [0.2*pi, "ω_p"].
    """
    inputs.one_of(show, "show", ("both", "magnitude", "phase"))
    system = _system(b, a, analog)
    x = _frequency_axis(system, span, log, fs)
    edges, limits = axes.given_ticks(marks, "marks", x.pi), axes.given_ticks(levels, "levels")
    if not all(x.low <= edge.value <= x.high for edge in edges):
        raise inputs.FigureError(f"marks must lie within the span, {x.low:g} to {x.high:g}")
    if not db and any(limit.value < 0 for limit in limits):
        raise inputs.FigureError("levels cannot be negative unless db is true")
    samples = sweep(system, x.low * x.radians, x.high * x.radians, x.log)
    function = f"{caption(name, 'name')}({'jΩ' if analog else 'e^{jω}'})"

    canvas, top = Canvas(), 0.0
    description = [f"Frequency response against {x.name}{', on a logarithmic scale' if x.log else ''}."]
    if show != "phase":
        title = f"|{function}|" + (" (dB)" if db else "")
        description += _magnitude_panel(
            canvas, system, samples, x, _Magnitude(title, db, floor, limits), edges
        )
        top = canvas.bottom + 36
    if show != "magnitude":
        description += _phase_panel(canvas, system, samples, x, f"∠{function} (rad)", top, edges)
    canvas.text(x.name, WIDTH, canvas.bottom + 12, "end", TEXT)
    if edges:
        phrases = (_guide(edge, x.rough(edge.value * x.radians)) for edge in edges)
        description.append(f"Dashed vertical lines mark {listed(phrases)}.")
    return canvas.finish(description, alt)


@dataclass(frozen=True)
class _Magnitude:
    title: str
    db: bool
    floor: float | None
    levels: list[Tick]

    def of(self, h: Any) -> Floats:
        size: Floats = np.abs(h)
        return 20 * np.log10(np.maximum(size, 1e-300)) if self.db else size

    def scale(self, samples: Sweep) -> tuple[Scale, list[Tick]]:
        sizes = np.sort(np.abs(samples.h))
        typical = sizes[len(sizes) * 19 // 20]
        unbounded = sizes[-1] > UNBOUNDED * typical and sizes[-1] > 100 * sizes[-4]
        levels = [level.value for level in self.levels]
        high = max([float(self.of((3 * typical if unbounded else sizes[-1]) or 1)), *levels])
        low = min([self._lowest(float(self.of(sizes[0])), high), *(v - 5 for v in levels)]) if self.db else 0
        step = axes.round_step(high - low, 5)
        # A shade over a round level, as ripple gives, is not worth a whole further division.
        top = max(high + 0.04 * (high - low), step * math.ceil(high / step - 0.25))
        bottom = step * math.floor(low / step + 0.05) if self.floor is None else low
        bottom = min(bottom, low) if high - low < DYNAMIC_RANGE - 1 else bottom
        ticks = [Tick(value, decimal(value, 10)) for value in axes.multiples(step, bottom, top)]
        return Scale(bottom, top, HEIGHT, 0), ticks

    def _lowest(self, least: float, high: float) -> float:
        if self.floor is None:
            return max(high - DYNAMIC_RANGE, min(least, high - 3))
        if (floor := inputs.real(self.floor, "floor")) > high - 0.001:
            raise inputs.FigureError(f"floor must be below the greatest magnitude, {high:.4g} dB")
        return floor


def _system(b: Any, a: Any, analog: bool) -> System:
    top = inputs.numbers(b, "b", MOST_POLES + 1 if analog else MOST_TAPS)
    bottom = inputs.numbers(a, "a", MOST_POLES + 1)
    if not any(bottom):
        raise inputs.FigureError("a must have a coefficient that is not zero")
    return System(np.array(top), np.array(bottom), bool(analog))


def _frequency_axis(system: System, span: Any, log: bool, fs: float | None) -> FrequencyAxis:
    if system.analog:
        if fs is not None:
            raise inputs.FigureError("fs applies only to a digital filter")
        name, radians, (low, high) = "Ω (rad/s)", 1.0, _analog_span(system, log)
    elif fs is None:
        name, radians, low, high = "ω (rad/sample)", 1.0, 0.01 if log else 0, math.pi
    elif (rate := inputs.real(fs, "fs")) > 0:
        name, radians, low, high = "f (Hz)", 2 * math.pi / rate, rate / 1000 if log else 0, rate / 2
    else:
        raise inputs.FigureError("fs must be positive")
    if span is not None:
        low, high = inputs.reals(span, "span", 2, 2)
    axes.check_spread(low, high, "span")
    if log and low <= 0:
        raise inputs.FigureError("a logarithmic span must start above zero")
    if max(-low, high) * radians > HIGHEST_FREQUENCY:
        raise inputs.FigureError(f"span must stay below {HIGHEST_FREQUENCY:g} rad/s")
    return FrequencyAxis(name, low, high, radians, bool(log), pi=not (system.analog or log or fs))


def digital_axis(fs: float | None) -> FrequencyAxis:
    """From 0 to π or, given a sampling rate, to half of it."""
    return _frequency_axis(_system([1], [1], False), None, False, fs)


def _analog_span(system: System, log: bool) -> tuple[float, float]:
    corners = system.corner_frequencies()
    if log:
        return 10.0 ** round(math.log10(min(corners)) - 1.01), 10.0 ** round(math.log10(max(corners)) + 1.01)
    step = axes.round_step(3 * max(corners), 6)
    return 0.0, step * math.ceil(3 * max(corners) / step - 1e-6)


def draw_frame(
    canvas: Canvas, x: FrequencyAxis, y: Scale, y_ticks: list[Tick], title: str, edges: list[Tick]
) -> None:
    canvas.line("axis", (0, y.end), (0, y.start), (WIDTH, y.start))
    for tick in y_ticks:
        canvas.line("grid", (0, y(tick.value)), (WIDTH, y(tick.value)))
    for tick in x.ticks():
        at = float(x.pixel(tick.value))
        canvas.line("grid", (at, y.end), (at, y.start + 4))
        canvas.place(tick.text, axes.rows_from(at, y.start + 15))
    axes.write_y_ticks(canvas, y, y_ticks, 0)
    is_top_panel = y.end == 0
    for edge in edges:
        at = float(x.pixel(edge.value))
        canvas.line("guide", (at, y.end), (at, y.start))
        if is_top_panel:
            canvas.place(edge.text, axes.rows_from(at, -12, -axes.ROW))
    canvas.text(title, 0, (canvas.top if is_top_panel else y.end - 3) - 13, "start", TEXT)


def draw_curve(canvas: Canvas, x: FrequencyAxis, y: Scale, w: Floats, values: Floats) -> None:
    ys = y.start + (np.clip(values, y.low, y.high) - y.low) * ((y.end - y.start) / y.span)
    canvas.line("accent", *thinned(list(zip(x.pixel(w / x.radians).tolist(), ys.tolist(), strict=True))))


def _magnitude_panel(
    canvas: Canvas, system: System, samples: Sweep, x: FrequencyAxis, panel: _Magnitude, edges: list[Tick]
) -> list[str]:
    y, ticks = panel.scale(samples)
    draw_frame(canvas, x, y, ticks, panel.title, edges)
    for level in panel.levels:
        canvas.line("guide", (0, y(level.value)), (WIDTH, y(level.value)))
    axes.write_y_ticks(canvas, y, panel.levels, WIDTH, right=True)
    values = panel.of(samples.h)
    for run in visible_runs(values, y):
        draw_curve(canvas, x, y, samples.w[run], values[run])

    def read(w: Floats) -> list[str]:
        return [
            "above the scale" if value > y.high
            else "below the scale" if value < y.low - y.span / 100
            else decimal(by_eye(value, y.span), 10)
            for value in panel.of(system.response(w)).tolist()
        ]  # fmt: skip

    def turns(kind: str, w: Floats) -> str:
        if len(w) > MOST_TURNS_DESCRIBED:
            ends = w[[0, -1]]
            return f"It has {len(w)} {kind}, from {' to '.join(_at(read(ends), ends, x))}."
        return f"Its {kind} are roughly: {listed(_at(read(w), w, x))}." if len(w) else ""

    levels = [_guide(level, decimal(by_eye(level.value, y.span), 10)) for level in panel.levels]
    return [
        f"{panel.title} is roughly {_at_ticks(read, samples, x, edges)}.",
        turns("peaks", samples.peaks[panel.of(system.response(samples.peaks)) > y.low + y.span / 200]),
        turns("dips", samples.dips),
        f"Dashed horizontal lines mark {listed(levels)}." if levels else "",
    ]


def visible_runs(values: Floats, y: Scale) -> list[slice]:
    """Stretches within the scale, each with the point on either side that takes it to the edge."""
    inside = np.concatenate([[False], (values >= y.low - 1e-9) & (values <= y.high), [False]])
    changes = np.flatnonzero(np.diff(inside)).tolist()
    return [
        slice(max(start - 1, 0), stop + 1) for start, stop in zip(changes[::2], changes[1::2], strict=True)
    ]


def _phase_panel(
    canvas: Canvas,
    system: System,
    samples: Sweep,
    x: FrequencyAxis,
    title: str,
    top: float,
    edges: list[Tick],
) -> list[str]:
    runs = phase_runs(samples)
    largest = max((float(np.abs(angles).max()) for _, angles in runs), default=math.pi)
    limit = math.pi / 2 if largest <= math.pi / 2 + 1e-6 else math.pi
    y = Scale(-limit, limit, top + PHASE_HEIGHT, top)
    draw_frame(canvas, x, y, axes.pi_ticks(-limit, limit, 4), title, edges)
    for w, angles in runs:
        draw_curve(canvas, x, y, w, angles)
    if not runs:
        return [f"{title} is undefined."]

    def in_pi(angle: float) -> str:
        return times_pi(math.pi * round(angle / math.pi * 20) / 20)

    def read(w: Floats) -> list[str]:
        drawn_w, drawn = (np.concatenate(column) for column in zip(*runs, strict=True))
        return [in_pi(drawn[np.abs(drawn_w - at).argmin()]) for at in w]

    jumps = [
        f"from {in_pi(before[-1])} to {in_pi(after[0])} at {x.rough(w[0])}"
        for (_, before), (w, after) in pairwise(runs)
    ]
    if len(jumps) > MOST_TURNS_DESCRIBED:
        jumps = [f"{len(jumps)} times, first {jumps[0]}"]
    return [
        f"{title} is roughly {_at_ticks(read, samples, x, edges)}.",
        f"It jumps {listed(jumps)}." if jumps else "",
    ]


def _at(readings: list[str], w: Floats, x: FrequencyAxis) -> list[str]:
    return [f"{reading} at {x.rough(at)}" for reading, at in zip(readings, w.tolist(), strict=True)]


def _at_ticks(
    read: Callable[[Floats], list[str]], samples: Sweep, x: FrequencyAxis, edges: list[Tick]
) -> str:
    ticks = sorted({tick.text: tick for tick in [*x.ticks(), *edges] if tick.text}.values())
    w = np.clip([tick.value * x.radians for tick in ticks], samples.w[0], samples.w[-1])
    return listed(f"{reading} at {tick.text}" for reading, tick in zip(read(w), ticks, strict=True))


def _guide(tick: Tick, position: str) -> str:
    return tick.text if axes.is_numeric(tick) else f"{tick.text} at about {position}".strip()
