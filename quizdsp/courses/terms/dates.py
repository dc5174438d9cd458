"""Moving quizzes to another term, so that each keeps its time of day when the clocks change in between."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.planning.quizzes import TIMES
from quizdsp.store.models.quizzes import Quiz

_YEARS = range(2000, 2101)


@dataclass(frozen=True)
class Shift:
    """Whole days on the calendar, from the clocks of one zone to those of another."""

    days: timedelta
    zone: ZoneInfo

    def times_of(self, quiz: Quiz) -> dict[str, datetime]:
        """By the name of the setting. Times that a skipped hour would put out of order keep their gap."""
        moved: dict[str, datetime] = {}
        earlier = None
        for name, old in _local_times(quiz).items():
            new = (old + self.days).replace(tzinfo=self.zone).astimezone(UTC)
            if earlier and new <= moved[earlier]:
                new = moved[earlier] + (getattr(quiz, name) - getattr(quiz, earlier))
            moved[name], earlier = new, name
        return moved


def first_day(quizzes: Iterable[Quiz]) -> date | None:
    """The earliest date that any of them has."""
    return min((time.date() for quiz in quizzes for time in _local_times(quiz).values()), default=None)


def shift_to(day: date | None, quizzes: Iterable[Quiz], zone: str) -> Shift:
    """What brings their earliest date to that day. With no day, the dates stay as they are."""
    if day and day.year not in _YEARS:
        raise RefusedError(f"Give a date from {_YEARS[0]} to {_YEARS[-1]}.", "first_day")
    first = first_day(quizzes)
    return Shift(day - first if day and first else timedelta(), ZoneInfo(zone))


def _local_times(quiz: Quiz) -> dict[str, datetime]:
    zone = ZoneInfo(quiz.course.time_zone)
    return {name: time.astimezone(zone) for name in TIMES if (time := getattr(quiz, name))}
