"""The one road from typed text to a verdict."""

import logging
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

from quizdsp.answers.errors import BadReferenceError, UnreadableAnswerError
from quizdsp.answers.forms import FORMS
from quizdsp.answers.kinds.base import SLIPS, Grader, Mark, Setting, Tolerance
from quizdsp.answers.kinds.choices import ChoiceGrader
from quizdsp.answers.kinds.curves import CurveGrader
from quizdsp.answers.kinds.equations import EquationGrader
from quizdsp.answers.kinds.expressions import ExpressionGrader
from quizdsp.answers.kinds.filters import FilterGrader
from quizdsp.answers.kinds.regions import RegionGrader
from quizdsp.answers.kinds.scalars import AngleGrader, ComplexGrader, IntegerGrader, NumberGrader
from quizdsp.answers.kinds.sequences import SequenceGrader
from quizdsp.answers.kinds.sets import SetGrader
from quizdsp.answers.kinds.signals import SignalGrader
from quizdsp.answers.kinds.written import WrittenGrader
from quizdsp.answers.notation.pasted import clean
from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.units import plain_unit
from quizdsp.answers.results import KINDS, CheckResult, Expected, Kind, Reading, Verdict
from quizdsp.answers.wording import NO_WORDING, Wording

_log = logging.getLogger(__name__)

_GRADERS: Mapping[Kind, type[Grader[Any]]] = {
    "number": NumberGrader,
    "integer": IntegerGrader,
    "complex": ComplexGrader,
    "angle": AngleGrader,
    "sequence": SequenceGrader,
    "signal": SignalGrader,
    "set": SetGrader,
    "expression": ExpressionGrader,
    "roc": RegionGrader,
    "choice": ChoiceGrader,
    "curve": CurveGrader,
    "text": WrittenGrader,
    "equation": EquationGrader,
    "filter": FilterGrader,
}
_VARIABLE_NAME = re.compile(r"[^\W\d_]\w{0,19}")
_FAULT = "The grader failed on this answer. The fault is ours, and it is flagged for the instructor."
_EXCERPT = 12


@lru_cache(maxsize=1024)
def _grader(kind: Kind, setting: Setting) -> Grader[Any]:
    if kind not in _GRADERS:
        raise BadReferenceError(f"There is no kind of answer called {kind!r}. Use one of {', '.join(KINDS)}.")
    grader = _GRADERS[kind]
    if setting.form and setting.form not in grader.forms:
        allowed = ", ".join(form for form in FORMS if form in grader.forms) or "none"
        raise BadReferenceError(
            f"A {kind} part cannot demand the form {setting.form!r}. Its forms: {allowed}."
        )
    for name in setting.variables:
        if not isinstance(name, str) or not _VARIABLE_NAME.fullmatch(name):
            raise BadReferenceError(f"{name!r} cannot name a variable. Use letters, then digits or _.")
    if not isinstance(setting.unit, str | None):
        raise BadReferenceError(f"The unit must be text, not {setting.unit!r}.")
    if setting.start is not None and (kind != "sequence" or not isinstance(setting.start, int)):
        raise BadReferenceError("Only a sequence has a start, and it is a whole number.")
    return grader(replace(setting, unit=plain_unit(setting.unit or "") or None))


def _read(grader: Grader[Any], typed: str) -> Any:
    if len(typed) > (most := grader.max_length):
        raise UnreadableAnswerError(f"An answer may hold at most {most:,} characters.", most)
    try:
        text = Text(typed).cut(0) if grader.by_hand else clean(typed)
        if not text:
            raise UnreadableAnswerError("No answer was given.")
        return grader.read(text)
    except UnreadableAnswerError as error:
        if error.position is None:
            raise
        raise UnreadableAnswerError(f"{error} {_place(typed, error.position)}", error.position) from None


# One answer is read as it is saved, then against its key, each mistake and what may follow through.
_read_lately = lru_cache(maxsize=512)(_read)


def _place(typed: str, position: int) -> str:
    excerpt = "".join(c if c.isprintable() else " " for c in typed[position : position + _EXCERPT]).strip()
    if not excerpt:
        return "(At the end.)"
    return f"(At character {position + 1}: “{excerpt}{'…' * (position + _EXCERPT < len(typed))}”)"


def _tolerance(name: str, value: float | None) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value < math.inf:
        raise BadReferenceError(f"{name} must be a number that is 0 or more, not {value!r}.")
    return value


