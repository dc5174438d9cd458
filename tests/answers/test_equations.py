"""Difference and differential equations, as students write them."""

import random

import pytest

from quizdsp.answers import check, read
from quizdsp.authoring.markup import render_math

RECURSION = "y[n] = 0.5*y[n-1] + x[n]"
SECOND_ORDER = "y'' + 3*y' + 2*y = x' + 4*x"
RIGHT = {
    RECURSION: [
        "y[n] - 0.5y[n-1] = x[n]",
        "x[n] + y[n-1]/2 = y[n]",
        "2y(n) - y(n-1) - 2x(n) = 0",
        "y[n+1] = 0.5 y[n] + x[n+1]",
        "y[n-3] = 1/2y[n-4] + x[n-3]",
        "y[k] = ½·y[k − 1] + x[k]",
        "Y[n] = 0,5 y[n-1] + x[n].",
        "y[n] = 0.5(y[n-1] + 2x[n])",
        "y [ n ] == 0.5*y [ n - 1 ] + x [ n ];",
        "y_n = 0.5y_{n-1} + x_n",
        "yₙ = 0.5yₙ₋₁ + xₙ",
        r"$y\left[n\right] = \frac{1}{2}y\left[n-1\right] + x\left[n\right]$",
        r"y[n] = \frac{y[n-1] + 2x[n]}{2}",
        "y[n] = 5e-1y[-1+n] + x[n], n ≥ 0",
        "y[n] = cos(pi/3) y[n-1] + x[n] + 0x[n-1]",
        "y[n] + y[n-1] = 1.5y[n-1] + x[n]",
        "y[n]/3 - 0.167y[n-1] = 0.333x[n]",
        "y[n] = 0.5y[n-1]\n + x[n]",
    ],
    SECOND_ORDER: [
        "y''(t) + 3y'(t) + 2y(t) = x'(t) + 4x(t)",
        "d^2y/dt^2 + 3dy/dt + 2y = dx/dt + 4x",
        "d²y(t)/dt² + 3 dy(t)/dt + 2y(t) = dx(t)/dt + 4x(t)",
        "d2y/dt2 + 3(dy/dt) + 2y = (dx)/(dt) + 4x",
        r"\frac{d^{2}y(t)}{dt^{2}} + 3\frac{\mathrm{d}y}{\mathrm{d}t} + 2y = \frac{d}{dt}x(t) + 4x",
        r"\ddot{y} + 3\dot y + 2y = \dot{x}(t) + 4x",
        r"y^{\prime\prime} + 3y^{\prime} + 2y = x^\prime + 4x",
        "ÿ + 3ẏ + 2y = ẋ + 4x",
        "y″ + 3y’ + 2y = x′ + 4x",
        "y\" + 3y' + 2y = x' + 4x",
        "y^(2)(t) + 3y^{(1)}(t) + 2y(t) = x' + 4x",
        "(D^2 + 3D + 2)y = (D + 4)x",
        "(D + 1)(D + 2)y(t) = Dx + 4x",
        "d/dt(y' + 3y - x) = 4x - 2y",
        "d^2/dt^2 y(t) + 3 d/dt y(t) + 2y(t) = d/dt x(t) + 4x(t)",
        "diff(y,t,2) + 3*diff(y(t), t) + 2*y == diff(x) + 4*x",
        "Derivative(y(t), (t, 2)) + 3*(Derivative(y(t), t)) + 2*y(t) = x' + 4x",
        "0.5y'' + 1.5y' + y = 0.5x' + 2x",
    ],
    "v_c' + 2000*v_c = 2000*v_in": [
        "5e-4 dvC/dt + vC = vin",
        r"0.0005\frac{dv_{C}}{dt} + v_C(t) = v_{in}(t)",
    ],
    "i' + 2*i = v": ["di/dt + 2i(t) = v(t)"],
    "v1[n] = 2*x[n] + v2[n-1]": ["v_1[n] - v₂[n-1] = 2x[n]"],
    "h[n] = 0.5*h[n-1] + delta[n]": ["h[n] - 0.5h[n-1] = δ[n]"],
    "y[n] = 1.41421356237*y[n-1] - y[n-2] + x[n]": [
        "y[n] = 1.41y[n-1] - y[n-2] + x[n]",
        "y[n]+y[n-2]=√2y[n-1]+x[n]",
    ],
    "y[n] = 0.99873*y[n-1] + x[n]": ["y[n] = 0.999y[n-1] + x[n]"],
    "y[n] = 0.5*j*y[n-1] + e[n]": ["y[n] = 0.5e^(j pi/2) y[n-1] + e[n]"],
    "y[n] = 2*x[n]": ["y = 2x"],
}
WRONG = [
    (RECURSION, "y[n] = -0.5y[n-1] + x[n]", "crossing"),
    (RECURSION, "y[n] = 0.5y[n-1] - x[n]", "sign"),
    (RECURSION, "y[n] = 0.5y[n-1] + 2x[n]", "gain"),
    (RECURSION, "y[n] = 0.5y[n-1] + x[n-1]", None),
    (RECURSION, "y[n] = 0.5y[n+1] + x[n]", None),
    (RECURSION, "y[n] = 0.51y[n-1] + x[n]", None),
    (RECURSION, "y[n] = 0.5y[n-1] + x[n] + 1", None),
    (RECURSION, "y[n] = 0.5y[n-1] + x[n] + 0.001x[n-2]", None),
    (RECURSION, "x[n] = 0.5x[n-1] + y[n]", None),
    (RECURSION, "y[n] = 0.5y[n-1]", None),
    (RECURSION, "y = 0.5y' + x", None),
    (RECURSION, "y[n] - 0.25y[n-2] = x[n] + 0.5x[n-1]", None),
    (SECOND_ORDER, "y''' + 3y'' + 2y' = x'' + 4x'", None),
    (SECOND_ORDER, "2y'' + 3y' + y = 4x' + x", None),
    ("y[n] = 0.995*y[n-1] + x[n]", "y[n] = y[n-1] + x[n]", None),
    ("y[n] = 0.995*y[n-1] + x[n]", "y[n] = 1.004y[n-1] + x[n]", None),
    ("y[n] = 0.999*y[n-1] + x[n]", "y[n] = 0.99y[n-1] + x[n]", None),
    ("y[n] = y[n-100] + x[n]", "y[n] = 0.995y[n-100] + x[n]", None),
    ("y' + 1e6*y = x", "y' + 1e6y = 1.5x", "gain"),
]
UNREADABLE = {
    "0.5y[n-1] + x[n]": "both its sides",
    "0 = 0": "No signal is left",
    "y[n] = y[n]": "No signal is left",
    "0.1y + 0.2y = 0.3y": "No signal is left",
    "y[n] = 0.5y[n-1] + x[n], y[-1] = 0": "one equation",
    "y[n] = 0.5y[n-1] + x[n] or y[n] = x[n]": "one equation",
    "y[n] = a y[n-1] + x[n]": "“a” has no index",
    "y[n] = 0.5y[n-1] + x": "“x” has no index",
    "y[n] = y[k-1] + x[n]": "one letter",
    "y[n] = n y[n-1] + x[n]": "a number times one signal",
    "y[n] = y[n-1]x[n]": "a number times one signal",
    "y[n] = x[n]/y[n-1]": "a number times one signal",
    "y' + y^2 = x": "a number times one signal",
    "y' = sin(y) + x": "a number times one signal",
    "RC y' + y = x": "a number times one signal",
    "y[n] = x[2n]": "Write a signal as",
    "y(t) = x(t-1)": "Write a signal as",
    "y_n = 0.5y_n-1 + x_n": "whole index in brackets",
    "Y(z) = 0.5z^-1 Y(z) + X(z)": "not its transform",
    "y = ∫x dt": "no integral",
    "d^2y/dt + y = x": "same order",
    "y + d/dt = x": "needs a signal",
    "y[n] = x[n]/0": "divides by zero",
    "1e200(1e200 y) = x": "too large",
    "y[n] = x[n-99999]": "at most",
    "(D^20)^20 y = x": "at most",
    "y[n] =": "stops short",
}


