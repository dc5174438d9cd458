"""Drawn answers in templates: the format, the self-test, grading and the drawing over the key."""

import json

import pytest

import quizdsp
from quizdsp.authoring.catalog import builtin_ids, load_builtin
from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.selftest import self_test
from quizdsp.authoring.variants.generation import rebuild_variant
from quizdsp.authoring.variants.plots import answer_drawing
from quizdsp.authoring.variants.variant import Variant
from tests.authoring.sources import part, template, value_of, variant
from tests.figures.picture import Picture

PLOT = "input = 'plot'\n"
DRAW = "a = 'integer(1, 4)'\nb = 'integer(1, 4)'"


def drawn(kind, answer, grid="", extra="", name="y"):
    return part(name, answer, kind, f"{PLOT}grid = {{ {grid} }}\n{extra}")


def grid_faults(*parts):
    report = self_test(template(*parts, draw=DRAW, prompt="@{a}, @{b}"))
    return [(fault.severity, fault.cause) for fault in report.faults if fault.check.startswith("grid")]


def test_every_part_states_its_input_and_survives_storage():
    made = variant(
        part("a"),
        part("b", "[0.5]", "set", PLOT),
        part("c", "[[0, 1], [2, 1]]", "curve"),
        part("d", "curve_rect(0, pi / 2)", "curve", "input = 'text'"),
    )
    data = json.loads(json.dumps(made.to_json()))
    assert [shown["input"] for shown in data["parts"]] == ["text", "plot", "plot", "text"]
    assert data["parts"][2]["reference"] == "(0, 0), (0, 1), (2, 1), (2, 0)"
    assert Variant.from_json(data, made.source) == made


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        (drawn("curve", "curve_rect(0, a)", "x = '[-1, a, 1]'"), "cannot use 'a'.*gives no key away"),
        (drawn("curve", "curve_rect(0, a)", "x = '[-1, max(1, 2), 1]'"), "calls no function"),
        (drawn("curve", "curve_rect(0, a)", "x = '[1, 5, 1]'"), "with 0 in its range"),
        (drawn("curve", "curve_rect(0, a)", "x = '[0, 5, 0]'"), "positive step"),
        (drawn("curve", "curve_rect(0, a)", "x = '[0, inf, 1]'"), "2 to 64 steps"),
        (drawn("curve", "curve_rect(0, a)", "x = '[0, 5, 2]'"), "multiples of the step"),
        (drawn("curve", "curve_rect(0, a)", "x = [0, 5, 1]"), "text in quotes"),
        (drawn("curve", "curve_rect(0, a)", "marks = 'poles'"), "Unknown key 'marks'"),
        (drawn("curve", "a"), "Expected a curve"),
        (drawn("curve", "[[1, 0], [0, 1]]"), "left to right"),
        (drawn("curve", "curve_rect(0, 1) + 1"), "cannot be combined"),
        (drawn("curve", "curve_triangle(0, 1, 2) * curve_triangle(0, 1, 2)"), "not piecewise linear"),
        (drawn("signal", "[a]", "x = '[0, 5, 0.5]'"), "every whole index"),
        (drawn("set", "[a]", "x = '[0, 2, 0.5]'"), "centred on 0"),
        (drawn("set", "[a]", "angle_step = '0.3'"), "pi over a whole number"),
        (drawn("set", "[a]", "plane = 'w'"), '"z" or "s"'),
        (drawn("set", "[a]", extra="form = 'polar'"), "cannot be held to this form"),
        (drawn("number", "a"), "Only a set, a signal or a curve"),
        (part("y", "[a]", "set", "grid = { plane = 's' }"), "Only a part with input"),
    ],
)
def test_a_faulty_plot_is_refused_with_its_cause(written, cause):
    with pytest.raises(TemplateError, match=cause):
        variant(written, draw=DRAW)


def test_curves_have_arithmetic():
    assert value_of("curve_rect(0, 2, 3) / 3 - curve_rect(1, 2) == -curve_rect(0, 1) * -1")
    assert value_of("curve_points(curve_rect(1, 9, 2) * curve_triangle(0, 2, 2, 2))") == [
        [1, 0],
        [1, 2],
        [2, 4],
        [2, 0],
    ]


MISTAKE = "mistakes = [{ name = 'doubled', answer = '[0, 2 * a + 5]', feedback = 'No' }]"


