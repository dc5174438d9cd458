"""What a page shows of a graded design: its response over the mask, and the numbers for listening to it."""

import math
from dataclasses import dataclass

from markupsafe import Markup

from quizdsp.authoring.designs.measuring import measured
from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.formula.library.designs import design
from quizdsp.authoring.variants.variant import Part, PartGrade
from quizdsp.figures.masks import mask_plot

_AUDIBLE_RATES = (8_000, 48_000)


@dataclass(frozen=True)
class DesignView:
    """An unstable filter has neither a plot nor a sound. `rate` is the one at which the sound is played."""

    plot: Markup
    sound: dict[str, object]
    rate: int


def design_view(part: Part, text: str, grade: PartGrade | None) -> DesignView | None:
    """Nothing until the grade comes with its explanation, which an exam holds back."""
    if not (part.checks and grade and grade.feedback):
        return None
    try:
        system = measured(design(text))
    except FormulaError:
        return None
    if not system.is_stable:
        return None
    limits = [limit for check in part.checks for limit in check.limits]
    fs = next((limit.fs for limit in limits if limit.fs), None)
    rate = round(min(max(fs or 0, _AUDIBLE_RATES[0]), _AUDIBLE_RATES[1]))
    tones = {(limit.start + limit.end) / 2 for limit in limits} - {0, math.pi}
    sound = {
        "rate": rate,
        "tones": sorted(tones),
        "sections": [{"b": b.tolist(), "a": a.tolist()} for b, a in system.sections],
    }
    return DesignView(Markup(mask_plot(system.grid, system.gain_db, limits, fs).svg), sound, rate)
