"""Uploads and finished exports, kept for a while in the database."""

import unicodedata
from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from quizdsp.courses.background import worker
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.exchange import CourseFile

UPLOAD_LIFETIME = timedelta(days=1)
EXPORT_LIFETIME = timedelta(days=14)


def file_stem(title: str) -> str:
    """A title as a file name that every system accepts."""
    # The vowels of Thai and Hindi are marks, which \w would drop.
    letters = (
        char if unicodedata.category(char)[0] in "LMN" or char == "_" else " " for char in title.lower()
    )
    return "-".join("".join(letters).split())[:60] or "quizdsp"


def keep_upload(session: Session, course_id: int, name: str, data: bytes) -> CourseFile:
    upload = _new(course_id, name[:200], data, UPLOAD_LIFETIME)
    with writing(session):
        session.add(upload)
    return upload


def keep_output(
    session: Session, course_id: int, job_id: int, name: str, description: str, data: bytes
) -> None:
    """A job that is run again replaces its own file of the same name."""
    output = _new(course_id, name, data, EXPORT_LIFETIME)
    output.job_id, output.description = job_id, description
    with writing(session):
        session.execute(delete(CourseFile).filter_by(job_id=job_id, name=name))
        session.add(output)


def outputs_of(session: Session, job_id: int) -> Sequence[CourseFile]:
    return session.scalars(select(CourseFile).filter_by(job_id=job_id).order_by(CourseFile.id)).all()


def discard(session: Session, file_id: int) -> None:
    with writing(session):
        session.execute(delete(CourseFile).filter_by(id=file_id))


@worker.periodic(seconds=3600)
def discard_expired(session: Session) -> None:
    for file_id in session.scalars(select(CourseFile.id).where(CourseFile.expires_at <= clock.now())).all():
        discard(session, file_id)


def _new(course_id: int, name: str, data: bytes, lifetime: timedelta) -> CourseFile:
    return CourseFile(
        course_id=course_id,
        name=name,
        description="",
        size=len(data),
        data=data,
        expires_at=clock.now() + lifetime,
    )
