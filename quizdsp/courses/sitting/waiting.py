"""The line in which starts wait their turn when a class asks for more papers than the server can draw.

It is one line for the whole site, kept in the database so that every process and server shares it. A paper is
drawn only when its student asks again, so nothing is done for someone who has gone.
"""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import bindparam, delete, func, select, update
from sqlalchemy.orm import Session

from quizdsp.courses.background import worker
from quizdsp.courses.errors import WaitingError
from quizdsp.courses.timing import allowances
from quizdsp.store import clock
from quizdsp.store.database import write_one, write_steps, writing
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.models.waiting import WaitingStart
from quizdsp.store.prebuilt import Prebuilt, Step

# A process whose requests queue for longer than this has no time for papers.
CROWDED_SECONDS = 0.5
# Someone who is this late holds nobody up, but keeps their place until it lapses.
LATE = timedelta(seconds=5)
LAPSE = timedelta(minutes=2)
# Those whose turn is this near may start, so that no process idles until the very first asks again.
_FRONT_SECONDS = 2
_FRONT_WHEN_CROWDED = 3
_PAUSES_WHEN_CROWDED = 2
_SLOWEST_PACE = 16  # Starts a second.
_PACED_BY_STARTS = 50
_LONGEST_PAUSE_SECONDS = 90  # Thousands who ask more often would leave no time for papers.
# Asking again before the turn is expected lets the line speed up.
_SHARE_OF_EXPECTED_WAIT = 0.6

_THEIRS = (WaitingStart.quiz_id == bindparam("quiz")) & (WaitingStart.user_id == bindparam("user"))
_ASKED_AT = Prebuilt(
    select(WaitingStart.asked_at).where(_THEIRS, WaitingStart.due_back_at > bindparam("lapsed"))
)
_AHEAD = Prebuilt(
    select(func.count().label("people")).where(
        WaitingStart.asked_at < bindparam("asked"), WaitingStart.due_back_at > bindparam("late")
    )
)
_EARLIER_START = Prebuilt(
    select(Attempt.started_at).order_by(Attempt.id.desc()).offset(_PACED_BY_STARTS).limit(1)
)
_KEEP_PLACE = Prebuilt.replacing(WaitingStart)
_LEAVE = Prebuilt(delete(WaitingStart).where(_THEIRS))
_HOLD_RELEASE = Prebuilt(
    update(Quiz)
    .where(Quiz.id == bindparam("quiz"), Quiz.over_at < bindparam("until"), ~allowances.CLOSES_APART)
    .values(over_at=bindparam("until"))
)


@dataclass(frozen=True)
class Turn:
    """A student's standing in the line, or what it would be if they joined now."""

    quiz_id: int
    user_id: int
    asked_at: datetime
    in_line: bool
    place: int
    has_come: bool
    pause_seconds: int

    @property
    def waiting_since(self) -> datetime | None:
        """None for someone who may start at their first asking."""
        return self.asked_at if self.in_line or not self.has_come else None


def turn_of(session: Session, quiz_id: int, user_id: int, queued_seconds: float = 0) -> Turn:
    """`queued_seconds` is how long this request waited for its process."""
    now = clock.now()
    kept = _ASKED_AT.first(session, {"quiz": quiz_id, "user": user_id, "lapsed": now - LAPSE})
    asked_at = kept.asked_at if kept else now - timedelta(seconds=queued_seconds)
    place = 1 + _AHEAD.first(session, {"asked": asked_at, "late": now - LATE}).people
    pace = _pace(session, now) if place > 1 else _SLOWEST_PACE
    pause = math.ceil(_SHARE_OF_EXPECTED_WAIT * place / pace)
    if queued_seconds > CROWDED_SECONDS:
        has_come = bool(kept) and place <= _FRONT_WHEN_CROWDED
        pause = _PAUSES_WHEN_CROWDED * pause + 1
    else:
        has_come = place <= _FRONT_SECONDS * pace
    return Turn(quiz_id, user_id, asked_at, bool(kept), place, has_come, min(pause, _LONGEST_PAUSE_SECONDS))


def require_turn(session: Session, turn: Turn) -> None:
    """Unless the turn has come, keep the student's place and raise WaitingError."""
    if turn.has_come:
        return
    due_back_at = clock.now() + timedelta(seconds=turn.pause_seconds)
    row = {"quiz_id": turn.quiz_id, "user_id": turn.user_id, "asked_at": turn.asked_at}
    # Nothing is released "after the close" while someone may still be given a paper.
    held = {"quiz": turn.quiz_id, "user": turn.user_id, "until": due_back_at + LAPSE}
    write_steps(session, [Step(_HOLD_RELEASE, held), Step(_KEEP_PLACE, row | {"due_back_at": due_back_at})])
    raise WaitingError(turn.place, turn.pause_seconds)


def leave(session: Session, quiz: Quiz, user_id: int) -> None:
    write_one(session, _LEAVE, {"quiz": quiz.id, "user": user_id})


def hold_release(session: Session, attempt: Attempt) -> None:
    """Keep a quiz from being over before an attempt that a wait has carried past its close.

    Call it with no lock held: two starts that share the quiz's lock could not both raise it.
    """
    if attempt.granted_seconds:
        held = {"quiz": attempt.quiz_id, "user": attempt.user_id, "until": attempt.ends_at}
        write_one(session, _HOLD_RELEASE, held)


def waiting_for(session: Session, quiz: Quiz) -> dict[int, datetime]:
    """When each student who is now in line for this quiz pressed Start, by user id and in their order."""
    present = select(WaitingStart.user_id, WaitingStart.asked_at).where(
        WaitingStart.quiz_id == quiz.id, WaitingStart.due_back_at > clock.now() - LATE
    )
    return {row.user_id: row.asked_at for row in session.execute(present.order_by(WaitingStart.asked_at))}


@worker.periodic(seconds=60)
def forget_lapsed(session: Session) -> None:
    lapsed = WaitingStart.due_back_at <= clock.now() - LAPSE
    if session.scalar(select(WaitingStart.user_id).where(lapsed).limit(1)):
        with writing(session):
            session.execute(delete(WaitingStart).where(lapsed))


def _pace(session: Session, now: datetime) -> float:
    """Starts a second on the whole site, of late."""
    earlier = _EARLIER_START.first(session, {})
    seconds = (now - earlier.started_at).total_seconds() if earlier else math.inf
    return max(_SLOWEST_PACE, _PACED_BY_STARTS / max(seconds, 0.1))
