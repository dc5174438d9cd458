import pytest

from quizdsp.authoring.catalog import load_builtin
from quizdsp.authoring.variants.generation import variant_with
from tests.bank.oracle import assert_key_is

WORKED_EXAMPLES = {
    "signals/unit-impulse": ({"weights": [3, 5, -2], "delays": [2, 0, -1]}, {"x": [-2, 5, 0, 3]}),
    "signals/convolution-dt": (
        {"x_samples": [1, 2, 3], "h_samples": [1, 1], "x_start": 0, "h_start": 0},
        {"y": (0, [1, 3, 5, 3])},
    ),
    "signals/energy": ({"x": [2, -1, 3, 0, -2], "gain": 2, "delay": 1}, {"E": 18}),
    "signals/autocorrelation": ({"x": [1, 2, 1]}, {"central": [6, 4]}),
}


@pytest.mark.parametrize("template_id", WORKED_EXAMPLES)
def test_key_matches_the_published_example(template_id):
    draws, published = WORKED_EXAMPLES[template_id]
    assert_key_is(variant_with(load_builtin(template_id), draws), published, rtol=1e-9)
