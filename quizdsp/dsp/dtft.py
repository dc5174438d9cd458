"""The DTFT and the z-transform of finite sequences."""

import numpy as np

from quizdsp.dsp.arguments import Points, RealPoints, Samples
from quizdsp.dsp.limits import limit_terms, require
from quizdsp.dsp.noise import Array, snap
from quizdsp.dsp.registry import formula


def exponential_sum(values: Array, w: Array, start: float = 0) -> Array:
    """The sum of values[i] exp(-j w (start + i)) at each w."""
    limit_terms(values.size * w.size)
    phases = np.multiply.outer(w, start + np.arange(len(values)))
    return snap((np.exp(-1j * phases) * values).sum(axis=-1), abs(values).sum())


@formula
def dtft(x: Samples, w: RealPoints) -> Array:
    """X(e^jw) = sum of x[n] exp(-j w n), at one frequency in rad/sample or at a list of them."""
    return exponential_sum(x.to_array(), w, x.start)


@formula
def z_transform(x: Samples, z: Points) -> Array:
    """X(z) = sum of x[n] z^-n, at one point or at a list of them."""
    limit_terms(2 * len(x.samples) * z.size)
    require(z.all() or x.indices[-1] <= 0, "z = 0 is outside the region of convergence")
    terms = x.to_array() * np.power.outer(z, -np.array(x.indices))
    return snap(terms.sum(axis=-1), abs(terms).sum(axis=-1))
