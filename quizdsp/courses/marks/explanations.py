"""Why a student's mark is what it is, where their attempts alone would not tell them."""

from collections.abc import Collection, Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.marks import MarkChange
from quizdsp.store.models.quizzes import Quiz


def regrades(session: Session, user_id: int, quiz_ids: Collection[int]) -> Sequence[MarkChange]:
    """The changes that regrades made to a student's marks, and to their questions' scores, oldest first."""
    changes = select(MarkChange).filter_by(user_id=user_id, cause="regrade").order_by(MarkChange.id)
    return session.scalars(changes.where(MarkChange.quiz_id.in_(quiz_ids))).all()


def paper_note(quiz: Quiz, attempts: Sequence[Attempt]) -> str:
    """What to say of one student's attempts if they are both on paper and online. Otherwise empty."""
    if not {"paper", "quiz"} <= {attempt.kind for attempt in attempts}:
        return ""
    return f"There is a paper script as well as work done online. {counting_words(quiz)}"


def counting_words(quiz: Quiz) -> str:
    rule = "their mean" if quiz.counting == "mean" else f"the {quiz.counting}"
    return f"Each is an attempt, whatever the limit on attempts, and {rule} counts."
