"""Changing many members of a course at once, all or none, in a few statements."""

from collections.abc import Collection, Sequence

from sqlalchemy import delete, insert, select, update
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import former_members
from quizdsp.courses.planning import own_dates
from quizdsp.store import bulk
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.entry import RosterEntry


def remove(session: Session, course: Course, members: Sequence[Membership]) -> None:
    """Their attempts, marks and details are kept, and return if they are enrolled again."""
    instructors = select(Membership.user_id).filter_by(course_id=course.id, role="instructor")
    leaving = {member.user_id for member in members}
    with writing(session):
        lock(session, course)
        if (teaching := set(session.scalars(instructors))) and teaching <= leaving:
            raise RefusedError("A course needs an instructor. Leave one out, or make someone else one first.")
        former_members.remove(session, course.id, Membership.user_id.in_(leaving))


def set_section(
    session: Session, actor: User, course: Course, members: Sequence[Membership], section: str
) -> None:
    """An empty section is none."""
    section = validation.line(section, "section", "The section", required=False)
    moving = Membership.user_id.in_([member.user_id for member in members])
    moved = update(Membership).where(Membership.course_id == course.id, moving)
    with writing(session):
        session.execute(moved.values(section=section or None), execution_options=bulk.FETCH_CHANGED)
        own_dates.follow_sections(session, actor, course)


def note_roster(session: Session, course: Course, unlisted: Collection[int]) -> None:
    """Remember whom the roster that was just imported names: every student but these."""
    students = select(Membership.course_id, Membership.user_id).filter_by(course_id=course.id, role="student")
    named = students.where(Membership.user_id.not_in(unlisted))
    with writing(session):
        lock(session, course)
        session.execute(delete(RosterEntry).filter_by(course_id=course.id))
        session.execute(insert(RosterEntry).from_select(["course_id", "user_id"], named))
