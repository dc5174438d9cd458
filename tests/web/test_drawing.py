"""Drawing answers in a real browser, by mouse, touch and keyboard."""

import json
import re

import pytest

from quizdsp.authoring.catalog import load_builtin
from quizdsp.authoring.variants.plots import drawn_marks
from quizdsp.courses import stored_variants
from quizdsp.courses.sitting import attempts
from tests.fixtures.browser import PHONE, assert_accessible, log_in
from tests.web.questions import latest_questions

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect
pytestmark = pytest.mark.usefixtures("sqlite_only")

CURVE = "signals/sketch-time-scaling"
SPECTRUM = "multirate/sketch-high-band"
STEMS = "signals/draw-index-map"
POLAR = "multirate/place-stretched-poles"
Z_PLANE = "lti/place-closed-loop-poles"
S_PLANE = "laplace/place-poles-of-two-sided-signal"


class Plot:
    """The editor of one question, worked as a student would."""

    def __init__(self, page, index=0):
        self.page = page
        self.part = page.locator(".part:has(plot-editor:defined)").nth(index)
        self.box = self.part.locator("[data-notation]")
        self.handles = self.part.locator(".plot-handle")
        self.status = self.part.locator(".plot-status")
        self.grid = json.loads(self.part.locator("plot-editor").get_attribute("data-grid"))

    def pixel(self, x, y):
        across, up = self.grid["x"], self.grid["y"]
        place = [
            self.grid["width"] * (x - across["low"]) / (across["high"] - across["low"]),
            self.grid["height"] * (up["high"] - y) / (up["high"] - up["low"]),
        ]
        return self.part.locator(".plot-surface svg").evaluate(
            """(svg, [x, y]) => {
                svg.scrollIntoView({ block: "center", behavior: "instant" });
                const point = new DOMPoint(x, y).matrixTransform(svg.getScreenCTM());
                return [point.x + 1, point.y - 1];
            }""",
            place,
        )

    def click(self, x, y):
        self.page.mouse.click(*self.pixel(x, y))

    def drag(self, start, end):
        self.page.mouse.move(*self.pixel(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(*end), steps=3)
        self.page.mouse.up()

    def press(self, label):
        self.part.get_by_role("button", name=label, exact=True).click()

    def keys(self, keys):
        for key in keys.split():
            self.page.keyboard.press(re.sub("Left|Right|Up|Down", r"Arrow\g<0>", key))

    def draw(self, marks):
        placed = []
        for x, y in marks.points:
            is_plane = "plane" in self.grid["shape"]
            if not (is_plane and y < -1e-9):
                self.click(x, y)
                if is_plane and (x, y) in placed:
                    self.press("Repeat")
            placed.append((x, y))
        if marks.impulses:
            self.press("Clicks place impulses")
        for impulse in marks.impulses:
            self.click(*impulse)

    def shows(self, text):
        expect(self.box).to_have_value(text)


@pytest.fixture
def sit(build, new_page):
    def start(*templates, **browser):
        course = build.course()
        student = build.member(course)
        settings = {"shuffle": False, "show_marks": "after_submit", "show_solutions": "after_submit"}
        quiz = build.quiz(course, list(templates), "exam", **settings)
        page = new_page(**browser)
        log_in(page, student)
        page.goto(f"/attempts/{attempts.start_quiz(build.session, student, quiz).id}")
        return page

    return start


def saved(page):
    expect(page.locator(".save-state")).to_have_text("Saved")


def test_an_exam_drawn_by_mouse_earns_full_marks_and_is_laid_over_the_key(sit, session):
    page = sit(CURVE, SPECTRUM, STEMS, POLAR, Z_PLANE, S_PLANE)
    assert not page.locator(".fig-key").count()
    for index, question in enumerate(latest_questions(session)):
        (part,) = stored_variants.current(question).parts
        Plot(page, index).draw(drawn_marks(part, part.reference))
    saved(page)
    assert_accessible(page)
    page.get_by_role("button", name="Review and hand in").first.click()
    page.wait_for_url("**/summary")
    page.get_by_role("button", name="Hand in", exact=True).click()
    expect(page.locator(".stats")).to_contain_text("100%")
    expect(page.get_by_role("img", name=re.compile("Right answer: .* Answer given: "))).to_have_count(6)
    assert not page.locator("plot-editor").count()


def test_every_shape_can_be_drawn_by_keyboard_alone_and_is_spoken(sit):
    page = sit(CURVE, STEMS, Z_PLANE, POLAR)
    curve, stems, plane, polar = (Plot(page, index) for index in range(4))

    for keys in ("Enter Left Left", "Enter Right Up Up", "Enter Left Left Shift+Down"):
        curve.part.get_by_role("button", name="Add point").focus()
        curve.keys(keys)
    curve.shows("(-2, 0), (0, 2), (0, -2)")
    expect(curve.part.locator("plot-editor [aria-live]")).to_have_text(
        "Point 3 of 3 at (0, -2), end of a jump"
    )
    curve.part.get_by_role("button", name="Add impulse").focus()
    curve.keys("Enter Right Up Shift+Tab Delete")
    curve.shows("(-2, 0), (0, 2), impulse 3 at 1")
    curve.keys("Control+z")
    curve.shows("(-2, 0), (0, 2), (0, -2), impulse 3 at 1")

    stems.part.get_by_role("button", name="Clear").focus()
    stems.keys("Tab Up Left Left Down Down")
    stems.shows("{-2, 0, ^1}")
    expect(stems.part.get_by_role("button", name="Sample -2 at n = -2")).to_be_focused()
    stems.keys("Tab")
    expect(stems.box).to_be_focused()

    plane.part.get_by_role("button", name="Add pole").focus()
    plane.keys("Enter Left Left Left Shift+Up")
    plane.shows("{-0.3 ± 0.4j}")
    plane.press("Repeat")
    expect(plane.handles.last).to_have_accessible_name(
        "Pole at -0.3 + 0.4j, with its conjugate, multiplicity 2"
    )
    plane.keys("Shift+Down")
    plane.shows("{-0.3 ± 0.4j, -0.3}")

    polar.part.get_by_role("button", name="Add pole").focus()
    polar.keys("Enter Right Right Shift+Up")
    polar.shows("{0.5∠±60°}")
    polar.keys("Shift+Up Shift+Up")
    polar.shows("{-0.5}")


def test_typing_and_drawing_follow_each_other_and_nothing_typed_is_lost(sit):
    page = sit(Z_PLANE, SPECTRUM)
    plane, spectrum = Plot(page), Plot(page, 1)
    plane.box.fill("1/3, 0.5+0.5j, 0.5-0.5j")
    expect(plane.handles).to_have_count(2)
    plane.click(0.5, 0.5)
    plane.shows("1/3, 0.5+0.5j, 0.5-0.5j")
    plane.drag((0.5, -0.5), (-1, -0.2))
    plane.shows("{1/3, -1 ± 0.2j}")
    plane.press("Mirror conjugates")
    plane.click(0, 1)
    plane.shows("{1/3, -1 ± 0.2j, 1j}")

    plane.box.fill("0.5, (0.7")
    expect(plane.status).to_contain_text("Undo brings it back")
    plane.click(1, 0)
    plane.shows("{1}")
    plane.press("Undo")
    plane.shows("0.5, (0.7")
    plane.press("Redo")
    plane.press("Clear")
    plane.shows("")

    spectrum.box.fill("(-pi/2, 0), (0, 2), (pi/2, 0)")
    expect(spectrum.handles).to_have_count(3)
    spectrum.drag((0, 2), (3, 4))
    spectrum.shows("(-π/2, 0), (π/2, 4), (π/2, 0)")
    saved(page)
    page.reload()
    expect(Plot(page, 1).handles).to_have_count(3)


def test_a_drawing_made_offline_comes_back_with_its_draft(sit, session):
    page = sit(STEMS)
    plot = Plot(page)
    page.route("**/answers/**", lambda route: route.abort())
    plot.click(1, 3)
    expect(page.locator(".save-state")).to_have_text("Not saved")
    url = page.url
    page.close()
    reopened = page.context.new_page()
    reopened.goto(url)
    expect(reopened.get_by_role("button", name="Sample 3 at n = 1")).to_be_visible()
    saved(reopened)
    assert latest_questions(session)[0].texts == {"y": "{^0, 3}"}


def test_a_finger_taps_and_drags_marks_but_scrolls_over_the_bare_axes(sit):
    page = sit(CURVE, STEMS, viewport=PHONE, has_touch=True, is_mobile=True, color_scheme="dark")
    curve, stems = Plot(page), Plot(page, 1)
    screen = page.context.new_cdp_session(page)

    def swipe(plot, start, end):
        (x, y), (to_x, to_y) = plot.pixel(*start), plot.pixel(*end)
        for step, phase in enumerate(["touchStart", *["touchMove"] * 4]):
            point = {"x": x + (to_x - x) * step / 4, "y": y + (to_y - y) * step / 4}
            screen.send("Input.dispatchTouchEvent", {"type": phase, "touchPoints": [point]})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    for point in ((-4, 0), (0, 3), (0, 2), (1, 2)):
        page.touchscreen.tap(*curve.pixel(*point))
    curve.shows("(-4, 0), (0, 3), (0, 2), (1, 2)")
    swipe(curve, (-4, 0), (-8, -2))
    curve.shows("(-8, -2), (0, 3), (0, 2), (1, 2)")
    page.touchscreen.tap(*stems.pixel(-1, 4))
    swipe(stems, (2, 0), (2, -3))
    stems.shows("{4, ^0, 0, -3}")
    swipe(curve, (8, -3), (8, 4))
    curve.shows("(-8, -2), (0, 3), (0, 2), (1, 2)")
    assert_accessible(page)


def test_practice_shows_the_key_only_once_it_is_given_up_on(page, build):
    student = build.user()
    log_in(page, student)
    page.goto(f"/attempts/{attempts.start_practice(build.session, student, [STEMS]).id}")
    plot = Plot(page)
    plot.click(7, 6)
    page.get_by_role("button", name="Check", exact=True).click()
    expect(page.get_by_text("Incorrect.")).to_be_visible()
    expect(page.get_by_role("button", name="Sample 6 at n = 7")).to_be_visible()
    assert not page.locator(".fig-key").count()
    page.get_by_role("button", name=re.compile("solution")).click()
    expect(page.get_by_role("img", name=re.compile("Right answer: .* given: 6 at n = 7"))).to_be_visible()
    assert_accessible(page)


def test_a_stale_tab_draws_the_newer_answer_when_it_is_chosen(sit):
    page = sit(STEMS)
    other = page.context.new_page()
    other.goto(page.url)
    Plot(other).click(2, 5)
    saved(other)
    plot = Plot(page)
    plot.click(-1, 1)
    page.locator(".save-note").get_by_role("button").filter(has_text=re.compile("^Use")).click()
    expect(page.get_by_role("button", name="Sample 5 at n = 2")).to_be_visible()


def test_an_author_draws_in_the_preview(page, room):
    log_in(page, room.instructor)
    page.goto(f"/courses/{room.course.id}/bank/new")
    page.get_by_label("Source").fill(load_builtin(S_PLANE).source)
    plot = Plot(page)
    plot.click(5, 5)
    plot.shows("{5 ± 5j}")
    plot.box.press("Enter")
    expect(page.get_by_role("img", name=re.compile("Right answer: .* given: poles at 5"))).to_be_visible()
    expect(plot.handles).to_have_count(1)
