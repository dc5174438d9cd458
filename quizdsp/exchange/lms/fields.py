"""The two things that an LMS can grade, and a question made of them. Texts are Markdown."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from quizdsp.authoring.variants.references import option_key
from quizdsp.authoring.variants.variant import Part, Variant

Method = Literal["as it is", "split into numbers", "values at stated points", "choice", "left out"]

_USUAL_FIGURES = 4


class UnsuitableError(Exception):
    """Why a part cannot be asked in some way, worded to follow "because"."""


@dataclass(frozen=True)
class WrongNumber:
    value: float
    tolerance: float
    feedback: str


@dataclass(frozen=True)
class NumberField:
    """Right within the absolute `tolerance` of `value`, or of any of `equivalents`, bounds included."""

    label: str
    value: float
    tolerance: float
    unit: str = ""
    equivalents: tuple[float, ...] = ()
    mistakes: tuple[WrongNumber, ...] = ()

    def accepts(self, value: float) -> bool:
        return any(abs(value - right) <= self.tolerance for right in (self.value, *self.equivalents))

    @property
    def figures(self) -> int:
        """How many significant figures are sure to be enough. It does not depend on the leading digits."""
        if not (self.value and self.tolerance):
            return 0
        return max(0, math.ceil(math.log10(5 * abs(self.value) / self.tolerance) - 1e-9))


@dataclass(frozen=True)
class Alternative:
    text: str
    is_right: bool
    feedback: str = ""


@dataclass(frozen=True)
class ChoiceField:
    alternatives: tuple[Alternative, ...]
    multiple: bool = False

    def keyed(self) -> list[tuple[str, Alternative]]:
        """With the letters by which a worked solution may name them."""
        return [(option_key(position), alternative) for position, alternative in enumerate(self.alternatives)]


Field = NumberField | ChoiceField


@dataclass(frozen=True)
class ConvertedPart:
    """`note` tells the student how to fill the fields in or, if there are none, the instructor why."""

    letter: str
    part: Part
    method: Method
    fields: tuple[Field, ...]
    note: str = ""


@dataclass(frozen=True)
class Question:
    variant: Variant
    parts: tuple[ConvertedPart, ...]

    @property
    def name(self) -> str:
        return f"{self.variant.title} (seed {self.variant.seed})"

    @property
    def fields(self) -> list[Field]:
        return [field for part in self.parts for field in part.fields]


def number_advice(fields: list[Field]) -> str:
    """Neither LMS works anything out, and Moodle reads 1/2 as 1."""
    numbers = [field for field in fields if isinstance(field, NumberField)]
    if not numbers:
        return ""
    advice = "Type numbers as decimals, with no fraction, symbol or unit."
    if not any(field.tolerance for field in numbers):
        return advice
    figures = max(_USUAL_FIGURES, *(field.figures for field in numbers))
    return f"{advice} If you round, keep at least {figures} significant figures."


def rounded(text: str, figures: int) -> str:
    """An answer with its long decimals cut short, as a student would write it."""
    return re.sub(
        r"\d+\.\d+(?:e[-+]?\d+)?", lambda found: f"{float(f'{float(found[0]):.{figures}g}'):.12g}", text
    )


def decimal_text(value: float) -> str:
    """Whole numbers in full, and others to the 12 figures that references have."""
    return str(int(value)) if value == int(value) and abs(value) < 1e21 else f"{value:.12g}"
