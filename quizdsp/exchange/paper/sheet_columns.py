"""Which columns of an answer sheet hold the student and the version, and which part a heading names."""

import re
from typing import NamedTuple

from quizdsp.exchange.errors import TableError
from quizdsp.exchange.rosters import columns as roster_columns
from quizdsp.exchange.rosters.headings import meaning_of, mentions
from quizdsp.exchange.tables.cells import Row, Table
from quizdsp.exchange.tables.reading import heading_key

CODE_HEADING = "examcode"

# From the most to the least telling.
_TELLING = (
    ["student"],
    ["student_number"],
    ["username"],
    ["email"],
    ["short_id"],
    ["name"],
    ["first_name", "last_name"],
)
_VERSION_HEADINGS = ("version", "versionnumber", "examversion", "variant")
_NUMBER = r"(?:(?:q|question|problem|frage|aufgabe|pregunta|exercice)\.?\s*)?(\d{1,4})"
_BARE = re.compile(rf"{_NUMBER}[\s.:_(-]*([^\W\d]\w*)?\)?", re.IGNORECASE)
# A form's heading goes on with the question. In "2. A filter has", the A is no part's letter.
_WORDED = re.compile(
    rf"{_NUMBER}(?:[\s.,:_-]*(?:part\s*)?[(\[]?([a-z])(?:[)\].:]|\s+[–—-]|$)|[._-]?([a-z])\s|[.):]\s|\s+[–—-]\s)(.*)",
    re.IGNORECASE | re.DOTALL,
)
_ABOUT_AN_ANSWER = re.compile(r"(?:.*\[|\W*)(?:score|points|marks|feedback|comments?)\W*", re.I | re.DOTALL)


class PartHeading(NamedTuple):
    """`question` is 0 where the heading can only be a part's name."""

    question: int
    name: str


def is_heading(cell: str) -> bool:
    return roster_columns.is_heading(cell) or _names_version(cell) or heading_key(cell) == CODE_HEADING


def part_heading(heading: str) -> PartHeading:
    if found := _BARE.fullmatch(heading):
        return PartHeading(int(found[1]), found[2] or "")
    if (found := _WORDED.fullmatch(heading)) and not _ABOUT_AN_ANSWER.fullmatch(found[4]):
        return PartHeading(int(found[1]), found[2] or found[3] or "")
    return PartHeading(0, heading)


def version_column(header: Row) -> int:
    keys = [heading_key(cell) for cell in header.cells]
    plain = [keys.index(key) for key in _VERSION_HEADINGS if key in keys]
    worded = [column for column, cell in enumerate(header.cells) if _names_version(cell)]
    if not plain and not worded:
        raise _no_column(header, "Version")
    return (plain or worded)[0]


def student_columns(table: Table) -> list[int]:
    """The column that best says whose each script is, or the two that hold the halves of a name."""
    headings = table.header.cells
    keys = [heading_key(heading) for heading in headings]
    firsts = tuple(
        heading if keys.index(keys[column]) == column else "" for column, heading in enumerate(headings)
    )
    found = roster_columns.recognise(Row(table.header.number, firsts), table.rows)
    if "student" in keys:
        found["student"] = keys.index("student")
    if (column := found.get("student_number")) is not None and _may_count_responses(table, column):
        del found["student_number"]
        found["counter" if roster_columns.is_counter(table.column(column)) else "short_id"] = column
    choices = [[found[field] for field in fields] for fields in _TELLING if found.keys() >= set(fields)]
    if not choices and "counter" in found:
        return [found["counter"]]
    if not choices:
        raise _no_column(table.header, "Student")
    # A form that asks for no sign-in has "anonymous" in every row.
    filled = (choice for choice in choices if set(table.column(choice[0])) - {"anonymous"})
    if chosen := next(filled, None):
        return chosen
    if table.column(choices[0][0]):
        raise TableError(
            "The responses are anonymous. Add a column “Student”, with numbers, logins or names."
        )
    return choices[0]


def _may_count_responses(table: Table, column: int) -> bool:
    meaning = meaning_of(table.header.cell(column))
    return meaning is not None and meaning.kind == "any_id" and roster_columns.is_short(table.column(column))


def _names_version(heading: str) -> bool:
    """Not a value such as "Version 2", nor a numbered question."""
    is_numbered = heading[-1:].isdigit() or part_heading(heading).question
    return mentions(heading, "version") and not is_numbered


def _no_column(header: Row, name: str) -> TableError:
    if not header.number:
        return TableError("The sheet has no row of headings. Add one: Student, Version, 1a, 1b and so on.")
    return TableError(f"Row {header.number} was taken for the header, but has no column “{name}”.")
