"""Conditions on n or t as steps: `0.5^n for n >= 0, 0 otherwise`, or MATLAB's `0.5.^n.*(n>=0)`.

A condition alone says nothing of the other values, so it stays in the text and is refused.
"""

import math
import re
from typing import NamedTuple

from quizdsp.answers.notation.text import Rewrites, Text

_BOUND = r"-? ?\d{1,9}(?:\.\d{1,12})?"
_RANGE = re.compile(rf"(?:({_BOUND}) ?<(=?) ?)?([nt])(?: ?([<>])(=?) ?({_BOUND}))?")
_CONDITION = rf"(?:{_BOUND} ?<=? ?[nt](?: ?<=? ?{_BOUND})?|[nt] ?[<>]=? ?{_BOUND})"
_FACTOR = re.compile(rf"(?<=\*) ?\(({_CONDITION})\)|(?<![\w)\]])\(({_CONDITION})\)(?= ?\*)")
_WHEN = r"(?:[, ] ?(?:for|if|when) |, ?)"
_ELSE = r"(?:otherwise|elsewhere|else)"
_TWO_PIECES = re.compile(
    rf"(?P<one>[^<>]+?){_WHEN}(?P<when>{_CONDITION})(?: ?[,;] ?| )(?:and )?"
    rf"(?:{_ELSE} (?P<rest>[^<>]+)|(?P<other>[^<>]+?)(?:,? ?{_ELSE}|{_WHEN}(?P<then>{_CONDITION})))"
)
_LAYOUTS: Rewrites = (
    (re.compile(r"\s{2,}|[^\S ]"), " "),
    (re.compile(r"^Piecewise\(\((.+?)\), \((.+), True\)\)$"), r"\1; \2 otherwise"),
    (re.compile(r"^begin\{cases\} ?(.+?)[ ;.]{0,4}end\{cases\}$"), r"\1"),
    (re.compile(r" ?,(?: ?,)? (?=\S)| ,"), ", "),
)
_THETA = re.compile(r"(?:theta|θ)(?=\([-\d. +]{0,20}[nt][-\d. +]{0,20}\))")


class _Span(NamedTuple):
    """Where a condition holds. For n, both ends are included."""

    name: str
    low: float
    high: float

    def step(self) -> str:
        rises = f"u({self.name}{0 - self.low:+.15g})" if self.low else f"u({self.name})"
        falls = f"u({self.high:.15g}-{self.name})"
        return "*".join([rises] * (self.low > -math.inf) + [falls] * (self.high < math.inf))

    def is_rest_of(self, other: "_Span") -> bool:
        first, second = sorted([self, other])
        touching = first.name == second.name and first.high + (self.name == "n") == second.low
        return touching and (first.low, second.high) == (-math.inf, math.inf)


def _span(condition: str) -> _Span:
    match = _RANGE.fullmatch(condition)
    assert match
    left, left_closed, name, sign, closed, right = match.groups()
    low, high = -math.inf, math.inf
    if left or sign == ">":
        low, included = float((left or right).replace(" ", "")), left_closed if left else closed
        if name == "n":
            low = math.ceil(low) if included else math.floor(low) + 1
    if sign == "<":
        high = float(right.replace(" ", ""))
        if name == "n":
            high = math.floor(high) if closed else math.ceil(high) - 1
    return _Span(name, low, high)


def _joined(match: re.Match[str]) -> str:
    span, other = _span(match["when"]), (match["rest"] or match["other"]).strip()
    rest = f"(1-{span.step()})"
    if match["then"]:
        if not span.is_rest_of(then := _span(match["then"])):
            return match[0]
        rest = then.step()
    pieces = [(match["one"].strip(), span.step()), (other, rest)]
    if not all(_is_balanced(value) for value, _ in pieces):
        return match[0]
    return "+".join(f"({value})*{step}" for value, step in pieces if value not in ("0", "zero")) or "0"


def _is_balanced(value: str) -> bool:
    return value.count("(") == value.count(")")


def with_steps(text: Text, variables: tuple[str, ...]) -> Text:
    if "n" not in variables and "t" not in variables:
        return text
    if not any(name.lower().startswith(("theta", "θ")) for name in variables):
        text = text.sub(_THETA, "u")  # SymPy's LaTeX for the step.
    if "<" not in text.string and ">" not in text.string:
        return text
    text = text.sub(_FACTOR, lambda match: f"({_span(match[1] or match[2]).step()})")
    laid_out = text.rewrite(_LAYOUTS)
    if pieces := _TWO_PIECES.fullmatch(laid_out.string):
        joined = _joined(pieces)
        return Text(joined, [text.places[0]] * (len(joined) + 1)) if joined != pieces[0] else text
    return text
