"""From question scores to an attempt's score to a quiz mark, with an audit entry for every change."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from statistics import fmean
from typing import NamedTuple

from sqlalchemy import bindparam, exists, func, insert, select
from sqlalchemy.orm import Session

from quizdsp.courses.background import hooks, jobs
from quizdsp.courses.timing import schedule
from quizdsp.store import clock
from quizdsp.store.database import change, lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Answer, Attempt, Question
from quizdsp.store.models.marking import PartMark
from quizdsp.store.models.marks import Cause, Mark, MarkChange
from quizdsp.store.models.quizzes import Counting, Quiz
from quizdsp.store.prebuilt import Prebuilt
from quizdsp.store.row_loader import RowLoader

COUNTINGS: tuple[Counting, ...] = ("best", "last", "first", "mean")
_DIGITS = 9  # Rounding keeps floating-point noise out of the audit trail.

# A part holds a mark up only if its points count.
PART_WAITS = PartMark.waiting & ~Question.dropped & Question.override.is_(None)
QUESTION_WAITS = exists().where(PartMark.question_id == Question.id, PART_WAITS).correlate(Question)

_COUNTED_QUESTIONS = Prebuilt(
    select(
        Question.points,
        func.coalesce(Question.override, Question.score, 0.0).label("score"),
        QUESTION_WAITS.label("waits"),
    ).where(Question.attempt_id == bindparam("attempt"), ~Question.dropped)
)
# No section narrows these: a mark must come out the same if its student is moved while it is being given.
_ATTEMPT_SCORES = Prebuilt(
    select(Attempt.score, Attempt.waiting)
    .where(
        Attempt.quiz_id == bindparam("quiz"), Attempt.user_id == bindparam("user"), Attempt.kind != "preview"
    )
    .order_by(Attempt.number)
)
_LOCKED_MARK = RowLoader(
    select(Mark).where(Mark.quiz_id == bindparam("quiz"), Mark.user_id == bindparam("user")).with_for_update()
)
_ADD_ENTRY = Prebuilt(insert(MarkChange))
_ADD_MARK = Prebuilt.adding_new(Mark)


class Weighted(NamedTuple):
    points: float
    score: float


def attempt_score(counted: Iterable[Weighted], penalty_percent: int) -> float:
    """The share of the points earned. Someone whose every question was dropped has lost nothing."""
    questions = list(counted)
    possible = sum(points for points, _ in questions)
    share = sum(points * score for points, score in questions) / possible if possible else 1.0
    return round(share * (1 - penalty_percent / 100), _DIGITS)


def quiz_score(scores: Sequence[float], counting: Counting) -> float | None:
    """The mark that attempts with these scores, in order, come to."""
    if not scores:
        return None
    by_rule = {"best": max(scores), "last": scores[-1], "first": scores[0], "mean": fmean(scores)}
    return round(by_rule[counting], _DIGITS)


def counted_score(out_of: float, mark: Mark | None, earned: float | None) -> float | None:
    """What a student's attempts earned, after any override, bonus or excuse."""
    if mark is None:
        return earned
    score = earned if mark.override is None else mark.override
    if mark.excused or score is None:
        return None
    return round(score + mark.bonus / out_of, _DIGITS) if mark.bonus and out_of else score


def score_attempt(session: Session, attempt: Attempt) -> None:
    session.flush()
    counted = _COUNTED_QUESTIONS.rows(session, {"attempt": attempt.id})
    questions = [Weighted(points, score) for points, score, _ in counted]
    waiting, penalty = any(waits for *_, waits in counted), _late_penalty(session, attempt)
    change(
        session, attempt, waiting=waiting, penalty_percent=penalty, score=attempt_score(questions, penalty)
    )


def locked_mark(session: Session, quiz: Quiz, user_id: int) -> Mark:
    """The student's row in the gradebook, made if need be, and locked."""
    key = {"quiz": quiz.id, "user": user_id}
    while (mark := _LOCKED_MARK.first(session, key)) is None:
        _ADD_MARK.insert_all(session, [{"quiz_id": quiz.id, "user_id": user_id, "waiting": False}])
    return mark


