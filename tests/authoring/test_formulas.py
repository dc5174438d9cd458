import math

import numpy as np
import pytest
from scipy import signal

from quizdsp import dsp
from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.formula import library
from quizdsp.figures import FIGURES
from tests.authoring.sources import part, value_of, variant


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2 × 3 – 4·5 − 1", -15),
        ("2^-2", 0.25),
        ("1e-3 + 2j", 0.001 + 2j),
        ("j^2", -1),
        ("sqrt(-4)", 2j),
        ("0.1 + 0.2 - 0.3", 0),
        ("sin(pi)", 0),
        ("sin(1e-20)", 1e-20),
        ("exp(j*pi)", -1),
        ("arg(-1)", math.pi),
        ("arg(conj(exp(j*pi)))", math.pi),
        ("ceil(0.1*3/0.1)", 3),
        ("floor(0.3/0.1)", 3),
        ("0.3 % 0.1", 0),
        ("-7 % 4", 1),
        ("round([2.5, -2.5, 0.4])", [3, -3, 0]),
        ("round(2.675, 2)", 2.68),
        ("0.3 - 0.1 >= 0.2", True),
        ("0.3 - 0.1 < 0.2", False),
        ("1 < 2 < 2", False),
        ("2*[1, 2] + [10, 20]", [12, 24]),
        ("[a*b for a, b in zip([1, 2], [3, 4]) if a > 1]", [8]),
        ("[a + b for a in range(3) for b in range(a)]", [1, 2, 3]),
        ("[1, 2, 3][::-1][4/2]", 1),
        ("signal([1, 2], -1)[-1]", 1),
        ("signal([1, 2], -1)[5]", 0),
        ("[H(2) for H in [z/(z - 1)]]", [2]),
        ("subs(0.5^n * u(n), n, -1)", 0),
        ("poly(signal([1, 2], -1), z^-1)[2]", 4),
        (r"'\tau^2' + '#'", r"\tau^2#"),
        ("coefficients((s + 2)/(2*s^2 + 4), s)", [[0.5, 1], [1, 0, 2]]),
        ("coefficients(z^-2/(z - 0.5))", [[0, 0, 0, 1], [1, -0.5]]),
    ],
)
def test_formula_value(formula, expected):
    assert value_of(formula) == expected


def test_substitution_gives_the_bilinear_transform_that_scipy_does():
    b, a = value_of("coefficients(subs((s + 3)/(s^2 + 2*s + 5), s, 20*(1 - z^-1)/(1 + z^-1)))")
    expected = signal.bilinear([1, 3], [1, 2, 5], fs=10)
    np.testing.assert_allclose(np.polyval(b[::-1], 0.3) / np.polyval(a[::-1], 0.3), _at(*expected, 0.3))


def _at(b, a, delay):
    return np.polyval(b[::-1], delay) / np.polyval(a[::-1], delay)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("(1).__class__", "no attributes"),
        ('"x".upper()', "no attributes"),
        ("__import__('os')", "Unknown function"),
        ("open('template.toml')", "Unknown function"),
        ("eval('1')", "Unknown function"),
        ("(lambda: 1)()", "product"),
        ("[x for x.y in [1]]", "Only names"),
        ("f'{1}'", "Build a string"),
        ("(a := 1)", "do not allow"),
        ("sum(*[1])", "concat"),
        ("sum", "It is a function"),
        ("2pi", "product with *"),
        ("log(2)", "log10"),
        ("sqr(2)", "Did you mean 'sqrt'"),
        ("integer(1, 2)", "belongs under [draw]"),
        ("1/0", "Division by zero"),
        ("[1, 2] + [1]", "concat"),
        ("[1][3]", "no item [3]"),
        ("1 if j > 0 else 2", "real number"),
        ("convolve(1)", "convolve("),
        ("z", "not an expression in a variable"),
        ("9^9^9^9", "too large"),
        ("factorial(10^6)", "too large"),
        ("len(range(10^9))", "4,096 items"),
        ("len([range(4000) for k in range(4000)])", "4,096 items"),
        ("sum(sum(sum(a for a in range(999)) for b in range(999)) for c in range(999))", "steps"),
        ("len(repeat(1, 10^12))", "4,096 items"),
        ("len(coefficients((z + 1)^10000))", "degree"),
        ("-" * 200 + "1", "nest"),
        ("(" * 900 + "1" + ")" * 900, "Cannot read"),
        ("1+" * 1000 + "1", "2,000 characters"),
    ],
)
def test_bad_or_endless_formula_is_refused_with_its_cause(formula, cause):
    with pytest.raises(TemplateError) as caught:
        variant(part(answer=formula))
    assert cause in caught.value.cause
    assert caught.value.line == 12


@pytest.mark.parametrize(
    ("first", "step"),
    [
        ("z + 1", "(x{0} + 1)/(x{0} + 2)"),
        ("[1]", "[x{0}, x{0}]"),
        ("'ab'", "x{0} + x{0}"),
        ("3", "x{0} * x{0}"),
    ],
)
def test_doubling_through_names_is_stopped(first, step):
    lets = [f'x0 = "{first}"', *(f'x{k + 1} = "{step.format(k)}"' for k in range(40))]
    with pytest.raises(TemplateError, match=r"at most|infinite"):
        variant(part(answer="x40"), let="\n".join(lets))


def test_no_function_hides_another_and_each_is_documented():
    modules = (
        library.draws,
        library.arithmetic,
        library.lists,
        library.expressions,
        library.equations,
        library.designs,
        library.algebra,
        library.display,
    )
    tables = [*(module.FUNCTIONS for module in modules), FIGURES, dsp.FUNCTIONS]
    assert len(library.FUNCTIONS) == sum(map(len, tables))
    assert all(entry.description and entry.category for entry in library.function_list())
