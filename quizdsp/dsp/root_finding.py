"""Roots whose repeats come out equal.

An eigenvalue solver scatters a root of multiplicity m by about the m-th root of the machine precision: a
triple root is wrong in the fifth digit. The centre of the scatter is accurate, though, so a cluster is
replaced by its centre when the polynomial and its first m - 1 derivatives all vanish there.
"""

import cmath
from collections.abc import Sequence

import numpy as np

from quizdsp.dsp.limits import require
from quizdsp.dsp.noise import Array, canonical, snap

_ROUNDING = 1e-14
_SOLVER_ERROR = 1e-11


def find_roots(p: Array) -> Array:
    """The roots of a polynomial in descending powers, in canonical order."""
    kept = np.flatnonzero(p)
    require(kept.size, "every number is a root of the zero polynomial")
    coefficients = (p[kept[0] : kept[-1] + 1] / p[kept[0]]).tolist()
    at_origin = [0j] * (len(p) - 1 - int(kept[-1]))
    merged = _merge_repeats(coefficients, _estimates(coefficients))
    return canonical([complex(_shorten(root.real), _shorten(root.imag)) for root in merged] + at_origin)


def expand_roots(roots: Array) -> Array:
    """The monic polynomial with these roots."""
    coefficients, scale = np.ones(1), np.ones(1)
    for root in roots.tolist():
        coefficients = np.convolve(coefficients, [1, -root])
        scale = np.convolve(scale, [1, abs(root)])
    return snap(coefficients, scale)


def taylor_coefficients(p: Sequence[complex], centre: complex, count: int) -> list[complex]:
    """The first coefficients of p in ascending powers of (x - centre), by repeated synthetic division."""
    rest = list(p)
    found: list[complex] = []
    for _ in range(count):
        for position in range(1, len(rest)):
            rest[position] += centre * rest[position - 1]
        found.append(rest.pop() if rest else 0)
    return found


def taylor_scales(p: Sequence[complex], centre: complex, count: int) -> list[float]:
    """The size of the terms summed in each of `taylor_coefficients`."""
    return [size.real for size in taylor_coefficients([abs(c) for c in p], abs(centre), count)]


def _estimates(monic: list[complex]) -> list[complex]:
    if len(monic) <= 2:
        return [-constant for constant in monic[1:]]
    if len(monic) == 3:
        _, b, c = monic
        spread = cmath.sqrt(b * b - 4 * c)
        larger = max(-b + spread, -b - spread, key=abs) / 2  # The other sign would cancel digits.
        return [larger, c / larger]
    return list(np.roots(monic).tolist())


def _merge_repeats(p: list[complex], estimates: list[complex]) -> list[complex]:
    merged: list[complex] = []
    while estimates:
        seed = estimates[0]
        estimates = sorted(estimates, key=lambda root: abs(root - seed))
        root, multiplicity = _largest_cluster(p, estimates, merged)
        merged += [root] * multiplicity
        estimates = estimates[multiplicity:]
    return merged


def _largest_cluster(
    p: list[complex], nearest_first: list[complex], merged: list[complex]
) -> tuple[complex, int]:
    for size in range(len(nearest_first), 1, -1):
        members = nearest_first[:size]
        centre = sum(members) / size
        if _vanishes(p, centre, 1) and _are_nearest(members, nearest_first[size:] + merged, centre):
            centre = _polish(p, centre, size)
            if _vanishes(p, centre, size):
                return centre, size
    return nearest_first[0], 1


def _are_nearest(members: list[complex], others: list[complex], centre: complex) -> bool:
    """Two simple roots on either side of a double one also have their centre where p and p' vanish."""
    reach = max(abs(member - centre) for member in members)
    return all(abs(other - centre) > reach for other in others)


def _vanishes(p: list[complex], centre: complex, multiplicity: int) -> bool:
    values = taylor_coefficients(p, centre, multiplicity)
    scales = taylor_scales(p, centre, multiplicity)
    return all(abs(value) <= _ROUNDING * scale for value, scale in zip(values, scales, strict=True))


def _polish(p: list[complex], root: complex, multiplicity: int) -> complex:
    """One Newton step on the derivative in which the root is simple, unless it would leap elsewhere."""
    *_, value, slope = taylor_coefficients(p, root, multiplicity + 1)
    if abs(value) < 1e-4 * abs(slope * root):
        return root - value / (multiplicity * slope)
    return root


def _shorten(value: float) -> float:
    """0.5 for 0.49999999999999994, so that a formula may compare a root with the value it was built from."""
    short = float(f"{value:.6g}")
    return short if abs(short - value) <= _SOLVER_ERROR * abs(value) else value
