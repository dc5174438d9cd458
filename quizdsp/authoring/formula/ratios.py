"""Multiplying an expression out into one polynomial over another, with plain numbers."""

from functools import reduce
from itertools import zip_longest

from quizdsp.authoring.errors import FormulaError, LimitError
from quizdsp.authoring.formula import scalars
from quizdsp.authoring.formula.scalars import Number, is_number
from quizdsp.authoring.formula.terms import Operand, Power, Product, Quotient, Sum, Symbol

_MAX_DEGREE = 64
Polynomial = list[Number]  # In rising powers.
Ratio = tuple[Polynomial, Polynomial]


def as_ratio_of_polynomials(operand: Operand, variable: str) -> Ratio:
    if is_number(operand):
        return [operand], [1]
    match operand:
        case Symbol(name) if name == variable:
            return [0, 1], [1]
        case Sum() | Product():
            ratios = [as_ratio_of_polynomials(child, variable) for child in operand.children()]
            return reduce(_add if isinstance(operand, Sum) else _multiply, ratios)
        case Quotient(numerator, denominator):
            bottom, top = as_ratio_of_polynomials(denominator, variable)
            return _multiply(as_ratio_of_polynomials(numerator, variable), (top, bottom))
        case Power(base, int() | float() as exponent) if exponent == round(exponent):
            _check_degree(abs(exponent))
            top, bottom = as_ratio_of_polynomials(base, variable)
            factor = (top, bottom) if exponent > 0 else (bottom, top)
            return reduce(_multiply, [factor] * abs(round(exponent)))
    raise FormulaError(f"The expression is not a ratio of polynomials in {variable}.")


def _check_degree(degree: float) -> None:
    if degree > _MAX_DEGREE:
        raise LimitError(f"A polynomial may have a degree of at most {_MAX_DEGREE}.")


def _add(left: Ratio, right: Ratio) -> Ratio:
    if left[1] == right[1]:
        return _reduced(_plus(left[0], right[0]), left[1])
    return _reduced(_plus(_times(left[0], right[1]), _times(right[0], left[1])), _times(left[1], right[1]))


def _multiply(left: Ratio, right: Ratio) -> Ratio:
    return _reduced(_times(left[0], right[0]), _times(left[1], right[1]))


def _reduced(top: Polynomial, bottom: Polynomial) -> Ratio:
    """Cancel the power of the variable that both share."""
    if not any(bottom):
        raise ZeroDivisionError
    if not any(top):
        return [0], [1]
    shared = min(next(k for k, item in enumerate(side) if item) for side in (top, bottom))
    return top[shared:], bottom[shared:]


def _plus(left: Polynomial, right: Polynomial) -> Polynomial:
    total = [scalars.add(a, b) for a, b in zip_longest(left, right, fillvalue=0)]
    while len(total) > 1 and total[-1] == 0:
        total.pop()
    return total


def _times(left: Polynomial, right: Polynomial) -> Polynomial:
    _check_degree(len(left) + len(right) - 2)
    product: Polynomial = [0] * (len(left) + len(right) - 1)
    for i, a in enumerate(left):
        for k, b in enumerate(right) if a else ():
            product[i + k] = scalars.add(product[i + k], a * b)
    return product
