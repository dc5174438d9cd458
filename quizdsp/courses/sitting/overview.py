"""Where a student stands on each quiz."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import BindParameter, bindparam, select
from sqlalchemy.orm import Session

from quizdsp.courses.planning import quizzes
from quizdsp.courses.sitting import submission
from quizdsp.courses.timing import release, schedule
from quizdsp.courses.timing.schedule import Allowance, Window
from quizdsp.store import clock
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import Extension, Quiz

# "Unlimited" attempts stop here, so that nobody can fill the disk with them.
MAX_ATTEMPTS = 200

# Every start of an exam runs these, so they are built once.
_USER: BindParameter[int] = bindparam("user")
_QUIZZES: BindParameter[int] = bindparam("quizzes", expanding=True)
_ATTEMPTS = (
    select(Attempt)
    .where(Attempt.user_id == _USER, Attempt.quiz_id.in_(_QUIZZES), Attempt.kind.in_(COUNTED_KINDS))
    .order_by(Attempt.number)
    .execution_options(populate_existing=True)
)
_DETAILS = (
    select(Quiz.id, Membership, Extension, Mark)
    .select_from(Quiz)
    .outerjoin(Membership, (Membership.course_id == Quiz.course_id) & (Membership.user_id == _USER))
    .outerjoin(Extension, (Extension.quiz_id == Quiz.id) & (Extension.user_id == _USER))
    .outerjoin(Mark, (Mark.quiz_id == Quiz.id) & (Mark.user_id == _USER))
    .where(Quiz.id.in_(_QUIZZES))
    .execution_options(populate_existing=True)
)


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


def student_quizzes(session: Session, user: User, course: Course) -> list[QuizStanding]:
    return _standings(session, user, quizzes.of_course(session, course, Quiz.published.is_(True)))


def standing(session: Session, user: User, quiz: Quiz, asked_at: datetime | None = None) -> QuizStanding:
    """A quiz has not closed for someone who asked to start it in time."""
    return _standings(session, user, [quiz], asked_at)[0]


def _standings(
    session: Session, user: User, listed: Sequence[Quiz], asked_at: datetime | None = None
) -> list[QuizStanding]:
    theirs = {"user": user.id, "quizzes": [quiz.id for quiz in listed]}
    attempts = session.scalars(_ATTEMPTS, theirs).all()
    for attempt in attempts:
        submission.close_if_expired(session, attempt)
    found = {row[0]: row[1:] for row in session.execute(_DETAILS, theirs)}
    return [
        _standing(
            quiz,
            [attempt for attempt in attempts if attempt.quiz_id == quiz.id],
            *found[quiz.id],
            asked_at=asked_at,
        )
        for quiz in listed
    ]


def _standing(
    quiz: Quiz,
    attempts: list[Attempt],
    member: Membership | None,
    extension: Extension | None,
    mark: Mark | None,
    *,
    asked_at: datetime | None,
) -> QuizStanding:
    extras = (extension.minutes, extension.attempts) if extension else ()
    allowance = Allowance(member.extra_time_percent if member else 0, *extras)
    times = schedule.window(quiz, allowance)
    left = max(0, (quiz.max_attempts or MAX_ATTEMPTS) + allowance.attempts - len(attempts))
    shown = release.marks_shown(quiz)
    return QuizStanding(
        quiz=quiz,
        window=times,
        attempts=attempts,
        open_attempt=next((attempt for attempt in attempts if attempt.submitted_at is None), None),
        attempts_left=left if quiz.max_attempts else None,
        refusal=_refusal(quiz, member, times, left, asked_at),
        marks_shown=shown,
        score=mark.score if mark and shown else None,
        comment=mark.comment if mark and shown else "",
        waiting=bool(mark and shown and mark.waiting),
    )


def _refusal(
    quiz: Quiz, member: Membership | None, times: Window, attempts_left: int, asked_at: datetime | None
) -> str | None:
    now = clock.now()
    if member is None or member.role != "student":
        return "Only the course's students take its quizzes. Staff can preview them."
    if not quiz.published:
        return "This quiz has not been published."
    if times.opens_at and now < times.opens_at:
        return f"This quiz opens on {schedule.format_time(times.opens_at, quiz.course.time_zone)}."
    if times.closes_at and (asked_at or now) >= times.closes_at:
        return f"This quiz closed on {schedule.format_time(times.closes_at, quiz.course.time_zone)}."
    return None if attempts_left else "You have no attempts left."
