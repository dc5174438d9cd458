import numpy as np
import pytest
import scipy.fft
from scipy.signal import butter, freqz

from quizdsp.dsp import DspError, structures
from tests.dsp.comparing import FREQUENCIES, assert_all_close, assert_close

SYSTEMS = [butter(5, 0.3), ([1, 2, 3], [1, -0.75, 0.125]), ([2, 1], [2, -1, 0.5, -0.25]), ([1, 0, 0, 2], [1])]


def response(b, a):
    return freqz(b, a, FREQUENCIES)[1]


def test_connections():
    numerators, denominators = [[1, 2], [3]], [[1, -0.5], [2, 0.1, 0.3]]
    H, G = map(response, numerators, denominators)
    assert_close(response(*structures.cascade(numerators, denominators)), H * G)
    assert_close(response(*structures.parallel(numerators, denominators)), H + G)
    closed = structures.feedback(numerators[0], denominators[0], numerators[1], denominators[1])
    assert_close(response(*closed), H / (1 + H * G))


@pytest.mark.parametrize(("b", "a"), SYSTEMS)
def test_cascade_sections_are_real_and_multiply_back(b, a):
    gain, numerators, denominators = structures.cascade_sections(b, a)
    assert all(np.isrealobj(p) and len(p) <= 3 for p in numerators + denominators)
    assert len(numerators) == len(denominators) == structures.section_count(max(len(b), len(a)) - 1)
    assert_close(gain * np.prod(list(map(response, numerators, denominators)), axis=0), response(b, a))


@pytest.mark.parametrize(("b", "a"), SYSTEMS)
def test_parallel_sections_are_real_and_add_back(b, a):
    direct, numerators, denominators = structures.parallel_sections(b, a)
    assert all(np.isrealobj(p) and len(p) <= 3 for p in numerators + denominators)
    assert_close(response([*direct, 0], 1) + sum(map(response, numerators, denominators)), response(b, a))


def test_parallel_sections_refuse_repeated_poles():
    with pytest.raises(DspError, match="distinct"):
        structures.parallel_sections([1], [1, -1, 0.25])


@pytest.mark.parametrize("h", [[1, 2, 3], [1, 2, 3, 4], [1, -2, 3, 4, 5]])
def test_frequency_sampling_structure_realises_the_taps(h):
    M = len(h)
    branches = sum(map(response, *structures.frequency_sampling_sections(scipy.fft.fft(h))))
    assert_close(branches * (1 - np.exp(-1j * M * FREQUENCIES)) / M, response(h, 1))


def test_resonator_coefficients():
    assert_all_close(structures.resonator_coefficients([10, -2 + 2j, -2, -2 - 2j], 1), (-4, 4))
