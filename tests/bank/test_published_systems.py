"""The formula sheets' worked examples on the z-transform and LTI systems."""

import numpy as np
import pytest

import quizdsp
from quizdsp.authoring.catalog import load_builtin
from quizdsp.authoring.variants.generation import variant_with
from tests.bank.oracle import assert_key_is

EXAMPLES = {
    "lti/bibo-stability": ({"c": 1, "a": 0.5, "p": -1, "q": 0.8}, {"stable": ["first"], "total": 2}),
    "z/analysis": (
        {"g_samples": [1, 2, 3, 4], "g_start": -1, "c": 1, "a": 0.8, "first": 0},
        {"X": lambda z: z / (z - 0.8), "ROC": (0.8, np.inf)},
    ),
    "z/time-shift": ({"a": 0.5, "c": 1, "delay": 3, "n0": 5}, {"Y": lambda z: z**-2 / (z - 0.5)}),
    "z/partial-fractions": ({"p": 0.5, "q": 0.25}, {"x": lambda n: (2 * 0.5**n - 0.25**n) * (n >= 0)}),
    "lti/transfer-function": ({"fed_back": [0.5], "b": [1, 0.3]}, {"H": lambda z: (z + 0.3) / (z - 0.5)}),
}


@pytest.mark.parametrize("template_id", EXAMPLES)
def test_key_is_the_published_answer(template_id):
    draws, published = EXAMPLES[template_id]
    assert_key_is(variant_with(load_builtin(template_id), draws), published, rtol=1e-9)


def test_all_pole_misprint_gives_the_response_of_the_printed_recursion():
    variant = variant_with(load_builtin("lti/all-pole-system"), {"b0": 1, "a1": 0.5, "a2": 0})
    assert_key_is(variant, {"h": [1, -0.5, 0.25, -0.125]}, rtol=1e-9)
    assert quizdsp.grade(variant, {"h": "1, 0.5, 0.25, 0.125"}).parts["h"].mistake == "misprint"
