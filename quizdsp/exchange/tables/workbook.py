"""The sheets of an xlsx workbook, each cell as the text that was typed into it."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from quizdsp.exchange.errors import TableError
from quizdsp.exchange.tables.cells import MAX_COLUMNS, MAX_ROWS, DateCell, FormulaCell, Row

_MAX_UNPACKED_BYTES = 60_000_000
_UNREADABLE = "This is not a readable xlsx workbook. Open it in a spreadsheet and save it as xlsx or CSV."


def read_sheets(data: bytes) -> dict[str, list[Row]]:
    """The filled rows of each visible sheet, beginning with the sheet that was open when it was saved."""
    try:
        _check_size(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            sheets = _load(data, results=False)
            if any(isinstance(c, FormulaCell) for rows in sheets.values() for r in rows for c in r.cells):
                results = _load(data, results=True)
                return {name: _with_results(rows, results[name]) for name, rows in sheets.items()}
            return sheets
    except TableError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise TableError(_UNREADABLE) from error


def _check_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
            raise TableError(f"The workbook unpacks to more than {_MAX_UNPACKED_BYTES // 10**6} MB.")


def _load(data: bytes, *, results: bool) -> dict[str, list[Row]]:
    from openpyxl import load_workbook  # slow to import, and most files are CSV

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=results)
    sheets = sorted(book.worksheets, key=lambda sheet: sheet is not book.active)
    return {sheet.title: list(_rows(sheet)) for sheet in sheets if sheet.sheet_state == "visible"}


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some writers state a size smaller than the sheet's
    filled = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        row = Row(number, tuple(_text(cell) for cell in cells[: MAX_COLUMNS + 1]))
        if row.width:
            filled += 1
            yield row
        if filled > MAX_ROWS:
            return


def _with_results(rows: list[Row], results: list[Row]) -> list[Row]:
    by_number = {row.number: row for row in results}

    def resolved(row: Row) -> Row:
        result = by_number.get(row.number, row)
        return Row(row.number, tuple(result.cell(column) or cell for column, cell in enumerate(row.cells)))

    return [resolved(row) for row in rows]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "f":
        return FormulaCell(getattr(value, "text", value))
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return DateCell(str(value).removesuffix(" 00:00:00"))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value, cell.number_format or "")
    return str(value).strip()


def _number(value: float, number_format: str) -> str:
    if number_format.endswith("%"):
        return f"{value * 100:.15g}%"
    if value != int(value) or abs(value) >= 1e15:
        return f"{value:.15g}"
    # A format such as 000000 is how a spreadsheet shows an id's leading zeros.
    width = len(number_format) if re.fullmatch("0+", number_format) else 1
    return f"{int(value):0{width}d}"
