"""The people that a roster file lists."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from quizdsp.exchange.errors import RowsError, TableError
from quizdsp.exchange.rosters.columns import FIELDS, Columns, is_heading, platform_of, recognise
from quizdsp.exchange.tables.cells import DateCell, FormulaCell, Row, Table
from quizdsp.exchange.tables.reading import heading_key, read_table

IDENTIFIERS = ("email", "username", "student_number", "canvas_id")

_MAX_LENGTH = 200
_EMAIL = re.compile(r"[^@\s,;<>]+@[^@\s,;<>]+\.[^@\s,;<>]+")
_ROUNDED_NUMBER = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
_NO_VALUE = {"-", "–", "—", "n/a", "#n/a", "null"}
_STUDENT_ROLES = {"", "student", "learner", "studentenrollment", "teilnehmerin", "etudiant", "estudiante"}
_TEST_STUDENTS = {"studenttest", "teststudent"}


@dataclass(frozen=True)
class Person:
    row: int
    name: str = ""
    first_name: str = ""
    last_name: str = ""
    email: str = ""
    username: str = ""
    student_number: str = ""
    section: str = ""
    canvas_id: str = ""


@dataclass(frozen=True)
class Roster:
    """`notes` name each row that was passed over, and whatever had to be assumed."""

    people: tuple[Person, ...]
    platform: str | None
    notes: tuple[str, ...]


class _RowError(Exception):
    pass


def read_roster_table(data: bytes, encoding: str | None = None) -> Table:
    return read_table(data, is_heading, encoding=encoding)


def read_roster(table: Table, columns: Columns | None = None) -> Roster:
    """Every student, or an error that lists the rows at fault. `columns` overrules the header."""
    columns = recognise(table.header) if columns is None else columns
    _check_columns(table, columns)
    platform = platform_of(table.header)
    people: list[Person] = []
    notes, problems = list(table.notes), []
    for row in table.rows:
        try:
            values = {field: _value(row, field, column, platform) for field, column in columns.items()}
            if platform == "Canvas" and _is_canvas_furniture(row, values):
                continue
            if reason := _reason_to_pass_over(values, platform):
                notes.append(f"Row {row.number} is left out: {reason}.")
            else:
                people.append(_person(row.number, values))
        except _RowError as error:
            problems.append(f"Row {row.number}: {error}")
    people = _without_repeats(people, notes)
    problems += _shared_identifiers(people)
    if problems:
        raise RowsError(problems)
    if not people:
        raise TableError(" ".join(["The file lists no students.", *notes[:3]]))
    return Roster(tuple(people), platform, tuple(notes))


def clean_identifier(text: str) -> str:
    """An id without the ".0" that it gains in passing through a column of floats."""
    return re.sub(r"^(\d+)[.,]0$", r"\1", text)


def _check_columns(table: Table, columns: Columns) -> None:
    header = table.header
    if not columns.keys() & {"email", "username", "student_number"}:
        raise TableError(
            f"Row {header.number} was taken for the header, but none of its columns is headed Email, "
            "Username or Student number. Add a header row, or say which column is which."
        )
    if len(set(columns.values())) < len(columns):
        raise TableError("One column is chosen for two different things.")
    if any(_EMAIL.fullmatch(cell) for cell in header.cells):
        raise TableError(f"Row {header.number} holds a person, not headings. Add a header row above it.")


def _value(row: Row, field: str, column: int, platform: str | None) -> str:
    cell = row.cell(column)
    label = FIELDS[field].lower()
    if isinstance(cell, FormulaCell):
        raise _RowError(f"the {label} is a formula with no saved result. Paste its value instead.")
    text = " ".join(unicodedata.normalize("NFC", cell).split())
    if len(text) > _MAX_LENGTH:
        raise _RowError(f"the {label} is longer than {_MAX_LENGTH} characters.")
    if text.lower() in _NO_VALUE:
        return ""
    if field not in IDENTIFIERS:
        return text
    if isinstance(cell, DateCell) or _ROUNDED_NUMBER.fullmatch(text):
        raise _RowError(
            f"a spreadsheet has turned the {label} into {text}. "
            "Format the column as text and enter it again, or import the file as it was downloaded."
        )
    return clean_identifier(text.removeprefix("#") if platform == "Brightspace" else text)


def _is_canvas_furniture(row: Row, values: dict[str, str]) -> bool:
    """The rows of points and posting policies under the header."""
    return "pointspossible" in map(heading_key, row.cells) or not any(values.values())


def _reason_to_pass_over(values: dict[str, str], platform: str | None) -> str | None:
    name = heading_key(values.get("name") or values.get("last_name", "") + values.get("first_name", ""))
    if not any(values.values()):
        return "it names nobody"
    if platform == "Canvas" and name in _TEST_STUDENTS and not values.get("student_number"):
        return "it is Canvas's test student"
    if values.get("username", "").endswith("_previewuser"):
        return "it is Blackboard's preview user"
    if not _STUDENT_ROLES & set(map(heading_key, values.get("role", "").split(","))):
        return f"its role is {values['role']}, and a roster adds only students"
    return None


def _person(row: int, values: dict[str, str]) -> Person:
    person = Person(row, **{field: value for field, value in values.items() if field != "role"})
    email = person.email.lower().removeprefix("mailto:")
    if email and not _EMAIL.fullmatch(email):
        raise _RowError(f"“{person.email}” is not an email address.")
    identifier = email or person.username or person.student_number
    if not identifier:
        raise _RowError("there is no email address, username or student number. Add one, or delete the row.")
    first, last = person.first_name, person.last_name
    if person.name.count(",") == 1 and not (first or last):
        last, first = (piece.strip() for piece in person.name.split(","))
    joined = f"{first} {last}".strip()
    name = joined if first and last else person.name or joined or identifier
    return replace(person, name=name, first_name=first, last_name=last, email=email)


def _without_repeats(people: Sequence[Person], notes: list[str]) -> list[Person]:
    """A person who is listed once for each section counts once."""
    kept: dict[Person, Person] = {}
    for person in people:
        key = replace(person, row=0, section="")
        first = kept.setdefault(key, person)
        if first is not person:
            notes.append(f"Row {person.row} lists the same person as row {first.row}.")
            sections = dict.fromkeys(filter(None, [*first.section.split(", "), person.section]))
            kept[key] = replace(first, section=", ".join(sections))
    return list(kept.values())


def _shared_identifiers(people: Sequence[Person]) -> Iterator[str]:
    first_rows: dict[tuple[str, str], int] = {}
    for person in people:
        for field in IDENTIFIERS:
            value = getattr(person, field)
            if value and (first := first_rows.setdefault((field, value.lower()), person.row)) != person.row:
                yield (
                    f"Row {person.row}: the {FIELDS[field].lower()} {value} is also in row {first}, "
                    "with other details."
                )
                break
