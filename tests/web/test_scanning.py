import io
import json
import threading
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from sqlalchemy import select

from quizdsp import children
from quizdsp.courses.background import jobs
from quizdsp.courses.sitting import photos
from quizdsp.exchange.paper import papers
from quizdsp.exchange.scans import uploads
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.exchange import CourseFile
from quizdsp.store.models.jobs import Job
from quizdsp.store.models.marks import Review
from tests.exchange.scans.hall import Hall, as_file, fill_in, give_numbers
from tests.exchange.scans.simulation import TEMPLATES, pdf_of, photographed, printed_pages, scanned
from tests.fixtures.browser import assert_accessible, log_in


@pytest.fixture(autouse=True)
def usual_priority(monkeypatch):
    """At the lowest, a busy machine would leave the reader no time."""
    monkeypatch.setattr(children, "LOWEST_PRIORITY", 0)


def test_from_printing_to_a_released_mark(room, new_page, client_for, monkeypatch, sqlite_only):
    monkeypatch.setattr(uploads, "PIECE_BYTES", 100_000)
    room.sources |= {name: template.source for name, template in TEMPLATES.items()}
    quiz = room.quiz(templates=list(TEMPLATES), show_marks="manual", show_solutions="manual")
    ada, bo = room.student, room.build.member(room.course)
    give_numbers(room.session, room.course, [ada, bo])
    page, manage = new_page(), f"/courses/{room.course.id}/manage/quizzes/{quiz.id}"
    log_in(page, room.instructor)

    page.goto(f"{manage}/export/")
    page.get_by_label("Versions", exact=True).fill("2")
    page.get_by_label("Room to work").fill("1")
    page.get_by_role("button", name="Make the PDFs").click()
    page.get_by_text("Waiting to start").wait_for()
    room.run_jobs()
    [printing] = papers.printings_of(room.session, quiz)
    with page.expect_download() as download:
        page.get_by_role("link", name=f"{printing.paper.code}.pdf").click()
    blanks, rng = printed_pages(Path(download.value.path()).read_bytes()), np.random.default_rng(0)
    exam, layout = papers.exam_of(printing.paper), papers.layout_of(printing)
    hers = fill_in(blanks[:2], exam.versions[0], layout.versions[0], "123456")
    his = fill_in(blanks[2:], exam.versions[1], layout.versions[1], "7654329")

    page.get_by_role("link", name="Upload scans").click()
    chooser = page.get_by_label("PDFs or photos")
    chooser.set_input_files({"name": "notes.txt", "mimeType": "text/plain", "buffer": b"Room 4"})
    page.get_by_role("button", name="Upload").click()
    page.get_by_text("notes.txt: This is not a PDF").wait_for()
    batch = pdf_of([scanned(one, rng) for one in (his[1], hers[0], his[0])])
    files = {"batch.pdf": batch, "phone.jpg": photographed(hers[1], rng)}
    chooser.set_input_files([{"name": name, "mimeType": "", "buffer": data} for name, data in files.items()])
    page.route("**/pieces", lambda route: route.abort(), times=1)
    page.get_by_role("button", name="Upload").click()
    page.get_by_text("Waiting to start").wait_for()
    room.run_jobs()
    page.get_by_text("Nobody on the roster has the number 7654329.").wait_for()
    assert_accessible(page)
    page.get_by_role("link", name="Version 2").click()
    page.get_by_label("Whose script it is").select_option(str(bo.id))
    page.get_by_role("button", name="Save").click()

    page.get_by_role("link", name="Mark the answers").click()
    attempt = next(one for one in room.session.query(Attempt) if one.user == ada)
    fraction = room.questions(attempt)[2]
    k = exam.versions[0][2].variant.values["k"]
    for part, typed in (("inverse", k), ("twice", 2 * k)):
        page.goto(f"/courses/{room.course.id}/gradebook/marking/{fraction.id}/{part}")
        page.wait_for_function("document.querySelector('.photos img').naturalWidth > 0")
        page.keyboard.press("g")
        assert page.locator(".scan img:visible").first.get_attribute("alt").startswith("Page 2")
        assert_accessible(page)
        page.keyboard.type(f"t{typed}\n")
        page.get_by_role("heading", name=bo.name).wait_for()
        page.wait_for_load_state()
        with page.expect_navigation():
            page.keyboard.press("r")
    assert (room.mark(quiz, ada), room.mark(quiz, bo)) == (0.625, 0.75)

    student = new_page()
    log_in(student, ada)
    student.goto(f"/attempts/{attempt.id}")
    assert not student.locator("main img").count()
    scans = photos.scans_of(room.session, attempt)
    cut_out = photos.of_questions(room.session, [fraction.id])[fraction.id, "twice"][0]
    addresses = [
        f"/attempts/{attempt.id}/scans/{scans[0].id}",
        f"/questions/{fraction.id}/pictures/{cut_out.id}",
    ]

    def statuses(who):
        return [client_for(who).get(address).status_code for address in addresses]

    assert statuses(ada) == [404, 404]
    page.goto(f"{manage}/results")
    with page.expect_navigation():
        page.get_by_role("button", name="Release marks").click()
    assert (statuses(ada), statuses(bo)) == ([200, 200], [404, 404])
    student.reload()
    student.get_by_text("2.5 of 4").first.wait_for()
    student.get_by_text("Your script", exact=True).click()
    student.wait_for_function("document.querySelector('.scan img').naturalWidth > 0")
    student.get_by_text("Ask for a review").first.click()
    student.get_by_label("Why should this mark change?").first.fill("See my working.")
    with student.expect_navigation():
        student.get_by_role("button", name="Send request").first.click()
    assert room.session.scalar(select(Review.message).filter_by(reason="request")) == "See my working."


