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
