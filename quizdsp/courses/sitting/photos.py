"""Pictures of a student's working: photos that go with a written part, and the scans of a paper script."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.sitting import storage
from quizdsp.courses.timing import release, schedule
from quizdsp.figures import pictures
from quizdsp.store import clock
from quizdsp.store.database import lock, writing
from quizdsp.store.models.attempts import Answer, Attempt, Question
from quizdsp.store.models.pictures import AnswerPicture
from quizdsp.store.models.scans import ScanPage, ScanScript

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


def scans_of(session: Session, attempt: Attempt) -> Sequence[ScanPage]:
    """The pages of a paper attempt's script in order, and then any loose sheets."""
    if attempt.kind != "paper":
        return ()
    placed = select(ScanPage).filter_by(status="placed").join(ScanScript).filter_by(attempt_id=attempt.id)
    return session.scalars(placed.order_by(ScanPage.number.is_(None), ScanPage.number, ScanPage.id)).all()


def find_scan(session: Session, attempt: Attempt, page_id: int) -> ScanPage:
    """For a caller who may see the attempt."""
    for page in scans_of(session, attempt):
        if page.id == page_id:
            return page
    raise NotFoundError("There is no such page.")


def require_released(attempt: Attempt) -> None:
    """A student sees nothing scanned until the marks are out: staff may yet find it to be someone else's."""
    if attempt.kind == "paper" and not release.rules_of(attempt).marks_shown:
        raise NotFoundError("There is no such picture.")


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
