"""The code with which students join a course."""

import secrets

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import former_members
from quizdsp.courses.timing import secure_exams
from quizdsp.store.database import insert_for, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course, Membership

# Nothing that is misread on a blackboard, such as O for 0. With 8·10¹¹ codes, guessing needs no throttle.
_ALPHABET = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"
_LENGTH = 8


def new_code() -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(_LENGTH))


def renew(session: Session, course: Course) -> None:
    with writing(session):
        course.join_code = new_code()


def withdraw(session: Session, course: Course) -> None:
    with writing(session):
        course.join_code = None


def course_with(session: Session, code: str) -> Course:
    secure_exams.require_none(session)
    typed = "".join(filter(str.isalnum, code.upper()))
    course = session.scalar(select(Course).where(Course.join_code == typed))
    if not course:
        raise RefusedError("No course has that join code. Check it with your instructor.", "join_code")
    if course.archived_at:
        raise RefusedError("That join code is for a course that has ended.", "join_code")
    return course


def admit(session: Session, user: User, course: Course) -> None:
    """Someone who is in the course already keeps their role."""
    student = insert_for(session, Membership).values(
        course_id=course.id, user_id=user.id, role="student", confirmed=True
    )
    with writing(session):
        session.execute(
            student.on_conflict_do_update(index_elements=["course_id", "user_id"], set_={"confirmed": True})
        )
        former_members.restore(session, course)
