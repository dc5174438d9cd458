import io
from contextlib import closing

import numpy as np
import pytest
from PIL import Image, ImageDraw

from quizdsp.exchange.paper import corner_codes
from quizdsp.exchange.paper.layouts import POINTS_PER_MM, Field
from quizdsp.exchange.paper.typesetting import PageSetup, typeset_papers
from quizdsp.exchange.paper.versions import Exam, draw_versions
from quizdsp.exchange.scans import ink
from tests.exchange.paper.pdfs import pages_of, texts_of
from tests.exchange.scans.hall import as_file
from tests.exchange.scans.simulation import MM, UNCLEAR, Pen, pdf_of, photographed, pypdfium2, scanned
from tests.exchange.scans.trials import Trials
from tests.exchange.templates import fraction, one_part, pools


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    return Trials(2, tmp_path_factory.mktemp("trials"))


def test_clean_scans_need_nobody(trials):
    counts = trials.run(lambda page, rng: pdf_of([scanned(page, rng)]), 4)
    assert counts["flagged"] < 0.01 * counts["plain"]
    assert counts["unplaced"] == counts["misplaced"] == counts["misread"] == 0


def test_a_bad_photo_is_read_rightly_or_not_at_all(trials):
    counts = trials.run(photographed, 8, unclear=0.3)
    assert counts["misplaced"] == counts["misread"] == 0
    assert counts["flagged"] < 0.2 * counts["plain"] and counts["unplaced"] <= 1


def test_every_unclear_mark_goes_to_a_person(trials):
    page, rng, (_, _, columns) = trials.pages[0].copy(), np.random.default_rng(0), trials.places[0]
    for column, how in zip(columns, (*UNCLEAR, "solid"), strict=False):
        Pen(page, rng).fill(column.bubbles[4], how)
    seen = trials.read(scanned(page, rng))
    assert seen.readings[:10] == [None] * len(UNCLEAR) + [[4], [], []]
    assert seen.student_number == ""


@pytest.mark.parametrize(
    ("readings", "number"),
    [
        ([[0], [7], []], "07"),
        ([[], [0], [7]], "07"),
        ([[1], [], [7]], ""),
        ([[1], [2, 3], []], ""),
        ([[]] * 3, ""),
    ],
)
def test_a_student_number_has_one_digit_in_each_column_and_no_gap(readings, number):
    assert ink.number_in([Field("digit", (0, 0, 1, 1))] * 3, readings) == number


def test_what_is_covered_up_is_not_taken_for_empty(trials):
    page = trials.pages[1].copy()
    ImageDraw.Draw(page).rectangle([0, 24 * MM, page.width, 270 * MM], 255)
    assert trials.read(as_file(page)).readings == [None] * 3


@pytest.mark.parametrize(("lost", "status"), [(1, "placed"), (2, "unreadable")])
def test_one_code_may_be_lost(trials, lost, status):
    page = trials.pages[2].copy()
    for corner in range(lost):
        (left, top), _, (right, bottom), _ = corner_codes.outline(corner, trials.layout.size)
        ImageDraw.Draw(page).rectangle([MM * left, MM * top, MM * right, MM * bottom], 0)
    seen = trials.read(as_file(page))
    assert (seen.status, seen.code.version, seen.code.page) == (status, 2, 1)


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_a_page_with_too_few_codes_is_still_shown_upright(trials, degrees):
    page = trials.pages[2].copy()
    page.paste(0, (0, 0, page.width, 40 * MM))
    seen = trials.read(as_file(page.rotate(degrees, expand=True)))
    shown = np.asarray(Image.open(io.BytesIO(seen.picture.data)))
    assert seen.status == "unreadable" and shown[: len(shown) // 10].mean() < 20


def test_two_pages_in_one_picture_are_not_placed(trials):
    both = Image.fromarray(np.hstack([trials.pages[0], trials.pages[3]]))
    assert (trials.read(as_file(both)).status, trials.read(as_file(both)).code) == ("unreadable", None)


def test_only_bare_paper_is_blank(trials):
    paper, rng = Image.new("L", trials.pages[0].size, 255), np.random.default_rng(0)
    assert trials.read(scanned(paper, rng)).status == "blank"
    Pen(paper, rng).write((50, 100), "x = 12")
    assert trials.read(scanned(paper, rng)).status == "unreadable"
    assert trials.read(as_file(Image.new("L", (900, 1200), 0))).status == "unreadable"


def test_each_bubble_stands_beside_its_own_letter_or_digit(trials):
    with closing(pypdfium2.PdfDocument(trials.pdf)) as document:
        text = document[0].get_textpage()

        def beside(centre, start, end):
            x, y = centre[0], trials.layout.size[1] - centre[1]
            return text.get_text_bounded(
                *(POINTS_PER_MM * np.array([x + start, y - 1, x + end, y + 1]))
            ).strip()

        fields = trials.places[0][2]
        assert "".join(beside(centre, -4.5, -2) for centre in fields[9].bubbles) == "0123456789"
        keys = [option.key for option in trials.exam.versions[0][1].variant.parts[0].options]
        assert [beside(centre, 3, 8) for centre in fields[11].bubbles] == keys


def test_a_figure_stays_on_the_page_of_its_prompt():
    lines = "".join(f"Line {n}.\n\n" for n in range(22))
    long = one_part("number", "1", prompt=f"@{{k}}\n\n{lines}@{{ stem([1, 2, 77]) }}")
    pages = texts_of(typeset_papers(Exam("Midterm", draw_versions(pools(long), 1, 0)), PageSetup())[0])
    [page] = [page for page in pages if "Line0." in page]
    assert "Question1" in page and "77" in page


def test_without_the_extra_papers_have_no_codes(monkeypatch):
    monkeypatch.setattr(corner_codes, "are_available", lambda: False)
    pdf, layout = typeset_papers(Exam("Midterm", draw_versions(pools(fraction()), 1, 0)), PageSetup(copies=2))
    assert layout is None and [page.annotations for page in pages_of(pdf)] == [None, None]
