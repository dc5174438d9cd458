"""The people that a roster file lists."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from quizdsp.exchange.errors import RowsError, TableError
from quizdsp.exchange.rosters.columns import FIELDS, Columns, has_left, is_heading, platform_of, recognise
from quizdsp.exchange.rosters.headings import WORDS
from quizdsp.exchange.tables.cells import DateCell, FormulaCell, Row, Table
from quizdsp.exchange.tables.headers import address_in
from quizdsp.exchange.tables.reading import heading_key, read_table

IDENTIFIERS = ("email", "username", "student_number", "canvas_id")

_MAX_LENGTH = 200
_ROUNDED_NUMBER = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
_NO_VALUE = {"-", "–", "—", "n/a", "#n/a", "null"}
_TEST_STUDENTS = {"studenttest", "teststudent"}
_TEST_LOGIN = re.compile(r"[0-9a-f]{40}")  # the name is translated, but not this
_FAMILY_NAME_FIRST = re.compile(r"[ぁ-鿿가-힣]+")
_SURNAME_FIRST = re.compile(r"([^,]*(?:, ?(?:[JS]r\.?|II|III|IV))?),([^,]*)")
_NO_ROLES = (
    "No column gives roles, so everyone listed becomes a student. Moodle's Participants download lists "
    "teachers too: filter it by role before you download it, or delete their rows."
)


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
    """`notes` name each row that was passed over, and whatever had to be assumed.

    `unused` names the filled columns from which nothing was taken.
    """

    people: tuple[Person, ...]
    platform: str | None
    notes: tuple[str, ...]
    unused: tuple[str, ...] = ()


class _RowError(Exception):
    pass


def read_roster_table(data: bytes, encoding: str | None = None, *, header_row: int | None = None) -> Table:
    table = read_table(data, is_heading, encoding=encoding, header_row=header_row)
    cells = [cell for row in table.rows for cell in row.cells if cell]
    if table.header.number or len(table.rows) > 1 or not all(map(address_in, cells)):
        return table
    # A mail program's line of recipients.
    return Table(Row(0, ("",)), tuple(Row(number, (cell,)) for number, cell in enumerate(cells, 1)))


def read_roster(table: Table, columns: Columns | None = None) -> Roster:
    """Every student, or an error that lists the rows at fault. `columns` overrules the header."""
    columns = recognise(table.header, table.rows) if columns is None else columns
    _check_columns(table, columns)
    platform = platform_of(table.header)
    people: list[Person] = []
    notes, problems = [*table.notes, *_cautions(table, columns, platform)], []
    status_heading = table.header.cell(columns.get("status"))
    for row in table.rows:
        try:
            values = {field: _value(row, field, column, platform) for field, column in columns.items()}
            if not people and _is_furniture(row, values, platform):
                continue
            if reason := _reason_to_pass_over(row, values, platform, status_heading):
                notes.append(f"Row {row.number} is left out: {reason}.{_whose(values)}")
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
    return Roster(tuple(people), platform, tuple(notes), tuple(_unused(table, columns)))


def clean_identifier(text: str) -> str:
    """An id without the ".0" that it gains in passing through a column of floats, in ASCII digits."""
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    return re.sub(r"^(\d+)[.,]0$", r"\1", text)


def _unused(table: Table, columns: Columns) -> Iterator[str]:
    for column in range(table.width):
        if column not in columns.values() and (cells := table.column(column)):
            yield table.header.cell(column) or f"column {column + 1} ({cells[0][:30]}, …)"


def _cautions(table: Table, columns: Columns, platform: str | None) -> Iterator[str]:
    begins_as_moodles = {columns.get("first_name"), columns.get("last_name")} == {0, 1}
    has_grades = any(heading.endswith(")") for heading in table.header.cells[2:])
    has_standing = "role" in columns or "status" in columns
    if platform in (None, "Moodle") and begins_as_moodles and not has_grades and not has_standing:
        yield _NO_ROLES
    if (column := columns.get("status")) is not None:
        heading = table.header.cell(column)
        kept = sorted({cell for cell in set(table.column(column)) if not has_left(heading, cell)})
        if len(kept) > 1 and (
            unknown := [cell for cell in kept if heading_key(cell) not in WORDS["present"]]
        ):
            yield f"Students with these statuses are taken to be in the class: {', '.join(unknown[:10])}."


def _check_columns(table: Table, columns: Columns) -> None:
    header = table.header
    if not columns.keys() & {"email", "username", "student_number"}:
        found = (
            f"Row {header.number} was taken for the header, but none of its columns is headed"
            if header.number
            else "The file has no header, and none of its columns is plainly"
        )
        raise TableError(
            f"{found} Email, Username or Student number. Add a header row, or say which column is which."
        )
    if len(set(columns.values())) < len(columns):
        raise TableError("One column is chosen for two different things.")
    if any(map(address_in, header.cells)):
        raise TableError(f"Row {header.number} holds a person, not headings. Add a header row above it.")


def _value(row: Row, field: str, column: int, platform: str | None) -> str:
    cell = row.cell(column)
    label = FIELDS[field].lower()
    if isinstance(cell, FormulaCell):
        raise _RowError(f"the {label} is a formula with no saved result. Paste its value instead.")
    text = " ".join(unicodedata.normalize("NFC", cell).split())
    if len(text) > _MAX_LENGTH:
        raise _RowError(f"the {label} is longer than {_MAX_LENGTH} characters.")
    if text.lower() in _NO_VALUE or (field == "section" and heading_key(text) in WORDS["no_section"]):
        return ""
    if field not in IDENTIFIERS:
        return text
    if isinstance(cell, DateCell) or _ROUNDED_NUMBER.fullmatch(text):
        raise _RowError(
            f"a spreadsheet has turned the {label} into {text}. "
            "Format the column as text and enter it again, or import the file as it was downloaded."
        )
    return clean_identifier(text.removeprefix("#") if platform == "Brightspace" else text)


def _is_furniture(row: Row, values: dict[str, str], platform: str | None) -> bool:
    """The rows of dates, points and posting policies under an LMS's header."""
    if any(values.get(field) for field in IDENTIFIERS):
        return False
    return (platform == "Canvas" and "canvas_id" in values) or heading_key(row.cell(0)) in WORDS["furniture"]


