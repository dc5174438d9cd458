"""Large changes, on both databases."""

from datetime import UTC, datetime

import pytest
from sqlalchemy import func, select

from quizdsp.store import bulk
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import Throttle, User
from quizdsp.store.models.courses import Membership

MOMENT = datetime(2027, 3, 1, 9, 0, 0, 250, tzinfo=UTC)


def test_rows_keep_their_values_and_types(session):
    columns = (User.id, User.name, User.email, User.is_admin, User.created_at, Membership.lms_ids)
    rows = [(2**40, "007", None, True, MOMENT, {"a": "é'\""}), (1, '"]\\ \0', "null", False, MOMENT, {})]
    table = bulk.as_table(session, columns, rows)
    assert session.execute(select(table)).all() == [rows[0], (1, '"]\\ \ufffd', *rows[1][2:])]
    assert not session.execute(select(bulk.as_table(session, columns, []))).all()


def test_updated_rows_are_seen_by_the_session_and_by_queries(session, build):
    changed, other = build.user(), build.user()
    bulk.update_rows(session, User, [{"id": changed.id, "created_at": MOMENT, "email": None}])
    assert (changed.created_at, changed.email) == (MOMENT, None)
    assert other.email
    assert session.scalars(select(User).filter_by(created_at=MOMENT)).all() == [changed]


@pytest.fixture
def counters(session):
    with writing(session):
        session.add_all(Throttle(key=str(n), used=n % 2, resets_at=MOMENT) for n in range(40))


def test_slices_delete_only_what_is_named(session, counters):
    bulk.delete_in_slices(session, Throttle, Throttle.used == 1)
    assert session.execute(select(Throttle.used, func.count()).group_by(Throttle.used)).all() == [(0, 20)]


def test_each_slice_is_committed_before_the_next(session, database):
    seen = []

    def add(numbers):
        with database.session() as other:
            seen.append((other.scalar(select(func.count(Throttle.key))), numbers[0]))
        session.add_all(Throttle(key=str(n), used=0, resets_at=MOMENT) for n in numbers)

    bulk.in_slices(session, range(10), add)
    assert len(seen) > 1
    assert all(stored == first for stored, first in seen)
