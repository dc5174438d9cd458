"""Marks set by hand. They outlast regrades, and each needs a comment for the audit trail."""

from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import reviews, scoring
from quizdsp.courses.sitting import submission
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Question
from quizdsp.store.models.quizzes import Quiz


def override_question(
    session: Session, actor: User, question: Question, points: float | None, comment: str
) -> None:
    """Award points for a question or, with None, go back to the grader's. Its reviews count as answered."""
    score, comment = _checked(points, question.points, comment)
    attempt = question.attempt
    submission.close_if_expired(session, attempt)
    with writing(session):
        lock(session, attempt)
        lock(session, question)
        if attempt.graded_at is None:
            raise RefusedError("Wait until the attempt has been handed in.")
        before = question.counted_score
        question.override, question.comment = score, comment
        scoring.audit_question(session, question, before, "override", actor, comment)
        scoring.score_attempt(session, attempt)
        scoring.update_mark_for(session, attempt, "override", actor, comment)
        reviews.resolve(session, actor, question, comment)


def override_mark(
    session: Session, actor: User, quiz: Quiz, user_id: int, points: float | None, comment: str
) -> None:
    """Set a student's mark for a whole quiz, even one not taken, or with None go back to their attempts."""
    score, comment = _checked(points, quiz.points, comment)
    with writing(session):
        mark = scoring.locked_mark(session, quiz, user_id)
        before = mark.score
        mark.override, mark.comment = score, "" if score is None else comment
        if scoring.update_mark(session, quiz, user_id, "override", actor, comment).score == before:
            scoring.audit(
                session, quiz, user_id, "override", actor, old_score=before, new_score=before, comment=comment
            )


def _checked(points: float | None, out_of: float, comment: str) -> tuple[float | None, str]:
    if not out_of:
        raise RefusedError("There are no points to award here.", "points")
    validation.within(points, 0, out_of, "points", "Points")
    comment = validation.paragraph(comment, "comment", "The comment", required=True)
    return None if points is None else points / out_of, comment
