"""From a formula's value to a reference of a part's kind."""

from collections.abc import Sequence
from string import ascii_uppercase

from quizdsp.answers import Region
from quizdsp.answers.kinds.equations import show_equation
from quizdsp.answers.kinds.filters import show_design
from quizdsp.authoring.errors import FormulaError, suggestion
from quizdsp.authoring.format.template import PartTemplate
from quizdsp.authoring.formula import scalars, terms
from quizdsp.authoring.formula.library.designs import design
from quizdsp.authoring.formula.library.equations import as_equation
from quizdsp.authoring.formula.library.lists import sorted_
from quizdsp.authoring.formula.scalars import Number, describe
from quizdsp.authoring.formula.values import Value, items, operand
from quizdsp.authoring.typeset import plain
from quizdsp.authoring.typeset.latex import typeset
from quizdsp.authoring.typeset.numbers import Style
from quizdsp.dsp import Curve, DspError, Signal
from quizdsp.dsp.piecewise import curve_through


def as_kind(part: PartTemplate, value: Value) -> Value:
    """The value in the one shape that the part's kind has, or an error that says why it does not fit."""
    match part.kind:
        case "number" | "angle":
            return scalars.real(value) + 0
        case "integer":
            return scalars.whole(value)
        case "complex":
            return _number(value)
        case "sequence" | "set":
            return [_number(item) for item in items(value)]
        case "signal":
            return Signal(value.start if isinstance(value, Signal) else 0, tuple(map(_number, items(value))))
        case "curve":
            return _curve(value)
        case "expression":
            return _expression(part, value)
        case "choice":
            return _choice(part, value)
        case "equation":
            return as_equation(value)
        case "filter":
            return design(value)
    if not isinstance(value, Region):
        raise FormulaError(f"Expected a region, such as roc(0.5, inf), not {describe(value)}.")
    return value


def reference_text(part: PartTemplate, value: Value, option_names: Sequence[str]) -> str:
    """What a student would type. `option_names` are in the order that the variant shows."""
    write = plain.polar_text if part.form == "polar" else plain.number_text
    match part.kind:
        case "sequence":
            return "[" + ", ".join(map(write, value)) + "]"
        case "set":
            return "{" + ", ".join(map(write, sorted_(value))) + "}"
        case "signal":
            return plain.signal_text(value)
        case "curve":
            return plain.curve_text(value)
        case "expression":
            return plain.expression_text(value)
        case "equation":
            return show_equation(value)
        case "filter":
            return show_design(value, plain.number_text)
        case "roc":
            return plain.region_text(value)
        case "choice":
            chosen = value if isinstance(value, list) else [value]
            return ", ".join(sorted(option_key(option_names.index(name)) for name in chosen))
    return write(value)


def reference_latex(part: PartTemplate, value: Value, text: str) -> str:
    if part.kind == "choice":
        return rf"\text{{{text}}}"
    return typeset(value, Style("polar" if part.form == "polar" else "auto")).text


def option_key(position: int) -> str:
    return ascii_uppercase[position]


def _number(value: Value) -> Number:
    if not scalars.is_number(value):
        raise FormulaError(f"Expected a number, not {describe(value)}.")
    return value


def _curve(value: Value) -> Curve:
    if isinstance(value, list):
        try:
            return curve_through(value)
        except DspError as error:
            raise FormulaError(f"{error}.") from None
    if not isinstance(value, Curve):
        raise FormulaError(f"Expected a curve or a list of its points, not {describe(value)}.")
    return value


def _expression(part: PartTemplate, value: Value) -> Value:
    for name in sorted(set(terms.symbols_in(operand(value))) - set(part.variables)):
        raise FormulaError(f"It holds '{name}', which is neither defined nor among the part's variables.")
    return value


def _choice(part: PartTemplate, value: Value) -> Value:
    chosen = value if isinstance(value, list) else [value]
    if not chosen:
        raise FormulaError("At least one option must be right, since a blank earns nothing.")
    for name in chosen:
        if not isinstance(name, str):
            raise FormulaError(f"Expected an option's name in quotes, not {describe(name)}.")
        if name not in part.options:
            raise FormulaError(f"There is no option '{name}'.{suggestion(name, part.options)}")
    return list(dict.fromkeys(value)) if isinstance(value, list) else value
