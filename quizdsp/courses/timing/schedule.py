"""When a student may work: time zones, deadlines and extra time."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from sqlalchemy import Select, bindparam, select
from sqlalchemy.orm import Session

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.timing.allowances import HAS_ANY, joined
from quizdsp.courses.timing.allowances import Allowance as Allowance
from quizdsp.store import bulk, clock
from quizdsp.store.database import lock, writing
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.quizzes import OwnDates, Quiz
from quizdsp.store.prebuilt import Prebuilt

# An answer typed in the last second is still on its way when time ends.
GRACE = timedelta(seconds=5)
_YEARS = range(2000, 2200)

_ALLOWANCES = joined(select(Membership.user_id).join(Quiz, Quiz.course_id == Membership.course_id)).where(
    Quiz.id == bindparam("quiz"), Membership.role == "student", HAS_ANY
)
_EVERY_ALLOWANCE = Prebuilt(_ALLOWANCES)
_ONE_ALLOWANCE = Prebuilt(_ALLOWANCES.where(Membership.user_id == bindparam("user")))


@dataclass(frozen=True)
class Window:
    """One student's times. Work between `due_at` and `closes_at` is late."""

    opens_at: datetime | None
    due_at: datetime | None
    closes_at: datetime | None
    time_limit: timedelta | None

    def end_of(self, started_at: datetime) -> datetime | None:
        ends = (self.closes_at, started_at + self.time_limit if self.time_limit else None)
        return min(filter(None, ends), default=None)

    def due_after(self, waited_seconds: int) -> datetime | None:
        """When work is due from someone who waited so long for their paper."""
        return self.due_at and self.due_at + timedelta(seconds=waited_seconds)


class AttemptClock(NamedTuple):
    """An attempt's times, without the rest of its row."""

    id: int
    user_id: int
    started_at: datetime
    due_at: datetime | None
    ends_at: datetime | None
    granted_seconds: int
    waited_seconds: int
    submitted_at: datetime | None
    timed_out: bool


def window(quiz: Quiz, allowance: Allowance) -> Window:
    """Extra time lengthens the time limit and moves the deadline by the same amount."""
    minutes = allowance.time_limit_minutes or quiz.time_limit_minutes
    limit = timedelta(minutes=minutes) if minutes else None
    opens_at, closes_at = allowance.opens_at or quiz.opens_at, allowance.closes_at or quiz.closes_at
    # What a percentage is taken of. Untimed homework has no length.
    length = limit or (
        closes_at - opens_at if quiz.kind == "exam" and opens_at and closes_at else timedelta()
    )
    extra = max(length, timedelta()) * allowance.percent / 100 + timedelta(minutes=allowance.minutes)
    due_at = closes_at and closes_at + extra
    return Window(opens_at, due_at, due_at and due_at + late_period(quiz), limit and limit + extra)


def late_period(quiz: Quiz) -> timedelta:
    """For how long work is accepted after it is due, whenever that is."""
    return quiz.late_until - quiz.closes_at if quiz.late_until and quiz.closes_at else timedelta()


def allowance_of(session: Session, quiz: Quiz, user_id: int) -> Allowance:
    return allowances(session, quiz, user_id).get(user_id, Allowance())


def allowances(session: Session, quiz: Quiz, user_id: int | None = None) -> dict[int, Allowance]:
    """By user id, for the students who have one."""
    session.flush()
    query = _EVERY_ALLOWANCE if user_id is None else _ONE_ALLOWANCE
    rows = query.rows(session, {"quiz": quiz.id, "user": user_id})
    return {row.user_id: Allowance.of(row) for row in rows}


def reschedule(session: Session, quiz: Quiz, user_id: int | None = None) -> None:
    """After a change to a quiz's times or to an allowance, move the deadlines of the attempts it touches."""
    with writing(session):
        lock(session, quiz)
        granted = allowances(session, quiz)
        windows, moved = windows_of(quiz, granted), []
        for attempt in locked_clocks(session, quiz, user_id):
            times = windows[attempt.user_id]
            due_at = times.due_after(attempt.waited_seconds)
            ends_at = attempt.ends_at if attempt.submitted_at else _moved_end(attempt, times)
            if (due_at, ends_at) != (attempt.due_at, attempt.ends_at):
                moved.append({"id": attempt.id, "due_at": due_at, "ends_at": ends_at})
        bulk.update_rows(session, Attempt, moved)
        _note_when_over(session, quiz, granted)


def _note_when_over(session: Session, quiz: Quiz, granted: Mapping[int, Allowance]) -> None:
    """Each closing time is a sitting, which is over when the last of its students has to stop."""
    dates = session.scalars(select(OwnDates).filter_by(quiz_id=quiz.id)).all()
    sitters = {Allowance(), *granted.values(), *(Allowance(closes_at=row.closes_at) for row in dates)}
    ends = [(each.closes_at, window(quiz, each).closes_at) for each in sitters]
    still_open = select(Attempt.user_id, Attempt.ends_at).filter_by(
        quiz_id=quiz.id, kind="quiz", submitted_at=None
    )
    for student, ends_at in session.execute(still_open):
        ends.append((granted[student].closes_at if student in granted else None, ends_at))
    over: dict[datetime | None, datetime] = {}
    for own_close, end in ends:
        if end:
            over[own_close] = max(end, over.get(own_close, end))
    quiz.over_at = quiz.closes_at and over[None]
    for row in dates:
        row.over_at = over[row.closes_at] if row.closes_at else quiz.over_at
    # Solutions that are out already are not hidden again.
    if not (quiz.published and quiz.show_solutions == "after_close" and is_over_for_all(quiz)):
        quiz.solutions_held_until = max((end for own_close, end in over.items() if own_close), default=None)


