import re
from collections import deque
from datetime import timedelta

import pytest
from sqlalchemy import select

from quizdsp.courses import stored_variants
from quizdsp.courses.people import accounts
from quizdsp.courses.sitting import answering, attempts, submission
from quizdsp.store.database import writing
from quizdsp.store.models.marks import Mark, Review
from quizdsp.web.serving import rush
from tests.web.questions import (
    CONVOLUTION,
    RESIDUES,
    fields_of,
    key_of,
    latest_attempt,
    latest_questions,
    press,
    words_of,
)


class Sitting:
    """A student with an exam open in a browser that runs no scripts."""

    def __init__(self, client, build, kind="exam", templates=(RESIDUES, CONVOLUTION), **settings):
        self.client, self.session, course = client, build.session, build.course()
        self.quiz = build.quiz(course, templates, kind=kind, shuffle=False, **settings)
        self.url = (
            f"/attempts/{attempts.start_quiz(self.session, self._student(build, course), self.quiz).id}"
        )
        self.page = client.get(self.url)
        self.question = latest_questions(self.session)[0]
        self.box = next(iter(key_of(self.question)))
        self.part = self.box.rpartition("-")[2]

    def _student(self, build, course):
        student = build.member(course)
        self.client.log_in(student)
        return student

    def autosave(self, text, **changes):
        body = {"text": text, "version": 0, "tab": "one", "sequence": 1, "seconds": 3} | changes
        return self.client.post(f"/answers/{self.question.id}/{self.part}", json=body)

    @property
    def stored(self):
        return latest_questions(self.session)[0].texts[self.part]


@pytest.fixture
def exam(client, build, clock):
    return Sitting(client, build, time_limit_minutes=30, closes_at=clock.now + timedelta(hours=2))


def test_one_request_of_two_statements_saves_and_previews(exam, count_queries):
    with count_queries() as queries:
        response = exam.autosave("3/4")
    assert (response.json["status"], response.json["version"], exam.stored) == ("saved", 1, "3/4")
    assert "<math" in response.json["html"]
    assert [query.split()[0] for query in queries] == ["SELECT", "UPDATE"]
    assert "Set-Cookie" not in response.headers


def test_the_reply_to_a_save_is_the_same_for_a_right_answer_and_a_wrong_one(exam):
    right = exam.autosave(key_of(exam.question)[exam.box]).json
    wrong = exam.autosave("123", sequence=2).json
    assert {name for name in right if right[name] != wrong[name]} == {"version", "text", "html"}


def test_a_login_ended_by_a_password_change_cannot_save(exam):
    accounts.set_password(exam.session, latest_attempt(exam.session).user, "another hash")
    assert (exam.autosave("1").status_code, exam.stored) == (401, "")


def test_a_page_reads_an_answer_by_its_questions_words_as_the_save_did(client, build):
    exam = Sitting(client, build, templates=["math/decibel-landmarks"])
    exam.part = "stages"
    saved = exam.autosave("G_2 = 40, G_1 = -3, G_3 = 3").json
    assert saved["readable"]
    assert saved["html"] in client.get(exam.url).text
    assert "Cannot be read" not in client.get(f"{exam.url}/summary").text


def test_a_stale_tab_is_told_the_newer_answer(exam):
    exam.autosave("1")
    reply = exam.autosave("2", tab="two").json
    assert (reply["status"], reply["text"], exam.stored) == ("stale", "1", "1")


def test_a_stale_form_neither_overwrites_nor_hands_in(exam):
    exam.autosave("1")
    page = press(exam.client, exam.page, f"{exam.url}/submit", {exam.box: "0.123"})
    assert "This page had: 0.123" in page.text
    assert exam.stored == "1"
    assert latest_attempt(exam.session).submitted_at is None


@pytest.mark.parametrize("changes", [{"text": 5}, {"text": "1" * 2001}, {"version": "1"}, {"tab": None}])
def test_a_malformed_save_is_refused(exam, changes):
    response = exam.autosave(**{"text": "1"} | changes)
    assert response.status_code == 400 and response.json["error"]
    assert exam.stored == ""


def test_one_overlong_box_does_not_lose_the_others(exam):
    _, other = key_of(exam.question)
    page = press(exam.client, exam.page, exam.url, {exam.box: "5", other: "1" * 2001})
    assert "at most 2,000 characters" in page.text
    assert exam.stored == "5"


