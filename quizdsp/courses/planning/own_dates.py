"""Dates and a time limit of their own on one quiz, for a student or a section."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import scoring
from quizdsp.courses.timing import schedule
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import SECTION_SEPARATOR, Course, Membership
from quizdsp.store.models.quizzes import OwnDates, Quiz

# A student's user id, or a section's name.
Holder = int | str


@dataclass(frozen=True)
class Times:
    """None leaves a time as the class has it."""

    opens_at: datetime | None = None
    closes_at: datetime | None = None
    time_limit_minutes: int | None = None


def of_quiz(session: Session, quiz: Quiz) -> list[OwnDates]:
    return list(session.scalars(select(OwnDates).filter_by(quiz_id=quiz.id).order_by(OwnDates.id)))


def times_of(session: Session, quiz: Quiz, holder: Holder) -> Times:
    row = _find(session, quiz, holder)
    return Times(row.opens_at, row.closes_at, row.time_limit_minutes) if row else Times()


def section_names(session: Session, course_id: int) -> list[str]:
    """The sections that the course's students are in."""
    listed = select(Membership.section).filter_by(course_id=course_id, role="student").distinct()
    names = {name for text in session.scalars(listed) if text for name in text.split(SECTION_SEPARATOR)}
    return sorted(names, key=str.casefold)


def require_section(session: Session, course_id: int, name: str, field: str) -> None:
    if name not in section_names(session, course_id):
        raise RefusedError(f"No student of this course is in a section “{name[:50]}”.", field)


def give(session: Session, actor: User | None, quiz: Quiz, holder: Holder, times: Times) -> None:
    """Set these times, or with empty ones go back to the class's. Attempts and late penalties follow."""
    with writing(session):
        lock(session, quiz)
        row = _find(session, quiz, holder)
        if times != Times():
            _require_sound(quiz, times)
            if row is None and isinstance(holder, str):
                require_section(session, quiz.course_id, holder, "section")
            row = row or OwnDates(quiz_id=quiz.id, **_key(holder))
            for name, value in vars(times).items():
                setattr(row, name, value)
            session.add(row)
        elif row:
            session.delete(row)
        _follow(session, actor, quiz, holder if isinstance(holder, int) else None)


def follow_sections(session: Session, actor: User | None, course: Course, user_id: int | None = None) -> None:
    """Bring deadlines up to date after that student, or many, have changed section."""
    dated = select(Quiz).where(Quiz.course_id == course.id, Quiz.id.in_(select(OwnDates.quiz_id)))
    with writing(session):
        for quiz in session.scalars(dated.order_by(Quiz.id)).all():
            _follow(session, actor, quiz, user_id)


def _follow(session: Session, actor: User | None, quiz: Quiz, user_id: int | None = None) -> None:
    schedule.reschedule(session, quiz, user_id)
    if user_id:
        scoring.recount(session, quiz, user_id, actor)
    elif quiz.late_penalty_percent:
        scoring.recount_later(session, quiz, actor)


def _key(holder: Holder) -> dict[str, Holder]:
    return {"user_id" if isinstance(holder, int) else "section": holder}


def _find(session: Session, quiz: Quiz, holder: Holder) -> OwnDates | None:
    theirs = select(OwnDates).filter_by(quiz_id=quiz.id, **_key(holder))
    return session.scalar(theirs.execution_options(populate_existing=True))


def _require_sound(quiz: Quiz, times: Times) -> None:
    validation.within(times.time_limit_minutes, 1, 24 * 60, "time_limit_minutes", "The time limit")
    opens_at, closes_at = times.opens_at or quiz.opens_at, times.closes_at or quiz.closes_at
    if opens_at and closes_at and closes_at <= opens_at:
        opening = schedule.format_time(opens_at, quiz.course.time_zone)
        raise RefusedError(f"Give a closing time after it opens for them, on {opening}.", "closes_at")
