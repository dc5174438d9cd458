"""The one reader for uploaded tables."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from quizdsp.exchange.errors import RowsError, TableError
from quizdsp.exchange.tables import delimited, encodings, workbook
from quizdsp.exchange.tables.cells import MAX_BYTES, MAX_COLUMNS, MAX_ROWS, Row, Table

_ROWS_SEARCHED_FOR_HEADER = 30
_ZIP_MARK = b"PK\x03\x04"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
_SUMMARY_LABEL = re.compile(
    r"(?:grand|overall|class)?(?:totals?|sum|average|mean|median|count)|summe|gesamt|moyenne"
)
_FIGURE = re.compile(r"[-+]?[\d.,\s]+%?|=.*")

IsHeading = Callable[[str], bool]


@dataclass(frozen=True)
class _Candidate:
    """One way to read the file: a sheet of a workbook, or a text under one separator."""

    header: Row
    headings: int
    rows: Iterator[Row]
    sheet: str = ""

    @property
    def rank(self) -> tuple[int, int]:
        return self.headings, 0 if self.sheet else self.header.width


def heading_key(heading: str) -> str:
    """A heading without its case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", heading).casefold())


def read_table(data: bytes, is_heading: IsHeading, *, encoding: str | None = None) -> Table:
    """Read CSV, TSV or xlsx, judging by content and never by the file's name.

    The header row, the separator and the sheet are those in which `is_heading` recognises most cells.
    """
    if len(data) > MAX_BYTES:
        raise TableError(f"The file is larger than {MAX_BYTES // 10**6} MB.")
    if data.startswith(_OLD_OFFICE_MARK):
        raise TableError("This is an old .xls workbook or has a password. Save it as plain xlsx or CSV.")
    notes: tuple[str, ...] = ()
    if data.startswith(_ZIP_MARK):
        sources = [(name, iter(rows)) for name, rows in workbook.read_sheets(data).items()]
    else:
        text, notes = encodings.decode(data, encoding)
        sources = [("", rows) for rows in delimited.readings(text)]
    candidates = [found for sheet, rows in sources if (found := _find_header(rows, is_heading, sheet))]
    if not candidates:
        raise TableError("The file is empty.")
    best = max(candidates, key=lambda candidate: candidate.rank)
    if best.sheet and len(candidates) > 1:
        notes = (f"The workbook has several sheets. Only “{best.sheet}” was read.",)
    body = _body(best)
    notes += tuple(
        f"Row {row.number} is left out: it sums up the others." for row in body if _is_summary(row)
    )
    return Table(best.header, tuple(row for row in body if not _is_summary(row)), notes)


def _is_summary(row: Row) -> bool:
    """A label such as Total, followed by nothing but figures."""
    label, *figures = filter(None, row.cells)
    return bool(_SUMMARY_LABEL.fullmatch(heading_key(label))) and all(map(_FIGURE.fullmatch, figures))


def _find_header(rows: Iterator[Row], is_heading: IsHeading, sheet: str) -> _Candidate | None:
    top: list[Row] = []
    fault = None
    # A fault met under a separator that turns out to be the wrong one is no fault of the file's.
    try:
        for row in islice((row for row in rows if row.width), _ROWS_SEARCHED_FOR_HEADER):
            top.append(row)
    except TableError as error:
        fault = error

    def headings(row: Row) -> int:
        return sum(map(is_heading, row.cells[:MAX_COLUMNS]))

    header = max(top, key=lambda row: (headings(row), row.width), default=Row(0, ()))

    def below() -> Iterator[Row]:
        yield from (row for row in top if row.number > header.number)
        if fault:
            raise fault
        yield from (row for row in rows if row.width)

    return _Candidate(header, headings(header), below(), sheet) if top or fault else None


def _body(candidate: _Candidate) -> tuple[Row, ...]:
    header = candidate.header
    if header.width > MAX_COLUMNS:
        raise TableError(f"The file has more than {MAX_COLUMNS:,} columns.")
    rows = list(islice(candidate.rows, MAX_ROWS))
    if len(rows) == MAX_ROWS:
        raise TableError(f"The file has {MAX_ROWS:,} rows or more.")
    problems = [
        f"Row {row.number} has {row.width} cells, but the header in row {header.number} has {header.width}. "
        "Give every column a heading, and put quotation marks round a cell that holds the separator."
        for row in rows
        if row.width > header.width
    ]
    if problems:
        raise RowsError(problems)
    # Exports that were pasted together repeat their header.
    return tuple(row for row in rows if row.cells != header.cells)
