"""The workbooks of LibreOffice, which Moodle also writes."""

import io
import re
from collections.abc import Iterator

from odfdo import Document, Element

from quizdsp.exchange.tables.cells import MAX_COLUMNS, DateCell, FormulaCell, Row, number_cell


def sheets(data: bytes) -> Iterator[tuple[str, Iterator[Row]]]:
    document = Document(io.BytesIO(data))
    for index, table in enumerate(document.body.tables):
        if document.get_table_displayed(index):
            yield table.name or f"Sheet {index + 1}", _rows(table)


def _rows(table: Element) -> Iterator[Row]:
    """A run of like rows or cells is stored once, and the empty ones can run to a million."""
    first = 1
    for row in table.get_elements("descendant::table:table-row"):
        cells: list[str] = []
        for cell in row.children:
            cells += [_text(cell)] * min(_repeats(cell, "columns"), MAX_COLUMNS + 1 - len(cells))
        count, filled = _repeats(row, "rows"), tuple(cells[: Row(0, tuple(cells)).width])
        if filled:
            yield from (Row(number, filled) for number in range(first, first + count))
        first += count


def _repeats(element: Element, of: str) -> int:
    return int(element.get_attribute_string(f"table:number-{of}-repeated") or 1)


def _text(cell: Element) -> str:
    kind = cell.get_attribute_string("office:value-type")
    paragraphs = cell.get_elements("text:p")
    shown = "\n".join(paragraph.inner_text for paragraph in paragraphs).strip()
    formula = (cell.get_attribute_string("table:formula") or "").removeprefix("of:")
    if kind in ("date", "time"):
        return DateCell(shown or cell.get_attribute_string(f"office:{kind}-value"))
    if kind in ("float", "percentage", "currency") and not re.match("#[A-Z]|Err:", shown):
        value = float(cell.get_attribute_string("office:value") or "")
        number = number_cell(value, _format_of(value, shown))
        number.formula = formula
        return number
    if formula and not (kind or paragraphs):
        return FormulaCell(formula)
    return shown or cell.get_attribute_string("office:string-value") or ""


def _format_of(value: float, shown: str) -> str:
    """The number's format as Excel would state it, judged by what it shows."""
    if value >= 1000 and re.fullmatch(r"\d{1,3}(?:[.,]\d{3})+", shown):
        return "#,##0"
    return re.sub(r"\d", "0", shown) if shown.startswith("0") or shown.endswith("%") else ""
