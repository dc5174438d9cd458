"""A filter's gain drawn over the mask that it has to keep out of."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from quizdsp.figures import axes
from quizdsp.figures.axes import Scale
from quizdsp.figures.canvas import TEXT, Box, Canvas, Drawing
from quizdsp.figures.numerals import decimal, listed
from quizdsp.figures.responses import (
    HEIGHT,
    WIDTH,
    FrequencyAxis,
    digital_axis,
    draw_curve,
    draw_frame,
    visible_runs,
)
from quizdsp.figures.sweeps import Floats

_DETAIL_HEIGHT = 70
_NARROWEST = 5  # Pixels, so that a limit at a single frequency shows.
_HEADROOM_DB = 100


class Limit(NamedTuple):
    """From `start` to `end` rad/sample, keep between `low` and `high`. `fs` is for naming frequencies."""

    start: float
    end: float
    low: float
    high: float
    fs: float | None = None

    @property
    def is_one_frequency(self) -> bool:
        return self.start == self.end

    def frequency(self, w: float) -> str:
        return f"{w / math.tau * self.fs:.5g} Hz" if self.fs else f"{w / math.pi:.4g}π" if w else "0"

    def to_json(self) -> dict[str, float | None]:
        """JSON has no infinity, so a side with no limit is null."""
        return {
            name: None if value in (-math.inf, math.inf) else value for name, value in self._asdict().items()
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Limit":
        given = {name: value for name, value in data.items() if value is not None}
        return cls(**{"low": -math.inf, "high": math.inf, **given})


def mask_plot(
    grid: Floats, gain_at: Callable[[Floats], Floats], limits: Sequence[Limit], fs: float | None
) -> Drawing:
    """The whole response and, below it, the pass bands enlarged, where a fraction of a decibel decides."""
    # The limits' own frequencies too, or a null between two of the grid's would look too shallow.
    w = np.union1d(grid, [edge for limit in limits for edge in (limit.start, limit.end)])
    gain_db = gain_at(w)
    canvas, x = Canvas(), digital_axis(fs)
    levels = [level for limit in limits for level in (limit.low, limit.high) if math.isfinite(level)] or [0.0]
    top = float(np.clip(gain_db.max(), max(levels), max(levels) + _HEADROOM_DB))
    depth = max(top - min(levels), 8)
    _panel(
        canvas, x, Scale(min(levels) - depth / 2, top + depth / 8, HEIGHT, 0), "Gain (dB)", w, gain_db, limits
    )
    passed = [limit for limit in limits if limit.end > limit.start and math.isfinite(limit.high - limit.low)]
    if passed:
        low, high = min(limit.low for limit in passed), max(limit.high for limit in passed)
        if 0 < high - low < depth / 6:
            start, margin = canvas.bottom + 36, (high - low) / 2
            y = Scale(low - margin, high + margin, start + _DETAIL_HEIGHT, start)
            _panel(canvas, x, y, "Pass band, enlarged (dB)", w, gain_db, passed)
    canvas.text(x.name, WIDTH, canvas.bottom + 12, "end", TEXT)
    bands = [_described(limit, w, gain_db) for limit in limits]
    lead = f"Gain in dB against {x.name}, with the regions that it must keep out of shaded."
    return canvas.finish([lead, f"The gain is {listed(bands)}." if bands else ""], None)


def _panel(
    canvas: Canvas,
    x: FrequencyAxis,
    y: Scale,
    title: str,
    w: Floats,
    gain_db: Floats,
    limits: Sequence[Limit],
) -> None:
    draw_frame(canvas, x, y, axes.round_ticks(y.low, y.high, 5 if y.end == 0 else 3), title, [])
    for limit in limits:
        left, right = (float(x.pixel(edge / x.radians)) for edge in (limit.start, limit.end))
        spare = max(_NARROWEST - (right - left), 0) / 2
        left, right = max(left - spare, 0), min(right + spare, WIDTH)
        for level, outside in ((limit.low, y.start), (limit.high, y.end)):
            edge = y(min(max(level, y.low), y.high))
            if abs(edge - outside) > 0.1:
                canvas.rectangle("mask", Box(left, min(edge, outside), right, max(edge, outside)))
    for run in visible_runs(gain_db, y):
        draw_curve(canvas, x, y, w[run], gain_db[run])


def _described(limit: Limit, w: Floats, gain_db: Floats) -> str:
    inside = gain_db[(w >= limit.start) & (w <= limit.end)]
    least, most = (decimal(round(float(np.clip(pick(inside), -200, 200)), 1), 10) for pick in (min, max))
    if limit.is_one_frequency:
        return f"about {most} dB at {limit.frequency(limit.start)}"
    return f"{least} to {most} dB from {limit.frequency(limit.start)} to {limit.frequency(limit.end)}"