@pytest.mark.parametrize("action", ["", "?then=summary", "/submit"])
def test_an_overlong_written_answer_stays_in_its_box_to_be_shortened(client, build, action):
    exam = Sitting(client, build, templates=["z/explain-causal-or-stable"])
    written = next(part for part in stored_variants.current(exam.question).parts if part.kind == "text")
    box, essay = f"answer-{exam.question.id}-{written.name}", "Because. " * 1200
    page = press(client, exam.page, exam.url + action, {box: essay})
    assert "at most 10,000 characters. This has 10,800." in page.text
    assert re.search(rf'<textarea id="{box}"[^>]*>\n{essay}</textarea>', page.text)
    assert latest_attempt(exam.session).submitted_at is None
    press(client, page, exam.url, {box: "Because."})
    assert latest_questions(exam.session)[0].texts[written.name] == "Because."


def test_a_long_stale_text_is_shown_whole_and_one_that_is_shortened_replaces_nothing_newer(exam):
    exam.autosave("1")
    long = "2+" * 900 + "7"
    assert long in press(exam.client, exam.page, exam.url, {exam.box: long}).text
    refused = press(exam.client, exam.page, exam.url, {exam.box: "3" * 2001})
    assert "This page had: 3" in press(exam.client, refused, exam.url, {exam.box: "3"}).text
    assert exam.stored == "1"


def test_an_overlong_text_in_practice_is_kept_and_the_solution_waits(client, build):
    exam = Sitting(client, build, kind="practice")
    page = press(client, exam.page, f"/questions/{exam.question.id}/solution", {exam.box: "1" * 2001})
    assert fields_of(page)[exam.box] == "1" * 2001
    assert latest_questions(exam.session)[0].closed_at is None


def test_a_save_after_the_end_is_refused_and_the_clock_says_so(exam, clock):
    exam.autosave("1")
    clock.advance(minutes=29)
    assert exam.client.get(f"{exam.url}/clock").json == {"is_open": True, "seconds_left": 60}
    clock.advance(minutes=2)
    assert exam.autosave("2", sequence=2).json["status"] == "closed"
    assert exam.client.get(f"{exam.url}/clock").json["is_open"] is False
    assert exam.stored == "1"


def test_blank_and_unreadable_answers_are_pointed_out_before_handing_in(exam):
    summary = words_of(press(exam.client, exam.page, f"{exam.url}?then=summary", {exam.box: "1,024"}))
    assert "1 answer cannot be read" in summary and "2 parts have no answer" in summary


def test_marks_and_solutions_wait_for_their_release(client, build):
    exam = Sitting(client, build, show_marks="manual", show_solutions="manual")
    key = key_of(exam.question)
    results = words_of(press(client, exam.page, f"{exam.url}/submit", key))
    cover = f"/courses/{exam.quiz.course_id}/quiz/{exam.quiz.id}"
    assert "Handed in" in results and "Marks appear when your instructor releases them" in results
    for page in (results, words_of(client.get(cover)), words_of(client.get("/practice/mastery"))):
        assert not any(
            secret in page for secret in ("Correct", "50%", "1 of 2", "Learning 1", "Ask for a review")
        )

    with writing(build.session):
        exam.quiz.marks_released = True
    results = words_of(client.get(exam.url))
    assert "Score50%" in results and "Worked solution" not in results and "Answer:" not in results
    assert "Score50%" in words_of(client.get(cover))

    with writing(build.session):
        exam.quiz.solutions_released = True
    assert "Worked solution" in client.get(exam.url).text


def test_a_student_can_ask_for_a_review(client, build):
    exam = Sitting(client, build, show_marks="after_submit")
    results = press(client, exam.page, f"{exam.url}/submit", {exam.box: "7"})
    page = press(client, results, f"/questions/{exam.question.id}/review", {"message": "I <b>rounded</b>."})
    assert "I &lt;b&gt;rounded&lt;/b&gt;." in page.text and "waiting to be looked at" in page.text
    assert build.session.scalars(select(Review.reason)).all() == ["request"]


def test_homework_counts_tries_and_keeps_the_other_boxes(client, build):
    homework = Sitting(client, build, kind="homework", tries=2)
    other = next(iter(key_of(latest_questions(build.session)[1])))
    check = f"/questions/{homework.question.id}/check"
    page = press(client, homework.page, check, {homework.box: "123", other: "{1, 2}"})
    assert "1 try left" in page.text and fields_of(page)[other] == "{1, 2}"
    again = press(client, page, check).text
    assert "1 try left" in again and "nothing new to check" in again


