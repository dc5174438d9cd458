import math
import re
import weakref
from dataclasses import replace

import pytest

from quizdsp.authoring.variants.generation import draw_variant
from quizdsp.authoring.variants.variant import Mistake, Option
from quizdsp.exchange.dealing import Pool
from quizdsp.exchange.errors import ExportError
from quizdsp.exchange.lms import banks
from quizdsp.exchange.lms.banks import Bank, Group
from quizdsp.exchange.lms.converting import convert
from quizdsp.exchange.lms.moodle import moodle_xml
from quizdsp.exchange.lms.platforms import export_bank
from tests.exchange.lms.readers import read_canvas, read_moodle
from tests.exchange.templates import FRACTION, fraction, one_part, pools

OPTIONS = "[part.options]\np = 'P'\nq = 'Q'\nr = 'R'\ns = 'S'"


def moodle(template, **settings):
    return read_moodle(export_bank("moodle", "Quiz", pools(template, **settings), 1, 0)[0])[0]


def canvas(template):
    return read_canvas(export_bank("qti", "Quiz", pools(template), 1, 0)[0])[0].items


@pytest.mark.parametrize(
    ("kind", "answer", "extra", "right", "wrong"),
    [
        ("number", "-300", "", [-297, -303], [-296.99, -303.01, 300]),
        ("number", "2.5", "rtol = 0.1", [2.25, 2.75], [2.249, 2.751]),
        ("number", "2.5", "atol = 0.5", [2, 3], [1.999, 3.001]),
        ("number", "0", "", [0], [0.001]),
        ("integer", "5120", "", [5120], [5121, 5120.5]),
        ("angle", "-pi/2", "", [-1.571, 4.712, -1.586], [1.571, -1.587, -90]),
        ("angle", "-pi", "", [3.142, -3.142], [3.1, 0]),
        ("angle", "0", "", [0.005, 6.283], [0.0051]),
        ("angle", "350", "unit = 'deg'", [-10, 350, -10.28], [-10.3, 10]),
    ],
)
def test_both_platforms_accept_what_the_grader_does(kind, answer, extra, right, wrong):
    template = one_part(kind, answer, extra)
    for field in (moodle(template).fields[0], canvas(template)[0]):
        assert [typed for typed in right + wrong if field.accepts(typed)] == right


def test_the_quizs_tolerance_applies_where_a_part_sets_none():
    assert moodle(one_part("number", "10"), rtol=0.05).fields[0].right == ["10:0.5"]
    assert moodle(one_part("number", "10", "rtol = 0.02"), rtol=0.05).fields[0].right == ["10:0.2"]


def test_a_tight_tolerance_asks_for_more_figures():
    assert "at least 6 significant figures" in moodle(one_part("number", "pi", "rtol = 0.00001")).text


def test_a_tiny_answer_is_scaled_to_survive_canvass_rounding():
    (item,) = canvas(one_part("number", "0.0000123", "unit = 's'"))
    assert "in s" in item.text
    assert item.power == 6
    assert [item.accepts(typed) for typed in (12.3, 12.4, 12.5, 0)] == [True, True, False, False]


def test_an_exact_answer_keeps_all_its_places_in_canvas():
    (item,) = canvas(one_part("number", "3/128", "rtol = 0"))
    assert "Do not round" in item.text
    assert (item.power, item.accepts(23.4375), item.accepts(23.4374)) == (3, True, False)


def test_a_complex_number_is_never_accepted_outside_its_disc():
    real, imaginary = moodle(one_part("complex", "3 - 4*j")).fields
    assert ("Real part" in real.before, real.value, imaginary.value) == (True, 3, -4)
    corner = math.hypot(*(float(field.right[0].split(":")[1]) for field in (real, imaginary)))
    assert 0.0499 < corner <= 0.05


def test_polar_form_asks_for_magnitude_and_angle():
    question = moodle(one_part("complex", "-2*j", "form = 'polar'"))
    assert [field.value for field in question.fields] == pytest.approx([2, -math.pi / 2])
    assert r"from \(-\pi\) to \(\pi\)" in question.text


