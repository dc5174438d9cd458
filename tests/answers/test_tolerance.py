"""Each rule of tolerance, tried on the mistake that it is for and on an honest rounding."""

import cmath
import math
import random

import numpy as np
import pytest
from scipy import signal

from quizdsp.answers import Expected, UnreadableAnswerError, check, prepare, read
from tests.answers.near_misses import draw_miscount, draw_near_pole, shown
from tests.answers.random_functions import draw_case

SEEDS = range(12)
DRAWS = range(25)


def verdict(kind, reference, answer, **setting):
    result = check(kind, reference, answer, **setting)
    assert not result.fault
    return result.verdict


def polar_texts(value, figures):
    size, angle = shown(abs(value), figures), cmath.phase(value)
    return [
        f"{size}∠{shown(math.degrees(angle), figures)}°",
        f"{size}∠{shown(math.degrees(angle) % 360, max(figures, 4))}°",
        f"{size}*exp({shown(angle, figures)}*j)",
        f"{size}*exp({shown(angle / math.pi, max(figures, 4))}*pi*j)",
    ]


def near_an_axis(rng):
    """A value whose smaller part is under half a percent of the larger."""
    larger = rng.choice((1, -1)) * 10 ** rng.uniform(-3, 3)
    smaller = rng.choice((1, -1)) * abs(larger) * 10 ** rng.uniform(-4, -2.4)
    return rng.choice((complex(larger, smaller), complex(smaller, larger)))


@pytest.mark.parametrize("draw", [draw_miscount, draw_near_pole])
@pytest.mark.parametrize("seed", SEEDS)
def test_near_miss_is_wrong_and_its_rounding_right(draw, seed):
    for case in (draw(100 * seed + turn) for turn in DRAWS):
        assert case.verdict(case.right) == "correct", case
        assert case.wrong is None or case.verdict(case.wrong) == "incorrect", case


@pytest.mark.parametrize("kind", ["complex", "sequence", "signal", "set"])
@pytest.mark.parametrize("seed", SEEDS)
def test_sign_of_a_small_part_counts_and_rounding_does_not(kind, seed):
    rng = random.Random(seed)
    wrap = "{}" if kind == "complex" else "{{{}, 7777}}"
    for _ in DRAWS:
        value, figures = near_an_axis(rng), rng.choice((3, 4, 6))
        slipped = value.conjugate() if abs(value.imag) < abs(value.real) else -value.conjugate()
        reference = wrap.format(shown(value, 12))
        assert verdict(kind, reference, wrap.format(shown(slipped, figures))) == "incorrect", value
        honest = [shown(value, figures), *polar_texts(value, figures)]
        for text in honest:
            typed = read("complex", text).value
            if kind == "set" and not (typed.real and typed.imag):
                continue  # A pole on an axis is marginal, or does not ring.
            assert verdict(kind, reference, wrap.format(text)) == "correct", (value, text)


@pytest.mark.parametrize("seed", SEEDS)
def test_negated_angle_is_wrong_and_a_rounded_one_right(seed):
    rng = random.Random(seed)
    for _ in DRAWS:
        offset = rng.choice((1, -1)) * 10 ** rng.uniform(-3.5, -1.7)
        angle = math.remainder(rng.choice((0, math.pi)) + offset, math.tau)
        assert verdict("angle", repr(angle), shown(-angle, 6)) == "incorrect", angle
        for figures in (3, 4):
            for turned in (angle, angle % math.tau):
                for text in (shown(turned, figures), shown(math.degrees(turned), figures + 1) + "°"):
                    assert verdict("angle", repr(angle), text) == "correct", (angle, text)


@pytest.mark.parametrize("seed", SEEDS)
def test_tiny_reference_is_not_zero(seed):
    value = 10 ** random.Random(seed).uniform(-40, -12)
    for kind, form in (
        ("number", "{}"),
        ("complex", "{}*j"),
        ("sequence", "[{0}, 0, {0}]"),
        ("set", "{{{}}}"),
    ):
        reference = form.format(repr(value))
        assert verdict(kind, reference, form.format(shown(value, 3))) == "correct"
        for wrong in (0, 2 * value):
            assert verdict(kind, reference, form.format(wrong)) == "incorrect"
            assert verdict(kind, reference, form.format(wrong), atol=1e-11) == "correct"


