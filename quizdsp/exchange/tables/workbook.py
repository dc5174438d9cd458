"""The sheets of a workbook, each cell as the text that was typed into it."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice

from quizdsp.exchange.errors import TableError
from quizdsp.exchange.tables.cells import MAX_ROWS, Row

_ZIP_MARK = b"PK\x03\x04"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
_MAX_UNPACKED_BYTES = 60_000_000
_UNREADABLE = (
    "This is not a readable xlsx, ods or xls workbook, or it has a password. "
    "Open it in a spreadsheet and save it as plain xlsx or CSV."
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_MARK, _OLD_OFFICE_MARK))


def read_sheets(data: bytes) -> dict[str, list[Row]]:
    """The filled rows of each visible sheet. Of an xlsx, the one that was open comes first."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            return {name: _filled(rows) for name, rows in _sheets(data)}
    except TableError:
        raise
    except Exception as error:  # none of the libraries has one error for every damaged file
        raise TableError(_UNREADABLE) from error


def _sheets(data: bytes) -> Iterator[tuple[str, Iterator[Row]]]:
    """Each library is slow to import, and most files are CSV."""
    if data.startswith(_OLD_OFFICE_MARK):
        from quizdsp.exchange.tables import xls

        return xls.sheets(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
            raise TableError(f"The workbook unpacks to more than {_MAX_UNPACKED_BYTES // 10**6} MB.")
        if "content.xml" in archive.namelist():
            from quizdsp.exchange.tables import ods

            return ods.sheets(data)
    from quizdsp.exchange.tables import xlsx

    return xlsx.sheets(data)


def _filled(rows: Iterable[Row]) -> list[Row]:
    return list(islice((row for row in rows if row.width), MAX_ROWS + 1))
