"""A server of several processes is told to stop while it has work in hand."""

import os
import shutil
import signal
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import pytest

from quizdsp.exchange import jobs
from quizdsp.exchange.paper.typesetting import PageSetup
from tests.faults.sitting import Exam
from tests.fixtures.processes import PATIENCE_SECONDS, eventually


def family_of(pid):
    """The process, and all that descend from it."""
    found = [pid]
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):  # A thread may end meanwhile.
            found += [each for child in listing.read_text().split() for each in family_of(int(child))]
    return found


def is_printing(pid):
    with suppress(OSError):
        return b"exchange.background" in Path(f"/proc/{pid}/cmdline").read_bytes()


@pytest.fixture(autouse=True)
def _interruptible():
    """A shell makes a background job ignore Ctrl-C, which a server that these tests start would inherit."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_the_file_alone_has_the_answers_and_a_pdf_job_waits_its_turn(
    start_server, instance, build, sqlite_only, tmp_path, number
):
    pytest.importorskip("typst")
    exam, server = Exam(build, 1, time_limit_minutes=None), start_server(workers=2)
    (student,) = exam.begin(server.port)
    assert student.save(student.boxes[0], "{4711}") == "saved"
    jobs.request_paper(build.session, exam.instructor, exam.quiz, 200, PageSetup())
    build.session.close()
    instance.database.close()

    eventually(lambda: any(map(is_printing, family_of(server.process.pid))))
    for pid in reversed(family_of(server.process.pid)):
        with suppress(ProcessLookupError):
            os.kill(pid, number)
    assert server.process.wait(PATIENCE_SECONDS) == 0
    assert "Traceback" not in server.output()

    with closing(sqlite3.connect(shutil.copy(str(instance.database), tmp_path))) as copy:
        assert ("{4711}",) in copy.execute("SELECT text FROM answers").fetchall()
        job = copy.execute("SELECT status, error FROM jobs WHERE kind = 'paper exam'").fetchall()
    assert job == [("running", "")]
