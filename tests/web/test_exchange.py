import csv
import io
import re
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest
from sqlalchemy import func, select

from quizdsp.courses.background import jobs
from quizdsp.courses.background.worker import Worker
from quizdsp.courses.people import membership
from quizdsp.courses.planning import templates
from quizdsp.courses.results import gradebook
from quizdsp.courses.sitting import attempts
from quizdsp.courses.sitting.attempts import Drawn
from quizdsp.exchange import files, pools
from quizdsp.exchange import jobs as exchange_jobs
from quizdsp.exchange.paper import papers
from quizdsp.exchange.paper.versions import Exam, draw_versions
from quizdsp.store.models.exchange import CourseFile, Paper
from quizdsp.store.models.marks import Review
from tests.courses.banks.stock import stock
from tests.exchange.lms.readers import read_moodle
from tests.exchange.templates import FRACTION, fraction
from tests.fixtures.browser import assert_accessible, log_in

SAMPLES = Path(__file__).parents[1] / "exchange/rosters/samples"
TEMPLATE = "z/partial-fractions"


@pytest.fixture
def site(build, client_for):
    course = build.course()
    instructor, quiz = build.member(course, "instructor"), build.quiz(course, [TEMPLATE], title="Midterm")
    url = f"/courses/{course.id}"
    exports = f"{url}/manage/quizzes/{quiz.id}/export/"
    return SimpleNamespace(
        course=course,
        instructor=instructor,
        quiz=quiz,
        client=client_for(instructor),
        url=url,
        exports=exports,
    )


def upload(text, **fields):
    return {"file": (io.BytesIO(text.encode() if isinstance(text, str) else text), "file.csv"), **fields}


def finished(site, database, response):
    """The job's page once it has run, and its files by name."""
    assert response.status_code == 302, response.text
    jobs.run_pending(database)
    page = site.client.get(response.location).text
    links = re.findall(r'href="([^"]*/exchange/files/\d+)">([^<]+)', page)
    return page, {name: site.client.get(url).data for url, name in links}


def count(session, model):
    return session.scalar(select(func.count()).select_from(model))


def test_a_faulty_roster_lists_its_rows_and_imports_nobody(site, session):
    preview = site.client.post(
        f"{site.url}/people/roster/", data=upload("Email\na@example.org\nb\nc")
    ).location
    page = site.client.post(preview, data={"action": "import"}).text
    assert "<p>Row 3: “b” is not an email address.</p>" in page
    assert "<p>Row 4:" in page
    assert membership.members(session, site.course, "student") == []


def test_encoding_and_columns_can_be_chosen(site, session):
    data = "Имя;Почта\nСтудент;s01@example.org".encode("cp1251")
    preview = site.client.post(f"{site.url}/people/roster/", data=upload(data)).location
    assert "Choose the encoding" in site.client.get(preview).text
    assert "2: Почта" in site.client.post(preview, data={"encoding": "cp1251"}).text
    site.client.post(
        preview, data={"encoding": "cp1251", "mapped": "yes", "name": 0, "email": 1, "action": "import"}
    )
    assert [member.user.name for member in membership.members(session, site.course, "student")] == ["Студент"]
    assert count(session, CourseFile) == 0


def test_grades_are_streamed_in_the_chosen_layout(site, build, session):
    student = build.member(site.course, name="=Student")
    variant = attempts.draw_quiz(session, site.quiz, 0)[0].variant
    answers = {part.name: part.reference for part in variant.parts}
    attempts.record_paper(session, None, student, site.quiz, [(Drawn(variant), answers)])
    response = site.client.post(
        f"{site.url}/gradebook/export", data={"layout": "moodle", "quiz": site.quiz.id}
    )
    assert "Content-Length" not in response.headers
    assert response.data.decode("utf-8-sig").splitlines() == [
        "Email address,ID number,Midterm (out of 1),Midterm (out of 100)",
        f"{student.email},,1,100",
    ]
    (row,) = csv.DictReader(
        io.StringIO(site.client.get(f"{site.exports}questions.csv").data.decode("utf-8-sig"))
    )
    assert (row["Name"], row["Template"], row["Points"]) == ("'=Student", TEMPLATE, "1")
    session.close()
    assert session.bind.pool.checkedout() == 0


