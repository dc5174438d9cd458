"""Prebuilt statements, and the transactions made of them that share a commit."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime
from itertools import count

import pytest
from sqlalchemy import bindparam, select, update
from sqlalchemy.exc import IntegrityError

from quizdsp.store.database import Database, StorageError, gathering, write_along, write_steps, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.mastery import FormulaMemory
from quizdsp.store.prebuilt import Prebuilt, Step
from tests.fixtures.processes import eventually

RENAME = Prebuilt(
    update(User).filter_by(id=bindparam("user")).values(name=bindparam("to")).returning(User.id)
)
REMEMBER = Prebuilt.replacing(FormulaMemory)
NOBODY = 10**9


def rename(user_id, name, guard=False):
    return Step(RENAME, {"user": user_id, "to": name}, guard)


def memory(user_id, **changes):
    blank = dict.fromkeys(["step", "stability", "difficulty", "reviewed_at"])
    due_at = datetime(2030, 1, 2, 3, 4, 5, 678, tzinfo=UTC)
    usual = {
        "formula_id": "z/step",
        "state": 1,
        "due_at": due_at,
        "outcome": "solved",
        "asked": 1,
        "missed": 0,
    }
    return {"user_id": user_id} | blank | usual | changes


def names(session):
    return session.scalars(select(User.name).order_by(User.id)).all()


def test_a_prebuilt_statement_stores_and_reads_what_sqlalchemy_does(session, build):
    user, everything = build.user(), select(FormulaMemory.__table__)
    replacement = memory(user.id, stability=0.1, asked=2)
    write_steps(session, [Step(REMEMBER, memory(user.id)), Step(REMEMBER, replacement)])
    assert [row._asdict() for row in session.execute(everything)] == [replacement]
    assert [row._asdict() for row in Prebuilt(everything).rows(session, {})] == [replacement]


def test_a_guard_that_finds_nothing_leaves_the_rest_out(session, build):
    user = build.user(name="Before")
    assert write_steps(session, [rename(NOBODY, "", guard=True), rename(user.id, "After")]) == [[], []]
    assert names(session) == ["Before"]
    assert write_steps(session, [rename(NOBODY, ""), rename(user.id, "After")]) == [[], [(user.id,)]]
    assert names(session) == ["After"]


def test_steps_are_all_or_nothing(session, build):
    user = build.user(name="Before")
    with pytest.raises(IntegrityError):
        write_steps(session, [rename(user.id, "After"), Step(REMEMBER, memory(NOBODY))])
    assert names(session) == ["Before"]


def test_a_gathered_write_waits_for_its_transaction(session, build):
    user = build.user(name="Before")
    with gathering(session) as steps:
        write_along(session, RENAME, {"user": user.id, "to": "Gathered"})
    assert names(session) == ["Before"]
    write_steps(session, steps)
    assert names(session) == ["Gathered"]
    write_along(session, RENAME, {"user": user.id, "to": "At once"})
    assert names(session) == ["At once"]


def queued_together(database, session, transactions):
    """Each transaction's future, after all of them have waited behind a writer."""
    with ThreadPoolExecutor(len(transactions)) as pool, writing(session):
        futures = [pool.submit(database.writers.write, steps) for steps in transactions]
        eventually(lambda: len(database.writers._batch or ()) == len(transactions))
        assert not any(future.done() for future in futures)
    return futures


def test_writes_that_wait_together_share_a_commit(database, session, build, sqlite_only):
    ids = [build.user().id for _ in range(6)]
    log = database.url.database + "-wal"
    with open(log, "rb") as before:  # noqa: PTH123
        before.seek(0, 2)
        futures = queued_together(database, session, [[rename(each, f"N{each}")] for each in ids])
        appended = len(before.read())
    assert [future.result() for future in futures] == [[[(each,)]] for each in ids]
    assert names(session) == [f"N{each}" for each in ids]
    assert 0 < appended < 4096 * len(ids)  # Every commit appends at least a page to the log.


def test_a_faulty_write_fails_alone(database, session, build, sqlite_only):
    first, second = build.user(name="One").id, build.user(name="Two").id
    faulty = [rename(second, "Lost"), Step(REMEMBER, memory(NOBODY))]
    sound, failed = queued_together(database, session, [[rename(first, "Kept")], faulty])
    assert sound.result() == [[(first,)]]
    assert isinstance(failed.exception(), IntegrityError)
    assert names(session) == ["Kept", "Two"]


def test_time_spent_in_the_queue_counts_towards_the_wait_for_a_locked_database(
    database, session, build, monkeypatch, sqlite_only
):
    user = build.user(name="Before")
    with closing(Database(database.url, lock_wait=3600)) as patient:
        monkeypatch.setattr("quizdsp.store.writers.monotonic", count(step=3600).__next__)
        with writing(session), pytest.raises(StorageError, match="locked"):
            patient.writers.write([rename(user.id, "Lost")])
        patient.writers.write([rename(user.id, "After")])
    assert names(session) == ["After"]
