"""Marks set by hand. They outlast regrades, and each needs a comment for the audit trail."""

from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import reviews, scoring
from quizdsp.courses.sitting import submission
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Question
from quizdsp.store.models.marks import Mark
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
        mark.override, mark.comment = score, "" if score is None else comment
        _record(session, actor, quiz, mark, comment)


def adjust_mark(
    session: Session, actor: User, quiz: Quiz, user_id: int, *, excused: bool, bonus: float, comment: str
) -> None:
    """Excuse a student, or add points to whatever mark they have or get. Their work is kept either way."""
    validation.within(bonus, 0, quiz.points, "bonus", "Bonus points")
    comment = validation.paragraph(comment, "reason", "The reason", required=True)
    with writing(session):
        mark = scoring.locked_mark(session, quiz, user_id)
        changes = []
        if excused != mark.excused:
            changes.append("Excused." if excused else "No longer excused.")
        if bonus != mark.bonus:
            changes.append(f"Bonus points: {bonus:g}.")
        if changes:
            mark.excused, mark.bonus = excused, bonus
            _record(session, actor, quiz, mark, " ".join([*changes, comment]))


def _record(session: Session, actor: User, quiz: Quiz, mark: Mark, comment: str) -> None:
    """Work the mark out again, with an audit entry even if it comes to the same."""
    before = mark.score
    if scoring.update_mark(session, quiz, mark.user_id, "override", actor, comment).score == before:
        same = {"old_score": before, "new_score": before}
        scoring.audit(session, quiz, mark.user_id, "override", actor, **same, comment=comment)


def _checked(points: float | None, out_of: float, comment: str) -> tuple[float | None, str]:
    if not out_of:
        raise RefusedError("There are no points to award here.", "points")
    validation.within(points, 0, out_of, "points", "Points")
    comment = validation.paragraph(comment, "comment", "The comment", required=True)
    return None if points is None else points / out_of, comment
