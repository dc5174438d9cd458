"""Keeping the number, section, LMS ids and extra time of a removed member until they return."""

from collections.abc import Collection

from sqlalchemy import ColumnElement, delete
from sqlalchemy.orm import Session

from quizdsp.courses.planning import quizzes
from quizdsp.courses.timing import schedule
from quizdsp.store.database import writing
from quizdsp.store.models.courses import Course, FormerMembership, Membership

# Never the role: someone who comes back with the join code must not be staff again.
_KEPT = ("student_number", "section", "lms_ids", "extra_time_percent", "confirmed")


def remove(session: Session, course_id: int, *conditions: ColumnElement[bool]) -> int:
    """Remove the course's members who meet the conditions, and say how many they were."""
    leaving = delete(Membership).where(Membership.course_id == course_id, *conditions)
    columns = [getattr(Membership, name) for name in _KEPT]
    with writing(session):
        gone = session.execute(leaving.returning(Membership.user_id, *columns)).all()
        for user_id, *values in gone:
            details = dict(zip(_KEPT, values, strict=True))
            session.merge(FormerMembership(course_id=course_id, user_id=user_id, details=details))
    return len(gone)


def restore(session: Session, course: Course, user_ids: Collection[int]) -> None:
    """Call it whenever these people have been enrolled. Details that they have been given since stand."""
    theirs = (FormerMembership.course_id == course.id) & FormerMembership.user_id.in_(user_ids)
    with writing(session):
        returning = delete(FormerMembership).where(theirs)
        found = session.execute(returning.returning(FormerMembership.user_id, FormerMembership.details)).all()
        for user_id, details in found:
            member = session.get_one(Membership, (course.id, user_id), populate_existing=True)
            member.lms_ids = details["lms_ids"] | member.lms_ids
            for name, value in details.items():
                setattr(member, name, getattr(member, name) or value)
            if member.extra_time_percent:
                for quiz in sorted(quizzes.of_course(session, course), key=lambda quiz: quiz.id):
                    schedule.reschedule(session, quiz, user_id)
