"""Evaluate a tree at many points at once, with its sensitivity to every number in it.

Each leaf, power and call owns a row of one matrix, which ends up holding v·∂f/∂v for that node's value v.
A subtree's rows are adjacent, so the chain rule is one multiplication of a slice. The rows of literals say
how rounding them moves f; all rows together bound the noise of floating point.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from quizdsp.answers.evaluation import CONSTANTS, ON_THE_EDGE
from quizdsp.answers.functions.points import Complexes, Points, Reals
from quizdsp.answers.tree import (
    GATES,
    Call,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Variable,
    has_gate,
    unsigned,
    variables_in,
)

Operand: TypeAlias = Any  # A complex scalar, or an array with a value for each point.

_FLOAT_NOISE = 1e-12
_TWELVE_FIGURES = 2e-11
_LONG_NUMERAL = 8
_UNDERFLOW = 1e-270


def _gamma(x: float) -> float:
    try:
        return math.gamma(x)
    except (OverflowError, ValueError):
        return math.inf


def _flat(x: Operand, value: Operand) -> Operand:
    return 0


# Each function with its derivative, which is given the argument and the function's value.
_SMOOTH: Mapping[str, tuple[Callable[[Operand], Operand], Callable[[Operand, Operand], Operand]]] = {
    "sqrt": (np.sqrt, lambda x, v: 0.5 / (v + 1e-150)),
    "cbrt": (lambda x: np.cbrt(np.real(x)), lambda x, v: 1 / (3 * v * v + 1e-150)),
    "exp": (np.exp, lambda x, v: v),
    "ln": (np.log, lambda x, v: np.reciprocal(x)),
    "log10": (np.log10, lambda x, v: np.reciprocal(x * math.log(10))),
    "log2": (np.log2, lambda x, v: np.reciprocal(x * math.log(2))),
    "sin": (np.sin, lambda x, v: np.cos(x)),
    "cos": (np.cos, lambda x, v: -np.sin(x)),
    "tan": (np.tan, lambda x, v: 1 + v * v),
    "cot": (lambda x: 1 / np.tan(x), lambda x, v: -1 - v * v),
    "sec": (lambda x: 1 / np.cos(x), lambda x, v: v * np.tan(x)),
    "csc": (lambda x: 1 / np.sin(x), lambda x, v: -v / np.tan(x)),
    "asin": (np.arcsin, lambda x, v: 1 / np.cos(v)),
    "acos": (np.arccos, lambda x, v: -1 / (np.sin(v) + 1e-150)),
    "atan": (np.arctan, lambda x, v: np.reciprocal(1 + x * x)),
    "sinh": (np.sinh, lambda x, v: np.cosh(x)),
    "cosh": (np.cosh, lambda x, v: np.sinh(x)),
    "tanh": (np.tanh, lambda x, v: 1 - v * v),
    "coth": (lambda x: 1 / np.tanh(x), lambda x, v: 1 - v * v),
    "asinh": (np.arcsinh, lambda x, v: 1 / np.cosh(v)),
    "acosh": (np.arccosh, lambda x, v: 1 / (np.sinh(v) + 1e-150)),
    "atanh": (np.arctanh, lambda x, v: np.reciprocal(1 - x * x)),
    "sinc": (np.sinc, lambda x, v: np.where(abs(x) < 1e-6, 0, (np.cos(np.pi * x) - v) / x)),
    "tri": (lambda x: np.maximum(0, 1 - abs(x)), lambda x, v: -np.sign(x) * (abs(x) <= 1)),
    "sign": (np.sign, _flat),
    "floor": (lambda x: np.floor(np.real(x) + ON_THE_EDGE), _flat),
    "ceil": (lambda x: np.ceil(np.real(x) - ON_THE_EDGE), _flat),
    "factorial": (lambda x: np.vectorize(_gamma, otypes=[float])(np.real(x) + 1), _flat),
}
# These have no complex derivative, so each says what it does to a change d in its argument x.
_KINKED: Mapping[str, tuple[Callable[[Operand], Operand], Callable[[Operand, Operand], Operand]]] = {
    "abs": (np.abs, lambda x, d: np.real(d * np.exp(-1j * np.angle(x)))),
    "conj": (np.conj, lambda x, d: np.conj(d)),
    "Re": (np.real, lambda x, d: np.real(d)),
    "Im": (np.imag, lambda x, d: np.imag(d)),
    "arg": (np.angle, lambda x, d: np.imag(d / x)),
}


class Sampled(NamedTuple):
    """`slopes[i]` is c·∂f/∂c for `literals[i]`. Where f overflows or is undefined, `noise` is not finite.

    `gates` has a row for each step and impulse: the part of f that it switches on.
    """

    values: Complexes
    noise: Reals
    literals: list[Number]
    slopes: Complexes
    gates: Complexes


def values_at(tree: Node, points: Points) -> Complexes:
    return np.asarray(_Evaluator(points, {}, None).run(tree))


def sample(tree: Node, size: int, points: Points, changed: Mapping[int, float] | None = None) -> Sampled:
    """Values and sensitivities of a tree of `size` nodes. `changed` gives literals other values, by `id`."""
    evaluator = _Evaluator(points, changed or {}, rows := np.empty((size, len(points.zones)), complex))
    values = evaluator.run(tree)
    weights = np.full(evaluator.used, _FLOAT_NOISE)
    for row, literal in evaluator.literals.items():
        if len(literal.text) >= _LONG_NUMERAL:
            weights[row] = _TWELVE_FIGURES
    sizes = np.abs(values)
    noise = np.einsum("i,ij", weights, np.abs(rows[: evaluator.used])) + _FLOAT_NOISE * sizes + 1e-290
    literals = evaluator.literals
    return Sampled(values, noise, list(literals.values()), rows[list(literals)], rows[evaluator.gates])


class _Evaluator:
    def __init__(self, points: Points, changed: Mapping[int, float], rows: Complexes | None) -> None:
        self.points = points
        self.changed = changed
        self.rows = rows
        self.used = 0
        self.literals: dict[int, Number] = {}
        self.gates: list[int] = []
        self.variables_read = 0
        self.diracs = 0

    def run(self, tree: Node) -> Operand:
        value = self.value(tree)
        if self.points.reach is not None and not self.diracs:
            value = self.cleared(value, self.points.reach > 0, 0, self.used)
        return value if np.ndim(value) else np.full(len(self.points.zones), value, complex)

    def own_row(self, value: Operand, floor: float = 0) -> Operand:
        if self.rows is not None:
            self.rows[self.used] = value + floor if floor else value
            self.used += 1
        return value

    def cleared(self, value: Operand, where: Operand, start: int, end: int) -> Operand:
        if self.rows is not None:
            self.rows[start:end, where] = 0
        return np.where(where, 0j, value)

    def value(self, node: Node) -> Operand:
        if isinstance(node, Number):
            self.literals[self.used] = node
            return self.own_row(np.complex128(self.changed.get(id(node), node.value)))
        if isinstance(node, Variable):
            self.variables_read += 1
            return self.own_row(self.points.values[node.name])
        if isinstance(node, Product):
            return self.product(node)
        if isinstance(node, Sum):
            return self.sum(node)
        if isinstance(node, Negative):
            start = self.used
            value = -self.value(node.operand)
            if self.rows is not None:
                np.negative(block := self.rows[start : self.used], out=block)
            return value
        if isinstance(node, Power):
            return self.power(node)
        if isinstance(node, Call) and node.name in GATES:
            self.gates.append(self.used)
            return self.own_row(self.gate(node))
        if isinstance(node, Call):
            return self.call(node)
        return self.own_row(np.complex128(CONSTANTS[node.name]))

    def sum(self, node: Sum) -> Operand:
        terms = []
        for term in node.terms:
            start, diracs = self.used, self.diracs
            terms.append((self.value(term), start, self.used, self.diracs > diracs))
        values = [value for value, *_ in terms]
        if self.points.reach is not None and any(impulsive for *_, impulsive in terms):
            # Beside an impulse, whatever is finite counts for nothing.
            at_impulse = self.points.reach > 0
            values = [v if impulsive else self.cleared(v, at_impulse, a, b) for v, a, b, impulsive in terms]
        return sum(values[1:], values[0])

    def product(self, node: Product) -> Operand:
        bounds, values, switches = [self.used], [], []
        for factor in node.factors:
            read = self.variables_read
            values.append(value := self.value(factor))
            bounds.append(self.used)
            if read == self.variables_read and value.ndim:
                switches.append(value)
        for divisor in node.divisors:
            values.append(1 / self.value(divisor))
            bounds.append(self.used)
        leading = [values[0]]
        for value in values[1:]:
            leading.append(leading[-1] * value)
        if self.rows is not None:
            trailing = None
            for index in reversed(range(len(values))):
                if index >= len(node.factors):
                    slope = -leading[index] * values[index]
                else:
                    slope = leading[index - 1] if index else None
                self.rows[bounds[index] : bounds[index + 1]] *= _times(slope, trailing)
                trailing = _times(values[index], trailing)
        result = leading[-1]
        # A factor made only of steps and impulses switches the others off, even where they overflow.
        for switch in switches:
            result = self.cleared(result, switch == 0, bounds[0], self.used)
        return result

    def power(self, node: Power) -> Operand:
        start = self.used
        base = self.value(node.base)
        size = unsigned(node.exponent)
        if isinstance(size, Number) and isinstance(size.value, int) and size.value:
            whole = -size.value if isinstance(node.exponent, Negative) else size.value
            lower = base ** (whole - 1) if whole > 0 else None
            value = base**whole if lower is None else lower * base
            if self.rows is not None:
                self.rows[start : self.used] *= whole * (value / base if lower is None else lower)
            return self.own_row(value, _UNDERFLOW)
        middle, base = self.used, base + 0j
        exponent = self.value(node.exponent)
        value = base**exponent
        if self.points.held is not None and not base.ndim and not base.imag and not np.any(exponent.imag):
            value = value.real + 0j  # In a limit at an integer, (-1)^n means cos(πn).
        if self.rows is not None:
            nonzero = np.where(base == 0, 1, base)
            self.rows[start:middle] *= exponent * value / nonzero
            self.rows[middle : self.used] *= value * np.log(nonzero)
        return self.own_row(value, _UNDERFLOW)

    def call(self, node: Call) -> Operand:
        start = self.used
        argument = self.value(node.argument) + 0j
        function, change = _SMOOTH.get(node.name) or _KINKED[node.name]
        value = np.asarray(function(argument), complex)
        if self.rows is not None and node.name in _KINKED:
            self.rows[start : self.used] = change(argument, self.rows[start : self.used])
        elif self.rows is not None:
            self.rows[start : self.used] *= change(argument, value)
        return self.own_row(value, _UNDERFLOW)

    def gate(self, node: Call) -> Operand:
        points = self.points
        if points.held is not None:
            points = replace(points, values=points.held, held=None)
        argument = _Evaluator(points, {}, None).value(node.argument).real
        discrete = variables_in(node.argument) <= points.integers
        margin = ON_THE_EDGE if discrete else 0
        if node.name == "u":
            return np.asarray(argument >= -margin, complex)
        if node.name == "rect" or discrete:
            return np.asarray(abs(argument) <= (0.5 if node.name == "rect" else 0) + margin, complex)
        self.diracs += 1
        return self.dirac_weight(node.argument, argument)

    def dirac_weight(self, tree: Node, argument: Reals) -> Complexes:
        """δ(a·t - b) has the weight 1/|a|."""
        points = self.points
        if points.reach is None or has_gate(tree):
            return np.zeros(len(points.zones), complex)
        steps = 1e-3 * sum(abs(points.values[name]) * swept for name, swept in points.swept.items())
        steps = np.where(steps, steps, 1e-3)
        ahead, behind = (
            _Evaluator(points.moved(step), {}, None).value(tree).real for step in (steps, -steps)
        )
        slope = abs(ahead - behind) / (2 * steps)
        return np.where(
            (points.reach > 0) & (slope > 0) & (abs(argument) <= slope * points.reach), 1 / slope, 0j
        )


def _times(one: Operand | None, other: Operand | None) -> Operand:
    """A product in which None stands for 1, to save an operation on arrays."""
    if one is None or other is None:
        return other if one is None else one
    return one * other
