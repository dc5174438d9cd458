"""Find the items of a list, however it is bracketed and separated."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from quizdsp.answers.limits import MAX_ITEMS, MAX_NESTING, TOO_DEEP, TOO_MANY
from quizdsp.answers.notation.brackets import BRACKET, outline_of
from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.tokens import CLOSER
from quizdsp.answers.notation.units import is_unit
from quizdsp.answers.notation.vocabulary import vocabulary

_SEMICOLON = re.compile(r";")
_COMMA = re.compile(r",(?:\s*and\b)?|\band\b|&", re.IGNORECASE)
_SPACED_COMMA = re.compile(r",(?!\d)|(?<!\d),|\band\b|&", re.IGNORECASE)
_WORD = re.compile(r"\S+")
_DECIMAL_COMMA = re.compile(r"(?<![\d.,])(\d+),\d+(?![\d.,])")
_GROUP_OF_DIGITS = re.compile(r"-?0\d+")
_LOST_COMMA = re.compile(r"[-^↑]*[\d./]+\s+-[\d./]+")
_LOOSE_MINUS = re.compile(r"(?:^|(?<=\s))[-^↑]*[\d./]++\s+-\s+[\d./]+(?!\S)")
_MATLAB_SCALE = re.compile(r"\d\.0+e[-+]\d+ \*(?=\s)")
_TRANSPOSE = re.compile(r"(?<=[)\]])(?:\.?'|\.T|\^\(?T\)?)$")
_IMAGINARY = re.compile(r"(?<![a-z])[ij](?![a-z])")
_ANGLE_BRACKETS = re.compile(r"^<(.*)>$")
_NUMPY_COMPLEX_ROW = re.compile(r"(?:-?\d+\.\d*(?:e[-+]\d+)?[-+]\d+\.\d*(?:e[-+]\d+)?j)+")
_SIGN_OF_DECIMAL_COMMAS = re.compile(r"\d[a-zA-Z°]*\s+[-+^↑]?\d|\d\s*[-+±]\s*j?0,\d|^[-±∓]j?0,\d[^,]*$")
_TIGHT_SEPARATOR = re.compile(r",[^\s\d]|[^\s\d],\d")
_NEGATIVE_ZERO = re.compile(r"[-±]0,\d")
_PLUS_IMAGINARY = re.compile(r"\+[\d.]*[ij][\d.]*")
_TWO_PAIRS = re.compile(r"(?<!\S)(±\S+)\s+±\S")
_LAST_NAME = re.compile(r"[a-z√]+$")
_ENDS_IN_FUNCTION = re.compile(r"(?:[a-zA-Z]{3}|[√^_]|ln|log\d+)$")
_OPERATORS = tuple("+-*/^±∓∠<=:≈↑")
_ROW = re.compile(r"\[ ?-?[\d./]+(?: +[-+][\d./]+)+ ?\]")
_USE_COMMAS = "Where does one item end? Put commas between the items."


class Listed(NamedTuple):
    """The items, and what stands before and after their brackets: a common factor or a unit."""

    items: list[Text]
    before: Text | None = None
    after: Text | None = None


def check_no_row(text: Text) -> None:
    """In a single value, MATLAB's row `[1 -0.5]` must not pass for a difference."""
    if "[" in text.string and (row := _ROW.search(text.string)):
        raise text.error(
            "Is this a list or a sum? Write a sum as (1 - 0.5), with round brackets.", row.start()
        )


def split_list(text: Text, unit: str | None) -> Listed:
    if text.string.endswith(("]'", ")'")) and _IMAGINARY.search(text.string):
        raise text.error("In MATLAB, ' also conjugates. Give the list without it.", len(text) - 1)
    text = text.sub(_TRANSPOSE, "").sub(_ANGLE_BRACKETS, r"(\1)")
    if scale := _MATLAB_SCALE.match(text.string):
        return Listed(_split(text.cut(scale.end()), unit, square=True), text.cut(0, scale.end()))
    square = False
    while (groups := list(_groups(text))) == [(0, len(text))]:
        square, text = text.string[0] == "[", text.cut(1, -1)
    outline = outline_of(text.string)
    for start, end in () if ";" in outline or _COMMA.search(outline) else groups:
        if _ENDS_IN_FUNCTION.search(text.string, max(0, start - 6), start):
            continue
        items = _split(text.cut(start + 1, end - 1), unit, text.string[start] == "[")
        if len(items) > 1 or (text.string[start] == "{" and is_unit(text.string[end:].strip(), unit)):
            return Listed(items, text.cut(0, start), text.cut(end))
    return Listed(_split(text, unit, square))


def _groups(text: Text) -> Iterator[tuple[int, int]]:
    """The spans of the outermost brackets."""
    opened: list[int] = []
    for match in BRACKET.finditer(text.string):
        if match[0] in CLOSER:
            opened.append(match.start())
            if len(opened) > MAX_NESTING:
                raise text.error(TOO_DEEP, match.start())
        elif not opened:
            raise text.error(
                f"This “{match[0]}” closes no bracket. Remove it or add the other.", match.start()
            )
        elif CLOSER[text.string[opened[-1]]] != match[0]:
            break
        else:
            start = opened.pop()
            if not opened:
                yield start, match.end()
    if opened:
        opener = text.string[opened[-1]]
        raise text.error(f"This “{opener}” is not closed. Add “{CLOSER[opener]}” where it ends.", opened[-1])


