import pytest

import quizdsp
from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.markup import render_written
from quizdsp.authoring.selftest import self_test
from quizdsp.authoring.variants.variant import Criterion, Variant
from tests.authoring.sources import part, template, variant

RUBRIC = "rubric = ['Names the pole', { name = 'circle', text = 'Says that $@{a} > 1$', points = 3 }]"
WHY = part("why", "The pole at $z = @{a}$ is outside the circle.", "text", RUBRIC + "\nweight = 3")
DRAW = "a = 'integer(2, 90)'"


def faults(*parts, **sections):
    return {finding.check for finding in self_test(template(*parts, **sections), 5).faults}


def test_the_model_answer_and_the_rubric_hold_the_drawn_values():
    drawn = variant(WHY, let="a = 4")
    assert drawn.parts[0].reference == "The pole at $z = 4$ is outside the circle."
    assert drawn.parts[0].rubric == (
        Criterion("criterion-1", "Names the pole", 1),
        Criterion("circle", "Says that $4 > 1$", 3),
    )
    assert Variant.from_json(drawn.to_json(), drawn.source) == drawn


@pytest.mark.parametrize(
    ("answers", "verdict", "score", "earned"),
    [
        ({"y": "1", "why": "It grows."}, "unmarked", 1, 0.25),
        ({"y": "2", "why": "The pole at $z = 4$ is outside the circle."}, "unmarked", 0, 0),
        ({"y": "1", "why": " \n"}, "invalid", 0.25, 0.25),
    ],
)
def test_a_written_part_is_left_out_of_the_score_unless_it_is_blank(answers, verdict, score, earned):
    grade = quizdsp.grade(variant(part(), WHY, let="a = 4"), answers)
    assert (grade.parts["why"].verdict, grade.parts["why"].score) == (verdict, 0)
    assert (grade.score, grade.earned) == (score, earned)


def test_a_question_that_is_all_writing_earns_nothing_by_itself():
    assert quizdsp.grade(variant(WHY, let="a = 4"), {"why": "It grows."}).score == 0


def test_written_text_is_read_as_typed():
    typed = "x*h = 1,000 ≈ (((\n第二行"
    result = quizdsp.check("text", "A model answer", typed)
    assert (result.verdict, result.read_as) == ("unmarked", typed)


@pytest.mark.parametrize(
    ("faulty", "cause"),
    [
        (part(extra="rubric = ['a']"), "Only a text part"),
        (part(kind="text", extra="rtol = 0.1"), "has no 'rtol'"),
        (part(kind="text", extra="rubric = [{ text = 'a', points = 0 }]"), "more than 0"),
        (part(kind="text", extra=f"rubric = {list('abcdefghij')}"), "at most 9"),
        (part(kind="text", extra="rubric = ['@{nope}']"), "Unknown name 'nope'"),
        (part(kind="text", answer="a" * 10_001), "at most 10,000 characters"),
    ],
)
def test_a_faulty_written_part_is_explained(faulty, cause):
    with pytest.raises(TemplateError, match=cause):
        variant(faulty)


def test_the_self_test_wants_a_rubric_and_typesets_the_model_answer():
    sections = {"draw": DRAW, "prompt": "A pole at @{a}", "top": "solution = 'So.'"}
    assert faults(WHY + "hint = 'Look.'", **sections) == set()
    found = faults(part("why", r"$\nope$", "text", "hint = 'Look.'"), **sections)
    assert {check.split()[0] for check in found} == {"rubric", "latex"}


def test_figures_as_options_are_compared_by_what_they_show():
    def choice(other):
        options = f"options = {{ own = '@{{stem([a, 1])}}', other = '@{{stem({other})}}' }}"
        return part("pick", '"own"', "choice", options)

    sections = {"draw": DRAW, "prompt": "Which starts at @{a}?"}
    assert faults(choice("[1, a]"), **sections) == {"hint", "solution", "mistakes"}
    assert "twins pick" in faults(choice("[a, 1]"), **sections)


def test_a_students_words_stay_text_but_for_their_maths():
    assert render_written("x*h*g <b> [a](b) costs $5 or $6") == "x*h*g &lt;b&gt; [a](b) costs $5 or $6"
    for typed in ("so $z^2$.", r"so \(z^2\).", "so $$z^2$$.", r"so \[z^2\]."):
        assert "<msup>" in render_written(typed)
    assert "<mn>77</mn>" in render_written("$50% + 77$")
    assert "<script" not in render_written(r"$\text{<script>}$ $\nope{<script>}$")
