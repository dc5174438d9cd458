"""Any value of the formula language in LaTeX."""

import math
from dataclasses import replace

from quizdsp.answers import Region
from quizdsp.answers.kinds.equations import typeset_equation
from quizdsp.answers.kinds.filters import typeset_design
from quizdsp.answers.systems.values import Design, Equation
from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.formula import terms
from quizdsp.authoring.formula.scalars import describe, is_number
from quizdsp.authoring.formula.terms import Call, Operand, Power, Product, Quotient, Sum, Symbol
from quizdsp.authoring.formula.values import Value
from quizdsp.authoring.typeset import fragments
from quizdsp.authoring.typeset.fragments import Binding, Tex
from quizdsp.authoring.typeset.numbers import AUTO, Style, number_tex
from quizdsp.dsp import Curve, Signal

_GREEK = {"alpha", "beta", "gamma", "theta", "phi", "tau", "sigma", "epsilon", "omega", "Omega", "Delta"}
_INDICES = {"n", "k", "m", "l"}


def typeset(value: Value, style: Style = AUTO) -> Tex:
    if isinstance(value, Tex):
        return value
    if isinstance(value, str):
        return Tex(value)
    if isinstance(value, int | float | complex | terms.Term):
        return _operand(value, style)
    if isinstance(value, list):
        return _braced([typeset(item, style) for item in value])
    if isinstance(value, Signal):
        return _signal(value, style)
    if isinstance(value, Curve):
        return _curve(value, style)
    if isinstance(value, Region):
        return _region(value, style)
    if isinstance(value, Equation):
        return Tex(typeset_equation(value, lambda weight: number_tex(weight, style).text), Binding.STATEMENT)
    if isinstance(value, Design):
        return Tex(typeset_design(value), Binding.STATEMENT)
    raise FormulaError(f"Cannot typeset {describe(value)} here.")


def listed(pieces: list[Tex], separator: str = r",\;") -> Tex:
    text = separator.join(piece.text for piece in pieces)
    return Tex(text, Binding.STATEMENT, any(p.rounded for p in pieces))


def span_with_origin(signal: Signal) -> range:
    return range(min(signal.start, 0), max(signal.start + len(signal.samples), 1))


def _braced(pieces: list[Tex]) -> Tex:
    inner = listed(pieces)
    left, right = (r"\left\{", r"\right\}") if r"\frac" in inner.text else (r"\{", r"\}")
    return Tex(left + inner.text + right, Binding.ATOM, inner.rounded)


def _signal(signal: Signal, style: Style) -> Tex:
    span = span_with_origin(signal)
    pieces = [number_tex(signal.at(n), style) for n in span]
    origin = pieces[-span.start]
    pieces[-span.start] = replace(origin, text=rf"\underset{{\uparrow}}{{{origin.text}}}")
    return _braced(pieces)


def _curve(curve: Curve, style: Style) -> Tex:
    def pair(pattern: str, *numbers: float) -> Tex:
        first, second = (number_tex(number, style) for number in numbers)
        return Tex(pattern % (first.text, second.text), Binding.ATOM, first.rounded or second.rounded)

    pieces = [pair(r"\left(%s, %s\right)", at, height) for at, height in curve.points]
    pieces += [pair(r"\text{impulse }{%s}\text{ at }{%s}", area, at) for at, area in curve.impulses]
    return listed(pieces or [Tex("0")])


def _region(region: Region, style: Style) -> Tex:
    if region.variable == "z":
        subject, no_lower = r"\lvert z\rvert", region.lower == 0 and region.lower_closed
        no_upper = region.upper == math.inf and region.upper_closed
    else:
        subject = rf"\operatorname{{Re}}({region.variable})"
        no_lower, no_upper = region.lower == -math.inf, region.upper == math.inf
    lower, upper = number_tex(region.lower, style), number_tex(region.upper, style)
    if no_lower and no_upper:
        text = rf"\text{{all }} {region.variable}"
    elif no_upper:
        text = f"{subject} > {lower.text}"
    else:
        text = f"{subject} < {upper.text}" if no_lower else f"{lower.text} < {subject} < {upper.text}"
    return Tex(text, Binding.STATEMENT, lower.rounded or upper.rounded)


def _symbol(name: str) -> Tex:
    stem, _, subscript = ("omega" if name == "w" else name).partition("_")
    text = "\\" + stem if stem in _GREEK else stem
    return Tex(f"{text}_{{{subscript}}}" if subscript else text)


def _operand(operand: Operand, style: Style) -> Tex:
    if is_number(operand):
        return number_tex(operand, style)
    negative, operand = terms.split_sign(operand)
    if negative:
        return fragments.negated(_operand(operand, style))
    match operand:
        case Symbol(name):
            return _symbol(name)
        case Sum(members):
            return fragments.summed([_operand(term, style) for term in members])
        case Product():
            return _product(operand, style)
        case Quotient(numerator, denominator):
            return fragments.over(_operand(numerator, style), _operand(denominator, style), slash=style.slash)
        case Power():
            return _power(operand, style)
    assert isinstance(operand, Call)
    inner_style = replace(style, slash=True) if operand.function == "exp" else style
    discrete = set(terms.symbols_in(operand.argument)) <= _INDICES
    return fragments.applied(operand.function, _operand(operand.argument, inner_style), discrete=discrete)


def _product(product: Product, style: Style) -> Tex:
    factors = [_operand(factor, style) for factor in product.factors]
    coefficient = number_tex(product.coefficient, style)
    if coefficient.text == "1":
        return fragments.multiplied(factors)
    if style.slash and "/" in coefficient.text:
        # jπn/4, since jπ/4n would put n under the line.
        above, below = coefficient.text.split("/", 1)
        if coefficient.binding > Binding.SUM:
            leading = [] if above == "1" else [Tex("j" if above == "j1" else above, Binding.PRODUCT)]
            return fragments.over(fragments.multiplied([*leading, *factors]), Tex(below), slash=True)
    return fragments.multiplied([coefficient, *factors])


def _power(power: Power, style: Style) -> Tex:
    base = _operand(power.base, style)
    if power.exponent == 0.5:
        return fragments.applied("sqrt", base)
    if is_number(power.base) and not base.text.isdigit() and base.binding == Binding.ATOM:
        base = fragments.bracketed(base)
    exponent_style = replace(
        style, slash=True, prefer="fraction" if is_number(power.exponent) else style.prefer
    )
    return fragments.raised(base, _operand(power.exponent, exponent_style))