def test_a_form_from_an_ended_session_can_be_sent_again(exam, auth):
    student = latest_attempt(exam.session).user
    exam.client.delete_cookie("quizdsp_session")
    form = fields_of(exam.page) | {exam.box: "42"}
    kept = exam.client.post(exam.url, data=form, csrf=False, headers={"Sec-Fetch-Site": "same-origin"})
    assert kept.status_code == 400 and "Send it again" in kept.text
    auth.log_in(student)
    press(exam.client, kept, exam.url)
    assert exam.stored == "42"


def test_the_paper_makes_no_more_queries_for_more_questions(app, build, count_queries):
    counts = []
    for size in (1, 6):
        exam = Sitting(app.test_client(), build, templates=[RESIDUES] * size)
        with count_queries() as queries:
            exam.client.get(exam.url)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_cover_asks_for_the_access_code(client, build):
    course = build.course()
    quiz = build.quiz(course, [RESIDUES], kind="exam", access_code="tulip")
    cover = f"/courses/{course.id}/quiz/{quiz.id}"
    assert "tulip" not in client.log_in(build.member(course)).get(cover).text
    assert "not the access code" in client.post(cover, data={"access_code": "rose"}).text
    assert client.post(cover, data={"access_code": "tulip"}).location.startswith("/attempts/")
    assert "In progress" in client.get(f"/courses/{course.id}/").text


def test_in_a_rush_answers_are_fixed_at_once_and_graded_by_the_worker(app, build, clock, monkeypatch):
    app.config["HAS_WORKER"] = True
    monkeypatch.setattr(rush, "monotonic", lambda: 0.0)
    monkeypatch.setattr(rush, "_latest", deque([-9.0], maxlen=1))
    early, late = (Sitting(app.test_client(), build) for _ in range(2))
    for sitting in (early, late):
        sitting.client.post(f"{sitting.url}/submit")
    waiting = latest_attempt(build.session)
    assert waiting.submitted_at and not waiting.graded_at
    assert build.session.scalars(select(Mark.quiz_id)).all() == [early.quiz.id]
    assert late.autosave("1").json["status"] == "closed"
    assert "Handed in" in words_of(late.client.get(late.url))

    clock.advance(minutes=1)
    submission.close_expired(build.session)
    assert latest_attempt(build.session).score == 0


def test_before_release_a_receipt_leads_to_the_answers_handed_in(exam):
    exam.autosave("12345/678")
    receipt = exam.client.post(f"{exam.url}/submit", follow_redirects=True)
    assert "12345/678" not in receipt.text and f'href="{exam.url}?answers="' in receipt.text
    assert "12345/678" in exam.client.get(f"{exam.url}?answers=").text


@pytest.mark.parametrize("action", ["", "?then=summary", "/submit"])
def test_text_in_a_form_that_came_too_late_is_shown(exam, clock, action):
    clock.advance(minutes=31)
    page = press(exam.client, exam.page, exam.url + action, {exam.box: "0.123"})
    assert "too late to be saved: 0.123" in page.text


CHOICE = """
title = "Choosing"
prompt = 'Which is even?'
solution = 'Two is.'

[[part]]
name = "c"
ask = 'The even one'
kind = "choice"
options = { one = 'One', two = 'Two', three = 'Three' }
answer = "'two'"

[[part]]
name = "s"
ask = 'The first two'
kind = "sequence"
answer = "[1, 2]"
"""


@pytest.mark.parametrize(
    ("choice", "ticked"), [("(b)", ["B"]), ("b", ["B"]), ("B or C", []), ("A, B", [])], ids=str
)
def test_opening_the_page_keeps_answers_that_its_boxes_cannot_hold(room, client, choice, ticked):
    """As a script on paper or the API can give them."""
    room.sources["t/choice"] = CHOICE
    attempt = room.start(room.quiz(templates=["t/choice"]))
    question, texts = room.questions(attempt)[0], {"c": choice, "s": "1\n2"}
    answering.save_answers(room.session, question, texts)
    page = client.log_in(room.student).get(f"/attempts/{attempt.id}")
    assert re.findall(r'value="(\w)"[^>]* checked', page.text) == ticked
    assert f"Given as {choice}" in words_of(page)
    # The page's script saves whatever differs from these.
    assert re.findall(r'data-saved="([^"]*)"', page.text) == ["".join(ticked), "1 2"]
    press(client, page, f"/attempts/{attempt.id}", {f"answer-{question.id}-c": ticked})
    assert room.questions(attempt)[0].texts == texts