def test_a_quiz_is_exported_to_moodle_by_a_job_and_the_file_expires(site, database, session, clock):
    response = site.client.post(site.exports, data={"platform": "moodle", "variants": 2})
    page, made = finished(site, database, response)
    assert len(read_moodle(made["midterm.xml"])) == 2
    assert "asked as values at stated points" in page
    clock.advance(days=15)
    files.discard_expired(session)
    assert count(session, CourseFile) == 0


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ({"platform": "moodle", "variants": 201}, "from 1 to 200"),
        ({"platform": "sakai", "variants": 1}, "must be one of"),
        ({"versions": 0, "paper": "a4", "space": 5}, "from 1 to 2,000"),
    ],
)
def test_a_bad_request_is_refused_before_it_is_queued(site, session, form, message):
    assert message in site.client.post(site.exports, data=form).text
    assert not exchange_jobs.recent(session, site.course.id)


def test_too_large_an_export_of_the_bank_is_refused_before_it_is_queued(site, session):
    page = site.client.post(f"{site.url}/exchange/", data={"topic": "", "platform": "qti", "variants": 200})
    assert "An export holds from 1 to 20,000 variants" in page.text
    assert not exchange_jobs.recent(session, site.course.id)


def test_a_courses_own_topic_can_be_exported(site, database, session):
    stock(session, site.course, "bråk", f'topic = "Bråk"\n{FRACTION}')
    assert 'value="Bråk"' in site.client.get(f"{site.url}/exchange/").text
    form = {"topic": "Bråk", "platform": "moodle", "variants": 2}
    _, made = finished(site, database, site.client.post(f"{site.url}/exchange/", data=form))
    assert [cloze.category for cloze in read_moodle(made["bråk.xml"])] == ["top/Bråk/Fraction"] * 2


def test_a_restart_while_printing_keeps_the_same_versions(site, database, session, monkeypatch):
    pytest.importorskip("typst", reason="needs the pdf extra")
    response = site.client.post(site.exports, data={"versions": 2, "paper": "a4", "space": 5})
    stopping, new_paper = threading.Event(), papers.exam_of
    with monkeypatch.context() as patch:
        patch.setattr(papers, "exam_of", lambda paper: stopping.set() or new_paper(paper))
        jobs.run_pending(database, stopping)
    assert (count(session, Paper), count(session, CourseFile)) == (1, 0)
    _, made = finished(site, database, response)
    (paper,) = papers.of_quiz(session, site.quiz)
    assert Exam.from_bytes(made[f"midterm-{paper.code}-versions.json"]) == papers.exam_of(paper)
    assert made[f"midterm-{paper.code}.pdf"].startswith(b"%PDF")


def test_a_sheet_is_graded_as_printed_after_the_template_changes(site, build, database, session, monkeypatch):
    monkeypatch.setattr(templates, "resolve", lambda *_: fraction())
    exam = Exam("Midterm", draw_versions(pools.of_quiz(session, site.quiz), 1, 0))
    url = f"{site.url}/exchange/papers/{build.add(papers.new_paper(site.quiz, exam)).id}"
    monkeypatch.setattr(templates, "resolve", lambda *_: fraction(FRACTION.replace("1 / k", "k")))
    student, k = build.member(site.course), exam.versions[0][0].variant.values["k"]
    sheet = f"Student,Version,1a,1b\n{student.login},1,1/{k},2026-01-02"

    refused = site.client.post(url, data=upload(sheet + "\nnobody,1,1,1", destination="gradebook"))
    assert "Row 3: no student in this course" in refused.text
    assert "1 version, made <time " in refused.text
    page, made = finished(site, database, site.client.post(url, data=upload(sheet, destination="gradebook")))
    assert "turned this answer into a date" in page
    assert set(made) == {"midterm-marks.csv", "to-review.csv"}
    assert gradebook.table(session, site.course).rows[0].scores == {site.quiz.id: 0.5}
    assert session.scalars(select(Review.reason)).all() == ["unreadable"]


def test_roster_and_export_in_a_browser(site, page, database, session):
    log_in(page, site.instructor)
    page.goto(f"{site.url}/exchange/")
    page.get_by_role("link", name="Import a roster").click()
    page.get_by_label("Roster file").set_input_files(SAMPLES / "canvas.csv")
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Import 2 students").click()
    page.get_by_text("2 added").wait_for()

    page.goto(site.exports)
    page.get_by_label("Variants of each template").fill("2")
    page.get_by_role("button", name="Export questions").click()
    page.get_by_role("progressbar").wait_for()
    assert_accessible(page)
    with Worker(database), page.expect_download(timeout=60_000) as download:
        page.get_by_role("link", name="midterm.xml").click(timeout=60_000)
    assert len(read_moodle(download.value.path().read_bytes())) == 2