def test_a_set_is_put_in_a_stated_order():
    question = moodle(one_part("set", "[0.5 + j, -1, 0.5 - j, -1]"))
    assert [field.value for field in question.fields] == [-1, 0, -1, 0, 0.5, -1, 0.5, 1]
    assert "by increasing real part" in question.text


def test_a_signal_asks_for_its_origin_and_drops_its_padding():
    fields = moodle(one_part("signal", "signal([0, 2, 0, -1000, 0], -3)")).fields
    assert [field.right[0] for field in fields] == ["-2:0", "2:0.02", "0:1", "-1000:10"]
    assert "n_0 + 2" in fields[3].before


def test_a_mistake_gets_its_feedback_and_no_marks():
    first, second = moodle(one_part("sequence", "[1, 2]", mistakes=["[1, -2]", "[1, 2, 3]"])).fields
    assert (second.match(-2).credit, second.match(-2).feedback) == (0, "Slip 1.")
    assert not any(alternative.feedback for alternative in first.alternatives)


def test_an_expression_is_asked_where_its_mistakes_show():
    template = one_part(
        "expression", "0.5^n * u(n)", "variables = ['n']", mistakes=["0.5^n", "0.5^n * u(n-1)"]
    )
    fields = moodle(template).fields
    points = [int(re.findall(r"n = (-?\d+)", field.before)[-1]) for field in fields]
    assert [field.value for field in fields] == [0.5**n * (n >= 0) for n in points]
    assert 0 in points and min(points) < 0


def test_no_point_lies_on_a_pole_or_a_step():
    assert "z = 2" not in moodle(one_part("expression", "z / (z - 2)", "variables = ['z']")).text
    assert "t = 0.5" not in moodle(one_part("expression", "exp(-t) * u(t - 0.5)", "variables = ['t']")).text


def test_an_impulse_becomes_a_choice_among_the_mistakes():
    template = one_part(
        "expression", "delta(t - 1)/3", "variables = ['t']", mistakes=["delta(t + 1)/3", "u(t)"]
    )
    (field,) = moodle(template).fields
    assert len(field.alternatives) == 3
    assert re.search(r"delta.*t ?- ?1", field.right[0])


@pytest.mark.parametrize(
    ("region", "right"),
    [("roc(0.5, 2)", "0.5&lt;|z|&lt;2"), ("roc(0.5, inf)", "|z|&gt;0.5"), ("roc(0, 3)", "|z|&lt;3")],
)
def test_a_region_becomes_a_choice_with_one_right_option(region, right):
    (field,) = moodle(one_part("roc", region)).fields
    assert len(field.alternatives) == 4
    assert [text[3:].replace(" ", "") for text in field.right] == [rf"\(\displaystyle{right}\)"]


def test_ticking_every_box_earns_nothing_in_moodle():
    (field,) = moodle(one_part("choice", '["p", "q", "r"]', OPTIONS)).fields
    right = [index for index, alternative in enumerate(field.alternatives) if alternative.credit == 1]
    assert (field.score_ticks(right), field.score_ticks(range(4))) == (pytest.approx(1), 0)


def test_canvas_choices_keep_their_key_and_feedback():
    (single,) = canvas(one_part("choice", '"q"', OPTIONS, mistakes=['"r"']))
    (several,) = canvas(one_part("choice", '["p", "s"]', OPTIONS))
    (slip,) = (ident for ident, text in single.options.items() if ". R<" in text)
    assert (single.kind, ". Q<" in single.options[single.right[0]]) == ("multiple_choice_question", True)
    assert single.feedback[f"{slip}_fb"] == '<div class="feedback"><p>Slip 1.</p></div>'
    assert several.kind == "multiple_answers_question"
    assert sorted(several.options[ident][-7] for ident in several.right) == ["P", "S"]


def test_parts_keep_their_weights_however_many_fields_they_have():
    source = FRACTION.replace(
        'kind = "number"\nanswer = "2 * inverse"', 'kind = "sequence"\nanswer = "[1, 2, 3]"\nweight = 2'
    )
    assert [field.weight for field in moodle(fraction(source)).fields] == [3, 2, 2, 2]


