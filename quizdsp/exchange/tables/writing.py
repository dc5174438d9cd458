"""CSV that a spreadsheet opens without running any of it."""

import codecs
import csv
import io
from collections.abc import Iterable, Iterator, Sequence

Value = str | int | float | None

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_CHUNK_CHARACTERS = 32_000


def stream_csv(rows: Iterable[Sequence[Value]], *, byte_order_mark: bool = True) -> Iterator[bytes]:
    """UTF-8 in chunks. Without the byte-order mark, Excel would assume a legacy code page."""
    if byte_order_mark:
        yield codecs.BOM_UTF8
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in rows:
        writer.writerow(map(_cell, row))
        if buffer.tell() > _CHUNK_CHARACTERS:
            yield buffer.getvalue().encode()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode()


def _cell(value: Value) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        is_formula = value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r"))
        return f"'{value}" if is_formula else value
    return f"{round(value, 4) + 0:.4f}".rstrip("0").removesuffix(".")
