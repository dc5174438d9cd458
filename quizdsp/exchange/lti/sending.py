"""Emptying the outbox. Every server does so; a lease gives each row to one of them at a time.

A row is leased first and its mark read afterwards, so a change that the message misses leaves the row unsent.
Each try has a later timestamp than the one before, so a platform refuses a slow message that was overtaken.
"""

import logging
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, exists, func, select, update
from sqlalchemy.orm import Session

from quizdsp.courses.background import worker
from quizdsp.courses.timing import release
from quizdsp.exchange.lti import extra, messages, services
from quizdsp.exchange.lti.errors import PlatformError
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.lti import LtiColumn, LtiContext, LtiIdentity, LtiPlatform, LtiScore
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import Quiz

# Far longer than a try's calls can take.
LEASE = timedelta(minutes=5)
FIRST_WAIT = timedelta(seconds=30)
LONGEST_WAIT = timedelta(hours=6)
MAX_FAILURES = 40
# Of one column in one round, so that a large class does not keep the others waiting.
_BATCH = 200
# Moodle compares timestamps in whole seconds.
_STAMP_STEP = timedelta(seconds=1)
_SCORE = "application/vnd.ims.lis.v1.score+json"
_CANVAS_SUBMISSION = "https://canvas.instructure.com/lti/submission"

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Lease:
    row: ColumnElement[bool]
    version: int
    failures: int
    stamp: datetime
    tried_before: bool
    submitted_at: datetime | None


@worker.periodic(seconds=5)
def send_scores(session: Session) -> None:
    waiting = exists().where(LtiScore.column_id == LtiColumn.id, _is_due())
    # Columns take turns, or one that keeps failing would make its platform seem down to all the others.
    last_try = select(func.max(LtiScore.stamp)).where(
        LtiScore.column_id == LtiColumn.id, LtiScore.due_at.is_not(None)
    )
    columns = (
        select(LtiColumn, Quiz, LtiPlatform)
        .join_from(LtiColumn, Quiz)
        .join(LtiContext, LtiContext.course_id == LtiColumn.course_id)
        .join(LtiPlatform)
        .where(waiting, LtiPlatform.enabled)
        .order_by(last_try.scalar_subquery().nulls_first(), LtiColumn.id)
    )
    down: set[int] = set()
    for column, quiz, platform in session.execute(columns.execution_options(populate_existing=True)).all():
        ready = platform.id not in down and release.marks_shown(quiz) and extra.is_installed()
        if ready and not _send_column(session, column, quiz, platform):
            down.add(platform.id)


def _is_due() -> ColumnElement[bool]:
    now = clock.now()
    return (LtiScore.due_at <= now) & (LtiScore.leased_until.is_(None) | (LtiScore.leased_until <= now))


def _send_column(session: Session, column: LtiColumn, quiz: Quiz, platform: LtiPlatform) -> bool:
    """False if the platform is down, which one message a round is enough to find out."""
    due = (
        select(LtiScore.user_id, LtiIdentity.subject)
        .join(
            LtiIdentity, (LtiIdentity.user_id == LtiScore.user_id) & (LtiIdentity.platform_id == platform.id)
        )
        .join(
            Membership, (Membership.user_id == LtiScore.user_id) & (Membership.course_id == column.course_id)
        )
        .where(LtiScore.column_id == column.id, Membership.role == "student", _is_due())
        .order_by(LtiScore.due_at, LtiScore.user_id)
    )
    held = release.held_back(session, quiz)
    for user_id, subject in session.execute(due.where(LtiScore.user_id.not_in(held)).limit(_BATCH)).all():
        if lease := _take(session, column, user_id):
            try:
                _deliver(session, column, platform, user_id, subject, lease)
            except PlatformError as error:
                _log.warning("A mark did not reach %s: %s", platform.name, error)
                _put_off(session, lease, error)
                if error.outage:
                    return False
    return True


