"""Keeping the number, section, LMS ids and extra time of a removed member until they return."""

from sqlalchemy import ColumnElement, delete, insert, select
from sqlalchemy.orm import Session

from quizdsp.courses.planning import quizzes
from quizdsp.courses.timing import schedule
from quizdsp.store import bulk
from quizdsp.store.database import writing
from quizdsp.store.models.courses import Course, FormerMembership, Membership

# Never the role: someone who comes back with the join code must not be staff again.
_KEPT = ("student_number", "section", "lms_ids", "extra_time_percent", "confirmed", "limited_to")


def remove(session: Session, course_id: int, *conditions: ColumnElement[bool]) -> int:
    """Remove the course's members who meet the conditions, and say how many they were."""
    leaving = delete(Membership).where(Membership.course_id == course_id, *conditions)
    kept = [getattr(Membership, name) for name in _KEPT]
    columns = (FormerMembership.course_id, FormerMembership.user_id, FormerMembership.details)
    with writing(session):
        gone = session.execute(
            leaving.returning(Membership.user_id, *kept), execution_options=bulk.FETCH_CHANGED
        ).all()
        rows = ((course_id, user_id, dict(zip(_KEPT, values, strict=True))) for user_id, *values in gone)
        former = bulk.as_table(session, columns, rows)
        session.execute(insert(FormerMembership).from_select(former.c.keys(), select(former)))
    return len(gone)


def restore(session: Session, course: Course) -> None:
    """Call it after any enrolment, in its transaction. Details that were given with the enrolment stand."""
    again = (Membership.course_id == FormerMembership.course_id) & (
        Membership.user_id == FormerMembership.user_id
    )
    back = (
        select(FormerMembership, Membership)
        .join(Membership, again)
        .where(FormerMembership.course_id == course.id)
    )
    with writing(session):
        found = session.execute(back.execution_options(populate_existing=True)).all()
        for former, member in found:
            member.lms_ids = former.details["lms_ids"] | member.lms_ids
            for name, value in former.details.items():
                setattr(member, name, getattr(member, name) or value)
            session.delete(former)
        if any(member.extra_time_percent or member.section for _, member in found):
            for quiz in sorted(quizzes.of_course(session, course), key=lambda quiz: quiz.id):
                schedule.reschedule(session, quiz)
