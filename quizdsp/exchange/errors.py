from collections.abc import Sequence

from quizdsp.errors import QuizdspError

_PROBLEMS_SHOWN = 20


class TableError(QuizdspError):
    """A file that cannot be read as a table."""


class RowsError(TableError):
    """Everything that is wrong with a table's rows, so that one round of corrections is enough."""

    def __init__(self, problems: Sequence[str]) -> None:
        self.problems = list(problems[:_PROBLEMS_SHOWN])
        if len(problems) > _PROBLEMS_SHOWN:
            self.problems.append(f"There are {len(problems) - _PROBLEMS_SHOWN} more problems.")
        super().__init__("\n".join(self.problems))


class ExportError(QuizdspError):
    """An export that cannot be made as asked."""
