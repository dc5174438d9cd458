import numpy as np
import pytest

from quizdsp.dsp import DspError, Signal

X = Signal(-1, (1, 2, 3))
Y = Signal(1, (10, 20))


def test_samples_are_zero_outside_the_stored_indices():
    assert X.indices == range(-1, 2)
    assert [X.at(n) for n in (-(10**9), -2, -1, 1.0, 2)] == [0, 0, 1, 3, 0]


def test_arithmetic_lines_up_the_origins():
    results = [X + Y, X - Y, X * Y, np.float64(2) * X, X * 1j, X / 2, -X]
    assert [(result.start, *result.samples) for result in results] == [
        (-1, 1, 2, 13, 20),
        (-1, 1, 2, -7, -20),
        (-1, 0, 0, 30, 0),
        (-1, 2, 4, 6),
        (-1, 1j, 2j, 3j),
        (-1, 0.5, 1, 1.5),
        (-1, -1, -2, -3),
    ]


def test_real_samples_stay_real_and_noise_cancels():
    assert list(map(type, (Signal(0, (1, 2.0, 3j)) * Signal(0, (1, 1, 1j))).samples)) == [int, float, float]
    assert (Signal(0, (0.1 + 0.2,)) - Signal(0, (0.3,))).samples == (0,)


@pytest.mark.parametrize(
    ("operation", "cause"),
    [
        (lambda: Signal(0, ()), "at least one"),
        (lambda: Signal(10**9, (1,)), "from -4096 to 4096"),
        (lambda: Signal(-4000, (1,)) + Signal(4000, (1,)), "8001 samples"),
        (lambda: X * 1e200 * 1e200, "finite"),
        (lambda: X / 0, "divided by zero"),
        (lambda: X * [1], "expected a number"),
        (lambda: X.at(0.5), "whole number"),
    ],
)
def test_refusals(operation, cause):
    with pytest.raises(DspError, match=cause):
        operation()
