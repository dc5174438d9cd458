"""A server that is killed or stopped in mid-exam."""

import signal
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from click.testing import CliRunner
from sqlalchemy import text

from quizdsp.cli import main
from quizdsp.courses.timing import schedule
from quizdsp.store import clock
from quizdsp.store.database import writing
from tests.faults.sitting import NO_REPLY, Exam, Student
from tests.fixtures.processes import eventually

pytestmark = pytest.mark.usefixtures("sqlite_only")


def test_every_acknowledged_answer_survives_repeated_kills_and_lost_minutes_come_back(
    start_server, build, session
):
    exam, server = Exam(build, 4), start_server(workers=2)
    students = exam.begin(server.port)
    for kill in range(3):
        with exam.typing() as outcomes:
            exam.await_saves(5 + kill)
            # With no other connection open, whoever comes next must recover the log, as after a power cut.
            session.close()
            session.info["database"].engine.dispose()
            server.kill()
        assert outcomes <= {"saved", NO_REPLY}
        server = start_server(port=server.port, workers=2)
        assert server.port
        exam.assert_nothing_lost()
        assert session.scalar(text("PRAGMA integrity_check")) == "ok"

    for student, right in zip(students, (2, 1, 0, 1), strict=True):
        exam.answer_rightly(student, right)
    assert students[3].submit() == 302
    server.kill()
    with writing(session):  # The outage outlasts the exam.
        for attempt in exam.attempts():
            attempt.started_at -= timedelta(minutes=31)
            attempt.ends_at -= timedelta(minutes=31)
    assert start_server(port=server.port, workers=2).port
    assert exam.marks() == [1, 0.5, 0, 0.5]
    assert [attempt.timed_out for attempt in exam.attempts()] == [True, True, True, False]
    assert students[2].save(students[2].boxes[0], "{1}") == "closed"

    instructor = Student(exam.instructor, server.port)
    instructor.log_in()
    since = schedule.format_local(clock.now() - timedelta(minutes=5), exam.course.time_zone)
    page = f"/courses/{exam.course.id}/manage/quizzes/{exam.quiz.id}/time"
    assert instructor.ask(page, {"minutes": 10, "since": since}).status == 302
    assert "Gave 10 minutes back to 3 attempts" in instructor.ask(page).text
    exam.assert_nothing_lost()
    exam.answer_rightly(students[2], 2)
    assert [student.submit() for student in students] == [302] * 4
    assert exam.marks() == [1, 0.5, 1, 0.5]


def test_a_backup_in_mid_exam_has_every_answer_acknowledged_before_it(
    start_server, build, instance, tmp_path
):
    def run(*line, folder):
        variables = {"QUIZDSP_SECRET_KEY": instance.secret_key}
        return CliRunner().invoke(main, [*map(str, line), "--instance", str(folder)], env=variables).output

    exam, server, backup = Exam(build, 2), start_server(workers=2), tmp_path / "live.zip"
    students = exam.begin(server.port)
    with exam.typing() as outcomes:
        exam.await_saves()
        before = {box: typed for student in students for box, typed in dict(student.acknowledged).items()}
        assert "Backed up" in run("backup", backup, folder=instance.folder)
        exam.await_saves()
    assert outcomes == {"saved"}
    build.session.close()
    instance.database.engine.dispose()
    assert "is in use" in run("restore", backup, folder=instance.folder)
    server.kill()
    assert "Restored" in run("restore", backup, folder=instance.folder)
    stored = exam.stored()
    for box, typed in before.items():  # Each text is a larger number than the one before.
        assert int(stored[box].strip("{}")) >= int(typed.strip("{}"))


@pytest.mark.parametrize("workers", [1, 2])
def test_sigterm_answers_the_save_in_hand_and_exits_cleanly(start_server, build, session, workers):
    exam, server = Exam(build, 1), start_server(workers=workers)
    (student,) = exam.begin(server.port)
    with ThreadPoolExecutor(1) as pool:
        with writing(session):  # Holds the save up.
            saving = pool.submit(student.save, student.boxes[0], "{1}")
            with pytest.raises(TimeoutError):
                saving.result(1)
            server.process.send_signal(signal.SIGTERM)
            with pytest.raises(TimeoutError):
                saving.result(0.5)
        assert saving.result() == "saved"
    eventually(lambda: server.process.poll() is not None)
    assert server.process.returncode == 0
    assert student.ask("/healthz").status == NO_REPLY
    exam.assert_nothing_lost()
