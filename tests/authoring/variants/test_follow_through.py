"""Which wrong earlier answers are explained, and what each rule then gives."""

import pytest

from quizdsp import grade
from quizdsp.answers import read
from quizdsp.authoring.selftest import self_test
from quizdsp.authoring.variants.near_misses import is_near_miss
from quizdsp.follow_through_rules import UnknownRuleError
from tests.authoring.sources import part, template, variant

HALVED = "mistakes = [{ name = 'halved', answer = 'a / 2', feedback = 'Not half.' }]"
CHAIN = (part("a", "14", extra=HALVED), part("b", "a + 3"), part("c", "10 * b"))


def outcomes(parts, answers, **options):
    graded = grade(variant(*parts), dict(zip("abc", answers, strict=False)), **options).parts.values()
    return [
        "credited" if each.follow_through else "consistent" if each.consistent else each.verdict
        for each in graded
    ][1:]


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        (["7", "10", "100"], ["credited", "credited"]),
        (["-14", "-11", "-110"], ["credited", "credited"]),
        (["7", "", "100"], ["invalid", "credited"]),
        (["31", "34", "340"], ["consistent", "consistent"]),
        (["31", "", "340"], ["invalid", "consistent"]),
        (["31", "17", "170"], ["correct", "correct"]),
        (["31", "-17", "-170"], ["incorrect", "credited"]),
        (["7", "45", "450"], ["incorrect", "consistent"]),
    ],
)
def test_credit_needs_every_wrong_answer_underneath_to_be_explained(answers, expected):
    assert outcomes(CHAIN, answers) == expected


def test_one_explained_slip_does_not_carry_an_invented_answer_beside_it():
    parts = (CHAIN[0], part("b", "5"), part("c", "a * b"))
    assert outcomes(parts, ["7", "-5", "-35"])[-1] == "credited"
    assert outcomes(parts, ["7", "9", "63"])[-1] == "consistent"


@pytest.mark.parametrize(
    ("rule", "slipped", "invented"),
    [
        ("always", "credited", "credited"),
        (True, "credited", "credited"),
        ("never", "incorrect", "incorrect"),
        (False, "incorrect", "incorrect"),
    ],
)
def test_other_rules(rule, slipped, invented):
    assert outcomes(CHAIN[:2], ["7", "10"], follow_through=rule) == [slipped]
    assert outcomes(CHAIN[:2], ["31", "34"], follow_through=rule) == [invented]


def test_unknown_rule_is_refused():
    with pytest.raises(UnknownRuleError, match="explained, always, never"):
        outcomes(CHAIN, [], follow_through="sometimes")


def test_a_right_answer_may_be_carried_on_as_rounded_under_any_rule():
    parts = (part("a", "1/3"), part("b", "1000 * a - 330"))
    assert outcomes(parts, ["0.333", "3"], follow_through="never") == ["credited"]


def test_consistent_part_is_incorrect_and_says_that_the_step_was_right():
    graded = grade(variant(*CHAIN[:2]), {"a": "31", "b": "34"})
    assert (graded.score, graded.parts["b"].verdict) == (0, "incorrect")
    assert graded.parts["b"].message.startswith("This step is right")


def test_another_way_rests_only_on_the_parts_that_it_uses():
    parts = (part("a", "14"), part("b", "2 * a"), part("c", "a + 1", extra="other_ways = ['b / 2 + 1']"))
    assert outcomes(parts, ["14", "-28", "-13"])[-1] == "credited"
    assert outcomes(parts, ["14", "50", "26"])[-1] == "consistent"


@pytest.mark.parametrize(
    ("first", "later", "answers"),
    [
        (part("a", "[[0, 0], [1, 2], [3, 0]]", "curve"), "curve_area(a)", ["(0, 0), (1, 2), (5, 0)", "5"]),
        (
            part("a", "difference_equation([2, 3], [1, -0.5])", "equation"),
            "sum(equation_coefficients(a)[0])",
            ["y[n] = 0.5y[n-1] + 2x[n] + 7x[n-1]", "9"],
        ),
    ],
)
def test_curves_and_equations_are_carried_on(first, later, answers):
    assert outcomes((first, part("b", later)), answers) == ["credited"]


def faults(*parts, **sections):
    return {fault.check: fault.severity for fault in self_test(template(*parts, **sections), seeds=3).faults}


@pytest.mark.parametrize("way", ["a + 2", "1 / (a - 14)"])
def test_self_test_reports_another_way_that_misses_the_key(way):
    assert (
        faults(part("a", "14"), part("b", "a + 1", extra=f"other_ways = ['{way}']"))["other way b"]
        == "broken"
    )


def test_self_test_reports_a_template_whose_draws_differ_only_by_a_slip():
    def copier(first):
        parts = (part("a", first, "expression", "variables = ['z']"), part("b", "a(2) + 1"))
        return faults(*parts, draw="k = 'integer(2, 60)'", prompt="@{k}").get("copier")

    assert copier("k * z / (z - 0.5)") == "weak"
    assert copier("z / (z + k)") is None


