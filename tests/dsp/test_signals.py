from math import pi

import pytest
import scipy.signal

from quizdsp.dsp import DspError, Signal, signals
from tests.dsp.comparing import assert_close

X = Signal(-1, (1, 2j, -3, 4))
H = Signal(2, (2, 1 - 1j, 5))
SPAN = range(-9, 10)


@pytest.mark.parametrize(
    ("result", "definition"),
    [
        (signals.shift(X, -3), lambda n: X.at(n + 3)),
        (signals.time_reverse(X), lambda n: X.at(-n)),
        (signals.even_part(X), lambda n: (X.at(n) + X.at(-n)) / 2),
        (signals.odd_part(X), lambda n: (X.at(n) - X.at(-n)) / 2),
        (signals.first_difference(X), lambda n: X.at(n) - X.at(n - 1)),
        (signals.convolve(X, H), lambda n: sum(X.at(k) * H.at(n - k) for k in SPAN)),
        (signals.correlate(X, H), lambda lag: sum(X.at(n) * H.at(n - lag).conjugate() for n in SPAN)),
        (signals.autocorrelate(X), lambda lag: sum(X.at(n) * X.at(n - lag).conjugate() for n in SPAN)),
    ],
)
def test_operations_match_their_definitions(result, definition):
    assert_close([result.at(n) for n in SPAN], [definition(n) for n in SPAN])


def test_reading_a_signal():
    x = signals.signal([0, 5, 0, 7, 0], -2)
    assert (signals.first_index(x), signals.last_index(x), signals.value_at(x, 1)) == (-2, 2, 7)
    assert signals.indices(x).tolist() == [-2, -1, 0, 1, 2]
    assert (signals.samples(x), signals.samples(x, 1, 4)) == ((0, 5, 0, 7, 0), (7, 0, 0, 0))
    assert (signals.trim(x), signals.trim(x * 0)) == (Signal(-1, (5, 0, 7)), Signal(0, (0,)))
    assert signals.running_sum(x) == Signal(-2, (0, 5, 5, 12, 12))


def test_lists_give_arrays_unless_a_signal_is_among_them():
    assert signals.convolve([1, 2, 3], [1, 1]).tolist() == [1, 3, 5, 3]
    assert signals.convolve([1, 2, 3], Signal(0, (1, 1))) == Signal(0, (1, 3, 5, 3))
    assert_close(signals.correlate([1, 2, 3], [1, 4]), scipy.signal.correlate([1, 2, 3], [1, 4]))
    assert signals.shift([1, 2], 2).tolist() == [0, 0, 1, 2]
    with pytest.raises(DspError, match="to advance it"):
        signals.shift([1, 2], -1)


def test_convolution_terms_are_the_overlapping_products():
    for n in SPAN:
        expected = tuple((k, X.at(k), H.at(n - k)) for k in SPAN if X.at(k) * H.at(n - k))
        assert signals.convolution_terms(X, H, n) == expected


def test_energy_and_power():
    assert (signals.energy([2, -1, 3, 0, -2]), signals.average_power([3 + 4j, 1])) == (18, 13)


def test_periods():
    frequencies = (0, pi, 3 * pi / 7, -6 * pi / 7, 1, [pi / 4, pi / 3], [pi, 2])
    assert [signals.fundamental_period(w) for w in frequencies] == [1, 2, 14, 7, 0, 24, 0]
    assert_close([signals.common_period([0.4, 0.6]), signals.common_period([1, pi])], [1.2, 0])
