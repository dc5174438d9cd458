"""Enrolling a whole roster in three statements, where `membership.invite` takes several for each person."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from sqlalchemy import ColumnElement, Subquery, false, func, literal, select, true
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.people import accounts, former_members
from quizdsp.courses.planning import own_dates
from quizdsp.store import bulk
from quizdsp.store.database import insert_for, lock, writing
from quizdsp.store.models.accounts import User, new_session_key
from quizdsp.store.models.courses import Course, Membership


class Details(NamedTuple):
    """A student's details in a course. A number or section that is None leaves the stored one alone."""

    student_number: str | None
    section: str | None
    lms_ids: Mapping[str, str]

    @classmethod
    def checked(
        cls, student_number: str | None, section: str | None, lms_ids: Mapping[str, str]
    ) -> "Details":
        number = validation.line(student_number or "", "student_number", "The student number", required=False)
        section = validation.line(section or "", "section", "The section", required=False)
        return cls(number or None, section or None, lms_ids)


def enrol_all(
    session: Session,
    course: Course,
    newcomers: Sequence[tuple[accounts.Identity, Details]],
    members: Mapping[int, Details],
    then: Callable[[], None] = lambda: None,
    guard: AbstractContextManager[object] | None = None,
) -> None:
    """All or none: enrol newcomers, with a new account if their login is free, and update members by id.

    `then` ends the same transaction, and `guard` is entered inside it. One opened outside would hold the
    writer while rows are encoded.
    """
    details = [getattr(Membership, name) for name in Details._fields]
    account = [User.session_key, *(getattr(User, name) for name in accounts.Identity._fields)]
    rows = [((new_session_key(), *identity), its) for identity, its in newcomers]
    people = bulk.as_table(session, account, (person for person, _ in rows))
    new = bulk.as_table(session, [*account[:2], *details], ((*person[:2], *its) for person, its in rows))
    known = bulk.as_table(session, [User.id, *details], ((user_id, *its) for user_id, its in members.items()))
    # Without a WHERE, SQLite would take ON CONFLICT for part of a join.
    add_accounts = insert_for(session, User).from_select(people.c.keys(), select(people).where(true()))
    with writing(session), guard or nullcontext():
        lock(session, course)
        session.connection().execute(add_accounts.on_conflict_do_nothing(index_elements=["login"]))
        # Only an account made here has the session key drawn for it, and only such a one is confirmed.
        _enrol(session, course, new, User.login == new.c.login, User.session_key == new.c.session_key)
        _enrol(session, course, known, User.id == known.c.id, false())
        former_members.restore(session, course)
        own_dates.follow_sections(session, None, course)
        then()
    session.expire_all()


def _enrol(
    session: Session,
    course: Course,
    rows: Subquery,
    whose: ColumnElement[bool],
    confirmed: ColumnElement[bool],
) -> None:
    values = {"course_id": literal(course.id), "user_id": User.id, "role": literal("student")}
    values |= {"confirmed": confirmed} | {name: rows.c[name] for name in Details._fields}
    chosen = select(*values.values()).select_from(rows).join(User, whose).where(true())
    statement = insert_for(session, Membership).from_select(list(values), chosen)
    newer = {
        name: func.coalesce(statement.excluded[name], getattr(Membership, name)) for name in Details._fields
    }
    session.connection().execute(
        statement.on_conflict_do_update(index_elements=["course_id", "user_id"], set_=newer)
    )
