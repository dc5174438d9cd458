"""The functions of one number that may also stand in an expression, under the names students type."""

import cmath
import math
from collections.abc import Callable

from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.formula.scalars import Number, clean, real, same


def _periodic(function: Callable[[complex], complex]) -> Callable[[Number], Number]:
    """Make the zeros exact: sin(pi) is 0, while sin(1e-20) stays tiny."""
    return lambda x: clean(function(x), abs(x))


_sin = _periodic(cmath.sin)
_cos = _periodic(cmath.cos)


def _positive_log(function: Callable[[float], float]) -> Callable[[Number], Number]:
    def log(x: Number) -> Number:
        if real(x) <= 0:
            raise FormulaError(f"The logarithm of {x:g} is undefined.")
        return 0 if same(x, 1) else function(real(x))

    return log


def _sinc(x: Number) -> Number:
    return _sin(math.pi * x) / (math.pi * x) if x else 1


ELEMENTARY: dict[str, Callable[[Number], Number]] = {
    "sqrt": cmath.sqrt,
    "exp": cmath.exp,
    "ln": cmath.log,
    "log10": _positive_log(math.log10),
    "log2": _positive_log(math.log2),
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _sin(x) / _cos(x),
    "asin": cmath.asin,
    "acos": cmath.acos,
    "atan": cmath.atan,
    "sinh": cmath.sinh,
    "cosh": cmath.cosh,
    "tanh": cmath.tanh,
    "asinh": cmath.asinh,
    "acosh": cmath.acosh,
    "atanh": cmath.atanh,
    "abs": abs,
    "conj": lambda x: x.conjugate(),
    "Re": lambda x: x.real,
    "Im": lambda x: x.imag,
    "arg": lambda x: cmath.phase(clean(x)),
    "sinc": _sinc,
    "u": lambda x: int(real(x) >= 0),
    "delta": lambda x: int(x == 0),
}
