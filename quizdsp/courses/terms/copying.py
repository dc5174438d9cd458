"""Copying a course, or a quiz into another course. Quizzes arrive as drafts, with nothing of any student."""

from collections.abc import Callable
from datetime import date, timedelta

from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import join_codes
from quizdsp.courses.planning import categories, quizzes
from quizdsp.courses.terms import bank_copies, dates, retiring
from quizdsp.courses.timing import schedule
from quizdsp.store import bulk, clock
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.quizzes import Quiz

# A copy that is still hidden after this long was cut short, and is erased.
_LONGEST_COPY = timedelta(hours=1)


def copy_course(
    session: Session,
    actor: User,
    source: Course,
    *,
    title: str,
    first_day: date | None = None,
    way_in: Callable[[Session, Course], object] = join_codes.renew,
) -> Course:
    """A course whose only member is the actor, with the earliest date of its quizzes moved to `first_day`.

    It is filled out of sight, a little at a time. `way_in` runs in the transaction that shows it.
    """
    title, held = validation.line(title, "title", "The title"), quizzes.of_course(session, source)
    shift = dates.shift_to(first_day, held, source.time_zone)
    _require_new_title(session, actor, title)
    course = Course(
        title=title,
        time_zone=schedule.zone_named(source.time_zone).key,
        categories=source.categories,
        discard_at=clock.now() + _LONGEST_COPY,
    )
    with writing(session):
        session.add(course)
    bank_copies.copy_bank(session, actor, source, course)
    bulk.in_slices(
        session, held, lambda some: [_copy(session, quiz, course, shift) for quiz in some], largest=8
    )
    with writing(session):
        lock(session, actor)
        lock(session, course)
        retiring.require_present(session, source)
        if course.discard_at and course.discard_at <= clock.now():
            raise RefusedError("The copy took too long, and was given up. Try again.")
        _require_new_title(session, actor, title)
        course.discard_at = None
        session.add(Membership(course=course, user_id=actor.id, role="instructor", confirmed=True))
        session.flush()
        way_in(session, course)
    return course


def copy_quiz(
    session: Session, actor: User, quiz: Quiz, course: Course, *, first_day: date | None = None
) -> Quiz:
    """Into another course, which gains the templates that it needs to ask exactly the same questions."""
    if course.id == quiz.course_id:
        raise RefusedError("Choose another course.", "course")
    retiring.require_current(course)
    shift = dates.shift_to(first_day, [quiz], course.time_zone)
    _require_not_copied(session, quiz, course)
    with bank_copies.lending(session, actor, quiz, course) as names:
        _require_not_copied(session, quiz, course)
        return _copy(session, quiz, course, shift, names)


def _copy(
    session: Session, quiz: Quiz, course: Course, shift: dates.Shift, names: dict[str, str] | None = None
) -> Quiz:
    category = quiz.category if quiz.category in categories.names(course) else ""
    copy = quizzes.copy_to(session, quiz, course, names, category=category, **shift.times_of(quiz))
    copy.copied_from = [*quiz.copied_from, quiz.id]
    return copy


def _require_new_title(session: Session, actor: User, title: str) -> None:
    """Which also stops a form that is sent twice from making two courses."""
    theirs = (Membership.course_id == Course.id) & (Membership.user_id == actor.id)
    if session.scalar(select(exists().where(theirs, Course.title == title))):
        raise RefusedError(
            f"You already have a course called “{title}”. Give the copy its own title.", "title"
        )


def _require_not_copied(session: Session, quiz: Quiz, course: Course) -> None:
    namesakes = session.scalars(select(Quiz.copied_from).filter_by(course_id=course.id, title=quiz.title))
    if any(quiz.id in origins for origins in namesakes):
        raise RefusedError(
            f"“{course.title}” has a copy already. To make another, rename that one.", "course"
        )
