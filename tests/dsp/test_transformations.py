from math import pi

import pytest
from scipy.signal import cheby1

from quizdsp.dsp import transformations
from tests.dsp.comparing import assert_all_close, assert_close

BANDS = [("lowpass", [2]), ("highpass", [1.7]), ("bandpass", [0.6, 1.3]), ("bandstop", [0.6, 1.3])]


@pytest.mark.parametrize("order", [1, 2, 5])
@pytest.mark.parametrize(("band", "edges"), BANDS)
def test_transformed_prototypes_equal_direct_designs(order, band, edges):
    in_s = getattr(transformations, f"analog_to_{band}")(*cheby1(order, 1, 3, analog=True), 3, *edges)
    in_z = getattr(transformations, f"digital_to_{band}")(*cheby1(order, 1, 0.9, fs=2 * pi), 0.9, *edges)
    target = edges if len(edges) == 2 else edges[0]
    assert_all_close(in_s, cheby1(order, 1, target, band, analog=True))
    assert_all_close(in_z, cheby1(order, 1, target, band, fs=2 * pi))


def test_parameters_have_the_signs_of_the_stated_substitutions():
    assert_close(transformations.lowpass_parameter(0.2 * pi, 0.6 * pi), -0.618, atol=1e-3)
    assert_close(transformations.highpass_parameter(0.2 * pi, 0.6 * pi), -0.382, atol=1e-3)
    assert_close(transformations.bandpass_parameters(0.2 * pi, 0.2 * pi, 0.4 * pi), (0.618, 0), atol=1e-3)
    assert_close(transformations.bandstop_parameters(0.2 * pi, 0.2 * pi, 0.4 * pi), (1.118, 0.809), atol=1e-3)
