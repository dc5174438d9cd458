"""The formula sheets' worked examples and misprints on filter design."""

from math import pi

import pytest

import quizdsp
from quizdsp.authoring.catalog import load_builtin
from quizdsp.authoring.variants.generation import variant_with
from tests.bank.oracle import assert_key_is

EXAMPLES = {
    "fir/output": ({"b": [0.25, 0.5, 0.25], "x": [1, 2, 3, 4], "at": 2}, {"inside": 2}),
    "fir/ideal-lowpass": ({"cutoff": pi / 4, "at": 1}, {"pair": [0.2251, 0.2251]}),
    "fir/window-hamming": (
        {"length": 5, "long_length": 11, "at": 2},
        {"weights": [0.08, 0.54, 1, 0.54, 0.08]},
    ),
    "iir/bilinear-transform": (
        {"slope": 0, "level": 1, "corner": 1, "T": 0.1},
        {"H": lambda z: (1 + z**-1) / (21 - 19 * z**-1)},
    ),
    "iir/frequency-warping": ({"edge": pi / 4, "T": 1, "notch_at": 3}, {"prewarped": 0.8284}),
    "analog/butterworth-order-db": (
        {"pass_db": 3, "stop_db": 20, "pass_edge": 1, "stop_edge": 2},
        {"order": 4},
    ),
}

BAND = {"edge": 0.2 * pi, "low": 0.2 * pi, "width": 0.2 * pi}
MISPRINTS = [
    ("fir/linear-phase-type-1", {"half": [1, 2], "centre": 3, "at": 0}, "amplitude", "9", "6"),
    (
        "analog/chebyshev-order-dk",
        {"pass_gain": 0.9, "stop_gain": 0.1, "pass_edge": 1, "ratio": 2},
        "d",
        "0.04868",
        "9",
    ),
    (
        "iir/lowpass-to-highpass",
        {"edge": 0.2 * pi, "new_edge": 0.6 * pi, "pole": 0.5},
        "a",
        "-0.382",
        "2.618",
    ),
    ("iir/lowpass-to-bandpass", BAND, "a", "0.618, 0", "-0.618, 0"),
    ("iir/lowpass-to-bandstop", BAND, "a", "1.118, 0.809", "-1.118, 0.809"),
]


@pytest.mark.parametrize("template_id", EXAMPLES)
def test_design_key_is_the_published_answer(template_id):
    draws, published = EXAMPLES[template_id]
    assert_key_is(variant_with(load_builtin(template_id), draws), published, rtol=2e-4)


@pytest.mark.parametrize(("template_id", "draws", "part", "right", "printed"), MISPRINTS)
def test_value_from_a_misprinted_formula_is_named(template_id, draws, part, right, printed):
    variant = variant_with(load_builtin(template_id), draws)
    assert quizdsp.grade(variant, {part: right}).parts[part].score == 1
    marked = quizdsp.grade(variant, {part: printed}).parts[part]
    assert marked.score < 1
    assert marked.mistake == "misprint"
