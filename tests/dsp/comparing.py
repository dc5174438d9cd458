"""Comparisons and definitions that the numeric core's tests have in common."""

import numpy as np
from scipy.integrate import quad

FREQUENCIES = np.linspace(0.05, 3.1, 13)


def assert_close(actual, expected, atol=1e-10):
    """Equal in value and in shape, which NumPy's broadcasting would not notice."""
    assert np.shape(actual) == np.shape(expected)
    np.testing.assert_allclose(actual, expected, rtol=1e-8, atol=atol)


def assert_all_close(actual, expected, atol=1e-10):
    for actual_item, expected_item in zip(actual, expected, strict=True):
        assert_close(actual_item, expected_item, atol)


def in_canonical_order(values):
    return np.sort_complex(np.round(values, 11))


def integral(function, low, high, points=None):
    return quad(function, low, high, points=points, complex_func=True)[0]
