import threading

import pytest

from quizdsp.courses.background import hooks, jobs
from quizdsp.courses.background.worker import Worker
from quizdsp.courses.errors import RefusedError
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from tests.courses.classroom import race


@pytest.fixture
def queue(session, monkeypatch):
    def queue(handler):
        monkeypatch.setitem(jobs._handlers, "test", handler)
        return jobs.enqueue(session, "test", {}, title="Test")

    return queue


def add_users(session, job, after_each=lambda _: None):
    for number, checkpoint in job.each(session, [1, 2, 3]):
        with writing(session):
            session.add(User(name=str(number)))
            checkpoint()
        after_each(number)
    return {"added": 3}


def names(session):
    return sorted(user.name for user in session.query(User))


def test_racing_servers_run_a_job_once(database, session, queue):
    job = queue(add_users)
    race(database, *[lambda _: jobs.run_pending(database)] * 4)
    session.refresh(job)
    assert (job.status, job.done, job.result, names(session)) == ("done", 3, {"added": 3}, ["1", "2", "3"])


def test_a_dead_servers_job_is_taken_over_when_its_lease_lapses(database, session, queue, clock):
    def die(number):
        if number == 1:
            raise SystemExit

    job = queue(lambda *both: add_users(*both, die))
    with pytest.raises(SystemExit):
        jobs.run_pending(database)
    jobs.run_pending(database)
    session.refresh(job)
    assert (job.status, job.done, job.total) == ("running", 1, 3)
    clock.advance(seconds=30)
    jobs.run_pending(database)
    assert names(session) == ["1", "2", "3"]


def test_a_server_that_stalled_past_its_lease_commits_nothing_more(database, session, queue, clock):
    def stall(number):
        if number == 1:
            clock.advance(seconds=30)
            jobs.run_pending(database)

    queue(lambda *both: add_users(*both, stall))
    jobs.run_pending(database)
    assert names(session) == ["1", "2", "3"]


def test_stopping_hands_a_job_back_at_once(database, session, queue, clock):
    stopping = threading.Event()
    queue(lambda *both: add_users(*both, lambda _: stopping.set()))
    jobs.run_pending(database, stopping)
    assert names(session) == ["1"]
    jobs.run_pending(database)
    assert names(session) == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("error", "runs", "message"),
    [(RefusedError("No paper."), 1, "No paper."), (KeyError("secret"), 3, "kept stopping")],
)
def test_a_failing_job_ends_with_a_message_and_can_be_retried(database, session, queue, error, runs, message):
    calls = []

    def fail_at_first(*_):
        calls.append(1)
        if len(calls) <= runs:
            raise error

    job = queue(fail_at_first)
    jobs.run_pending(database)
    session.refresh(job)
    assert (job.status, len(calls), message in job.error) == ("failed", runs, True)
    jobs.retry(session, job)
    jobs.run_pending(database)
    session.refresh(job)
    assert job.status == "done"


def test_the_worker_closes_an_exam_while_a_long_job_runs(room, database, queue, clock):
    quiz, marked, job_saw = room.quiz(), threading.Event(), []
    room.type(room.questions(room.start(quiz))[0])
    listener = hooks.mark_changed.connect(lambda *_: marked.set())

    def long_job(*_):
        clock.advance(hours=2)
        job_saw.append(marked.wait(30))

    queue(long_job)
    with Worker(database):
        marked.wait(30)
    hooks.mark_changed.disconnect(listener)
    assert (job_saw, room.mark(quiz)) == ([True], 0.5)
