"""See polynomials in a tree, to judge the form in which a rational function is written.

The indeterminate is the variable itself, or e^(jw) where the variable stands in an imaginary exponent.
"""

from dataclasses import dataclass, field
from functools import reduce
from typing import TypeAlias

from quizdsp.answers.evaluation import value_at
from quizdsp.answers.tree import (
    Call,
    Negative,
    Node,
    Power,
    Product,
    Sum,
    Variable,
    split_product,
    split_sum,
    variables_in,
    walk,
)

Polynomial: TypeAlias = dict[int, complex]  # Coefficients by power, which may be negative.

_TRANSFORM_VARIABLES = ("z", "s", "w", "Omega")
_MAX_TERMS = 64
_SAME_ROOT = 1e-3


class NotPolynomialError(ValueError):
    pass


def multiply(one: Polynomial, other: Polynomial) -> Polynomial:
    result: Polynomial = {}
    for power, coefficient in one.items():
        for other_power, other_coefficient in other.items():
            total = power + other_power
            result[total] = result.get(total, 0) + coefficient * other_coefficient
    if len(result) > _MAX_TERMS:
        raise NotPolynomialError
    return result


def add(one: Polynomial, other: Polynomial) -> Polynomial:
    result = dict(one)
    for power, coefficient in other.items():
        result[power] = result.get(power, 0) + coefficient
    return result


def _span(polynomial: Polynomial) -> int:
    return max(polynomial) - min(polynomial)


@dataclass
class _Term:
    """A numerator over factors that each have a root away from the origin."""

    numerator: Polynomial = field(default_factory=lambda: {0: 1})
    factors: list[Polynomial] = field(default_factory=list)


class _Expander:
    def __init__(self, tree: Node) -> None:
        names = sorted(variables_in(tree))
        self.name = next((name for name in (*_TRANSFORM_VARIABLES, *names) if name in names), "")
        # Any other variable is a parameter, and stands at a value of no special kind.
        self.point = {name: 0.37 + 0.113 * index for index, name in enumerate(names)}
        self.periodic = self.name in ("w", "Omega") and any(self.is_exponential(part) for part in walk(tree))
        self.is_discrete = self.periodic or self.name == "z"

    def varies(self, node: Node) -> bool:
        return self.name in variables_in(node)

    def is_exponential(self, node: Node) -> bool:
        return isinstance(node, Call) and node.name == "exp" and self.varies(node)

    def whole_exponent(self, node: Power) -> int:
        exponent = value_at(node.exponent, self.point)
        if self.varies(node.exponent) or exponent != round(exponent.real):
            raise NotPolynomialError
        return round(exponent.real)

    def expand(self, node: Node) -> Polynomial:
        if not self.varies(node):
            return {0: value_at(node, self.point)}
        if isinstance(node, Variable):
            return {1: 1}
        if isinstance(node, Negative):
            return multiply({0: -1}, self.expand(node.operand))
        if isinstance(node, Sum):
            total = reduce(add, map(self.expand, node.terms))
            return {power: value for power, value in total.items() if value} or {0: 0}
        if isinstance(node, Call):
            return self.exponential(node)
        ratio = self.term(node)
        if ratio.factors:
            raise NotPolynomialError
        return ratio.numerator

    def exponential(self, node: Call) -> Polynomial:
        if node.name != "exp":
            raise NotPolynomialError
        if not self.periodic:
            return {0: 1}  # A delay, e^(-sT), has no poles.
        start, end = (value_at(node.argument, self.point | {self.name: x}) for x in (0, 1))
        return {round((end - start).imag): value_at(node, self.point | {self.name: 0})}

    def term(self, node: Node, into: _Term | None = None, times: int = 1) -> _Term:
        term = into or _Term()
        if isinstance(node, Product):
            for operands, sign in ((node.factors, 1), (node.divisors, -1)):
                for operand in operands:
                    self.term(operand, term, sign * times)
        elif isinstance(node, Negative):
            term.numerator = multiply(term.numerator, {0: -1 if times % 2 else 1})
            self.term(node.operand, term, times)
        elif isinstance(node, Power) and self.varies(node):
            self.term(node.base, term, times * self.whole_exponent(node))
        else:
            self.include(self.expand(node), term, times)
        return term

    def include(self, polynomial: Polynomial, term: _Term, times: int) -> None:
        if len(polynomial) == 1:
            [(power, coefficient)] = polynomial.items()
            term.numerator = multiply(term.numerator, {power * times: coefficient**times})
        elif abs(times) > _MAX_TERMS:
            raise NotPolynomialError
        elif times < 0:
            term.factors += [polynomial] * -times
        else:
            for _ in range(times):
                term.numerator = multiply(term.numerator, polynomial)

    def is_partial(self, node: Node) -> bool:
        """Whether `node` is a sum of simple fractions, perhaps with a gain or a delay taken outside."""
        for part in split_sum(node):
            above, below = split_product(part)
            sums = [factor for factor in above if isinstance(factor, Sum) and self.varies(factor)]
            outside = [factor for factor in above + below if not any(factor is inner for inner in sums)]
            if len(sums) == 1 and all(self.is_gain_or_delay(factor) for factor in outside):
                if not self.is_partial(sums[0]):
                    return False
            elif not self.is_simple(self.term(part)):
                return False
        return True

    def is_gain_or_delay(self, node: Node) -> bool:
        term = self.term(node)
        return not term.factors and len(term.numerator) == 1 and (self.is_discrete or 0 in term.numerator)

    def is_simple(self, term: _Term) -> bool:
        if not term.factors:
            return len(term.numerator) == 1
        roots = [root for factor in term.factors for root in _roots(factor)]
        if any(min(abs(r - roots[0]), abs(r - roots[0].conjugate())) > _SAME_ROOT * abs(r) for r in roots):
            return False
        lowest = min(term.numerator) - sum(min(factor) for factor in term.factors)
        highest = max(term.numerator) - sum(max(factor) for factor in term.factors)
        # In z, A·z/(z - p) is as usual as A/(z - p).
        most = 0 if self.is_discrete else -1
        return _span(term.numerator) < len(roots) and lowest >= 0 and highest <= most


def _roots(factor: Polynomial) -> list[complex]:
    if _span(factor) > 2:
        raise NotPolynomialError
    c, b, a = (factor.get(min(factor) + power, 0) for power in range(3))
    if not a:
        return [-c / b]
    # A double root moves by the square root of any rounding in the coefficients.
    spread = 0 if abs(b * b - 4 * a * c) < 1e-9 * abs(b * b) else complex(b * b - 4 * a * c) ** 0.5
    return [(-b + spread) / (2 * a), (-b - spread) / (2 * a)]


def is_partial_fractions(tree: Node) -> bool:
    try:
        return _Expander(tree).is_partial(tree)
    except (ArithmeticError, ValueError):
        return False


def is_single_fraction(tree: Node) -> bool:
    try:
        _Expander(tree).term(tree)
    except (ArithmeticError, ValueError):
        return False
    return True
