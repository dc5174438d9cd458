"""Why a student's mark is what it is, where their attempts alone would not tell them."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses.timing import release, schedule
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.marks import Mark, MarkChange
from quizdsp.store.models.quizzes import OwnDates, Quiz


@dataclass(frozen=True)
class Explanation:
    """`by_hand` is a mark set for the whole quiz. `regrades` changed the mark or a question's score."""

    by_hand: Mark | None = None
    regrades: Sequence[MarkChange] = ()


def of_quiz(session: Session, user_id: int, quiz: Quiz) -> Explanation:
    return of_quizzes(session, user_id, [quiz])[quiz.id]


def of_quizzes(session: Session, user_id: int, quizzes: Sequence[Quiz]) -> dict[int, Explanation]:
    """By quiz id, for the student's own eyes: empty wherever marks are not shown."""
    shown = [quiz.id for quiz in quizzes if release.marks_shown(quiz)]
    for quiz_id in _with_own_dates(session, shown) if shown else ():
        quiz = session.get_one(Quiz, quiz_id)
        own = schedule.window(quiz, schedule.allowance_of(session, quiz, user_id))
        if not release.marks_shown(quiz, own.closes_at):
            shown.remove(quiz_id)
    if not shown:
        return {quiz.id: Explanation() for quiz in quizzes}
    marks = select(Mark).where(Mark.user_id == user_id, Mark.quiz_id.in_(shown), Mark.override.is_not(None))
    by_hand = {mark.quiz_id: mark for mark in session.scalars(marks)}
    theirs = select(MarkChange).filter_by(user_id=user_id, cause="regrade").order_by(MarkChange.id)
    changes = session.scalars(theirs.where(MarkChange.quiz_id.in_(shown))).all()
    return {
        quiz.id: Explanation(
            by_hand.get(quiz.id), [change for change in changes if change.quiz_id == quiz.id]
        )
        for quiz in quizzes
    }


def _with_own_dates(session: Session, quiz_ids: Sequence[int]) -> Sequence[int]:
    return session.scalars(select(OwnDates.quiz_id).where(OwnDates.quiz_id.in_(quiz_ids)).distinct()).all()


def paper_note(quiz: Quiz, attempts: Sequence[Attempt]) -> str:
    """What to say of one student's attempts if they are both on paper and online. Otherwise empty."""
    if not {"paper", "quiz"} <= {attempt.kind for attempt in attempts}:
        return ""
    return f"There is a paper script as well as work done online. {paper_rule(quiz)}"


def paper_rule(quiz: Quiz) -> str:
    rule = "their mean" if quiz.counting == "mean" else f"the {quiz.counting}"
    return f"Each is an attempt, whatever the limit on attempts, and {rule} counts."
