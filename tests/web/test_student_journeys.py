"""A student's journeys, in a real browser against the real server."""

import re
from datetime import timedelta

import pytest

from quizdsp.courses import stored_variants
from quizdsp.courses.sitting import attempts
from tests.fixtures.browser import PHONE, assert_accessible, log_in
from tests.fixtures.database import PASSWORD
from tests.web.questions import CONVOLUTION, RESIDUES, key_of, latest_attempt, latest_questions

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


def press(page, label):
    page.get_by_role("button", name=label, exact=True).first.click()


def answer_rightly(page, question):
    for part, (name, reference) in zip(
        stored_variants.current(question).parts, key_of(question).items(), strict=True
    ):
        if part.kind == "choice":
            for key in reference.split(", "):
                page.locator(f'[name="{name}"][value="{key}"]').check()
        else:
            page.locator(f'[name="{name}"]').fill(reference)


def expect_state(page, state):
    expect(page.locator(".save-state")).to_have_text(state)


def first_box(page):
    return page.locator("[data-notation]").first


def first_stored(session):
    question = latest_questions(session)[0]
    return question.texts[stored_variants.current(question).parts[0].name]


@pytest.mark.parametrize("scripts", [True, False], ids=["with scripts", "without"])
def test_a_guest_takes_a_whole_quiz(new_page, session, scripts):
    page = new_page(java_script_enabled=scripts)
    page.goto("/")
    page.get_by_label("Questions").select_option("3")
    page.get_by_role("checkbox", name="z-transform").check()
    press(page, "Start a quiz")
    page.wait_for_url("**/practice/*/1")
    for question in latest_questions(session):
        expect(page.locator(".steps [aria-current]")).to_have_text(str(question.number))
        answer_rightly(page, question)
        press(page, "Check")
        expect(page.get_by_text("Worked solution")).to_be_visible()
        page.get_by_text(re.compile("Next question|See results")).click()
    expect(page.locator(".stats")).to_contain_text("100%")
    page.locator(".question > summary").first.click()
    press(page, "Another like this")
    expect(page.get_by_role("button", name="Check")).to_be_visible()
    assert len(latest_questions(session)) == 1


def test_practice_on_a_phone_with_preview_keys_hint_and_enter(new_page):
    page = new_page(viewport=PHONE, has_touch=True, color_scheme="dark")
    page.goto("/formulas?q=partial")
    page.locator(f'button[value="{RESIDUES}"]').click()
    box = page.locator("[data-notation]").last
    box.fill("(0.5")
    expect(page.locator(".unreadable")).to_contain_text("not closed")
    for key in ("close bracket", "power"):
        page.get_by_role("button", name=key).last.tap()
    page.keyboard.type("n")
    expect(box).to_have_value("(0.5)^n")
    expect(page.locator(".reading-line msup")).to_be_visible()
    press(page, "Hint")
    expect(page.locator(".hint")).to_be_focused()
    box.press("Enter")
    expect(page.get_by_text("Incorrect.")).to_be_visible()
    expect(first_box(page)).to_be_focused()
    assert_accessible(page)
    assert page.evaluate("[...document.fonts].some(f => f.family.includes('Math') && f.status == 'loaded')")


def test_a_long_reading_is_broken_into_lines(new_page):
    page = new_page(viewport=PHONE)
    page.goto("/")
    page.get_by_label("Type some maths").fill("+".join(f"z^{power}" for power in range(2, 40)))
    expect(page.locator(".reading-line msup")).to_have_count(38)
    assert page.locator(".reading-line").evaluate("box => box.scrollWidth <= box.clientWidth")
    assert_accessible(page)


