import sys
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
from sqlalchemy import select, update
from sqlalchemy.exc import IntegrityError, StatementError

from quizdsp.store.database import Database, StorageError, lock, writing
from quizdsp.store.instance import sqlite_url
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Membership


def names(database):
    with database.session() as session:
        return session.scalars(select(User.name)).all()


def test_without_the_postgres_extra_the_message_names_this_python(monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    monkeypatch.setattr(sys, "executable", "/my site/python")
    with pytest.raises(StorageError, match=r'"/my site/python" -m pip install "quizdsp\[postgres\]"'):
        Database("postgresql://quizdsp@127.0.0.1/quizdsp")


def test_sqlite_is_durable_and_checks_foreign_keys(tmp_path):
    database = Database(sqlite_url(tmp_path))
    with database.engine.connect() as connection:
        pragmas = ("journal_mode", "synchronous", "foreign_keys")
        assert [connection.exec_driver_sql(f"PRAGMA {name}").scalar() for name in pragmas] == ["wal", 2, 1]
    database.close()


def test_nested_writes_are_all_or_nothing(database, session, build):
    with pytest.raises(IntegrityError), writing(session):
        user = build.user()
        build.add(Membership(course_id=404, user_id=user.id, role="student"))
    assert names(database) == []


def test_a_write_outside_a_writing_block_is_refused(session):
    with pytest.raises(RuntimeError, match="writing"):
        session.execute(update(User).values(name="Changed"))
    session.add(User(name="Added"))
    with pytest.raises(RuntimeError, match="writing"):
        session.flush()


def test_readers_and_a_writer_do_not_wait_for_each_other(database, session, build):
    user = build.user(name="Before")
    with database.session() as reader:
        with writing(session):
            user.name = "After"
            session.flush()
            assert reader.scalar(select(User.name)) == "Before"
        assert reader.scalar(select(User.name)) == "After"


def test_a_locked_database_is_reported_and_recovers(database, session, build):
    user = build.user(name="Before")
    other_server = Database(database.url, lock_wait=0.05)
    rename = update(User).values(name="After")
    with other_server.session() as other:
        with writing(session):
            lock(session, user)
            with pytest.raises(StorageError, match="Nothing was saved"), writing(other):
                other.execute(rename)
        assert names(database) == ["Before"]
        with writing(other):
            other.execute(rename)
    other_server.close()
    assert names(database) == ["After"]


def test_times_come_back_in_utc_and_need_a_zone(session, build):
    build.user(created_at=datetime(2026, 7, 1, 12, tzinfo=ZoneInfo("Europe/Berlin")))
    stored = session.scalar(select(User.created_at))
    assert (stored.hour, stored.tzinfo) == (10, UTC)
    with pytest.raises(StatementError, match="needs a time zone"):
        build.user(created_at=datetime.fromisoformat("2026-07-01T12:00"))


def test_text_that_a_database_would_refuse_is_still_kept(database, build):
    build.user(name="a\x00b\ud800c π")
    assert names(database) == ["a\ufffdb\ufffdc π"]
