"""Scores, messages, limits and faults."""

import itertools
import logging
import math
import subprocess
import sys

import pytest

from quizdsp.answers import (
    KINDS,
    BadReferenceError,
    Expected,
    Region,
    Samples,
    UnreadableAnswerError,
    check,
    prepare,
    read,
)
from quizdsp.answers.kinds.scalars import NumberGrader
from tests.answers.fuzz_reader import PARTS


@pytest.mark.parametrize(
    ("slip", "kind", "reference", "answer", "setting"),
    [
        ("sign", "number", "0.5", "-1/2", {}),
        ("sign", "integer", "3", "-3", {}),
        ("sign", "set", "{0.5, -0.2}", "0.2, -0.5", {}),
        ("sign", "roc", "Re(s)>-2", "Re(s)>2", {}),
        ("sign", "expression", "-(2^n)*u(-n-1)", "2^n u[-n-1]", {"variables": ["n"]}),
        ("conjugate", "complex", "1+2*j", "1-2j", {}),
        ("conjugate", "sequence", "[10, -2+2*j, -2-2*j]", "[10, -2-2j, -2+2j]", {}),
        ("conjugate", "expression", "1/(1-0.5*exp(-j*w))", "1/(1-0.5e^jw)", {"variables": ["w"]}),
        ("degrees", "angle", "pi/4", "45", {}),
        ("radians", "angle", "45", "0.785", {"unit": "deg"}),
        ("two-pi", "number", "100", "628.3", {"unit": "Hz"}),
        ("prefix", "number", "2000", "2", {"unit": "Hz"}),
        ("origin", "signal", "{2, ^1, -1}", "{2, 1, -1}", {}),
        ("origin", "expression", "0.5^(n-1)*u(n-1)", "0.5^n u[n]", {"variables": ["n"]}),
        ("delay", "expression", "z/(z-0.8)", "1/(z-0.8)", {"variables": ["z"]}),
        ("step", "expression", "0.5^n*u(n)", "0.5^n", {"variables": ["n"]}),
        ("step", "expression", "exp(-2*t)*u(t)", "e^(-2t)", {"variables": ["t"]}),
        ("gain", "expression", "1/(s+2)", "2/(s+2)", {"variables": ["s"]}),
        ("sinc", "expression", "2*sin(0.1*w)/w", "0.2 sinc(0.1w)", {"variables": ["w"]}),
        ("figures", "number", "sqrt(2)/2", "0.7", {}),
        ("figures", "sequence", "[1, 1/3]", "[1, 0.3]", {}),
        ("figures", "expression", "z/(z-exp(-0.3))", "z/(z-0.7)", {"variables": ["z"]}),
        ("reversed", "sequence", "[1, 2, 3]", "[3, 2, 1]", {}),
        ("repeats", "set", "{0.5, 0.5}", "0.5", {}),
        ("boundary", "roc", "|z|>0.5", "|z|>=0.5", {}),
        ("side", "roc", "|z|>0.5", "|z|<0.5", {}),
        (None, "number", "0.5", "0.77", {}),
        (None, "angle", "0", "0.2", {}),
        (None, "expression", "z/(z-0.8)", "z/(z+0.8)", {"variables": ["z"]}),
        (None, "expression", "z/(z-0.8)", "z/(z-0.8) + 1e-6z^-40", {"variables": ["z"]}),
        (None, "expression", "0.5^n*u(n)", "0.5^n u[n-1]", {"variables": ["n"]}),
        (None, "expression", "cos(w)", "cos(2w)", {"variables": ["w"]}),
    ],
)
def test_slip_is_named_only_with_feedback(slip, kind, reference, answer, setting):
    key = prepare(Expected(kind, reference, tuple(setting.get("variables", ())), setting.get("unit")))
    told, untold = key.check(answer), key.check(answer, feedback=False)
    assert (told.verdict, told.slip) == ("incorrect", slip)
    assert (told.message != untold.message) == bool(slip)
    assert (untold.message, untold.slip, untold.score) == ("Not correct.", None, told.score)


