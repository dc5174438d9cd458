from dataclasses import replace

import pytest

from quizdsp import grade
from quizdsp.authoring.errors import UnknownPartError
from tests.authoring.sources import part, variant

IN_N, IN_Z = "variables = ['n']", "variables = ['z']"
RESIDUES = (part("A", "2"), part("x", "(A * 0.5^n + (1 - A) * 0.25^n) * u(n)", "expression", IN_N))


def test_score_is_the_weighted_mean_and_a_missing_part_is_blank():
    marks = grade(variant(part("a", "1", extra="weight = 3"), part("b", "2")), {"a": "1"})
    assert marks.score == 0.75
    assert marks.parts["b"].verdict == "invalid"


def test_answer_to_an_unknown_part_is_not_dropped_in_silence():
    with pytest.raises(UnknownPartError, match="no part 'Y'"):
        grade(variant(), {"Y": "1"})


@pytest.mark.parametrize(
    ("parts", "answers"),
    [
        (RESIDUES, {"A": "3", "x": "(3*0.5^n - 2*0.25^n)u[n]"}),
        ((part("a", "2"), part("b", "a + 1"), part("c", "b * 10")), {"a": "5", "b": "", "c": "60"}),
        ((part("a", "2"), part("b", "a + 1"), part("c", "b * 10")), {"a": "5", "b": "6", "c": "60"}),
        ((part("p", "[0.5, -0.2]", "set"), part("r", "10 * p[0]")), {"p": "-0.2, 0.6", "r": "6"}),
        ((part("H", "z/(z - 0.5)", "expression", IN_Z), part("g", "H(1)")), {"H": "z/(z+0.5)", "g": "2/3"}),
        ((part("f", "2000", extra="unit = 'Hz'"), part("h", "f / 2")), {"f": "3 kHz", "h": "1500"}),
        ((part("a", "1", "angle"), part("b", "a / 2")), {"a": "2 - 2pi", "b": "1"}),
        ((part("x", "[1, 2]", "signal"), part("E", "x[0] + 5*x[1]")), {"x": "{1, ^2}", "E": "2"}),
        ((part("r", "roc(1, 2)", "roc"), part("d", "2*bounds(r)[1]")), {"r": "1<|z|<3", "d": "6"}),
    ],
)
def test_later_part_follows_through_from_the_students_own_value(parts, answers):
    first, *_, last = grade(variant(*parts), answers, follow_through="always").parts.values()
    assert (first.verdict, last.verdict, last.follow_through) == ("incorrect", "correct", True)


@pytest.mark.parametrize(
    ("parts", "answers"),
    [
        (RESIDUES, {"A": "0", "x": "0.25^n u[n]"}),
        (RESIDUES, {"A": "1", "x": "0.5^n u[n]"}),
        (RESIDUES, {"A": "3)", "x": "(3*0.5^n - 2*0.25^n)u[n]"}),
        ((part("a", "2"), part("b", "a^2")), {"a": "1", "b": "1"}),
        ((part("a", "2"), part("b", "7*(a - 3)")), {"a": "3", "b": "0"}),
        ((part("a", "2"), part("b", "1/(a - 3)")), {"a": "3", "b": "5"}),
        ((part("a", "2"), part("b", "2^a")), {"a": "1e300", "b": "5"}),
        ((part("x", "[1, 2]", "sequence"), part("b", "sum(x)")), {"x": "[0, 0]", "b": "0"}),
        ((part("H", "z/(z - 0.5)", "expression", IN_Z), part("g", "3*H(1)")), {"H": "5", "g": "15"}),
        ((part("a", "2"), part("b", "a + 1", extra="follow_through = false")), {"a": "5", "b": "6"}),
    ],
)
def test_degenerate_or_unreadable_earlier_value_earns_nothing(parts, answers):
    *_, last = grade(variant(*parts), answers, follow_through="always").parts.values()
    assert (last.verdict, last.score, last.follow_through, last.fault) == ("incorrect", 0, False, False)


def test_right_later_answer_stands_whatever_came_before():
    last = grade(variant(*RESIDUES), {"A": "3", "x": "(2*0.5^n - 0.25^n)u[n]"}).parts["x"]
    assert (last.verdict, last.follow_through) == ("correct", False)


def test_named_mistake_is_explained_only_with_feedback():
    mistake = "mistakes = [{ name = 'rounded-down', answer = 'floor(log2(10))', feedback = 'Round up.' }]"
    drawn = variant(part(answer="4", kind="integer", extra=mistake))
    told, silent = (grade(drawn, {"y": "3"}, feedback=feedback).parts["y"] for feedback in (True, False))
    assert (told.mistake, told.feedback, told.message) == ("rounded-down", "Round up.", "Round up.")
    assert (silent.mistake, silent.feedback, silent.message) == ("rounded-down", "", "")


def test_quiz_tolerance_applies_where_the_part_sets_none():
    drawn = variant(part("a", "100/3"), part("b", "100/3", extra="rtol = 0.001"))
    assert [p.verdict for p in grade(drawn, {"a": "34", "b": "34"}, rtol=0.05).parts.values()] == [
        "correct",
        "incorrect",
    ]
    assert grade(drawn, {"a": "100/3", "b": "100/3"}, rtol=0).score == 1


def test_our_own_fault_is_flagged_and_logged_not_marked_wrong(caplog):
    drawn = variant()
    broken = replace(drawn, parts=(replace(drawn.parts[0], reference="(("),))
    marked = grade(broken, {"y": "1"}).parts["y"]
    assert (marked.verdict, marked.fault) == ("invalid", True)
    assert caplog.records
