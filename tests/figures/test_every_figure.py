"""What pages, PDFs and exports rely on in every drawing."""

from itertools import combinations
from math import inf, nan

import pytest

from quizdsp.figures import FIGURES, FigureError
from tests.figures.gallery import GALLERY, call
from tests.figures.picture import SVG, Picture

ELEMENTS = {SVG + name for name in ("svg", "g", "path", "circle", "text", "tspan")}
MARKUP = '<b a="1">&\'</text>\x00\ud800'
ONE_OF_EACH = {draw.func.__name__: draw for draw in GALLERY.values()}


def test_every_figure_is_documented_and_in_the_gallery():
    assert ONE_OF_EACH.keys() == FIGURES.keys()
    assert all(function.__doc__ for function in FIGURES.values())


@pytest.mark.parametrize("name", GALLERY)
def test_drawing_is_self_contained_small_and_repeatable(name):
    drawing = GALLERY[name]()
    root = Picture(drawing).root
    assert root.get("viewBox").split()[2:] == [root.get("width"), root.get("height")]
    assert (root.get("role"), root.get("aria-label")) == ("img", drawing.alt)
    for element in root.iter():
        assert element.tag in ELEMENTS
        assert not {"style", "id", "href"} & element.attrib.keys()
        assert element.get("fill") not in ("white", "#fff", "#ffffff")
    assert int(root.get("width")) <= 490
    assert len(drawing.svg.encode()) < 10_000
    assert drawing == GALLERY[name]()


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_alt_can_be_replaced(name):
    drawing = ONE_OF_EACH[name](alt=MARKUP)
    assert drawing.alt == Picture(drawing).root.get("aria-label") == MARKUP[:-2]


@pytest.mark.parametrize(
    "draw",
    [
        call("stem", [1], MARKUP),
        call("pole_zero", [], label=MARKUP),
        call("plot", [0, 1], [0, 1], xticks=[[1, MARKUP]]),
        call("response_plot", [1], levels=[[1, MARKUP]]),
        call("direct_form_diagram", [1, MARKUP]),
        call("chain_diagram", [f"H_{{{MARKUP}}}"]),
    ],
)
def test_labels_stay_text(draw):
    picture = Picture(draw())
    assert {element.tag for element in picture.root.iter()} <= ELEMENTS
    assert any(MARKUP[:-2] in text for text in picture.texts())


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (call("stem", []), "x has 0 items"),
        (call("stem", range(10**9)), "must have 1 to 129"),
        (call("stem", [1, nan]), "finite"),
        (call("stem", [10**400]), "finite"),
        (call("stem", [1j]), "real number"),
        (call("stem", "123"), "must be a list"),
        (call("stem", [[1]]), "not a list"),
        (call("stem", [1], "x" * 61), "61 characters"),
        (call("stem", [1], start=0.5), "whole number"),
        (call("stem", [1], alt=" "), "alt must be text"),
        (call("pole_zero", [inf]), "poles: every number must be finite"),
        (call("pole_zero", [1], roc=[2, 1]), "roc is empty"),
        (call("pole_zero", [1], plane="w"), "plane must be one of"),
        (call("response_plot", [1], [0]), "not zero"),
        (call("response_plot", [1], marks=[4]), "within the span"),
        (call("response_plot", [1], log=True, span=[0, 1]), "above zero"),
        (call("response_plot", [1], db=True, floor=3), "floor must be below"),
        (call("plot", [0, 1], [0, 1, 2]), "same length"),
        (call("plot", [1, 1], [0, 1]), "range of values"),
        (call("impulse_plot", [0, 1], [1]), "weights has 1"),
        (call("fft_diagram", 16), "n must be one of 2, 4, 8"),
        (call("direct_form_diagram", ["b"], [2, 1]), "a must start with 1"),
        (call("cascade_diagram", [[1, 2, 3]]), "each section"),
        (call("chain_diagram", [["A"] * 20] * 20), "at most 24"),
    ],
)
def test_bad_input_is_refused_with_its_cause(draw, cause):
    with pytest.raises(FigureError, match=cause):
        draw()


def test_typst_embeds_every_figure(tmp_path):
    typst = pytest.importorskip("typst", reason="needs the pdf extra")
    for name, draw in ONE_OF_EACH.items():
        (tmp_path / f"{name}.svg").write_text(draw().svg, encoding="utf-8")
    (tmp_path / "all.typ").write_text("".join(f'#image("{name}.svg")' for name in ONE_OF_EACH))
    assert typst.compile(str(tmp_path / "all.typ"), ignore_system_fonts=True).startswith(b"%PDF")


# The middle of each label's line box, where its glyphs are, relative to the drawing.
MEASURE = """() => [...document.querySelectorAll("svg")].map(svg => {
    const frame = svg.getBoundingClientRect();
    return [frame.width, frame.height, [...svg.querySelectorAll("text")].map(text => {
        const box = text.getBoundingClientRect();
        const [dx, dy] = text.hasAttribute("transform") ? [2.5, 0] : [0, 2.5];
        return [text.textContent, box.left - frame.left + dx, box.top - frame.top + dy,
                box.right - frame.left - dx, box.bottom - frame.top - dy];
    })];
})"""


def test_in_a_browser_no_label_is_clipped_or_overlaps_another(browser):
    with browser.new_page() as page:
        page.set_content("".join(draw().svg for draw in GALLERY.values()))
        measured = page.evaluate(MEASURE)
    for name, (width, height, boxes) in zip(GALLERY, measured, strict=True):
        for text, left, top, right, bottom in boxes:
            assert min(left, top, width - right, height - bottom) >= 0, (name, text)
        for a, b in combinations(boxes, 2):
            assert a[3] <= b[1] or b[3] <= a[1] or a[4] <= b[2] or b[4] <= a[2], (name, a[0], b[0])
