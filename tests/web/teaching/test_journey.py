"""An instructor goes from a fresh install to a graded exam, in a real browser."""

from datetime import timedelta

import pytest
from sqlalchemy import select

from quizdsp.courses import stored_variants
from quizdsp.courses.background.worker import Worker
from quizdsp.courses.people import links
from quizdsp.courses.sitting import submission
from quizdsp.courses.timing import schedule
from quizdsp.store.models.attempts import Attempt
from tests.fixtures.browser import PHONE, assert_accessible
from tests.fixtures.database import PASSWORD

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

ZONE = "America/New_York"
QUESTION = "Inverse z-transform by partial fractions"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name, menu=None):
    place = page.get_by_role("navigation", name=menu, exact=True) if menu else page.get_by_role("main")
    place.get_by_role("link", name=name).first.click()


def fill(page, fields):
    for label, text in fields.items():
        page.get_by_label(label, exact=True).fill(text)


def set_up_course(page, token):
    page.goto(links.SETUP_PATH.format(token=token))
    fill(page, {"Name": "Instructor 01", "Email or username": "instructor@example.org", "Password": PASSWORD})
    press(page, "Create administrator")
    page.locator('a[href="/courses/new"]').first.click()
    expect(page.get_by_label("Time zone")).to_have_value(ZONE)
    fill(page, {"Title": "Signals and Systems"})
    press(page, "Create course")


def build_exam(page, closes_at):
    follow(page, "New quiz")
    fill(page, {"Title": "Midterm"})
    page.get_by_role("radio", name="Exam").check()
    press(page, "Create quiz")
    page.get_by_label("From", exact=True).select_option(label="Mathematical tools")
    fill(page, {"How many": "1"})
    press(page, "Add pool")
    follow(page, "Add questions")
    page.get_by_role("searchbox").fill("z/partial-fractions")
    press(page, "Search")
    page.get_by_role("checkbox", name=QUESTION).check()
    page.locator("#points").fill("3")
    press(page, "Add ticked questions")
    follow(page, "Settings", "Quiz")
    times = {"Opens": closes_at - timedelta(hours=3), "Closes": closes_at}
    fill(page, {label: schedule.format_local(time, ZONE) for label, time in times.items()})
    fill(page, {"Access code": "tiger"})
    press(page, "Save settings")
    expect(page.get_by_role("heading", name="2 questions, 4 points")).to_be_visible()
    press(page, "Preview as a student")
    expect(page.get_by_text("The residue of")).to_be_visible()
    page.go_back()
    press(page, "Publish")
    expect(page.get_by_text("The built-in bank is public")).to_be_visible()
    press(page, "Publish")


def sit_and_leave(page, code, session, clock):
    """One part right and one unreadable, and then the browser is closed without handing in."""
    page.goto("/login")
    follow(page, "account")
    details = {"Name": "Student 01", "Email or username": "student01@example.org", "Password": PASSWORD}
    fill(page, details | {"Course code (optional)": code})
    press(page, "Create account")
    expect(page.get_by_text("Your account is ready")).to_be_visible()
    clock.advance(hours=1)
    page.goto("/courses/")
    follow(page, "Signals and Systems")
    follow(page, "Midterm")
    fill(page, {"Access code": "tiger"})
    press(page, "Start")
    boxes = page.locator(".question", has_text="The residue of").get_by_role("textbox")
    boxes.first.wait_for()
    questions = submission.load_questions(session, session.scalar(select(Attempt).filter_by(kind="quiz")))
    (key,) = [variant for variant in map(stored_variants.current, questions) if variant.title == QUESTION]
    for box, text in zip(boxes.all(), (key.parts[0].reference, "(0.5^n +"), strict=True):
        with page.expect_response(lambda response, text=text: text in (response.request.post_data or "")):
            box.fill(text)
    page.close()


def test_from_a_fresh_install_to_a_graded_exam(new_page, database, session, clock):
    page = new_page(timezone_id=ZONE)
    set_up_course(page, links.setup_token(session))
    build_exam(page, closes_at=clock.now + timedelta(hours=4))
    follow(page, "People", "Course")
    sit_and_leave(new_page(viewport=PHONE), page.locator(".join-code").inner_text(), session, clock)
    clock.advance(hours=5)
    submission.close_expired(session)

    def assert_points(points):
        follow(page, "Gradebook", "Course")
        expect(page.get_by_role("row", name="Student 01").get_by_role("cell").first).to_have_text(points)

    assert_points("1")
    follow(page, "Reviews", "Course")
    follow(page, "Midterm, question")
    card = page.locator("article", has_text=QUESTION)
    expect(card.get_by_role("textbox").nth(1)).to_have_value("(0.5^n +")
    fill(card, {"Points": "2", "Comment, which the student sees": "The first term is right."})
    press(card, "Save mark")
    expect(page.get_by_text("Nothing is waiting")).to_be_visible()
    assert_points("2")

    follow(page, "Midterm")
    follow(page, "Regrade", "Quiz")
    page.get_by_role("listitem").filter(has_text=QUESTION).get_by_label("Points each").fill("6")
    press(page, "Start dry run")
    expect(page.get_by_text("Waiting to start")).to_be_visible()
    assert_accessible(page)
    with Worker(database):
        expect(page.get_by_role("row", name="Student 01")).to_contain_text("+7.14%")
        press(page, "Apply this regrade")
        expect(page.get_by_text("The regrade is finished")).to_be_visible()
    assert_points("4")
    follow(page, "Audit trail")
    expect(page.get_by_role("row", name="Regrade")).to_contain_text("Instructor 01")

    follow(page, "People", "Course")
    follow(page, "Student 01")
    press(page, "Make a password link")
    expect(page.get_by_text("/welcome/")).to_be_visible()
    assert_accessible(page)
