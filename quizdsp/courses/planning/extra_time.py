"""More time: a student's standing accommodation, an extension on one quiz, or minutes lost to an outage."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import reviews, scoring
from quizdsp.courses.planning import quizzes
from quizdsp.courses.timing import schedule
from quizdsp.courses.timing.schedule import Allowance
from quizdsp.store import clock
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question, Try
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.quizzes import Extension, Quiz

MAX_EXTRA_PERCENT = 400


def accommodate(session: Session, actor: User | None, member: Membership, percent: int) -> None:
    """Give a student this much more time on every timed quiz of the course, including any under way."""
    validation.within(percent, 0, MAX_EXTRA_PERCENT, "extra_time_percent", "Extra time, in per cent,")
    if percent == member.extra_time_percent:
        return
    with writing(session):
        member.extra_time_percent = percent
        for quiz in sorted(quizzes.of_course(session, member.course), key=lambda quiz: quiz.id):
            schedule.reschedule(session, quiz, member.user_id)
            scoring.recount(session, quiz, member.user_id, actor)


def extend(
    session: Session, actor: User | None, quiz: Quiz, user_id: int, *, minutes: int, attempts: int = 0
) -> None:
    """Set one student's extension on one quiz."""
    validation.within(minutes, 0, quizzes.MAX_MINUTES, "minutes", "The extra minutes")
    validation.within(attempts, 0, 100, "attempts", "The extra attempts")
    with writing(session):
        lock(session, quiz)
        session.execute(delete(Extension).filter_by(quiz_id=quiz.id, user_id=user_id))
        if minutes or attempts:
            session.add(Extension(quiz_id=quiz.id, user_id=user_id, minutes=minutes, attempts=attempts))
        schedule.reschedule(session, quiz, user_id)
        scoring.recount(session, quiz, user_id, actor)


def give_back(
    session: Session, actor: User | None, quiz: Quiz, minutes: int, *, since: datetime | None = None
) -> int:
    """Give the whole class lost minutes back, and say how many attempts gained them.

    The quiz closes later, and open attempts end later. Attempts that ran out after `since` are reopened, with
    the minutes counted from now; those that students handed in themselves stay closed.
    """
    validation.within(minutes, 1, 24 * 60, "minutes", "The minutes")
    gift = timedelta(minutes=minutes)
    with writing(session):
        lock(session, quiz)
        shift = gift
        if since and quiz.closes_at and since <= quiz.closes_at < clock.now():
            shift += timedelta(minutes=math.ceil((clock.now() - quiz.closes_at).total_seconds() / 60))
        quiz.closes_at = quiz.closes_at and quiz.closes_at + shift
        quiz.late_until = quiz.late_until and quiz.late_until + shift
        allowances = schedule.allowances(session, quiz)
        latest = {attempt.user_id: attempt for attempt in schedule.locked_attempts(session, quiz)}
        affected = [attempt for attempt in latest.values() if _was_cut_short(attempt, since)]
        _reopen(session, actor, [attempt for attempt in affected if attempt.submitted_at])
        for attempt in affected:
            end = max(attempt.ends_at or clock.now(), clock.now()) + gift
            _end_at(attempt, end, schedule.window(quiz, allowances.get(attempt.user_id, Allowance())))
        schedule.reschedule(session, quiz)
        if quiz.late_penalty_percent:
            scoring.recount_later(session, quiz, actor)
    return len(affected)


def reopen(session: Session, actor: User | None, attempt: Attempt, minutes: int) -> None:
    """Let one student carry on with an attempt that has ended, for at least so many minutes from now."""
    validation.within(minutes, 1, 24 * 60, "minutes", "The minutes")
    quiz = attempt.quiz
    if quiz is None or attempt.kind != "quiz":
        raise RefusedError("Only an attempt made online can be reopened.")
    with writing(session):
        lock(session, quiz)
        if any(
            other.submitted_at is None for other in schedule.locked_attempts(session, quiz, attempt.user_id)
        ):
            raise RefusedError("This student already has an attempt open.")
        if not session.scalar(select(Question.id).filter_by(attempt_id=attempt.id, closed_at=None).limit(1)):
            raise RefusedError(
                "Every question is solved, out of tries or given up. Give an extra attempt instead."
            )
        _reopen(session, actor, [attempt])
        times = schedule.window(quiz, schedule.allowance_of(session, quiz, attempt.user_id))
        _end_at(attempt, clock.now() + timedelta(minutes=minutes), times)
        schedule.reschedule(session, quiz, attempt.user_id)


def count_ended_early(session: Session, quiz: Quiz, user_id: int | None = None) -> int:
    """How many students' latest attempts ran out, but would be open under the times as they now are.

    Only a person reopens those, since their students may have seen the solutions.
    """
    theirs = select(Attempt).filter_by(quiz_id=quiz.id, kind="quiz").order_by(Attempt.number)
    found = session.scalars(theirs if user_id is None else theirs.filter_by(user_id=user_id))
    latest = {attempt.user_id: attempt for attempt in found}
    granted = schedule.allowances(session, quiz, user_id)
    ends = (
        schedule.window(quiz, granted.get(attempt.user_id, Allowance())).end_of(attempt.started_at)
        for attempt in latest.values()
        if attempt.timed_out
    )
    return sum(end is None or end > clock.now() for end in ends)


def _was_cut_short(attempt: Attempt, since: datetime | None) -> bool:
    if attempt.ends_at is None or (attempt.submitted_at and not attempt.timed_out):
        return False
    return schedule.is_open(attempt) or (since is not None and attempt.ends_at >= since)


def _end_at(attempt: Attempt, end: datetime, times: schedule.Window) -> None:
    """Kept as time beyond the regular end, so that it survives later changes to the quiz."""
    regular = times.end_of(attempt.started_at)
    attempt.granted_seconds = max(0, round((end - regular).total_seconds())) if regular else 0
    attempt.ends_at = regular and regular + timedelta(seconds=attempt.granted_seconds)


def _reopen(session: Session, actor: User | None, attempts: Sequence[Attempt]) -> None:
    """Undo the grading done at submission. The saved answers stay as they are."""
    theirs = Question.attempt_id.in_([attempt.id for attempt in attempts])
    question_ids = select(Question.id).where(theirs)
    remaining = select(Try).where(Try.question_id == Question.id)
    session.execute(delete(Try).where(Try.at_submission, Try.question_id.in_(question_ids)))
    session.execute(
        update(Question)
        .where(theirs)
        .values(
            tries_used=remaining.with_only_columns(func.count()).scalar_subquery(),
            score=remaining.with_only_columns(func.max(Try.score)).scalar_subquery(),
        )
    )
    reviews.withdraw_automatic(session, question_ids)
    for attempt in attempts:
        attempt.submitted_at = attempt.graded_at = attempt.score = None
        attempt.timed_out, attempt.revision = False, attempt.revision + 1
    for attempt in attempts:
        scoring.update_mark_for(session, attempt, "reopened", actor)
