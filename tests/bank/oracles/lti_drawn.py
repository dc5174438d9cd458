import numpy as np
from scipy import signal

from tests.bank.oracle import oracle


@oracle("lti/draw-response-by-superposition")
def response_by_superposition(second, h, first, gap, weight):
    x2 = np.zeros(8)
    x2[:2] += 1, second
    x2[gap : gap + 2] += weight, weight * second
    return {"y2": (first, signal.lfilter(h, 1, x2))}
