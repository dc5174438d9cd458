"""A design that meets a part's checks is right, a near miss is not, and a trivial one earns nothing."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

import quizdsp
from quizdsp.authoring.catalog import builtin_ids, load_builtin
from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.format.template import parse_template
from quizdsp.authoring.selftest import self_test
from quizdsp.authoring.variants.generation import draw_variant, variant_with
from quizdsp.authoring.variants.variant import Variant
from tests.authoring.sources import part, template, value_of, variant

MASK = """checks = [
  { name = "pass", text = 'Within 1 dB', test = "meets_gain(H, [0, 0.2 * pi], -1, 0)", weight = 4 },
  { name = "stop", text = '40 dB down', test = "meets_gain(H, [0.3 * pi, pi], high=-40)", weight = 4 },
  { name = "stable", test = "meets_stability(H)" },
  { name = "order", test = "meets_order(H, 80)" },
]"""
ELLIPTIC = signal.ellip(4, 1, 40, 0.2, output="sos")
LOW_PASS = variant(part("H", str(ELLIPTIC.tolist()), "filter", MASK))
DESIGNS = [name for name in builtin_ids() if "/design-" in name]


def graded(design, drawn=LOW_PASS, **options):
    text = design if isinstance(design, str) else repr(design)
    return quizdsp.grade(drawn, {"H": text}, **options).parts["H"]


def checked_by(test, answer="[1, 2, 1]"):
    return part("H", answer, "filter", f"checks = [{{ name = 'only', test = '''{test} ''' }}]")


@pytest.mark.parametrize("output", ["ba", "sos", "zpk"])
@pytest.mark.parametrize("family", ["butter", "cheby1", "cheby2", "ellip"])
def test_scipy_design_passes_and_one_a_shade_off_misses(family, output):
    def designed(edge=0.2, ripple=1):
        return signal.iirdesign(edge, 0.3, ripple, 40, ftype=family, output=output)

    # The b and a of order 12 need more than the eight digits that NumPy shows.
    with np.printoptions(precision=16 if (family, output) == ("butter", "ba") else 8):
        assert graded(designed()).verdict == "correct"
        for near in (designed(ripple=1.05), designed(edge=0.1995)):
            assert (graded(near).score, graded(near).mistake) == (0.6, "missed pass")


def test_verdicts_agree_with_a_dense_sweep_on_random_fir_designs():
    rng, verdicts = np.random.default_rng(1), set()
    for _ in range(60):
        edges = [0, rng.normal(0.2, 0.001), rng.normal(0.3, 0.001), 1]
        taps = 0.945 * signal.remez(rng.integers(29, 40), edges, [1, 0], weight=[1, 6], fs=2)
        passed, stopped = (
            20 * np.log10(abs(signal.freqz(taps, worN=np.pi * np.linspace(*band, 5000))[1]))
            for band in ((0, 0.2), (0.3, 1))
        )
        miss = max(-1 - passed.min(), passed.max(), stopped.max() + 40)
        verdicts.add(verdict := graded(taps).verdict)
        assert verdict == ("correct" if miss <= 0.01 else "incorrect"), miss
    assert verdicts == {"correct", "incorrect"}


@pytest.mark.parametrize("distance", [1e-3, 1e-5, 1e-7])
@pytest.mark.parametrize(
    ("angle", "height", "missed"),
    [(0.1234567, 1.3, "pass"), (0.1234567, 0.7, "pass"), (0.7654321, 1000, "stop")],
)
def test_a_narrow_peak_or_dip_is_never_missed(distance, angle, height, missed):
    zero, pole = ((1 - gap) * np.exp(1j * np.pi * angle) for gap in (distance * height, distance))
    spike = [*np.poly([zero, zero.conjugate()]).real, *np.poly([pole, pole.conjugate()]).real]
    result = graded(f"sos = {[*ELLIPTIC.tolist(), np.array(spike).tolist()]}")
    assert result.verdict == "incorrect"
    assert f"**Missed** (40%): {'Within' if missed == 'pass' else '40 dB'}" in result.feedback


def test_each_check_is_explained_with_what_was_measured():
    sos = signal.cheby1(5, 1, 0.2, output="sos")
    radius = abs(signal.sos2zpk(sos)[1]).max()
    at_edge = 20 * np.log10(abs(signal.freqz_sos(sos, worN=[0.3 * np.pi])[1][0]))
    assert graded(sos).feedback.splitlines()[1:] == [
        f"- **Missed** (40%): 40 dB down. The gain rises to −{-at_edge:.2f} dB at 0.3π.",
        f"- **Met** (10%): stable. The outermost pole has the radius {radius:.6g}.",
        "- **Met** (10%): order. Its order is 5.",
    ]


def test_without_feedback_nothing_is_said():
    result = graded(signal.ellip(4, 1, 35, 0.2, output="sos"), feedback=False)
    assert (result.score, result.message, result.feedback) == (0.6, "", "")


TRIVIAL = ["0", "[0, 0, 0]", "1", "z^-5", "0.001", "(1 - 0.5/z)/(1 - 0.5/z)", "[1e-9, 1e-9]", "[1, 1e-6]"]


@pytest.mark.parametrize("text", [*TRIVIAL, "[0.5, 0.5]", "1/(1 - z^-1)"])
def test_a_trivial_filter_earns_nothing(text):
    assert (graded(text).verdict, graded(text).score) == ("incorrect", 0)


def test_an_unstable_filter_with_the_right_magnitude_earns_nothing():
    mirrored = np.hstack([ELLIPTIC[:, :3], ELLIPTIC[:, :2:-1]])
    result = graded(f"sos = {mirrored.tolist()}")
    assert result.score == 0
    assert "unstable" in result.feedback


@pytest.mark.parametrize("template_id", DESIGNS)
def test_in_the_bank_no_neighbours_or_trivial_design_passes(template_id):
    own, *others = (quizdsp.generate(template_id, seed) for seed in range(8))
    for other in others:
        if other.values != own.values:
            assert graded(other.parts[-1].reference, own).verdict == "incorrect", (own.values, other.values)
    assert {graded(text, own).score for text in TRIVIAL} == {0}


@pytest.mark.parametrize(
    ("formula", "holds"),
    [
        ("meets_linear_phase([0, 0, 1, 2, 1])", True),
        ("meets_linear_phase([1, 0, -1], 'symmetric')", False),
        ("meets_linear_phase([1, 2, 1.01])", False),
        ("meets_linear_phase([[1, 2, 1], [1, 0.5]])", False),
        ("meets_fir((1 - z^-8) / (1 - z^-1), 8)", True),
        ("meets_fir([0, 1, 1, 1, 0], 2)", False),
        ("meets_order([[[1, 1], [1, 0.5]], [[1], [1, 0, 0.5]]], 3)", True),
        ("meets_order([[[1, 1], [1, 0.5]], [[1], [1, 0, 0.5]]], 2)", False),
        ("meets_stability([[1], [1, -1.9, 0.9]])", False),
        ("meets_stability([[1], [1, -0.95]], radius=0.9)", False),
        ("meets_minimum_phase([1, -0.5])", True),
        ("meets_minimum_phase([-0.5, 1])", False),
        ("meets_delay([1, 2, 2, 1], [0, 1], 1.5, 1.5)", True),
        ("abs(design_response([1, 1], 250, fs=1000) - (1 - j)) < 1e-12", True),
    ],
)
def test_what_each_check_function_takes_to_be_met(formula, holds):
    assert bool(value_of(formula)) == holds


def test_a_design_follows_from_the_students_own_band_edge():
    drawn = variant(
        part("edge", "0.3 * pi", extra="mistakes = [{ answer = '0.4 * pi', feedback = 'Too high.' }]"),
        part(
            "H",
            "equiripple(41, [0, 0.2 * pi, edge, pi], [0.95, 0], [1, 6])",
            "filter",
            MASK.replace("0.3 * pi", "edge"),
        ),
    )

    def design_after(edge, text):
        return quizdsp.grade(drawn, {"edge": edge, "H": text}).parts["H"]

    wide = repr(signal.iirdesign(0.2, 0.4, 1, 40, ftype="cheby1", output="sos"))
    assert design_after("0.3pi", wide).verdict == "incorrect"
    assert design_after("0.4pi", wide).follow_through
    assert (design_after("0.47pi", wide).verdict, design_after("0.47pi", wide).consistent) == (
        "incorrect",
        True,
    )


def test_later_parts_follow_from_the_students_own_equation():
    draws = {"p": 0.5, "q": -0.2, "zero": 0.4, "gain": 2, "past": [1, 2]}
    drawn = variant_with(load_builtin("lti/equation-with-initial-conditions"), draws)
    early = "y[n] = 0.3y[n-1] + 0.1y[n-2] + 2x[n] - 0.8x[n-1]"
    marks = quizdsp.grade(drawn, {"recursion": early, "start": "2.5, 2.05, 2.065"}).parts
    assert (marks["recursion"].mistake, marks["start"].follow_through) == ("delay-lost", True)


def test_a_foreseen_mistake_is_named_before_the_checks():
    drawn = variant_with(load_builtin("fir/design-one-null"), {"tone": 250, "level": 3})
    result = graded("1 + z^-2", drawn)
    assert (result.mistake, round(result.score, 3)) == ("not-scaled", 0.667)
    assert result.feedback.startswith("The zeros are right.")
    assert "**Missed** (33%)" in result.feedback


def test_a_stored_variant_keeps_its_checks_as_plain_json():
    text = json.dumps(LOW_PASS.to_json(), allow_nan=False)
    assert Variant.from_json(json.loads(text), LOW_PASS.source) == LOW_PASS


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (part("H", "[1, 1]", "filter"), "1 to 12 checks"),
        (part(extra="checks = [{ name = 'a', test = 'true' }]"), "and no other"),
        (checked_by("meets_order(H, 1)"), "misses its check 'only'. Its order is 2."),
        (checked_by("meets_gain(H, [0, 4], high=0)"), "between 0 and 3.14"),
        (checked_by("meets_order(G, 2)"), "Unknown name 'G'"),
        (checked_by("true", "[[1, 2], 3]"), "Expected a filter"),
        (checked_by("true") + "rtol = 0.1", "no 'rtol'"),
    ],
)
def test_an_authors_slip_is_named(source, cause):
    with pytest.raises(TemplateError, match=cause):
        variant(source)


def test_the_self_test_reports_checks_that_ask_for_no_work():
    lax = template(checked_by("meets_order(H, 2)", "[1, c, 1]"), draw="c = 'integer(1, 99)'", prompt="@{c}")
    assert {"trivial H", "neighbour H"} <= {fault.check for fault in self_test(lax, seeds=1).faults}


def test_the_example_in_the_docs_takes_another_design():
    page = (Path(__file__).parents[3] / "docs" / "designs.md").read_text("utf-8")
    drawn = draw_variant(parse_template("notch", re.findall(r"```toml\n(.*?)```", page, re.DOTALL)[1]), 0)
    assert graded(signal.iirnotch(drawn.values["hum"], 10, fs=500), drawn).verdict == "correct"
