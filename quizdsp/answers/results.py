"""What goes into the grader and what comes out."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from quizdsp.answers.systems.values import Design, Equation
from quizdsp.answers.tree import Node
from quizdsp.answers.wording import NO_WORDING, Wording

Kind: TypeAlias = Literal[
    "number",
    "integer",
    "complex",
    "angle",
    "sequence",
    "signal",
    "set",
    "expression",
    "roc",
    "choice",
    "curve",
    "text",
    "equation",
    "filter",
]
KINDS: tuple[Kind, ...] = get_args(Kind)
Verdict: TypeAlias = Literal["correct", "incorrect", "invalid", "unmarked"]
Scalar: TypeAlias = int | float | complex
Point: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Expected:
    """The right answer to one part, and how closely it must be met.

    `options` are a choice's keys. `start` is the index of a sequence's first item, if the question states it.
    """

    kind: Kind
    reference: str
    variables: tuple[str, ...] = ()
    unit: str | None = None
    rtol: float | None = None
    atol: float | None = None
    form: str | None = None
    options: tuple[str, ...] = ()
    start: int | None = None
    wording: Wording = NO_WORDING


@dataclass(frozen=True)
class CheckResult:
    """A verdict. `slip` names a common mistake; `fault` says that the grader failed, not the student."""

    verdict: Verdict
    score: float
    read_as: str
    message: str
    slip: str | None = None
    fault: bool = False


@dataclass(frozen=True)
class Samples:
    """A finite signal, whose first value stands at n = `start`."""

    start: int
    values: tuple[Scalar, ...]


@dataclass(frozen=True)
class Sketch:
    """A piecewise-linear function: its corners from left to right, and its impulses as (position, area)."""

    points: tuple[Point, ...]
    impulses: tuple[Point, ...]


@dataclass(frozen=True)
class Region:
    """Bounds on |z| or on Re(s).

    All z is 0 ≤ |z| ≤ inf; |z| > 0.5 includes infinity, and |z| < 2 the origin. Re(s) is open at ±inf.
    """

    variable: str
    lower: float
    upper: float
    lower_closed: bool
    upper_closed: bool


Value: TypeAlias = (
    Scalar | tuple[Scalar, ...] | tuple[str, ...] | Samples | Sketch | Region | Node | str | Equation | Design
)


@dataclass(frozen=True)
class Reading:
    """What a text was taken to mean. Typed back, `text` reads as the same value."""

    value: Value
    text: str
    latex: str
