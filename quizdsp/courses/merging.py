"""Making one person's two accounts into one.

What moves is found from the schema's foreign keys, so a new table needs nothing here. Where both accounts
have a row and a unique key allows only one, the duplicate's is set aside in `merged_accounts`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import (
    Column,
    ColumnElement,
    Index,
    Table,
    UniqueConstraint,
    delete,
    select,
    update,
)
from sqlalchemy.orm import Session
from sqlalchemy.schema import ColumnCollectionConstraint

from quizdsp.courses import personal_data
from quizdsp.courses.background import hooks
from quizdsp.courses.errors import ForbiddenError, RefusedError
from quizdsp.courses.marks import scoring
from quizdsp.courses.people import access, accounts, former_members, links
from quizdsp.courses.planning import quizzes
from quizdsp.courses.timing import schedule
from quizdsp.store import bulk
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.base import Base
from quizdsp.store.models.courses import Course, FormerMembership, Membership
from quizdsp.store.models.entry import MergedAccount
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import Quiz

# The duplicate's links and tokens were not given out for the other account, so they go with it.
_REVOKED = ("account_links", "api_tokens", "outgoing_mail")
# Two rows of these cannot be one person's, or contradict each other, if they differ in this column.
_MUST_AGREE = {
    "memberships": ("role", "They have different roles in a course. Give them the same one first."),
    "marks": ("override", "Both have a mark set by hand for one quiz. Clear one of the two first."),
    "campus_identities": ("subject", "Campus sign-in knows these as two people."),
    "lti_identities": ("subject", "The LMS knows these as two people."),
}
# In these, the row that stays takes whatever only the other had: a number, a section, extra time, a bonus.
_COMBINED = ("memberships", "former_memberships", "marks", "extensions")


@dataclass(frozen=True)
class MarkMoved:
    """A quiz at which either account had a mark, and the mark that the two come to."""

    quiz: Quiz
    kept: float | None
    duplicate: float | None
    merged: float | None

    @property
    def replaces_a_mark(self) -> bool:
        return bool({self.kept, self.duplicate} - {None, self.merged})


def merge(session: Session, actor: User, kept: User, duplicate: User) -> list[MarkMoved]:
    """Move all that is the duplicate's to the account that is kept, and delete it. All or nothing."""
    with writing(session):
        courses = _courses_of(session, kept, duplicate)
        held = [quiz for course in courses for quiz in quizzes.of_course(session, course)]
        for row in (*courses, *sorted(held, key=lambda quiz: quiz.id), kept, duplicate):
            lock(session, row)
        _require_allowed(session, actor, kept, duplicate)
        before = [_scores(session, user) for user in (kept, duplicate)]
        note = f"Merged with {duplicate.name} ({duplicate.login or 'no login'})"
        _move_attempts(session, kept, duplicate)
        _move_the_rest(session, actor, kept, duplicate)
        for course in courses:
            former_members.restore(session, course)
        moved = []
        for quiz in held:
            schedule.reschedule(session, quiz, kept.id)
            if any(quiz.id in scores for scores in before):
                merged = _recount(session, actor, quiz, kept, note)
                moved.append(MarkMoved(quiz, before[0].get(quiz.id), before[1].get(quiz.id), merged))
    return moved


def _courses_of(session: Session, *users: User) -> Sequence[Course]:
    """Those that they have left too, since their work there is kept."""
    ids = [user.id for user in users]
    now, once = (
        select(each.course_id).where(each.user_id.in_(ids)) for each in (Membership, FormerMembership)
    )
    worked = select(Quiz.course_id).join(Attempt).where(Attempt.user_id.in_(ids))
    return session.scalars(
        select(Course).where(Course.id.in_(now.union(once, worked))).order_by(Course.id)
    ).all()


