"""Spectra and signals as plain functions, for the oracles of drawn answers."""

import numpy as np


def lines(*points):
    """Straight lines through the points, and zero outside them."""
    xs, ys = zip(*points, strict=True)
    return lambda at: np.interp(at, xs, ys, left=0, right=0)


def even(edge, centre, at_edge):
    return lines((-edge, at_edge), (0, centre), (edge, at_edge))


def repeated(function, period):
    return lambda at: function(at - period * np.arange(-12, 13)).sum()


def low_pass(function, cutoff, gain=1):
    return lambda at: gain * function(at) * (np.abs(at) < cutoff)


def times_cosine(spectrum, carrier, amplitude=1):
    return lambda f: amplitude * (spectrum(f - carrier) + spectrum(f + carrier)) / 2


def periodic(spectrum):
    """A DTFT at any frequency, from its period about 0."""
    return lambda w: spectrum((w + np.pi) % (2 * np.pi) - np.pi)


def downsampled(spectrum, factor):
    return lambda w: sum(periodic(spectrum)((w - 2 * np.pi * k) / factor) for k in range(factor)) / factor


def upsampled(spectrum, factor):
    return lambda w: periodic(spectrum)(factor * w)


def one_period(spectrum):
    return {"spectrum": (spectrum, -np.pi, np.pi)}


def modes(samples, count):
    """The poles of a sum of `count` exponentials, by Prony's method."""
    rows = np.lib.stride_tricks.sliding_window_view(samples, count + 1)
    return np.roots([1, *np.linalg.lstsq(rows[:, -2::-1], -rows[:, -1], rcond=None)[0]])