def _reason_to_pass_over(
    row: Row, values: dict[str, str], platform: str | None, status_heading: str
) -> str | None:
    name = heading_key(values.get("name") or values.get("last_name", "") + values.get("first_name", ""))
    username, role, status = (values.get(field, "") for field in ("username", "role", "status"))
    if not any(values.values()) or _is_remark(row):
        return "it names nobody"
    is_test_student = name in _TEST_STUDENTS or _TEST_LOGIN.fullmatch(username)
    if platform == "Canvas" and is_test_student and not values.get("student_number"):
        return "it is Canvas's test student"
    if username.endswith("_previewuser"):
        return "it is Blackboard's preview user"
    if platform == "Brightspace" and name.startswith("studentzz") and not values.get("student_number"):
        return "it is Brightspace's demo student"
    if role and WORDS["student_roles"].isdisjoint(map(heading_key, re.split("[,;]", role))):
        return f"its role is {role}, and a roster adds only students"
    if has_left(status_heading, status):
        return f"its {status_heading or 'status'} is {status}"
    return None


def _whose(values: dict[str, str]) -> str:
    """Who a row is about, to end a note with."""
    parted = f"{values.get('first_name', '')} {values.get('last_name', '')}".strip()
    labels = (values.get("name"), parted, *map(values.get, IDENTIFIERS))
    return next((f" ({label})" for label in labels if label), "")


def _is_remark(row: Row) -> bool:
    """A lone cell such as "Printed: 1 Sep 2026" or "25 students"."""
    first, *others = filter(None, row.cells)
    return not others and "@" not in first and bool(re.search(r": |：|^\d{1,4} [a-z]{3}|\d:\d\d", first))


def _person(row: int, values: dict[str, str]) -> Person:
    person = Person(
        row, **{field: value for field, value in values.items() if field not in ("role", "status")}
    )
    addressee, email = address_in(person.email) or ("", "")
    if person.email and not email:
        raise _RowError(f"“{person.email}” is not an email address.")
    identifier = email.lower() or person.username or person.student_number
    if not identifier:
        raise _RowError("there is no email address, username or student number. Add one, or delete the row.")
    whole, first, last = person.name or addressee, person.first_name, person.last_name
    if (parted := _SURNAME_FIRST.fullmatch(whole)) and not (first or last):
        last, first = (piece.strip() for piece in parted.groups())
    joined = last + first if _FAMILY_NAME_FIRST.fullmatch(last + first) else f"{first} {last}".strip()
    name = joined if first and last else whole or joined or identifier
    return replace(person, name=name, first_name=first, last_name=last, email=email.lower())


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
