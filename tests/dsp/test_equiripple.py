import numpy as np
import pytest
from scipy import signal

from quizdsp.dsp import FUNCTIONS, DspError

equiripple = FUNCTIONS["equiripple"]


@pytest.mark.parametrize(
    ("length", "edges", "gains", "weights"),
    [
        (21, [0, 0.2, 0.35, 1], [1, 0], [1, 1]),
        (40, [0, 0.4, 0.5, 1], [2, 0], [1, 10]),
        (33, [0, 0.5, 0.6, 1], [0, 1], [5, 1]),
        (61, [0, 0.2, 0.28, 0.5, 0.58, 1], [0, 1, 0], [10, 1, 10]),
        (101, [0, 0.1, 0.15, 1], [1, 0], [1, 30]),
    ],
)
def test_taps_are_those_of_scipy(length, edges, gains, weights):
    wanted = signal.remez(length, edges, gains, weight=weights, fs=2, grid_density=64)
    np.testing.assert_allclose(equiripple(length, np.pi * np.array(edges), gains, weights), wanted, atol=2e-4)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((20, [0, 1, 2, np.pi], [0, 1], [1, 1]), "zero at pi"),
        ((21, [0, 2, 1, np.pi], [1, 0], [1, 1]), "must rise"),
        ((21, [0, 1, 2, np.pi], [1, 0], [1]), "each band"),
    ],
)
def test_an_impossible_request_is_refused(arguments, cause):
    with pytest.raises(DspError, match=cause):
        equiripple(*arguments)