@pytest.mark.parametrize(("reference", "answer"), [(key, text) for key in RIGHT for text in RIGHT[key]])
def test_the_same_equation_is_right_however_it_is_written(reference, answer):
    result = check("equation", reference, answer)
    assert result.verdict == "correct", result
    assert read("equation", result.read_as).text == result.read_as
    assert check("equation", reference, result.read_as).verdict == "correct"
    assert "merror" not in render_math(read("equation", answer).latex)


@pytest.mark.parametrize(("reference", "answer", "slip"), WRONG)
def test_another_equation_is_wrong(reference, answer, slip):
    result = check("equation", reference, answer)
    assert (result.verdict, result.score, result.slip) == ("incorrect", 0, slip)


@pytest.mark.parametrize("answer", UNREADABLE)
def test_what_is_no_linear_equation_is_sent_back_with_the_cause(answer):
    result = check("equation", RECURSION, answer)
    assert (result.verdict, result.fault) == ("invalid", False)
    assert UNREADABLE[answer] in result.message


def test_any_multiple_to_three_figures_is_right_and_a_changed_weight_is_not():
    rng = random.Random(1)

    def text(weights, shift=0, figures=12):
        terms = (f"({w:.{figures}g})*{'yx'[k % 2]}[n{shift - k // 2:+}]" for k, w in enumerate(weights))
        return " + ".join(terms) + " = 0"

    for _ in range(300):
        weights = [rng.choice((-1, 1)) * 10 ** rng.uniform(-3, 3) for _ in range(rng.randint(2, 8))]
        scale, shift = rng.choice((-1, 1)) * 10 ** rng.uniform(-6, 6), rng.randint(-3, 3)
        scaled = [scale * weight for weight in weights]
        assert check("equation", text(weights), text(scaled, shift, 3)).verdict == "correct", scaled
        scaled[rng.randrange(len(scaled))] *= 1.03
        assert check("equation", text(weights), text(scaled, shift)).verdict == "incorrect", scaled
