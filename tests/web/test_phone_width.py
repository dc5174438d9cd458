"""Every built-in template and formula at the width of a phone, laid out in one page load each."""

import pytest
from flask import render_template_string

import quizdsp
from quizdsp.authoring.catalog import builtin_ids
from quizdsp.web import rules
from tests.fixtures.browser import PHONE

QUESTIONS = """
{% extends "base.html" %}
{% block width %}reading{% endblock %}
{% block content %}
{% for variant in variants %}
<div id="{{ variant.template }}">
  {{ q.question(variant, reveal=true, prefix="answer-%d-"|format(loop.index)) }}
  <div class="card">
    {% for part in variant.parts %}
    {% for text in [part.hint] + part.mistakes|map(attribute="feedback")|list if "$" in text %}
    <div class="notice verdict"><div class="prose">{{ text|markdown(variant.figures) }}</div></div>
    {% endfor %}
    {% endfor %}
  </div>
</div>
{% endfor %}
{% endblock %}
"""
PROSE = """{% extends "base.html" %}
{% block content %}<div class="prose" id="a/b">{{ text|markdown }}</div>{% endblock %}"""
SETTLED = """async () => {
  await document.fonts.ready;
  for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
}"""
# Found by its own road: whatever box clips a formula, whether or not the page's script knows of it.
CLIPPED = """() => [...document.querySelectorAll("math")].flatMap((math) => {
  let box = math;
  while (box.parentElement && getComputedStyle(box).overflowX === "visible") box = box.parentElement;
  const hidden = box.scrollWidth - box.clientWidth;
  if (hidden <= 1) return [];
  const id = math.closest("[id*='/']")?.id ?? math.textContent;
  return [{ id, cued: getComputedStyle(box).boxShadow !== "none" }];
})"""
SYMBOLS = "[...document.querySelectorAll('math')].map((math) => math.textContent)"
SMALLEST_NUMERAL = """Math.min(...[...document.querySelectorAll(".option svg")].map(
  (svg) => svg.getAttribute("font-size") * svg.getBoundingClientRect().width / svg.viewBox.baseVal.width))"""


@pytest.fixture
def show(app, new_page):
    """Opens a page of Jinja source on a phone."""

    def opened(source, **values):
        view = rules.public(lambda: render_template_string(source, **values))
        app.add_url_rule("/laid-out", "laid_out", view)
        page = new_page(viewport=PHONE)
        page.set_default_timeout(180_000)
        page.goto("/laid-out")
        page.evaluate(SETTLED)
        return page

    return opened


def test_no_template_has_maths_cut_off(show):
    page = show(QUESTIONS, variants=[quizdsp.generate(name, 1) for name in builtin_ids()])
    assert page.locator("article.question").count() == len(builtin_ids())
    assert page.evaluate(CLIPPED) == []
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    assert page.evaluate(SMALLEST_NUMERAL) >= 11


@pytest.mark.parametrize("path", ["/formulas", "/formulas/tables"])
def test_no_formula_of_the_reference_is_cut_off(new_page, path):
    page = new_page(viewport=PHONE)
    page.goto(path)
    page.evaluate("document.querySelectorAll('main details').forEach((fold) => (fold.open = true))")
    page.evaluate(SETTLED)
    assert page.locator("math:visible").count() > 80
    assert page.evaluate(CLIPPED) == []


def test_breaking_keeps_every_symbol_in_order_and_is_undone_in_a_wider_window(show):
    terms = " + ".join(f"{k}.52x[n-{k}]" for k in range(1, 7))
    page = show(
        PROSE, text=rf"So $y = {terms}$, or $$\begin{{aligned}} y &= {terms} \\ &= 7 \end{{aligned}}$$"
    )
    written = "y=" + terms.replace(" ", "").replace("-", "−")
    assert page.evaluate(SYMBOLS) == [written + ",", written + "=7"]
    assert all(line[0] in "y=+" for line in page.locator(".broken > mtr").all_text_contents())
    assert page.locator(".broken").count() == 2
    page.set_viewport_size({"width": 1280, "height": 900})
    page.wait_for_function("() => !document.querySelector('.broken')")
    assert page.evaluate(SYMBOLS) == [written + ",", written + "=7"]


def test_what_cannot_be_broken_shows_that_it_scrolls(show):
    page = show(PROSE, text=r"$$\frac{" + " + ".join("abcdefghijklmnopqrstuvwxyz") + "}{2}$$")
    assert page.evaluate(CLIPPED) == [{"id": "a/b", "cued": True}]
    page.locator("[data-more=right][tabindex='0']").evaluate("(box) => box.scrollTo(9999, 0)")
    page.locator("[data-more=left]").wait_for()


def test_punctuation_never_starts_a_line(show):
    page = show(PROSE, text="\n\n".join(f"{'i' * length} is $x[k] + 1$, so" for length in range(30, 60)))
    assert page.locator(".math.inline").all_text_contents() == ["x[k]+1,"] * 30
    assert page.evaluate(
        "[...document.querySelectorAll('.math')].every((span) => span.getClientRects().length == 1)"
    )
