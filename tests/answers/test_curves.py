import random

import numpy as np
import pytest

from quizdsp.answers import check, read

TRIANGLE = "(-2, 0), (0, 1), (2, 0)"
PULSE = "(0, 0), (0, 2), (100, 2), (100, 0)"
LINES = "(-pi/3, 0), (0, 3), (pi/3, 0), impulse pi at -pi/2, impulse pi at pi/2"
CASES = {
    (TRIANGLE, "correct"): [
        "(-2,0),(0,1),(2,0)",
        "(-2, 0) (0, 1) (2, 0)",
        "(-2,0)(0,1)(2,0).",
        "y(t): (-2,0) (0,1) (2,0), zero elsewhere",
        "(-2, 0), (0, 1), (2, 0) and 0 otherwise.",
        "[(-2, 0), (0, 1), (2, 0)]",
        "[[-2, 0], [0, 1], [2, 0]]",
        "{(−2; 0); (0; 1); (2; 0)}",
        "(-2, 0)\n(0, 1)\n(2, 0)",
        "X(f) = (-2, 0) -> (0, 1) -> (2, 0)",
        "(-2, 0), (0, 1) and (2, 0)",
        r"$\left(-2, 0\right), \left(0, \frac{2}{2}\right), (2, 0)$",
        "(2, 0), (0, 1), (-2, 0)",
        "(-5, 0), (-2, 0), (-1, 0.5), (0, 1), (0, 1), (0.667, 0.667), (2, 0), (9, 0)",
        "(-2; 0), (-1; 0,5), (0; 1), (2; 0)",
        "(-2, 0), (0, 1), (2, 0), 0δ(t)",
    ],
    (TRIANGLE, "incorrect"): [
        "0",
        "(-2, 0), (2, 0)",
        "(-2, 0), (0, 1)",
        "(-2, 0), (0, 1.02), (2, 0)",
        "(-2, 0), (0, 1), (2.01, 0)",
        "(-2, 0), (0, 1), (1, 0.6), (2, 0)",
        "(-2, 0), (0, 1), (2, 0), (3, 0), (3.0001, 1), (3.0002, 0)",
        "(-2, 0), (0, 1), (2, 0), (1e15, 0), (2e15, 1e15)",
        "(-2, 0), (0, 1), (2, 0), 0.001δ(t)",
    ],
    (TRIANGLE, "invalid"): [
        "(0, 1)",
        "-2, 0, 0, 1, 2, 0",
        "(0, 1), (-2, 0), (2, 0)",
        "(-2, 0), (0, 1), (0, 5), (0, 1), (2, 0)",
        "(-2, 0), (0, 1, 2), (2, 0)",
        "(-2, 0), (0, j), (2, 0)",
        "(-2, 0), (0, 1), (2, 0), 1 elsewhere",
        "(-2, 0), (0, ), (2, 0)",
        "(-2, 0), (0, 1), (2, 0",
        "(-2, 0), (0, 1), (2, 0) or (3, 0)",
        "(-2, 0), (0, 1), (2, 0), δ(t^2)",
        "(-2, 0), (0, 1), (2, 0), t δ(t)",
        "(-2, 0), (0, 1), (2, 0), δ(t) + 1",
    ],
    (PULSE, "correct"): ["(0, 2), (100, 2)", "(100, 2), (0, 2)", "(0, 0), (0, 1), (0, 2), (50, 2), (100, 2)"],
    (PULSE, "incorrect"): ["(0, 2), (101, 2)", "(0, 0), (0.001, 2), (100, 2)", "(0, 2), (0, 0), (100, 2)"],
    (LINES, "correct"): [
        "(-1.047, 0), (0, 3), (1.05, 0), 3.14δ(ω + 1.571), 3.14 delta(w - 1.57)",
        "πδ(Ω + π/2), (-π/3, 0), (0, 3), (π/3, 0), an impulse of area π at ω = π/2",
        "(-π/3, 0), (0, 3), (π/3, 0), π[δ(ω + π/2) + δ(ω - π/2)]",
        "(-π/3, 0), (0, 3), (π/3, 0) + 2πδ(2t + π) + 0.5πδ(t - π/2) + 0.5πδ(π/2 - t)",
    ],
    (LINES, "incorrect"): [
        "(-π/3, 0), (0, 3), (π/3, 0)",
        "(-π/3, 0), (0, 3), (π/3, 0), πδ(ω + π/2), πδ(ω - 0.503π)",
        "(-1, 0), (0, 3), (1, 0), πδ(ω + π/2), πδ(ω - π/2)",
        "(-π/3, 0), (0, 3), (π/3, 0), πδ(ω + π/2) - πδ(ω - π/2)",
        "(-π/3, 0), (0, 3), (π/3, 0), πδ(ω + π/2), πδ(ω - π/2), πδ(ω - π/2)",
    ],
    ("3δ(t + 2), 3δ(t - 2)", "correct"): ["3δ(f ± 2)", "impulses of area 3 at f = ±2", "3 delta(t +/- 2)"],
    ("3δ(t + 2), 3δ(t - 2)", "incorrect"): ["-3δ(f ± 2)", "3δ(f ± 2), 3δ(f - 2)"],
    ("3δ(t - 2)", "incorrect"): ["3δ(t ± 2)"],
    ("3δ(t - 2)", "invalid"): ["±3δ(t - 2)", "3δ(t - 2) ± δ(t)", "impulse ±3 at 2"],
    ("0", "correct"): ["zero", "(0, 0), (1, 0)", "δ(t) - δ(t)"],
    ("0", "incorrect"): ["(0, 0), (1, 0.001)", "an impulse of area 2 at t = 0"],
    ("2δ(t)", "correct"): ["impulse 2 at t = 0", "y(t) = 2δ(t)", "(-1, 0), (1, 0)+2δ(t)"],
    ("δ(t - 127.5)", "incorrect"): ["δ(t - 128)"],
}


