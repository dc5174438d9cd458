"""Where each student is with a quiz at this moment, in three queries whatever the size of the class."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Literal, NamedTuple, get_args

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from quizdsp.courses import paging
from quizdsp.courses.people.lists import names
from quizdsp.courses.sitting import waiting
from quizdsp.courses.timing import schedule
from quizdsp.store import clock
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Answer, Attempt, Question
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import Quiz

# In the order in which they need someone's attention.
State = Literal["quiet", "waiting", "not_begun", "writing", "handed_in", "excused"]
STATES: tuple[State, ...] = get_args(State)
# An open page is heard from at least every `pulse.NOTED_EVERY` and one poll, or each minute if it is hidden.
QUIET_AFTER = timedelta(minutes=2)


class Seat(NamedTuple):
    """One student, with their latest attempt. `opens_at` is set if they may not begin yet."""

    user_id: int
    name: str
    section: str | None
    state: State
    attempt_id: int | None
    seconds_left: float | None
    saved_at: datetime | None
    submitted_at: datetime | None
    opens_at: datetime | None


@dataclass(frozen=True)
class Room:
    """`counts` is of all who were searched for, and `seats` has those of them in the chosen state."""

    counts: dict[State, int]
    seats: list[Seat]


def room(session: Session, quiz: Quiz, *, state: str | None = None, search: str = "") -> Room:
    in_line = waiting.waiting_for(session, quiz)
    windows, now = schedule.windows_of(quiz, schedule.allowances(session, quiz)), clock.now()
    latest = {row.user_id: row for row in _rows(session, quiz, search)}
    seats = [_seat(row, row.user_id in in_line, windows[row.user_id], now) for row in latest.values()]
    counts = Counter(seat.state for seat in seats)
    surnames = {
        row.user_id: names.sort_key(names.surname_first(row.name, row.surname)) for row in latest.values()
    }
    seats.sort(key=lambda seat: (STATES.index(seat.state), surnames[seat.user_id], seat.user_id))
    return Room(
        {name: counts[name] for name in STATES}, [seat for seat in seats if state in (None, seat.state)]
    )


def _rows(session: Session, quiz: Quiz, search: str) -> Any:
    """A row for each attempt in order, and one for each student who has none."""
    student = Membership.user_id
    saved = select(func.max(Answer.saved_at)).join(Question).where(Question.attempt_id == Attempt.id)
    theirs = (Attempt.quiz_id == quiz.id) & (Attempt.user_id == student) & Attempt.kind.in_(COUNTED_KINDS)
    query = (
        select(student, User.name, Membership.section, Mark.excused, Attempt.id.label("attempt_id"))
        .add_columns(Attempt.started_at, Attempt.ends_at, Attempt.heard_at, Attempt.submitted_at)
        .add_columns(saved.scalar_subquery().label("saved_at"))
        .add_columns(Membership.lms_ids["last_name"].as_string().label("surname"))
        .join_from(Membership, User)
        .outerjoin(Attempt, theirs)
        .outerjoin(Mark, (Mark.quiz_id == quiz.id) & (Mark.user_id == student))
        .where(Membership.course_id == quiz.course_id, Membership.role == "student")
        .where(paging.matching(search, User.name, User.login, Membership.student_number, Membership.section))
    )
    return session.execute(query.order_by(Attempt.submitted_at.is_(None), Attempt.number))


def _seat(row: Any, in_line: bool, window: schedule.Window, now: datetime) -> Seat:
    state: State
    left = ended_at = opens_at = None
    if row.attempt_id and schedule.is_open(row):
        heard_at = max(filter(None, (row.started_at, row.heard_at, row.saved_at)))
        state, left = "quiet" if now - heard_at > QUIET_AFTER else "writing", schedule.seconds_left(row)
    elif in_line:
        state = "waiting"
    elif row.attempt_id:
        state, ended_at = "handed_in", row.submitted_at or row.ends_at
    else:
        state = "excused" if row.excused else "not_begun"
        opens_at = window.opens_at if window.opens_at and now < window.opens_at else None
    return Seat(
        row.user_id, row.name, row.section, state, row.attempt_id, left, row.saved_at, ended_at, opens_at
    )
