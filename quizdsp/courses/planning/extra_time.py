"""More time: a student's standing accommodation, an extension on one quiz, or minutes lost to an outage."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.background import jobs
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import last_tries, reviews, scoring
from quizdsp.courses.planning import own_dates, quizzes
from quizdsp.courses.timing import schedule
from quizdsp.courses.timing.schedule import Allowance, AttemptClock
from quizdsp.store import bulk, clock
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.quizzes import Extension, OwnDates, Quiz

MAX_EXTRA_PERCENT = 400
# With more, saves would wait too long, so a job withdraws them just after.
_MARKS_WITHDRAWN_AT_ONCE = 30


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
        _close_later(session, quiz, gift, since)
        windows = schedule.windows_of(quiz, schedule.allowances(session, quiz))
        latest = {attempt.user_id: attempt for attempt in schedule.locked_clocks(session, quiz)}
        affected = [attempt for attempt in latest.values() if _was_cut_short(attempt, since)]
        _reopen(session, actor, quiz, [attempt for attempt in affected if attempt.submitted_at])
        now = clock.now()
        ends = [
            _ending(each, max(each.ends_at or now, now) + gift, windows[each.user_id]) for each in affected
        ]
        bulk.update_rows(session, Attempt, ends)
        schedule.reschedule(session, quiz)
        if quiz.late_penalty_percent:
            scoring.recount_later(session, quiz, actor)
    return len(affected)


def _close_later(session: Session, quiz: Quiz, gift: timedelta, since: datetime | None) -> None:
    """Where some sit apart, only the sittings that the outage fell in close later."""
    now = clock.now()

    def was_interrupted(sitting: Quiz | OwnDates) -> bool:
        has_opened = (sitting.opens_at or quiz.opens_at or now) <= now
        return has_opened and (sitting.over_at or now) >= min(since or now, now)

    apart = [row for row in own_dates.of_quiz(session, quiz) if row.closes_at and was_interrupted(row)]
    sittings: list[Quiz | OwnDates] = [*apart] if apart and not was_interrupted(quiz) else [*apart, quiz]
    late_period = schedule.late_period(quiz)
    for sitting in sittings:
        if closes_at := sitting.closes_at:
            gone = (now - closes_at).total_seconds() if since and since <= closes_at < now else 0
            sitting.closes_at = closes_at + gift + timedelta(minutes=math.ceil(gone / 60))
    quiz.late_until = quiz.late_until and quiz.closes_at and quiz.closes_at + late_period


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
        _reopen(session, actor, quiz, [attempt])
        times = schedule.window(quiz, schedule.allowance_of(session, quiz, attempt.user_id))
        bulk.update_rows(
            session, Attempt, [_ending(attempt, clock.now() + timedelta(minutes=minutes), times)]
        )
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


def _was_cut_short(attempt: AttemptClock, since: datetime | None) -> bool:
    if attempt.ends_at is None or (attempt.submitted_at and not attempt.timed_out):
        return False
    return schedule.is_open(attempt) or (since is not None and attempt.ends_at >= since)


def _ending(attempt: Attempt | AttemptClock, end: datetime, times: schedule.Window) -> dict[str, object]:
    """An attempt's new end, kept as time beyond the regular one so that it survives changes to the quiz."""
    regular = times.end_of(attempt.started_at)
    granted = max(0, round((end - regular).total_seconds())) if regular else 0
    ends_at = regular and regular + timedelta(seconds=granted)
    due_at = times.due_after(attempt.waited_seconds)  # Or `reschedule` would write every row again.
    return {"id": attempt.id, "granted_seconds": granted, "ends_at": ends_at, "due_at": due_at}


def _reopen(
    session: Session, actor: User | None, quiz: Quiz, attempts: Sequence[Attempt | AttemptClock]
) -> None:
    """Undo the grading done at submission. The saved answers stay as they are."""
    ids = select(bulk.as_table(session, [Attempt.id], ([attempt.id] for attempt in attempts)))
    reviews.withdraw_from_attempts(session, quiz.course_id, ids)
    open_again = {"submitted_at": None, "graded_at": None, "score": None, "timed_out": False}
    session.connection().execute(
        update(Attempt).where(Attempt.id.in_(ids)).values(**open_again, revision=Attempt.revision + 1)
    )
    bulk.expire_loaded(session, Attempt)
    students = sorted(attempt.user_id for attempt in attempts)
    if len(students) <= _MARKS_WITHDRAWN_AT_ONCE:
        last_tries.withdraw(session, Attempt.id.in_(ids))
        for user_id in students:
            scoring.update_mark(session, quiz, user_id, "reopened", actor)
    else:
        params = {"quiz_id": quiz.id, "students": students}
        title = f"Withdraw the marks of reopened attempts at “{quiz.title}”"
        creator_id = actor.id if actor else None
        jobs.enqueue(
            session, "reopened", params, title=title, course_id=quiz.course_id, creator_id=creator_id
        )


@jobs.kind("reopened")
def _withdraw_marks(session: Session, job: jobs.Running) -> None:
    quiz, actor = session.get_one(Quiz, job.params["quiz_id"]), job.creator(session)
    for user_id, checkpoint in job.each(session, job.params["students"]):
        with writing(session):
            if session.scalar(select(User.id).filter_by(id=user_id)):  # Not deleted meanwhile.
                last_tries.withdraw(session, Attempt.quiz_id == quiz.id, Attempt.user_id == user_id)
                scoring.update_mark(session, quiz, user_id, "reopened", actor)
            checkpoint()
