import pytest
import scipy.signal

from quizdsp.dsp import DspError, lattice
from tests.dsp.comparing import assert_all_close, assert_close

A, K = [1, 13 / 24, 5 / 8, 1 / 3], [1 / 4, 1 / 2, 1 / 3]


def test_a_three_stage_lattice():
    assert_close(lattice.from_reflection(K), A)
    assert_close(lattice.reflection_coefficients([24, 13, 15, 8]), K)
    assert_all_close(lattice.lattice_polynomials(A), ([1], [1, 1 / 4], [1, 3 / 8, 1 / 2], A))


def test_a_simulated_lattice_ladder_is_the_filter():
    b, x = [1, 2, 2, 1], [1, 0, -2, 3, 0, 0]
    ladder, backward, outputs = lattice.ladder_coefficients(b, A), [0] * 4, []
    for forward in x:
        for m in (2, 1, 0):
            forward -= K[m] * backward[m]
            backward[m + 1] = K[m] * forward + backward[m]
        backward[0] = forward
        outputs.append(ladder @ backward)
    assert_close(outputs, scipy.signal.lfilter(b, A, x))


def test_a_linear_phase_filter_has_no_lattice():
    with pytest.raises(DspError, match="1 or -1"):
        lattice.reflection_coefficients([1, 3, 1])