def test_from_joining_a_course_to_a_review_with_the_connection_lost_on_the_way(page, build, session):
    course = build.course()
    build.quiz(
        course,
        [RESIDUES, CONVOLUTION],
        "exam",
        title="Midterm",
        shuffle=False,
        time_limit_minutes=30,
        access_code="tulip",
        show_marks="after_submit",
    )
    page.goto(f"/join?code={course.join_code}")
    for label, text in {"Name": "Student 01", "Email or username": "student01", "Password": PASSWORD}.items():
        page.get_by_label(label, exact=True).fill(text)
    press(page, "Create account")
    page.get_by_role("link", name=course.title).click()
    page.get_by_role("link", name="Midterm").click()
    page.get_by_label("Access code").fill("tulip")
    press(page, "Start")
    expect(page.get_by_role("timer")).to_have_text(re.compile(r"(30|29):\d\d left"))
    first, second = latest_questions(session)
    answer_rightly(page, first)
    expect_state(page, "Saved")

    page.context.set_offline(True)
    answer_rightly(page, second)
    expect_state(page, "Not saved")
    press(page, "Review and hand in")
    expect(page.get_by_text("There is no connection")).to_be_visible()
    assert_accessible(page)
    assert not any(latest_questions(session)[1].texts.values())
    page.context.set_offline(False)
    expect_state(page, "Saved")

    press(page, "Review and hand in")
    page.wait_for_url("**/summary")
    press(page, "Hand in")
    expect(page.locator(".stats")).to_contain_text("100%")
    page.get_by_text("Ask for a review").first.click()
    page.get_by_label("Why should this mark change?").first.fill("Is part (b) counted?")
    press(page, "Send request")
    expect(page.get_by_text("It is waiting to be looked at.")).to_be_visible()


@pytest.fixture
def exam(page, build, clock):
    """The page, on an exam that has just begun."""
    course = build.course()
    student = build.member(course)
    quiz = build.quiz(
        course, [RESIDUES], "exam", time_limit_minutes=30, closes_at=clock.now + timedelta(hours=1)
    )
    log_in(page, student)
    page.goto(f"/attempts/{attempts.start_quiz(build.session, student, quiz).id}")
    expect(page.get_by_role("timer")).to_contain_text("left")
    return page


def test_unsaved_text_outlives_its_tab(exam, session):
    context, url = exam.context, exam.url
    context.set_offline(True)
    first_box(exam).fill("0.125")
    expect_state(exam, "Not saved")
    exam.close()
    context.set_offline(False)
    reopened = context.new_page()
    reopened.goto(url)
    expect_state(reopened, "Saved")
    expect(first_box(reopened)).to_have_value("0.125")
    assert first_stored(session) == "0.125"
    assert reopened.evaluate("localStorage.length") == 0


def test_a_lost_reply_is_no_conflict(exam, session):
    def lose_the_reply(route):
        route.fetch()
        route.abort()

    exam.route("**/answers/**", lose_the_reply)
    first_box(exam).fill("1")
    expect_state(exam, "Not saved")
    exam.unroute_all(behavior="wait")
    first_box(exam).fill("12")
    expect_state(exam, "Saved")
    assert first_stored(session) == "12"


def test_answers_wait_through_an_expired_login(exam, session):
    exam.context.clear_cookies()
    first_box(exam).fill("0.25")
    expect(exam.get_by_role("link", name="Log in again in a new tab")).to_be_visible()
    log_in(exam.context.new_page(), latest_attempt(session).user)
    expect_state(exam, "Saved")
    assert first_stored(session) == "0.25"
    press(exam, "Review and hand in")
    exam.wait_for_url("**/summary")


def test_answers_wait_while_the_database_is_locked(exam, session, database, monkeypatch):
    monkeypatch.setattr(database.writers, "_patience", 0.05)
    with database.turn_to_write():
        first_box(exam).fill("0.5")
        expect(exam.get_by_text("The server could not store your answer")).to_be_visible()
    expect_state(exam, "Saved")
    assert first_stored(session) == "0.5"


def test_when_time_ends_the_saved_answers_are_handed_in_and_the_unsaved_shown(exam, session, clock):
    first_box(exam).fill("3")
    first_box(exam).press("Enter")
    expect_state(exam, "Saved")
    assert latest_attempt(session).submitted_at is None
    exam.context.set_offline(True)
    first_box(exam).fill("4")
    expect_state(exam, "Not saved")
    clock.advance(minutes=31)
    exam.context.set_offline(False)
    expect(exam.get_by_text("Time ran out")).to_be_visible()
    expect(exam.locator(".save-note code")).to_have_text("4")
    assert first_stored(session) == "3"


def test_at_zero_the_boxes_lock_and_the_results_follow(exam, clock):
    clock.advance(minutes=30)
    exam.reload()
    expect(exam.get_by_role("timer")).to_have_text("Time is up")
    expect(first_box(exam)).not_to_be_editable()
    clock.advance(minutes=1)
    expect(exam.get_by_text("Time ran out")).to_be_visible()
