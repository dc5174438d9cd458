"""Counters in the database, so that a limit holds across restarts and across servers."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import case, delete, select
from sqlalchemy.orm import Session

from quizdsp.courses.background import worker
from quizdsp.courses.errors import ThrottledError
from quizdsp.store import clock
from quizdsp.store.database import insert_for, writing
from quizdsp.store.models.accounts import Throttle


@dataclass(frozen=True)
class Limit:
    """At most `count` in a period of `seconds`, which begins with the first."""

    count: int
    seconds: int
    message: str = "That is too many in a short time."


def spend(session: Session, key: str, limit: Limit, amount: int = 1) -> None:
    """Count a use, or refuse it if that would pass the limit."""
    with writing(session):
        total, resets_at = record(session, key, limit, amount)
        if total > limit.count:
            raise _refusal(limit, resets_at)


def record(session: Session, key: str, limit: Limit, amount: int = 1) -> tuple[int, datetime]:
    """Count a use whatever the limit. Gives the new total and the end of the period."""
    now = clock.now()
    lapsed = Throttle.resets_at <= now
    first = insert_for(session, Throttle).values(
        key=key, used=amount, resets_at=now + timedelta(seconds=limit.seconds)
    )
    later = {
        "used": case((lapsed, amount), else_=Throttle.used + amount),
        "resets_at": case((lapsed, first.excluded.resets_at), else_=Throttle.resets_at),
    }
    statement = first.on_conflict_do_update(index_elements=["key"], set_=later)
    with writing(session):
        total, resets_at = session.execute(statement.returning(Throttle.used, Throttle.resets_at)).one()
    return total, resets_at


def require(session: Session, key: str, limit: Limit) -> None:
    """Refuse if the limit is used up. Nothing is counted, and nothing written."""
    resets_at = used_up_until(session, key, limit)
    if resets_at:
        raise _refusal(limit, resets_at)


def used_up_until(session: Session, key: str, limit: Limit) -> datetime | None:
    used_up = (Throttle.used >= limit.count) & (Throttle.resets_at > clock.now())
    return session.scalar(select(Throttle.resets_at).where(Throttle.key == key, used_up))


def forgive(session: Session, prefix: str) -> None:
    with writing(session):
        session.execute(delete(Throttle).where(Throttle.key.startswith(prefix, autoescape=True)))


@worker.periodic(seconds=600)
def forget_lapsed(session: Session) -> None:
    with writing(session):
        session.execute(delete(Throttle).where(Throttle.resets_at <= clock.now()))


def _refusal(limit: Limit, resets_at: datetime) -> ThrottledError:
    seconds = max(1, math.ceil((resets_at - clock.now()).total_seconds()))
    wait = "a minute" if seconds <= 60 else f"{math.ceil(seconds / 60)} minutes"
    return ThrottledError(f"{limit.message} Try again in {wait}.", seconds)
