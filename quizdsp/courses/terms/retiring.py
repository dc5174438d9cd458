"""Archiving a course, which keeps it as it stands, and deleting one."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from sqlalchemy import Column, ColumnElement, delete, exists, select, update
from sqlalchemy.orm import Session

from quizdsp.authoring import catalog
from quizdsp.courses import stored_variants
from quizdsp.courses.background import worker
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.timing import secure_exams
from quizdsp.store import bulk, clock
from quizdsp.store.database import lock, writing
from quizdsp.store.models.attempts import Attempt, TemplateVersion
from quizdsp.store.models.banks import BankShare, BankTemplate, BankVersion
from quizdsp.store.models.base import Base
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.jobs import Job
from quizdsp.store.models.lti import LtiContext
from quizdsp.store.models.quizzes import OwnDates, Quiz

# These rows can be large, with photos or whole files, so few go in one transaction.
_BULKY_ROWS_AT_ONCE = 25


def set_archived(session: Session, course: Course, archived: bool) -> None:
    """In an archived course, members read what there is, and nobody joins, starts or changes anything."""
    with writing(session):
        lock(session, course)
        if archived and not course.archived_at:
            _require_over(session, course)
        course.archived_at = (course.archived_at or clock.now()) if archived else None


def require_current(course: Course) -> None:
    if course.archived_at:
        raise RefusedError(
            f"“{course.title}” is archived, so it cannot change. An instructor can restore it."
        )


def require_present(session: Session, course: Course) -> None:
    if not session.scalar(select(Course.id).filter_by(id=course.id, discard_at=None)):
        raise NotFoundError("That course has been deleted.")


def remove(session: Session, course: Course, typed_title: str) -> None:
    """One short transaction closes every way to the course. The worker then erases its rows."""
    if typed_title.split() != course.title.split():
        raise RefusedError("To delete the course, type its title exactly.", "title")
    its = {"course_id": course.id}
    with writing(session):
        lock(session, course)
        _require_over(session, course)
        course.discard_at, course.join_code = clock.now(), None
        session.execute(delete(Membership).filter_by(**its))
        session.execute(delete(BankShare).filter_by(**its))
        session.execute(delete(Job).filter_by(**its, status="queued"))
        session.execute(update(Quiz).filter_by(**its).values(published=False))
        # Deleting this row would take every unsent score with it, which is too much at once.
        session.execute(update(LtiContext).filter_by(**its).values(deployment_id=f"deleted {course.id}"))


@worker.periodic(seconds=30)
def erase_discarded(session: Session) -> None:
    """Courses that were deleted, and copies that were cut short."""
    for course_id in session.scalars(select(Course.id).where(Course.discard_at <= clock.now())).all():
        _erase(session, Quiz, Quiz.course_id == course_id)
        templates = session.scalars(select(BankTemplate.id).filter_by(course_id=course_id)).all()
        bulk.in_slices(session, templates, partial(_erase_templates, session), largest=_BULKY_ROWS_AT_ONCE)
        _erase(session, Course, Course.id == course_id)


def _erase_templates(session: Session, template_ids: list[int]) -> None:
    """With the texts of their versions, but for those that another course or an attempt still has."""
    versions = select(BankVersion.digest).where(BankVersion.template_id.in_(template_ids))
    digests = set(session.scalars(versions)) - _builtin_digests()
    session.connection().execute(delete(BankTemplate).where(BankTemplate.id.in_(template_ids)))
    unused = (
        ~exists().where(key.parent == TemplateVersion.digest)
        for table in Base.metadata.sorted_tables
        for key in table.foreign_keys
        if key.column.table is TemplateVersion.__table__
    )
    session.connection().execute(delete(TemplateVersion).where(TemplateVersion.digest.in_(digests), *unused))


@cache
def _builtin_digests() -> frozenset[str]:
    """Any course's prepared sheets and queued regrades may count on these, with no foreign key to show it."""
    return frozenset(stored_variants.digest_of(catalog.builtin_source(one)) for one in catalog.builtin_ids())


def _erase(session: Session, model: type[Base], condition: ColumnElement[bool]) -> None:
    """Children first, so that no slice cascades to more than one attempt's rows for each of its own."""
    if model is not Attempt:
        for child, reference, target in _children(model):
            _erase(session, child, reference.in_(select(target).where(condition)))
    bulky = model is Attempt or "data" in model.__table__.c or "packed" in model.__table__.c
    bulk.delete_in_slices(session, model, condition, largest=_BULKY_ROWS_AT_ONCE if bulky else None)


def _children(model: type[Base]) -> Iterator[tuple[type[Base], Column[Any], Column[Any]]]:
    """The models whose rows go with this one's, each with its reference and the column referred to."""
    models = {mapper.local_table: mapper.class_ for mapper in Base.registry.mappers}
    for table in reversed(Base.metadata.sorted_tables):
        for key in table.foreign_keys:
            if key.column.table is model.__table__ and key.ondelete == "CASCADE":
                yield models[table], key.parent, key.column


def _require_over(session: Session, course: Course) -> None:
    """Quizzes that never close are no obstacle, or a practice quiz would always be one."""
    has_an_end = (
        Quiz.closes_at.is_not(None) | Quiz.secure | secure_exams.BEING_WRITTEN & (Quiz.kind == "exam")
    )
    running = select(Quiz.title).where(Quiz.course_id == course.id, has_an_end, secure_exams.IS_OPEN)
    if title := session.scalar(running.limit(1), secure_exams.moment()):
        raise RefusedError(f"“{title}” is still open. Wait until it has closed, or close it now.")
    now = clock.now()
    to_come = (Quiz.over_at > now) | exists().where(OwnDates.quiz_id == Quiz.id, OwnDates.over_at > now)
    coming = select(Quiz.title).where(Quiz.course_id == course.id, Quiz.published, to_come)
    if title := session.scalar(coming.limit(1)):
        raise RefusedError(f"“{title}” has a sitting still to come. Wait until it is over, or unpublish it.")
