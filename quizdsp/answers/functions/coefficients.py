"""Recognise a rational function by its coefficients.

Rounding the coefficients of a narrow filter throws its poles far off, so that its values say little about the
numbers typed. Its coefficients still do. Equal coefficients prove an answer right, and quickly. Unequal ones
prove nothing, since a factor may cancel.
"""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from quizdsp.answers.evaluation import value_at
from quizdsp.answers.functions.fitting import Fit
from quizdsp.answers.functions.hedging import MOST_MAGNIFICATION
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

_ONE: Polynomial = {0: 1}
_TWELVE_FIGURES = 3e-11
_WITHIN_REACH = 0.1
_MOST_LITERALS = 64
_HIGHEST_POWER = 32
_NUDGE = 1e-7


def _times(one: Polynomial, other: Polynomial) -> Polynomial:
    return other if one is _ONE else one if other is _ONE else multiply(one, other)


def _ratio(node: Node, changed: Mapping[int, float]) -> tuple[Polynomial, Polynomial]:
    """Numerator and denominator, in the variable or else in e^(jw). `changed` gives literals other values."""
    if isinstance(node, Number):
        return {0: changed.get(id(node), node.value) * 1.0}, _ONE
    if isinstance(node, Variable) and node.name != "w":
        return {1: 1}, _ONE
    if isinstance(node, Product):
        above = below = _ONE
        for factor in node.factors:
            top, bottom = _ratio(factor, changed)
            above, below = _times(above, top), _times(below, bottom)
        for divisor in node.divisors:
            top, bottom = _ratio(divisor, changed)
            above, below = _times(above, bottom), _times(below, top)
        return above, below
    if isinstance(node, Sum):
        above, below = _ratio(node.terms[0], changed)
        for term in node.terms[1:]:
            top, bottom = _ratio(term, changed)
            above, below = add(_times(above, bottom), _times(top, below)), _times(below, bottom)
        return above, below
    if isinstance(node, Negative):
        above, below = _ratio(node.operand, changed)
        return {power: -value for power, value in above.items()}, below
    if isinstance(node, Power) and isinstance(size := unsigned(node.exponent), Number):
        if isinstance(size.value, int):
            return _raised(*_ratio(node.base, changed), round(value_at(node.exponent, {}).real))
    elif isinstance(node, Call) and node.name == "exp" and variables_in(node) == {"w"}:
        return {_harmonic(node.argument): 1}, _ONE
    if not isinstance(node, Constant) and variables_in(node):
        raise NotPolynomialError
    return {0: value_at(node, {})}, _ONE


def _raised(above: Polynomial, below: Polynomial, exponent: int) -> tuple[Polynomial, Polynomial]:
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
    plain = all(isinstance(part, Product | Negative | Number | Constant | Variable) for part in walk(argument))
    at_1, at_2 = (value_at(argument, {"w": w}) for w in (1.0, 2.0))
    if not plain or at_2 != 2 * at_1 or at_1.real or at_1.imag % 1:
        raise NotPolynomialError
    return int(at_1.imag)


def _coefficients(tree: Node, changed: Mapping[int, float]) -> Coefficients:
    sides = _ratio(tree, changed)
    highest = max(power for power, value in sides[1].items() if value)
    leading = sides[1][highest]
    return {
        (side, power - highest): value / leading
        for side, polynomial in enumerate(sides)
        for power, value in polynomial.items()
        if value
    }


def coefficients_of(tree: Node) -> Coefficients | None:
    """None unless the tree is a ratio of polynomials, of a modest order, in its one variable."""
    try:
        return _coefficients(tree, {})
    except (ArithmeticError, ValueError):
        return None


class RationalReference:
    """The coefficients to be met, each with the size that its errors are measured against."""

    def __init__(self, wanted: Coefficients) -> None:
        self.wanted = wanted
        self.sizes = {place: abs(value) for place, value in wanted.items()}
        below = {power: size for (side, power), size in self.sizes.items() if side}
        gains = [self.sizes[0, power] / size for power, size in below.items() if (0, power) in wanted]
        # Rounded partial fractions leave a little of the denominator where the numerator has nothing.
        for power, size in below.items() if gains else ():
            self.sizes.setdefault((0, power), min(gains) * size)

    def gaps(self, given: Coefficients) -> list[complex]:
        return [(given.get(place, 0) - self.wanted.get(place, 0)) / size for place, size in self.sizes.items()]

    def is_within(self, given: Coefficients, share: float) -> bool:
        return given.keys() <= self.sizes.keys() and all(abs(gap) <= share for gap in self.gaps(given))

    def equals(self, given: Coefficients) -> bool:
        return given.keys() == self.wanted.keys() and self.is_within(given, _TWELVE_FIGURES)

    def is_within_reach(self, given: Coefficients) -> bool:
        return self.is_within(given, _WITHIN_REACH)

    def is_rounded_in(self, answer: Node, given: Coefficients, leeway: Leeway) -> bool:
        """Whether true values behind the answer's numbers make its coefficients these."""
        literals = [node for node in walk(answer) if isinstance(node, Number) and id(node) in leeway]
        if not 0 < len(literals) <= _MOST_LITERALS:
            return False

        def gaps_with(changed: Mapping[int, float]) -> list[complex]:
            moved = _coefficients(answer, changed)
            if not moved.keys() <= self.sizes.keys():
                raise NotPolynomialError  # A term that had cancelled is back.
            return self.gaps(moved)

        try:
            values = np.array(self.gaps(given), complex)
            nudged = [gaps_with({id(literal): literal.value * (1 + _NUDGE)}) for literal in literals]
            slopes = (np.array(nudged) - values) / _NUDGE
            if np.abs(slopes).max() > MOST_MAGNIFICATION:
                return False
            # Coefficients are so nearly linear in the literals that the first slopes serve for every step.
            start = Sampled(values, np.full(len(values), _TWELVE_FIGURES), literals, slopes, slopes[:0])
            everywhere = np.ones(len(values), bool)
            fit = Fit(
                lambda changed: start._replace(values=np.array(gaps_with(changed), complex)),
                start,
                leeway,
                everywhere,
            )
            return fit.descend(np.zeros(len(fit.rows)), start, everywhere) is not None
        except (ArithmeticError, ValueError):
            return False
