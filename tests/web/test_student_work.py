"""The ways in which a student could lose a keystroke or a try, each in a real browser."""

import re
from datetime import timedelta

import pytest

from quizdsp.courses.planning import extra_time, quizzes
from tests.fixtures.browser import PHONE, assert_accessible

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

SAVES = "**/answers/**"


@pytest.fixture
def open_paper(room, page, client, live_server, clock):
    """Starts a quiz and opens it in the page. Gives the attempt."""

    def begin(*templates, kind="exam", **settings):
        attempt = room.start(room.quiz(kind, templates or ["t/a"], **settings))
        cookie = client.log_in(room.student).get_cookie("quizdsp_session")
        page.context.add_cookies([{"name": cookie.key, "value": cookie.value, "url": live_server}])
        page.goto(f"/attempts/{attempt.id}")
        return attempt

    return begin


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def box(page, number=0):
    return page.get_by_role("textbox").nth(number)


def expect_state(page, state):
    expect(page.locator(".save-state")).to_have_text(state)


def stored(room, attempt):
    return room.questions(attempt)[0].texts["x"]


def type_on_after_a_lost_reply(page):
    """The server has 16, and only this browser has 16384."""

    def lose_the_reply(route):
        route.fetch()
        route.abort()

    page.route(SAVES, lose_the_reply)
    box(page).fill("16")
    expect_state(page, "Not saved")
    # Offline for good, so that not even the last save of a closing page gets through.
    page.evaluate("() => { window.fetch = () => Promise.reject(new TypeError('offline')); }")
    page.unroute_all(behavior="wait")
    box(page).press_sequentially("384")
    page.close()
    return page.context.new_page()


def fall_out_of_date(page):
    newer = page.context.new_page()
    newer.goto(page.url)
    box(newer).fill("250")
    expect_state(newer, "Saved")
    newer.close()
    box(page).press_sequentially("-")
    expect(page.locator(".save-note code")).to_have_text("250")


def test_a_draft_wins_over_its_own_save_whose_reply_was_lost(open_paper, page, room):
    attempt = open_paper()
    page = type_on_after_a_lost_reply(page)
    assert stored(room, attempt) == "16"
    page.goto(f"/attempts/{attempt.id}")
    expect_state(page, "Saved")
    expect(box(page)).to_have_value("16384")
    assert stored(room, attempt) == "16384"


def test_the_review_page_shows_a_draft_and_saves_it_before_handing_in(open_paper, page, room):
    attempt = open_paper()
    page = type_on_after_a_lost_reply(page)
    page.route(SAVES, lambda route: route.abort())
    page.goto(f"/attempts/{attempt.id}/summary")
    expect(page.locator(".save-note code")).to_have_text("16384")
    press(page, "Hand in")
    expect_state(page, "Not saved")
    page.unroute_all()
    expect(page.locator("td .typed")).to_have_text("16384")
    assert attempt.submitted_at is None


def test_a_box_in_use_keeps_its_text_when_another_tab_has_saved(open_paper, page, room):
    attempt = open_paper()
    fall_out_of_date(page)
    expect_state(page, "Not saved")
    assert (box(page).input_value(), stored(room, attempt)) == ("-", "250")
    page.keyboard.type("1500")
    expect_state(page, "Saved")
    assert (box(page).input_value(), stored(room, attempt)) == ("-1500", "-1500")
    with page.expect_response(SAVES):
        press(page, "Put that back")
    assert stored(room, attempt) == "250"


def test_an_unresolved_draft_is_offered_on_the_review_page_and_handing_in_asks(open_paper, page, room):
    attempt = open_paper()
    page.set_viewport_size(PHONE)
    fall_out_of_date(page)
    press(page, "Review and hand in")
    expect(page.locator("td .save-note code")).to_have_text("-")
    expect_state(page, "Not saved")
    assert_accessible(page)
    with page.expect_event("dialog") as asked:
        page.once("dialog", lambda dialog: dialog.dismiss())
        press(page, "Hand in")
    assert "not saved" in asked.value.message
    press(page, "Use this instead")
    expect(page.locator("td .typed")).to_have_text("-")
    assert stored(room, attempt) == "-"


