"""Linear phase.

The four types of FIR filter, with their amplitude responses and zeros.
"""

from quizdsp.dsp.arguments import Length, Number, RealPoints, RealTaps
from quizdsp.dsp.dtft import exponential_sum
from quizdsp.dsp.limits import require
from quizdsp.dsp.noise import TOLERANCE, Array, canonical, canonical_key, snap_number
from quizdsp.dsp.registry import formula

_FORCED_ZEROS = {1: (), 2: (-1,), 3: (-1, 1), 4: (1,)}


@formula
def linear_phase_type(h: RealTaps) -> int:
    """The type 1 to 4 of a list of taps as it stands, or 0 if it has neither symmetry.

    1 and 2 are symmetric, 3 and 4 antisymmetric; 1 and 3 have an odd number of taps.
    """
    for first_type, mirror in ((1, h[::-1]), (3, -h[::-1])):
        if abs(h - mirror).max() <= TOLERANCE * abs(h).max():
            return first_type + (len(h) + 1) % 2
    return 0


@formula
def amplitude_response(h: RealTaps, w: RealPoints) -> Array:
    """The signed amplitude Hr(w) of a linear-phase filter with M taps.

    H(e^jw) = Hr(w) exp(-j w (M-1)/2) for types 1 and 2, and j times that for types 3 and 4.
    """
    kind = linear_phase_type(h)
    require(kind, "the taps are neither symmetric nor antisymmetric")
    centred = exponential_sum(h, w, -(len(h) - 1) / 2)
    return centred.real if kind <= 2 else centred.imag.copy()


@formula
def forced_zeros(kind: Length) -> tuple[int, ...]:
    """The zeros that every filter of linear-phase type 1, 2, 3 or 4 has."""
    require(kind in _FORCED_ZEROS, "the type is 1, 2, 3 or 4")
    return _FORCED_ZEROS[kind]


@formula
def mirrored_zeros(zero: Number) -> Array:
    """The distinct values among a zero, its conjugate and their reciprocals, sorted as by roots."""
    require(zero, "a zero at the origin has no reciprocal")
    images = (snap_number(z) for value in (zero, 1 / zero) for z in (value, value.conjugate()))
    return canonical({canonical_key(z): z for z in images}.values())
