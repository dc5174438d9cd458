import numpy as np
from numpy import pi
from scipy import signal

from tests.bank.oracle import oracle
from tests.bank.oracles.sketching import downsampled, even, lines, low_pass, one_period, upsampled


@oracle("multirate/sketch-downsampled-spectrum")
def downsampled_spectrum(M, reach, centre, edge):
    return one_period(downsampled(even(reach * pi / 12 / M, M * centre, M * edge), M))


@oracle("multirate/sketch-upsampled-spectrum")
def upsampled_spectrum(L, twelfths, heights):
    return one_period(upsampled(even(L * twelfths * pi / 12, *heights), L))


@oracle("multirate/sketch-rate-converter")
def rate_converter(factors, twelfths, peak):
    up, down = factors
    filtered = low_pass(upsampled(even(twelfths * pi / 12, peak, 0), up), pi / max(factors), up)
    return one_period(downsampled(filtered, down))


@oracle("multirate/sketch-high-band")
def high_band(twelfths, middle, edge, centre):
    half = lines((0, centre), (pi / 2, middle), (twelfths * pi / 12, edge))
    return one_period(downsampled(lambda w: half(abs(w)) * (abs(w) > pi / 2), 2))


@oracle("multirate/sketch-one-channel-alias")
def one_channel_alias(twelfths, ends):
    cutoff = twelfths * pi / 12
    return one_period(low_pass(upsampled(downsampled(low_pass(even(pi, *ends), cutoff), 2), 2), cutoff, 2))


@oracle("multirate/draw-up-filter-down")
def up_filter_down(L, values, first, taps):
    """Padded to start at n = -6, which both factors divide."""
    down = 5 - L
    return {"y": (-6 * L // down, signal.upfirdn(taps, [0] * (6 + first) + values, L, down))}


@oracle("multirate/place-stretched-poles")
def stretched_poles(L, radius, side, twice, other):
    ring = np.roots([1, *[0] * (L - 1), -side * radius**L])
    return {"poles": [*ring, *(ring if twice else [other])]}
