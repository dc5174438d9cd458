import numpy as np

from tests.bank.oracle import oracle
from tests.bank.oracles.sketching import modes


@oracle("laplace/place-poles-of-two-sided-signal", rtol=1e-3)
def poles_of_two_sided_signal(a, b, w0, power):
    """Each side's exponents are measured from its samples."""
    t = 0.2 * np.arange(12)
    right = modes(t**power * np.exp(-a * t), power + 1)
    left = modes(np.exp(b * (t - 3)) * np.cos(w0 * (t - 3)), 2)
    return {"poles": np.log([*right, *left]) / 0.2}
