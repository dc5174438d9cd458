"""A part's labels and item names come from its question, and a template can add to them."""

import pytest

import quizdsp
from quizdsp.answers.phrases.asks import items_in
from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.variants.variant import Part
from tests.authoring.sources import part, variant


def verdict(drawn, text):
    return quizdsp.grade(drawn, {"y": text}).parts["y"].verdict


@pytest.mark.parametrize(
    ("ask", "names"),
    [
        ("$b_1$, $a_1$ and $a_2$, in that order", "b_1 a_1 a_2"),
        ("The zero $z_0$ and the pole $p_0$", "z_0 p_0"),
        (r"The taps $h[-1], \dots, h[1]$", "h[-1] h[0] h[1]"),
        ("$x[0]$ to $x[2]$, as a list", "x[0] x[1] x[2]"),
        (r"$c_k$ for $k = -1, \dots, 1$", "c[-1] c[0] c[1]"),
        (r"The values of $x(t)$ at $t = 0.5,\;3$", "x(0.5) x(3)"),
        ("The eight values after stage 1", ""),
    ],
)
def test_question_names_its_items(ask, names):
    assert items_in(ask) == tuple(names.split())


def test_names_that_are_not_the_answers_items_are_left_out():
    listed = Part("y", "The polynomial with the coefficients $a_1, a_2$", "sequence", "[1, 2, 3]")
    assert listed.wording.items == ()


def test_template_names_items_and_they_are_stored():
    drawn = variant(part("y", "[2, 3]", "sequence", "items = ['L', 'M']"))
    assert [verdict(drawn, text) for text in ("M = 3, L = 2", "M = 2, L = 3")] == ["correct", "incorrect"]
    assert Part.from_json(drawn.parts[0].to_json()) == drawn.parts[0]


def test_template_allows_a_computed_label():
    assert verdict(variant(part("y", "4", "number", "labels = ['|H|^2']")), "|H(jω)|² = 4") == "correct"
    assert verdict(variant(part("y", "4", "number")), "|H(jω)|² = 4") == "invalid"


@pytest.mark.parametrize(
    ("formula", "kind", "line", "cause"),
    [
        ("[2, 3]", "sequence", "items = ['L']", "It has 2 items, but 'items' names 1"),
        ("[2, 3]", "sequence", "items = ['L', 'L']", "different names"),
        ("[2, 3]", "set", "items = ['L', 'M']", "Only a sequence"),
        ("2", "number", "labels = ['']", "1 to 120 characters"),
    ],
)
def test_unusable_names_are_the_authors_error(formula, kind, line, cause):
    with pytest.raises(TemplateError, match=cause):
        variant(part("y", formula, kind, line))
