"""Which other courses may see a bank. They take copies, so that nobody else's edit can change their exams."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sqlalchemy import Select, delete, select
from sqlalchemy.orm import Session

from quizdsp.courses.banks import history, publishing
from quizdsp.courses.banks.previews import Tested
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.people import membership
from quizdsp.courses.planning import pictures, templates
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.banks import BankShare, BankTemplate
from quizdsp.store.models.courses import Course


@dataclass(frozen=True)
class Audience:
    everyone: bool = False
    course_ids: Collection[int] = ()


def audience_of(session: Session, course_id: int) -> Audience:
    readers = session.scalars(select(BankShare.reader_id).filter_by(course_id=course_id)).all()
    return Audience(None in readers, [reader for reader in readers if reader])


def candidates(session: Session, actor: User, course_id: int) -> list[Course]:
    """The other courses in which this person is on the staff, and those that a colleague has chosen."""
    staffed = [one.course_id for one in membership.courses_of(session, actor) if one.role != "student"]
    known = {*staffed, *audience_of(session, course_id).course_ids} - {course_id}
    return list(session.scalars(select(Course).where(Course.id.in_(known)).order_by(Course.title, Course.id)))


def share(session: Session, actor: User, course: Course, audience: Audience) -> None:
    if not set(audience.course_ids) <= {one.id for one in candidates(session, actor, course.id)}:
        raise RefusedError("Choose among the courses that you teach.")
    readers: list[int | None] = [*set(audience.course_ids), *([None] if audience.everyone else [])]
    with writing(session):
        lock(session, course)
        session.execute(delete(BankShare).filter_by(course_id=course.id))
        session.add_all(BankShare(course_id=course.id, reader_id=reader) for reader in readers)


def lenders(session: Session, course_id: int) -> Sequence[Course]:
    """The courses whose banks this one may see."""
    query = select(Course).where(Course.id.in_(lender_ids(course_id)))
    return session.scalars(query.order_by(Course.title, Course.id)).all()


def lender_ids(course_id: int) -> Select[int]:
    may_read = BankShare.reader_id.is_(None) | (BankShare.reader_id == course_id)
    return select(BankShare.course_id).where(may_read, BankShare.course_id != course_id)


def copy(session: Session, actor: User, course_id: int, lender_id: int, name: str | None) -> tuple[int, int]:
    """Copy one shared template, or with no name all. Says how many were copied, and how many left out.

    One is left out if the course has its own of that id. All have passed the self-test already.
    """
    lender = next((one for one in lenders(session, course_id) if one.id == lender_id), None)
    offered = select(BankTemplate).filter_by(course_id=lender_id, withdrawn=False)
    rows = session.scalars(offered if name is None else offered.filter_by(name=name)).all() if lender else ()
    if not (lender and rows):
        raise NotFoundError("That is not shared with this course.")
    sources, copied = templates.sources(session, [row.digest for row in rows]), 0
    for row in rows:
        with writing(session):
            lock(session, session.get_one(Course, course_id))
            own = history.find(session, course_id, row.name)
            if own is None or own.withdrawn:
                source = pictures.borrow(session, course_id, lender_id, sources[row.digest])
                tested = Tested(templates.summary_of(row), source)
                publishing.store(session, actor, course_id, tested, f"Copied from {lender.title}")
                copied += 1
    return copied, len(rows) - copied
