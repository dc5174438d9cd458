"""A student who hears only the text alternatives can match the plots, and no option's text marks it out."""

import re

import numpy as np
import pytest
from scipy import signal

import quizdsp
from quizdsp import answers
from quizdsp.authoring.catalog import builtin_ids

MATCHING = [name for name in builtin_ids() if "/match-" in name]
# These two start from a formula, not from a figure.
FROM_ROOTS = sorted(set(MATCHING) - {"dft/match-tone-to-leakage", "spectrum/match-chirp-to-spectrogram"})
REPEATS = {"": 1, "double": 2, "triple": 3, "quadruple": 4}
NUMBER = r"−?[\d.]*π?(?:/\d+)?"


def heard(text):
    return re.search(r"!\[(.*)\]\(figure:", text).group(1).replace("about ", "").replace("\\", "")


def value(text):
    return complex(answers.read("complex", text).value)


def roots(alt, kind):
    found = re.findall(rf"a (?:(\S+) )?{kind} at (.+?)(?: \(|, | and |\. |\.$)", alt.partition("It shows")[2])
    return [value(at) for count, at in found for _ in range(REPEATS.get(count) or int(count.split("-")[1]))]


def readings(alt):
    """The places that a plot's description names, and the heights there."""
    if alt.startswith("Graph"):
        pairs = re.findall(rf"\(({NUMBER}), ({NUMBER})\)", alt)
    else:
        pairs = [pair[::-1] for pair in re.findall(rf" ({NUMBER}) at (?:n = )?({NUMBER})", alt)]
    return np.array([[value(text.rstrip(".")).real for text in pair] for pair in pairs]).T


def predicted(plane, plot, at):
    """What those poles and zeros would put on that plot, up to a gain."""
    zeros, poles = roots(plane, "zero"), roots(plane, "pole")
    if plot.startswith("Graph"):
        weights, poles, _ = signal.residue(np.poly(zeros), np.poly(poles))
        return (np.exp(np.outer(at, poles)) @ weights).real
    if plot.startswith("Stem"):
        radius = np.abs(poles).max() * (0.7 if "region inside" in plane else 1.4) or 1
        z = radius * np.exp(2j * np.pi * np.arange(256) / 256)
        H = np.polyval(np.atleast_1d(np.poly(zeros)), z) / np.polyval(np.poly(poles), z)
        return np.array([np.mean(H * z**n).real for n in at])
    H = (signal.freqs_zpk if "s-plane" in plane else signal.freqz_zpk)(zeros, poles, 1, at)[1]
    return np.exp(1j * np.angle(H / H[0])) if "∠" in plot else np.abs(H)


def misfit(first, second):
    plane, plot = (first, second) if first.startswith("Pole-zero") else (second, first)
    at, heights = readings(plot)
    expected = predicted(plane, plot, at)
    if "∠" in plot:
        return np.abs(expected - np.exp(1j * heights)).mean()
    return np.arccos(min(1, abs(expected @ heights) / np.linalg.norm(expected) / np.linalg.norm(heights)))


@pytest.mark.parametrize("template_id", FROM_ROOTS)
def test_the_descriptions_alone_lead_to_the_key(template_id):
    for seed in range(8):
        variant = quizdsp.generate(template_id, seed)
        part = variant.parts[0]
        misfits = {option.key: misfit(heard(variant.prompt), heard(option.text)) for option in part.options}
        right = [misfits.pop(key) for key in part.reference.split(", ")]
        assert 2 * max(right) < min(misfits.values()), (seed, right, misfits)


@pytest.mark.parametrize("template_id", MATCHING)
def test_options_are_described_alike_and_never_by_name(template_id):
    part = quizdsp.generate(template_id, 0).parts[0]
    alts = [heard(option.text) for option in part.options]
    assert len(set(alts)) == len(alts)
    assert len({alt.partition(". ")[0] for alt in alts}) == 1
    assert not any(name in alt for name in part.option_names for alt in alts)
