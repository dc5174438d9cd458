"""The steps that every kind of answer goes through: read, show, typeset, mark."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Generic, NamedTuple, TypeVar

from quizdsp.answers.limits import MAX_LENGTH
from quizdsp.answers.notation.text import Text
from quizdsp.answers.results import Value
from quizdsp.answers.tolerance import DEFAULT_ATOL as DEFAULT_ATOL
from quizdsp.answers.tolerance import DEFAULT_RTOL as DEFAULT_RTOL
from quizdsp.answers.tolerance import Tolerance as Tolerance
from quizdsp.answers.wording import NO_WORDING, Wording

V = TypeVar("V", bound=Value)

SLIPS = {
    "sign": "Check the sign.",
    "conjugate": "This is the complex conjugate of the answer. Check the sign of j.",
    "degrees": "This looks like degrees, but a bare angle is in radians here. Add ° or convert it.",
    "radians": "This looks like radians, but a bare angle is in degrees here. Add rad or convert it.",
    "two-pi": "This is off by a factor of 2π. Check cycles against radians.",
    "prefix": "This is off by a power of 1000. Check the unit's prefix.",
    "figures": "This is close, but rounded too far. Keep at least three significant figures.",
    "reversed": "These are the right values in reverse order.",
    "origin": "The shape is right, but it is shifted in time. Check where n = 0 falls.",
    "delay": "This is off by a delay or an advance. Check the power of z.",
    "step": "This is right where the signal is on, but it should be zero elsewhere. Is a step missing?",
    "gain": "The shape is right, but the constant factor is not.",
    "sinc": "This is right if sinc(x) is sin(x)/x, but here it is sin(πx)/(πx). Divide its argument by π.",
    "repeats": "These are the right values, but check how many times each occurs.",
    "crossing": "Check the signs: a term changes its sign when it crosses the equals sign.",
    "boundary": "Check whether the boundary itself belongs to the region.",
    "side": "The boundary is right, but the region lies on its other side.",
}


@dataclass(frozen=True)
class Setting:
    """Everything about a part that reading may depend on. The reference is not in it."""

    variables: tuple[str, ...] = ()
    unit: str | None = None
    form: str | None = None
    options: tuple[str, ...] = ()
    start: int | None = None
    wording: Wording = NO_WORDING


class Mark(NamedTuple):
    """`slip` is a key of `SLIPS`. Both it and `remark` depend on the reference, so they are feedback."""

    score: float
    slip: str | None = None
    remark: str = ""


RIGHT = Mark(1.0)


class Grader(ABC, Generic[V]):
    """Reads and marks one kind of answer in one setting."""

    forms: ClassVar[frozenset[str]] = frozenset()
    # A person marks it, so its text is not cleaned, and its verdict is `unmarked`.
    by_hand: ClassVar[bool] = False
    max_length: ClassVar[int] = MAX_LENGTH

    def __init__(self, setting: Setting) -> None:
        self.setting = setting

    @abstractmethod
    def read(self, text: Text) -> V:
        """The value of cleaned text. Raises `UnreadableAnswerError`."""

    def check_figures(self, answer: V) -> None:
        """Raises `UnreadableAnswerError` if rounding has left nothing to grade, whatever the reference."""

    @abstractmethod
    def show(self, value: V) -> str:
        """Text that reads back as `value`."""

    @abstractmethod
    def typeset(self, value: V) -> str:
        """LaTeX for `value`."""

    @abstractmethod
    def mark(self, reference: V, answer: V, tolerance: Tolerance) -> Mark: ...

    def allowances(self, reference: V, tolerance: Tolerance) -> list[float]:
        """How far each number in `reference` may be missed by, for the kinds that consist of numbers."""
        return []

    def marker(self, reference: V, tolerance: Tolerance) -> Callable[[V, bool], Mark]:
        """`mark` for one reference, given an answer and whether feedback is wanted.

        A kind may keep its work on the reference between answers, and skip the search for slips.
        """
        return lambda answer, feedback: self.mark(reference, answer, tolerance)

    @abstractmethod
    def example(self) -> str:
        """An answer that shows the notation."""
