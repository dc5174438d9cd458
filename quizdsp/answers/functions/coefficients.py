"""Recognise a rational function by its coefficients.

Rounding the coefficients of a narrow filter throws its poles far off, so that its values say little about the
numbers typed. Its coefficients still do. Equal coefficients prove an answer right, and quickly. Unequal ones
prove nothing, since a factor may cancel.
"""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Self, TypeAlias

import numpy as np

from quizdsp.answers.evaluation import value_at
from quizdsp.answers.functions.fitting import Fit
from quizdsp.answers.functions.hedging import MOST_MAGNIFICATION
from quizdsp.answers.functions.points import Complexes
from quizdsp.answers.functions.rounding import Leeway
from quizdsp.answers.functions.slopes import Sampled
from quizdsp.answers.polynomials import NotPolynomialError, Polynomial, add, multiply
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
    unsigned,
    variables_in,
    walk,
)

# By side of the line (0 above it, 1 below) and by power. The denominator's highest term is scaled to 1.
Coefficients: TypeAlias = dict[tuple[int, int], complex]
_Ratio: TypeAlias = tuple[Polynomial, Polynomial]

_ONE: Polynomial = {0: 1}
_VARIABLE: Polynomial = {1: 1}
_TWELVE_FIGURES = 3e-11
_WITHIN_REACH = 0.1
_MOST_WORK = 20_000  # Literals times nodes, since each slope multiplies the whole answer out.
_HIGHEST_POWER = 32
_USUAL_SLOPE = 3
_NUDGE = 1e-5
_STEPS_WITH_NEW_SLOPES = range(4, 12)


def _times(one: Polynomial, other: Polynomial) -> Polynomial:
    if one is _ONE or other is _ONE:
        return other if one is _ONE else one
    if other is _VARIABLE:
        return {power + 1: value for power, value in one.items()}
    return multiply(one, other)


class _Expansion:
    """Multiplies a tree out in its variable, or in e^(jw). `changed` gives literals other values."""

    def __init__(self, name: str, changed: Mapping[int, float]) -> None:
        self.name = name
        self.changed = changed

    def coefficients(self, tree: Node) -> Coefficients:
        sides = self.ratio(tree)
        highest = max([power for power, value in sides[1].items() if value])
        leading = sides[1][highest]
        return {
            (side, power - highest): value / leading
            for side, polynomial in enumerate(sides)
            for power, value in polynomial.items()
            if value
        }

    def ratio(self, node: Node) -> _Ratio:
        if type(node) is Number:
            return {0: float(self.changed.get(id(node), node.value))}, _ONE
        if type(node) is Variable and node.name == self.name != "w":
            return _VARIABLE, _ONE
        if type(node) is Product:
            return self.product(node)
        if type(node) is Negative:
            above, below = self.ratio(node.operand)
            return {power: -value for power, value in above.items()}, below
        if type(node) is Sum:
            return self.sum(node)
        if (
            type(node) is Power
            and type(size := unsigned(node.exponent)) is Number
            and type(size.value) is int
        ):
            return _raised(*self.ratio(node.base), round(value_at(node.exponent, {}).real))
        if not (names := variables_in(node)):
            return {0: value_at(node, {})}, _ONE
        if type(node) is Call and node.name == "exp" and names == {self.name} == {"w"}:
            return {_harmonic(node.argument): 1}, _ONE
        raise NotPolynomialError

    def sum(self, node: Sum) -> _Ratio:
        above, below = self.ratio(node.terms[0])
        for term in node.terms[1:]:
            top, bottom = self.ratio(term)
            above, below = add(_times(above, bottom), _times(top, below)), _times(below, bottom)
        return above, below

    def product(self, node: Product) -> _Ratio:
        above, below = self.ratio(node.factors[0])
        for factor in node.factors[1:]:
            top, bottom = self.ratio(factor)
            above, below = _times(above, top), _times(below, bottom)
        for divisor in node.divisors:
            top, bottom = self.ratio(divisor)
            above, below = _times(above, bottom), _times(below, top)
        return above, below


def _raised(above: Polynomial, below: Polynomial, exponent: int) -> _Ratio:
    if len(above) == 1 and below is _ONE:
        return {power * exponent: value**exponent for power, value in above.items()}, _ONE
    if abs(exponent) > _HIGHEST_POWER:
        raise NotPolynomialError
    top = bottom = _ONE
    for _ in range(abs(exponent)):
        top, bottom = _times(top, above), _times(bottom, below)
    return (top, bottom) if exponent > 0 else (bottom, top)


def _harmonic(argument: Node) -> int:
    """The k of jkw."""
    plain = all(
        isinstance(part, Product | Negative | Number | Constant | Variable) for part in walk(argument)
    )
    at_1, at_2 = (value_at(argument, {"w": w}) for w in (1.0, 2.0))
    if not plain or at_2 != 2 * at_1 or at_1.real or at_1.imag % 1:
        raise NotPolynomialError
    return int(at_1.imag)


def coefficients_of(tree: Node, name: str) -> Coefficients | None:
    """None unless the tree is a ratio of polynomials, of a modest order, in the variable `name`."""
    try:
        return _Expansion(name, {}).coefficients(tree)
    except (ArithmeticError, ValueError):
        return None


