import pytest

from quizdsp.answers import FORMS
from quizdsp.courses.sitting.attempts import Drawn
from quizdsp.exchange.errors import ExportError
from quizdsp.exchange.paper import documents, typesetting
from quizdsp.exchange.paper.prose import Prose
from quizdsp.exchange.paper.typesetting import PageSetup, compile_pdf, typeset
from quizdsp.exchange.paper.versions import Exam, draw_versions
from tests.exchange.paper.pdfs import pages_of, texts_of
from tests.exchange.templates import bank, fraction, one_part, pools


def printed(markdown):
    return "".join(texts_of(compile_pdf(Prose((), {})(markdown), {})))


def exam_of(*templates, count=3):
    return Exam("Midterm", draw_versions(pools(*templates, points=2), count, 0), "*No notes.*")


@pytest.mark.parametrize(
    ("markdown", "text"),
    [
        (r"$x[n] = \{1, \underset{\uparrow}{-2}, 3\}$", "x[n]={1,−2↑,3}"),
        (r"$$\frac{a}{b} + \sqrt[3]{c}$$", "ab+3√c"),
        (r"$$\begin{aligned} a &= b \\ &= c \\ \end{aligned}$$", "a=b=c"),
        (r"$\begin{cases} 1 & n \ge 0 \\ 0 & \text{else} \end{cases}$", "{1n≥00else"),
        (r"$\begin{array}{r|l} 1 & 2 \\ \hline 3 & 4 \end{array}$", "1234"),
        (r"$\left. y \right|_{z=1} \operatorname{sinc}(t)\!\ldots f'$", "y|z=1sinc(t)...f′"),
        (r"$\boxed{a} \phantom{b} \overline{c} \binom{n}{k} {}_1^2 X$", "ac(nk)21X"),
        ("3. three\n4. four\n\n- *a* **b** `c`", "3.three4.four•abc"),
        ("| $n$ | x |\n|--:|:-|\n| 1 | 2 |", "nx12"),
    ],
)
def test_every_symbol_reaches_the_page(markdown, text):
    assert sorted(printed(markdown)) == sorted(text)


def test_text_is_never_run_as_typst():
    text = '#panic("x") ] } @ref <label> // /* = "); #read("main.typ")'
    assert printed(text) == text.replace(" ", "")
    assert printed(r'$\text{"); \#panic(1)} ; a/b , c$') == "”);#panic(1);a/b,c"


def test_bad_latex_is_named():
    with pytest.raises(ExportError, match=r"The formula \\nosuch cannot be typeset"):
        printed(r"$\nosuch$")


def test_papers_are_numbered_and_hold_no_answers():
    exam = exam_of(fraction())
    pages = texts_of(typeset(exam, "exam", PageSetup()))
    for number, (page, (drawn,)) in enumerate(zip(pages, exam.versions, strict=True), 1):
        for words in (
            f"Version{number}",
            f"k={drawn.variant.values['k']}",
            "Name",
            "Nonotes.",
            "2points",
            "atleast4significant",
            exam.code,
        ):
            assert words in page
        assert "Divide" not in page


def test_the_key_gives_the_range_and_the_solutions_the_working():
    exam = exam_of(one_part("number", "-300", "unit = 'Hz'"), count=1)
    assert "1a−300Hz−303to−2972" in texts_of(typeset(exam, "key", PageSetup()))[0]
    assert "−300HzSolutionBecause." in texts_of(typeset(exam, "solutions", PageSetup()))[0]


@pytest.mark.parametrize(
    ("kind", "answer", "extra", "accepted"),
    [
        ("expression", "1 / (z - 2)", "variables = ['z']", "anyequalform,within1%"),
        (
            "expression",
            "1 / (z - 2)",
            "variables = ['z']\nform = 'partial-fractions'",
            "inpartialfractions,within1%",
        ),
        ("complex", "2*j", "form = 'polar'", "inpolarform,within1%"),
        ("sequence", "[1, 2]", "rtol = 0", "exactly"),
    ],
)
def test_the_key_says_what_form_is_demanded(kind, answer, extra, accepted):
    assert (
        accepted in texts_of(typeset(exam_of(one_part(kind, answer, extra), count=1), "key", PageSetup()))[0]
    )


def test_every_form_has_its_words_for_paper():
    assert documents._FORMS.keys() == FORMS.keys()


@pytest.mark.parametrize("quantity", ["$12$ rad/s", "12 rad/s", "$12$\nrad/s"])
def test_a_value_and_its_unit_share_a_line(quantity):
    (page,) = pages_of(compile_pdf(f"#block(width: 18mm)[{Prose((), {})(f'It is at {quantity}')}]", {}))
    assert page.extract_text().splitlines()[0].strip() == "It is at"


def test_a_line_stays_with_the_formula_that_it_leads_into():
    text = Prose((), {})("Therefore\n$$x = 1$$")
    assert texts_of(compile_pdf(f"Above #v(245mm)\n\n{text}", {})) == ["Above", "Thereforex=1"]


def test_a_question_that_nearly_fills_a_page_is_not_split():
    tall = one_part("number", "1", prompt="@{k}\n\n" + "".join(f"Line {n}.\n\n" for n in range(28)))
    _, second = texts_of(typeset(exam_of(fraction(), tall, count=1), "exam", PageSetup()))
    assert "Question2" in second and "Theanswer" in second


@pytest.mark.parametrize(("paper", "width"), [("a4", 595), ("letter", 612)])
def test_paper_sizes(paper, width):
    assert (
        round(pages_of(typeset(exam_of(fraction(), count=1), "exam", PageSetup(paper)))[0].mediabox.width)
        == width
    )


def test_two_sided_versions_begin_on_a_fresh_sheet(monkeypatch):
    monkeypatch.setattr(typesetting, "_QUESTIONS_PER_BATCH", 2)
    pages = texts_of(typeset(exam_of(fraction(), count=5), "exam", PageSetup(two_sided=True)))
    assert [number for number, page in enumerate(pages, 1) if "Name" in page] == [1, 3, 5, 7, 9]


def test_a_question_longer_than_a_page_is_not_cut_off():
    template = one_part("number", "1", prompt="@{k}\n\n" + "".join(f"Line {n}.\n\n" for n in range(90)))
    pages = texts_of(typeset(exam_of(template, count=1), "exam", PageSetup()))
    assert "Line89." in "".join(pages[-2:])
    assert len(pages) >= 3


def test_without_the_extra_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(typesetting, "find_spec", lambda name: None)
    with pytest.raises(ExportError, match=r'-m pip install "quizdsp\[pdf\]"'):
        typeset(exam_of(fraction()), "exam", PageSetup())


@pytest.mark.parametrize("document", ["exam", "key", "solutions"])
def test_every_template_in_the_bank_compiles(document):
    questions = [Drawn(variant) for variant in bank()]
    exam = Exam("Bank", tuple(tuple(questions[start : start + 50]) for start in range(0, len(questions), 50)))
    pages = pages_of(typeset(exam, document, PageSetup(space_cm=0)))
    assert f"Version {len(exam.versions)}" in pages[-1].extract_text()
