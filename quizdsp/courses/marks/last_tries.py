"""Taking back the tries that handing in made, once an attempt has been reopened.

For a whole class that would hold the write lock too long, so a job follows the reopening. Whoever loads an
attempt's questions before the job gets there does it for that attempt.
"""

from collections.abc import Iterable

from sqlalchemy import ColumnElement, delete, func, select, update
from sqlalchemy.orm import Session

from quizdsp.store import bulk
from quizdsp.store.database import writing
from quizdsp.store.models.attempts import Attempt, Question, Try


def are_left(attempt: Attempt, tries: Iterable[Try]) -> bool:
    return attempt.graded_at is None and any(graded.at_submission for graded in tries)


def withdraw(session: Session, *chosen: ColumnElement[bool]) -> None:
    """From those of the chosen attempts that, once locked, still have no marks."""
    ungraded = select(Attempt.id).where(*chosen, Attempt.graded_at.is_(None)).order_by(Attempt.id)
    remaining = select(Try).where(Try.question_id == Question.id)
    with writing(session):
        session.flush()
        connection = session.connection()
        theirs = Question.attempt_id.in_(connection.scalars(ungraded.with_for_update(key_share=True)).all())
        connection.execute(
            delete(Try).where(Try.at_submission, Try.question_id.in_(select(Question.id).where(theirs)))
        )
        connection.execute(
            update(Question)
            .where(theirs)
            .values(
                tries_used=remaining.with_only_columns(func.count()).scalar_subquery(),
                score=remaining.with_only_columns(func.max(Try.score)).scalar_subquery(),
            )
        )
        bulk.expire_loaded(session, Question)
