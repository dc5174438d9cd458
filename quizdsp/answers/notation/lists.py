"""Find the items of a list, however it is bracketed and separated."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from quizdsp.answers.limits import MAX_ITEMS, MAX_NESTING, TOO_DEEP, TOO_MANY
from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.tokens import CLOSER
from quizdsp.answers.notation.units import is_unit
from quizdsp.answers.notation.vocabulary import vocabulary

_BRACKET = re.compile(r"[(){}[\]]")
_SEMICOLON = re.compile(r";")
_COMMA = re.compile(r",(?:\s*and\b)?|\band\b|&", re.IGNORECASE)
_CELL_BREAK = re.compile(r"(?<![ \t\r\n]) *[\t\r\n]\s*")
_SPACED_COMMA = re.compile(r",(?!\d)|(?<!\d),|\band\b|&", re.IGNORECASE)
_WORD = re.compile(r"\S+")
_DECIMAL_COMMA = re.compile(r"(?<![\d.,])(\d+),\d+(?![\d.,])")
_GROUP_OF_DIGITS = re.compile(r"-?0\d+")
_MATLAB_SCALE = re.compile(r"\d\.0+e[-+]\d+ \*(?=\s)")
_TRANSPOSE = re.compile(r"(?<=[)\]])(?:\.?'|\.T|\^\(?T\)?)$")
_ANGLE_BRACKETS = re.compile(r"^<(.*)>$")
_NUMPY_REAL = re.compile(r"-?\d+\.\d*(?:e[-+]\d+)?")
_NUMPY_IMAGINARY = re.compile(r"[-+]\d+\.\d*(?:e[-+]\d+)?j")
_OPERATORS = tuple("+-*/^±∓∠<=:≈↑")
_USE_COMMAS = "Where does one item end? Put commas between the items."


class Listed(NamedTuple):
    """The items, and what stands before and after their brackets: a common factor or a unit."""

    items: list[Text]
    before: Text | None = None
    after: Text | None = None


def split_list(text: Text, unit: str | None) -> Listed:
    text = text.sub(_TRANSPOSE, "").sub(_ANGLE_BRACKETS, r"(\1)")
    if scale := _MATLAB_SCALE.match(text.string):
        return Listed(split_list(text.cut(scale.end()), unit).items, text.cut(0, scale.end()))
    square = False
    while (groups := list(_groups(text))) == [(0, len(text))]:
        square, text = text.string[0] == "[", text.cut(1, -1)
    if not _COMMA.search(outline := _outline(text, groups)) and ";" not in outline:
        for start, end in groups:
            inner = text.cut(start + 1, end - 1)
            if not _follows_function(text.string[:start]):
                items = _split(inner, unit, text.string[start] == "[")
                if len(items) > 1 or (text.string[start] == "{" and is_unit(text.string[end:].strip(), unit)):
                    return Listed(items, text.cut(0, start), text.cut(end))
    return Listed(_split(text, unit, square))


def _follows_function(before: str) -> bool:
    return bool(re.search(r"(?:[a-zA-Z]{3}|[√^_]|ln|log\d+)$", before[-6:]))


def _groups(text: Text) -> Iterator[tuple[int, int]]:
    """The spans of the outermost brackets."""
    opened: list[int] = []
    for match in _BRACKET.finditer(text.string):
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


def _outline(text: Text, groups: list[tuple[int, int]]) -> str:
    """The text with everything in brackets masked, so that only the outer separators show."""
    pieces, done = [], 0
    for start, end in groups:
        pieces += [text.string[done:start], "#" * (end - start)]
        done = end
    return "".join(pieces) + text.string[done:]


def _split(text: Text, unit: str | None, square: bool) -> list[Text]:
    if not text:
        return []
    outline = _outline(text, list(_groups(text)))
    gaps = _separators(text, outline) or _spaces(text, outline, unit, square)
    items = text.between(gaps)
    if len(items) > 1 and not items[-1]:
        items.pop()
    if len(items) > MAX_ITEMS:
        raise items[MAX_ITEMS].error(TOO_MANY)
    for item in items:
        if not item:
            raise item.error("An item is missing here. Write 0 if it is zero.")
        if _GROUP_OF_DIGITS.fullmatch(item.string) and len(items) > 1:
            raise item.error(
                "Is this an item, or more digits of the one before? Write numbers as 1000 or 0.05."
            )
    return items


def _spans(pattern: re.Pattern[str], outline: str) -> list[tuple[int, int]]:
    return [match.span() for match in pattern.finditer(outline)]


def _separators(text: Text, outline: str) -> list[tuple[int, int]]:
    """Semicolons, commas or the breaks between pasted cells. Nothing, if spaces must do."""
    if ";" in outline:
        return _spans(_SEMICOLON, outline)
    commas, spaced = _spans(_COMMA, outline), _spans(_SPACED_COMMA, outline)
    if len(commas) == len(spaced) or "." in outline:
        return commas
    # Some commas stand between digits, and no number has a decimal point.
    if not spaced and (re.search(r"\d[a-z°]*\s+[-+^↑]?\d|\d\s*[-+±]\s*j?0,\d|^-0,\d+$", outline)):
        return []
    only_and = spaced and "," not in "".join(outline[start:end] for start, end in spaced)
    if only_and and re.search(r"(?<![\d,])0,\d", outline):
        return spaced
    pieces = [piece.string for piece in Text(outline).between(spaced)]
    decimals = [match for piece in pieces for match in _DECIMAL_COMMA.finditer(piece)]
    counted = len(decimals) == len(commas) - len(spaced)
    doubtful = len(decimals) > 1 or any(match[1] == "0" for match in decimals)
    if (spaced and counted and doubtful) or re.search(r"-0,\d", outline):
        message = "Do the commas separate items or mark decimals? Write 0.5, 0.25 or 0,5; 0,25."
        raise text.error(message, commas[0][0])
    return commas


def _spaces(text: Text, outline: str, unit: str | None, square: bool) -> list[tuple[int, int]]:
    """The spaces that separate items, as in MATLAB: `1 -2` is two items and `1 - 2` is one."""
    words = list(_WORD.finditer(outline))
    if _is_padded_numpy([word[0] for word in words]):
        return [(left.end(), right.start()) for left, right in pairwise(words) if left[0].endswith("j")]
    gaps: list[tuple[int, int]] = []
    doubts: list[int] = []
    certain, in_sum = square, False
    for left, right in pairwise(words):
        if _are_joined(left[0], right[0], unit):
            in_sum |= left[0] in ("+", "-") or "±" in left[0] + right[0][0]
            continue
        wide = bool(_CELL_BREAK.match(outline, left.end())) or right.start() - left.end() > 1
        splits_sum = (in_sum or "±" in left[0]) and (
            left[0].lstrip("±") in ("i", "j") or right[0][0].isalpha()
        )
        if not wide and (splits_sum or re.fullmatch(r"\+[\d.]*[ij][\d.]*", right[0])):
            doubts.append(right.start())
            continue
        certain |= wide or not (right[0][0].isalpha() or right[0][0] in "#√|")
        gaps.append((left.end(), right.start()))
        in_sum = False
    if certain and doubts:
        raise text.error(_USE_COMMAS, doubts[0])
    if re.search(r"(?:^|\s)±\S+\s+±\S", outline) and not gaps:
        raise text.error(_USE_COMMAS)
    return gaps if certain else []


def _are_joined(left: str, right: str, unit: str | None) -> bool:
    if left.endswith(_OPERATORS) or is_unit(right, unit):
        return not (left.endswith(("↑", "^")) and left[:-1][-1:].isdigit() and left[-1] == "↑")
    if right.startswith(_OPERATORS):
        return right in _OPERATORS or right[0] not in "+-^↑"
    word = vocabulary(()).lower.get(re.sub(r"^.*[^a-z√]", "", left[-12:].lower()))
    return right.lower() == "cis" or (word is not None and word.kind in ("function", "∠"))


def _is_padded_numpy(words: list[str]) -> bool:
    """NumPy lines up complex items with spaces inside them: `[1. +0.j  0.5-0.5j]`."""
    if not any(word[0] == "+" for word in words) and not any(
        re.search(r"\d\.?[-+].*j", word) for word in words
    ):
        return False
    rest = "".join(words)
    item = f"(?:{_NUMPY_REAL.pattern}{_NUMPY_IMAGINARY.pattern})+"
    return re.fullmatch(item, rest) is not None
