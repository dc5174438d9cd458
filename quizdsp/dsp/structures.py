"""Filter structures.

Cascade, parallel, feedback and frequency-sampling structures, in ascending powers of z^-1.
"""

from functools import reduce

import numpy as np

from quizdsp.dsp.arguments import (
    Denominator,
    Natural,
    Polynomial,
    Polynomials,
    RealDenominator,
    RealPolynomial,
    System,
    Taps,
)
from quizdsp.dsp.dft import twiddle
from quizdsp.dsp.limits import MAX_DEGREE, require
from quizdsp.dsp.noise import Array, snap, snap_number, snapped_convolution
from quizdsp.dsp.polynomials import poly_add_z, without_trailing_zeros
from quizdsp.dsp.registry import formula
from quizdsp.dsp.residues import expand_z
from quizdsp.dsp.root_finding import expand_roots, find_roots

Sections = tuple[Array, ...]


def _check_sections(numerators: list[Array], denominators: list[Array]) -> None:
    require(len(numerators) == len(denominators), "expected as many numerators as denominators")
    require(all(a[0] for a in denominators), "a denominator's first coefficient must not be zero")
    degree = max(sum(len(p) - 1 for p in side) for side in (numerators, denominators))
    require(degree <= MAX_DEGREE, f"the order would be {degree}, and the limit is {MAX_DEGREE}")


@formula
def cascade(numerators: Polynomials, denominators: Polynomials) -> System:
    """[b, a] of sections in series, as in cascade([b1, b2], [a1, a2])."""
    _check_sections(numerators, denominators)
    return reduce(snapped_convolution, numerators), reduce(snapped_convolution, denominators)


@formula
def parallel(numerators: Polynomials, denominators: Polynomials) -> System:
    """[b, a] of sections whose outputs are added, as in parallel([b1, b2], [a1, a2]). Nothing cancels."""
    _check_sections(numerators, denominators)
    b, a = numerators[0], denominators[0]
    for section_b, section_a in zip(numerators[1:], denominators[1:], strict=True):
        b = poly_add_z(snapped_convolution(b, section_a), snapped_convolution(section_b, a))
        a = snapped_convolution(a, section_a)
    return b, a


@formula
def feedback(b: Polynomial, a: Denominator, loop_b: Polynomial, loop_a: Denominator) -> System:
    """[b, a] of H / (1 + H G): negative feedback through G = loop_b / loop_a around H = b / a."""
    closed = poly_add_z(snapped_convolution(a, loop_a), snapped_convolution(b, loop_b))
    require(closed[0], "the loop has a gain of -1 without any delay, so it has no causal solution")
    return snapped_convolution(b, loop_a), closed


@formula
def section_count(order: Natural) -> int:
    """floor((order + 1) / 2), the number of second-order sections that a filter needs."""
    return (order + 1) // 2


def _real_factors(p: Array) -> Sections:
    roots = find_roots(without_trailing_zeros(p))
    real = roots[roots.imag == 0]
    groups = [np.array([root, root.conjugate()]) for root in roots[roots.imag > 0]]
    groups += [real[first : first + 2] for first in range(0, len(real), 2)]
    return tuple(map(expand_roots, groups))


@formula
def cascade_sections(b: RealDenominator, a: RealDenominator) -> tuple[float, Sections, Sections]:
    """[gain, numerators, denominators] of a cascade of real sections [1, c1, c2]; b[0] must not be zero.

    Conjugate pairs come first, by real part, then the real roots two at a time in ascending order. An odd
    root out gives [1, c1], and [1] makes up the numbers.
    """
    numerators, denominators = _real_factors(b), _real_factors(a)
    unity = (np.ones(1),) * max(len(numerators), len(denominators), 1)
    return b[0] / a[0], numerators + unity[len(numerators) :], denominators + unity[len(denominators) :]


@formula
def parallel_sections(b: RealPolynomial, a: RealDenominator) -> tuple[Array, Sections, Sections]:
    """[direct, numerators, denominators] of the parallel form of a system with distinct poles.

    A real pole gives [r] over [1, -p] and a conjugate pair [b0, b1] over [1, a1, a2], in the order of roots.
    direct is the polynomial part: [C] if B and A have equal degrees, and empty if B's is lower.
    """
    terms, direct = expand_z(b, a)
    require(all(term.power == 1 for term in terms), "the poles must be distinct")
    numerators, denominators = [], []
    for residue, pole, _ in terms:
        if pole.imag == 0:
            numerators.append(np.array([residue.real]))
            denominators.append(np.array([1, -pole.real]))
        elif pole.imag > 0:
            numerators.append(2 * snap([residue, -residue * pole.conjugate()]).real)
            denominators.append(expand_roots(np.array([pole, pole.conjugate()])))
    return direct, tuple(numerators), tuple(denominators)


@formula
def resonator_coefficients(H: Taps, k: Natural) -> tuple[complex, complex]:
    """[A_k, B_k] of the frequency-sampling resonator (A_k - B_k z^-1) / (1 - 2 cos(2 pi k/M) z^-1 + z^-2).

    H lists all M frequency samples. A_k = H[k] + H[M-k] and B_k = H[k] W_M^k + H[M-k] W_M^-k.
    """
    M = len(H)
    require(0 < 2 * k < M, f"a resonator's k lies strictly between 0 and M/2 = {M / 2:g}")
    A, B = H[k] + H[M - k], H[k] * twiddle(M, k) + H[M - k] * twiddle(M, -k)
    return snap_number(A, abs(H[k])), snap_number(B, abs(H[k]))


@formula
def frequency_sampling_sections(H: Polynomial) -> tuple[Sections, Sections]:
    """[numerators, denominators] of the branches that follow the comb (1 - z^-M) / M, for k = 0, ..., M/2.

    H lists all M frequency samples. k = 0 gives H[0] / (1 - z^-1), k = M/2 gives H[M/2] / (1 + z^-1), and
    the rest are the resonators of resonator_coefficients.
    """
    M = len(H)
    numerators, denominators = [], []
    for k in range(M // 2 + 1):
        cosine = twiddle(M, k).real
        if 2 * k % M:
            A, B = resonator_coefficients(H, k)
            numerators.append(snap([A, -B]))
            denominators.append(snap([1, -2 * cosine, 1]))
        else:
            numerators.append(snap([H[k]]))
            denominators.append(snap([1, -cosine]))
    return tuple(numerators), tuple(denominators)
