"""Designs and equations in a real browser: pasting, the mask, listening, and what an exam holds back."""

import numpy as np
import pytest
from scipy import signal

from quizdsp.courses import stored_variants
from quizdsp.courses.insight import responses
from quizdsp.courses.sitting import attempts
from tests.fixtures.browser import PHONE, assert_accessible, log_in
from tests.web.questions import latest_questions

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

MASK, WINDOW, CIRCUIT = (
    "iir/design-lowpass-mask",
    "fir/design-window-lowpass",
    "laplace/equation-of-rc-circuit",
)
# Keeps what reaches the loudspeaker.
RECORDER = """{
    window.heard = [];
    const start = AudioBufferSourceNode.prototype.start;
    AudioBufferSourceNode.prototype.start = function () {
        heard.push([...this.buffer.getChannelData(0)]);
        start.call(this);
    };
}"""


@pytest.fixture
def start(build, new_page):
    def start(kind, templates, browser=None, **settings):
        course = build.course()
        student = build.member(course)
        quiz = build.quiz(course, templates, kind, shuffle=False, **settings)
        page = new_page(**browser or {})
        page.add_init_script(RECORDER)
        log_in(page, student)
        page.goto(f"/attempts/{attempts.start_quiz(build.session, student, quiz).id}")
        return page, quiz

    return start


def press(page, label):
    page.get_by_role("button", name=label, exact=True).first.click()


def drawn(session, index=0):
    return stored_variants.current(latest_questions(session)[index]).values


def elliptic(values, extra_db=0):
    zeros, poles, gain = signal.ellip(4, 1, 30, values["edge"], output="zpk", fs=8000)
    return signal.zpk2sos(zeros, poles, gain * 10 ** ((values["level"] + extra_db) / 20))


def test_practice_plots_a_design_over_its_mask_and_plays_it_safely(start, session):
    page, _ = start("practice", [MASK], {"viewport": PHONE})
    box, listen = page.get_by_role("textbox", name="Your filter"), page.get_by_role("group", name="Listen")
    box.fill("1/(1 - 1.5z^-1)")
    press(page, "Check")
    expect(page.locator(".verdict")).to_contain_text("An unstable filter cannot be used")
    assert not page.locator("[data-sound], .design").count()

    far_too_loud = elliptic(drawn(session), extra_db=80)
    box.fill(repr(far_too_loud))
    expect(page.locator(".reading-line")).to_contain_text("Read as")
    press(page, "Check")
    expect(page.locator(".verdict li")).to_contain_text(
        ["Missed (40%)", "Missed (40%)", "Met (10%)", "Met (10%)"]
    )
    expect(page.locator(".design .fig-mask")).to_be_visible()
    listen.get_by_role("button", name="Listen before").click()
    listen.get_by_role("button", name="Listen after").click()
    before, after = map(np.array, page.evaluate("heard"))
    assert 0.05 < abs(before).max() <= 0.1001
    assert 0.1 < abs(after).max() <= 0.2001
    (f, into), (_, out) = (signal.welch(samples, 8000) for samples in (before, after))
    stopped = f >= drawn(session)["edge"] + 800
    assert out[stopped].sum() / out.sum() < 0.01 < 0.3 < into[stopped].sum() / into.sum()
    assert_accessible(page)

    box.fill(str(elliptic(drawn(session))))
    press(page, "Check")
    expect(page.locator(".verdict")).to_contain_text("Correct.")
    expect(page.get_by_text("One right design:")).to_be_visible()


def test_an_exam_saves_a_long_paste_and_says_nothing_until_solutions_are_shown(start, session):
    page, quiz = start("exam", [WINDOW, CIRCUIT], show_marks="after_submit", show_solutions="manual")
    window, circuit = drawn(session), drawn(session, 1)
    taps = 10 ** (window["level"] / 20) * signal.firwin(301, window["edge"] + 400, fs=8000)
    page.get_by_role("textbox", name="Your filter").fill(repr(taps))
    R1, R2, C = circuit["R1"], circuit["R2"], circuit["C"]
    page.get_by_role("textbox", name="differential equation").fill(
        f"(x - y)/{R1}e3 = y/{R2}e3 + {C}e-6 dy/dt"
    )
    expect(page.locator(".save-state")).to_have_text("Saved")
    page.reload()
    expect(page.get_by_role("textbox", name="Your filter")).to_have_value(repr(taps))
    assert not page.locator(".design, .verdict").count()

    press(page, "Review and hand in")
    page.wait_for_url("**/summary")
    press(page, "Hand in")
    expect(page.locator(".verdict")).to_contain_text(["Partly right.", "Correct.", "No answer."])
    assert not page.locator(".design").count()
    assert "Missed" not in page.content()
    assert [seen.text for seen in responses.mistakes(session, quiz, WINDOW)] == ["missed length"]


def test_without_scripts_a_long_paste_is_graded_and_plotted(start, session):
    page, _ = start("practice", [WINDOW], {"java_script_enabled": False})
    page.get_by_role("textbox", name="Your filter").fill(
        repr(signal.firwin(301, drawn(session)["edge"], fs=8000))
    )
    press(page, "Check")
    expect(page.locator(".verdict")).to_contain_text("Missed (18%): FIR, with")
    expect(page.locator(".design svg")).to_be_visible()
    expect(page.get_by_role("button", name="Listen after")).to_be_hidden()
