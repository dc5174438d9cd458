"""Values as text that a student could type, which is how references and mistakes are kept."""

import math

from quizdsp.answers import Region
from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.formula import terms
from quizdsp.authoring.formula.scalars import Number, is_number
from quizdsp.authoring.formula.terms import Call, Operand, Power, Product, Quotient, Sum, Symbol
from quizdsp.authoring.typeset.latex import span_with_origin
from quizdsp.dsp import Signal


def _digits(value: float) -> str:
    if not math.isfinite(value):
        raise FormulaError("An answer cannot be infinite.")
    # Twelve figures hide the last bits, in which platforms and library versions differ.
    return str(int(value)) if isinstance(value, int) else f"{value + 0.0:.12g}"


def number_text(value: Number) -> str:
    if not value.imag:
        return _digits(value.real)
    size = _digits(abs(value.imag))
    imaginary = ("-" if value.imag < 0 else "+") + ("j" if size == "1" else f"{size}*j")
    return _digits(value.real) + imaginary if value.real else imaginary.removeprefix("+")


def polar_text(value: Number) -> str:
    return f"{_digits(abs(value))}*exp({_digits(math.atan2(value.imag, value.real))}*j)"


def signal_text(signal: Signal) -> str:
    samples = (("^" if n == 0 else "") + number_text(signal.at(n)) for n in span_with_origin(signal))
    return "{" + ", ".join(samples) + "}"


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


def expression_text(operand: Operand) -> str:
    if is_number(operand):
        return number_text(operand)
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
    """The operand, in brackets if it is negative, a sum of two parts, or of one of the given types."""
    text = expression_text(operand)
    two_parts = is_number(operand) and bool(operand.real and operand.imag)
    return f"({text})" if two_parts or text.startswith("-") or isinstance(operand, beside) else text


def _atom(operand: Operand) -> str:
    text = expression_text(operand)
    bare = isinstance(operand, Symbol) or text.replace(".", "").isdigit()
    return text if bare else f"({text})"
