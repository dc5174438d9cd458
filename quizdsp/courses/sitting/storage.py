"""How much an account has stored, and the ceiling on it. Quizzes and exams are never refused for room."""

from typing import Any

from sqlalchemy import ColumnElement, LargeBinary, Text, cast, func, select
from sqlalchemy.orm import InstrumentedAttribute, Session

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import site
from quizdsp.store import bulk
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Answer, Attempt, Question, StoredVariant, Try, UnreadableInput
from quizdsp.store.models.pictures import AnswerPicture
from quizdsp.store.models.quizzes import Quiz

MEGABYTE = 2**20
# For a row's other columns and its place in the indexes.
_BYTES_A_ROW = 200
# Measuring reads all that the account has, so ordinary checks go without.
_MEASURED_EVERY_TRIES = 10
_MEASURED_FROM_CHARACTERS = 1_000


def used_by(session: Session, user_id: int) -> int:
    """Bytes of practice, and of photos handed in outside exams: what only its owner sets a limit to."""
    practice = select(func.sum(size_of_question(session))).select_from(Attempt).join(Question)
    practice = practice.join(StoredVariant).where(Attempt.user_id == user_id, Attempt.quiz_id.is_(None))
    photos = select(func.sum(func.length(AnswerPicture.data))).select_from(Attempt).join(Question)
    photos = photos.join(AnswerPicture).where(Attempt.user_id == user_id, Attempt.kind == "quiz")
    photos = photos.join(Quiz, Attempt.quiz).where(Quiz.kind != "exam")
    sizes = session.execute(select(practice.scalar_subquery(), photos.scalar_subquery())).one()
    return int(sum(size or 0 for size in sizes))


def require_room(session: Session, user: User) -> None:
    """Guests have a ceiling in common instead: see `study.guest_storage`."""
    if (
        not user.is_guest
        and used_by(session, user.id) >= (most := site.load(session).account_megabytes) * MEGABYTE
    ):
        raise RefusedError(
            f"Your account has filled its {most:,} MB. Clear your history under Practice, "
            "or ask a site administrator for more room."
        )


def require_room_for_try(session: Session, question: Question) -> None:
    is_long = sum(map(len, question.texts.values())) >= _MEASURED_FROM_CHARACTERS
    if question.attempt.quiz_id is None and (
        is_long or (question.tries_used + 1) % _MEASURED_EVERY_TRIES == 0
    ):
        require_room(session, question.attempt.user)


def clear_practice(session: Session, user: User) -> None:
    bulk.delete_in_slices(session, Attempt, Attempt.user_id == user.id, Attempt.quiz_id.is_(None))


def size_of_question(session: Session) -> ColumnElement[int]:
    """In a query that joins `Question` to `StoredVariant`."""

    def size(column: InstrumentedAttribute[Any]) -> ColumnElement[int]:
        if session.info["database"].is_sqlite:
            return func.length(cast(column, LargeBinary))
        return func.octet_length(cast(column, Text))

    total = func.length(StoredVariant.packed) + size(StoredVariant.drawn_values) + 2 * _BYTES_A_ROW
    for question_id, typed in (
        (Answer.question_id, size(Answer.text)),
        (Try.question_id, size(Try.answers) + size(Try.parts)),
        (UnreadableInput.question_id, size(UnreadableInput.text)),
    ):
        rows = select(func.coalesce(func.sum(typed + _BYTES_A_ROW), 0)).where(question_id == Question.id)
        total += rows.scalar_subquery()
    return total
