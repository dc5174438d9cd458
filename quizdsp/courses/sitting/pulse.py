"""What an open paper is told with every save, and asks for every few seconds in between.

A whole class does both at once, so one prebuilt statement checks the login too, and no row is loaded.
"""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import bindparam, select, update
from sqlalchemy.orm import Session

from quizdsp.courses.people import accounts
from quizdsp.courses.timing import schedule
from quizdsp.store import clock
from quizdsp.store.database import StorageError, write_one
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.prebuilt import Prebuilt

# Most polls only read. One in this long is written down, for the live page.
NOTED_EVERY = timedelta(seconds=55)

_OWN = (
    select(Attempt.user_id, Attempt.kind, Attempt.submitted_at, Attempt.ends_at, Quiz.allowed_networks)
    .add_columns(Attempt.started_at, Attempt.heard_at, Quiz.announced)
    .select_from(Attempt)
    .join(User, User.id == Attempt.user_id)
    .outerjoin(Quiz, Quiz.id == Attempt.quiz_id)
    .where(User.id == bindparam("user"), User.session_key == bindparam("key"))
)
_OF_ATTEMPT = Prebuilt(_OWN.where(Attempt.id == bindparam("id")))
_OF_QUESTION = Prebuilt(
    _OWN.join(Question, Question.attempt_id == Attempt.id).where(Question.id == bindparam("id"))
)
_NOTE_HEARD = Prebuilt(
    update(Attempt).where(Attempt.id == bindparam("attempt")).values(heard_at=bindparam("now"))
)


@dataclass(frozen=True)
class Pulse:
    """An attempt's state. `ends_at` is None if it is over or has no end.

    `announced` rises when there are announcements to fetch. `heard_at` is kept only for a quiz.
    """

    user_id: int
    is_open: bool
    ends_at: datetime | None
    allowed_networks: str
    announced: int = 0
    heard_at: datetime | None = None

    @classmethod
    def of(cls, attempt: Attempt) -> "Pulse":
        quiz = attempt.quiz
        return _pulse(attempt, quiz.allowed_networks, quiz.announced) if quiz else _pulse(attempt, "", 0)

    def to_json(self) -> dict[str, Any]:
        """The seconds are counted now, and not when the row was read, since a save may have had to wait."""
        left = self.ends_at and max(0.0, (self.ends_at - clock.now()).total_seconds())
        news = {"announced": self.announced} if self.announced else {}
        return {"is_open": self.is_open, "seconds_left": left, **news}


def of_attempt(session: Session, login_token: str, attempt_id: int) -> Pulse | None:
    """None unless the login holds, and the attempt is its own."""
    return _read(session, _OF_ATTEMPT, login_token, attempt_id)


def of_question(session: Session, login_token: str, question_id: int) -> Pulse | None:
    return _read(session, _OF_QUESTION, login_token, question_id)


def note_heard(session: Session, attempt_id: int, state: Pulse) -> None:
    """A page that only asks for the time is still there. It is told the time even if the disk is full."""
    if state.heard_at and clock.now() - state.heard_at >= NOTED_EVERY:
        with suppress(StorageError):
            write_one(session, _NOTE_HEARD, {"attempt": attempt_id, "now": clock.now()})


def _read(session: Session, query: Prebuilt, login_token: str, row_id: int) -> Pulse | None:
    user_id, key = accounts.read_token(login_token)
    row = query.first(session, {"user": user_id, "key": key, "id": row_id})
    return _pulse(row, row.allowed_networks, row.announced or 0) if row else None


def _pulse(attempt: Attempt, networks: str, announced: int) -> Pulse:
    """Networks bind only a student's open attempt: previews and results can be opened anywhere."""
    if not schedule.is_open(attempt):
        return Pulse(attempt.user_id, False, None, "")
    if attempt.kind != "quiz":
        return Pulse(attempt.user_id, True, attempt.ends_at, "", announced)
    heard_at = attempt.heard_at or attempt.started_at
    return Pulse(attempt.user_id, True, attempt.ends_at, networks, announced, heard_at)
