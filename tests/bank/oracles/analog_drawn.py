import numpy as np

from tests.bank.oracle import oracle


@oracle("analog/place-poles-from-magnitude")
def poles_from_magnitude(a, b, c):
    roots = 1j * np.roots(np.polymul([1, 0, a**2], [1, 0, 2 * (b**2 - c**2), 0, (b**2 + c**2) ** 2]))
    return {"poles": roots[roots.real < 0]}