@pytest.mark.parametrize("seed", SEEDS)
def test_rounding_only_takes_the_digits_at_their_word(seed):
    rng = random.Random(seed)
    forms = {"number": "{}", "angle": "{}", "sequence": "[1, {}]", "signal": "{{1, ^{}}}", "set": "{{{}, 9}}"}
    forms |= {"complex": "1+{}*j", "roc": "|z|>{}", "expression": "{}*z/(z^2-z/4)"}
    forms |= {"equation": "y[n] = {}*y[n-1] + x[n]"}
    for kind, form in forms.items():
        value = rng.uniform(0.3, 0.8)
        key = prepare(Expected(kind, form.format(repr(value)), ("z",) * (kind == "expression")))
        for figures in (3, 4, 7):
            assert key.check(form.format(shown(value, figures)), rounding_only=True).verdict == "correct"
        near = form.format(shown(value * 1.007, 5))
        assert [key.check(near, rounding_only=only).verdict for only in (False, True)] == [
            "correct",
            "incorrect",
        ]


@pytest.mark.parametrize(
    ("kind", "reference", "right", "wrong", "setting"),
    [
        ("number", "0", ["1e-13", "0.1+0.2-0.3"], ["1e-11"], {}),
        ("complex", "1+exp(j*pi)", ["0"], ["1e-9"], {}),
        ("number", "0.05", ["0", "-0.02"], ["-0.05"], {"atol": 0.1}),
        ("number", "127.5", ["255/2", "127.49"], ["128", "127"], {"unit": "samples"}),
        ("number", "127.62", ["128"], ["130"], {"unit": "samples"}),
        ("number", "0.995", ["0.99", "0.9951"], ["1.004"], {}),
        ("number", "1", ["0.999", "1.001"], ["1.02"], {}),
        ("complex", "10+0.04j", ["10", "10.0+0.04j"], ["10-0.04j", "10-0.07j"], {}),
        ("roc", "|z|>0.9996", ["|z|>0.999", "|z|>1.00"], ["|z|>1", "|z|>1.000", "|z|>0.99"], {}),
        ("roc", "|z|>1", ["|z|>1.000"], ["|z|>0.99", "|z|>0.999", "|z|>1.001"], {}),
        ("roc", "|z|>0.8", ["|z|>0.83"], ["|z|>0.85"], {"rtol": 0.05}),
        ("set", "{exp(j*pi/6)}", ["0.87+0.5j", "0.866+0.501j", "1∠0.524"], ["0.995∠30°"], {}),
        ("set", "{0.9996*exp(j*pi/4)}", ["0.707+0.707j"], ["e^(j pi/4)"], {}),
        ("set", "{-0.004+10j}", ["-0.004+10.0j"], ["10j", "-0.04+10j", "0.004+10j"], {}),
        ("set", "{10j, -10j}", ["1e-15±10j", "10∠±1.571"], ["-0.05±10j"], {}),
        ("set", "{-1000, 0}", ["-1000, 1e-13"], ["-1000, -0.01"], {}),
        ("set", "{1}", ["1.004"], ["1.02"], {"unit": "kHz"}),
        ("expression", "z/(z-1.004)", ["z/(z-1.00)"], ["z/(z-1)"], {"variables": "z"}),
        ("expression", "cos(200*pi*t)", ["cos(628t)", "cos(2*3.14*100t)"], ["cos(629t)"], {"variables": "t"}),
        ("expression", "cos(1001*t)", ["cos(1.001e3 t)"], ["cos(1000t)"], {"variables": "t"}),
        ("expression", "exp(-t/10)*sin(9.9995*t)", ["e^(-0.1t)sin(10t)"], [], {"variables": "t"}),
        ("expression", "cos(5*pi*n/16)", ["cos(0.313pi n)"], ["cos(0.315pi n)"], {"variables": "n"}),
        ("expression", "cos(4*pi*n/511)", ["cos(0.0246n)"], ["cos(pi n/128)"], {"variables": "n"}),
        ("expression", "cos(100*pi*t)", ["cos(314t)"], ["cos(2pi*50.1t)"], {"variables": "t"}),
        ("expression", "cos(2000*pi*t)", ["cos(6.28*1000t)"], ["cos(2*3.14*1001t)"], {"variables": "t"}),
        ("expression", "cos(3*pi*t)", ["cos(3.14*3t)", "cos(2*4.71t)"], [], {"variables": "t"}),
        ("expression", "u(t-2.5)", ["u(0.4t-1)"], ["u(t-2.51)"], {"variables": "t"}),
        ("expression", "rect(t/3)", ["rect(0.333t)"], ["rect(t/3.01)"], {"variables": "t"}),
        ("expression", "delta(w-pi/4)", ["δ(w-0.785)"], ["δ(w-0.251pi)"], {"variables": "w"}),
        ("expression", "s/(s+127.5)", ["s/(s+128)"], ["s/(s+130)"], {"variables": "s"}),
        ("expression", "ln((1+a)/(1-a))", ["2arctanh(a)"], ["ln((1-a)/(1+a))"], {"variables": "a"}),
    ],
)
def test_edge_of_a_rule(kind, reference, right, wrong, setting):
    verdicts = [verdict(kind, reference, answer, **setting) for answer in right + wrong]
    assert verdicts == ["correct"] * len(right) + ["incorrect"] * len(wrong)


