import decimal

import numpy as np
import pytest
import scipy.signal

from quizdsp.dsp import DspError, quantisation
from tests.dsp.comparing import assert_close


@pytest.mark.parametrize(
    ("mode", "rule"),
    [("round", decimal.ROUND_HALF_UP), ("floor", decimal.ROUND_FLOOR), ("truncate", decimal.ROUND_DOWN)],
)
def test_quantising_agrees_with_decimal_arithmetic(mode, rule):
    values = [decimal.Decimal(n) / 100 for n in range(-100, 101)]
    expected = [float(value.quantize(decimal.Decimal("0.1"), rule)) for value in values]
    assert_close(quantisation.quantise(list(map(float, values)), 0.1, mode), expected)


def test_fixed_point_overflow():
    assert quantisation.fixed_point([0.3, 1.25, -2], 4).tolist() == [0.25, 0.875, -1]
    wrapped = np.arange(-300, 300).astype(np.int8) / 128
    assert_close(quantisation.fixed_point(np.arange(-300, 300) / 128, 8, "floor", "wrap"), wrapped)


def test_twos_complement():
    for level in range(-8, 8):
        word = np.binary_repr(level, 4)
        assert quantisation.twos_complement(level / 8, 4) == word
        assert quantisation.from_twos_complement(word) == level / 8


def test_noise_formulas():
    ramp = (np.arange(4000) + 0.5) / 1000
    assert quantisation.quantisation_noise(2) == pytest.approx(
        np.var(ramp - 2 * np.round(ramp / 2)), rel=1e-5
    )
    assert quantisation.quantisation_step(10, 3) == 1.25
    assert quantisation.sqnr_db(0.5, 2, 16) == pytest.approx(98.09, abs=0.005)


@pytest.mark.parametrize(("b", "a"), [([1, 2, 3], [1]), ([1], [2, -1]), ([1, 1j, 3], [1, -0.5j, 0.2, 0.1])])
def test_noise_gain_is_the_energy_of_the_impulse_response(b, a):
    h = scipy.signal.lfilter(b, a, scipy.signal.unit_impulse(3000))
    assert_close(quantisation.noise_gain(b, a), np.sum(abs(h) ** 2))


def test_an_unstable_filter_has_no_noise_gain():
    with pytest.raises(DspError, match="not stable"):
        quantisation.noise_gain([1], [1, -1])


def test_a_limit_cycle_never_dies_away():
    assert (8 * quantisation.limit_cycle(-0.5, 7 / 8, 1 / 8, 6)).tolist() == [7, -4, 2, -1, 1, -1]
