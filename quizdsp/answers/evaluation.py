"""The value of a tree at one point."""

import cmath
import math
from collections.abc import Callable, Mapping
from fractions import Fraction

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.tree import (
    Call,
    Constant,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Variable,
    children,
    has_gate,
    walk,
)

CONSTANTS: Mapping[str, complex] = {"pi": math.pi, "e": math.e, "j": 1j}
_FLOAT_NOISE = 1e-15
ON_THE_EDGE = 1e-9
_EXACT_BITS = 1100


def _snapped(function: Callable[[complex], complex]) -> Callable[[complex], complex]:
    """sin(pi) is 0 rather than 1e-16, so that dividing by it is undefined."""

    def snapped(x: complex) -> complex:
        value = function(x)
        return 0.0 if abs(value) < _FLOAT_NOISE * min(abs(x), 1e6) else value

    return snapped


def _real(x: complex) -> float:
    if abs(x.imag) > ON_THE_EDGE * abs(x):
        raise ValueError(x)
    return x.real


_sin, _cos = _snapped(cmath.sin), _snapped(cmath.cos)
FUNCTIONS: Mapping[str, Callable[[complex], complex]] = {
    "sqrt": cmath.sqrt,
    "cbrt": lambda x: math.cbrt(_real(x)),
    "exp": cmath.exp,
    "ln": cmath.log,
    "log10": cmath.log10,
    "log2": lambda x: cmath.log(x, 2),
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _sin(x) / _cos(x),
    "cot": lambda x: _cos(x) / _sin(x),
    "sec": lambda x: 1 / _cos(x),
    "csc": lambda x: 1 / _sin(x),
    "asin": cmath.asin,
    "acos": cmath.acos,
    "atan": cmath.atan,
    "sinh": cmath.sinh,
    "cosh": cmath.cosh,
    "tanh": cmath.tanh,
    "coth": lambda x: 1 / cmath.tanh(x),
    "asinh": cmath.asinh,
    "acosh": cmath.acosh,
    "atanh": cmath.atanh,
    "abs": abs,
    "conj": lambda x: x.conjugate(),
    "Re": lambda x: x.real,
    "Im": lambda x: x.imag,
    "arg": lambda x: math.atan2(x.imag, x.real),
    "sinc": lambda x: _sin(math.pi * x) / (math.pi * x) if x else 1.0,
    "u": lambda x: float(_real(x) > -ON_THE_EDGE),
    "delta": lambda x: float(abs(x) < ON_THE_EDGE),
    "rect": lambda x: float(abs(x) < 0.5 + ON_THE_EDGE),
    "tri": lambda x: max(0.0, 1 - abs(x)),
    "sign": lambda x: x / abs(x) if x else 0.0,
    "floor": lambda x: float(math.floor(_real(x) + ON_THE_EDGE)),
    "ceil": lambda x: float(math.ceil(_real(x) - ON_THE_EDGE)),
    "factorial": lambda x: math.gamma(_real(x) + 1),
}


def value_at(node: Node, point: Mapping[str, complex]) -> complex:
    """Raises `ArithmeticError` or `ValueError` where the tree overflows or is undefined."""
    if isinstance(node, Number):
        return float(node.value)
    if isinstance(node, Product):
        return _product_at(node, point)
    if isinstance(node, Negative):
        return -value_at(node.operand, point)
    if isinstance(node, Sum):
        return _total([value_at(term, point) for term in node.terms])
    if isinstance(node, Variable):
        return point[node.name]
    if isinstance(node, Constant):
        return CONSTANTS[node.name]
    # Adding 0j clears a negative zero, which would put sqrt(-4) on the far side of the branch cut.
    if isinstance(node, Call):
        return FUNCTIONS[node.name](value_at(node.argument, point) + 0j)
    base, exponent = value_at(node.base, point) + 0j, value_at(node.exponent, point)
    return _finite(base**exponent if base.imag or exponent.imag else base.real**exponent.real)


def _total(terms: list[complex]) -> complex:
    """0.1 + 0.2 - 0.3 is 0, rather than a tiny value that must be met to 1%."""
    total = _finite(sum(terms))
    return 0.0 if abs(total) < _FLOAT_NOISE / 2 * max(map(abs, terms)) else total


def _product_at(node: Product, point: Mapping[str, complex]) -> complex:
    value: complex = 1.0
    try:
        for factor in node.factors:
            value *= value_at(factor, point)
        for divisor in node.divisors:
            value /= value_at(divisor, point)
        return _finite(value)
    except (ArithmeticError, ValueError):
        # u[n-1]/n is 0 at n = 0. Steps nested in further products are left out, to keep the retry linear.
        gates = (f for f in node.factors if point and has_gate(f) and not _holds_product_of_gates(f))
        if any(value_at(gate, point) == 0 for gate in gates):
            return 0.0
        raise


def _holds_product_of_gates(node: Node) -> bool:
    return any(isinstance(part, Product) and has_gate(part) for part in walk(node))


def _finite(value: complex) -> complex:
    if not cmath.isfinite(value):
        raise OverflowError
    return value


def constant_value(node: Node) -> complex:
    """The value of a tree without variables, with float noise cleared from its smaller part."""
    try:
        value = value_at(node, {})
        noise = 4 * _FLOAT_NOISE * abs(value)
    except (ArithmeticError, ValueError) as error:
        raise no_value(error) from None
    if abs(value.imag) <= noise:
        return value.real + 0.0
    return complex(0, value.imag) if abs(value.real) <= noise else value


def no_value(error: Exception) -> UnreadableAnswerError:
    if isinstance(error, OverflowError):
        return UnreadableAnswerError("This is too large to work out. Check the powers in it.")
    if isinstance(error, ZeroDivisionError):
        return UnreadableAnswerError("This is undefined: it divides by zero. Check the denominators.")
    return UnreadableAnswerError("This is undefined: a function is given a value that it cannot take.")


def exact_value(node: Node) -> Fraction | None:
    """The value as a fraction, if plain arithmetic of a modest size gives it. It must be defined."""
    if isinstance(node, Number):
        return Fraction(node.text or node.value) if node.value else Fraction(0)
    if not isinstance(node, Negative | Sum | Product | Power):
        return None
    operands = [value for child in children(node) if (value := exact_value(child)) is not None]
    if len(operands) < len(children(node)) or sum(map(_bits, operands)) > 8 * _EXACT_BITS:
        return None
    if isinstance(node, Negative):
        return -operands[0]
    if isinstance(node, Sum):
        return sum(operands, Fraction(0))
    if isinstance(node, Product):
        above, below = operands[: len(node.factors)], operands[len(node.factors) :]
        return Fraction(math.prod(above)) / math.prod(below)
    base, exponent = operands
    small = exponent.denominator == 1 and _bits(base) * abs(exponent) <= 2 * _EXACT_BITS
    return base**exponent.numerator if small else None


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())
