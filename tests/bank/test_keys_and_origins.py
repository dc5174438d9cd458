"""Keys are written as a person would write them, and a list may mark n = 0 where the question puts it."""

import pytest

import quizdsp
from quizdsp.authoring.errors import TemplateError
from quizdsp.courses.stored_variants import AnswerFormat
from tests.authoring.sources import part, variant


@pytest.mark.parametrize(
    ("formula", "key"),
    [
        ("2 * sin(3 * t) / (pi * t)", "2*sin(3*t)/(pi*t)"),
        ("t / 3 + 2 / 3", "t/3 + 2/3"),
        ("(1 / 3)^t", "(1/3)^t"),
        ("1 / (t + 200 * pi)", "1/(t + 200*pi)"),
        ("t^(2 * pi)", "t^(2*pi)"),
        ("(1 / 3 + j / sqrt(2)) * t", "(1/3+(sqrt(2)/2)*j)*t"),
        ("t - 1 / (2 * pi)", "t - 1/(2*pi)"),
        ("0.125 * t + exp(-1)", "0.125*t + 0.367879441171"),
    ],
)
def test_formula_key_keeps_pi_fractions_and_surds(formula, key):
    [only] = variant(part("y", formula, "expression", "variables = ['t']")).parts
    assert only.reference == key


def test_origin_may_be_marked_where_the_question_puts_it():
    drawn = quizdsp.generate("signals/even-part", 31)
    even = next(each for each in drawn.parts if each.name == "even")
    stored = AnswerFormat.from_json(AnswerFormat.of(even).to_json())
    items = even.reference.strip("[]").split(", ")
    for place in range(5):
        text = ", ".join("↑" * (index == place) + item for index, item in enumerate(items))
        verdict = quizdsp.grade(drawn, {"even": text}).parts["even"].verdict
        assert verdict == ("correct" if place == 2 else "invalid")
        assert (stored.trouble_with(text) is None) == (place == 2)


def test_only_a_sequence_has_a_start():
    with pytest.raises(TemplateError, match="Only a sequence part"):
        variant(part(extra="start = -2"))
