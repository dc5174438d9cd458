"""Rows of text, whichever kind of file they came from."""

import re
from dataclasses import dataclass

MAX_BYTES = 10_000_000
MAX_ROWS = 20_000
MAX_COLUMNS = 1_000


class DateCell(str):
    """A cell that the workbook holds as a date or time, whatever was typed into it."""


class FormulaCell(str):
    """A formula whose result the workbook does not hold."""


class NumberCell(str):
    """A cell that the workbook holds as a number, which may not be what was typed.

    `formula` is the one that gave it, or None if the file does not tell. `grouped`: it shows thousands.
    """

    formula: str | None = ""
    grouped: bool = False


def number_cell(value: float, number_format: str) -> NumberCell:
    if number_format.endswith("%"):
        return NumberCell(f"{value * 100:.15g}%")
    if value != int(value) or abs(value) >= 1e15:
        return NumberCell(f"{value:.15g}")
    # A format such as 000000 is how a spreadsheet shows an id's leading zeros.
    width = len(number_format) if re.fullmatch("0+", number_format) else 1
    cell = NumberCell(f"{int(value):0{width}d}")
    cell.grouped = "#,#" in number_format
    return cell


@dataclass(frozen=True)
class Row:
    """`number` is the row's number as a spreadsheet shows it."""

    number: int
    cells: tuple[str, ...]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last one that is filled."""
        return max((column + 1 for column, cell in enumerate(self.cells) if cell), default=0)


@dataclass(frozen=True)
class Table:
    """The header and the filled rows below it. `notes` say what had to be assumed in reading them.

    A file with no header gets one of empty cells, numbered 0.
    """

    header: Row
    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()

    @property
    def width(self) -> int:
        return max(row.width for row in (self.header, *self.rows))

    def column(self, column: int) -> list[str]:
        """The filled cells of a column."""
        return [cell for row in self.rows if (cell := row.cell(column))]
