"""The queue of answers that a person should look at."""

from collections.abc import Mapping

from sqlalchemy import Select, delete, func, select, update
from sqlalchemy.orm import Session, joinedload

from quizdsp.authoring.variants.variant import Grade
from quizdsp.courses import paging, stored_variants, validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.timing import release
from quizdsp.store import clock
from quizdsp.store.database import insert_for, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt, Question
from quizdsp.store.models.courses import Course
from quizdsp.store.models.marks import Review, ReviewReason

MAX_REQUESTS = 3


def unreadable_parts(texts: Mapping[str, str], grade: Grade) -> dict[str, str]:
    """By part, why what was typed could not be graded."""
    return {
        name: part.message
        for name, part in grade.parts.items()
        if part.verdict == "invalid" and texts.get(name, "").strip()
    }


def queue(session: Session, question: Question, reason: ReviewReason, message: str = "") -> None:
    """Only work that counts is queued, and once for each reason."""
    attempt = question.attempt
    if attempt.quiz and attempt.kind in COUNTED_KINDS:
        review = insert_for(session, Review).values(
            course_id=attempt.quiz.course_id, question_id=question.id, reason=reason, message=message
        )
        with writing(session):
            session.execute(review.on_conflict_do_nothing())


def queue_if_unreadable(session: Session, question: Question) -> None:
    """Queue a question whose last try holds an answer that the grader could not judge."""
    last = question.tries[-1]
    grade = stored_variants.grade_of(last)
    unreadable = unreadable_parts(last.answers, grade)
    if unreadable and question.override is None:
        message = "\n".join(f"{last.answers[part]}  —  {why}" for part, why in unreadable.items())
        queue(
            session,
            question,
            "fault" if any(part.fault for part in grade.parts.values()) else "unreadable",
            message,
        )


def withdraw_automatic(session: Session, question_ids: Select[int] | list[int]) -> None:
    """Take back what the grader queued, because these questions are to be graded again."""
    waiting = delete(Review).where(Review.question_id.in_(question_ids), Review.resolved_at.is_(None))
    session.execute(waiting.where(Review.reason != "request"))


def withdraw_from_attempts(session: Session, course_id: int, attempt_ids: Select[int]) -> None:
    """The same for whole attempts. A course has far fewer open reviews than a class has questions."""
    waiting = select(Review.question_id).join(Question).where(Review.course_id == course_id)
    withdraw_automatic(
        session, waiting.where(Review.resolved_at.is_(None), Question.attempt_id.in_(attempt_ids))
    )


def can_request(question: Question, earlier: list[Review]) -> bool:
    requests = [review for review in earlier if review.reason == "request"]
    answered = all(review.resolved_at for review in requests)
    counts = question.attempt.kind in COUNTED_KINDS and release.rules_of(question.attempt).marks_shown
    archived = question.attempt.quiz is not None and question.attempt.quiz.course.archived_at
    return counts and answered and not archived and len(requests) < MAX_REQUESTS


def request(session: Session, question: Question, message: str) -> None:
    """A student asks for a person to look at their mark."""
    message = validation.paragraph(message, "message", "Your reason", required=True)
    earlier = select(Review).filter_by(question_id=question.id).execution_options(populate_existing=True)
    if not can_request(question, list(session.scalars(earlier))):
        raise RefusedError(
            f"You can ask for a review once marks are out, one request at a time and {MAX_REQUESTS} at most."
        )
    queue(session, question, "request", message)


def resolve(
    session: Session,
    actor: User | None,
    question: Question,
    reply: str,
    *,
    reason: ReviewReason | None = None,
) -> None:
    """Answer everything that is waiting on a question, or only what waits for that reason."""
    reply = validation.paragraph(reply, "comment", "The reply")
    waiting = update(Review).filter_by(question_id=question.id, resolved_at=None)
    if reason:
        waiting = waiting.filter_by(reason=reason)
    with writing(session):
        session.execute(waiting.values(resolved_at=clock.now(), resolver_id=actor and actor.id, reply=reply))


def of_course(
    session: Session, course: Course, *, resolved: bool = False, page: int = 1
) -> paging.Page[Review]:
    """Those waiting, oldest first and follow-through last, or those resolved, newest first."""
    attempt = joinedload(Review.question).joinedload(Question.attempt)
    query = select(Review).filter_by(course_id=course.id).options(attempt.joinedload(Attempt.user))
    if resolved:
        query = query.where(Review.resolved_at.is_not(None)).order_by(Review.resolved_at.desc(), Review.id)
    else:
        query = query.where(Review.resolved_at.is_(None)).order_by(Review.reason == "consistent", Review.id)
    return paging.page_of(session, query, page)


def count_waiting(session: Session, course: Course) -> int:
    return session.scalar(select(func.count(Review.id)).filter_by(course_id=course.id, resolved_at=None)) or 0
