"""Reading marks back from a platform, which may accept a mark and go on showing another.

Moodle does so for good once someone has edited the mark there.
"""

import logging
import math
from datetime import timedelta
from typing import Any

from sqlalchemy import exists, func, select, update
from sqlalchemy.orm import Session

from quizdsp.courses.background import worker
from quizdsp.exchange.lti import extra, messages, services
from quizdsp.exchange.lti.errors import PlatformError
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.lti import LtiColumn, LtiContext, LtiIdentity, LtiPlatform, LtiScore
from quizdsp.store.models.marks import Mark

# A platform may take a moment to apply a mark, and a class's marks come in a run.
SETTLING = timedelta(minutes=1)
INTERVAL = timedelta(hours=1)
# After a column's last mark. From then on, only a sync compares it.
WATCHED_FOR = timedelta(days=30)
# A platform may keep only two decimals.
_ROUNDING = 0.0051
_RESULTS = "application/vnd.ims.lis.v2.resultcontainer+json"
_SENT = LtiScore.sent_version == LtiScore.version

_log = logging.getLogger(__name__)

# The points that a platform shows, and their maximum.
Result = tuple[float, float]


@worker.periodic(seconds=60)
def compare_recent_columns(session: Session) -> None:
    now = clock.now()
    stamps = select(func.max(LtiScore.stamp)).where(LtiScore.column_id == LtiColumn.id, _SENT)
    last_sent, asked = stamps.scalar_subquery(), LtiColumn.asked_at
    due = asked.is_(None) | (asked <= last_sent) | (asked < now - INTERVAL)
    columns = (
        select(LtiColumn, LtiContext)
        .join(LtiContext, LtiContext.course_id == LtiColumn.course_id)
        .join(LtiPlatform, LtiPlatform.id == LtiContext.platform_id)
        .where(LtiContext.offers_results, LtiPlatform.enabled, due)
        .where(last_sent.between(now - WATCHED_FOR, now - SETTLING))
    )
    for column, context in session.execute(columns.execution_options(populate_existing=True)).all():
        # Of several servers, the one that notes the time asks.
        take = update(LtiColumn).filter_by(id=column.id).where(due).values(asked_at=now)
        with writing(session):
            taken = session.connection().scalar(take.returning(LtiColumn.id))
        if taken and extra.is_installed():
            _compare(session, context.platform, column)


def compare_course(session: Session, context: LtiContext) -> None:
    if context.offers_results:
        for column in session.scalars(select(LtiColumn).filter_by(course_id=context.course_id)).all():
            _compare(session, context.platform, column)


def _compare(session: Session, platform: LtiPlatform, column: LtiColumn) -> None:
    """Ours are read first, so a mark that changes meanwhile has a new version, and is left alone."""
    began = clock.now()
    if session.scalar(select(exists().where(LtiScore.column_id == column.id, LtiScore.leased_until > began))):
        return  # A mark on its way would pass for one that had been compared.
    ours = session.execute(
        select(LtiScore.user_id, LtiScore.version, LtiScore.error, LtiIdentity.subject, Mark.score)
        .join(
            LtiIdentity, (LtiIdentity.user_id == LtiScore.user_id) & (LtiIdentity.platform_id == platform.id)
        )
        .outerjoin(Mark, (Mark.user_id == LtiScore.user_id) & (Mark.quiz_id == column.quiz_id))
        .where(LtiScore.column_id == column.id, _SENT, Mark.waiting.is_not(True))
    ).all()
    try:
        theirs = _results(session, platform, column) if ours else {}
    except PlatformError as error:
        _log.warning("Marks could not be read back from %s: %s", platform.name, error)
        return
    with writing(session):
        for row in ours:
            if (difference := _difference(row.score, theirs.get(row.subject))) != row.error:
                same = update(LtiScore).filter_by(
                    column_id=column.id, user_id=row.user_id, version=row.version
                )
                session.connection().execute(same.values(error=difference))
        session.connection().execute(update(LtiColumn).filter_by(id=column.id).values(compared_at=began))


def _results(session: Session, platform: LtiPlatform, column: LtiColumn) -> dict[str, Result]:
    url, found = services.under_column(column.url, "results"), {}
    for page, _ in services.pages(session, platform, messages.RESULTS_SCOPE, url, _RESULTS):
        for entry in services.entries(page):
            if isinstance(entry, dict) and (points := _number(entry.get("resultScore"))) is not None:
                found[messages.text(entry, "userId")] = (points, _number(entry.get("resultMaximum")) or 1.0)
    return found


def _number(value: Any) -> float | None:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None


def _difference(score: float | None, result: Result | None) -> str:
    if result is None:
        return "" if score is None else "The LMS shows no mark."
    points, maximum = result
    if score is not None and abs(points - score * maximum) <= _ROUNDING:
        return ""
    own = "no mark" if score is None else f"{round(score * maximum, 2):g}"
    return f"The LMS shows {points:g} of {maximum:g}, where quizdsp sent {own}."
