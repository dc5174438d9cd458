"""Draws are varied and well conditioned, designs meet their own specifications, and tables are supplied."""

import numpy as np
import pytest
from scipy import signal

import quizdsp


def variants(template_id, count=100):
    return [quizdsp.generate(template_id, seed) for seed in range(count)]


@pytest.mark.parametrize("template_id", ["lti/causality", "fft/stages", "fir/linear-phase-classification"])
def test_prompts_and_solutions_change_with_the_draw(template_id):
    drawn = variants(template_id)
    assert len({variant.prompt for variant in drawn}) >= 40
    assert len({variant.solution for variant in drawn}) >= 40


def second_order(p, q, A, B, **_):
    return [(A * q + B * p) / (A + B)], [p, q]


@pytest.mark.parametrize(
    ("template_id", "zeros_and_poles", "least"),
    [
        ("lti/all-pass", lambda re, im, **_: ([1 / complex(re, -im)], [complex(re, im)]), 0.2),
        ("lti/minimum-phase", lambda inner, outer, **_: ([1 / outer], [inner]), 0.099),
        ("iir/matched-z", lambda zero, pole, T: ([np.exp(-zero * T)], [np.exp(-pole * T)]), 0.06),
        ("problems/laplace-system", second_order, 0.249),
        ("problems/recursion-analysis", second_order, 0.079),
    ],
)
def test_roots_that_must_be_told_apart_lie_apart(template_id, zeros_and_poles, least):
    for variant in variants(template_id):
        zeros, poles = zeros_and_poles(**variant.values)
        assert np.abs(np.subtract.outer(zeros, poles)).min() >= least, variant.seed


def test_a_sampled_pass_band_holds_more_than_dc():
    assert all(variant.values["passed"] > 1 for variant in variants("problems/frequency-sampling-design", 30))


@pytest.mark.parametrize("seed", [71, 211, 276, 5009, *range(10)])
def test_the_window_design_reaches_its_own_attenuation(seed):
    variant = quizdsp.generate("problems/window-design", seed)
    rate, stop, wanted = (variant.values[name] for name in ("rate", "stop_hz", "attenuation"))
    window = "hann" if wanted < 44 else "hamming" if wanted < 53 else "blackman"
    length = int(next(part.reference for part in variant.parts if part.name == "length"))
    taps = signal.firwin(length, (variant.values["pass_hz"] + stop) / 2, window=window, scale=False, fs=rate)
    _, response = signal.freqz(taps, worN=np.linspace(stop, rate / 2, 2000), fs=rate)
    assert -20 * np.log10(np.abs(response).max()) >= wanted


@pytest.mark.parametrize("band", ["lowpass", "highpass", "bandpass", "bandstop"])
def test_a_digital_transformation_states_its_row_of_the_table(band):
    prompt = quizdsp.generate(f"iir/lowpass-to-{band}", 0).prompt
    assert r"\omega_p" in prompt.partition("table of transformations")[2]
