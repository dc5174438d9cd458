"""Reading questions from the database with all that belongs to them."""

from collections.abc import Sequence

from sqlalchemy import ColumnElement, Select, bindparam, select
from sqlalchemy.orm import Session, joinedload, selectinload
from sqlalchemy.orm.attributes import set_committed_value

from quizdsp.store.models.attempts import Answer, Attempt, Question, Try


def questions_query() -> Select[Question]:
    """Questions with their variants, answers and tries, all read afresh."""
    contents = (joinedload(Question.stored), selectinload(Question.answers), selectinload(Question.tries))
    return (
        select(Question)
        .options(*contents)
        .order_by(Question.number)
        .execution_options(populate_existing=True)
    )


class _Loader:
    """For every request of an exam: `questions_query` takes twice as long to set itself up."""

    def __init__(self, chosen: ColumnElement[bool]) -> None:
        fresh = {"populate_existing": True}
        questions = select(Question).options(joinedload(Question.stored)).order_by(Question.number)
        self._questions = questions.where(chosen).execution_options(**fresh)
        self._answers = select(Answer).join(Question).where(chosen).execution_options(**fresh)
        self._tries = select(Try).join(Question).where(chosen).order_by(Try.number).execution_options(**fresh)

    def __call__(self, session: Session, key: int) -> Sequence[Question]:
        questions = session.scalars(self._questions, {"key": key}).all()
        answers = session.scalars(self._answers, {"key": key}).all()
        tried = any(question.tries_used for question in questions)
        tries = session.scalars(self._tries, {"key": key}).all() if tried else ()
        for question in questions:
            set_committed_value(
                question, "answers", [each for each in answers if each.question_id == question.id]
            )
            set_committed_value(
                question, "tries", [each for each in tries if each.question_id == question.id]
            )
        return questions


_OF_ATTEMPT = _Loader(Question.attempt_id == bindparam("key"))
_BY_ID = _Loader(Question.id == bindparam("key"))


def load_questions(session: Session, attempt: Attempt, only: int | None = None) -> Sequence[Question]:
    """An attempt's questions, or only the one of them with that id."""
    return _OF_ATTEMPT(session, attempt.id) if only is None else _BY_ID(session, only)
