"""Excel's workbooks."""

import datetime
import io
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from openpyxl import load_workbook

from quizdsp.exchange.tables.cells import MAX_COLUMNS, DateCell, FormulaCell, NumberCell, Row, number_cell


def sheets(data: bytes) -> Iterator[tuple[str, Iterator[Row]]]:
    @cache
    def book(*, results: bool) -> Any:
        return load_workbook(io.BytesIO(data), read_only=True, data_only=results)

    def rows(title: str) -> Iterator[Row]:
        """A workbook gives either formulas or their results, so the first formula opens it again."""
        results, reached = None, 0
        for number, cells in enumerate(_cells(book(results=False)[title]), 1):
            if any(cell.data_type == "f" for cell in cells):
                results = results or _cells(book(results=True)[title])
                saved, reached = next(islice(results, number - reached - 1, None)), number
                yield Row(number, tuple(map(_result, cells, saved)))
            else:
                yield Row(number, tuple(map(_text, cells)))

    typed = book(results=False)
    for sheet in sorted(typed.worksheets, key=lambda sheet: sheet is not typed.active):
        if sheet.sheet_state == "visible":
            yield sheet.title, rows(sheet.title)


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some writers state a size smaller than the sheet's
    return (cells[: MAX_COLUMNS + 1] for cells in sheet.iter_rows())


def _result(cell: Any, saved: Any) -> str:
    if cell.data_type != "f":
        return _text(cell)
    formula = str(getattr(cell.value, "text", cell.value))
    if saved.value is None and saved.data_type != "str":  # "str" marks a result that is an empty text
        return FormulaCell(formula)
    result = _text(saved)
    if isinstance(result, NumberCell):
        result.formula = formula
    return result


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return DateCell(str(value).removesuffix(" 00:00:00"))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return number_cell(value, cell.number_format or "")
    return str(value).strip()
