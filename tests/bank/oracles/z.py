import numpy as np
from scipy import signal

from tests.bank.oracle import oracle


@oracle("z/partial-fractions")
def partial_fractions(p, q):
    residues, poles, _ = signal.residue([1, 0], np.poly([p, q]))
    response = signal.lfilter([1], np.poly([p, q]), signal.unit_impulse(16))
    return {"A": residues[np.argmin(abs(poles - p))], "x": lambda n: response[n] if n >= 0 else 0}
