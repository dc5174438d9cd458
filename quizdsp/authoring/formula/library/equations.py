"""Difference and differential equations"""

from collections.abc import Callable

from quizdsp.answers import UnreadableAnswerError, read
from quizdsp.answers.systems.values import Equation, Summand
from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.formula.scalars import describe, is_number
from quizdsp.authoring.formula.values import Value, items


def difference_equation(b: Value, a: Value = (1,), output: str = "y", input: Value = "x") -> Equation:
    """a[0]·y[n] = -a[1]·y[n-1] - … + b[0]·x[n] + b[1]·x[n-1] + …, for an equation part or for display.

    For several inputs, give a list of names and a list of lists.
    """
    lead, *earlier = _summands(output, a)
    fed_back = [summand._replace(weight=-summand.weight) for summand in earlier]
    return _without_zeros(False, [lead], fed_back + _inputs(input, b, falling=False))


def differential_equation(b: Value, a: Value, output: str = "y", input: Value = "x") -> Equation:
    """The equation of B(s)/A(s), highest derivative first: [3], [1, 2] give y' + 2y = 3x.

    For several inputs, give a list of names and a list of lists.
    """
    return _without_zeros(True, _summands(output, a, falling=True), _inputs(input, b, falling=True))


def equation_coefficients(equation: Value, output: str = "y", input: str = "x") -> list[list[complex]]:
    """[b, a] of an equation, in the order that made it and with a[0] = 1. Use it for follow-through."""
    equation = as_equation(equation)
    order = slice(None, None, -1 if equation.continuous else 1)
    b, a = equation.polynomial(input)[order], equation.polynomial(output)[order]
    if not a[0] or {signal for signal, _ in equation.weights()} - {output, input}:
        raise FormulaError(f"The equation does not give {output} from {input} alone, without an advance.")
    return [[-weight / a[0] for weight in b], [weight / a[0] for weight in a]]


def as_equation(value: Value) -> Equation:
    """An equation as it is, or read from a string in the notation that students type."""
    try:
        value = read("equation", value).value if isinstance(value, str) else value
    except UnreadableAnswerError as error:
        raise FormulaError(str(error)) from None
    if not isinstance(value, Equation):
        raise FormulaError(f"Expected an equation, such as difference_equation(b, a), not {describe(value)}.")
    return value


def _summands(name: str, weights: Value, falling: bool = False) -> list[Summand]:
    listed = list(weights) if isinstance(weights, tuple) else items(weights)
    if not (listed and all(map(is_number, listed)) and isinstance(name, str) and name):
        raise FormulaError("Each signal needs a name in quotes and a list of numbers.")
    orders = range(len(listed))[:: -1 if falling else 1]
    signal = name.replace("_", "").lower()
    return [Summand(signal, order, weight) for order, weight in zip(orders, listed, strict=True)]


def _inputs(names: Value, weights: Value, *, falling: bool) -> list[Summand]:
    pairs = [(names, weights)] if isinstance(names, str) else zip(items(names), items(weights), strict=True)
    return [summand for name, own in pairs for summand in _summands(name, own, falling)]


def _without_zeros(continuous: bool, left: list[Summand], right: list[Summand]) -> Equation:
    return Equation(continuous, *(tuple(each for each in side if each.weight) for side in (left, right)))


_ALL: list[Callable[..., Value]] = [difference_equation, differential_equation, equation_coefficients]
FUNCTIONS = {function.__name__: function for function in _ALL}
