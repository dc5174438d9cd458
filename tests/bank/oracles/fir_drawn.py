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
