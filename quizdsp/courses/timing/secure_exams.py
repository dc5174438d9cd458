"""The window of a secure exam, during which the site closes the other ways to its keys.

No site setting is changed: each way in asks here, so all is as before the moment the window ends.
"""

from datetime import datetime

from sqlalchemy import ColumnElement, bindparam, exists, func, select
from sqlalchemy.orm import Session

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.timing.schedule import GRACE
from quizdsp.store import clock
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.quizzes import OwnDates, Quiz
from quizdsp.store.prebuilt import Prebuilt

BEING_WRITTEN = exists().where(
    Attempt.quiz_id == Quiz.id,
    Attempt.submitted_at.is_(None),
    Attempt.kind == "quiz",
    Attempt.ends_at.is_(None) | (Attempt.ends_at > bindparam("cutoff")),
)
_HAS_OPENED = Quiz.published & (Quiz.opens_at.is_(None) | (Quiz.opens_at <= bindparam("now")))
# An exam that has no closing time is over once its marks are released by hand.
_NOT_OVER = (Quiz.over_at > bindparam("cutoff")) | (
    Quiz.over_at.is_(None) & ~(Quiz.marks_released & (Quiz.secure | (Quiz.kind == "exam")))
)
_OPEN_APART = Quiz.published & exists().where(
    OwnDates.quiz_id == Quiz.id,
    func.coalesce(OwnDates.opens_at, Quiz.opens_at, Quiz.created_at) <= bindparam("now"),
    (OwnDates.over_at > bindparam("cutoff")) | (OwnDates.over_at.is_(None) & _NOT_OVER),
)
# Whether anyone can still work on a quiz. It takes the values of `moment`.
IS_OPEN: ColumnElement[bool] = (_HAS_OPENED & _NOT_OVER) | _OPEN_APART | BEING_WRITTEN
_COURSES = Prebuilt(select(Quiz.course_id).where(Quiz.secure, IS_OPEN))


def moment() -> dict[str, datetime]:
    now = clock.now()
    return {"now": now, "cutoff": now - GRACE}


def courses_sitting(session: Session) -> set[int]:
    """The ids of the courses that have a secure exam open."""
    return {row.course_id for row in _COURSES.rows(session, moment())}


def require_none(session: Session) -> None:
    """For signing up and for join codes, either of which would give a student a second account."""
    if courses_sitting(session):
        raise RefusedError(
            "While a secure exam is open on this site, nobody can sign up or use a join code. "
            "Try again afterwards, or ask your instructor to add you."
        )
