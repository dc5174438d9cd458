"""Which row of a table, if any, holds its headings."""

import re
from collections.abc import Callable, Sequence

from quizdsp.exchange.tables.cells import MAX_COLUMNS, Row

IsHeading = Callable[[str], bool]

_ADDRESS = r"[^@\s,;<>]+@[^@\s,;<>]+\.[^@\s,;<>]+"
_NAMED_ADDRESS = re.compile(rf"([^<>@]*)<({_ADDRESS})>;?|()(?:mailto:)?({_ADDRESS});?", re.IGNORECASE)
_ID = re.compile(r"#?[A-Za-z]{0,3}\d{5,12}(?:[A-Za-z]|[.,]0)?")


def address_in(cell: str) -> tuple[str, str] | None:
    """The name, which may be empty, and the address of a cell such as `Ann Berg <ann@example.org>`."""
    found = "@" in cell and len(cell) < 400 and _NAMED_ADDRESS.fullmatch(cell)
    return ((found[1] or "").strip(" \"'"), found[2] or found[4]) if found else None


def is_id(cell: str) -> bool:
    return bool(_ID.fullmatch(cell))


def identifiers_in(row: Row) -> int:
    return sum(bool(address_in(cell)) or is_id(cell) for cell in row.cells[:MAX_COLUMNS])


def best_header(top: Sequence[Row], is_heading: IsHeading) -> tuple[Row, int]:
    """The row with most headings, else the widest, and how many it has."""

    def recurs(row: Row, column: int) -> bool:
        """As "Student" does in a column of roles."""
        return any(other.cell(column) == row.cells[column] and other.cells != row.cells for other in top)

    def headings(row: Row) -> int:
        cells = row.cells[:MAX_COLUMNS]
        count = sum(is_heading(cell) and not recurs(row, column) for column, cell in enumerate(cells) if cell)
        return 0 if any(map(address_in, cells)) or (count < 2 and identifiers_in(row)) else count

    counted = ((row, headings(row)) for row in top)
    return max(counted, key=lambda pair: (pair[1], pair[0].width), default=(Row(0, ()), 0))


def stands_out(header: Row, top: Sequence[Row]) -> bool:
    """Headings in an unknown language still show, as a row that names nobody above rows that do."""
    return not identifiers_in(header) and any(
        identifiers_in(row) for row in top if row.number > header.number
    )
