"""Reading an answer that is given in more than one way, as `11/6 ≈ 1.83` is."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from quizdsp.answers.errors import BadReferenceError, UnreadableAnswerError
from quizdsp.answers.kinds.base import Grader, Setting, Tolerance, V
from quizdsp.answers.limits import MAX_LENGTH
from quizdsp.answers.notation.text import Text
from quizdsp.answers.phrases.restatements import rounding_of, sides_of

T = TypeVar("T")


def read_restated(
    text: Text, setting: Setting, read: Callable[[Text, Setting], T], agree: Callable[[T, T, float], bool]
) -> T:
    """The value of the first side that is in the part's form. The others must agree with the first.

    `agree` is given two values, and the share by which the figures typed let them differ.
    """
    first, *later = sides = sides_of(text)
    if not later:
        return read(first, setting)
    any_form = replace(setting, form=None)
    value = read(first, any_form)
    for side in later:
        share = max(rounding_of(first, first=True), rounding_of(side, first=False))
        if not agree(value, read(side, any_form), share):
            raise side.error("This is not equal to what stands before it. Give the one that you mean.")
    if not setting.form:
        return value
    for side in sides[:-1]:
        with suppress(UnreadableAnswerError):
            return read(side, setting)
    return read(sides[-1], setting)


def agreement_of(grader: Grader[V]) -> Callable[[V, V, float], bool]:
    """For values of many numbers: the second agrees if it would be right with the first as its reference."""

    def agree(first: V, second: V, share: float) -> bool:
        if len(grader.show(first)) + len(grader.show(second)) > MAX_LENGTH:
            raise UnreadableAnswerError("This is too long to give twice. Give it once.")
        try:
            return grader.marker(first, Tolerance.of(None, None))(second, False).score == 1
        except BadReferenceError:
            return False

    return agree
