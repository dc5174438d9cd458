"""Exact algebra"""

from collections.abc import Callable

from quizdsp.authoring.formula.budget import Budget
from quizdsp.authoring.formula.values import Value, operand
from quizdsp.authoring.isolation.algebra.client import rewrite


def expand(budget: Budget, /, expression: Value) -> Value:
    """The expression multiplied out."""
    return rewrite("expand", budget, operand(expression))


def factor(budget: Budget, /, expression: Value) -> Value:
    """The expression in factors with rational coefficients."""
    return rewrite("factor", budget, operand(expression))


def simplify(budget: Budget, /, expression: Value) -> Value:
    """The expression in a simpler form, with common factors cancelled."""
    return rewrite("simplify", budget, operand(expression))


def apart(budget: Budget, /, expression: Value) -> Value:
    """A ratio of polynomials in one variable as partial fractions."""
    return rewrite("apart", budget, operand(expression))


_ALL: list[Callable[..., Value]] = [expand, factor, simplify, apart]
FUNCTIONS = {function.__name__: function for function in _ALL}
