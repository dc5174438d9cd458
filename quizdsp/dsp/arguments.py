"""The types of formula arguments. Each carries the check that `registry.formula` applies to it."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any

import numpy as np

from quizdsp.dsp.curve import MAX_CORNERS, Curve, Pair
from quizdsp.dsp.limits import MAX_DEGREE, MAX_SAMPLES, MAX_TAPS, DspError, require
from quizdsp.dsp.noise import Array
from quizdsp.dsp.scalars import LARGEST_EXACT_INTEGER, as_number, as_real, as_whole
from quizdsp.dsp.sequence import Signal

_LISTS = (list, tuple, range, np.ndarray)


def _between(value: object, low: float, high: float, wording: str) -> float:
    number = as_real(value)
    if not low < number < high:
        raise DspError(f"expected {wording}, not {number:g}")
    return number


def _items(value: Any, shortest: int, longest: int) -> Sequence[Any]:
    if not isinstance(value, _LISTS):
        raise DspError(f"expected a list, not a value of type {type(value).__name__}")
    if not shortest <= len(value) <= longest:
        raise DspError(f"expected a list of {shortest} to {longest} items, not {len(value)}")
    return value.tolist() if isinstance(value, np.ndarray) else value


def _vector(value: object, shortest: int = 1, longest: int = MAX_SAMPLES) -> Array:
    if isinstance(value, Signal):
        require(value.start >= 0, "expected samples from n = 0 on, but the signal starts earlier")
        value = value.over(range(value.indices.stop))
    return np.array([as_number(item) + 0.0 for item in _items(value, shortest, longest)])


def _real_vector(value: object, shortest: int = 1, longest: int = MAX_SAMPLES) -> Array:
    return _only_real(_vector(value, shortest, longest))


def _only_real(values: Array) -> Array:
    require(values.dtype.kind != "c", "expected real numbers")
    return values


def _polynomial(value: object) -> Array:
    return _vector(value, longest=MAX_DEGREE + 1)


def _real_polynomial(value: object) -> Array:
    return _only_real(_polynomial(value))


def _denominator(value: object) -> Array:
    coefficients = _polynomial(value)
    require(coefficients[0], "the first coefficient must not be zero")
    return coefficients


def _points(value: object) -> Array:
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value.item()
    return _vector(value, shortest=0) if isinstance(value, _LISTS) else np.array(as_number(value) + 0.0)


def _signal(value: object) -> Signal:
    return value if isinstance(value, Signal) else Signal(0, tuple(_items(value, 1, MAX_SAMPLES)))


def _pairs(value: object) -> list[Pair]:
    pairs = (_items(pair, 2, 2) for pair in _items(value, 0, 2 * MAX_CORNERS))
    return [(as_real(first), as_real(second)) for first, second in pairs]


def _curve(value: object) -> Curve:
    if not isinstance(value, Curve):
        raise DspError(f"expected a curve, not a value of type {type(value).__name__}")
    return value


def _power_of_two(value: object) -> int:
    number = as_whole(value, 2, 2**40)
    require(number.bit_count() == 1, f"expected a power of two, not {number}")
    return number


def _text(value: object) -> str:
    require(isinstance(value, str), f"expected text, not a value of type {type(value).__name__}")
    return str(value)


Number = Annotated[complex, as_number]
Real = Annotated[float, as_real]
Positive = Annotated[float, partial(_between, low=0, high=math.inf, wording="a positive number")]
Proportion = Annotated[float, partial(_between, low=0, high=1, wording="a number strictly between 0 and 1")]
BandEdge = Annotated[
    float, partial(_between, low=0, high=math.pi, wording="a frequency strictly between 0 and pi")
]
Text = Annotated[str, _text]

# These three take part in arithmetic only; nothing of their size is ever allocated.
Integer = Annotated[int, partial(as_whole, low=-LARGEST_EXACT_INTEGER, high=LARGEST_EXACT_INTEGER)]
Count = Annotated[int, partial(as_whole, low=1, high=LARGEST_EXACT_INTEGER)]
PowerOfTwo = Annotated[int, _power_of_two]

Index = Annotated[int, partial(as_whole, low=-MAX_SAMPLES, high=MAX_SAMPLES)]
Natural = Annotated[int, partial(as_whole, low=0, high=MAX_SAMPLES)]
Length = Annotated[int, partial(as_whole, low=1, high=MAX_SAMPLES)]
Degree = Annotated[int, partial(as_whole, low=0, high=MAX_DEGREE)]
Order = Annotated[int, partial(as_whole, low=1, high=MAX_DEGREE)]
Bits = Annotated[int, partial(as_whole, low=1, high=32)]

Vector = Annotated[Array, _vector]
RealVector = Annotated[Array, _real_vector]
Taps = Annotated[Array, partial(_vector, longest=MAX_TAPS)]
RealTaps = Annotated[Array, partial(_real_vector, longest=MAX_TAPS)]
Polynomial = Annotated[Array, _polynomial]
RealPolynomial = Annotated[Array, _real_polynomial]
Denominator = Annotated[Array, _denominator]
RealDenominator = Annotated[Array, lambda value: _only_real(_denominator(value))]
Polynomials = Annotated[list[Array], lambda value: [_polynomial(p) for p in _items(value, 1, MAX_DEGREE)]]
ShortList = Annotated[Array, partial(_vector, shortest=0, longest=MAX_DEGREE)]
RealShortList = Annotated[Array, partial(_real_vector, shortest=0, longest=MAX_DEGREE)]

# One number or a list of them; the result has the same shape.
Points = Annotated[Array, _points]
RealPoints = Annotated[Array, lambda value: _only_real(_points(value))]

# A signal, or a list that starts at n = 0.
Samples = Annotated[Signal, _signal]
SignalOrVector = Annotated[
    Signal | Array, lambda value: value if isinstance(value, Signal) else _vector(value)
]

Piecewise = Annotated[Curve, _curve]
Pairs = Annotated[Sequence[Pair], _pairs]

# The coefficients (b, a) of a transfer function.
System = tuple[Array, Array]