def _require_allowed(session: Session, actor: User, kept: User, duplicate: User) -> None:
    if kept.id == duplicate.id or kept.is_guest or duplicate.is_guest:
        raise RefusedError("Choose two different accounts.")
    if duplicate.id == actor.id:
        raise RefusedError("Keep the account that you are logged in to.")
    for user in (kept, duplicate):
        if exam := access.running_exam(session, user):
            raise RefusedError(f"{user.name} is sitting “{exam.title}”. Wait until it is handed in.")
    if not (actor.is_admin or _is_instructor_s_to_merge(session, actor, kept, duplicate)):
        raise ForbiddenError(
            "Ask a site administrator. Instructors can merge only students who have taken part in their "
            "course, and only if the account that goes is in nobody else's."
        )


def _is_instructor_s_to_merge(session: Session, actor: User, kept: User, duplicate: User) -> bool:
    """One account's ways in will open the other, so it takes the right to make both their password links."""
    taught = set(session.scalars(select(Membership.course_id).filter_by(user_id=actor.id, role="instructor")))
    touched = {course.id for course in _courses_of(session, duplicate)}

    def is_theirs(user: User) -> bool:
        if user.login is None:  # An LMS made it, and it can have no link.
            return not (user.is_admin or user.can_teach) and all(
                course.id in taught and access.role_in(session, user, course.id) != "instructor"
                for course in _courses_of(session, user)
            )
        return any(links.is_managed(session, course_id, user.id) for course_id in touched)

    return touched <= taught and is_theirs(kept) and is_theirs(duplicate)


def _scores(session: Session, user: User) -> dict[int, float | None]:
    return {mark.quiz_id: mark.score for mark in session.scalars(select(Mark).filter_by(user_id=user.id))}


def _move_attempts(session: Session, kept: User, duplicate: User) -> None:
    """A quiz's attempts are numbered again as they were begun, which is what "first" and "last" go by."""
    theirs = Attempt.user_id.in_([kept.id, duplicate.id]) & Attempt.quiz_id.is_not(None)
    query = select(Attempt).where(theirs).order_by(Attempt.started_at, Attempt.id).with_for_update()
    by_quiz: dict[int | None, list[Attempt]] = {}
    for attempt in session.scalars(query.execution_options(populate_existing=True)):
        by_quiz.setdefault(attempt.quiz_id, []).append(attempt)
    for attempts in by_quiz.values():
        if len({attempt.user_id for attempt in attempts}) == 1:
            continue
        if sum(attempt.submitted_at is None for attempt in attempts) > 1:
            raise RefusedError(f"Both have “{attempts[0].title}” open. One must be handed in first.")
        if sum(attempt.kind == "paper" for attempt in attempts) > 1:
            raise RefusedError(f"Both have a paper script for “{attempts[0].title}”, so they are two people.")
        for sign in (-1, 1):  # By way of numbers that none has, since no two may be the same even briefly.
            numbered = [
                {"id": each.id, "number": sign * place} for place, each in enumerate(attempts, start=1)
            ]
            bulk.update_rows(session, Attempt, numbered)


def _move_the_rest(session: Session, actor: User, kept: User, duplicate: User) -> None:
    users = Base.metadata.tables["users"]
    was = session.execute(select(users).where(users.c.id == duplicate.id)).mappings().one()
    set_aside = {"users": [_record(users, dict(was))]}
    is_placeholder = session.scalar(select(User.id).where(User.id == duplicate.id, accounts.INVITED))
    hooks.guest_adopted.fire(session, duplicate, kept)
    session.flush()
    for column in _references_to(users):
        if rows := list(_settle_clashes(session, column, kept.id, duplicate.id)):
            set_aside[column.table.name] = rows
        session.connection().execute(
            update(column.table).where(column == duplicate.id).values({column: kept.id})
        )
    session.execute(delete(User).filter_by(id=duplicate.id))
    session.expire_all()
    kept.login, kept.password_hash = kept.login or was.login, kept.password_hash or was.password_hash
    # A roster's address is the one that the registry and the LMS know.
    kept.email = (is_placeholder and was.email) or kept.email or was.email
    kept.is_admin, kept.can_teach = kept.is_admin or was.is_admin, kept.can_teach or was.can_teach
    links.void(session, kept)
    session.add(MergedAccount(user_id=kept.id, actor_id=actor.id, set_aside=set_aside))


