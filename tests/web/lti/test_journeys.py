"""In Chromium, against lti1p3platform on another site than the tool's."""

import pytest
from sqlalchemy import select

from quizdsp.exchange.lti import sending
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Course
from tests.fixtures.browser import PHONE, assert_accessible, log_in

expect = pytest.importorskip("playwright.sync_api").expect
person = pytest.importorskip("tests.exchange.lti.platform").person
TEACHER, STUDENT = person("t1", "Instructor"), person("s1")
LABELS = {
    "name": "Name",
    "addresses": "Addresses",
    "issuer": "Issuer",
    "client_id": "Client ID",
    "deployment_ids": "Deployment IDs",
    "auth_url": "Authentication request URL",
    "token_url": "Access token URL",
    "keys_url": "Public key set URL",
}


def in_frame(page, lms, member, **link):
    page.bring_to_front()
    page.goto(lms.framing(lms.login_url(member, **link)))
    return page.frame_locator("iframe")


def press(place, name):
    """By keyboard, since Chromium may miss a click on another site's frame that has only just been drawn."""
    place.get_by_role("button", name=name).press("Enter")


def new_window(page, control):
    with page.context.expect_page() as opened:
        control.press("Enter")
    return opened.value


def test_from_registration_to_a_mark_in_the_gradebook(new_page, lms, room, session):
    page = new_page()
    log_in(page, room.build.user("Admin", is_admin=True))
    page.goto("/admin/lti/new")
    for name, label in LABELS.items():
        page.get_by_label(label, exact=True).fill(lms.form[name])
    press(page, "Save")
    expect(page.get_by_role("link", name="Campus LMS")).to_be_visible()

    page = new_page()
    frame = in_frame(page, lms, TEACHER, choose=True)
    press(frame, "Make a new account")
    press(frame, "Create course")
    expect(frame.get_by_text("The course has no quiz yet")).to_be_visible()
    course = session.scalars(select(Course).filter_by(title="Signals & <Systems>")).one()
    quiz = room.build.quiz(course, ["t/a", "t/b"], "exam", title="Midterm", show_marks="after_submit")
    press(frame, "Refresh the list")
    frame.get_by_label("Midterm").check()
    press(frame, "Use this quiz")
    expect(frame.get_by_text("Links in the course: 1")).to_be_visible()
    assert (lms.links[0]["title"], lms.links[0]["lineItem"]["scoreMaximum"]) == ("Midterm", 2)

    page = new_page()
    frame = in_frame(page, lms, STUDENT, quiz=lms.links[0]["custom"]["quizdsp_quiz"], column=1)
    window = new_window(page, frame.get_by_role("button", name="Open in a new window"))
    press(window, "Start")
    window.wait_for_url("**/attempts/**")
    attempt = session.scalars(select(Attempt).filter_by(quiz_id=quiz.id)).one()
    drawn = window.get_by_text("Double").first.locator("math").text_content()
    window.get_by_label("Twice the number").first.fill(str(2 * int("".join(filter(str.isdigit, drawn)))))

    # Following the link again in mid-exam leaves the exam's window with the session that it had.
    again = in_frame(page, lms, STUDENT, quiz=quiz.id, column=1)
    new_window(page, again.get_by_role("button", name="Open in a new window")).wait_for_url("**/quiz/*")
    press(window, "Review and hand in")
    window.wait_for_url("**/summary")
    press(window, "Hand in")
    window.wait_for_url(f"**/attempts/{attempt.id}")
    sending.send_scores(session)
    session.refresh(attempt)
    assert (attempt.score, lms.score("s1")) == (0.5, 1)


@pytest.fixture
def strict_page(app, new_page):
    """A browser that blocks third-party cookies, and like older Safari knows no partitioned ones."""

    @app.after_request
    def unpartition(response):
        cookies = [cookie.replace("; Partitioned", "") for cookie in response.headers.getlist("Set-Cookie")]
        response.headers.setlist("Set-Cookie", cookies)
        return response

    page = new_page()
    blocked = ("enableThirdPartyCookieRestriction", "disableThirdPartyCookieMetadata")
    controls = dict.fromkeys([*blocked, "disableThirdPartyCookieHeuristics"], True)
    devtools = page.context.new_cdp_session(page)
    devtools.send("Network.enable")
    devtools.send("Network.setCookieControls", controls)
    return page


def test_blocked_cookies_lead_to_a_new_window(strict_page, lms, lms_course, room):
    page, quiz = strict_page, room.quiz(title="Midterm")
    frame = in_frame(page, lms, STUDENT, quiz=quiz.id, column=1)
    link = frame.get_by_role("link", name="Open in a new window")
    expect(link).to_be_visible()
    assert "/auth" not in lms.requests
    window = new_window(page, link)
    window.wait_for_url(f"**/quiz/{quiz.id}")
    expect(window.get_by_role("link", name=room.student.name)).to_be_visible()

    frame = in_frame(page, lms, TEACHER, choose=True)
    window = new_window(page, frame.get_by_role("link", name="Open in a new window"))
    window.get_by_label("Midterm").check()
    with window.expect_event("close"):
        window.get_by_role("button", name="Use this quiz").click(no_wait_after=True)
    expect(frame.get_by_text("Links in the course: 1")).to_be_visible()


def test_the_steps_of_a_launch_are_accessible(new_page, lms, platform, room):
    page = new_page(viewport=PHONE)
    room.quiz(title="Midterm")
    page.goto(lms.login_url(person("t1", "Instructor", email=room.instructor.email), column=1))
    page.get_by_label("quizdsp password").fill("correct horse battery")
    assert_accessible(page)
    press(page, "Connect my account")
    page.get_by_label("Time zone").wait_for()
    assert_accessible(page)
    press(page, "Connect this course")
    page.get_by_label("Midterm").check()
    assert_accessible(page)
    press(page, "Use this quiz")
    page.wait_for_url("**/quizzes/**")
    page.get_by_role("link", name="All quizzes").click()
    page.get_by_role("navigation", name="Course", exact=True).locator("summary:visible").click()
    expect(page.get_by_role("link", name="LMS", exact=True)).to_be_visible()
