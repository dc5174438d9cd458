"""A ceiling on what guests keep, so that visitors without an account cannot fill the disk."""

from datetime import datetime, timedelta

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from quizdsp.courses.background import worker
from quizdsp.courses.sitting import storage
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question, StoredVariant
from quizdsp.store.models.quizzes import Quiz

MAX_BYTES = 256 * 2**20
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
    so_far = func.sum(storage.size_of_question(session)).over(order_by=Attempt.id.desc()).label("size")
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
