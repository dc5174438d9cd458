"""Polynomials as lists of coefficients.

Coefficients are in descending powers, as for s. Functions ending in _z take ascending powers of z^-1.
Products and non-zero roots are the same in both readings.
"""

import numpy as np

from quizdsp.dsp.arguments import Degree, Points, Polynomial, Real, ShortList, Taps
from quizdsp.dsp.limits import limit_terms, require
from quizdsp.dsp.noise import Array, snap, snap_number, snapped_convolution
from quizdsp.dsp.registry import formula
from quizdsp.dsp.root_finding import expand_roots, find_roots


def without_leading_zeros(p: Array) -> Array:
    kept = np.flatnonzero(p)
    return p[kept[0] :] if kept.size else p[:1]


def without_trailing_zeros(p: Array) -> Array:
    return without_leading_zeros(p[::-1])[::-1]


def padded(values: Array, length: int) -> Array:
    """Zeros appended up to a length; a tenth of the cost of np.pad."""
    return np.concatenate([values, np.zeros(length - len(values))])


def equal_lengths(p: Array, q: Array) -> tuple[Array, Array]:
    length = max(len(p), len(q))
    return padded(p, length), padded(q, length)


def evaluate(p: Array, x: Array) -> Array:
    limit_terms(p.size * x.size)
    return snap(np.polyval(p, x), np.polyval(abs(p), abs(x)))


def divide(p: Array, q: Array) -> tuple[Array, Array]:
    """Long division in descending powers. The remainder keeps its leading zeros."""
    steps = max(len(p) - len(q) + 1, 0)
    rest, divisor = p.tolist(), q.tolist()
    for step in range(steps):
        rest[step] /= divisor[0]
        for offset in range(1, len(divisor)):
            term = rest[step] * divisor[offset]
            rest[step + offset] = snap_number(rest[step + offset] - term, abs(term))
    return snap(rest[:steps]), snap(rest[steps:])


@formula
def roots(p: Polynomial) -> Array:
    """The roots of a polynomial, each as often as it repeats, sorted by real part and then imaginary part.

    Given coefficients of ascending powers of z^-1, these are the roots in z.
    """
    return find_roots(p)


@formula
def poly_from_roots(roots: ShortList) -> Array:
    """The coefficients of the product of (x - r), which are also those of the product of (1 - r z^-1)."""
    return expand_roots(roots)


@formula
def poly_multiply(p: Taps, q: Taps) -> Array:
    """The product of two polynomials, in either order of powers."""
    return snapped_convolution(p, q)


@formula
def poly_power(p: Polynomial, exponent: Degree) -> Array:
    """A polynomial raised to a whole power, in either order of powers."""
    power = np.ones(1)
    for _ in range(exponent):
        power = snapped_convolution(power, p)
    return power


@formula
def poly_add(p: Taps, q: Taps) -> Array:
    """The sum of two polynomials in descending powers."""
    return poly_add_z(p[::-1], q[::-1])[::-1]


@formula
def poly_add_z(p: Taps, q: Taps) -> Array:
    """The sum of two polynomials in ascending powers of z^-1."""
    p, q = equal_lengths(p, q)
    return without_trailing_zeros(snap(p + q, abs(p)))


@formula
def poly_divide(p: Polynomial, q: Polynomial) -> tuple[Array, Array]:
    """[quotient, remainder] of p / q in descending powers; the remainder's degree is below that of q."""
    require(q.any(), "the divisor must not be zero")
    quotient, remainder = divide(p, without_leading_zeros(q))
    return _at_least_zero(quotient), _at_least_zero(remainder)


def _at_least_zero(p: Array) -> Array:
    return without_leading_zeros(p) if p.size else np.zeros(1)


@formula
def poly_divide_z(p: Polynomial, q: Polynomial) -> tuple[Array, Array]:
    """[quotient, remainder] of p / q in ascending powers of z^-1, leaving a remainder of lower degree."""
    quotient, remainder = poly_divide(p[::-1], q[::-1])
    return quotient[::-1], remainder[::-1]


@formula
def poly_value(p: Taps, x: Points) -> Array:
    """The value at x of a polynomial in descending powers."""
    return evaluate(p, x)


@formula
def poly_derivative(p: Taps) -> Array:
    """The derivative of a polynomial in descending powers."""
    return _at_least_zero(np.polyder(p))


@formula
def poly_integral(p: Polynomial, low: Real, high: Real) -> complex:
    """The integral from low to high of a polynomial in descending powers, such as a moment of a density."""
    lower, upper = evaluate(np.polyint(p), np.array([low, high])).tolist()
    return snap_number(upper - lower, abs(upper))
