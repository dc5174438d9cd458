"""Follow-through from a set of poles does not hang on the order in which they were typed."""

import math

import pytest

import quizdsp
from tests.authoring.sources import part, variant


@pytest.mark.parametrize("slip", [lambda a, step: math.exp(-a), lambda a, step: math.exp(a * step)])
def test_each_residue_stays_with_the_students_own_pole(slip):
    for seed in range(12):
        drawn = quizdsp.generate("iir/impulse-invariance", seed)
        given = drawn.values
        slow, fast = (slip(given["slow"] + extra, given["T"]) for extra in (0, given["gap"]))
        weight = given["residue"] * (given["T"] if given["scaled"] else 1)
        sound = f"{weight}/(1 - {slow}/z) - {weight}/(1 - {fast}/z)"
        for poles in (f"{slow}, {fast}", f"{fast}, {slow}"):
            marks = [
                quizdsp.grade(drawn, {"poles": poles, "H": H}).parts["H"] for H in (sound, f"-({sound})")
            ]
            assert [mark.verdict for mark in marks] == ["correct", "incorrect"], (seed, poles)


def test_members_equally_near_are_placed_alike_in_any_order():
    drawn = variant(part("p", "[1, 9]", "set"), part("r", "10 * p[0] + p[1]"))
    marks = [quizdsp.grade(drawn, {"p": poles, "r": "6.5"}).parts["r"] for poles in ("0.5, 1.5", "1.5, 0.5")]
    assert [mark.consistent for mark in marks] == [True, True]
