import numpy as np
import pytest
import scipy.signal
import scipy.special

from quizdsp.dsp import analog
from tests.dsp.comparing import FREQUENCIES, assert_all_close, assert_close, in_canonical_order

EPS_FOR_1_DB = 0.5088471399095875


@pytest.mark.parametrize("order", [1, 2, 3, 6])
@pytest.mark.parametrize("edge", [1, 2e4])
def test_prototypes_match_scipy(order, edge):
    Omega = edge * FREQUENCIES
    for family, arguments, design in [
        ("butterworth", (order, edge), scipy.signal.butter(order, edge, analog=True)),
        ("chebyshev", (order, EPS_FOR_1_DB, edge), scipy.signal.cheby1(order, 1, edge, analog=True)),
    ]:
        H = scipy.signal.freqs(*design, Omega)[1]
        poles = edge * in_canonical_order(np.roots(design[1]) / edge)
        assert_all_close(getattr(analog, family)(*arguments), design)
        assert_close(getattr(analog, f"{family}_poles")(*arguments), poles)
        assert_close(getattr(analog, f"{family}_magnitude")(*arguments, Omega), abs(H))
        assert_close(analog.analog_response(*design, Omega), H)


@pytest.mark.parametrize("specification", [(1, 2, 3, 20), (100, 150, 1, 40), (2, 9, 0.5, 33)])
def test_orders_match_scipy(specification):
    order, cutoff = scipy.signal.buttord(*specification, analog=True)
    assert analog.butterworth_order(*specification) == order
    assert_close(analog.butterworth_cutoff(order, specification[0], specification[2]), cutoff)
    assert analog.chebyshev_order(*specification) == scipy.signal.cheb1ord(*specification, analog=True)[0]


def test_published_bounds():
    losses = -20 * np.log10([0.9, 0.1])
    assert analog.discrimination(*losses) == pytest.approx(0.04868, abs=1e-5)
    assert analog.butterworth_order_bound(1, 2, *losses) == pytest.approx(4.361, abs=1e-3)
    assert analog.chebyshev_order_bound(1, 2, *losses) == pytest.approx(2.821, abs=1e-3)
    assert_close([analog.ripple_factor(1), analog.ripple_db(EPS_FOR_1_DB)], [EPS_FOR_1_DB, 1])


def test_a_specification_met_exactly_needs_no_extra_order():
    for order in range(1, 12):
        assert analog.butterworth_order(1, 3, 10 * np.log10(2), 10 * np.log10(1 + 9.0**order)) == order


def test_pole_geometry():
    assert_close(np.degrees(analog.pole_angles(3)), [120, 180, 240])
    major, minor = analog.chebyshev_axes(4, EPS_FOR_1_DB)
    poles = scipy.signal.cheb1ap(4, 1)[1]
    assert_close((poles.real / minor) ** 2 + (poles.imag / major) ** 2, np.ones(4))


@pytest.mark.parametrize("order", range(6))
def test_chebyshev_polynomials(order):
    x = [-2, -0.3, 0, 1, 1.5]
    assert_close(analog.chebyshev_polynomial(order, x), scipy.special.eval_chebyt(order, x))
    assert_close(analog.chebyshev_coefficients(order), scipy.special.chebyt(order).coeffs)


def test_stability_is_strict():
    denominators = ([1, 3, 2], [1, 1, 1, 1], [1, 0], [1, -1])
    assert [analog.is_stable_s(a) for a in denominators] == [True, False, False, False]