def test_a_plain_form_uploads_and_its_job_outlives_a_restart(room, tmp_path, client_for, monkeypatch):
    hall, client = Hall(room, tmp_path), client_for(room.instructor)
    address = f"/courses/{room.course.id}/manage/quizzes/{hall.quiz.id}/scans/"
    batch = pdf_of(map(as_file, [*hall.script("555"), Image.new("L", (800, 1100), 255)]))
    assert client.post(address, data={"files": (io.BytesIO(batch), "batch.pdf")}).status_code == 302

    stopping = threading.Event()
    with monkeypatch.context() as patch:
        patch.setattr(jobs.Running, "give_way", lambda *_: stopping.set())
        jobs.run_pending(room.session.info["database"], stopping)
    assert room.session.scalar(select(Job.state).filter_by(kind="scans"))["page"] == 1
    room.run_jobs()
    assert hall.marks == [None, None, 0.5] and not room.session.scalar(select(CourseFile.id))
    assert "Blank pages: 1" in client.get(address).text


def test_an_upload_past_a_limit_or_with_pieces_lost_is_refused(room, tmp_path, client_for, sqlite_only):
    hall, client = Hall(room, tmp_path), client_for(room.instructor)
    address = f"/courses/{room.course.id}/manage/quizzes/{hall.quiz.id}/scans/"
    for head, size, words in (
        (b"%PDF-1.7", 3 * 10**9, "at most 2 GB"),
        (b"\xff\xd8\xff", 10**8, "at most 15 MB"),
    ):
        refused = client.post(f"{address}pieces", data={"piece": (io.BytesIO(head), "blob"), "size": size})
        assert refused.status_code == 400 and words in refused.text
    for sent in ("[", '[["a.pdf", 1e999, [1]]]', json.dumps([["a.pdf", 10**9, [1]]] * 3)):
        assert client.post(address, data={"sent": sent}).status_code == 400
    client.post(address, data={"sent": '[["a.pdf", 10, [12345]]]'})
    room.run_jobs()
    assert "a.pdf: Part of it has not arrived" in client.get(address).text
