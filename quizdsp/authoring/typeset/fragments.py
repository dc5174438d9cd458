"""Pieces of LaTeX that know how tightly they bind, so that brackets appear just where they are needed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum

from quizdsp.authoring.formula.budget import check_text_length


class Binding(IntEnum):
    SUM = 0
    PRODUCT = 1
    POWER = 2
    ATOM = 3
    STATEMENT = 4  # An equation, inequality or bare list, which nothing around it may bracket.


@dataclass(frozen=True)
class Tex:
    """Typeset maths. It is `rounded` if a number in it is not shown exactly."""

    text: str
    binding: Binding = Binding.ATOM
    rounded: bool = False

    def __post_init__(self) -> None:
        check_text_length(len(self.text))

    @property
    def negative(self) -> bool:
        return self.text.startswith("-")

    @property
    def loose(self) -> bool:
        """Whether it needs brackets to follow a minus sign or another factor."""
        return self.binding == Binding.SUM or (self.negative and self.binding != Binding.STATEMENT)


_STARTS_WITH_NUMBER = re.compile(r"j?(\d|\\frac)")
_TALL = re.compile(r"\\frac|\\sum|\\underset")
_OPERATORS = {"log10": r"\log_{10}", "log2": r"\log_2", "asin": r"\arcsin", "acos": r"\arccos"}
_OPERATORS |= {"atan": r"\arctan", "u": "u", "delta": r"\delta"}
_OPERATORS |= {f"a{name}": rf"\{name}^{{-1}}" for name in ("sinh", "cosh", "tanh")}


def fenced(left: str, text: str, right: str) -> str:
    return rf"\left{left} {text} \right{right}" if _TALL.search(text) else _join(_join(left, text), right)


def bracketed(inner: Tex) -> Tex:
    return Tex(fenced("(", inner.text, ")"), Binding.ATOM, inner.rounded)


def negated(inner: Tex) -> Tex:
    inner = bracketed(inner) if inner.loose else inner
    return Tex("-" + inner.text, Binding.PRODUCT, inner.rounded)


def summed(terms: list[Tex]) -> Tex:
    """Add terms, letting a leading minus take the place of the plus."""
    if len(terms) == 1:
        return terms[0]
    rest = (f" - {term.text[1:]}" if term.negative else f" + {term.text}" for term in terms[1:])
    return Tex(terms[0].text + "".join(rest), Binding.SUM, _any_rounded(terms))


def multiplied(factors: list[Tex]) -> Tex:
    if len(factors) == 1:
        return factors[0]
    text = ""
    for factor in factors:
        if factor.binding == Binding.SUM or (text and factor.negative):
            factor = bracketed(factor)
        if text and text != "j" and _STARTS_WITH_NUMBER.match(factor.text):
            text += r" \cdot "
        elif text and factor.text.startswith(("u[", "u(", r"u\left", r"\delta")):
            text += r"\,"
        text = _join(text, factor.text)
    return Tex(text, Binding.PRODUCT, _any_rounded(factors))


def over(numerator: Tex, denominator: Tex, *, slash: bool = False) -> Tex:
    """A fraction; with `slash` on one line, as suits an exponent."""
    rounded = numerator.rounded or denominator.rounded
    if not slash:
        return Tex(rf"\frac{{{numerator.text}}}{{{denominator.text}}}", Binding.PRODUCT, rounded)
    top = bracketed(numerator) if numerator.binding == Binding.SUM else numerator
    bottom = bracketed(denominator) if denominator.binding < Binding.POWER else denominator
    return Tex(f"{top.text}/{bottom.text}", Binding.PRODUCT, rounded)


def raised(base: Tex, exponent: Tex) -> Tex:
    base = bracketed(base) if base.binding < Binding.ATOM else base
    return Tex(f"{base.text}^{{{exponent.text}}}", Binding.POWER, base.rounded or exponent.rounded)


def applied(function: str, argument: Tex, *, discrete: bool = False) -> Tex:
    """A function of an argument. A `discrete` step or impulse takes square brackets."""
    if function == "exp":
        return raised(Tex("e"), argument)
    if function == "conj":
        return raised(argument, Tex("*"))
    if function == "sqrt":
        return Tex(rf"\sqrt{{{argument.text}}}", Binding.POWER, argument.rounded)
    if function == "abs":
        return Tex(fenced(r"\lvert", argument.text, r"\rvert"), Binding.ATOM, argument.rounded)
    if function in ("ceil", "floor"):
        return Tex(fenced(rf"\l{function}", argument.text, rf"\r{function}"), Binding.ATOM, argument.rounded)
    name = _OPERATORS.get(function, rf"\operatorname{{{function}}}")
    left, right = "[]" if discrete and function in ("u", "delta") else "()"
    return Tex(name + fenced(left, argument.text, right), Binding.POWER, argument.rounded)


def _join(left: str, right: str) -> str:
    """Keep a command's name apart from a letter after it."""
    return f"{left} {right}" if left[-1:].isalpha() and right[:1].isalpha() else left + right


def _any_rounded(pieces: Iterable[Tex]) -> bool:
    return any(piece.rounded for piece in pieces)
