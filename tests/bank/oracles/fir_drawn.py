import numpy as np
from scipy.linalg import null_space

from tests.bank.oracle import oracle


@oracle("fir/place-linear-phase-zeros")
def linear_phase_zeros(radius, twelfths, symmetric, odd):
    """Solves for the shortest taps that have the symmetry and the zero."""
    for length in range(3 if odd else 2, 9, 2):
        powers = (radius * np.exp(1j * np.pi * twelfths / 12)) ** -np.arange(length)
        mirror = np.eye(length) - (1 if symmetric else -1) * np.eye(length)[::-1]
        taps = null_space(np.vstack([mirror, powers.real, powers.imag]), rcond=1e-10)
        if taps.size:
            return {"zeros": np.roots(taps[:, 0])}
    raise AssertionError


@oracle("fir/draw-missing-taps")
def missing_taps(case, a, b, c):
    """Searches both symmetries and every middle tap for the one filter that fits the stated facts."""
    fits = {
        "odd-null": lambda h, dc, top: top == 0 != dc,
        "odd-both": lambda h, dc, top: not np.add(h, h[::-1]).any(),
        "even-pass": lambda h, dc, top: dc == 2 * (a + b + c),
        "even-stop": lambda h, dc, top: top == 2 * (a - b + c),
    }[case]
    candidates = {
        (a, b, *([middle] if case.startswith("odd") else [middle, sign * middle]), sign * b, sign * a)
        for sign in (1, -1)
        for middle in range(-9, 10)
        if sign > 0 or not middle or case.startswith("even")
    }
    (taps,) = (h for h in candidates if fits(h, sum(h), sum(h[::2]) - sum(h[1::2])))
    return {"h": (0, taps)}


@oracle("fir/place-truncated-exponential-zeros")
def truncated_exponential_zeros(N, a, gain):
    return {"zeros": np.roots(gain * float(a) ** np.arange(N))}
