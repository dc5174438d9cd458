from math import pi

import numpy as np
import pytest
import scipy.signal

from quizdsp.dsp import DspError, Signal, lti
from tests.dsp.comparing import FREQUENCIES, assert_all_close, assert_close

SYSTEMS = [([1, 2, 4], [1]), ([3, 0.3], [2, -1]), ([0, 1, 1j], [1, -0.9, 0.5, -0.1])]


@pytest.mark.parametrize(("b", "a"), SYSTEMS)
def test_time_responses(b, a):
    x = [1, -2.5, 3, 0, 0, 0]
    assert_close(lti.filter_output(b, a, x[:3], 6), scipy.signal.lfilter(b, a, x))
    assert_close(lti.filter_output(b, a, x, 2), scipy.signal.lfilter(b, a, x[:2]))
    assert_close(lti.impulse_response(b, a, 6), scipy.signal.lfilter(b, a, scipy.signal.unit_impulse(6)))
    assert_close(lti.step_response(b, a, 6), scipy.signal.lfilter(b, a, np.ones(6)))


def test_initial_conditions_and_origin():
    b, a, x = [1, 1], [1, -0.5, 0.2], (1, 0, 2)
    output = lti.filter_output(b, a, Signal(-2, x), past_outputs=[4, -3])
    assert output.start == -2
    assert_close(output.samples, scipy.signal.lfilter(b, a, x, zi=scipy.signal.lfiltic(b, a, [4, -3]))[0])


def test_a_small_tail_is_not_mistaken_for_noise():
    assert lti.impulse_response([1], [1, -0.5], 81)[80] == 2.0**-80


@pytest.mark.parametrize(("b", "a"), SYSTEMS)
def test_frequency_responses(b, a):
    H = scipy.signal.freqz(b, a, FREQUENCIES)[1]
    assert_close(lti.frequency_response(b, a, FREQUENCIES), H)
    assert_close(lti.transfer_value(b, a, np.exp(1j * FREQUENCIES)), H)
    assert_close(lti.magnitude_response(b, a, FREQUENCIES), abs(H))
    assert_close(lti.phase_response(b, a, FREQUENCIES), np.angle(H))
    assert_close(lti.group_delay(b, a, FREQUENCIES), scipy.signal.group_delay((b, a), FREQUENCIES)[1])


def test_phase_at_awkward_points():
    assert lti.phase_response([0, 1], [1], pi) == pi
    with pytest.raises(DspError, match="phase is undefined"):
        lti.group_delay([1, 1], [1], pi)


def test_zeros_and_poles_include_the_origin():
    assert lti.system_zeros([0, 1, 2], [1, 0, 0, 0.125]).tolist() == [-2, 0]
    assert lti.system_poles([1, 2, 3], [1, -0.5]).tolist() == [0, 0.5]
    zeros, poles = [-1, 2], [0.5j, -0.5j]
    assert_all_close(lti.from_zeros_poles(zeros, poles, 3), scipy.signal.zpk2tf(zeros, poles, 3))


def test_simplifying():
    assert_all_close(lti.normalise([1, 1], [4, -2]), ([0.25, 0.25], [1, -0.5]))
    b, a = [0, *(4 * np.poly([0.3, 2]))], 2 * np.poly([0.3, 0.3, 0.7])
    assert_all_close(lti.cancel_common_factors(b, a), ([0, 2, -4], [1, -1, 0.21]))


def test_stability_is_strict():
    denominators = ([1], [1, -0.999], [1, -1.2, 1], [1, -3, 3, -1], [1, -2.5, 1])
    assert [lti.is_stable(a) for a in denominators] == [True, True, False, False, False]
    assert_close([lti.pole_radius(a) for a in denominators], [0, 0.999, 1, 1, 2])
