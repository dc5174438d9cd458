import numpy as np
import pytest
from scipy.signal import freqz

from quizdsp.dsp import pole_placement
from tests.dsp.comparing import FREQUENCIES, assert_all_close, assert_close


def response(b, a=1, w=FREQUENCIES):
    return freqz(b, a, np.asarray(w, float))[1]


def test_allpass():
    assert_all_close(pole_placement.allpass([0.5]), ([-0.5, 1], [1, -0.5]))
    assert_close(abs(response(*pole_placement.allpass([0.5j, 0.2 + 0.3j]))), np.ones(13))


@pytest.mark.parametrize("b", [[1, -2], [2, 1], [0, 1, -2, 4], [1, 2.5, 1], [1, 3j]])
def test_minimum_phase_and_allpass_factors_multiply_back(b):
    minimum, rest = pole_placement.minimum_phase(b), response(*pole_placement.allpass_part(b))
    assert (abs(np.roots(minimum)) < 1).all()
    assert_close(abs(rest), np.ones(13))
    assert_close(response(minimum) * rest, response(b))


def test_is_minimum_phase():
    systems = [([2, 1], [1, 0.3]), ([1, 2], [1]), ([1, 1], [1]), ([0, 2, 1], [1]), ([2, 1], [1, 3])]
    assert [pole_placement.is_minimum_phase(b, a) for b, a in systems] == [True, False, False, False, False]


def test_notch_and_resonator():
    assert_all_close(pole_placement.notch(np.pi / 3, 0.9), ([1, -1, 1], [1, -0.9, 0.81]))
    assert pole_placement.notch(np.pi / 2, 0.9)[0].tolist() == [1, 0, 1]
    b, a = pole_placement.resonator(1, 0.8)
    assert_close(abs(response(b, a, [1])), [1])
    assert_close(a, np.poly(0.8 * np.exp([1j, -1j])))
