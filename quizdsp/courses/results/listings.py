"""What the gradebook, and one quiz's results, can be sorted and filtered by."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from sqlalchemy import ColumnElement, ScalarSelect, SQLColumnExpression, exists, select
from sqlalchemy.orm import Session

from quizdsp.courses.people.lists.listing import DETAILS, STUDENTS, Choice, Column, Listing, Status, user_ids
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import gradebook
from quizdsp.courses.timing import allowances
from quizdsp.store import clock
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import OwnDates, Quiz


def of_course(session: Session, course: Course) -> Listing:
    """The column of a quiz is `quiz-ID`."""
    held = quizzes.of_course(session, course)
    columns: dict[str, Column] = {f"quiz-{quiz.id}": _mark_at(quiz) for quiz in held}
    columns["total"] = partial(_totals, session, course)
    columns["grade"] = partial(_grades, session, course)
    marked = _marked(held, Mark.score.is_not(None))
    closed = Quiz.published & (Quiz.closes_at < clock.now()) & Quiz.for_credit
    settled = exists().where(
        Mark.quiz_id == Quiz.id, Mark.user_id == Membership.user_id, Mark.score.is_not(None) | Mark.excused
    )
    to_come = exists().where(OwnDates.quiz_id == Quiz.id, allowances.APPLY, OwnDates.over_at > clock.now())
    unsettled = (~each.correlate(Quiz, Membership) for each in (settled, to_come))
    missed = select(Quiz.id).where(Quiz.course_id == course.id, closed, *unsettled).exists()
    statuses = {
        "missed": Status("Missed a closed quiz", missed),
        "no-mark": Status("No mark at all", ~marked),
        **_mark_statuses(held),
    }
    return Listing(course, {**DETAILS, **columns}, statuses, [STUDENTS])


def of_quiz(quiz: Quiz) -> Listing:
    counted = (Attempt.quiz_id == quiz.id) & Attempt.kind.in_(COUNTED_KINDS)

    def attempted(*conditions: ColumnElement[bool]) -> ColumnElement[bool]:
        return Membership.user_id.in_(select(Attempt.user_id).where(counted, *conditions))

    def of_latest(column: SQLColumnExpression[Any]) -> ScalarSelect[Any]:
        theirs = select(column).where(counted, Attempt.user_id == Membership.user_id)
        return theirs.order_by(Attempt.number.desc()).limit(1).scalar_subquery()

    columns = {
        "mark": _mark_at(quiz),
        "attempt": of_latest(Attempt.number),
        "ended": of_latest(Attempt.submitted_at),
    }
    statuses = {
        "not-begun": Status("Not begun", ~attempted()),
        "in-progress": Status("In progress", attempted(Attempt.submitted_at.is_(None))),
        "handed-in": Status("Handed in", attempted(Attempt.submitted_at.is_not(None))),
        "timed-out": Status("Time ran out", attempted(Attempt.timed_out.is_(True))),
        "late": Status("Late", attempted(Attempt.penalty_percent > 0)),
        **_mark_statuses([quiz]),
    }
    return Listing(quiz.course, {**DETAILS, **columns}, statuses, [STUDENTS])


def neighbours(session: Session, attempt: Attempt) -> tuple[int | None, int | None]:
    """The ids of the latest attempts of the students before and after this one, by surname."""
    assert attempt.quiz
    counted = (Attempt.quiz_id == attempt.quiz_id) & Attempt.kind.in_(COUNTED_KINDS)
    attempts = select(Attempt.user_id, Attempt.id).where(counted).order_by(Attempt.number)
    latest = {row.user_id: row.id for row in session.execute(attempts)}
    students = user_ids(session, Listing(attempt.quiz.course, within=[STUDENTS]), Choice())
    in_order = [latest[each] for each in students if each in latest]
    if latest.get(attempt.user_id) not in in_order:
        return None, None
    padded: list[int | None] = [None, *in_order, None]
    place = padded.index(latest[attempt.user_id])
    return padded[place - 1], padded[place + 1]


def _mark_statuses(held: Sequence[Quiz]) -> dict[str, Status]:
    return {
        "waiting": Status("Waiting for a marker", _marked(held, Mark.waiting.is_(True))),
        "by-hand": Status("Mark set by hand", _marked(held, Mark.override.is_not(None))),
        "excused": Status("Excused", _marked(held, Mark.excused.is_(True))),
    }


def _marked(held: Sequence[Quiz], condition: ColumnElement[bool]) -> ColumnElement[bool]:
    marks = select(Mark.user_id).where(Mark.quiz_id.in_([quiz.id for quiz in held]), condition)
    return Membership.user_id.in_(marks)


def _mark_at(quiz: Quiz) -> ScalarSelect[float | None]:
    return (
        select(Mark.score)
        .where(Mark.quiz_id == quiz.id, Mark.user_id == Membership.user_id)
        .scalar_subquery()
    )


def _grades(session: Session, course: Course) -> dict[int, float | None]:
    book = gradebook.table(session, course)
    return {row.user_id: book.grade(row).score for row in book.rows}


def _totals(session: Session, course: Course) -> dict[int, float]:
    book = gradebook.table(session, course)
    return {row.user_id: book.total(row) for row in book.rows}
