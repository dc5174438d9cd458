import numpy as np
from scipy import signal, special

from tests.bank.oracle import oracle
from tests.bank.oracles.measured_filters import (
    analog_response,
    butterworth_gain,
    chebyshev_ripple,
    cutoff_for_loss,
    decibels,
    in_s,
    least,
    root_between,
)


def _chebyshev_gain(order, eps, ratio):
    return abs(analog_response(*signal.cheby1(order, chebyshev_ripple(eps), 1, analog=True), ratio))


def _discrimination(pass_gain, stop_gain):
    """For a first-order filter d = k: the ratio of the frequencies at which it has the two gains."""
    return cutoff_for_loss(1, 1, -decibels(stop_gain)) / cutoff_for_loss(1, 1, -decibels(pass_gain))


@oracle("analog/butterworth-magnitude")
def butterworth_magnitude(order, cutoff, ratio):
    gain = butterworth_gain(order, cutoff, ratio * cutoff)
    return {"gain": gain, "loss": -decibels(gain)}


@oracle("analog/butterworth-passband-form")
def passband_form(order, eps, edge, ratio):
    cutoff = cutoff_for_loss(order, edge, chebyshev_ripple(eps))
    return {"cutoff": cutoff, "loss": -decibels(butterworth_gain(order, cutoff, ratio * edge))}


@oracle("analog/butterworth-order-db")
def order_from_decibels(pass_db, stop_db, pass_edge, stop_edge):
    order, cutoff = signal.buttord(pass_edge, stop_edge, pass_db, stop_db, analog=True)
    return {"order": order, "cutoff": cutoff}


@oracle("analog/butterworth-order-cutoff")
def order_from_cutoff(cutoff, ratio, stop_gain):
    order = least(lambda order: butterworth_gain(order, cutoff, ratio * cutoff) <= stop_gain)
    return {"order": order, "gain": butterworth_gain(order, cutoff, ratio * cutoff)}


@oracle("analog/butterworth-order-dk")
def order_from_gains(pass_gain, stop_gain, pass_edge, stop_edge):
    def stop_band_excess(order):
        return (1 + (pass_gain**-2 - 1) * (stop_edge / pass_edge) ** (2 * order)) ** -0.5 - stop_gain

    order, _ = signal.buttord(pass_edge, stop_edge, -decibels(pass_gain), -decibels(stop_gain), analog=True)
    return {"bound": root_between(stop_band_excess, 0, 30), "order": order}


@oracle("analog/discrimination-selectivity")
def discrimination_selectivity(pass_gain, stop_gain, pass_edge, stop_edge):
    return {"d": _discrimination(pass_gain, stop_gain), "selectivity": pass_edge / stop_edge}


@oracle("analog/butterworth-poles")
def butterworth_poles(order, cutoff):
    b, a = signal.butter(order, cutoff, analog=True)
    return {"poles": np.roots(a), "H": in_s(b, a)}


@oracle("analog/chebyshev-magnitude")
def chebyshev_magnitude(order, eps, edge, inside, outside):
    design = signal.cheby1(order, chebyshev_ripple(eps), edge, analog=True)
    in_band, out_of_band = (abs(analog_response(*design, x * edge)) ** 2 for x in (inside, outside))
    return {"in_band": in_band, "out_of_band": out_of_band}


@oracle("analog/chebyshev-polynomial")
def chebyshev_polynomial(order, inside, outside):
    return {"within": special.eval_chebyt(order, inside), "beyond": special.eval_chebyt(order, outside)}


@oracle("analog/chebyshev-ripple")
def ripple_parameter(ripple, other_eps):
    def eps_of(ripple):
        # With T_1(x) = x, the first-order filter has its pole at -1/eps.
        return -1 / signal.cheb1ap(1, ripple)[1][0].real

    other_ripple = root_between(lambda ripple: eps_of(ripple) - other_eps, 0.01, 6)
    return {"eps": eps_of(ripple), "other_ripple": other_ripple}


@oracle("analog/chebyshev-order-log")
def chebyshev_order_from_eps(eps, stop_gain, pass_edge, ratio):
    def stop_band_excess(order):
        return (1 + (eps * special.eval_chebyt(order, float(ratio))) ** 2) ** -0.5 - stop_gain

    order = least(lambda order: _chebyshev_gain(order, eps, ratio) <= stop_gain)
    return {"bound": root_between(stop_band_excess, 0.5, 20.5), "order": order}


@oracle("analog/chebyshev-order-dk")
def chebyshev_order_from_gains(pass_gain, stop_gain, pass_edge, ratio):
    losses = -decibels([pass_gain, stop_gain])
    order, _ = signal.cheb1ord(pass_edge, ratio * pass_edge, *losses, analog=True)
    return {"d": _discrimination(pass_gain, stop_gain), "order": order}


def _semi_axes(poles, order):
    """Fit an ellipse to poles whose foci are at +/- j: its major axis is a pole's summed distance to them."""
    major = (abs(poles[order // 2 - 1] - 1j) + abs(poles[order // 2 - 1] + 1j)) / 2
    return major, np.sqrt(major**2 - 1)


@oracle("analog/chebyshev-ellipse")
def chebyshev_ellipse(order, eps, edge):
    major, minor = _semi_axes(signal.cheb1ap(order, chebyshev_ripple(eps))[1], order)
    return {"major": edge * major, "minor": edge * minor}


@oracle("analog/chebyshev-poles")
def chebyshev_poles(order, major, minor):
    edge = np.sqrt(major**2 - minor**2)
    ripple = root_between(
        lambda ripple: edge * _semi_axes(signal.cheb1ap(order, ripple)[1], order)[1] - minor, 1e-4, 30
    )
    return {"poles": edge * signal.cheb1ap(order, ripple)[1]}


def _with_unit_edge(pole, edge):
    return signal.lp2lp([pole], [1, pole], 1 / edge)


@oracle("analog/lowpass-to-lowpass")
def lowpass_to_lowpass(lower_terms, edge, stretch):
    unit = signal.lp2lp(lower_terms[-1:], [1, *lower_terms], 1 / edge)
    return {"H": in_s(*signal.lp2lp(*unit, stretch * edge))}


@oracle("analog/lowpass-to-highpass")
def lowpass_to_highpass(pole, edge, new_edge):
    design = signal.lp2hp(*_with_unit_edge(pole, edge), new_edge)
    corner = root_between(lambda x: abs(analog_response(*design, x)) ** 2 - 0.5, 0.01, 1000)
    return {"H": in_s(*design), "corner": corner}


def _band_filter(transform, pole, edge, low, width):
    design = transform(*_with_unit_edge(pole, edge), np.sqrt(low * (low + width)), width)
    # The response is real at the peak of the band-pass filter and at the null of the band-stop one.
    centre = root_between(lambda x: analog_response(*design, x).imag, low, low + width)
    return {"H": in_s(*design), "centre": centre}


@oracle("analog/lowpass-to-bandpass")
def lowpass_to_bandpass(**draws):
    return _band_filter(signal.lp2bp, **draws)


@oracle("analog/lowpass-to-bandstop")
def lowpass_to_bandstop(**draws):
    return _band_filter(signal.lp2bs, **draws)
