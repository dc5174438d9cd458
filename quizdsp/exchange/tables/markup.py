"""Web pages and Excel 2003's XML, which registries save under the name .xls."""

import re
from collections.abc import Iterator

from lxml import etree, html

from quizdsp.exchange.errors import TableError
from quizdsp.exchange.tables.cells import MAX_COLUMNS, DateCell, Row

_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"


def sheets(text: str) -> dict[str, Iterator[Row]]:
    """A page's tables are read as one, since a class may have a table for each section."""
    data = text.strip().encode(errors="replace")
    try:
        if re.search(r"<(?:\w+:)?Workbook\b", text[:2000]):
            book = etree.fromstring(data, etree.XMLParser(encoding="utf-8", resolve_entities=False))
            found = book.iter(f"{_EXCEL}Worksheet")
            return {sheet.get(f"{_EXCEL}Name", ""): iter(list(_excel_rows(sheet))) for sheet in found}
        page = html.document_fromstring(data, html.HTMLParser(encoding="utf-8"))
    except (etree.LxmlError, ValueError) as error:
        raise TableError("This HTML or XML file is damaged. Download it again.") from error
    if page.find(".//tr") is None:
        raise TableError("This is a web page with no table in it. Download the list as CSV or xlsx.")
    return {"": _page_rows(page)}


def _page_rows(page: html.HtmlElement) -> Iterator[Row]:
    etree.strip_elements(page, "script", "style", with_tail=False)
    for block in page.iter("br", "p", "div"):
        block.tail = f" {block.tail or ''}"
    spanning: dict[int, tuple[int, str]] = {}  # by column, the last row that a cell reaches, and its text
    innermost = (row for row in page.iter("tr") if row.find(".//tr") is None)
    for number, row in enumerate(innermost, 1):
        cells = {column: text for column, (last, text) in spanning.items() if last >= number}
        column = 0
        for cell in row.iterchildren("td", "th"):
            while column in cells:
                column += 1
            cells[column] = " ".join(cell.text_content().split())
            spanning[column] = (number + _span(cell, "rowspan") - 1, cells[column])
            column += _span(cell, "colspan")
        yield _row(number, cells)


def _span(cell: html.HtmlElement, name: str) -> int:
    found = re.match(r"[1-9][0-9]{0,4}", cell.get(name, ""))
    return int(found[0]) if found else 1


def _excel_rows(sheet: etree._Element) -> Iterator[Row]:
    number = 0
    for row in sheet.iter(f"{_EXCEL}Row"):
        number = int(row.get(f"{_EXCEL}Index", number + 1))
        cells, column = {}, 0
        for cell in row.iter(f"{_EXCEL}Cell"):
            column = int(cell.get(f"{_EXCEL}Index", column + 1))
            if (value := cell.find(f"{_EXCEL}Data")) is not None:
                text = "".join(value.itertext()).strip()
                cells[column - 1] = DateCell(text) if value.get(f"{_EXCEL}Type") == "DateTime" else text
            column += int(cell.get(f"{_EXCEL}MergeAcross", 0))
        yield _row(number, cells)


def _row(number: int, cells: dict[int, str]) -> Row:
    last = min(max(cells, default=0), MAX_COLUMNS)
    return Row(number, tuple(cells.get(column, "") for column in range(last + 1)))
