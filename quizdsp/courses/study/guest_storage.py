"""A ceiling on what guests keep, so that visitors without an account cannot fill the disk."""

from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, LargeBinary, Text, cast, delete, func, select
from sqlalchemy.orm import InstrumentedAttribute, Session

from quizdsp.courses.background import worker
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Answer, Attempt, Question, StoredVariant, Try, UnreadableInput
from quizdsp.store.models.quizzes import Quiz

MAX_BYTES = 256 * 2**20
# For a row's other columns and its place in the indexes.
_BYTES_A_ROW = 200
_ATTEMPTS_AT_ONCE = 50
# An attempt left open for longer has been abandoned, and must not put the full count off for good.
_LONGEST_EXAM = timedelta(hours=6)


@worker.periodic(seconds=120)
def trim(session: Session) -> None:
    """Keep the newest MAX_BYTES of all guests' questions and answers together, and delete older sittings.

    During an exam only the sittings begun since it started are counted, which is little work.
    """
    guests = select(User.id).where(User.is_guest)
    theirs = select(Attempt.id).where(Attempt.user_id.in_(guests))
    exam_start = _start_of_running_exams(session)
    counted = theirs if exam_start is None else theirs.where(Attempt.started_at >= exam_start)
    so_far = func.sum(_size_of_question(session)).over(order_by=Attempt.id.desc()).label("size")
    totals = counted.add_columns(so_far).join(Question).join(StoredVariant).subquery()
    first_too_many = session.scalar(select(func.max(totals.c.id)).where(totals.c.size > MAX_BYTES))
    if first_too_many is None:
        return
    # A few at a time, so that an exam's saves never wait long.
    while batch := session.scalars(theirs.where(Attempt.id <= first_too_many).limit(_ATTEMPTS_AT_ONCE)).all():
        with writing(session):
            session.execute(delete(Attempt).where(Attempt.id.in_(batch), Attempt.user_id.in_(guests)))


def _start_of_running_exams(session: Session) -> datetime | None:
    return session.scalar(
        select(func.min(Attempt.started_at))
        .join(Quiz)
        .where(Attempt.submitted_at.is_(None), Attempt.quiz_id.is_not(None), Attempt.kind == "quiz")
        .where(Quiz.kind == "exam", Attempt.started_at > clock.now() - _LONGEST_EXAM)
    )


def _size_of_question(session: Session) -> ColumnElement[int]:
    def size(column: InstrumentedAttribute[Any]) -> ColumnElement[int]:
        if session.info["database"].is_sqlite:
            return func.length(cast(column, LargeBinary))
        return func.octet_length(cast(column, Text))

    total = func.length(StoredVariant.packed) + size(StoredVariant.drawn_values) + 2 * _BYTES_A_ROW
    for question_id, typed in (
        (Answer.question_id, size(Answer.text)),
        (Try.question_id, size(Try.answers) + size(Try.parts)),
        (UnreadableInput.question_id, size(UnreadableInput.text)),
    ):
        rows = select(func.coalesce(func.sum(typed + _BYTES_A_ROW), 0)).where(question_id == Question.id)
        total += rows.scalar_subquery()
    return total
