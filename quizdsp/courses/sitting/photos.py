"""Photos of a student's working, which go with a written part of a quiz."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import asdict

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.sitting import storage
from quizdsp.courses.timing import schedule
from quizdsp.figures import pictures
from quizdsp.store import clock
from quizdsp.store.database import lock, writing
from quizdsp.store.models.attempts import Answer, Question
from quizdsp.store.models.pictures import AnswerPicture

MAX_PHOTOS = 3


def of_questions(
    session: Session, question_ids: Collection[int]
) -> Mapping[tuple[int, str], list[AnswerPicture]]:
    """By question id and part. Their data is read only when it is used."""
    found: dict[tuple[int, str], list[AnswerPicture]] = defaultdict(list)
    query = (
        select(AnswerPicture).where(AnswerPicture.question_id.in_(question_ids)).order_by(AnswerPicture.id)
    )
    for picture in session.scalars(query):
        found[picture.question_id, picture.part].append(picture)
    return found


def find(session: Session, question: Question, picture_id: int) -> AnswerPicture:
    """For a caller who may see the question."""
    picture = session.get(AnswerPicture, picture_id)
    if picture is None or picture.question_id != question.id:
        raise NotFoundError("There is no such picture.")
    return picture


def attach(session: Session, question: Question, part: str, upload: bytes) -> None:
    """Add a photo. Sending the same file again does no harm."""
    box = session.get(Answer, (question.id, part))
    if box is None or box.format["kind"] != "text" or question.attempt.quiz_id is None:
        raise NotFoundError("Only a written part of a quiz takes photos.")
    _require_open(question)
    if question.attempt.quiz and question.attempt.quiz.kind != "exam":
        storage.require_room(session, question.attempt.user)
    digest = hashlib.sha256(upload).hexdigest()
    picture = pictures.reencode(upload, pictures.OF_WORKING)
    with writing(session):
        _lock_open(session, question)
        held = of_questions(session, [question.id])[question.id, part]
        if any(photo.upload_digest == digest for photo in held):
            return
        if len(held) >= MAX_PHOTOS:
            raise RefusedError(f"A part takes at most {MAX_PHOTOS} photos. Remove one first.")
        session.add(
            AnswerPicture(question_id=question.id, part=part, upload_digest=digest, **asdict(picture))
        )
        _note_change(session, question, part)


def remove(session: Session, question: Question, part: str, picture_id: int) -> None:
    """Removing one that has gone does no harm."""
    own = delete(AnswerPicture).filter_by(id=picture_id, question_id=question.id, part=part)
    with writing(session):
        _lock_open(session, question)
        if session.scalar(own.returning(AnswerPicture.id)):
            _note_change(session, question, part)


def _lock_open(session: Session, question: Question) -> None:
    lock(session, question.attempt)
    lock(session, question)
    _require_open(question)


def _require_open(question: Question) -> None:
    if question.closed_at or not schedule.is_open(question.attempt):
        raise RefusedError("This question is finished, so its photos cannot change.")


def _note_change(session: Session, question: Question, part: str) -> None:
    """A photo is work like any other: it can be late, and it outdates a mark."""
    session.execute(update(Answer).filter_by(question_id=question.id, part=part).values(saved_at=clock.now()))