@pytest.mark.parametrize(
    ("reference", "verdict", "answer"),
    [(*key, answer) for key, answers in CASES.items() for answer in answers],
)
def test_verdict(reference, verdict, answer):
    result = check("curve", reference, answer)
    assert (result.verdict, result.fault) == (verdict, False), result.message
    if verdict != "invalid":
        assert check("curve", reference, result.read_as).verdict == verdict


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        ("(0, -1), (2, 0), -δ(t - 3)", "sign"),
        ("(0, 3), (2, 0), 3δ(t - 3)", "constant factor"),
        ("(-2, 0), (0, 1), δ(t + 3)", "mirror image"),
        ("(1, 1), (3, 0), δ(t - 4)", "wrong place"),
        ("(0, 1), (2, 0)", "impulses are not"),
        ("(0, 1), (2, 1), δ(t - 3)", "impulses are right"),
    ],
)
def test_feedback_says_what_is_off(answer, advice):
    result = check("curve", "(0, 1), (2, 0), δ(t - 3)", answer)
    assert result.score == 0
    assert advice in result.message


def test_exact_values_are_shown_as_they_were_typed():
    assert (
        read("curve", "(-pi, 1/3), (3pi/8, 0.25), -δ(t)").text == "(-π, 1/3), (3π/8, 0.25), impulse -1 at 0"
    )


def test_two_sketches_are_equal_exactly_when_their_samples_are():
    chooser, places, verdicts = random.Random(1), np.arange(-1, 4, 0.25) + 0.1, []

    def sketch():
        xs = sorted(chooser.sample([0, 0, 1, 1, 2, 2], chooser.randint(3, 4)))
        ys = [chooser.choice([0, 0, 1, 2]) for _ in xs]
        return str(list(zip(xs, ys, strict=True))), np.interp(places, xs, ys, left=0, right=0)

    for _ in range(1500):
        (one, samples), (other, other_samples) = sketch(), sketch()
        verdicts.append(check("curve", one, other).verdict)
        assert verdicts[-1] == ("correct" if np.allclose(samples, other_samples) else "incorrect"), (
            one,
            other,
        )
    assert verdicts.count("correct") > 30
