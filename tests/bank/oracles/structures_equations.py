"""Each structure is run sample by sample, and its equation is found from the signals that result."""

import numpy as np
from scipy import signal
from scipy.linalg import null_space

from tests.bank.oracle import oracle

X = np.random.default_rng(0).normal(size=60)


def _relation(**signals):
    """The one linear relation among signals, each given with the delays at which it may appear."""
    terms = [(name, delay) for name, (_, delays) in signals.items() for delay in delays]
    columns = [signals[name][0][5 - delay : len(X) - delay] for name, delay in terms]
    [weights] = null_space(np.column_stack(columns), rcond=1e-9).T
    found = {name: np.zeros(3) for name in signals}
    for (name, delay), weight in zip(terms, weights, strict=True):
        found[name][delay] = weight
    return found


def _least(y, b, a):
    """A drawn numerator may share a root with its denominator, which hides the equation from a fit."""
    np.testing.assert_allclose(y, signal.lfilter(b, a, X))
    return {"y": a, "x": -np.array(b)}


def _transposed(b, a):
    y, v1, v2 = np.zeros((3, len(X) + 1))
    for n, x in enumerate(X):
        y[n] = b[0] * x + v1[n - 1]
        v1[n] = b[1] * x - a[1] * y[n] + v2[n - 1]
        v2[n] = b[2] * x - a[2] * y[n]
    return y[:-1], v1[:-1], v2[:-1]


@oracle("structures/equation-from-direct-form-2")
def direct_form_2(a, b):
    w = np.zeros(len(X) + 2)
    for n, x in enumerate(X):
        w[n] = x - a[1] * w[n - 1] - a[2] * w[n - 2]
    y = np.convolve(w, b)[: len(X)]
    return {"inner": _relation(w=(w, range(3)), x=(X, [0])), "overall": _least(y, b, a)}


@oracle("structures/equation-from-transposed-form")
def transposed_form(a, b):
    return {"overall": _least(_transposed(b, a)[0], b, a)}


@oracle("structures/transposed-state-equations")
def transposed_states(a, b):
    """SciPy's `lfilter` is this structure, and gives its two states."""
    y = signal.lfilter(b, a, X)
    v1, v2 = np.transpose([signal.lfilter(b, a, X[: n + 1], zi=[0, 0])[1] for n in range(len(X))])
    return {
        "output": _relation(y=(y, [0]), x=(X, [0]), v1=(v1, [1])),
        "first": _relation(v1=(v1, [0]), x=(X, [0]), y=(y, [0]), v2=(v2, [1])),
        "second": _relation(v2=(v2, [0]), x=(X, [0]), y=(y, [0])),
    }


@oracle("structures/equation-from-lattice")
def lattice(K):
    f = g = X
    for k in K:
        late = np.concatenate([[0], g[:-1]])
        f, g = f + k * late, k * f + late
    return {
        "forward": _relation(y=(f, [0]), x=(X, range(3))),
        "inverse": _relation(y=(X, range(3)), x=(f, [0])),
    }
