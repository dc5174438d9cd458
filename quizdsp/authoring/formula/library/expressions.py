"""Expressions and regions"""

import math
from collections.abc import Callable

from quizdsp.answers import Region
from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.formula import terms
from quizdsp.authoring.formula.interpreter import SYMBOLS
from quizdsp.authoring.formula.library.lists import sum_
from quizdsp.authoring.formula.ratios import as_ratio_of_polynomials
from quizdsp.authoring.formula.scalars import real
from quizdsp.authoring.formula.terms import Operand, Symbol
from quizdsp.authoring.formula.values import Value, combine, each, items, operand
from quizdsp.dsp import Signal


def _name_of(variable: Value) -> str:
    if not isinstance(variable, Symbol):
        raise FormulaError("Expected a variable, such as z or s.")
    return variable.name


def _indexed(x: Value) -> list[tuple[int, Operand]]:
    return list(enumerate(map(operand, items(x)), x.start if isinstance(x, Signal) else 0))


def poly(c: Value, base: Value) -> Value:
    """c[0] + c[1]·base + c[2]·base² + …, as in poly(b, z^-1) or poly(h, exp(-j*w)).

    A signal's samples go with the powers of their own times, so poly(x, z^-1) is its z-transform.
    """
    return sum_([terms.multiply(item, terms.power(operand(base), k)) for k, item in _indexed(c)])


def poly_down(c: Value, base: Value) -> Value:
    """c[0]·base^(N-1) + … + c[N-1], highest power first, as in poly_down(a, s)."""
    last = len(items(c)) - 1
    return sum_(
        [terms.multiply(item, terms.power(operand(base), last - k)) for k, item in _indexed(items(c))]
    )


def rational(b: Value, a: Value, variable: Value = SYMBOLS["z"]) -> Value:
    """The ratio of two polynomials: in rising powers of z^-1, or in falling powers of any other variable."""
    if _name_of(variable) == "z":
        delay = terms.power(variable, -1)
        return combine("/", poly(b, delay), poly(a, delay))
    return combine("/", poly_down(b, variable), poly_down(a, variable))


def coefficients(expression: Value, variable: Value = SYMBOLS["z"]) -> list[list[complex]]:
    """[b, a] of a ratio of polynomials, in the order that `rational` takes, with a[0] = 1.

    Common factors are not cancelled.
    """
    name = _name_of(variable)
    top, bottom = as_ratio_of_polynomials(operand(expression), name)
    if name == "z":
        if len(top) > len(bottom):
            raise FormulaError("The expression has positive powers of z, so it has no coefficients in z^-1.")
        top = top + [0] * (len(bottom) - len(top))
    b, a = top[::-1], bottom[::-1]
    for side in (b, a) if name == "z" else ():
        while len(side) > 1 and side[-1] == 0:
            side.pop()
    return [combine("/", b, a[0]), combine("/", a, a[0])]


def impulses(x: Value, variable: Value = SYMBOLS["n"]) -> Value:
    """A list or signal as a sum of shifted impulses: 2δ[n+1] - δ[n-1]."""
    shifted = ((item, terms.call("delta", terms.add(operand(variable), -k))) for k, item in _indexed(x))
    return sum_([terms.multiply(item, impulse) for item, impulse in shifted])


def subs(expression: Value, variable: Value, value: Value) -> Value:
    """The expression with a variable replaced by a number or another expression. H(2) is short for it."""
    replacement = {_name_of(variable): operand(value)}
    return each(lambda item: terms.substitute(operand(item), replacement), expression)


def roc(
    lower: float, upper: float, variable: Value = SYMBOLS["z"], origin: bool = True, infinity: bool = True
) -> Region:
    """The region lower < |z| < upper, or with `s`, lower < Re(s) < upper. Write `inf` for no bound.

    roc(0, r) holds z = 0 and roc(r, inf) holds z = ∞, unless `origin` or `infinity` is false.
    """
    name = _name_of(variable)
    if name not in ("z", "s"):
        raise FormulaError("A region is in z or in s.")
    if real(lower) >= real(upper) or (name == "z" and lower < 0):
        raise FormulaError(f"There is no region from {lower:g} to {upper:g}.")
    if name == "s":
        return Region(name, lower, upper, False, False)
    return Region(name, lower, upper, bool(origin) and lower == 0, bool(infinity) and upper == math.inf)


def bounds(region: Value) -> list[float]:
    """[lower, upper] of a region."""
    if not isinstance(region, Region):
        raise FormulaError("Expected a region, as roc(…) makes.")
    return [region.lower, region.upper]


_ALL: list[Callable[..., Value]] = [poly, poly_down, rational, coefficients, impulses, subs, roc, bounds]
FUNCTIONS = {function.__name__: function for function in _ALL}
