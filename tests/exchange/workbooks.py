import io
import re
import zipfile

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


def with_results(data, result):
    """The workbook as a spreadsheet would save it, with this result for each formula."""
    kind = ' t="str"' if isinstance(result, str) else ""
    source, saved = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(saved, "w") as copy:
        for name in source.namelist():
            text = source.read(name).decode()
            copy.writestr(
                name, re.sub(r">(<f>[^<]*</f>)<v(?: ?/>|></v>)", rf"{kind}>\1<v>{result}</v>", text)
            )
    return saved.getvalue()
