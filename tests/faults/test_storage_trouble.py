"""A full disk and a locked database, under a real server."""

import pytest
from sqlalchemy import text

from quizdsp.store.database import writing
from tests.faults.sitting import Exam, Student
from tests.fixtures.browser import log_in, watched_page
from tests.store.contents import contents_of

pytestmark = pytest.mark.usefixtures("sqlite_only")

# The bytes of one page in SQLite's log, with its header.
FRAME = 4096 + 24


def test_wherever_the_disk_runs_out_a_request_is_stored_whole_or_not_at_all(
    start_server, build, database, session
):
    exam, server = Exam(build, 1, "homework"), start_server()
    (student,) = exam.begin(server.port)
    exam.answer_rightly(student, 1)
    latecomer = Student(build.member(exam.course), server.port)
    latecomer.log_in()
    requests = {
        "start": lambda: latecomer.ask(f"/courses/{exam.course.id}/quiz/{exam.quiz.id}", {}).status,
        "save": lambda: student.save(student.boxes[-1], "9" * 2000),
        "check": lambda: student.ask(f"/questions/{student.boxes[0][0]}/check", {}).status,
    }
    for name, request in requests.items():
        before = contents_of(database.url)
        session.execute(text("PRAGMA wal_checkpoint(TRUNCATE)")).all()
        for frames in range(200):
            server.limit_file_size(100 + frames * FRAME)
            if (outcome := request()) != 503:
                break
            assert contents_of(database.url) == before, name
        assert frames > 0, name
        assert outcome in (302, "saved"), name

    session.execute(text("PRAGMA wal_checkpoint(TRUNCATE)")).all()
    server.limit_file_size(1)
    assert student.submit() == 503
    assert student.ask(student.attempt).status == 200
    server.limit_file_size(None)
    assert student.submit() == 302
    exam.assert_nothing_lost()
    assert [len(attempt.questions) for attempt in exam.attempts()] == [2, 2]
    assert student.ask(student.attempt).status == 200
    assert exam.attempts()[0].score == 0.5
    assert session.scalar(text("PRAGMA integrity_check")) == "ok"


def test_the_page_says_not_saved_keeps_the_text_and_tries_again(browser, start_server, build, session):
    from playwright.sync_api import expect

    exam, server = Exam(build, 1), start_server()
    (student,) = exam.begin(server.port)
    with watched_page(browser, server.url) as page:
        log_in(page, exam.users[0])
        page.goto(student.attempt)
        box, state = page.locator("[data-notation]").first, page.locator(".save-state")
        _, question_id, part = box.get_attribute("name").split("-")

        def expect_unsaved(typed, reason):
            before = exam.stored()
            box.fill(typed)
            expect(state).to_have_text("Not saved")
            expect(page.locator(".save-trouble")).to_contain_text(reason)
            assert exam.stored() == before

        def expect_saved(typed):
            expect(state).to_have_text("Saved")
            expect(box).to_have_value(typed)
            assert exam.stored()[int(question_id), part] == typed

        server.limit_file_size(1)
        expect_unsaved("1", "could not store your answer")
        page.on("dialog", lambda leaving: leaving.accept())
        page.reload()
        expect(state).to_have_text("Not saved")
        server.limit_file_size(None)
        expect_saved("1")

        with writing(session):
            expect_unsaved("12", "could not store your answer")
        expect_saved("12")

        server.kill()
        expect_unsaved("123", "no connection")
        assert start_server(port=server.port).port
        expect_saved("123")
