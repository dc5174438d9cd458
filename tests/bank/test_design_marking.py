"""The design questions mark as their wording promises."""

import pytest

import quizdsp


def verdict(variant, name, answer):
    return quizdsp.grade(variant, {name: answer}).parts[name].verdict


def reference(variant, name):
    return next(part.reference for part in variant.parts if part.name == name)


@pytest.mark.parametrize(
    ("template_id", "name"),
    [("quantisation/noise-and-sqnr", "sqnr"), ("problems/converter-budget", "in_band")],
)
def test_a_tenth_of_a_decibel_is_the_limit_however_high_the_ratio(template_id, name):
    for seed in range(10):
        variant = quizdsp.generate(template_id, seed)
        key = float(reference(variant, name))
        assert verdict(variant, name, f"{key + 0.09:.3f}") == "correct"
        assert verdict(variant, name, f"{key + 0.11:.3f}") == "incorrect"


@pytest.mark.parametrize(
    ("template_id", "name", "unit"),
    [
        ("fir/window-transition-width", "width", "cycles/sample"),
        ("analog/butterworth-poles", "poles", "rad/s"),
        ("analog/chebyshev-poles", "poles", "rad/s"),
        ("problems/chebyshev-design", "poles", "rad/s"),
        ("multirate/polyphase", "load", "multiplications/s"),
        ("structures/section-count", "load", "multiplications/s"),
    ],
)
def test_an_answer_may_carry_its_unit(template_id, name, unit):
    variant = quizdsp.generate(template_id, 0)
    assert verdict(variant, name, f"{reference(variant, name)} {unit}") == "correct"


@pytest.mark.parametrize(
    ("template_id", "name", "mistake"),
    [
        ("fir/frequency-sampling-cosine-even", "tap", "signs-dropped"),
        ("fir/frequency-sampling-cosine-odd", "tap", "signs-dropped"),
        ("fir/window-method", "ideal", "not-delayed"),
        ("fir/window-blackman", "single", "from-left-end"),
    ],
)
def test_no_draw_lets_the_main_mistake_score(template_id, name, mistake):
    for seed in range(30):
        part = next(part for part in quizdsp.generate(template_id, seed).parts if part.name == name)
        assert mistake in [listed.name for listed in part.mistakes], seed


def test_a_bare_first_difference_earns_under_half_as_a_dc_blocker():
    for seed in range(10):
        assert quizdsp.grade(quizdsp.generate("iir/design-dc-blocker", seed), {"H": "[1, -1]"}).score < 0.5
