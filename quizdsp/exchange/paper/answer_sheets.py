"""A table of answers typed in from paper: one row a student, one column a part."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import openpyxl
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from quizdsp.exchange.dealing import part_letter
from quizdsp.exchange.errors import RowsError, TableError
from quizdsp.exchange.paper import sheet_columns
from quizdsp.exchange.paper.versions import Exam, Version
from quizdsp.exchange.rosters.importing import identity_key
from quizdsp.exchange.rosters.reading import clean_identifier
from quizdsp.exchange.tables.cells import Row, Table
from quizdsp.exchange.tables.reading import heading_key, read_table

Place = tuple[int, int]  # a question and one of its parts, each counted from 0

_ROWS_NAMED = 10
_VERSION = re.compile(r"(?:v|versi\w+|variante?)?\s*(\d{1,6})(?:[.,]0*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Script:
    """One student's paper. `answers` has, for each question, the cell of each part by name."""

    row: int
    student: str
    version: int
    answers: tuple[Mapping[str, str], ...]


@dataclass(frozen=True)
class Sheet:
    scripts: tuple[Script, ...]
    notes: tuple[str, ...]


class _RowError(Exception):
    pass


def label(place: Place) -> str:
    return f"{place[0] + 1}{part_letter(place[1])}"


def places(versions: Sequence[Version]) -> list[Place]:
    """Every part that some version has."""
    found = {
        (question, part)
        for version in versions
        for question, drawn in enumerate(version)
        for part in range(len(drawn.variant.parts))
    }
    return sorted(found)


def blank_sheet(exam: Exam, students: Sequence[tuple[str, str]] = ()) -> bytes:
    """A workbook whose cells are all text, so that 1/2 stays 1/2. `students` are (id, name) pairs."""
    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Answers"
    headings = ["Student", "Name", "Exam code", "Version", *map(label, places(exam.versions))]
    for row in [
        headings,
        *([*student, exam.code] for student in students or [("", "")] * len(exam.versions)),
    ]:
        sheet.append([cell or None for cell in row])
    for column in range(1, len(headings) + 1):
        dimension = sheet.column_dimensions[get_column_letter(column)]
        dimension.number_format, dimension.width = "@", 20
        sheet.cell(1, column).font = Font(bold=True)
    for cells in sheet.iter_rows():
        for cell in cells:
            cell.number_format, cell.data_type = "@", "s"
    sheet.freeze_panes = "B2"
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def read_sheet(data: bytes, exam: Exam, encoding: str | None = None) -> Sheet:
    """Every script in the file, or an error that lists the rows at fault."""
    table = read_table(data, sheet_columns.is_heading, encoding=encoding)
    layout = _Layout(table, exam)
    scripts, problems, absent = [], [], []
    for row in table.rows:
        try:
            if script := layout.script(row):
                scripts.append(script)
            elif layout.student(row):
                absent.append(row.number)
        except _RowError as error:
            problems.append(f"Row {row.number}: {error}")
    problems += _repeated_students(scripts)
    if problems:
        raise RowsError(problems)
    if not scripts:
        raise TableError("The sheet has no rows with a student, a version and answers.")
    return Sheet(tuple(scripts), (*table.notes, *layout.notes, *_note_on_absent(absent)))


def _note_on_absent(rows: Sequence[int]) -> Iterator[str]:
    if len(rows) == 1:
        yield f"Row {rows[0]} is left out: it has no version and no answers."
    elif rows:
        named = ", ".join(map(str, rows[:_ROWS_NAMED]))
        more = f" and {len(rows) - _ROWS_NAMED} more" if rows[_ROWS_NAMED:] else ""
        yield f"Rows {named}{more} are left out: they have no version and no answers."


class _Layout:
    """What each column of a sheet holds."""

    def __init__(self, table: Table, exam: Exam) -> None:
        self._exam = exam
        self._header = table.header
        keys = [heading_key(cell) for cell in table.header.cells]
        self._student = sheet_columns.student_columns(table)
        self._version = sheet_columns.version_column(table.header)
        self._code = keys.index(sheet_columns.CODE_HEADING) if sheet_columns.CODE_HEADING in keys else None
        self._columns: dict[Place, int] = {}
        self.notes = list(self._place_columns(table))
        if "id" in keys and keys.index("id") not in self._student and "student" not in keys:
            used = " ".join(table.header.cell(column) for column in self._student)
            self.notes.append(f"Students are told apart by “{used}”, not by “ID”.")

    def student(self, row: Row) -> str:
        return clean_identifier(
            " ".join(word for column in self._student for word in row.cell(column).split())
        )

    def script(self, row: Row) -> Script | None:
        cells = {place: row.cell(column) for place, column in self._columns.items()}
        student = self.student(row)
        if not any(cells.values()) and not (student and row.cell(self._version)):
            return None
        if not student:
            raise _RowError("there is no student.")
        if (code := row.cell(self._code)) and code.upper() != self._exam.code:
            raise _RowError(f"the exam code is {code}, but these versions are those of {self._exam.code}.")
        number = self._version_number(row.cell(self._version))
        version = self._exam.versions[number - 1]
        printed = places([version])
        if missing := [label(place) for place in printed if place not in cells]:
            raise TableError(
                f"The header in row {self._header.number} has no column for {', '.join(missing)}."
            )
        if extra := [label(place) for place, cell in cells.items() if cell and place not in printed]:
            raise _RowError(f"there is an answer to {extra[0]}, but version {number} has no such part.")
        answers = tuple(
            {part.name: cells[question, index] for index, part in enumerate(drawn.variant.parts)}
            for question, drawn in enumerate(version)
        )
        return Script(row.number, student, number, answers)

    def _version_number(self, cell: str) -> int:
        found = _VERSION.fullmatch(cell)
        if not found or not 1 <= int(found[1]) <= len(self._exam.versions):
            raise _RowError(f"the version must be from 1 to {len(self._exam.versions)}, not “{cell}”.")
        return int(found[1])

    def _place_columns(self, table: Table) -> Iterator[str]:
        known = _headings(self._exam)
        for column, heading in enumerate(self._header.cells):
            if column in (*self._student, self._version):
                continue
            question, name = sheet_columns.part_heading(heading)
            place = known.get((question, name)) or known.get((question, name.lower()))
            if place is None:
                if not sheet_columns.is_heading(heading) and table.column(column):
                    yield f"Column {column + 1}, “{heading}”, is no part of this exam and was not graded."
            elif self._columns.setdefault(place, column) != column:
                raise TableError(
                    f"The header in row {self._header.number} has two columns for {label(place)}."
                )


def _headings(exam: Exam) -> dict[tuple[int, str], Place]:
    """The places that a heading's number and name can mean. A printed letter outranks a part's name."""
    every = places(exam.versions)
    named: dict[tuple[int, str], set[Place]] = {}
    for version in exam.versions:
        for question, drawn in enumerate(version):
            for index, part in enumerate(drawn.variant.parts):
                for number in (question + 1, 0):
                    named.setdefault((number, part.name), set()).add((question, index))
    known = {heading: min(meant) for heading, meant in named.items() if len(meant) == 1}
    for question, index in every:
        letter = part_letter(index)
        known[question + 1, letter] = known[question + 1, letter.upper()] = (question, index)
        if (question, 1) not in every:
            known[question + 1, ""] = (question, 0)
    return known


def _repeated_students(scripts: Sequence[Script]) -> Iterator[str]:
    first_rows: dict[str, int] = {}
    for script in scripts:
        if (first := first_rows.setdefault(identity_key("login", script.student), script.row)) != script.row:
            yield f"Row {script.row}: {script.student} is also in row {first}."
