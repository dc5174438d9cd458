import io

import openpyxl


def workbook(rows, *, formats=None, prepare=None):
    """An xlsx file. `formats` maps a cell such as "A2" to its number format."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for address, number_format in (formats or {}).items():
        book.active[address].number_format = number_format
    if prepare:
        prepare(book)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
