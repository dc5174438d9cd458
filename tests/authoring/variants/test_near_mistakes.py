"""A named mistake that lies within tolerance of the key is told from it by the digits typed."""

import math

import pytest

from quizdsp import generate, grade

H = "(21 - 19z^-1)/(22 - 18z^-1)"


@pytest.fixture(scope="module")
def variant():
    """The pole is 9/11 = 0.81818, and impulse invariance would give e^-0.2 = 0.81873."""
    drawn = generate("iir/bilinear-transform", 8259)
    assert drawn.values["corner"] * drawn.values["T"] == pytest.approx(0.2)
    return drawn


@pytest.mark.parametrize("earlier", [{}, {"H": H}])
@pytest.mark.parametrize("rtol", [None, 0.05])
@pytest.mark.parametrize("text", ["0.819", "0.8187", repr(math.exp(-0.2))])
def test_digits_of_the_mistake_are_wrong(variant, text, rtol, earlier):
    marked = grade(variant, {**earlier, "pole": text}, rtol=rtol, follow_through="always").parts["pole"]
    assert (marked.verdict, marked.score, marked.mistake) == ("incorrect", 0, "impulse-invariance")


@pytest.mark.parametrize("text", ["9/11", "0.82", "0.818", "0.8182", "0.8181", "0.8184", "18/22"])
def test_rounding_of_the_key_or_of_the_working_is_right(variant, text):
    assert grade(variant, {"pole": text}).parts["pole"].verdict == "correct"


def test_rounded_earlier_answer_may_lead_to_the_same_digits(variant):
    answers = {"H": "(0.9545 - 0.8636z^-1)/(1 - 0.8187z^-1)", "pole": "0.8187"}
    marks = grade(variant, answers).parts
    assert [marked.verdict for marked in marks.values()] == ["correct", "correct"]
    assert marks["pole"].follow_through