@pytest.mark.parametrize(
    ("written", "severity", "cause"),
    [
        (drawn("signal", "[a / 3]"), "broken", "is not on the grid"),
        (drawn("signal", "[a * j]"), "broken", "real samples only"),
        (drawn("set", "[a]"), "broken", "is not on the grid"),
        (drawn("set", "[exp(j * a)]", "angle_step = 'pi/12'"), "broken", "is not on the grid"),
        (drawn("curve", "curve_through([], [[a, 9]])"), "broken", "is not on the grid"),
        (drawn("curve", "curve_triangle(0, a, 8, b)"), "weak", "100% of keys end at its right edge"),
        (drawn("signal", "[a, 10, b]"), "weak", "100% of keys end at its top edge"),
        (drawn("signal", "[0, a]", "y = '[0, 6, 1]'", MISTAKE), "weak", "rules out the mistake 'doubled'"),
    ],
)
def test_the_self_test_finds_a_grid_that_cannot_hold_the_key_or_hints_at_it(written, severity, cause):
    ((found, text),) = grid_faults(written)
    assert found == severity
    assert cause in text


def test_a_period_may_fill_its_grid():
    assert grid_faults(drawn("curve", "curve_through([[-8, a], [0, b], [8, a]])")) == []


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        ("(0, 1), (1, 3), (2, 4), (3, 1)", "(1, 1), (2, 3), (3, 4), (4, 1)", "correct"),
        ("(0, 2), (1, 6), (2, 6), (3, 2)", "(1, 2), (2, 6), (3, 6), (4, 2)", "correct"),
        ("(0, 5), (3, 5)", "(1, 5), (4, 5)", "incorrect"),
        ("0", "0", "incorrect"),
    ],
    ids=["one corner off", "a named mistake", "invented", "nothing"],
)
def test_a_sketch_is_followed_through_only_if_it_shows_work(first, second, verdict):
    mistake = "mistakes = [{ answer = '2 * x', feedback = 'Halve it' }]"
    made = variant(
        drawn("curve", "[[0, 1], [1, 3], [2, 3], [3, 1]]", extra=mistake, name="x"),
        drawn("curve", "curve_shift(x, 1)"),
    )
    grades = quizdsp.grade(made, {"x": first, "y": second}).parts
    assert (grades["x"].verdict, grades["y"].verdict) == ("incorrect", verdict)


def test_a_corrected_key_regrades_a_sketch():
    old = variant(drawn("curve", "curve_rect(0, a, -b)"), draw=DRAW)
    new = rebuild_variant(template(drawn("curve", "curve_rect(0, a, b)"), draw=DRAW), old)
    sketch = {"y": "(0, {b}), ({a}, {b})".format(**old.values)}
    assert [quizdsp.grade(version, sketch).score for version in (old, new)] == [0, 1]


def test_a_drawing_shows_the_key_only_when_asked_and_widens_for_what_was_typed():
    (shown,) = variant(drawn("curve", "curve_triangle(0, 2, 4, 3)")).parts
    (other,) = variant(drawn("curve", "curve_rect(-1, 1)")).parts
    assert answer_drawing(shown, "(0, 0), (1, 1)") == answer_drawing(other, "(0, 0), (1, 1)")
    picture = Picture(answer_drawing(shown, "(0, 0), (2, 3), (16, 0)", with_key=True))
    key, given = picture.lines("key")[0], picture.lines("accent")[0]
    assert max(x for x, _ in given) - given[0][0] == pytest.approx(4 * (key[-1][0] - key[0][0]), abs=0.5)
    assert min(y for _, y in given) == min(y for _, y in key)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("set", "1e300, -1e300j"),
        ("set", "none"),
        ("signal", "δ[n-99999]"),
        ("curve", "(0, 1e-300), (1e300, 5)"),
    ],
)
def test_any_readable_answer_can_be_shown(kind, text):
    (shown,) = variant(drawn(kind, "curve_rect(0, 1)" if kind == "curve" else "[1]")).parts
    drawing = answer_drawing(shown, text, with_key=True)
    assert "Answer given" in drawing.alt
    assert len(drawing.svg) < 10_000


def test_the_bank_asks_for_drawings_of_every_shape():
    shapes = [{p.grid.shape for p in load_builtin(name).parts.values() if p.grid} for name in builtin_ids()]
    assert sum(map(bool, shapes)) >= 30
    assert sum("curve" in found for found in shapes) >= 12
    assert set().union(*shapes) == {"z-plane", "s-plane", "stems", "curve"}
