import numpy as np
import pytest
from scipy.signal import freqz

from quizdsp.dsp import linear_phase
from tests.dsp.comparing import FREQUENCIES, assert_close


@pytest.mark.parametrize(
    ("kind", "h"), [(1, [1, 2, 3, 2, 1]), (2, [1, 5, 5, 1]), (3, [1, 2, 0, -2, -1]), (4, [3, 1, -1, -3])]
)
def test_each_type(kind, h):
    assert linear_phase.linear_phase_type(h) == kind
    phase = np.exp(-0.5j * (len(h) - 1) * FREQUENCIES) * (1j if kind > 2 else 1)
    assert_close(linear_phase.amplitude_response(h, FREQUENCIES) * phase, freqz(h, worN=FREQUENCIES)[1])
    assert linear_phase.forced_zeros(kind) == tuple(z for z in (-1, 1) if np.polyval(h, z) == 0)


def test_a_centre_tap_spoils_antisymmetry():
    assert linear_phase.linear_phase_type([1, 2, -1]) == 0


def test_mirrored_zeros():
    assert_close(linear_phase.mirrored_zeros(1 + 1j), [0.5 - 0.5j, 0.5 + 0.5j, 1 - 1j, 1 + 1j])
    assert_close(linear_phase.mirrored_zeros(0.6 + 0.8j), [0.6 - 0.8j, 0.6 + 0.8j])
    assert_close(linear_phase.mirrored_zeros(-2), [-2, -0.5])
