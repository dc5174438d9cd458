import pytest

from quizdsp.authoring.selftest import self_test
from tests.authoring.sources import part, template

TEACHING = "hint = 'Think'\nmistakes = [{ answer = 'y + 900', feedback = 'No' }]"


def _report(answer="a + 1", kind="number", extra=TEACHING, **changes):
    sections = {"prompt": "After @{a}?", "top": "solution = 'So'", "draw": "a = 'integer(1, 90)'"} | changes
    return self_test(template(part("y", answer, kind, extra), **sections))


def test_sound_template_is_clean():
    assert _report().faults == ()


@pytest.mark.parametrize(
    ("changes", "cause", "usable"),
    [
        ({"answer": "1/(a % 2)"}, "Division by zero", False),
        ({"prompt": r"@{a} $\nope$"}, "does not typeset", False),
        ({"prompt": "Guess"}, "different keys", False),
        ({"prompt": "@{a} $z - -1$"}, "reads badly", True),
        ({"prompt": r"@{a} \omega"}, "outside $", True),
        ({"draw": "a = 'integer(1, 9)'"}, "only 9 different", True),
        ({"answer": "1 + a/10^5"}, "fits 100%", True),
        ({"extra": ""}, "No part has a hint", True),
        ({"extra": ""}, "No part names a mistake", True),
        ({"top": ""}, "no worked solution", True),
        ({"extra": TEACHING.replace("y + 900", "y")}, "never appears", True),
        ({"prompt": "Find $@{a} + 1$"}, "back from the question", True),
        ({"answer": "ceil(a + sqrt(0.9999))", "kind": "integer"}, "Rounding decides", True),
        ({"answer": "b - a", "let": "b = 'sqrt(a^2 + 1)'"}, "four figures", True),
    ],
)
def test_each_fault_is_found(changes, cause, usable):
    report = _report(**changes)
    assert any(cause in fault.cause for fault in report.faults), report
    assert report.usable == usable


@pytest.mark.parametrize(("solution", "advised"), [("Add one", True), ("Add one to @{a}", False)])
def test_a_solution_that_ignores_the_draw_gets_advice(solution, advised):
    findings = _report(top=f"solution = '{solution}'").warnings
    assert any("own numbers" in finding.cause for finding in findings) == advised