def test_enter_moves_on_and_a_limited_try_with_blanks_asks_first(open_paper, page, room):
    room.sources["t/three"] = (
        room.sources["t/two"] + '[[part]]\nname = "z"\nask = "One"\nkind = "integer"\nanswer = "1"'
    )
    attempt = open_paper("t/three", kind="homework")
    drawn = room.questions(attempt)[0].stored.drawn_values["a"]
    box(page).fill("5")
    press(page, "Check")
    expect(page.get_by_text("would use one of your 3 tries")).to_be_visible()
    assert room.questions(attempt)[0].tries_used == 0
    press(page, "Use a try anyway")
    expect(page.get_by_text("2 tries left")).to_be_visible()
    page.wait_for_load_state()
    box(page).clear()
    for number, text in enumerate((2 * drawn, drawn, 1)):
        expect(box(page, number)).to_be_focused()
        page.keyboard.type(f"{text}\n")
    expect(page.locator(".stats")).to_contain_text("100%")
    assert room.questions(attempt)[0].tries_used == 2


def test_handing_in_with_no_connection_stays_on_the_page(open_paper, page, room):
    attempt = open_paper()
    press(page, "Review and hand in")
    page.wait_for_url("**/summary")
    page.context.set_offline(True)
    press(page, "Hand in")
    expect_state(page, "Not handed in")
    page.context.set_offline(False)
    page.route("**/submit", lambda route: route.abort(), times=1)
    with page.expect_event("requestfailed", lambda request: request.url.endswith("/submit")):
        press(page, "Hand in")
    expect_state(page, "Not handed in")
    press(page, "Hand in")
    expect(page.get_by_text("Handed in", exact=True)).to_be_visible()
    room.session.refresh(attempt)
    assert attempt.submitted_at


def test_a_changed_deadline_shows_with_the_next_save_or_within_seconds(open_paper, page, room, clock):
    page.clock.install()
    quiz = open_paper(kind="homework").quiz
    expect(page.get_by_role("timer")).to_be_hidden()
    page.route("**/clock", lambda route: route.abort())
    quizzes.configure(room.session, None, quiz, closes_at=clock.now + timedelta(minutes=20))
    box(page).fill("1")
    expect(page.get_by_role("timer")).to_contain_text("19:")
    expect(page.get_by_text("Deadline changed")).to_be_visible()
    page.unroute_all()
    quizzes.configure(room.session, None, quiz, closes_at=clock.now + timedelta(minutes=10))
    page.clock.fast_forward(9_000)
    expect(page.get_by_role("timer")).to_have_text(re.compile(r"^9:"), timeout=15_000)


def test_logging_out_saves_the_drafts_that_it_can_and_leaves_none(open_paper, page, room):
    attempt = open_paper(kind="homework")
    page = type_on_after_a_lost_reply(page)
    page.goto("/courses/")
    page.route(SAVES, lambda route: route.abort())
    with page.expect_event("dialog"):
        page.once("dialog", lambda dialog: dialog.dismiss())
        press(page, "Log out")
    assert page.evaluate("localStorage.length") == 1
    page.unroute_all()
    page.evaluate(
        "localStorage['quizdsp:draft:of-a-closed-attempt'] = JSON.stringify({text: '7', version: 0})"
    )
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Log out")
    expect(page.get_by_text("You are logged out")).to_be_visible()
    assert (page.evaluate("localStorage.length"), stored(room, attempt)) == (0, "16384")


def test_offline_no_older_reading_stays_and_a_button_says_why_it_waits(open_paper, page):
    open_paper()
    box(page).fill("3")
    expect(page.locator(".reading-line")).to_contain_text("3")
    page.context.set_offline(True)
    box(page).fill("47")
    expect_state(page, "Not saved")
    expect(page.locator(".reading-line")).to_be_empty()
    press(page, "Review and hand in")
    expect(page.locator(".save-trouble")).to_contain_text("That button works once everything is saved.")
    page.context.set_offline(False)
    expect(page.locator(".reading-line")).to_contain_text("47")
    expect(page.locator(".save-trouble")).to_be_hidden()


def test_the_page_after_time_ran_out_says_when_the_attempt_is_reopened(open_paper, page, room, clock):
    outage, attempt = clock.now, open_paper(time_limit_minutes=10)
    clock.advance(minutes=11)
    page.clock.install()
    page.reload()
    notice = page.get_by_text("You have been given more time")
    with page.expect_response("**/clock"):
        page.clock.fast_forward(30_000)
    expect(notice).to_be_hidden()
    extra_time.give_back(room.session, room.instructor, attempt.quiz, 5, since=outage)
    page.clock.fast_forward(30_000)
    expect(notice).to_be_visible()
    page.get_by_role("link", name="Go back to your paper").click()
    expect(box(page)).to_be_editable()
