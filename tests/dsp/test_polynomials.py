import itertools
import random

import numpy as np
import pytest

from quizdsp.dsp import polynomials
from tests.dsp.comparing import assert_all_close, assert_close, in_canonical_order


@pytest.mark.parametrize(
    "roots",
    [
        [],
        [0, 0, 3],
        [0.3, 0.3],
        [-1] * 8,
        [0.4, 0.5, 0.5, 0.6],
        [-0.9, -0.9, 0.7, 0.7, 0.7],
        [0.5 - 0.1j, 0.5, 0.5, 0.5 + 0.1j],
        [0.3 - 0.4j, 0.3 - 0.4j, 0.3 + 0.4j, 0.3 + 0.4j],
        [-0.7, -0.7, 0.4 - 0.2j, 0.4, 0.4, 0.4 + 0.2j],
        [0.4 - 0.1j, 0.4, 0.4, 0.4, 0.4 + 0.1j, 0.6],
        [-1j, 1j, 1],
        [-3e4, -3e4, -3e4, -2],
    ],
)
def test_short_roots_come_back_exactly_and_in_order(roots):
    found = polynomials.roots(np.atleast_1d(np.poly(roots)))
    assert found.tolist() == roots
    assert np.iscomplexobj(found) == np.iscomplexobj(roots)


def test_drawn_roots_keep_their_multiplicities():
    chooser = random.Random(1)
    for _ in range(300):
        roots = [complex(chooser.randint(-9, 9), chooser.choice([0, 0, 3, 4])) / 10 for _ in range(3)]
        roots = chooser.choices(roots, k=chooser.randint(2, 4))
        roots += [root.conjugate() for root in roots if root.imag]
        found = polynomials.roots(np.poly(roots))
        assert len(set(found.tolist())) == len(set(roots)), roots
        assert_close(found, in_canonical_order(roots), atol=1e-7)


def test_roots_on_either_side_of_a_repeated_one_stay_distinct():
    for centre, gap, repeats in itertools.product((-0.5, 0.2, 0.6), (0.1, 0.3j), (2, 3)):
        for other in ([], [-0.9, -0.9], [0.9]):
            roots = [centre] * repeats + [centre - gap, centre + gap, *other]
            assert_close(polynomials.roots(np.poly(roots)), in_canonical_order(roots))


def test_close_or_tiny_roots_are_kept_apart():
    assert_close(polynomials.roots(np.poly([0.5, 0.5001, 2])), [0.5, 0.5001, 2])
    assert_close(polynomials.roots([1, -1e8, 1e-8]), [1e-16, 1e8], atol=0)


def test_noise_is_judged_against_each_coefficient_s_own_terms():
    assert polynomials.poly_from_roots([0.1, 0.2, -0.3])[1] == 0
    assert polynomials.poly_from_roots([-1e5] * 4).tolist() == [1, 4e5, 6e10, 4e15, 1e20]


def test_arithmetic():
    assert polynomials.poly_multiply([1, 2], [1, -2]).tolist() == [1, 0, -4]
    assert polynomials.poly_power([1, 1], 4).tolist() == [1, 4, 6, 4, 1]
    assert polynomials.poly_add([1, 2, 3], [1, 1]).tolist() == [1, 3, 4]
    assert polynomials.poly_add([1, 2], [-1, 1]).tolist() == [3]
    assert polynomials.poly_add_z([1, 2, 3], [1, 1]).tolist() == [2, 3, 3]
    assert polynomials.poly_value([1, 0, 1], [1j, 2]).tolist() == [0, 5]
    assert [polynomials.poly_derivative(p).tolist() for p in ([2, 3, 4], [7])] == [[4, 3], [0]]
    assert_close(polynomials.poly_integral([3, 0, 1], -1, 2), 12)


@pytest.mark.parametrize(
    ("p", "q"), [([1, 2, 3, 4], [2, -1]), ([1, 2], [1, 2, 3]), ([1, 0, -1], [1, 1]), ([3], [2])]
)
def test_division(p, q):
    assert_all_close(polynomials.poly_divide(p, q), np.polydiv(p, q))
    assert_all_close(polynomials.poly_divide_z(p, q), np.polynomial.polynomial.polydiv(p, q))
