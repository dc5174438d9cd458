"""Where a student stands on each quiz."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import BindParameter, ColumnElement, bindparam, select
from sqlalchemy.orm import Session

from quizdsp.courses.errors import NotFoundError
from quizdsp.courses.planning import quizzes
from quizdsp.courses.sitting import submission
from quizdsp.courses.timing import allowances, release, schedule
from quizdsp.courses.timing.schedule import Allowance, Window
from quizdsp.store import clock
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Course, Membership, Role
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.prebuilt import Prebuilt
from quizdsp.store.row_loader import RowLoader

# "Unlimited" attempts stop here, so that nobody can fill the disk with them.
MAX_ATTEMPTS = 200

_USER: BindParameter[int] = bindparam("user")


class _Queries:
    """A student's attempts at the chosen quizzes, and their details. Every start of an exam runs these."""

    def __init__(self, chosen: ColumnElement[bool]) -> None:
        theirs = select(Attempt).join(Quiz).where(chosen, Attempt.user_id == _USER, Attempt.kind != "preview")
        self.attempts = RowLoader(theirs.order_by(Attempt.number))
        details = (
            select(Quiz.id, Membership.role, Mark.score, Mark.comment, Mark.waiting, Mark.excused, Mark.bonus)
            .select_from(Quiz)
            .outerjoin(Membership, (Membership.course_id == Quiz.course_id) & (Membership.user_id == _USER))
            .outerjoin(Mark, (Mark.quiz_id == Quiz.id) & (Mark.user_id == _USER))
        )
        self.details = Prebuilt(allowances.joined(details).where(chosen))


_OF_QUIZ = _Queries(Quiz.id == bindparam("key"))
_OF_COURSE = _Queries((Quiz.course_id == bindparam("key")) & release.IS_LISTED)


@dataclass(frozen=True)
class QuizStanding:
    """`refusal` says why no attempt can be started. `score` and `comment` are empty until marks are shown."""

    quiz: Quiz
    window: Window
    attempts: Sequence[Attempt]
    open_attempt: Attempt | None
    attempts_left: int | None
    refusal: str | None
    marks_shown: bool
    score: float | None
    comment: str
    waiting: bool = False
    excused: bool = False
    bonus: float = 0.0


def student_quizzes(session: Session, user: User, course: Course) -> list[QuizStanding]:
    listed = quizzes.of_course(session, course, release.IS_LISTED)
    return _standings(session, _OF_COURSE, {"user": user.id, "key": course.id}, listed)


def standing(session: Session, user: User, quiz: Quiz, asked_at: datetime | None = None) -> QuizStanding:
    """A quiz has not closed for someone who asked to start it in time."""
    if found := _standings(session, _OF_QUIZ, {"user": user.id, "key": quiz.id}, [quiz], asked_at):
        return found[0]
    raise NotFoundError("This quiz has been deleted.")


def _standings(
    session: Session,
    queries: _Queries,
    theirs: Mapping[str, int],
    listed: Sequence[Quiz],
    asked_at: datetime | None = None,
) -> list[QuizStanding]:
    attempts = queries.attempts.all(session, theirs)
    for attempt in attempts:
        submission.close_if_expired(session, attempt)
    details = {row.id: row for row in queries.details.rows(session, theirs)}
    return [
        _standing(quiz, [each for each in attempts if each.quiz_id == quiz.id], details[quiz.id], asked_at)
        for quiz in listed
        if quiz.id in details
    ]


def _standing(quiz: Quiz, attempts: list[Attempt], details: Any, asked_at: datetime | None) -> QuizStanding:
    allowance = Allowance.of(details)
    times = schedule.window(quiz, allowance)
    left = max(0, (quiz.max_attempts or MAX_ATTEMPTS) + allowance.attempts - len(attempts))
    shown = release.marks_shown(quiz, times.closes_at)
    return QuizStanding(
        quiz=quiz,
        window=times,
        attempts=attempts,
        open_attempt=next((attempt for attempt in attempts if attempt.submitted_at is None), None),
        attempts_left=left if quiz.max_attempts else None,
        refusal=_refusal(quiz, details.role, times, left, asked_at),
        marks_shown=shown,
        score=details.score if shown else None,
        comment=(details.comment or "") if shown else "",
        waiting=bool(shown and details.waiting),
        excused=bool(details.excused),
        bonus=(details.bonus or 0.0) if shown else 0.0,
    )


def _refusal(
    quiz: Quiz, role: Role | None, times: Window, attempts_left: int, asked_at: datetime | None
) -> str | None:
    now = clock.now()
    if role != "student":
        return "Only the course's students take its quizzes. Staff can preview them."
    if not quiz.published:
        return "This quiz is not open online." if quiz.marks_released else "This quiz has not been published."
    if quiz.course.archived_at:
        return "This course has ended."
    if times.opens_at and now < times.opens_at:
        return f"This quiz opens on {schedule.format_time(times.opens_at, quiz.course.time_zone)}."
    if times.closes_at and (asked_at or now) >= times.closes_at:
        return f"This quiz closed on {schedule.format_time(times.closes_at, quiz.course.time_zone)}."
    return None if attempts_left else "You have no attempts left."
