import random
from html.parser import HTMLParser

import pytest

import quizdsp
from quizdsp.authoring import markup
from quizdsp.authoring.catalog import builtin_ids
from quizdsp.authoring.markup import MATH_CSS, render_markdown, render_math
from quizdsp.authoring.variants.variant import Figure
from tests.authoring.sources import variant


def _elements(html):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script>",
        "<img src=x onerror=alert(1)>",
        "![x](https://example.org/x.png)",
        "[x](javascript:alert(1))",
        r"$\text{<script>alert(1)</script>}$",
        r"$\operatorname{<img src=x>}$",
        r"$\href{javascript:alert(1)}{x} <script>$",
        r"$\color{red}x$",
        r"$$\begin{align}x\label{main}\end{align}$$",
        "|a|b|\n|-:|:-:|\n|1|2|",
    ],
)
def test_prose_and_latex_cannot_inject_markup(text):
    for tag, attributes in _elements(render_markdown(text)):
        assert tag not in ("script", "img", "a")
        assert not {"style", "id", "href", "src", "onerror"} & set(attributes)


@pytest.mark.parametrize(
    "latex", ["{" * 9000 + "}" * 9000, r"\sqrt" * 3000 + "2", r"\def\a{\a\a}\a", r"\nope"]
)
def test_maths_that_cannot_be_typeset_is_shown_as_text(latex):
    assert render_math(latex).startswith('<code class="math-error">')


def test_commands_that_the_converter_expands_itself_typeset():
    assert render_math(r"0, 1, \ldots, N").startswith("<math>")


def test_alignment_survives_as_classes_that_the_stylesheet_defines():
    cells = [
        attrs for tag, attrs in _elements(render_math(r"\begin{aligned}a&=b\end{aligned}")) if tag == "mtd"
    ]
    assert [cell["class"].split()[0] for cell in cells] == ["mstyle-right", "mstyle-left"]
    assert all(f".{name} " in MATH_CSS for cell in cells for name in cell["class"].split())


def test_only_the_figures_that_a_text_places_are_rendered():
    drawn = variant(prompt="@{stem([1, 2], label='x_1[n]')}", top="solution = '@{stem([7])}'")
    html = render_markdown(drawn.prompt, drawn.figures)
    assert [figure.svg in html for figure in drawn.figures] == [True, False]


def parsed_afresh(text, inline, figures=()):
    return markup._parsed(text, inline, figures={f"figure:{one.name}": one for one in figures})


def test_the_bank_renders_the_same_through_a_remembered_frame():
    for drawn in (quizdsp.generate(name, 1) for name in builtin_ids()):
        for text in (drawn.prompt, drawn.solution):
            assert markup.render_markdown(text, drawn.figures) == parsed_afresh(text, False, drawn.figures)
        for part in drawn.parts:
            assert markup.render_inline(part.ask) == parsed_afresh(part.ask, inline=True)


def test_any_text_renders_the_same_through_a_remembered_frame():
    dice = random.Random(0)
    pieces = [
        "$",
        "$",
        "$a$",
        "$$b$$",
        "$ $",
        "$*$",
        "$|$",
        "\n",
        "\n\n",
        "    ",
        "- ",
        "1. ",
        "---",
        "![a *b](figure:f1)",
        r"![x\[n\]](figure:f1)",
        "![c](figure:f2)",
        "![",
        "](figure:f1)",
        *"x *_`|\\[]()<>#&\0\r",
    ]
    figures = [Figure("f1", "<svg></svg>", "")]
    for _ in range(10_000):
        text = "".join(dice.choices(pieces, k=dice.randint(1, 9)))
        assert markup.render_markdown(text, figures) == parsed_afresh(text, False, figures), text
        assert markup.render_inline(text, figures) == parsed_afresh(text, True, figures), text
