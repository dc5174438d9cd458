"""The workbooks of Excel 97 to 2003."""

import io
from collections.abc import Iterator

import xlrd
from xlrd.sheet import Cell, Sheet

from quizdsp.exchange.tables.cells import DateCell, Row, number_cell


def sheets(data: bytes) -> Iterator[tuple[str, Iterator[Row]]]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return ((sheet.name, _rows(book, sheet)) for sheet in book.sheets() if not sheet.visibility)


def _rows(book: xlrd.Book, sheet: Sheet) -> Iterator[Row]:
    for index in range(sheet.nrows):
        yield Row(index + 1, tuple(_text(book, cell) for cell in sheet.row(index)))


def _text(book: xlrd.Book, cell: Cell) -> str:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index or 0].format_key)
            number = number_cell(float(cell.value), (style and style.format_str) or "")
            number.formula = None
            return number
        case xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(float(cell.value), book.datemode)
            return DateCell(str(moment).removesuffix(" 00:00:00"))
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[int(cell.value)]
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
    return str(cell.value).strip()
