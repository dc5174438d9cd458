"""The values that formulas work with, and the operators on them."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from quizdsp.authoring.designs.outcomes import Outcome
from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.formula import scalars, terms
from quizdsp.authoring.formula.budget import check_items, check_text_length
from quizdsp.authoring.formula.scalars import NUMBERS, describe, is_number
from quizdsp.authoring.formula.terms import Operand, Term
from quizdsp.dsp import Curve, Signal

# A number, bool, string, list, Signal, Curve, Term, Region, Tex or Drawing, told apart at run time.
Value = Any
_FROM_NUMPY = (np.ndarray, np.generic)


def adopt(result: object) -> Value:
    """Turn what a library function returns into a value of the language."""
    if isinstance(result, _FROM_NUMPY):
        result = result.tolist()
    if isinstance(result, NUMBERS):
        return scalars.clean(result)
    if isinstance(result, (list, tuple, range)):
        check_items(len(result))
        return [adopt(item) for item in result]
    if isinstance(result, Signal):
        return Signal(result.start, tuple(adopt(result.samples)))
    return result


def weight(value: Value) -> int:
    """How much a value holds, so that sharing one large piece many times cannot hide its cost."""
    if isinstance(value, NUMBERS):
        return 1
    if isinstance(value, list):
        total = sum(map(weight, value)) or 1
        check_items(total)
        return total
    if isinstance(value, Term | Curve):
        return value.size
    return len(value.samples) if isinstance(value, Signal) else 1


def items(value: Value) -> list[Value]:
    if isinstance(value, list):
        return value
    if isinstance(value, Signal):
        return list(value.samples)
    raise FormulaError(f"Expected a list, not {describe(value)}.")


def operand(value: Value) -> Operand:
    if isinstance(value, (int, float, complex, Term)):
        return value
    raise FormulaError(f"Expected a number or an expression, not {describe(value)}.")


def each(function: Callable[[Value], Value], value: Value) -> Value:
    """Apply a function to a value, or to every item of a list or signal."""
    if isinstance(value, list):
        return [each(function, item) for item in value]
    if isinstance(value, Signal):
        return Signal(value.start, tuple(map(function, value.samples)))
    return function(value)


def _floor_divide(left: Value, right: Value) -> int:
    if isinstance(left, int) and isinstance(right, int):
        return left // right
    quotient = scalars.real(left) / scalars.real(right)
    return round(quotient) if scalars.same(quotient, round(quotient)) else int(quotient // 1)


def _modulo(left: Value, right: Value) -> Value:
    return scalars.add(left, -_floor_divide(left, right) * right)


_ON_NUMBERS: dict[str, Callable[[Value, Value], Value]] = {
    "+": scalars.add,
    "-": lambda left, right: scalars.add(left, -right),
    "*": lambda left, right: scalars.clean(left * right),
    "/": lambda left, right: scalars.clean(left / right),
    "^": scalars.power,
    "//": _floor_divide,
    "%": _modulo,
}
_ON_TERMS: dict[str, Callable[[Value, Value], Value]] = {
    "+": terms.add,
    "-": lambda left, right: terms.add(left, terms.multiply(-1, right)),
    "*": terms.multiply,
    "/": terms.divide,
    "^": terms.power,
    "//": _floor_divide,
    "%": _modulo,
}
_ON_SIGNALS = {"+": operator.add, "-": operator.sub, "*": operator.mul}


def combine(sign: str, left: Value, right: Value) -> Value:
    """Apply an arithmetic operator. Lists and signals work item by item."""
    if isinstance(left, NUMBERS) and isinstance(right, NUMBERS):
        return _ON_NUMBERS[sign](left, right)
    if isinstance(left, list | Signal) or isinstance(right, list | Signal):
        return _combine_items(sign, left, right)
    if isinstance(left, Curve) or isinstance(right, Curve):
        return _combine_curves(sign, left, right)
    if sign == "+" and isinstance(left, str) and isinstance(right, str):
        check_text_length(len(left) + len(right))
        return left + right
    return _ON_TERMS[sign](operand(left), operand(right))


def _combine_items(sign: str, left: Value, right: Value) -> Value:
    if isinstance(left, list) and isinstance(right, list):
        if len(left) != len(right):
            raise FormulaError(
                f"Lists of {len(left)} and {len(right)} items cannot be combined by {sign}. "
                "To join lists, use concat(a, b)."
            )
        return [combine(sign, a, b) for a, b in zip(left, right, strict=True)]
    if isinstance(left, Signal) and isinstance(right, Signal) and sign in _ON_SIGNALS:
        return adopt(_ON_SIGNALS[sign](left, right))
    if isinstance(left, Signal) or isinstance(right, Signal):
        other = right if isinstance(left, Signal) else left
        if not is_number(other) or sign in "+-":
            raise FormulaError(f"A signal and {describe(other)} cannot be combined by {sign}.")
    check_items(weight(left) * weight(right))
    if isinstance(left, list | Signal):
        return each(lambda item: combine(sign, item, right), left)
    return each(lambda item: combine(sign, left, item), right)


def _combine_curves(sign: str, left: Value, right: Value) -> Curve:
    match left, sign, right:
        case Curve(), "+" | "-", Curve():
            return Curve.total([left, right.mapped(gain=1 if sign == "+" else -1)])
        case Curve(), "*", Curve():
            return left.times(right)
        case Curve(), "*" | "/", int() | float():
            return left.mapped(gain=right if sign == "*" else 1 / right)
        case int() | float(), "*", Curve():
            return right.mapped(gain=left)
    raise FormulaError(f"{describe(left).capitalize()} and {describe(right)} cannot be combined by {sign}.")


def equal(left: Value, right: Value) -> bool:
    if isinstance(left, NUMBERS) and isinstance(right, NUMBERS):
        return scalars.same(left, right)
    if isinstance(left, list) and isinstance(right, list):
        return len(left) == len(right) and all(map(equal, left, right))
    if isinstance(left, Signal) and isinstance(right, Signal):
        return all(equal(left.at(n), right.at(n)) for n in (*left.indices, *right.indices))
    if isinstance(left, Curve) and isinstance(right, Curve):
        return left.matches(right)
    return bool(left == right)


def less(left: Value, right: Value) -> bool:
    return scalars.real(left) < scalars.real(right) and not scalars.same(left, right)


def truth(value: Value) -> bool:
    if isinstance(value, (int, float, complex, str, Outcome)):
        return bool(value)
    raise FormulaError(f"Expected a condition, not {describe(value)}. For a list, use any(…) or all(…).")


def index(container: Value, position: Value) -> Value:
    """`x[n]`: a list's item, a signal's sample at time n (0 outside it), or an expression's value."""
    if isinstance(container, Signal):
        return container.at(scalars.whole(position))
    if isinstance(container, Term):
        return apply(container, position)
    members, at = items(container), scalars.whole(position)
    if not -len(members) <= at < len(members):
        raise FormulaError(f"A list of {len(members)} items has no item [{at}].")
    return members[at]


def apply(expression: Value, argument: Value) -> Value:
    """`H(2)`: an expression with its only variable replaced."""
    names = set(terms.symbols_in(operand(expression)))
    if len(names) > 1:
        raise FormulaError("The expression has several variables: use subs(expression, variable, value).")
    check_items(weight(expression) * weight(argument) // 16)
    return each(lambda item: terms.substitute(expression, dict.fromkeys(names, operand(item))), argument)
