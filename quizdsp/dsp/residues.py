"""Partial fractions and inverse transforms.

Inverses in z and s are summed from the expansion, each pole on the side that the region of convergence sets.
"""

import cmath
import math
from collections import Counter
from typing import NamedTuple

from quizdsp.dsp.arguments import Denominator, Index, Polynomial, Positive, Real
from quizdsp.dsp.limits import require
from quizdsp.dsp.noise import TOLERANCE, Array, snap, snap_number
from quizdsp.dsp.polynomials import divide, without_leading_zeros, without_trailing_zeros
from quizdsp.dsp.registry import formula
from quizdsp.dsp.root_finding import find_roots, taylor_coefficients, taylor_scales


class Term(NamedTuple):
    """residue / (s - pole)^power, or residue / (1 - pole z^-1)^power."""

    residue: complex
    pole: complex
    power: int


def _terms(numerator: list[complex], poles: list[complex]) -> list[Term]:
    """The principal parts of numerator(x) / product of (x - pole), in the order of the poles."""
    terms = []
    for pole, multiplicity in Counter(poles).items():
        values = taylor_coefficients(numerator, pole, multiplicity)
        series = list(map(snap_number, values, taylor_scales(numerator, pole, multiplicity)))
        for other in poles:
            if other != pole:
                series = _divide_series(series, pole - other)
        terms += [Term(residue, pole, power) for power, residue in enumerate(reversed(series), 1)]
    return terms


def _divide_series(series: list[complex], offset: complex) -> list[complex]:
    """A power series in d, divided by (offset + d)."""
    quotient: list[complex] = [0]
    for coefficient in series:
        quotient.append(snap_number((coefficient - quotient[-1]) / offset, abs(coefficient / offset)))
    return quotient[1:]


def expand_s(b: Array, a: Array) -> tuple[list[Term], Array]:
    b = without_leading_zeros(b)
    return _terms((b / a[0]).tolist(), find_roots(a).tolist()), divide(b, a)[0]


def expand_z(b: Array, a: Array) -> tuple[list[Term], Array]:
    """Expands in v = z^-1, where c / (v - 1/p)^m is c (-p)^m / (1 - p v)^m."""
    b, a = without_trailing_zeros(b), without_trailing_zeros(a)
    poles = find_roots(a).tolist()
    in_v = _terms((b[::-1] / a[-1]).tolist(), [1 / pole for pole in poles])
    terms = [
        Term(term.residue * (-pole) ** term.power, pole, term.power)
        for term, pole in zip(in_v, poles, strict=True)
    ]
    return terms, divide(b[::-1], a[::-1])[0][::-1]


def _as_lists(terms: list[Term], direct: Array) -> tuple[Array, Array, Array]:
    return snap([term.residue for term in terms]), snap([term.pole for term in terms]), direct


def _total(values: list[complex]) -> complex:
    return snap_number(sum(values), sum(map(abs, values)))


@formula
def residues_s(b: Polynomial, a: Denominator) -> tuple[Array, Array, Array]:
    """[r, p, k] with B(s) / A(s) = sum of r[i] / (s - p[i]) + K(s), in descending powers of s.

    Poles are sorted as by roots. The terms of a repeated pole have powers 1, 2, ... in turn. k is empty if
    the function is strictly proper.
    """
    return _as_lists(*expand_s(b, a))


@formula
def residues_z(b: Polynomial, a: Denominator) -> tuple[Array, Array, Array]:
    """[r, p, k] with B(z) / A(z) = sum of r[i] / (1 - p[i] z^-1) + k[0] + k[1] z^-1 + ...

    Poles are sorted as by roots. The terms of a repeated pole have powers 1, 2, ... in turn. k is empty if B
    has the lower degree.
    """
    return _as_lists(*expand_z(b, a))


@formula
def inverse_z(b: Polynomial, a: Denominator, n: Index, radius: Positive | None = None) -> complex:
    """x[n] for X(z) = B(z) / A(z), whose region of convergence holds |z| = radius; by default x is causal."""
    terms, direct = expand_z(b, a)
    values = [direct[n].item()] if 0 <= n < len(direct) else []
    for residue, pole, power in terms:
        right_sided = _is_right_sided(abs(pole), radius)
        if right_sided == (n >= 0):
            growth = math.prod(range(n + 1, n + power)) / math.factorial(power - 1)
            values.append((residue if right_sided else -residue) * growth * pole**n)
    return _total(values)


@formula
def inverse_laplace(b: Polynomial, a: Denominator, t: Real, sigma: Real | None = None) -> complex:
    """x(t) for X(s) = B(s) / A(s), whose region of convergence holds Re(s) = sigma; by default x is causal.

    At t = 0 it gives the limit from the right, without any impulses.
    """
    return laplace_value(expand_s(b, a)[0], t, sigma)


def laplace_value(terms: list[Term], t: float, sigma: float | None = None) -> complex:
    values = []
    for residue, pole, power in terms:
        right_sided = _is_right_sided(pole.real, sigma)
        if right_sided == (t >= 0):
            growth = t ** (power - 1) / math.factorial(power - 1)
            values.append((residue if right_sided else -residue) * growth * cmath.exp(pole * t))
    return _total(values)


def _is_right_sided(position: float, contour: float | None) -> bool:
    if contour is None:
        return True
    require(
        not math.isclose(position, contour, rel_tol=TOLERANCE), "a region of convergence cannot hold a pole"
    )
    return position < contour