def _take(session: Session, column: LtiColumn, user_id: int) -> _Lease | None:
    key = (LtiScore.column_id == column.id) & (LtiScore.user_id == user_id)
    take = update(LtiScore).where(key, _is_due()).values(leased_until=clock.now() + LEASE)
    facts = (LtiScore.version, LtiScore.failures, LtiScore.stamp, LtiScore.submitted_at)
    with writing(session):
        row = session.connection().execute(take.returning(*facts)).first()
        if row is None:
            return None
        stamp = max(clock.now(), row.stamp + _STAMP_STEP) if row.stamp else clock.now()
        session.connection().execute(update(LtiScore).where(key).values(stamp=stamp))
    ours = key & (LtiScore.stamp == stamp)
    return _Lease(ours, row.version, row.failures, stamp, row.stamp is not None, row.submitted_at)


def _deliver(
    session: Session, column: LtiColumn, platform: LtiPlatform, user_id: int, subject: str, lease: _Lease
) -> None:
    quiz_id = session.scalar(select(LtiColumn.quiz_id).filter_by(id=column.id))
    mark = select(Mark.score, Mark.waiting).filter_by(quiz_id=quiz_id, user_id=user_id)
    score, waiting = session.execute(mark).first() or (None, False)
    handed_in = select(func.max(Attempt.submitted_at)).where(Attempt.graded_at.is_not(None))
    submitted_at = session.scalar(handed_in.filter_by(quiz_id=quiz_id, user_id=user_id, kind="quiz"))
    # Read after the mark: its release may have been taken back since the round began.
    quiz = session.get(Quiz, quiz_id, populate_existing=True) if quiz_id else None
    if not (quiz and release.marks_shown(quiz)):
        _settle(session, lease, {}, {})
        return
    if score is not None or lease.tried_before:
        message = {"userId": subject, "timestamp": _written(lease.stamp), **_result(quiz, score, waiting)}
        is_new = False
        if score is not None and submitted_at:
            message["submission"] = {"submittedAt": _written(submitted_at)}
            is_new = submitted_at != lease.submitted_at
        _post(session, platform, column, message, is_new=is_new)
    sent = {"sent_version": lease.version, "submitted_at": submitted_at}
    _settle(session, lease, sent, {"due_at": None, "failures": 0, "error": ""})


def _result(quiz: Quiz, score: float | None, waiting: bool) -> dict[str, Any]:
    """A message with no score clears the platform's."""
    if score is None:
        return {"activityProgress": "Initialized", "gradingProgress": "NotReady"}
    if waiting:
        return {"activityProgress": "Submitted", "gradingProgress": "PendingManual"}
    maximum = quiz.points or 1
    return {
        "activityProgress": "Completed",
        "gradingProgress": "FullyGraded",
        "scoreGiven": round(score * maximum, 6),
        "scoreMaximum": maximum,
    }


def _post(
    session: Session, platform: LtiPlatform, column: LtiColumn, message: dict[str, Any], *, is_new: bool
) -> None:
    """Unless it is told otherwise, Canvas takes every message for a new attempt, a regrade included."""
    body = message | {_CANVAS_SUBMISSION: {"new_submission": is_new}}
    url = services.under_column(column.url, "scores")
    try:
        services.post(session, platform, messages.SCORE_SCOPE, url, _SCORE, body)
    except PlatformError as error:
        # Past its own limit on attempts, Canvas refuses a new one, but still takes the mark.
        if not (is_new and error.status == 422):
            raise
        _post(session, platform, column, message, is_new=False)


def _put_off(session: Session, lease: _Lease, error: PlatformError) -> None:
    failures = lease.failures + 1
    wait = max(FIRST_WAIT * 2 ** min(lease.failures, 20), timedelta(seconds=error.retry_after))
    due_at = clock.now() + min(wait, LONGEST_WAIT) if failures < MAX_FAILURES else None
    _settle(session, lease, {}, {"due_at": due_at, "failures": failures, "error": str(error)})


def _settle(session: Session, lease: _Lease, always: dict[str, Any], if_unchanged: dict[str, Any]) -> None:
    ours = update(LtiScore).where(lease.row)
    with writing(session):
        session.connection().execute(ours.values(leased_until=None, **always))
        if if_unchanged:
            session.connection().execute(ours.filter_by(version=lease.version).values(**if_unchanged))


def _written(moment: datetime) -> str:
    return moment.isoformat(timespec="milliseconds")
