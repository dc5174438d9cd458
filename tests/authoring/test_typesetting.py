import random

import pytest

from quizdsp import check
from tests.authoring.sources import part, value_of, variant, written


@pytest.mark.parametrize(
    ("formula", "latex"),
    [
        ("0.1 + 0.2", "0.3"),
        ("-0.0", "0"),
        ("6/3", "2"),
        ("1/64", "0.015625"),
        ("-1/3", r"-\frac{1}{3}"),
        ("3*pi/4", r"\frac{3\pi}{4}"),
        ("0.35*pi", r"0.35\pi"),
        ("1/(2*pi)", r"\frac{1}{2\pi}"),
        ("cos(pi/4)", r"\frac{\sqrt{2}}{2}"),
        ("exp(1)", "2.718"),
        ("exp(10)", "22026"),
        ("exp(-12)", r"6.144 \times 10^{-6}"),
        ("2 + 0*j", "2"),
        ("-j", "-j"),
        ("3 - 2*j", "3 - j2"),
        ("polar(1 + j)", r"\sqrt{2}e^{j\pi/4}"),
        ("fraction(0.25^n)", r"\left( \frac{1}{4} \right)^{n}"),
        ("result(pi/4)", r"\frac{\pi}{4} \approx 0.7854"),
        ("z - -0.5", "z + 0.5"),
        ("1*z + 0*z^2 + 0", "z"),
        ("-1*z*z", "-z^{2}"),
        ("1 - (z + 2)", "1 - (z + 2)"),
        ("-3*(z/(z - 1))", r"-\frac{3z}{z - 1}"),
        ("rational([1, 0, -1], [1, -0.5])", r"\frac{1 - z^{-2}}{1 - 0.5z^{-1}}"),
        ("(-0.5)^n * u(n - 2)", r"(-0.5)^{n}\,u[n - 2]"),
        ("3 * 2^n", r"3 \cdot 2^{n}"),
        ("exp(-2*t) * u(t)", r"e^{-2t}\,u(t)"),
        ("exp(j*pi/4*n)", r"e^{j\pi n/4}"),
        ("poly([1, 0, 2], exp(-j*w))", r"1 + 2e^{-j2\omega}"),
        ("(1 + j) * z", "(1 + j)z"),
        ("signal([5], 1)", r"\{\underset{\uparrow}{0},\;5\}"),
        ("roc(0.5, 2)", r"0.5 < \lvert z\rvert < 2"),
        ("delayed([1, -1, 0, 0.5], 'y')", "y[n] - y[n-1] + 0.5y[n-3]"),
        ("show(2*val(-3) - val(-4))", "2(-3) - (-4)"),
        ("work(sum(a*b for a, b in [[1, 2], [3, 4]]))", r"1 \cdot 2 + 3 \cdot 4 = 14"),
        ("work(2/6)", r"\frac{2}{6} = \frac{1}{3} \approx 0.3333"),
        ("work(1/3)", r"\frac{1}{3} \approx 0.3333"),
        ("work(ln(2))", r"\operatorname{ln}(2) \approx 0.6931"),
    ],
)
def test_value_is_typeset_as_in_a_textbook(formula, latex):
    assert written(f"$@{{{formula}}}$") == f"${latex}$"


@pytest.mark.parametrize(
    ("prose", "expected"),
    [
        ("$z - @{p}$", "$z + 0.5$"),
        ("$z + @{p}$", "$z - 0.5$"),
        ("$e^{-@{p}t}$", "$e^{0.5t}$"),
        ("$z - @{p}^2$", "$z - (-0.5)^2$"),
        ("$z^@{p}$", "$z^{-0.5}$"),
        ("$1 - @{1 + j}$", "$1 - (1 + j)$"),
        ("$@{1 + j}z$", "$(1 + j)z$"),
        ("$@{1}z + @{-1}z^2$", "$z - z^2$"),
        (r"$@{1}\,\text{Hz}$", r"$1\,\text{Hz}$"),
        ("$x = @{e}, y = @{p}$", r"$x \approx 2.718, y = -0.5$"),
        ("$2@{3}$", r"$2 \cdot 3$"),
        ("$2@{p}$", "$2(-0.5)$"),
        (r"$x \le @{p}$", r"$x \le -0.5$"),
        ("$@{pi}n$", r"$\pi n$"),
        ("@{3} taps of @{p} cost \\$1", "3 taps of $-0.5$ cost \\$1"),
        ("@for k in range(3)\n@if k == 0\nA\n@elif k == 1\nB\n@else\n@{k}\n@end\n@end\n", "A\nB\n2"),
        ("$$a\n+ b$$", "$$a + b$$"),
    ],
)
def test_value_fits_the_text_around_it(prose, expected):
    assert written(prose, let="p = -0.5") == expected


def _random_formula(rng, depth):
    if depth == 0:
        return rng.choice(["z", "z", "2", "(-3)", "0.5", "(1/3)", "j", "(1 - 2*j)", "(-1)", "z^-1"])
    left, right = _random_formula(rng, depth - 1), _random_formula(rng, rng.randrange(depth))
    return rng.choice([f"({left} {sign} {right})" for sign in "+-*/"] + [f"(-{left})", f"({left})^2"])


def test_reference_text_and_latex_have_the_value_of_the_formula():
    rng, compared = random.Random(1), 0
    for _ in range(300):
        formula = _random_formula(rng, 3)
        try:
            value = complex(value_of(formula.replace("z", "(1.3 + 0.7*j)")))
        except Exception:  # A random formula may divide by zero.
            continue
        (key,) = variant(part(answer=formula, kind="expression", extra="variables = ['z']")).parts
        for text in (key.reference, key.reference_latex):
            at_point = text.replace("z", "(1.3 + 0.7*j)")
            result = check("complex", f"{value.real!r} + {value.imag!r}*j", at_point, atol=1e-9)
            assert result.verdict == "correct", (formula, text, result)
        compared += 1
    assert compared > 250
