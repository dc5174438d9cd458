"""Answers as students write them, for the templates on signals, systems and their mathematics."""

import pytest

import quizdsp
from quizdsp.authoring.catalog import load_builtin
from quizdsp.authoring.variants.generation import variant_with

GROUP_DELAY = {"slope": 6, "ripple": -0.6, "m": 1, "w0": 0, "half": [-1, 3, 4], "odd_length": True}
CHANNEL = {"inner": -0.5, "outer": -4, "pole": 0.2, "w0": 0}
TWO_TONES = {"M": 3, "new_rate": 12, "low": 4, "high": 9}
TAYLOR = {"count": 2, "angle": 1.7, "rate": 5}


@pytest.mark.parametrize(
    ("template_id", "draws", "part", "typed"),
    [
        ("lti/group-delay", GROUP_DELAY, "total", "8.6 samples"),
        ("problems/all-pass-decomposition", CHANNEL, "delay", "0.6 samples"),
        ("problems/decimation-chain", TWO_TONES, "downsampled", "{2.094, 1.571} rad/sample"),
        ("math/taylor-sin", TAYLOR | {"power": 5}, "coefficient", "5^5/5!"),
        ("math/taylor-cos", TAYLOR | {"power": 6}, "coefficient", "-5^6/720"),
        ("math/trig-table", {"a": 3, "b": -1, "theta": 1}, "second", "-√2"),
    ],
)
def test_units_and_exact_forms_are_accepted(template_id, draws, part, typed):
    variant = variant_with(load_builtin(template_id), draws)
    assert quizdsp.grade(variant, {part: typed}).parts[part].verdict == "correct"


@pytest.mark.parametrize("inner", [-0.6, 0.2, 0.8])
@pytest.mark.parametrize("outer", [-4, -2, 2, 2.5])
def test_all_pass_factor_follows_the_students_outer_zero(inner, outer):
    draws = CHANNEL | {"inner": inner, "outer": outer}
    variant = variant_with(load_builtin("problems/all-pass-decomposition"), draws)

    def verdict_on_reflecting(zero):
        typed = {"zeros": f"{-inner}, {-outer}", "all_pass": f"(1 - ({zero})z^-1)/(z^-1 - ({zero}))"}
        return quizdsp.grade(variant, typed).parts["all_pass"].verdict

    assert verdict_on_reflecting(-outer) == "correct"
    assert verdict_on_reflecting(-inner) == "incorrect"
