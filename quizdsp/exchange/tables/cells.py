"""Rows of text, whichever kind of file they came from."""

from dataclasses import dataclass

MAX_BYTES = 10_000_000
MAX_ROWS = 20_000
MAX_COLUMNS = 1_000


class DateCell(str):
    """A cell that the workbook holds as a date or time, whatever was typed into it."""


class FormulaCell(str):
    """A formula whose result the workbook does not hold."""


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
    """The header and the filled rows below it. `notes` say what had to be assumed in reading them."""

    header: Row
    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
