"""PostgreSQL crashes under a server. The test has a cluster of its own, since others share the usual one."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from quizdsp.store.instance import open_instance
from tests.faults.sitting import Exam
from tests.fixtures.processes import eventually


@pytest.fixture
def pg_ctl():
    found = shutil.which("pg_ctl") or max(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"), default=None)
    if not found or not os.environ.get("QUIZDSP_TEST_POSTGRES_URL"):
        pytest.skip("This needs PostgreSQL's programs, and QUIZDSP_TEST_POSTGRES_URL set")
    owner = "postgres" if os.geteuid() == 0 else None  # It refuses to run as root.
    with tempfile.TemporaryDirectory() as folder:

        def run(*arguments):
            command = [found, "--silent", "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, user=owner, check=True)

        if owner:
            shutil.chown(folder, owner)
        run("initdb", "-o", "--auth trust --username quiz --encoding UTF8 --no-sync")
        with socket.create_server(("127.0.0.1", 0)) as free:
            run.port = free.getsockname()[1]
        with Path(folder, "data", "postgresql.conf").open("a") as settings:
            print(f"port = {run.port}\nlisten_addresses = '127.0.0.1'", file=settings)
            print("unix_socket_directories = ''\nfsync = off", file=settings)
        run("start", "-l", "log")
        yield run
        if Path(folder, "data", "postmaster.pid").exists():
            run("stop", "-m", "immediate")


@pytest.fixture
def instance(pg_ctl, tmp_path):
    opened = open_instance(tmp_path, database_url=f"postgresql://quiz@127.0.0.1:{pg_ctl.port}/postgres")
    with closing(opened.database):
        yield opened


def test_a_server_says_not_saved_and_then_carries_on_by_itself(pg_ctl, start_server, build, session):
    exam, server = Exam(build, 3), start_server()
    students = exam.begin(server.port)
    session.close()
    with exam.typing() as outcomes:
        exam.await_saves()
        pg_ctl("stop", "-m", "immediate")
        eventually(lambda: 503 in outcomes)
        page = students[0].ask(students[0].attempt)
        assert (page.status, students[0].ask("/healthz").status) == (503, 503)
        assert "The database is unavailable" in page.text
        pg_ctl("start", "-l", "log")
        exam.await_saves()
    assert outcomes == {"saved", 503}
    exam.assert_nothing_lost()
    for right, student in enumerate(students):
        exam.answer_rightly(student, right)
        assert student.submit() == 302
    assert exam.marks() == [0, 0.5, 1]