def ratio(b, a, figures):
    above, below = (
        "+".join(f"({c:.{figures}g})" + f"*z^-{k}" * bool(k) for k, c in enumerate(side) if c)
        for side in (b, a)
    )
    return f"({above})/({below})"


@pytest.mark.parametrize("figures", [3, 4, 6])
@pytest.mark.parametrize(
    ("design", "arguments", "edges", "band"),
    [
        (signal.butter, (8,), 0.05, "high"),
        (signal.butter, (12,), 0.02, "low"),
        (signal.butter, (6,), [0.02, 0.024], "band"),
        (signal.cheby1, (9, 1), 0.9, "high"),
        (signal.ellip, (5, 1, 50), [0.11, 0.135], "band"),
    ],
)
def test_rounded_filter_of_high_order(design, arguments, edges, band, figures):
    def texts(scale, figures):
        b, a = design(*arguments, scale * np.array(edges), band)
        sos = design(*arguments, scale * np.array(edges), band, output="sos")
        return ratio(b, a, figures), "*".join(f"({ratio(row[:3], row[3:], figures)})" for row in sos)

    for reference in texts(1, 12):
        for scale, wanted in ((1, "correct"), (0.8, "incorrect")):
            for answer in texts(scale, figures):
                assert verdict("expression", reference, answer, variables="z") == wanted, answer


@pytest.mark.parametrize("seed", [16857, 21163, 21985, 22037, 34281])
def test_merged_poles_are_sent_back_whatever_the_reference(seed):
    case = draw_case(seed)
    assert case.verdict(case.right) == case._replace(reference="1").verdict(case.right) == "invalid"
    with pytest.raises(UnreadableAnswerError, match=r"figures.*sections"):
        read("expression", case.right, variables=case.variable)


@pytest.mark.parametrize(
    ("reference", "answer"),
    [
        ("2*0.5^n*u(n)", "1.33(0.5)^n u[n] + 0.667(0.5)^n u[n]"),
        ("0.5^n*u(n)", "12(0.5)^n u[n] - 11(0.5)^n u[n]"),
        ("(4/3)*(u(n)-u(n-5))", "1.33(1)^n u[n] - 1.33(1)^(n-5) u[n-5]"),
    ],
)
def test_uncollected_terms_are_still_graded(reference, answer):
    assert verdict("expression", reference, answer, variables="n") == "correct"
