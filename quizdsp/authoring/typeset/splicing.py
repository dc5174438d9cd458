"""Setting a value into an author's LaTeX so that `z - @{p}` never reads `z - -0.5`, nor `@{a}z` `1z`."""

import re

from quizdsp.authoring.typeset.fragments import Binding, Tex, bracketed

_LOOK_BACK = 24
_SYMBOL = r"\\(?:pi|omega|Omega|delta|theta|tau|cos|sin|tan|exp|ln|log|sqrt|operatorname|left\()(?![A-Za-z])"
_SPACE = r"(?:\s|\\,)*"
_FACTOR_FOLLOWS = re.compile(rf"{_SPACE}(?:[A-Za-z(]|{_SYMBOL})")
_NAMED_FACTOR_FOLLOWS = re.compile(rf"{_SPACE}(?:[A-Za-z]|(?!\\left){_SYMBOL})")
_TIMES_FOLLOWS = re.compile(r"\s*(?:\\cdot\b|\\times\b|/)")
_TIMES_BEFORE = re.compile(r"(?:\\cdot|\\times|/|\\pm|\\mp)\s*$")
_FACTOR_BEFORE = re.compile(
    rf"(?:(?<![\\A-Za-z])[A-Za-z]{{1,2}}|\\pi|(?<![_^])\d|\)|(?<!pt)(?<!em)\]){_SPACE}$"
)
_DIGIT_BEFORE = re.compile(r"(?<![_^])\d\s*$")
_EQUALS_BEFORE = re.compile(r"=\s*$")
_SIGN_BEFORE = re.compile(r"[-+]\s*$")
_NOTHING_TO_ADD_TO = re.compile(r"(?:^|[$({\[=<>,&]|\\(?:approx|le|ge|ne|to|quad|qquad|lvert| ))\s*$")
_COMMAND_BEFORE = re.compile(r"\\[A-Za-z]+$")


def splice(written: str, value: Tex, following: str) -> str:
    """The text so far with the value appended, given the text that will follow it."""
    before = written[-_LOOK_BACK:]
    if before.endswith(("^", "_")):
        return f"{written}{{{value.text}}}"
    if value.rounded and (equals := _EQUALS_BEFORE.search(before)):
        written = written[: -len(equals.group())] + r"\approx "
        before = written[-_LOOK_BACK:]
    if _needs_brackets(before, value, following):
        value = bracketed(value)
    text = value.text
    if text in ("1", "-1") and _NAMED_FACTOR_FOLLOWS.match(following) and not _TIMES_BEFORE.search(before):
        text = text[:-1]
    if value.negative and (sign := _SIGN_BEFORE.search(before)):
        written, text = _fold_signs(written[: -len(sign.group())], sign.group(), text)
    elif _DIGIT_BEFORE.search(before) and re.match(r"\d|\\frac", text):
        text = r" \cdot " + text
    elif _COMMAND_BEFORE.search(before):
        text = " " + text
    return written + text + (" " if following[:1].isalpha() and _COMMAND_BEFORE.search(text) else "")


def _needs_brackets(before: str, value: Tex, following: str) -> bool:
    if following.startswith("^") and not following.startswith((r"^\circ", r"^{\circ")):
        return value.binding < Binding.ATOM
    if value.binding == Binding.SUM:
        multiplied = _FACTOR_FOLLOWS.match(following) or _TIMES_FOLLOWS.match(following)
        if multiplied or before.rstrip().endswith("-"):
            return True
    return value.loose and bool(_TIMES_BEFORE.search(before) or _FACTOR_BEFORE.search(before))


def _fold_signs(written: str, sign: str, negative_text: str) -> tuple[str, str]:
    if sign.startswith("+"):
        return written + sign.replace("+", "-"), negative_text[1:]
    leading = _NOTHING_TO_ADD_TO.search(written[-_LOOK_BACK:])
    return written + ("" if leading else sign.replace("-", "+")), negative_text[1:]