def test_text_never_becomes_a_field_or_markup():
    text = r"<b>{1:NUMERICAL:=1} ~ #1 = 100% $\{a~b\} < z^{-1}$ & \\"
    variant = draw_variant(one_part("choice", '"q"', OPTIONS), 0)
    part = replace(variant.parts[0], reference="A", options=(Option("A", text), Option("B", "=")))
    part = replace(part, mistakes=(Mistake("slip", "B", text),))
    question = convert(replace(variant, prompt=text + "\x0b.", parts=(part,)))
    (read,) = read_moodle(moodle_xml(Bank("a/b", [Group(Pool("c", ()), (question,))])))
    ((right, wrong),) = (field.alternatives for field in read.fields)
    shown = r"&lt;b&gt;{1:NUMERICAL:=1} ∼ #1 = 100% \(\{a\ b\} &lt; z^{-1}\) &amp; \ "
    assert (right.text, wrong.credit, wrong.feedback) == (f"A. {shown}", 0, shown)
    assert "<b>" not in read.text
    assert read.category == "top/a//b/c"


def test_figures_travel_as_files():
    template = one_part("number", "1", prompt="@{ stem([1, k]) }")
    (svg,) = moodle(template).files.values()
    assert svg.startswith(b"<svg")
    assert "%24IMS-CC-FILEBASE%24/images/" in canvas(template)[0].text


def test_variants_are_distinct_grouped_and_reproducible():
    chosen = pools(fraction(), one_part("number", "1"), points=2.5)
    data, report = export_bank("qti", "Quiz", chosen, 5, 7)
    assert [
        (g.title, g.picks, g.points, len({item.text for item in g.items})) for g in read_canvas(data)
    ] == [
        ("Fraction", 1, 2.5, 10),
        ("One part", 1, 2.5, 3),
    ]
    assert "one-part: found only 3 different variants." in report.notes
    assert export_bank("qti", "Quiz", chosen, 5, 7)[0] == data


@pytest.mark.parametrize(
    ("platform", "template", "reason"),
    [
        ("moodle", ("expression", "delta(t)", "variables = ['t']"), "an impulse has no value at a point"),
        ("moodle", ("set", "[0.5 + j, 0.501 - j]"), "too close in real part"),
        ("moodle", ("sequence", "range(50)"), "would take 50 fields"),
        ("qti", ("number", "1"), "longer than Canvas allows"),
    ],
)
def test_what_is_left_out_is_reported(platform, template, reason):
    unfit = one_part(*template, prompt="@{k}" + " word" * 3100)
    _, report = export_bank(platform, "Quiz", pools(fraction(), unfit), 1, 0)
    assert re.match(rf"one-part, part \(a\), x: LEFT OUT, because .*{reason}", report.notes[0])
    assert "1 exported whole, 0 in part, 1 left out" in report.summary
    assert "Parts: 2 of 3 (66.6%)" in report.summary
    with pytest.raises(ExportError, match="Nothing in these templates"):
        export_bank(platform, "Quiz", pools(unfit), 1, 0)


@pytest.mark.parametrize("platform", ["moodle", "qti"])
def test_a_question_is_let_go_once_it_is_written(platform, monkeypatch):
    made, held = [], []

    def watched(*arguments):
        question = convert(*arguments)
        made.append(weakref.ref(question))
        held.append(sum(reference() is not None for reference in made))
        return question

    monkeypatch.setattr(banks, "convert", watched)
    export_bank(platform, "Quiz", pools(fraction(), one_part("number", "1", size=50)), 20, 0)
    assert len(made) == 8 + 20
    assert max(held) <= 2


def test_a_title_stays_text_in_the_package():
    title = 'A "quiz" <b> & \x0b'
    (group,) = read_canvas(export_bank("qti", title, [Pool(title, (fraction(),))], 1, 0)[0])
    assert group.title == 'A "quiz" <b> & \ufffd'


def test_the_width_of_a_box_gives_nothing_away():
    fields = moodle(one_part("sequence", "[1, 0, -1/30000, 123456789, 2]")).fields
    # Moodle stores each answer as PHP prints the number.
    longest = {
        max(len(f"{float(a.text.split(':')[0]):.14g}") for a in field.alternatives) for field in fields
    }
    assert (len(fields), len(longest)) == (5, 1)