def _split(text: Text, unit: str | None, square: bool) -> list[Text]:
    if not text:
        return []
    outline = outline_of(text.string)
    gaps = _separators(text, outline) or _spaces(text, outline, unit, square)
    items = text.between(gaps)
    if len(items) > 1 and not items[-1]:
        items.pop()
    if len(items) > MAX_ITEMS:
        raise items[MAX_ITEMS].error(TOO_MANY)
    for item in items:
        if not item:
            raise item.error("An item is missing here. Write 0 if it is zero.")
        if _LOST_COMMA.fullmatch(item.string):
            raise item.error(_USE_COMMAS)
        if _GROUP_OF_DIGITS.fullmatch(item.string) and len(items) > 1:
            raise item.error(
                "Is this an item, or more digits of the one before? Write numbers as 1000 or 0.05."
            )
    return items


def _spans(pattern: re.Pattern[str], outline: str) -> list[tuple[int, int]]:
    return [match.span() for match in pattern.finditer(outline)]


def _separators(text: Text, outline: str) -> list[tuple[int, int]]:
    """Semicolons, commas or "and". Nothing, if spaces must do."""
    if ";" in outline:
        return _spans(_SEMICOLON, outline)
    commas, spaced = _spans(_COMMA, outline), _spans(_SPACED_COMMA, outline)
    tight = _TIGHT_SEPARATOR.search(outline) and not _NEGATIVE_ZERO.search(outline)
    if len(commas) == len(spaced) or "." in outline or tight:
        return commas
    # Some commas stand between digits, and no number has a decimal point.
    if not spaced and _SIGN_OF_DECIMAL_COMMAS.search(outline):
        return []
    decimals = [match[1] for match in _DECIMAL_COMMA.finditer(_SPACED_COMMA.sub(" ", outline))]
    could_be_decimals = spaced and len(decimals) == len(commas) - len(spaced)
    if could_be_decimals and "0" in decimals and not any(outline[start] == "," for start, _ in spaced):
        return spaced
    if (could_be_decimals and (len(decimals) > 1 or "0" in decimals)) or _NEGATIVE_ZERO.search(outline):
        message = "Do the commas separate items or mark decimals? Write 0.5, 0.25 or 0,5; 0,25."
        raise text.error(message, commas[0][0])
    return commas


def _spaces(text: Text, outline: str, unit: str | None, square: bool) -> list[tuple[int, int]]:
    """The spaces that separate items, as in MATLAB: `1 -2` is two items and `1 - 2` is one.

    A space before a name or a bracket may be a product, as in `0.9 exp(j)`. It separates only in square
    brackets, or when some other space certainly does.
    """
    words = list(_WORD.finditer(outline))
    if _is_padded_numpy([word[0] for word in words]):
        return [(left.end(), right.start()) for left, right in pairwise(words) if left[0].endswith("j")]
    gaps: list[tuple[int, int]] = []
    doubts: list[int] = []
    certain, in_sum = square, False
    for left, right in pairwise(words):
        in_sum |= left[0] in ("+", "-") or "±" in left[0]
        if _are_joined(left[0], right[0], unit):
            continue
        wide = outline[left.end() : right.start()] != " "
        if not wide and _may_be_one_value(left[0], right[0], in_sum):
            doubts.append(right.start())
            continue
        certain |= wide or not (right[0][0].isalpha() or right[0][0] in "#√|")
        gaps.append((left.end(), right.start()))
        in_sum = False
    if certain and doubts:
        raise text.error(_USE_COMMAS, doubts[0])
    if certain and gaps and (loose := _LOOSE_MINUS.search(outline)):
        raise text.error(_USE_COMMAS, loose.start())  # A typeset row copies -2 as "- 2".
    if not gaps and (pair := _TWO_PAIRS.search(outline)):
        raise text.error(_USE_COMMAS, pair.end(1))
    return gaps if certain else []


def _may_be_one_value(left: str, right: str, in_sum: bool) -> bool:
    """As in `1 + j 2`, `1 + 2 j` and `1 +2j`."""
    if in_sum and (left.lstrip("±") in ("i", "j") or right[0].isalpha()):
        return True
    return _PLUS_IMAGINARY.fullmatch(right) is not None


def _are_joined(left: str, right: str, unit: str | None) -> bool:
    if left.endswith(_OPERATORS):
        return not (left[-1] == "↑" and left[:-1][-1:].isdigit())
    if right.startswith(_OPERATORS):
        return right in _OPERATORS or right[0] not in "+-^↑"
    if is_unit(right, unit) or right.lower() == "cis":
        return True
    name = _LAST_NAME.search(left[-12:].lower())
    word = vocabulary(()).lower.get(name[0]) if name else None
    return word is not None and word.kind in ("function", "∠")


def _is_padded_numpy(words: list[str]) -> bool:
    """NumPy lines up complex items with spaces inside them: `[1. +0.j  0.5-0.5j]`."""
    return _NUMPY_COMPLEX_ROW.fullmatch("".join(words)) is not None
