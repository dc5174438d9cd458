"""Sorting and filtering a course's members, in as many queries for 2,000 as for two.

A `Listing` says what a list can be sorted and filtered by, and a `Choice` what its reader asked for.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Select, SQLColumnExpression, select
from sqlalchemy.orm import Session

from quizdsp.courses import paging, validation
from quizdsp.courses.people import membership
from quizdsp.courses.people.lists import names
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import SECTION_SEPARATOR, Course, Membership, in_section

NAME = "name"
MOST_AT_ONCE = 3_000  # To change more would keep saves waiting for over half a second.
# Stored sections have no space around them, so this is nobody's.
NO_SECTION = " "

# SQL that may refer to `Membership` and `User`, or a function that gives the values by user id.
Column = SQLColumnExpression[Any] | Callable[[], Mapping[int, Any]]

STUDENTS = Membership.role == "student"
DETAILS: Mapping[str, Column] = {
    "login": User.login,
    "number": Membership.student_number,
    "section": Membership.section,
}


class Status(NamedTuple):
    """The condition is SQL on `Membership` and `User`, or a function that gives it once it is needed."""

    label: str
    condition: ColumnElement[bool] | Callable[[], ColumnElement[bool]]

    def sql(self) -> ColumnElement[bool]:
        return self.condition if isinstance(self.condition, ColumnElement) else self.condition()


@dataclass(frozen=True)
class Listing:
    """The members of a course who meet the conditions `within`. Any list can be sorted by `NAME` too."""

    course: Course
    columns: Mapping[str, Column] = field(default_factory=dict)
    statuses: Mapping[str, Status] = field(default_factory=dict)
    within: Sequence[ColumnElement[bool]] = ()

    def select(self, *columns: SQLColumnExpression[Any]) -> Select[*tuple[Any, ...]]:
        query = select(*columns).select_from(Membership).join(User)
        return query.where(Membership.course_id == self.course.id, *self.within)


@dataclass(frozen=True)
class Choice:
    """`sort` names a column, with a minus in front for the highest first. Empty texts filter nothing."""

    search: str = ""
    section: str = ""
    status: str = ""
    sort: str = NAME


def user_ids(session: Session, listing: Listing, choice: Choice) -> list[int]:
    """Everyone chosen, in order. Equals go by surname, and those with no value come last either way."""
    key, descending = choice.sort.removeprefix("-"), choice.sort.startswith("-")
    validation.one_of(key, [NAME, *listing.columns], "sort", "The column")
    column = listing.columns.get(key)
    query = listing.select(User.id, User.name, Membership.lms_ids["last_name"].as_string())
    if isinstance(column, SQLColumnExpression):
        query = query.add_columns(column)
    rows = session.execute(query.where(*_conditions(listing, choice)).order_by(User.id)).all()
    surnames = {row[0]: names.sort_key(names.surname_first(row[1], row[2])) for row in rows}
    ordered = sorted(surnames, key=surnames.__getitem__)
    if column is None:
        return ordered[::-1] if descending else ordered
    values = {row[0]: row[3] for row in rows} if isinstance(column, SQLColumnExpression) else column()
    known = {each: _comparable(values[each]) for each in ordered if values.get(each) is not None}
    unknown = [each for each in ordered if each not in known]
    return sorted(known, key=known.__getitem__, reverse=descending) + unknown


def page_of(
    session: Session, listing: Listing, ids: Sequence[int], number: int, size: int = paging.PAGE_SIZE
) -> paging.Page[Membership]:
    """A number out of range gives the nearest page."""
    number = paging.nearest(number, len(ids), size)
    shown = members(session, listing, ids[(number - 1) * size : number * size])
    return paging.Page(shown, number, len(ids), size)


def members(session: Session, listing: Listing, ids: Sequence[int]) -> list[Membership]:
    """Those of these people who are on the list, in the order given."""
    query = membership.members_query(listing.course.id).where(*listing.within, User.id.in_(ids))
    current = session.scalars(query.execution_options(populate_existing=True))
    found = {member.user_id: member for member in current}
    return [found[each] for each in dict.fromkeys(ids) if each in found]


def sections(session: Session, listing: Listing) -> list[str]:
    found = session.scalars(listing.select(Membership.section).distinct())
    return sorted(
        {name for text in found if text for name in text.split(SECTION_SEPARATOR)}, key=names.sort_key
    )


def _conditions(listing: Listing, choice: Choice) -> list[ColumnElement[bool]]:
    conditions = [membership.matching(choice.search)]
    if choice.section == NO_SECTION:
        conditions.append(Membership.section.is_(None))
    elif choice.section:
        conditions.append(in_section(choice.section))
    if choice.status:
        validation.one_of(choice.status, listing.statuses, "status", "The status")
        conditions.append(listing.statuses[choice.status].sql())
    return conditions


def _comparable(value: Any) -> Any:
    return names.sort_key(value) if isinstance(value, str) else value
