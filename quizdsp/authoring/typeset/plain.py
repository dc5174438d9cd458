"""Values as text that a student could type, which is how references and mistakes are kept."""

import math
from collections.abc import Callable

from quizdsp.answers import Region
from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.formula import terms
from quizdsp.authoring.formula.scalars import Number, is_number
from quizdsp.authoring.formula.terms import Call, Operand, Power, Product, Quotient, Sum, Symbol
from quizdsp.authoring.typeset.exact import is_short_decimal, recognise
from quizdsp.authoring.typeset.latex import span_with_origin
from quizdsp.dsp import Curve, Signal


def _digits(value: float) -> str:
    if not math.isfinite(value):
        raise FormulaError("An answer cannot be infinite.")
    # Twelve figures hide the last bits, in which platforms and library versions differ.
    return str(int(value)) if isinstance(value, int) else f"{value + 0.0:.12g}"


def number_text(value: Number, write: Callable[[float], str] = _digits) -> str:
    if not value.imag:
        return write(value.real)
    size = write(abs(value.imag))
    size = f"({size})" if "/" in size else size
    imaginary = ("-" if value.imag < 0 else "+") + ("j" if size == "1" else f"{size}*j")
    return write(value.real) + imaginary if value.real else imaginary.removeprefix("+")


def polar_text(value: Number) -> str:
    return f"{_digits(abs(value))}*exp({_digits(math.atan2(value.imag, value.real))}*j)"


def signal_text(signal: Signal) -> str:
    samples = (("^" if n == 0 else "") + number_text(signal.at(n)) for n in span_with_origin(signal))
    return "{" + ", ".join(samples) + "}"


def curve_text(curve: Curve) -> str:
    items = [f"({_exact_text(at)}, {_exact_text(height)})" for at, height in curve.points]
    items += [f"impulse {_exact_text(area)} at {_exact_text(at)}" for at, area in curve.impulses]
    return ", ".join(items) or "0"


def region_text(region: Region) -> str:
    if region.variable == "z":
        subject = "|z|"
        lower = None if region.lower == 0 and region.lower_closed else _digits(region.lower)
        upper = None if region.upper_closed else "inf"
    else:
        subject = f"Re({region.variable})"
        lower = None if region.lower == -math.inf else _digits(region.lower)
        upper = None
    if region.upper < math.inf:
        upper = _digits(region.upper)
    if upper is None:
        return f"all {region.variable}" if lower is None else f"{subject}>{lower}"
    return f"{subject}<{upper}" if lower is None else f"{lower}<{subject}<{upper}"


def _exact_text(value: float) -> str:
    """A real number as 1/3, 2*pi or sqrt(2)/2 where decimals would run on."""
    size = abs(value)
    exact = recognise(size) if math.isfinite(size) and not is_short_decimal(size) else None
    if not exact:
        return _digits(value)
    above = [str(exact.numerator), *["pi"] * (exact.pi_power == 1), f"sqrt({exact.root})"]
    below = [str(exact.denominator), *["pi"] * (exact.pi_power == -1)]
    top, bottom = ("*".join(f for f in side if f not in ("1", "sqrt(1)")) for side in (above, below))
    text = "-" * (value < 0) + (top or "1")
    return f"{text}/({bottom})" if "*" in bottom else f"{text}/{bottom}" if bottom else text


def _coefficient_text(value: Number) -> str:
    return number_text(value, _exact_text)


def expression_text(operand: Operand) -> str:
    if is_number(operand):
        return _coefficient_text(operand)
    negative, operand = terms.split_sign(operand)
    if negative:
        return "-" + _factor(operand, beside=(Sum, Power))
    match operand:
        case Symbol(name):
            return name
        case Sum((first, *rest)):
            signed = (terms.split_sign(term) for term in rest)
            return expression_text(first) + "".join(
                (" - " if minus else " + ") + _factor(term) for minus, term in signed
            )
        case Product(coefficient, factors):
            shown = factors if coefficient == 1 else (coefficient, *factors)
            return "*".join(_factor(factor, beside=(Sum, Quotient)) for factor in shown)
        case Quotient(numerator, denominator):
            below = _factor(denominator, beside=(Sum, Product, Quotient, complex))
            return f"{_factor(numerator, beside=(Sum, Quotient))}/{below}"
        case Power(base, exponent):
            return f"{_atom(base)}^{_atom(exponent)}"
    assert isinstance(operand, Call)
    return f"{operand.function}({expression_text(operand.argument)})"


def _factor(operand: Operand, beside: tuple[type, ...] = (Sum,)) -> str:
    """The operand, in brackets if it is negative or is written in one of the given shapes."""
    text = expression_text(operand)
    shape: type = type(operand)
    if is_number(operand) and operand.real:
        shape = Sum if operand.imag else Quotient if "/" in text else Product if "*" in text else shape
    return f"({text})" if text.startswith("-") or issubclass(shape, beside) else text


def _atom(operand: Operand) -> str:
    text = expression_text(operand)
    bare = isinstance(operand, Symbol) or text == "pi" or text.replace(".", "").isdigit()
    return text if bare else f"({text})"
