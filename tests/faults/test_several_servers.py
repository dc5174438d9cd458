"""Separate servers on one database."""

import subprocess
import sys
from contextlib import closing
from datetime import timedelta
from functools import partial

import pytest
from sqlalchemy import delete, func, select, update

from quizdsp.courses.people import accounts
from quizdsp.courses.results import regrading
from quizdsp.store import clock, schema
from quizdsp.store.database import Database, writing
from quizdsp.store.instance import sqlite_url
from quizdsp.store.models.attempts import Attempt, Question, Try
from quizdsp.store.models.courses import Course
from quizdsp.store.models.jobs import Job
from quizdsp.store.models.marks import MarkChange
from tests.faults.sitting import NO_REPLY, Exam, Student, together
from tests.fixtures.database import PASSWORD, postgres_database
from tests.fixtures.processes import eventually
from tests.store.contents import contents_of, url_text

# Everything is imported before the word to start, so that the processes reach the database together.
MIGRATE = """
import pathlib, sys
from quizdsp.store.instance import open_instance
print(flush=True)
input()
print(open_instance(pathlib.Path(sys.argv[1]), database_url=sys.argv[2]).secret_key)
"""


@pytest.fixture
def servers(start_server):
    return [start_server("--trusted-proxy", "127.0.0.1") for _ in range(2)]


def count(session, model, *conditions):
    return session.scalar(select(func.count()).select_from(model).where(*conditions))


def race_and_guess(servers, build, session):
    ports = [server.port for server in servers] * 3
    exam = Exam(build, 4, "homework", tries=2, max_attempts=3)
    exam.students = [Student(user, ports[0]) for user in exam.users]
    for student in exam.students:
        student.log_in()
        assert len(set(together(*[partial(student.start, exam.quiz, port) for port in ports]))) == 1

        box = student.boxes[0]
        tabs = [
            partial(student.save, box, f"{{{tab}}}", port, tab=str(tab)) for tab, port in enumerate(ports)
        ]
        outcomes = together(*tabs)
        assert sorted(outcomes) == ["saved", *["stale"] * 5]
        assert exam.stored()[box] == f"{{{outcomes.index('saved')}}}"
        student.tab = str(outcomes.index("saved"))

        exam.answer_rightly(student, 0)
        checked = student.boxes[0][0]
        together(*[partial(student.ask, f"/questions/{checked}/check", {}, port=port) for port in ports])
        assert session.scalar(select(Question.tries_used).filter_by(id=checked)) == 1

        exam.answer_rightly(student, 1)
        last_word = partial(student.save, student.boxes[-1], "{7}", ports[1])
        saved, *submitted = together(last_word, *[partial(student.submit, port) for port in ports])
        assert (saved in ("saved", "closed"), set(submitted)) == (True, {302})
        eventually(lambda: all(attempt.graded_at for attempt in exam.attempts()))
        question_id, part = student.boxes[-1]
        graded = session.scalars(select(Try.answers).filter_by(question_id=question_id)).one()
        assert (graded[part] == "{7}") == (saved == "saved")
    assert exam.marks() == [0.5] * 4
    assert (count(session, Attempt), count(session, Try), count(session, MarkChange)) == (4, 12, 4)

    def guess(port, password, address="203.0.113.7"):
        return Student(exam.instructor, port).log_in(password, **{"X-Forwarded-For": address}).status

    for number in range(accounts.FAILURES_AT_ONE_ADDRESS.count):
        assert guess(ports[number % 2], "wrong") not in (302, 429)
    assert [guess(port, PASSWORD) for port in ports[:2]] == [429, 429]
    assert guess(ports[0], PASSWORD, "203.0.113.8") == 302


def test_servers_share_one_truth_and_an_exam_outlives_one_of_them(servers, start_server, build, session):
    """One test, since starting the servers is most of the cost."""
    race_and_guess(servers, build, session)
    with writing(session):
        session.execute(delete(Course))
    lose_a_server(*servers, start_server, build, session)


def lose_a_server(doomed, survivor, start_server, build, session):
    exam = Exam(build, 6)
    students = exam.begin(doomed.port, survivor.port)
    with exam.typing() as outcomes:
        exam.await_saves()
        doomed.kill()
        eventually(lambda: NO_REPLY in outcomes)
        for student in students:
            student.port = survivor.port
        exam.await_saves()
    assert outcomes == {"saved", NO_REPLY}
    exam.assert_nothing_lost()

    assert start_server().port  # Both close attempts, and both look for jobs.
    for student, right in zip(students, (0, 1, 2) * 2, strict=True):
        exam.answer_rightly(student, right)
    with writing(session):
        session.execute(update(Attempt).values(ends_at=clock.now() - timedelta(minutes=1)))
    assert exam.marks() == [0, 0.5, 1] * 2
    assert (count(session, Try), count(session, MarkChange)) == (12, 6)

    with writing(session):  # As the killed server would have left a job that it had taken.
        plan = regrading.Plan(None, points={exam.quiz.items[0].id: 3})
        job = regrading.start(session, exam.instructor, exam.quiz, plan, dry_run=False)
        job.status, job.lease, job.leased_until = "running", "dead", clock.now() + timedelta(seconds=1)
    eventually(lambda: count(session, Job, Job.status == "done"))
    assert all(mark in (0.25, 0.75) for mark in exam.marks()[1::3])
    assert (
        count(session, MarkChange, MarkChange.cause == "regrade", MarkChange.question_number.is_(None)) == 2
    )


@pytest.fixture
def blank_url(request, tmp_path):
    if request.param == "sqlite":
        yield sqlite_url(tmp_path)
        return
    request.getfixturevalue("migrated_postgres")
    with postgres_database() as url:
        yield url


@pytest.mark.parametrize(
    ("blank_url", "revision"), [("sqlite", "0001"), ("postgres", None)], indirect=["blank_url"]
)
def test_servers_that_start_together_migrate_once(blank_url, tmp_path, revision):
    if revision:
        with closing(Database(blank_url)) as database, schema.sole_migrator(database) as connection:
            schema.migrate(connection, revision)
    command = [sys.executable, "-c", MIGRATE, tmp_path, url_text(blank_url)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as first, subprocess.Popen(command, **pipes) as second:
        for process in (first, second):
            process.stdout.readline()
        keys = together(*[partial(process.communicate, "\n") for process in (first, second)])
    assert (first.returncode, second.returncode) == (0, 0)
    assert keys[0] == keys[1]
    assert not any(contents_of(blank_url).values())
    copies = list(tmp_path.glob("*.backup"))
    assert len(copies) == bool(revision and blank_url.get_backend_name() == "sqlite")
    for copy in copies:
        with closing(Database(f"sqlite:///{copy}")) as database, database.engine.connect() as connection:
            assert schema.known_revision(connection, "The copy") == revision
