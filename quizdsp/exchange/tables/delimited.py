"""Text with a separator between its cells."""

import csv
import io
import re
from collections.abc import Iterator

from quizdsp.exchange.errors import TableError
from quizdsp.exchange.tables.cells import Row

_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*[\r\n]+', re.IGNORECASE)
# The two ways in which a CSV file tells a spreadsheet to keep a cell as text.
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"|\'([-+=@\d].*)', re.DOTALL)


def readings(text: str) -> list[Iterator[Row]]:
    """The rows under each separator that the text may use."""
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise TableError(f"Line {line} has a null character. Save the file again as CSV UTF-8.")
    if declared := _SEPARATOR_LINE.match(text):
        return [_rows(text[declared.end() :], declared[1])]
    return [_rows(text, separator) for separator in _SEPARATORS]


def _rows(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline=None).readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = first_line = 0
    try:
        for number, cells in enumerate(reader, 1):
            # An unclosed quote would otherwise swallow the rows after it without a word.
            if any("\n" in cell for cell in cells):
                _check_quotes(lines[first_line : reader.line_num], separator, number)
            first_line = reader.line_num
            yield Row(number, tuple(map(_unwrap, cells)))
    except csv.Error:
        raise TableError(f"Row {number + 1} has an unclosed quotation mark or an overlong cell.") from None


def _check_quotes(lines: list[str], separator: str, number: int) -> None:
    try:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise TableError(f"Row {number} has a quotation mark that is never closed.") from None


def _unwrap(cell: str) -> str:
    cell = cell.strip().strip("\ufeff\u200b\u200e\u200f").strip()
    if kept := _KEPT_AS_TEXT.fullmatch(cell):
        return kept[1] or kept[2] or ""
    return cell
