"""The templates give the answers of published worked examples when they are given the same data."""

import math

import pytest

from quizdsp.authoring.catalog import load_builtin
from quizdsp.authoring.variants.generation import variant_with
from tests.bank.oracle import assert_key_is

EXAMPLES = [
    ("dft/analysis", {"x": [1, 2, 3, 4]}, {"X": [10, -2 + 2j, -2, -2 - 2j]}),
    ("dft/synthesis", {"X": [10, -2 + 2j, -2, -2 - 2j]}, {"x": [1, 2, 3, 4]}),
    ("dft/circular-convolution", {"x1": [1, 2, 0, 0], "x2": [1, 1, 0, 0]}, {"y": [1, 3, 2, 0]}),
    ("fft/butterfly", {"A": 3 + 1j, "B": 1 - 1j, "r": 1}, {"outputs": [3 - 0.4142j, 3 + 2.4142j]}),
    ("fft/multiplication-count", {"N": 1024, "rate": 10}, {"count": 5120, "direct": 1048576}),
    ("fft/speed-up", {"N": 1024, "direct_time": 100}, {"ratio": 204.8}),
    (
        "spectrum/wiener-khinchin",
        {"R0": 4, "R1": 2, "R2": 0},
        {"S": lambda w: 4 + 4 * math.cos(w), "ends": [8, 0]},
    ),
]


@pytest.mark.parametrize(("template_id", "draws", "published"), EXAMPLES, ids=[row[0] for row in EXAMPLES])
def test_key_is_the_published_answer(template_id, draws, published):
    assert_key_is(variant_with(load_builtin(template_id), draws), published, rtol=2e-5)
