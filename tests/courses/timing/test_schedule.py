from datetime import UTC, datetime, timedelta

import pytest

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.timing import schedule
from quizdsp.courses.timing.schedule import Allowance
from quizdsp.store.models.quizzes import Quiz

NINE = datetime(2027, 3, 1, 9, tzinfo=UTC)


@pytest.mark.parametrize(
    ("typed", "zone", "utc", "shown"),
    [
        ("2027-03-27T09:00", "Europe/Berlin", "08:00", "Sat 27 Mar 2027, 09:00 CET"),
        ("2027-03-28T09:00", "Europe/Berlin", "07:00", "Sun 28 Mar 2027, 09:00 CEST"),
        ("2027-11-07T09:00", "America/New_York", "14:00", "Sun 7 Nov 2027, 09:00 EST"),
        ("2027-01-04T09:00", "Asia/Kathmandu", "03:15", "Mon 4 Jan 2027, 09:00 UTC+0545"),
    ],
)
def test_local_times_follow_daylight_saving_and_show_their_zone(typed, zone, utc, shown):
    moment = schedule.parse_local(typed, zone)
    assert (f"{moment:%H:%M}", moment.tzinfo) == (utc, UTC)
    assert (schedule.format_time(moment, zone), schedule.format_local(moment, zone)) == (shown, typed)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("2027-03-28T02:30", "is skipped"),
        ("2027-10-31T02:30", "comes twice"),
        ("next Monday", "such as"),
        ("0001-01-01T00:00", "such as"),
    ],
)
def test_a_time_that_names_no_single_moment_is_refused(typed, cause):
    with pytest.raises(RefusedError, match=cause):
        schedule.parse_local(typed, "Europe/Berlin")


@pytest.mark.parametrize(
    ("kind", "limit", "allowance", "later_by", "new_limit"),
    [
        ("exam", 60, Allowance(percent=50), 30, 90),
        ("exam", 60, Allowance(percent=25, minutes=10), 25, 85),
        ("exam", None, Allowance(percent=50), 60, None),
        ("homework", None, Allowance(percent=50), 0, None),
        ("homework", None, Allowance(minutes=1440), 1440, None),
    ],
)
def test_extra_time_moves_the_limit_and_the_deadline_together(kind, limit, allowance, later_by, new_limit):
    quiz = Quiz(kind=kind, opens_at=NINE, closes_at=NINE + timedelta(hours=2), time_limit_minutes=limit)
    window = schedule.window(quiz, allowance)
    assert window.closes_at == quiz.closes_at + timedelta(minutes=later_by)
    assert window.time_limit == (new_limit and timedelta(minutes=new_limit))
