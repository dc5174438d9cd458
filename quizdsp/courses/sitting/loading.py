"""Reading questions from the database with all that belongs to them."""

from collections.abc import Mapping, Sequence
from typing import Any, Generic

from sqlalchemy import ColumnElement, Select, bindparam, select
from sqlalchemy.orm import Load, QueryableAttribute, Session
from sqlalchemy.orm.attributes import set_committed_value

from quizdsp.courses.stored_variants import questions_query as questions_query
from quizdsp.store.models.attempts import Answer, Attempt, Question, StoredVariant, Try
from quizdsp.store.row_loader import Row, RowLoader


class _OrmLoader(Generic[Row]):
    """Does what `RowLoader` does through the ORM, which takes longer to begin, and then less for each row."""

    def __init__(self, query: Select[Row], *related: QueryableAttribute[Any]) -> None:
        path = Load(query.column_descriptions[0]["entity"])
        for link in related:
            path = path.joinedload(link)
        self._query = query.options(path).execution_options(populate_existing=True)

    def all(self, session: Session, values: Mapping[str, Any]) -> Sequence[Row]:
        return session.scalars(self._query, values).all()


class _Loader:
    """For every request of an exam: `questions_query` takes twice as long to set itself up."""

    def __init__(self, chosen: ColumnElement[bool], loader: type[RowLoader[Any] | _OrmLoader[Any]]) -> None:
        questions = select(Question).where(chosen).order_by(Question.number)
        self._questions = loader(questions, Question.stored, StoredVariant.version)
        self._answers = loader(select(Answer).join(Question).where(chosen))
        self._tries = loader(select(Try).join(Question).where(chosen).order_by(Try.number))

    def __call__(self, session: Session, key: int) -> Sequence[Question]:
        questions = self._questions.all(session, {"key": key})
        answers = self._answers.all(session, {"key": key})
        tried = any(question.tries_used for question in questions)
        tries = self._tries.all(session, {"key": key}) if tried else []
        for question in questions:
            set_committed_value(
                question, "answers", [each for each in answers if each.question_id == question.id]
            )
            set_committed_value(
                question, "tries", [each for each in tries if each.question_id == question.id]
            )
        return questions


_OF_ATTEMPT = _Loader(Question.attempt_id == bindparam("key"), _OrmLoader)
_BY_ID = _Loader(Question.id == bindparam("key"), RowLoader)


def load_questions(session: Session, attempt: Attempt, only: int | None = None) -> Sequence[Question]:
    """An attempt's questions, or only the one of them with that id."""
    return _OF_ATTEMPT(session, attempt.id) if only is None else _BY_ID(session, only)
