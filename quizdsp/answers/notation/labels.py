"""Drop what names an answer without being part of it: `X(z) =`, `ans =`, `≈`."""

import re

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.notation.parser import parse
from quizdsp.answers.notation.text import Text

_SIGN = re.compile(r"~=|:=|==?|[≈:]|\bis\b")
_ROUGHLY = re.compile(r"~(?!=)|(?:approx(?:imately|\.)?|about)\s", re.IGNORECASE)
_INNERMOST_BRACKETS = re.compile(r"[({[][^(){}[\]]*[)}\]]")
_SHAPE = re.compile(
    r"(?:[12]0 ?\*? ?(?=log)|1/)?[|∠<]?(?:[^\W\d]|[∠#])"
    r"(?:[\w\s|/^*'.#∞∠]|(?<=\d),(?=\d)|(?<=[a-z]{2})-(?=[a-z]{2}))*"
)
_SINGLE_NAME = re.compile(r"[^\W\d](?:_?\w)?(?:[([][^()[\]]*[)\]])?")
_HEDGE = re.compile(r"\b(?:or|not)\b", re.IGNORECASE)
_FULL_STOP = re.compile(r"(?:(?<=\d)\.{3}|(?<![.\s])[.;,]|\s[.;])\Z")
_DEPTH_STEPS = (("(", 1), ("[", 1), ("{", 1), (")", -1), ("]", -1), ("}", -1))
_LONGEST_LABEL = 80


def split_labels(text: Text, variables: tuple[str, ...] = ()) -> tuple[list[str], Text]:
    """The leading labels and the rest. One side of an equation, as in `1/2 = 0.5`, is not a label."""
    labels: list[str] = []
    while sign := _first_sign(text.string):
        label = text.cut(0, sign.start())
        if (label or (labels and sign[0] != "≈")) and not _is_label(label, variables):
            break
        labels.append(label.string)
        text = text.cut(sign.end())
    if roughly := _ROUGHLY.match(text.string):
        text = text.cut(roughly.end())
    return labels, text


def _first_sign(string: str) -> re.Match[str] | None:
    """The first that stands outside brackets, so not the one in `H(z=1)`."""
    sign = _SIGN.search(string, 0, _LONGEST_LABEL)
    while (
        sign
        and string[0] not in "([{"
        and sum(string.count(mark, 0, sign.start()) * step for mark, step in _DEPTH_STEPS) > 0
    ):
        sign = _SIGN.search(string, sign.end(), _LONGEST_LABEL)
    return sign


def without_full_stop(text: Text) -> Text:
    """The text without the punctuation that ends a sentence, a statement or a run of decimals."""
    stop = text.string[-1:] in ".;," and _FULL_STOP.search(text.string, max(0, len(text) - 3))
    return text.cut(0, stop.start()) if stop else text


def bare_value(text: Text, variables: tuple[str, ...] = ()) -> Text:
    return without_full_stop(split_labels(text, variables)[1])


def _is_label(label: Text, variables: tuple[str, ...]) -> bool:
    if _SINGLE_NAME.fullmatch(label.string):
        return True
    outline, found = label.string, 1
    while found:
        outline, found = _INNERMOST_BRACKETS.subn("#", outline)
    if (
        outline.endswith("/")
        or not _SHAPE.fullmatch(outline)
        or _HEDGE.search(outline)
        or not any(map(str.isalpha, label.string))
    ):
        return False
    try:
        parse(label, variables)
    except UnreadableAnswerError:
        return True
    return False
