"""Read a vector or a matrix as MATLAB, Octave or NumPy prints it."""

import cmath
import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from quizdsp.answers.evaluation import no_value
from quizdsp.answers.limits import MAX_NESTING, TOO_DEEP
from quizdsp.answers.notation.text import Text

Row = list[complex]
ListReader = Callable[[Text], Sequence[complex]]

_NUMERAL = r"(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?+"
_LITERAL = re.compile(rf"[-+]?{_NUMERAL}(?: *+[-+] *+{_NUMERAL}[ij]|[ij])?(?:\s*+,\s*+|\s++|$)")
_DECIMAL_COMMA = re.compile(r"\d,\d")
_COMMON_FACTOR = re.compile(r"(\d\.0+e[-+]\d+) \*\s")
_EMPTY = re.compile(r"[({[\s]*[])}\s]*(?:\(0x[01]\))?|[01] ?[x*] ?[01] empty .*|Empty matrix.*")
_BRACKET = re.compile(r"[][(){}]")
_BETWEEN = re.compile(r"[\s,;]*")
_LINE = re.compile(r"\s*\n\s*")
_BLOCK = re.compile(r"\n\s*\n")
_SEMICOLON = re.compile(";")
_TRANSPOSE = re.compile(r"(?<=[])])(?:\.?'|\.T)$")


class Array(NamedTuple):
    """`ruled` says that brackets or semicolons part the rows, and not just the ends of lines."""

    rows: list[Row]
    ruled: bool = False

    @property
    def items(self) -> Row:
        return [item for row in self.rows for item in row]


def read_array(text: Text, read_list: ListReader) -> Array:
    """Plain numerals are read here, at any length. Anything else is left to `read_list`."""
    text = unwrapped(text)
    if _EMPTY.fullmatch(text.string):
        return Array([])
    inner = text.cut(1, -1) if groups_in(text) == [(0, len(text))] else text
    spans = groups_in(inner)
    if spans and all(inner.string[start] in "[{" or "," in inner.string[start:end] for start, end in spans):
        between = inner.between(spans)
        if all(_BETWEEN.fullmatch(gap.string) for gap in between):
            return Array([read_array(inner.cut(*span), read_list).items for span in spans], ruled=True)
    if ";" in inner.string and not _has_decimal_commas(inner):
        rows = [row for row in inner.split(_SEMICOLON) if row]
        return Array([_literals(row) or list(read_list(row)) for row in rows], ruled=True)
    return Array(_printed(inner) or [list(read_list(text.sub(_LINE, "  ")))])


def unwrapped(text: Text) -> Text:
    """Without a transpose, or the round brackets that `array(…)` leaves around square ones."""
    text = text.sub(_TRANSPOSE, "")
    while text.string.startswith("(") and groups_in(text) == [(0, len(text))]:
        inner = text.cut(1, -1)
        if groups_in(inner) != [(0, len(inner))]:
            break
        text = inner
    return text


def groups_in(text: Text) -> list[tuple[int, int]]:
    """The spans of the outermost brackets."""
    spans, opened = [], []
    for match in _BRACKET.finditer(text.string):
        if match[0] in "[({":
            opened.append(match.start())
            if len(opened) > MAX_NESTING:
                raise text.error(TOO_DEEP, match.start())
        elif not opened:
            raise text.error(f"This “{match[0]}” closes no bracket. Was all of it copied?", match.start())
        else:
            start = opened.pop()
            if not opened:
                spans.append((start, match.end()))
    if opened:
        raise text.error(f"This “{text.string[opened[-1]]}” is not closed. Was all of it copied?", opened[-1])
    return spans


def _has_decimal_commas(text: Text) -> bool:
    """Whether it may have: `0,5; 0,25`, but not `1,2,1; 1,0,1`."""
    string = text.string
    return "." not in string and bool(_DECIMAL_COMMA.search(string)) and not re.search(r",-?\d+,", string)


def _printed(text: Text) -> list[Row]:
    """Lines of numerals. MATLAB prints a wide matrix in blocks of columns, and may take a factor out."""
    factor = 1.0
    if common := _COMMON_FACTOR.match(text.string):
        factor, text = float(common[1]), text.cut(common.end())
    blocks = [[_literals(line) for line in block.split(_LINE)] for block in text.split(_BLOCK)]
    rows = [row for block in blocks for row in block]
    if not all(rows):
        return []
    if all(len(one) == len(other) for one, other in pairwise(blocks)):
        rows = [[item for piece in pieces for item in piece] for pieces in zip(*blocks, strict=True)]
    return [[factor * item for item in row] for row in rows]


def _literals(text: Text) -> Row:
    """The items if all are plain numerals, and otherwise nothing."""
    row, position = [], 0
    if _has_decimal_commas(text):
        return []
    while position < len(text):
        if not (match := _LITERAL.match(text.string, position)):
            return []
        row.append(complex(re.sub(r"[\s,]", "", match[0]).replace("i", "j")))
        position = match.end()
    if not all(map(cmath.isfinite, row)):
        raise no_value(OverflowError())
    return row
