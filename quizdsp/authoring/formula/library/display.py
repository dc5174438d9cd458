"""Display, inside @{…}"""

from collections.abc import Callable

from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.formula import scalars
from quizdsp.authoring.formula.library.arithmetic import significant
from quizdsp.authoring.formula.values import Value, items
from quizdsp.authoring.formula.working import equation
from quizdsp.authoring.typeset import fragments
from quizdsp.authoring.typeset.fragments import Binding, Tex
from quizdsp.authoring.typeset.latex import listed, typeset
from quizdsp.authoring.typeset.numbers import Style
from quizdsp.authoring.typeset.plain import number_text
from quizdsp.dsp import Signal


def decimal(x: Value, figures: int = 4) -> Tex:
    """x with decimals for all its numbers, to so many significant figures."""
    if not 1 <= scalars.whole(figures) <= 11:
        raise FormulaError("Show from 1 to 11 figures.")
    return typeset(x, Style("decimal", scalars.whole(figures)))


def fraction(x: Value) -> Tex:
    """x with fractions in place of decimals: 1/4, not 0.25."""
    return typeset(x, Style("fraction"))


def polar(x: Value) -> Tex:
    """A complex number, or a list of them, as r·e^(jθ)."""
    return typeset(x, Style("polar"))


def result(x: Value) -> Tex:
    """x exactly and then, if that differs, in decimals: π/4 ≈ 0.7854."""
    exact = typeset(x)
    in_decimals = decimal(x)
    return equation(exact, in_decimals) if "\\" in exact.text and in_decimals.rounded else exact


def val(x: Value) -> Value:
    """x itself. Inside show(…) or work(…) it marks a piece to be worked out first."""
    return x


def join(x: Value, separator: str = r",\;") -> Tex:
    """The items of a list with LaTeX between them and no braces: join(row, " & ")."""
    if not isinstance(separator, str) or len(separator) > 100:
        raise FormulaError("The separator is a string of at most 100 characters.")
    return listed([typeset(item) for item in items(x)], separator)


def text(x: Value) -> str:
    """A number as a plain string, for a figure's label: "W_8^" + text(r)."""
    if not scalars.is_number(x):
        raise FormulaError(f"Expected a number, not {scalars.describe(x)}.")
    return number_text(significant(x))


def linear(weights: Value, labels: Value) -> Tex:
    """A weighted sum of LaTeX labels, without zeros and ones: linear([1, -2], ["a", "b"]) is a - 2b."""
    pieces = []
    for weight, label in zip(items(weights), items(labels), strict=True):
        factor, named = typeset(weight), typeset(label)
        if factor.text in ("1", "-1") and named.text:
            pieces.append(named if factor.text == "1" else fragments.negated(named))
        elif factor.text != "0":
            pieces.append(fragments.multiplied([factor, named]) if named.text else factor)
    return fragments.summed(pieces or [Tex("0")])


def delayed(weights: Value, name: str = "x", index: str = "n") -> Tex:
    """One side of a difference equation: delayed([1, -0.5], "y") is y[n] - 0.5y[n-1].

    The first weight of a signal goes with the delay at which the signal starts.
    """
    first = weights.start if isinstance(weights, Signal) else 0
    delays = range(first, first + len(items(weights)))
    return linear(weights, [Tex(f"{name}[{index}{f'{-k:+}' if k else ''}]", Binding.POWER) for k in delays])


def show(formula: Value, numbers: str = "auto") -> Tex:
    """The formula with its numbers put in and nothing worked out: show(a*b + c) is 2·3 + 4.

    A sum or prod over a comprehension is written out. `numbers` may be "decimal" or "fraction".
    """
    return typeset(formula, style_named(numbers))


def work(formula: Value, numbers: str = "auto") -> Tex:
    """show(formula) followed by its result: work(a*b + c) is 2·3 + 4 = 10."""
    return result(formula) if numbers == "auto" else show(formula, numbers)


def style_named(numbers: Value) -> Style:
    if numbers not in ("auto", "decimal", "fraction"):
        raise FormulaError('`numbers` is "auto", "decimal" or "fraction".')
    return Style(numbers)


_ALL: list[Callable[..., Value]] = [
    show,
    work,
    val,
    result,
    decimal,
    fraction,
    polar,
    join,
    text,
    linear,
    delayed,
]
FUNCTIONS = {function.__name__: function for function in _ALL}