def _outline(sizes: dict[int, float]) -> dict[int, float]:
    """The size that each coefficient would have if nothing in it cancelled: the Newton polygon."""
    corners: list[tuple[int, float]] = []
    for power, size in sorted(sizes.items()):
        height = math.log(size)
        while len(corners) > 1 and _slope(corners[-2], corners[-1]) <= _slope(corners[-1], (power, height)):
            corners.pop()
        corners.append((power, height))
    outline = {corners[-1][0]: math.exp(corners[-1][1])}
    for start, end in pairwise(corners):
        for step in range(end[0] - start[0]):
            outline[start[0] + step] = math.exp(start[1] + step * _slope(start, end))
    return outline


def _slope(one: tuple[int, float], other: tuple[int, float]) -> float:
    return (other[1] - one[1]) / (other[0] - one[0])


class RationalReference:
    """The coefficients to be met, each with the size that its errors are measured against."""

    def __init__(self, wanted: Coefficients, name: str) -> None:
        self.name = name
        self.wanted = wanted
        above, below = (
            _outline({power: abs(value) for (side, power), value in wanted.items() if side == line})
            for line in (0, 1)
        )
        # Rounded partial fractions leave a little of the denominator where the numerator has nothing.
        if gains := [above[power] / below[power] for power in above.keys() & below.keys()]:
            above = {power: min(gains) * size for power, size in below.items()} | above
        self.sizes = {(line, power): size for line in (0, 1) for power, size in (above, below)[line].items()}
        self.noise = np.full(len(self.sizes), _TWELVE_FIGURES)

    @classmethod
    def of(cls, tree: Node, name: str) -> Self | None:
        wanted = coefficients_of(tree, name) or {}
        usable = all(
            abs(power) <= _HIGHEST_POWER and 0 < abs(value) < math.inf for (_, power), value in wanted.items()
        )
        return cls(wanted, name) if usable and {side for side, _ in wanted} == {0, 1} else None

    def gaps(self, given: Coefficients) -> list[complex]:
        if not given.keys() <= self.sizes.keys():
            return [math.inf] * len(self.sizes)
        return [
            (given.get(place, 0) - self.wanted.get(place, 0)) / size for place, size in self.sizes.items()
        ]

    def equals(self, given: Coefficients) -> bool:
        return given.keys() == self.wanted.keys() and all(
            abs(given[place] - value) <= _TWELVE_FIGURES * abs(value) for place, value in self.wanted.items()
        )

    def is_within_reach(self, given: Coefficients) -> bool:
        return all(abs(gap) <= _WITHIN_REACH for gap in self.gaps(given))

    @np.errstate(all="ignore")
    def is_rounded_in(self, answer: Node, leeway: Leeway) -> bool:
        """Whether true values behind the answer's numbers make its coefficients these."""
        nodes = list(walk(answer))
        literals = [node for node in nodes if type(node) is Number and id(node) in leeway]
        if not 0 < len(literals) * len(nodes) <= _MOST_WORK:
            return False
        try:
            gap = _Gap(self, answer, literals)
            if self.is_magnified(gap.start.slopes):
                return False
            everywhere = np.ones(len(self.sizes), bool)
            fit = Fit(gap, gap.start, leeway, everywhere)
            return fit.descend(np.zeros(len(fit.rows)), gap.start, everywhere) is not None
        except (ArithmeticError, ValueError):
            return False

    def is_magnified(self, slopes: Complexes) -> bool:
        """Whether terms cancel, as in 100.5 - 100, so that their rounding could cover a wrong coefficient."""
        own = [abs(self.wanted.get(place, 0)) / size for place, size in self.sizes.items()]
        return not np.all(np.abs(slopes) <= [max(MOST_MAGNIFICATION * share, _USUAL_SLOPE) for share in own])


class _Gap:
    """The answer's coefficients minus the reference's, as a function of the answer's literals."""

    def __init__(self, reference: RationalReference, answer: Node, literals: list[Number]) -> None:
        self.reference = reference
        self.answer = answer
        self.literals = literals
        self.steps = 0
        self.start = self.latest = self.sampled({id(literal): literal.value for literal in literals})

    def values(self, changed: Mapping[int, float]) -> list[complex]:
        return self.reference.gaps(_Expansion(self.reference.name, changed).coefficients(self.answer))

    def sampled(self, changed: Mapping[int, float]) -> Sampled:
        nudges = ({**changed, id(literal): changed[id(literal)] * (1 + _NUDGE)} for literal in self.literals)
        rows = np.array([self.values(changed), *map(self.values, nudges)], complex)
        slopes = (rows[1:] - rows[0]) / _NUDGE
        return Sampled(rows[0], self.reference.noise, self.literals, slopes, slopes[:0])

    def __call__(self, changed: Mapping[int, float]) -> Sampled:
        """The first slopes usually serve to the end. Only crowded poles need them afresh."""
        self.steps += 1
        if self.steps in _STEPS_WITH_NEW_SLOPES:
            self.latest = self.sampled(changed)
            return self.latest
        return self.latest._replace(values=np.array(self.values(changed), complex))