@pytest.mark.parametrize(
    ("kind", "reference", "answer", "score"),
    [
        ("sequence", "[1, 2, 3, 4]", "[1, 2, 9, 4]", 3 / 4),
        ("sequence", "[1, 2, 3, 4]", "[1, 2]", 2 / 4),
        ("sequence", "[1, 2, 3, 4]", "[1, 2, 3, 4, 5]", 3 / 4),
        ("signal", "{2, ^1, -1}", "{2, ^1, 5}", 2 / 3),
        ("signal", "{2, ^1, -1}", "{2, ^1, -1, 7}", 2 / 3),
        ("signal", "{1, 0, 0, 0, 1}", "0", 0),
        ("set", "{1, 2, 3}", "3, 1", 2 / 3),
        ("set", "{1, 2, 3}", "1, 1, 1", 1 / 3),
        ("set", "{1, 2}", "1, 2, 3, 4, 5", 0),
        ("set", "{}", "1", 0),
        ("choice", "A, C", "A", 0),
    ],
)
def test_partial_credit(kind, reference, answer, score):
    result = check(kind, reference, answer)
    assert (result.verdict, result.score) == ("incorrect", pytest.approx(score))


@pytest.mark.parametrize("kind", ["sequence", "signal", "set"])
def test_an_extra_member_never_raises_a_score(kind):
    for *listed, extra in itertools.product("1239", repeat=4):
        before, after = (check(kind, "{1, 2, 3}", ", ".join(items)) for items in (listed, [*listed, extra]))
        assert after.score <= before.score


@pytest.mark.parametrize(
    ("text", "position", "words"),
    [
        ("1/2z", 1, "Did you mean (1/2)·z or 1/(2z)?"),
        ("z^2/(z-1)(z-2)", 3, "Did you mean (z^2/(z-1))·(z-2) or z^2/((z-1)(z-2))?"),
        ("sin pi/4", 6, "Did you mean sin(pi/4) or sin(pi)/4?"),
        ("H(z) = z/(z-1", 9, "“(” is not closed"),
        ("\u200b½z² + q", 7, "in terms of z"),
        (r"\frac{1}{2} + \log(z)", 14, "Which base?"),
        ("  z + 1,024", 6, "1.024 or 1024"),
        ("1/(1−0.8z−1)", 9, "Did you mean z^-1 or z - 1?"),
        ("3/(1-0.7z^-1), z>0.7", 13, "with its region after a comma"),
        ("  X(z)/z = 1/(z-2)", 2, "“X(z)/z” is not a name for this answer"),
        ("z ------- z + q", 14, "in terms of z"),
    ],
)
def test_message_names_the_place_and_the_cure(text, position, words):
    with pytest.raises(UnreadableAnswerError) as refusal:
        read("expression", text, variables=["z"])
    assert refusal.value.position == position
    assert words in str(refusal.value)
    assert f"At character {position + 1}" in str(refusal.value)


@pytest.mark.parametrize("answer", ["1+j", "5+5j"])
def test_wrong_form_is_named_whether_or_not_the_value_is_right(answer):
    result = check("complex", "1+j", answer, form="polar")
    assert result.verdict == "invalid"
    assert "polar form" in result.message


@pytest.mark.parametrize(
    ("kind", "text", "setting", "value", "shown"),
    [
        ("number", "2 kHz", {"unit": "Hz"}, 2000.0, "2000 Hz"),
        ("integer", "2^70", {}, 2**70, "1180591620717411303424"),
        ("complex", "2∠90°", {}, 2j, "2j"),
        ("angle", "180°", {}, math.pi, "3.14159265359 rad"),
        ("angle", "pi rad", {"unit": "deg"}, pytest.approx(180), "180°"),
        ("set", "1±j", {}, (1 + 1j, 1 - 1j), "{1 + 1j, 1 - 1j}"),
        ("signal", "{0, 2, ^1, 0}", {}, Samples(-1, (2, 1)), "{2, ^1}"),
        ("signal", "3δ[n-50]", {}, Samples(50, (3,)), "{3} from n = 50"),
        ("roc", "1/2<|z|", {}, Region("z", 0.5, math.inf, False, True), "|z| > 0.5"),
        ("choice", "c and a", {"options": ["A", "B", "C"]}, ("A", "C"), "A, C"),
    ],
)
def test_reading(kind, text, setting, value, shown):
    reading = read(kind, text, **setting)
    assert (reading.value, reading.text) == (value, shown)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "text"])
