"""Revising on a phone, in a browser."""

import json
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from quizdsp.courses.sitting import attempts, submission
from quizdsp.web.showing.questions import reading
from tests.fixtures.browser import PHONE, assert_accessible, log_in
from tests.web.questions import RESIDUES

STEPS = ".solution .prose > ol > li"


@pytest.fixture
def phone(new_page):
    return new_page(viewport=PHONE)


@pytest.fixture
def student(phone, build):
    student = build.user()
    log_in(phone, student)
    return student


def height(page):
    return page.evaluate("document.documentElement.scrollHeight")


def test_mock_results_are_short_and_unfold_a_step_at_a_time(phone, session, student):
    names = [RESIDUES, *["z/step", "fft/stages"] * 3]
    attempt = attempts.start_practice(session, student, names, time_limit=timedelta(minutes=5))
    submission.submit(session, attempt)
    phone.goto(f"/attempts/{attempt.id}")
    assert height(phone) < 2 * PHONE["height"]
    phone.get_by_role("link", name="Question 1, no marks").click()
    phone.locator("#question-1 .solution > summary").click()
    expect(phone.locator(f"{STEPS}:visible")).to_have_count(1)
    phone.get_by_role("button", name="Next step").click()
    expect(phone.locator(f"{STEPS}:visible")).to_have_count(2)
    assert_accessible(phone)


def test_giving_up_a_step_at_a_time_and_looking_up_the_formula(phone, session, student):
    phone.goto(f"/attempts/{attempts.start_practice(session, student, [RESIDUES]).id}")
    phone.get_by_role("button", name="A step at a time").click()
    phone.get_by_text("Step 1 of").wait_for()
    expect(phone.locator(f"{STEPS}:visible")).to_have_count(1)
    phone.get_by_role("button", name="All steps").click()
    expect(phone.locator(f"{STEPS}:visible")).to_have_count(phone.locator(STEPS).count())
    phone.get_by_role("link", name="Inverse by partial fractions").click()
    card = phone.locator(f'[id="{RESIDUES}"]')
    expect(card).to_be_in_viewport()
    expect(card.get_by_text("Check your formula sheet")).to_be_hidden()
    card.get_by_text("Often misprinted").click()
    expect(card.get_by_text("Check your formula sheet")).to_be_visible()
    phone.goto("/formulas")
    assert height(phone) < 3 * PHONE["height"]


def test_a_drawn_key_waits_for_the_last_step(phone, session, student):
    attempt = attempts.start_practice(session, student, ["sampling/sketch-sampled-spectrum"])
    phone.goto(f"/attempts/{attempt.id}")
    phone.get_by_role("button", name="A step at a time").click()
    phone.get_by_text("Step 1 of").wait_for()
    expect(phone.locator(".plot-drawing")).to_be_hidden()
    phone.get_by_role("button", name="All steps").click()
    expect(phone.locator(".plot-drawing")).to_be_visible()


def test_symbol_keys_suit_the_part(phone):
    def keys(kind, variables=(), unit=None, form=None):
        notation = json.dumps({"kind": kind, "variables": variables, "unit": unit, "form": form})
        script = """async (notation) => {
          const site = document.querySelector("[src$='site.js']").src;
          const { symbolKeys } = await import(new URL("symbol-keys.js", site));
          const box = document.createElement("input");
          box.dataset.notation = notation;
          return symbolKeys(box)[0]?.textContent ?? "";
        }"""
        return set(phone.evaluate(script, notation))

    phone.goto("/typing-answers")
    assert keys("integer", unit="samples") == set()
    assert not keys("number") & set("j∠↑")
    assert "↑" in keys("signal") - keys("sequence")
    assert "∠" in keys("complex") - keys("complex", form="rectangular")
    assert "π" in keys("angle") - keys("angle", unit="deg")
    assert set("δ[]") <= keys("expression", ["n"]) and "ω" in keys("expression", ["w"])
    assert set("|<>") <= keys("roc", ["z"]) and set("=[]'") <= keys("equation") and "δ" in keys("curve")


@pytest.mark.parametrize(
    ("kind", "text", "shown"),
    [
        ("angle", "-pi/6", "−π6rad"),
        ("angle", "135°", "3π4rad"),
        ("angle", "0.5236", "0.5236rad"),
        ("number", "2/3", "0.66666..."),
        ("number", "1000/7", "142.8571..."),
        ("number", "0.123456789", "0.123456789"),
        ("integer", "123456789012", "123456789012"),
    ],
)
def test_a_reading_is_no_longer_than_it_need_be(kind, text, shown):
    html = reading(kind, text, variables=(), unit=None, form=None)[1]
    assert html.striptags() == f"Read as {shown}"