def update_mark(
    session: Session, quiz: Quiz, user_id: int, cause: Cause, actor: User | None = None, comment: str = ""
) -> Mark:
    """The only place where a quiz mark changes."""
    with writing(session):
        mark = locked_mark(session, quiz, user_id)
        attempts = _ATTEMPT_SCORES.rows(session, {"quiz": quiz.id, "user": user_id})
        graded = [attempt for attempt in attempts if attempt.score is not None]
        earned = quiz_score([attempt.score for attempt in graded], quiz.counting)
        old, new = mark.score, counted_score(quiz.points, mark, earned)
        # Whichever attempts the rule would look at, the same rule over their flags says if one waits.
        from_attempts = mark.override is None and not mark.excused
        waiting = from_attempts and bool(quiz_score([one.waiting for one in graded], quiz.counting))
        if new != old:
            audit(session, quiz, user_id, cause, actor, old_score=old, new_score=new, comment=comment)
        if (new, waiting) != (old, mark.waiting):
            change(session, mark, score=new, waiting=waiting, updated_at=clock.now())
            hooks.mark_changed.fire(session, quiz, user_id, new)
    return mark


def update_mark_for(
    session: Session, attempt: Attempt, cause: Cause, actor: User | None = None, comment: str = ""
) -> None:
    if attempt.quiz and attempt.kind in COUNTED_KINDS:
        update_mark(session, attempt.quiz, attempt.user_id, cause, actor, comment)


def audit(
    session: Session, quiz: Quiz, user_id: int, cause: Cause, actor: User | None, **details: object
) -> None:
    whose = {"course_id": quiz.course_id, "quiz_id": quiz.id, "user_id": user_id}
    with writing(session):
        session.flush()
        _ADD_ENTRY.insert_all(session, [{**whose, "cause": cause, "actor_id": actor and actor.id, **details}])


def audit_question(
    session: Session, question: Question, old_score: float, cause: Cause, actor: User | None, comment: str
) -> None:
    attempt = question.attempt
    if attempt.quiz and attempt.kind in COUNTED_KINDS:
        place = {"attempt_id": attempt.id, "question_number": question.number}
        scores = {"old_score": old_score, "new_score": question.counted_score, "comment": comment}
        audit(session, attempt.quiz, attempt.user_id, cause, actor, **place, **scores)


def recount(session: Session, quiz: Quiz, user_id: int, actor: User | None) -> None:
    """Work a student's mark out again after a deadline, the late penalty or the counting rule changed."""
    with writing(session):
        lock(session, quiz, shared=True)
        graded = [
            attempt for attempt in schedule.locked_attempts(session, quiz, user_id) if attempt.graded_at
        ]
        for attempt in graded:
            score_attempt(session, attempt)
        if graded:
            update_mark(session, quiz, user_id, "settings", actor)


def recount_later(session: Session, quiz: Quiz, actor: User | None) -> None:
    """Recount for the whole class, in the background."""
    if students_with_attempts(session, quiz):
        title = f"Apply the new settings of “{quiz.title}”"
        creator_id = actor.id if actor else None
        jobs.enqueue(
            session,
            "recount",
            {"quiz_id": quiz.id},
            title=title,
            course_id=quiz.course_id,
            creator_id=creator_id,
        )


def students_with_attempts(session: Session, quiz: Quiz) -> Sequence[int]:
    counted = select(Attempt.user_id).where(Attempt.quiz_id == quiz.id, Attempt.kind.in_(COUNTED_KINDS))
    return session.scalars(counted.distinct().order_by(Attempt.user_id)).all()


@jobs.kind("recount")
def _recount_class(session: Session, job: jobs.Running) -> None:
    quiz, actor = session.get_one(Quiz, job.params["quiz_id"]), job.creator(session)
    for user_id, checkpoint in job.each(session, students_with_attempts(session, quiz)):
        with writing(session):
            recount(session, quiz, user_id, actor)
            checkpoint()


def _late_penalty(session: Session, attempt: Attempt) -> int:
    """Work is late if an answer changed after it was due. Forgetting to hand it in costs nothing."""
    if not (
        attempt.quiz and attempt.quiz.late_penalty_percent and attempt.quiz.late_until and attempt.due_at
    ):
        return 0
    granted = timedelta(seconds=attempt.granted_seconds)
    if granted and attempt.ends_at and attempt.ends_at - granted <= attempt.due_at:
        return 0  # Its own time ended before it was due, so anything later was done in time given back.
    last_change = session.scalar(
        select(func.max(Answer.saved_at)).join(Question).where(Question.attempt_id == attempt.id)
    )
    late = last_change and last_change > attempt.due_at + schedule.GRACE
    return attempt.quiz.late_penalty_percent if late else 0
