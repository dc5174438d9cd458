"""What an instructor sees of the marks on their way to a platform."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import ColumnElement, Select, case, delete, func, select, update
from sqlalchemy.orm import Session

from quizdsp.courses import paging
from quizdsp.courses.errors import NotFoundError
from quizdsp.courses.planning import quizzes
from quizdsp.courses.timing import release
from quizdsp.exchange.lti import extra, people
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.lti import LtiColumn, LtiContext, LtiLink, LtiScore
from quizdsp.store.models.quizzes import Quiz

_UNSENT = LtiScore.sent_version < LtiScore.version
_DIFFERS = ~_UNSENT & (LtiScore.error != "")
_MOST_DIFFERENCES = 100


@dataclass(frozen=True)
class Tally:
    """One column of a quiz, or a quiz that has none. `held` is why none of its marks can go now."""

    quiz: Quiz
    column_id: int | None
    sent: int
    unsent: int
    held: str | None
    differing: int = 0
    # When the platform's marks were read back, if that was after the last one was sent.
    compared_at: datetime | None = None


@dataclass(frozen=True)
class Unsent:
    student: str
    quiz: Quiz
    changed_at: datetime
    reason: str
    failures: int
    next_try: datetime | None


def tallies(session: Session, context: LtiContext) -> list[Tally]:
    of_students = (LtiScore.column_id == LtiColumn.id) & _of_students(context)
    sent, unsent, differing = (func.count(case((kind, 1))) for kind in (~_UNSENT, _UNSENT, _DIFFERS))
    compared_at = case((LtiColumn.compared_at > func.max(LtiScore.stamp), LtiColumn.compared_at))
    counts = (
        select(LtiColumn.quiz_id, LtiColumn.id, sent, unsent, differing, compared_at)
        .outerjoin(LtiScore, of_students)
        .where(LtiColumn.course_id == context.course_id)
        .group_by(LtiColumn.id)
        .order_by(LtiColumn.id)
    )
    rows, found = session.execute(counts).all(), []
    for quiz in quizzes.of_course(session, context.course):
        own = [
            Tally(quiz, *row[1:4], _held(context, quiz), *row[4:]) for row in rows if row.quiz_id == quiz.id
        ]
        found += own or [Tally(quiz, None, 0, 0, "The quiz has no column in the LMS.")]
    return found


def overdue(session: Session, course_id: int) -> list[Tally]:
    """The columns with released marks that the LMS has not had. None if the course has no LMS."""
    context = session.get(LtiContext, course_id)
    found = tallies(session, context) if context else []
    return [tally for tally in found if tally.unsent and release.marks_shown(tally.quiz)]


def unsent(session: Session, context: LtiContext, page: int) -> paging.Page[Unsent]:
    """Those that have failed come first."""
    query = _listed(context).where(_UNSENT)
    place = paging.page_of(session, query.with_only_columns(LtiScore.user_id), page)
    rows = session.execute(query.limit(place.size).offset((place.number - 1) * place.size)).all()
    later = {quiz: release.held_back(session, quiz) for quiz in {row.Quiz for row in rows}}
    items: Sequence[Unsent] = [_described(context, later[row.Quiz], *row) for row in rows]
    return paging.Page(items, place.number, place.total)


def differences(session: Session, context: LtiContext) -> list[Unsent]:
    """The first of the marks that were sent, and that the platform does not show."""
    rows = session.execute(_listed(context).where(_DIFFERS).limit(_MOST_DIFFERENCES))
    return [Unsent(name, quiz, score.changed_at, score.error, 0, None) for score, name, quiz, _ in rows]


def retry(session: Session, context: LtiContext, *, everything: bool = False) -> None:
    """Make the unsent marks due now or, with `everything`, those that were sent as well."""
    rows = update(LtiScore).where(LtiScore.column_id.in_(_columns(context)))
    rows = rows.values(version=LtiScore.version + 1, due_at=clock.now(), failures=0, error="")
    with writing(session):
        session.connection().execute(rows if everything else rows.where(_UNSENT))


def forget_column(session: Session, context: LtiContext, column_id: int) -> None:
    """For one deleted in the LMS, or given the wrong quiz. A choice made here for its link goes too."""
    column = delete(LtiColumn).filter_by(course_id=context.course_id, id=column_id)
    with writing(session):
        quiz_id = session.scalar(column.returning(LtiColumn.quiz_id))
        if quiz_id is None:
            raise NotFoundError("This course has no such column.")
        session.execute(delete(LtiLink).filter_by(course_id=context.course_id, quiz_id=quiz_id))


def _listed(context: LtiContext) -> Select[LtiScore, str, Quiz, bool]:
    return (
        select(LtiScore, User.name, Quiz, people.is_connected(context.platform_id))
        .join_from(LtiScore, User)
        .join(LtiColumn, LtiColumn.id == LtiScore.column_id)
        .join(Quiz)
        .where(LtiColumn.course_id == context.course_id, _of_students(context))
        .order_by(LtiScore.failures.desc(), LtiColumn.id, User.name, User.id)
    )


def _columns(context: LtiContext) -> Select[int]:
    return select(LtiColumn.id).filter_by(course_id=context.course_id)


def _of_students(context: LtiContext) -> ColumnElement[bool]:
    return LtiScore.user_id.in_(
        select(Membership.user_id).filter_by(course_id=context.course_id, role="student")
    )


def _held(context: LtiContext, quiz: Quiz) -> str | None:
    if not extra.is_installed():
        return "The server lacks the lti extra."
    if not context.platform.enabled:
        return "A site administrator has switched the LMS off."
    if not release.marks_shown(quiz):
        return "Marks are not released yet." if quiz.published else "The quiz is not published."
    return None


def _described(
    context: LtiContext, later: set[int], score: LtiScore, student: str, quiz: Quiz, connected: bool
) -> Unsent:
    held = _held(context, quiz) if connected else "The student has not yet come here from the LMS."
    if not held and score.user_id in later:
        held = "It waits for the student’s own closing time."
    if held:
        return Unsent(student, quiz, score.changed_at, held, 0, None)
    next_try = score.due_at if score.failures else None
    return Unsent(student, quiz, score.changed_at, score.error or "Being sent.", score.failures, next_try)