@pytest.mark.parametrize(
    ("kind", "right", "given", "near"),
    [
        ("number", "0.420812", "0.4708", True),
        ("number", "0.420812", "0.4028", True),
        ("number", "0.420812", "0.470", False),
        ("number", "0.420812", "0.4718", False),
        ("number", "0.420812", "4.208", False),
        ("number", "0.420812", "-0.4708", False),
        ("number", "0.25", "0.75", False),
        ("integer", "4000", "8000", False),
        ("integer", "11264", "11284", True),
        ("integer", "11264", "11260", True),
        ("complex", "0.4208+0.6553j", "0.4208+0.6853j", True),
        ("complex", "0.4208+0.6553j", "0.4708+0.6853j", False),
        ("complex", "0.6366∠-45°", "0.6866∠-45°", True),
        ("complex", "3+4j", "3+5j", False),
        ("sequence", "[3, 1, 4]", "[3, 2, 4]", True),
        ("sequence", "[3, 1, 4, 5]", "[3, 1, 0, 0]", False),
        ("sequence", "[3, 0, 0, 0, 5]", "[1, 0, 0, 0, 0]", False),
        ("sequence", "[-0.9162, 0.8394]", "[-0.9162, 0.8894]", True),
        ("set", "{1, 2, 3}", "{3, 7, 1}", True),
        ("set", "{0.4208±0.6553j}", "{0.4208±0.6853j}", True),
        ("set", "{0.5, -0.2}", "{0.5, 0.7}", False),
        ("signal", "{2, ^1, 4, 3}", "{2, ^1, 4, 7}", True),
        ("signal", "{2, ^1, 4, 3}", "{^2, 1, 4, 7}", False),
        ("roc", "|z| > 0.7071", "|z| > 0.7571", True),
        ("roc", "|z| > 0.7", "|z| > 0.5", False),
        ("sequence", "[1, 1, 1, 0.4, 0]", "[1, 1, 1, 0.7, 0]", False),
        ("curve", "(0, 0), (0, 1), (2, 1), (3, 2), (3, 0)", "(0, 1), (2, 1), (3, 4)", True),
        ("curve", "(-2, 0), (0, 3), (2, 0)", "(-2, 0), (0, 3), (4, 0)", True),
        ("curve", "(-2, 0), (0, 3), (2, 0)", "(-4, 0), (0, 3), (4, 0)", False),
        ("equation", "y[n] = 0.5y[n-1] + 2x[n] + 3x[n-1]", "2y[n] - y[n-1] = 4x[n] + 7x[n-1]", True),
        ("equation", "y[n] = 0.5y[n-1] + x[n]", "y[n] = 0.8y[n-1] + x[n]", False),
        ("choice", "A, B, C", "A, B, D", False),
    ],
)
def test_mostly_right_values(kind, right, given, near):
    assert is_near_miss(read(kind, right).value, read(kind, given).value, ordered=kind != "set") == near


@pytest.mark.parametrize(
    ("variable", "right", "given", "near"),
    [
        ("z", "3 - 4z^-1 + 2z^-2", "3 + 4z^-1 + 2z^-2", True),
        ("z", "3 - 4z^-1 + 2z^-2", "(3z^2 - 4z + 5)/z^2", True),
        ("z", "3 - 4z^-1 + 2z^-2 + 5z^-3", "3 - 4z^-1 + 2z^-2", True),
        ("z", "3 - 4z^-1 + 2z^-2", "3 - 5z^-1 + 7z^-2", False),
        ("z", "2 + 3z^-1 + 4z^-2 + 5z^-3 + 6z^-4", "2 + 7z^-1 + 4z^-2 + 9z^-3 + 6z^-4", True),
        ("z", "(2 + 3z^-1)/(1 - 0.9z^-1 + 0.2z^-2)", "z(20z + 30)/(10z^2 - 7z + 2)", True),
        ("z", "(2 + 3z^-1)/(1 - 0.9z^-1 + 0.2z^-2)", "(2 + 3z^-1)/((1 - 0.5z^-1)(1 - 0.2z^-1))", True),
        ("z", "1/(1 - 0.5z^-1)", "z/(z - 0.8)", False),
        ("z", "1/(1 - 0.5z^-1)", "1/(1 - 0.8z^-1 + 0z^-2 + 0z^-3)", False),
        ("z", "1/(1 - 0.6065z^-1)", "1/(1 - 0.6565z^-1)", True),
        ("n", "(3*0.5^n - 2*0.25^n)u[n]", "3(1/2)^n u[n] - 4(1/4)^n u[n]", True),
        ("n", "(3*0.5^n - 2*0.25^n)u[n]", "(0.5^n + 0.25^n)u[n]", False),
        ("t", "3e^(-2t) sin(4t) u(t)", "3e^(-t) sin(4t) u(t)", True),
        ("w", "12 + 2cos(w) + 4cos(2w)", "12 + 2cos(w) + 6cos(2w)", True),
        ("w", "2sin(w) + 4sin(2w)", "2sin(w) + 6sin(2w)", False),
    ],
)
def test_mostly_right_expressions(variable, right, given, near):
    values = (read("expression", text, variables=[variable]).value for text in (right, given))
    assert is_near_miss(*values) == near
