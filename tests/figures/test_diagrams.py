import numpy as np
import pytest
from scipy import signal

from quizdsp.figures import (
    butterfly_diagram,
    cascade_diagram,
    chain_diagram,
    direct_form_diagram,
    fft_diagram,
    lattice_diagram,
    parallel_diagram,
)
from tests.figures.circuit import Circuit
from tests.figures.picture import Picture, value_of

W = 0.7
SOS = [[1, 2, 1, 1, -0.5, 0.25], [1, -1, 0, 1, 0.75, 0], [0.5, 0, 3, 1, 0, -0.2]]


def expected(b, a=1):
    return pytest.approx(signal.freqz(b, a, [W])[1][0])


@pytest.mark.parametrize("form", [1, 2, "transposed"])
@pytest.mark.parametrize(
    ("b", "a"),
    [
        ([1, 2, 3], [1, -0.5, 0.25]),
        ([0, 0.0675, 0, -1.143], [1, 0, -0.4128]),
        ([2], [1, 0.5, 0, 0.125]),
        ([0, 1], [2, -1]),
        ([1, -2, 0, 0.25, 0], [1]),
        ([0, 0, 3], [1]),
        ([1, 2, 3, 4, 0, 3, 2, 1], [1]),
        ([3], [1]),
    ],
)
def test_direct_form_is_wired_as_the_filter(b, a, form):
    assert Circuit(direct_form_diagram(b, a, form)).response(W) == expected(b, a)


@pytest.mark.parametrize(("form", "delays"), [(1, 5), (2, 3), ("transposed", 3)])
def test_only_form_one_keeps_two_delay_lines(form, delays):
    assert Picture(direct_form_diagram([1, 2, 3], [1, 0.5, 0.2, 0.1], form)).texts().count("z−1") == delays


def test_named_feedback_gains_are_negated():
    texts = Picture(direct_form_diagram(["b_0"], [1, "a_1", "-K", "p+q"])).texts()
    assert {"b0", "−a1", "K", "−(p+q)"} <= set(texts)


@pytest.mark.parametrize("form", [1, 2, "transposed"])
def test_cascade_multiplies_its_sections_across_folded_rows(form):
    drawn = Circuit(cascade_diagram(SOS, 0.125, form)).response(W)
    assert drawn == pytest.approx(0.125 * signal.sosfreqz(SOS, [W])[1][0])


@pytest.mark.parametrize("constant", [0, -2])
def test_parallel_adds_its_sections(constant):
    drawn = Circuit(parallel_diagram([[row[:3], row[3:]] for row in SOS], constant)).response(W)
    assert drawn == pytest.approx(constant + sum(signal.sosfreqz([row], [W])[1][0] for row in SOS))


def test_lattices_realise_the_textbook_polynomial():
    k, polynomial = [1 / 4, 1 / 2, 1 / 3], [1, 13 / 24, 5 / 8, 1 / 3]
    assert Circuit(lattice_diagram(k)).response(W) == expected(polynomial)
    assert Circuit(lattice_diagram(k, "all-pole")).response(W) == expected(1, polynomial)


@pytest.mark.parametrize("n", [2, 4, 8])
def test_fft_outputs_are_the_dft(n):
    x = [1, 2, -3, 4, 0, -1, 2, 1j][:n]
    written = Picture(fft_diagram(n, x, stages=n.bit_length() - 1)).labels("accent-fill")
    outputs = sorted((label.y, label.text) for label in written if label.anchor == "start")
    assert [value_of(text) for _, text in outputs] == pytest.approx(np.fft.fft(x), rel=5e-4)


def test_fft_has_bit_reversed_inputs_and_each_stages_twiddles():
    labels = sorted(Picture(fft_diagram(8)).labels(), key=lambda label: (label.x, label.y))
    assert "".join(label.text[2] for label in labels if label.text.startswith("x")) == "04261537"
    assert "".join(label.text[2] for label in labels if label.text.startswith("W")) == "000002020123"


def test_fft_hides_what_it_is_asked_to_in_the_text_too():
    drawing = fft_diagram(4, [11, 22, 33, 55], stages=1, order=False, twiddles=False)
    assert "44, −22, 77 and −33" in drawing.alt
    assert not any(secret in drawing.svg for secret in ("121", "x[2]", "W_4^1"))


def test_butterfly_puts_the_factor_and_the_minus_on_the_lower_line():
    labels = {label.text: label for label in Picture(butterfly_diagram(3, 1 - 2j, "W_8^3")).labels()}
    assert labels["3"].y < labels["1 − j2"].y < min(labels["W83"].y, labels["−1"].y)
    assert labels["W83"].x < labels["−1"].x


def test_chain_runs_left_to_right_and_stacks_its_branches():
    drawing = chain_diagram(["↑3", ["A", ["B", "C"]], "↓2"], "", "")
    at = {label.text: label for label in Picture(drawing).labels()}
    assert at["↑3"].x < at["B"].x < at["C"].x < at["↓2"].x
    assert at["↑3"].y == at["A"].y < at["B"].y == at["C"].y
    assert "(branch 2: a block B followed by a block C); then a block ↓2 (down-sampler)" in drawing.alt
