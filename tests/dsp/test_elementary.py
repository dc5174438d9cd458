from math import cos, pi, sin

import numpy as np
import pytest
from scipy.special import comb

from quizdsp.dsp import DspError, elementary
from tests.dsp.comparing import assert_close, in_canonical_order


def test_decibel_landmarks():
    assert_close(elementary.db([-0.1, 0.01j, 0.5**0.5]), [-20, -40, -3.0103], atol=1e-5)
    assert_close(elementary.power_db(2), 3.0103, atol=1e-5)
    assert_close([elementary.from_db(-40), elementary.from_power_db(30)], [0.01, 1000])


def test_angles():
    assert_close([elementary.degrees(3 * pi), elementary.radians(-45)], [540, -pi / 4])
    assert_close(
        elementary.wrap_angle([pi, -pi, 11 * pi, -13 * pi, 1.5 * pi, -7]), [pi] * 4 + [-pi / 2, 2 * pi - 7]
    )
    assert elementary.wrap_angle(22 * pi) == 0
    ramp = -1.3 * np.arange(9)
    assert_close(elementary.unwrap_phase(np.angle(np.exp(1j * ramp))), ramp)
    assert (elementary.phasor(2, pi / 2), elementary.phasor(2, pi)) == (2j, -2)


@pytest.mark.parametrize(("value", "N"), [(8, 3), (-16, 4), (1j, 2), (3 - 4j, 5)])
def test_nth_roots_solve_their_polynomial(value, N):
    assert_close(elementary.nth_roots(value, N), in_canonical_order(np.roots([1, *[0] * (N - 1), -value])))


def test_series():
    assert [elementary.geometric_sum(2, 0, 3), elementary.geometric_sum(1, -2, 2)] == [15, 5]
    assert elementary.geometric_sum(1j, 0, 3) == 0
    assert_close(elementary.geometric_sum(-0.5, 2), sum((-0.5) ** n for n in range(2, 80)))
    assert_close([elementary.taylor_sin(1, 2), elementary.taylor_cos(1, 3)], [5 / 6, 13 / 24])
    assert_close([elementary.taylor_sin(2, 20), elementary.taylor_cos(2, 20)], [sin(2), cos(2)])
    with pytest.raises(DspError, match="converges only"):
        elementary.geometric_sum(-1)


def test_counting():
    assert [elementary.binomial(6, k) for k in range(-1, 8)] == comb(6, range(-1, 8)).tolist()
    assert [elementary.next_power_of_two(n) for n in (1, 2, 3, 64, 65)] == [1, 2, 4, 64, 128]
