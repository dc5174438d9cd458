"""Every example on the "Typing answers" page, and under an answer box, does what it says."""

import doctest
import re
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from quizdsp.answers import check, notation_example, read, typing_guide

GRADING_PAGE = Path(__file__).parents[2] / "docs" / "grading.md"
# The first cell of each row on the page, and the part that it describes.
PARTS = {
    r"$-\frac{1}{4}$": ("number", "-1/4", {}),
    r"$\frac{\sqrt{2}}{2}$": ("number", "2^-0.5", {}),
    r"$\frac{1}{2\pi}$": ("number", "0.5/pi", {}),
    "$2^{20}$": ("integer", "1024*1024", {}),
    r"$\frac{11}{6}$": ("number", "11/6", {}),
    "The whole number $46080$": ("integer", "46080", {}),
    "64 kbit/s": ("number", "64", {"unit": "kbit/s"}),
    r"$e^{-j2\pi \cdot 3/8}$": ("complex", "(-1-j)/sqrt(2)", {}),
    "The fourth roots of 1": ("set", "{1, j, -1, -j}", {}),
    r"$\sum_{n=0}^{7} z^{-n}$": ("expression", "(1-z^-8)/(1-z^-1)", {"variables": ["z"]}),
    "A triangle": ("expression", "(t+2)u(t+2) - 2t u(t) + (t-2)u(t-2)", {"variables": ["t"]}),
    r"$\frac{\sin 3t}{\pi t}$": ("expression", "sin(3*t)/(pi*t)", {"variables": ["t"]}),
    "2000 Hz": ("number", "2000", {"unit": "Hz"}),
    "0.125 ms": ("number", "0.125", {"unit": "ms"}),
    "$-2 + 2j$": ("complex", "-2+2*j", {}),
    r"The angle $\frac{\pi}{4}$": ("angle", "pi/4", {}),
    r"The sequence $\{1, -0.5, 2\}$": ("sequence", "[1, -0.5, 2]", {}),
    r"The signal $\{2, \underset{\uparrow}{1}, -1\}$": ("signal", "{2, ^1, -1}", {}),
    r"The poles $0.3 \pm 0.4j$": ("set", "{0.3+0.4*j, 0.3-0.4*j}", {}),
    "A double pole at $0.5$": ("set", "{0.5, 0.5}", {}),
    "$y[n] = 0.5y[n-1] + x[n]$": ("equation", "y[n] - 0.5*y[n-1] = x[n]", {}),
    "$y'' + 3y' = x$": ("equation", "y'' = x - 3*y'", {}),
    r"The taps $\{1, 2, 1\}$": ("filter", "1 + 2/z + 1/z^2", {}),
    r"The filter $\frac{1 + z^{-1}}{4 - 2z^{-1}}$": ("filter", "b = [0.25, 0.25], a = [1, -0.5]", {}),
    "No poles": ("set", "{}", {}),
    r"$\frac{z}{z - 0.8}$": ("expression", "z/(z-0.8)", {"variables": ["z"]}),
    r"$\frac{s}{s + 200\pi}$": ("expression", "s/(s+200*pi)", {"variables": ["s"]}),
    "$0.5^n u[n]$": ("expression", "0.5^n*u(n)", {"variables": ["n"]}),
    "$e^{-2t} u(t)$": ("expression", "exp(-2*t)*u(t)", {"variables": ["t"]}),
    r"$1 + e^{-j2\omega}$": ("expression", "1+exp(-2*j*w)", {"variables": ["w"]}),
    r"$0.5 < \lvert z \rvert < 2$": ("roc", "0.5<|z|<2", {}),
    "Every $z$ but $0$": ("roc", "|z|>0", {}),
    r"$\operatorname{Re}(s) > -2$": ("roc", "Re(s)>-2", {}),
    "A triangle of height 1 from $-2$ to $2$": ("curve", "(-2, 0), (0, 1), (2, 0)", {}),
    r"A rectangle of height 3 from $0$ to $\frac{\pi}{2}$": ("curve", "(0, 3), (pi/2, 3)", {}),
    "A ramp, and an impulse of area 2 at $t = 3$": ("curve", "(0, 0), (1, 1), (1, 0), 2*delta(t-3)", {}),
    r"Impulses of area 3 at $t = \pm 2$": ("curve", "impulse 3 at -2, impulse 3 at 2", {}),
}


def code_spans(token):
    return [child.content for child in token.children or () if child.type == "code_inline"]


TOKENS = MarkdownIt().enable("table").parse(typing_guide())
CELLS = [TOKENS[index + 1] for index, token in enumerate(TOKENS) if token.type == "td_open"]
ROWS = list(zip(CELLS[::2], CELLS[1::2], strict=True))


@pytest.mark.parametrize(("first", "second"), ROWS, ids=[first.content for first, _ in ROWS])
def test_row_of_examples(first, second):
    if unclear := code_spans(first):
        verdicts = [
            check("expression", "z^7", text, variables=["z", "t"]).verdict
            for text in unclear + code_spans(second)
        ]
        assert verdicts == ["invalid"] + ["incorrect"] * len(code_spans(second))
    else:
        kind, reference, setting = PARTS[first.content]
        assert {check(kind, reference, text, **setting).verdict for text in code_spans(second)} == {"correct"}


def test_no_example_stands_outside_the_tested_tables():
    assert sum(len(code_spans(token)) for token in TOKENS) == sum(len(code_spans(cell)) for cell in CELLS)


def test_the_docs_link_to_the_same_page():
    [target] = set(re.findall(r"\]\((\S*typing-answers\.md)\)", GRADING_PAGE.read_text("utf-8")))
    assert (GRADING_PAGE.parent / target).read_text("utf-8") == typing_guide()


@pytest.mark.parametrize(
    ("kind", "setting"),
    [
        *((kind, {"form": form}) for kind in ("number", "complex") for form in (None, "value", "decimal")),
        *((kind, {"form": form}) for kind in ("complex", "sequence") for form in ("polar", "rectangular")),
        *(("expression", {"variables": [name]}) for name in ("z", "s", "t", "a")),
        *(
            ("expression", {"variables": [name], "form": "partial-fractions"})
            for name in ("z", "s", "w", "Omega")
        ),
        ("angle", {}),
        ("roc", {}),
        ("roc", {"variables": ["s"]}),
    ],
)
def test_examples_under_the_box_can_be_typed(kind, setting):
    example = notation_example(kind, **setting)
    for text in [example] if kind == "sequence" else re.split(", | or ", example):
        assert read(kind, text, **setting).text


def test_examples_in_the_docs_run():
    failed, tried = doctest.testfile(str(GRADING_PAGE), module_relative=False, encoding="utf-8")
    assert tried and not failed
