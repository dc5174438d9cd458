"""Each system is written in state space, from its physics or its wiring, and SciPy finds its equation."""

import numpy as np
from scipy import signal

from tests.bank.oracle import oracle


def _equation(A, B, C, D):
    b, a = signal.ss2tf(A, np.transpose([B]), [C], D)
    return {"y": a[::-1], "x": -b[0][::-1]}


@oracle("laplace/equation-of-rc-circuit")
def rc_circuit(R1, R2, C, held, step):
    def slope(y, x):
        return ((x - y) / (R1 * 1e3) - y / (R2 * 1e3)) / (C * 1e-6)

    return {"circuit": _equation([[slope(1, 0)]], [slope(0, 1)], [1], 0), "slope": slope(held, step)}


@oracle("laplace/equation-of-rlc-circuit")
def rlc_circuit(R, L, C, across):
    """The states are the current and the capacitor's voltage."""
    A = [[-R / L, -1 / L], [1 / C, 0]]
    output = {"resistor": ([R, 0], 0), "inductor": ([-R, -1], 1), "capacitor": ([0, 1], 0)}[across]
    return {"circuit": _equation(A, [1 / L, 0], *output), "damping": R / 2 * np.sqrt(C / L)}


@oracle("laplace/equation-from-block-diagram")
def block_diagram(gain, c, p, q, direct):
    return {"system": _equation([[-p, 0], [c, -q]], [gain, 0], [direct, 1], 0)}


@oracle("laplace/equation-from-free-response")
def free_response(p, q, A, B, held, dc):
    def y(t):
        return A * np.exp(-p * t) + B * np.exp(-q * t)

    lags = _equation([[-p, 0], [q, -q]], [p, 0], [0, dc], 0)
    return {"system": lags, "state": [y(0), y(1e-20j).imag / 1e-20]}
