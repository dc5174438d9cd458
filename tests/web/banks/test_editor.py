"""The editor in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from quizdsp.courses.banks import drafts
from quizdsp.courses.planning import templates
from tests.courses.classroom import DOUBLE
from tests.courses.writing import EXPLAINED
from tests.figures.uploads import picture_file
from tests.fixtures.browser import assert_accessible, log_in

SOURCE = DOUBLE.replace("@{ stem([a, x]) }", "")
pytestmark = pytest.mark.usefixtures("sqlite_only")


@pytest.fixture
def editor(page, room):
    log_in(page, room.instructor)
    page.goto(f"/courses/{room.course.id}/bank/new")
    return page


def write(page, text, state="Draft saved"):
    page.get_by_label("Source").fill(text)
    expect(page.locator("#save-state")).to_contain_text(state)


def draft_sources(room):
    return sorted(draft.source for draft in drafts.of_user(room.session, room.instructor, room.course.id))


def test_from_the_example_to_a_published_question(editor, room):
    page = editor
    write(page, SOURCE.replace("2 * a", "2a"))
    expect(page.locator("#findings")).to_contain_text("product with *")
    expect(page.locator(".at-fault")).to_have_text('answer = "2a"')
    page.get_by_role("link", name="Line 13").click()
    page.keyboard.insert_text('answer = "2 * a"')
    expect(page.locator("#findings")).to_be_empty()

    drawn = page.locator("#values dd")
    first = drawn.inner_text().strip()
    page.get_by_role("button", name="Reroll").click()
    expect(drawn).not_to_have_text(first)
    answer = page.get_by_label("Twice the number")
    answer.fill(str(2 * int(drawn.inner_text())))
    answer.press("Enter")
    expect(page.locator(".verdict")).to_contain_text("Correct.")
    expect(answer).to_be_focused()

    page.get_by_text("Functions", exact=True).click()
    page.get_by_label("Find a function").fill("convolve(")
    expect(page.get_by_text(re.compile(r"^convolve\("))).to_be_visible()
    expect(page.locator("[data-functions]").get_by_text(re.compile(r"^integer\("))).to_be_hidden()
    assert_accessible(page)

    page.get_by_role("button", name="Publish").dblclick()
    expect(page.get_by_text("Published as version 1.")).to_have_count(1)
    assert templates.resolve(room.session, room.course.id, "doubling").source == SOURCE
    assert draft_sources(room) == []


def test_no_text_is_lost_to_a_second_tab_or_a_dropped_connection(editor, room):
    first, context = editor, editor.context
    write(first, "# start")
    second = context.new_page()
    second.goto(first.url)
    write(first, "# first")
    write(second, "# second")
    expect(second.locator("#forked")).to_be_visible()
    assert draft_sources(room) == ["# first", "# second"]

    context.set_offline(True)
    write(first, "# first, offline", "Not saved")
    write(second, "# second, offline", "Not saved")
    address = second.url
    second.close()
    context.set_offline(False)
    expect(first.locator("#save-state")).to_have_text("Draft saved")
    first.goto(address)
    expect(first.get_by_label("Source")).to_have_value("# second, offline")
    assert draft_sources(room) == ["# first, offline", "# second, offline"]
    assert first.evaluate("localStorage.length") == 0


def test_a_folder_is_imported_without_its_other_files(page, room, tmp_path):
    (tmp_path / "z").mkdir()
    (tmp_path / "z" / "mine.toml").write_text(SOURCE)
    (tmp_path / "lecture.mp4").write_bytes(bytes(17 * 2**20))
    log_in(page, room.instructor)
    page.goto(f"/courses/{room.course.id}/bank/files/")
    page.get_by_label("Or a folder").set_input_files(tmp_path)
    page.get_by_role("button", name="Import").click()
    page.get_by_role("heading", name="Import of questions").wait_for()
    room.run_jobs()
    expect(page.get_by_role("link", name="z/mine")).to_be_visible()


def test_the_source_is_coloured_takes_a_picture_and_links_to_the_guide(editor, room):
    page = editor
    source = EXPLAINED.replace("Double $@{a}$.", "Double $@{a}$. # HERE") + "# The end"
    write(page, source)
    assert page.locator(".source-lines > div").all_text_contents() == source.split("\n")
    expect(page.locator(".is-comment")).to_have_text(["# The end"])
    expect(page.locator(".is-formula").first).to_have_text("@{a}")
    expect(page.locator(".is-table")).to_have_text(["[draw]", "[[part]]", "[[part]]"])

    page.get_by_label("Why is it even?").fill("It is $2a$.")
    page.get_by_role("button", name="Check answers").click()
    expect(page.locator("#trial")).to_contain_text("Only a person can mark")
    expect(page.get_by_label("Why is it even?")).to_have_value("It is $2a$.")

    page.get_by_label("Source").evaluate("(box, at) => box.setSelectionRange(at, at)", source.index("# HERE"))
    page.get_by_text("Add a picture").click()
    file = {"name": "my plot.png", "mimeType": "image/png", "buffer": picture_file()}
    page.get_by_label("Picture", exact=True).set_input_files(file)
    page.get_by_label("Description, for those").fill("The filter's x[n]")
    page.get_by_role("button", name="Place it").click()
    expect(page.get_by_alt_text("The filter’s x[n]")).to_have_js_property("naturalWidth", 120)
    assert_accessible(page)
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Guide").click()
    opened.value.get_by_role("link", name="Template reference").first.click()
    expect(opened.value.get_by_role("heading", name="Template reference")).to_be_visible()
