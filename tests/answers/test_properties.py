"""Seeded properties of the grader. benchmarks/grading_errors.py runs those of expressions at length."""

import cmath
import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quizdsp.answers import KINDS, check, read
from quizdsp.answers.evaluation import value_at
from tests.answers.fuzz_reader import FRAGMENTS, examine
from tests.answers.random_functions import draw_case

# Cases that long runs once got wrong.
HARD_SEEDS = (715, 1441, 1677, 10127, 12535, 16925, 26953, 33207, 35005, 43070, 45769, 55822, 71191, 95364)
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}


def real_notations(value):
    mantissa, exponent = f"{value:.3e}".split("e")
    power = int(exponent)
    decimal = f"{float(f'{value:.3e}'):.{max(4, 3 - power)}f}"
    return [
        f"{value:.4g}",
        f"{value:.3E}",
        decimal,
        decimal.replace(".", ",").replace("-", "−"),
        decimal.translate(FULL_WIDTH),
        f"{mantissa}*10^{power}",
        f"{mantissa} × 10{str(power).translate(RAISED)}",
        rf"${mantissa}\cdot 10^{{{power}}}$",
        rf"\frac{{{mantissa}}}{{10^{{{-power}}}}}",
        f"1/{1 / value:.4g}",
        f"x[3] ≈ {value / math.pi:.4g}π",
        f"np.float64({value:.4g})",
    ]


def complex_notations(value):
    size, angle = cmath.polar(value)
    sign = "-" if value.imag < 0 else "+"
    return [
        f"({value:.4g})",
        f"{value.real:.4g} {sign} {abs(value.imag):.4g}i",
        f"{value.real:.4g}{sign}j{abs(value.imag):.4g}",
        f"{size:.4g}∠{math.degrees(angle):.4g}°",
        f"{size:.4g}<{math.degrees(angle):.4g} deg",
        f"{size:.4g}∠{angle:.4g}",
        f"{size:.4g}*exp({angle:.4g}*j)",
        f"{size:.4g} e^{'-' * (angle < 0)}j{abs(angle):.4g}",
    ]


def list_notations(items):
    return [
        "{" + ", ".join(items) + "}",
        "[" + ",".join(items) + "]",
        "[" + " ".join(items) + "]",
        "; ".join(items),
        "\t".join(items),
        "\n".join(items),
        r"\left\{" + r",\, ".join(items) + r"\right\}",
    ]


def random_real(rng):
    return rng.choice((1, -1)) * 10 ** rng.uniform(-6, 6)


def random_complex(rng):
    return cmath.rect(abs(random_real(rng)), rng.uniform(-math.pi, math.pi))


def assert_correct(kind, reference, answers, **setting):
    for answer in answers:
        result = check(kind, reference, answer, **setting)
        assert result.verdict == "correct", (answer, result)


@pytest.mark.parametrize("seed", range(40))
def test_value_rounded_to_four_figures_is_correct_in_every_notation(seed):
    rng = random.Random(seed)
    real, point, angle = random_real(rng), random_complex(rng), rng.uniform(-6, 6)
    assert_correct("number", repr(real), real_notations(real))
    assert_correct("number", repr(real), [f"{real / 1e3:.4g} kHz", f"{real * 1e3:.4g}mHz"], unit="Hz")
    assert_correct("complex", repr(point), complex_notations(point))
    assert_correct("angle", repr(angle), [*real_notations(angle), f"{math.degrees(angle):.4g}°"])
    assert_correct("roc", f"|z|>{abs(real)}", [f"|z| > {each}" for each in real_notations(abs(real))[:7]])
    whole = rng.randrange(10**6, 10**18)
    assert_correct("integer", str(whole), [f"{whole:,}", f"{whole:_}", f"{whole:,}".replace(",", "\u202f")])


@pytest.mark.parametrize("seed", range(40))
def test_list_rounded_to_four_figures_is_correct_in_every_notation(seed):
    rng = random.Random(seed)
    draw = rng.choice((random_real, random_complex, lambda rng: rng.choice((-1, 1)) * rng.randint(1, 9)))
    values = [draw(rng) for _ in range(rng.randint(2, 8))]
    exact, rounded = list(map(repr, values)), [f"{value:.4g}" for value in values]
    assert_correct("sequence", list_notations(exact)[0], list_notations(rounded))
    assert_correct("set", list_notations(exact)[0], list_notations(rng.sample(rounded, len(rounded))))
    origin = rng.randrange(len(values))
    impulses = " + ".join(f"({item})δ[n{origin - index:+}]" for index, item in enumerate(rounded))
    exact[origin], rounded[origin] = "^" + exact[origin], "↑" + rounded[origin]
    assert_correct("signal", list_notations(exact)[0], [*list_notations(rounded), impulses])


@pytest.mark.parametrize("seed", [*range(300), *HARD_SEEDS])
def test_rewriting_is_correct_and_one_mistake_is_not(seed):
    case = draw_case(seed)
    assert_correct("expression", case.reference, [case.right], variables=[case.variable])
    if case.wrong:
        result = check("expression", case.reference, case.wrong, variables=[case.variable])
        assert result.verdict == "incorrect", case


@pytest.mark.parametrize("seed", range(40))
def test_read_as_is_the_value_that_was_graded(seed):
    rng = random.Random(seed)
    for answer in complex_notations(random_complex(rng)):
        shown = complex(check("complex", "1", answer).read_as.replace(" ", ""))
        assert shown == pytest.approx(read("complex", answer).value, rel=1e-11)
        assert check("complex", repr(shown), answer, rtol=1e-10, atol=0).verdict == "correct"
        assert check("complex", repr(shown * (1 + 1e-9)), answer, rtol=1e-10, atol=0).verdict == "incorrect"
    case = draw_case(seed)
    setting = {"variables": [case.variable]}
    shown = check("expression", case.reference, case.right, **setting).read_as
    typed, typed_back = (read("expression", text, **setting).value for text in (case.right, shown))
    point = {case.variable: 1.0}
    assert value_at(typed_back, point) == pytest.approx(value_at(typed, point), rel=1e-9)


@settings(max_examples=400, deadline=None, derandomize=True, database=None)
@given(
    st.sampled_from([kind for kind in KINDS if kind != "text"]),
    st.text() | st.lists(st.sampled_from(FRAGMENTS), max_size=12).map("".join),
)
def test_any_text_gets_a_verdict(kind, text):
    assert set(examine(kind, text)) <= {"correct", "incorrect", "invalid"}
