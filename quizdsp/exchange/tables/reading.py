"""The one reader for uploaded tables."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, takewhile

from quizdsp.exchange.errors import RowsError, TableError
from quizdsp.exchange.tables import delimited, encodings, headers, workbook
from quizdsp.exchange.tables.cells import MAX_BYTES, MAX_COLUMNS, MAX_ROWS, Row, Table
from quizdsp.exchange.tables.headers import IsHeading as IsHeading

_ROWS_SEARCHED_FOR_HEADER = 30
_MARKUP = re.compile(r"\s*<(?:[!?]|(?:html|head|body|meta|table|div|style|workbook)[\s>])", re.IGNORECASE)
_SUMMARY_LABEL = re.compile(
    r"(?:grand|overall|class)?(?:totals?|sum|average|mean|median|count)|summe|gesamt|moyenne"
    r"|mittelwert|promedio|totale|totaal|итого|合计|合計|总计|平均"
)
_FIGURE = re.compile(r"[-+]?[\d.,\s]+%?|=.*")


@dataclass(frozen=True)
class _Candidate:
    """One way to read the file: a sheet of a workbook, or a text under one separator."""

    header: Row
    headings: int
    top: list[Row]
    rest: Iterator[Row]
    sheet: str = ""

    @property
    def rank(self) -> tuple[int, ...]:
        if self.sheet:
            return self.headings, any(map(headers.identifiers_in, self.top))
        return (
            self.headings,
            sum(map(headers.identifiers_in, self.top)),
            self.header.width,
            len(self.header.cells),
        )


def heading_key(heading: str) -> str:
    """A heading without its case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", heading).casefold())


def read_table(
    data: bytes, is_heading: IsHeading, *, encoding: str | None = None, header_row: int | None = None
) -> Table:
    """Read a workbook, a web page or separated text, judging by content and never by the file's name.

    The header row, the separator and the sheet are those in which `is_heading` recognises most cells.
    `header_row` overrules the first, and is 0 for a file with no header.
    """
    if len(data) > MAX_BYTES:
        raise TableError(f"The file is larger than {MAX_BYTES // 10**6} MB.")
    sources, notes = _sources(data, encoding)
    candidates = [found for sheet, rows in sources if (found := _candidate(rows, is_heading, sheet))]
    if not candidates:
        raise TableError("The file is empty.")
    best = max(candidates, key=lambda candidate: candidate.rank)
    if best.sheet and len(candidates) > 1:
        notes += (f"The workbook has several sheets. Only “{best.sheet}” was read.",)
    table = _table(best, header_row)
    notes += table.notes + tuple(
        f"Row {row.number} is left out: it sums up the others." for row in table.rows if _is_summary(row)
    )
    return replace(table, rows=tuple(row for row in table.rows if not _is_summary(row)), notes=notes)


def _sources(data: bytes, encoding: str | None) -> tuple[list[tuple[str, Iterator[Row]]], tuple[str, ...]]:
    if workbook.is_workbook(data):
        return [(name, iter(rows)) for name, rows in workbook.read_sheets(data).items()], ()
    text, notes = encodings.decode(data, encoding)
    if _MARKUP.match(text):
        from quizdsp.exchange.tables import markup  # slow to import

        return list(markup.sheets(text).items()), notes
    return [("", rows) for rows in delimited.readings(text)], notes


def _is_summary(row: Row) -> bool:
    """A label such as Total, followed by nothing but figures."""
    label, *figures = filter(None, row.cells)
    return bool(_SUMMARY_LABEL.fullmatch(heading_key(label))) and all(map(_FIGURE.fullmatch, figures))


def _candidate(rows: Iterator[Row], is_heading: IsHeading, sheet: str) -> _Candidate | None:
    top: list[Row] = []
    fault = None
    # A fault met under a separator that turns out to be the wrong one is no fault of the file's.
    try:
        for row in islice((row for row in rows if row.width), _ROWS_SEARCHED_FOR_HEADER):
            top.append(row)
    except TableError as error:
        fault = error

    def rest() -> Iterator[Row]:
        if fault:
            raise fault
        yield from (row for row in rows if row.width)

    return _Candidate(*headers.best_header(top, is_heading), top, rest(), sheet) if top or fault else None


def _table(candidate: _Candidate, header_row: int | None) -> Table:
    header, top = candidate.header, candidate.top
    rows = list(islice(chain(top, candidate.rest), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise TableError(f"The file has {MAX_ROWS:,} rows or more.")
    width = max(row.width for row in rows)
    if width > MAX_COLUMNS:
        raise TableError(f"The file has more than {MAX_COLUMNS:,} columns.")
    if header_row is None:
        header_row = header.number if candidate.headings or headers.stands_out(header, top) else 0
    if not header_row:
        return _headless(rows, width)
    header = next((row for row in rows if row.number == header_row), Row(0, ()))
    if not header.number:
        raise TableError(f"Row {header_row} is empty, so it cannot hold the headings.")
    notes = tuple(
        f"Row {row.number} is left out: it stands above the headings."
        for row in rows
        if row.number < header.number and row.width >= header.width - 1 and headers.identifiers_in(row)
    )
    return Table(header, _body(header, [row for row in rows if row.number > header.number]), notes)


def _headless(rows: list[Row], width: int) -> Table:
    titles = list(takewhile(lambda row: row.width == 1 < width and not headers.identifiers_in(row), rows))
    notes = (
        "The file has no row of headings, so its columns are known only by what they hold.",
        *(f"Row {row.number} is left out: it was taken for a title." for row in titles),
    )
    return Table(Row(0, ("",) * width), tuple(rows[len(titles) :]), notes)


def _body(header: Row, rows: list[Row]) -> tuple[Row, ...]:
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
