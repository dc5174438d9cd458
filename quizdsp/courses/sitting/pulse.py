"""What an open paper is told with every save, and asks for every few seconds in between.

A whole class does both at once, so each takes one prebuilt statement and loads no row.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from quizdsp.courses.errors import NotFoundError
from quizdsp.courses.timing import schedule
from quizdsp.store import clock
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.prebuilt import Prebuilt

_OWN = select(Attempt.submitted_at, Attempt.ends_at).where(Attempt.user_id == bindparam("user"))
_OF_ATTEMPT = Prebuilt(_OWN.where(Attempt.id == bindparam("id")))
_OF_QUESTION = Prebuilt(_OWN.join(Question).where(Question.id == bindparam("id")))


@dataclass(frozen=True)
class Pulse:
    """An attempt's state. `ends_at` is None if it is over or has no end."""

    is_open: bool
    ends_at: datetime | None

    @classmethod
    def of(cls, attempt: Attempt) -> "Pulse":
        is_open = schedule.is_open(attempt)
        return cls(is_open, attempt.ends_at if is_open else None)

    def to_json(self) -> dict[str, Any]:
        """The seconds are counted now, and not when the row was read, since a save may have had to wait."""
        return {
            "is_open": self.is_open,
            "ends_at": self.ends_at and self.ends_at.isoformat(),
            "seconds_left": self.ends_at and max(0.0, (self.ends_at - clock.now()).total_seconds()),
        }


def of_attempt(session: Session, user_id: int, attempt_id: int) -> Pulse:
    return _read(session, _OF_ATTEMPT, user_id, attempt_id)


def of_question(session: Session, user_id: int, question_id: int) -> Pulse:
    return _read(session, _OF_QUESTION, user_id, question_id)


def _read(session: Session, query: Prebuilt, user_id: int, row_id: int) -> Pulse:
    row = query.first(session, {"user": user_id, "id": row_id})
    if row is None:
        raise NotFoundError("There is no such attempt, or it is not yours.")
    return Pulse.of(row)
