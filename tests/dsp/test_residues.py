from math import exp

import numpy as np
import pytest
import scipy.signal

from quizdsp.dsp import DspError, residues
from tests.dsp.comparing import assert_all_close, assert_close

SYSTEMS = [
    ([1], [2, -1.5, 0.25]),
    ([1, 2, 3], [1, -0.75, 0.125]),
    ([0, 1, 2, 3, 4], [1, -0.6, 0.25]),
    ([2, 3], np.poly([0.5, 0.5, 0.5, -0.2])),
    ([1, 0, 1], np.poly([0.3 + 0.4j, 0.3 - 0.4j] * 2)),
    ([1, 1j], [1, -0.5j]),
]


@pytest.mark.parametrize(("b", "a"), SYSTEMS)
def test_expansions_recombine_in_scipy(b, a):
    z = np.array([0.9j, 2, -1.5])
    new_b, new_a = scipy.signal.invres(*residues.residues_s(b, a))
    assert_close(np.polyval(new_b, z) / np.polyval(new_a, z), np.polyval(b, z) / np.polyval(a, z))
    new_b, new_a = scipy.signal.invresz(*residues.residues_z(b, a))
    assert_close(scipy.signal.freqz(new_b, new_a, 8)[1], scipy.signal.freqz(b, a, 8)[1])


def test_worked_examples():
    assert_all_close(residues.residues_z([1], [1, -0.75, 0.125]), ([-1, 2], [0.25, 0.5], []))
    assert_all_close(residues.residues_z([1, 2], [1, 0]), ([], [], [1, 2]))
    assert_all_close(residues.residues_s([1], [1, 1, 0, 0]), ([1, -1, 1], [-1, 0, 0], []))
    assert residues.residues_z([1, -0.3], np.poly([0.3, 0.7]))[0][0] == 0


@pytest.mark.parametrize(("b", "a"), SYSTEMS)
@pytest.mark.parametrize("radius", [None, 0.15, 0.4])
def test_inverse_z_matches_the_contour_integral(b, a, radius):
    z = (radius or 1) * np.exp(2j * np.pi * np.arange(512) / 512)
    X = np.polyval(b[::-1], 1 / z) / np.polyval(a[::-1], 1 / z)
    span = range(-4, 5)
    expected = [np.mean(X * z**n) for n in span]
    assert_close([residues.inverse_z(b, a, n, radius) for n in span], expected, atol=1e-8)


def test_inverse_laplace():
    times, b, a = np.linspace(0, 3, 7), [1, 3], np.poly([-1, -1, -2 + 1j, -2 - 1j])
    assert_close([residues.inverse_laplace(b, a, t) for t in times], scipy.signal.impulse((b, a), T=times)[1])
    assert residues.inverse_laplace(b, a, -1) == 0
    two_sided = [residues.inverse_laplace([-4], [1, 0, -4], t, sigma=0) for t in (-1, 0.5)]
    assert_close(two_sided, [exp(-2), exp(-1)])


def test_the_contour_must_avoid_the_poles():
    with pytest.raises(DspError, match="cannot hold a pole"):
        residues.inverse_z([1], [1, 0.5], 0, 0.5)
