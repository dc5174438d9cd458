"""Reading questions from the database with all that belongs to them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from sqlalchemy import ColumnElement, bindparam, select
from sqlalchemy.orm import Session
from sqlalchemy.orm.attributes import set_committed_value

from quizdsp.courses.marks import last_tries
from quizdsp.courses.stored_variants import questions_query as questions_query
from quizdsp.store.models.attempts import Answer, Attempt, Question, StoredVariant, Try
from quizdsp.store.row_loader import RowLoader


class _Loader:
    """For every request of an exam: `questions_query` takes twice as long to set itself up."""

    def __init__(self, chosen: ColumnElement[bool]) -> None:
        questions = select(Question).where(chosen).order_by(Question.number)
        self._questions = RowLoader(questions, Question.stored, later=[StoredVariant.drawn_values])
        self._answers = RowLoader(select(Answer).join(Question).where(chosen), later=[Answer.format])
        self._tries = RowLoader(select(Try).join(Question).where(chosen).order_by(Try.number))

    def __call__(self, session: Session, key: int) -> Sequence[Question]:
        questions = self._questions.all(session, {"key": key})
        answers = _by_question(self._answers.all(session, {"key": key}))
        tried = any(question.tries_used for question in questions)
        tries = _by_question(self._tries.all(session, {"key": key}) if tried else [])
        for question in questions:
            set_committed_value(question, "answers", answers[question.id])
            set_committed_value(question, "tries", tries[question.id])
        return questions


def _by_question(rows: Iterable[Answer | Try]) -> Mapping[int, list[Answer | Try]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row.question_id].append(row)
    return grouped


_OF_ATTEMPT = _Loader(Question.attempt_id == bindparam("key"))
_BY_ID = _Loader(Question.id == bindparam("key"))


def load_questions(session: Session, attempt: Attempt, only: int | None = None) -> Sequence[Question]:
    """An attempt's questions, or only the one of them with that id."""
    load, key = (_OF_ATTEMPT, attempt.id) if only is None else (_BY_ID, only)
    questions = load(session, key)
    if last_tries.are_left(attempt, (graded for question in questions for graded in question.tries)):
        last_tries.withdraw(session, Attempt.id == attempt.id)
        questions = load(session, key)
    for question in questions:
        set_committed_value(question, "attempt", attempt)
    return questions