class Key:
    """A reference, read once and ready to check answers against."""

    def __init__(self, expected: Expected) -> None:
        self.expected = expected
        setting = Setting(
            expected.variables,
            expected.unit or None,
            expected.form,
            expected.options,
            expected.start,
            expected.wording,
        )
        self._grader = _grader(expected.kind, setting)
        tolerance = Tolerance.of(_tolerance("rtol", expected.rtol), _tolerance("atol", expected.atol))
        if not isinstance(expected.reference, str):
            raise BadReferenceError(f"The reference must be text, not {expected.reference!r}.")
        any_form = _grader(expected.kind, replace(setting, form=None)) if setting.form else self._grader
        try:
            reference = _read(any_form, expected.reference)
        except UnreadableAnswerError as error:
            raise BadReferenceError(
                f"The reference {expected.reference[:80]!r} cannot be read. {error}"
            ) from None
        self._reference, self._tolerance = reference, tolerance
        self._mark = self._grader.marker(reference, tolerance)

    def allowances(self) -> list[float]:
        """How far, in the part's unit, the reference's number or each of its items may be missed by."""
        return self._grader.allowances(self._reference, self._tolerance)

    @cached_property
    def _mark_rounding(self) -> Callable[[Any, bool], Mark]:
        return self._grader.marker(self._reference, self._tolerance._replace(rounding_only=True))

    def check(self, answer: str, *, feedback: bool = True, rounding_only: bool = False) -> CheckResult:
        """Never raises. Without `feedback`, the message says nothing about the reference.

        With `rounding_only`, being within tolerance is not enough: the digits typed must be the reference's.
        """
        try:
            return self._check(answer, feedback, self._mark_rounding if rounding_only else self._mark)
        except UnreadableAnswerError as error:
            return CheckResult("invalid", 0.0, "", str(error))
        except Exception:
            _log.exception("The grader failed on %r against %r", answer, self.expected)
            return CheckResult("invalid", 0.0, "", _FAULT, fault=True)

    def verdict(self, answer: str, *, rounding_only: bool = False) -> Verdict:
        """That of `check`, without the work of wording it."""
        marker = self._mark_rounding if rounding_only else self._mark
        try:
            self._grader.check_figures(value := _read_lately(self._grader, answer))
            if not self._grader.by_hand:
                return "correct" if marker(value, False).score == 1 else "incorrect"
        except UnreadableAnswerError:
            return "invalid"
        except Exception:  # `check` logs it.
            return self.check(answer, feedback=False, rounding_only=rounding_only).verdict
        return "unmarked"

    def _check(self, answer: str, feedback: bool, marker: Callable[[Any, bool], Mark]) -> CheckResult:
        value = _read_lately(self._grader, answer)
        self._grader.check_figures(value)
        read_as = self._grader.show(value)
        if self._grader.by_hand:
            return CheckResult("unmarked", 0.0, read_as, "Only a person can mark a written answer.")
        mark = marker(value, feedback)
        if mark.score == 1:
            return CheckResult("correct", 1.0, read_as, "Correct.")
        if not feedback:
            return CheckResult("incorrect", mark.score, read_as, "Not correct.")
        advice = SLIPS[mark.slip] if mark.slip else mark.remark
        return CheckResult("incorrect", mark.score, read_as, f"Not correct. {advice}".strip(), mark.slip)


@lru_cache(maxsize=4096)
def prepare(expected: Expected) -> Key:
    """Raises `BadReferenceError` if the reference or its settings cannot be graded against."""
    return Key(expected)


def check(
    kind: Kind,
    reference: str,
    answer: str,
    *,
    variables: Sequence[str] = (),
    unit: str | None = None,
    rtol: float | None = None,
    atol: float | None = None,
    form: str | None = None,
    options: Sequence[str] = (),
    start: int | None = None,
    wording: Wording = NO_WORDING,
) -> CheckResult:
    """Grade one answer.

    >>> check("expression", "z/(z-0.8)", "1/(1 - 0.8z⁻¹)", variables=["z"]).verdict
    'correct'
    """
    expected = Expected(
        kind, reference, _names(variables), unit, rtol, atol, form, _names(options), start, wording
    )
    return prepare(expected).check(answer)


def read(
    kind: Kind,
    text: str,
    *,
    variables: Sequence[str] = (),
    unit: str | None = None,
    form: str | None = None,
    options: Sequence[str] = (),
    start: int | None = None,
    wording: Wording = NO_WORDING,
) -> Reading:
    """What `text` means, or `UnreadableAnswerError`. No reference is involved, so it is safe in an exam."""
    grader = _grader(kind, Setting(_names(variables), unit or None, form, _names(options), start, wording))
    value = _read_lately(grader, text)
    grader.check_figures(value)
    return Reading(value, grader.show(value), grader.typeset(value))


def notation_example(
    kind: Kind, *, variables: Sequence[str] = (), unit: str | None = None, form: str | None = None
) -> str:
    """Plain text for under an answer box, which reads on from "For example:"."""
    return _grader(kind, Setting(_names(variables), unit or None, form)).example()


def max_length(kind: Kind) -> int:
    """The most characters that an answer of this kind may hold."""
    return _GRADERS[kind].max_length


def _names(names: Sequence[str] | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names or ())