def test_input_past_a_limit_is_invalid(kind):
    reference, setting = PARTS[kind][0]
    items, length = (514, 16_000) if kind == "filter" else (257, 2000)
    explosive = ["9^9^9^9", "1e999999999*2", "(10^9)!", "2^" * 60 + "2", "sqrt" * 60 + "2", "1, " * items]
    for text in [*explosive, "1" + " " * length, "(" * 51 + "1" + ")" * 51, "(" * 2000, "|z|>9^9^9^9"]:
        result = check(kind, reference, text, **setting)
        assert (result.verdict, result.fault) == ("invalid", False), text


@pytest.mark.parametrize(
    ("kind", "reference", "answer"),
    [
        ("number", "1", "1" + " " * 1999),
        ("number", "1000", "1+" * 999 + "1"),
        ("number", "1", "(" * 50 + "1" + ")" * 50),
        ("number", "-1", "-" * 1999 + "1"),
        ("expression", "z", "-(0-1*" * 50 + "z" + "^1)" * 50),
        ("expression", "z", "z" + "/1" * 999),
        ("sequence", "[" + "1, " * 256 + "]", "1 " * 256),
        ("set", str(list(range(256))), str(list(range(255, -1, -1)))),
        ("signal", "{" + "1, " * 256 + "}", "u[n] - u[n-256]"),
    ],
    ids=lambda text: text[:12],
)
def test_input_at_a_limit_is_read(kind, reference, answer):
    assert check(kind, reference, answer, variables=["z"] * (kind == "expression")).verdict == "correct"


def test_tolerance_of_an_expression_can_be_set():
    def verdict(answer, rtol):
        return check("expression", "z/(z-exp(-0.5))", answer, variables=["z"], rtol=rtol).verdict

    assert [verdict("1.03z/(z-0.6065)", rtol) for rtol in (None, 0.05)] == ["incorrect", "correct"]
    assert [verdict("z/(z-0.607)", rtol) for rtol in (None, 1e-5, 0)] == ["correct", "incorrect", "incorrect"]


def test_allowances_are_those_applied():
    assert prepare(Expected("sequence", "[100, 0, 2]")).allowances() == pytest.approx([1, 0.1, 0.02])
    assert prepare(Expected("angle", "2*pi")).allowances() == pytest.approx([0.005])
    assert prepare(Expected("number", "3", atol=0.5)).allowances() == pytest.approx([0.5])


@pytest.mark.parametrize(
    "expected",
    [
        Expected("matrix", "1"),
        Expected("number", "1/0"),
        Expected("number", 1),
        Expected("number", "1", rtol=-1),
        Expected("number", "1", atol=math.nan),
        Expected("number", "1", form="partial-fractions"),
        Expected("integer", "1.5"),
        Expected("expression", "z"),
        Expected("expression", "1", variables=("a b",)),
        Expected("choice", "E", options=("A", "B")),
    ],
)
def test_bad_reference_is_the_authors_error(expected):
    with pytest.raises(BadReferenceError):
        prepare(expected)


def test_our_fault_is_flagged_and_logged(monkeypatch, caplog):
    monkeypatch.setattr(NumberGrader, "mark", lambda *arguments: 1 / 0)
    with caplog.at_level(logging.ERROR):
        result = check("number", "1", "2")
    assert (result.verdict, result.score, result.fault) == ("invalid", 0, True)
    assert "ZeroDivisionError" in caplog.text


def test_numbers_are_graded_without_numpy_or_sympy():
    script = (
        "import sys, quizdsp; quizdsp.check('set', '{1}', '1'); print({'numpy', 'sympy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