def _references_to(target: Table) -> list[Column[Any]]:
    tables = (table for table in Base.metadata.sorted_tables if table.name not in _REVOKED)
    return [key.parent for table in tables for key in table.foreign_keys if key.column.table is target]


def _unique_keys(column: Column[Any]) -> Iterator[list[str]]:
    """For each unique key that the column is in, the other columns. Partial indexes are left out."""
    table = column.table
    whole = (
        index for index in table.indexes if index.unique and index.dialect_options["sqlite"]["where"] is None
    )
    unique = (each for each in table.constraints if isinstance(each, UniqueConstraint))
    keys: list[ColumnCollectionConstraint | Index] = [table.primary_key, *unique, *whole]
    for key in keys:
        if column.name in key.columns:
            yield [each.name for each in key.columns if each is not column]


def _settle_clashes(
    session: Session, column: Column[Any], kept: int, duplicate: int
) -> Iterator[dict[str, Any]]:
    """Delete the duplicate's rows that the kept account has a twin of, and give a record of each."""
    table, connection = column.table, session.connection()
    for names in _unique_keys(column):
        own, others = (
            {tuple(row[name] for name in names): row for row in found.mappings()}
            for found in (
                connection.execute(select(table).where(column == each)) for each in (kept, duplicate)
            )
        )
        for key in sorted((key for key in own.keys() & others.keys() if None not in key), key=repr):
            stays, goes = dict(own[key]), dict(others[key])
            _require_agreement(table, stays, goes)
            connection.execute(delete(table).where(*_is_row(table, goes)))
            if table.name in _COMBINED:
                connection.execute(update(table).where(*_is_row(table, stays)).values(_combined(stays, goes)))
            yield _record(table, goes)


def _require_agreement(table: Table, stays: dict[str, Any], goes: dict[str, Any]) -> None:
    name, objection = _MUST_AGREE.get(table.name, ("", ""))
    if len({stays.get(name), goes.get(name)} - {None}) > 1:
        raise RefusedError(objection)
    if _references_to(table):  # Deleting the row would take others with it.
        raise RefusedError(f"Both accounts have {table.name.replace('_', ' ')} that cannot be put together.")


def _combined(stays: dict[str, Any], goes: dict[str, Any]) -> dict[str, Any]:
    combined = goes | stays
    # A mark's score is worked out again afterwards, and its audit entry must say what it was.
    for name in stays.keys() & goes.keys() - {"score"}:
        own, other = stays[name], goes[name]
        if isinstance(own, dict) and isinstance(other, dict):
            combined[name] = _combined(own, other)
        elif own is None or (other and not own):
            combined[name] = other
    return combined


def _is_row(table: Table, row: dict[str, Any]) -> list[ColumnElement[bool]]:
    return [column == row[column.name] for column in table.primary_key]


def _record(table: Table, row: dict[str, Any]) -> dict[str, Any]:
    """As JSON, and without what a copy of someone's data leaves out."""
    withheld = personal_data.OWN.get(table.name, ())
    shown = {
        name: value for name, value in row.items() if name not in withheld and not isinstance(value, bytes)
    }
    return {
        name: value.isoformat() if isinstance(value, datetime) else value for name, value in shown.items()
    }


def _recount(session: Session, actor: User, quiz: Quiz, kept: User, note: str) -> float | None:
    scoring.update_mark(session, quiz, kept.id, "merge", actor, note)
    scoring.recount(session, quiz, kept.id, actor)  # An extension that came along may lift a late penalty.
    score = scoring.locked_mark(session, quiz, kept.id).score
    # The mark may be as it was and still be news to an LMS that knew the other account.
    hooks.mark_changed.fire(session, quiz, kept.id, score)
    return score