def is_over(quiz: Quiz) -> bool:
    """For those who sit it with the class."""
    return quiz.over_at is not None and has_passed(quiz.over_at)


def is_over_for_all(quiz: Quiz) -> bool:
    """Dates that were given after that moment do not undo it."""
    return is_over(quiz) and has_passed(quiz.solutions_held_until)


def has_passed(end: datetime | None) -> bool:
    """None is nothing to wait for."""
    return end is None or clock.now() >= end + GRACE


def windows_of(quiz: Quiz, granted: Mapping[int, Allowance]) -> Mapping[int, Window]:
    """Any student's window, by user id."""
    usual = window(quiz, Allowance())
    return defaultdict(lambda: usual, {student: window(quiz, its) for student, its in granted.items()})


def locked_attempts(session: Session, quiz: Quiz, user_id: int | None = None) -> Sequence[Attempt]:
    return session.scalars(_locking(quiz, user_id).execution_options(populate_existing=True)).all()


def locked_clocks(session: Session, quiz: Quiz, user_id: int | None = None) -> list[AttemptClock]:
    """Like `locked_attempts`, in a fifth of the time: a whole class is read while its saves wait."""
    columns = (getattr(Attempt, name) for name in AttemptClock._fields)
    return list(map(AttemptClock._make, session.execute(_locking(quiz, user_id).with_only_columns(*columns))))


def _locking(quiz: Quiz, user_id: int | None) -> Select[Attempt]:
    query = select(Attempt).filter_by(quiz_id=quiz.id, kind="quiz").order_by(Attempt.id)
    return (query if user_id is None else query.filter_by(user_id=user_id)).with_for_update(key_share=True)


def exam_under_way(session: Session, *, at_least: int = 1) -> bool:
    """Whether so many on the site are working against the clock that background work should hold back."""
    now = clock.now()
    ending_soon = select(Attempt.id).where(
        Attempt.submitted_at.is_(None), Attempt.ends_at.between(now, now + timedelta(hours=6))
    )
    return session.scalar(ending_soon.offset(at_least - 1).limit(1)) is not None


def has_run_out(attempt: Attempt | AttemptClock) -> bool:
    return attempt.ends_at is not None and has_passed(attempt.ends_at)


def is_open(attempt: Attempt | AttemptClock) -> bool:
    return attempt.submitted_at is None and not has_run_out(attempt)


@cache
def zone_names() -> tuple[str, ...]:
    return tuple(sorted(available_timezones() - {"Factory", "localtime"}))


def zone_named(name: str) -> ZoneInfo:
    if name.strip() not in zone_names():
        raise RefusedError("Choose a time zone from the list, such as Europe/Berlin.", "time_zone")
    return ZoneInfo(name.strip())


def format_time(moment: datetime, zone: str) -> str:
    """Such as "Fri 18 Dec 2026, 21:00 CET"."""
    local = moment.astimezone(ZoneInfo(zone))
    name = local.strftime("%Z")
    return f"{local:%a} {local.day} {local:%b %Y, %H:%M} {name if name[0].isalpha() else 'UTC' + name}"


def format_local(moment: datetime | None, zone: str) -> str:
    """What `parse_local` reads, and a browser's date and time field holds."""
    return f"{moment.astimezone(ZoneInfo(zone)):%Y-%m-%dT%H:%M}" if moment else ""


def parse_local(text: str, zone: str, field: str | None = None) -> datetime:
    """The moment when clocks in the zone show this time. One that they skip, or show twice, is refused."""
    try:
        typed = datetime.fromisoformat(text.strip())
    except ValueError:
        typed = None
    if typed is None or typed.year not in _YEARS:
        raise RefusedError("Give a date and time such as 2027-03-01 09:00.", field)
    if typed.tzinfo:
        return typed.astimezone(UTC)
    first, second = (typed.replace(tzinfo=ZoneInfo(zone), fold=fold).astimezone(UTC) for fold in (0, 1))
    if first != second:
        trouble = (
            "comes twice, as the clocks go back" if first < second else "is skipped, as the clocks go forward"
        )
        raise RefusedError(f"In {zone}, {typed:%H:%M} on that day {trouble}. Choose another time.", field)
    return first


def _moved_end(attempt: AttemptClock, times: Window) -> datetime | None:
    regular_end = times.end_of(attempt.started_at)
    end = regular_end and regular_end + timedelta(seconds=attempt.granted_seconds)
    return end and max(end, min(clock.now(), attempt.ends_at or clock.now()))


def seconds_left(attempt: Attempt) -> float | None:
    """None if the attempt is over or has no end."""
    if attempt.submitted_at or not attempt.ends_at:
        return None
    return max(0.0, (attempt.ends_at - clock.now()).total_seconds())
