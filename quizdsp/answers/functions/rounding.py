"""How far the true value behind each typed number may lie from it, as shares of the number."""

import math
from collections.abc import Iterator, Sequence, Set
from typing import TypeAlias

from quizdsp.answers.counts import is_count
from quizdsp.answers.digits import FEWEST_FIGURES
from quizdsp.answers.functions.stated import Stated
from quizdsp.answers.notation.numerals import significant_figures
from quizdsp.answers.tree import (
    ZERO,
    Call,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Variable,
    children,
    unsigned,
    variables_in,
    walk,
    with_children,
)

Leeway: TypeAlias = dict[int, tuple[float, float]]  # By the literal's `id`: the shares below and above it.

_HALF, _WHOLE = 0.51, 0.95
_EXACT_FIGURES = 12
_DUST = 1e-14
_SHORT_PI = math.pi / 3.14 - 1


def _typed(tree: Node) -> Iterator[Number]:
    return (node for node in walk(tree) if isinstance(node, Number) and node.text and node.value)


def _unit(literal: Number, figures: int) -> float:
    """One in the last of `figures` places, as a share of the literal."""
    return float(10.0 ** (math.floor(math.log10(literal.value) + 1e-13) + 1 - figures) / literal.value)


def _behind(literal: Number, fewest: int) -> tuple[float, float]:
    figures = significant_figures(literal.text)
    unit = _unit(literal, max(figures, fewest))
    # Just below a power of ten the figures are ten times finer: 0.996 does not round to 1.
    finer = 10 if math.isclose(_unit(literal, 1), 1) else 1
    # A fourth figure may have been cut off, or have come from rounded working.
    units = _HALF if figures <= FEWEST_FIGURES else _WHOLE
    return units * unit / finer, units * unit


def as_rounded(answer: Node, given: Set[float], rtol: float, stated: Stated | None = None) -> Leeway:
    """What rounding to the figures shown, and to no fewer than three, can hide.

    `given` holds the reference's numbers, and `stated` its delays, lengths and frequencies.
    """
    figures = [(literal, significant_figures(literal.text)) for literal in _typed(answer)]
    counts = Stated(answer).exact_beside(stated) if stated else ()
    exact = {id(literal) for literal in (*_meant_exactly(answer, given), *counts)}
    if all(literal.value in given or _is_short_whole(literal) for literal, _ in figures):
        # Where nothing looks rounded, z - 1 has its pole on the unit circle, and not merely near it.
        exact |= {id(literal) for literal, _ in figures if literal.text == "1"}
    return {
        id(literal): (min(below, rtol), min(above, rtol))
        for literal, shown in figures
        if id(literal) not in exact and shown < _EXACT_FIGURES
        for below, above in [_behind(literal, FEWEST_FIGURES)]
    }


def as_rounded_too_far(answer: Node) -> Leeway:
    """What rounding can hide if decimals of one or two figures are taken at their word."""
    decimals = [literal for literal in _typed(answer) if isinstance(literal.value, float)]
    if all(significant_figures(literal.text) >= FEWEST_FIGURES for literal in decimals):
        return {}
    return {id(literal): _behind(literal, 1) for literal in decimals}


def within_tolerance(answer: Node, reference: Node, given: Set[float], rtol: float) -> Leeway:
    """Any of the answer's numbers off by `rtol`, and the reference's own decimals rounded."""
    own, stated = Stated(answer), Stated(reference)
    exact = [time for side in (answer, reference) for time in _times(side) if time.value in given]
    exact += [*_harmonics(answer), *own.exact_beside(stated)]
    leeway = {id(literal): (min(rtol, 0.9), rtol) for literal in _typed(answer)}
    for argument in (argument for argument in _arguments(answer) if "n" in variables_in(argument)):
        # In e^(-12n) it is the pole, e^-12, that may be off by rtol.
        leeway |= {
            id(rate): (min(rtol, 0.9) / rate.value,) * 2 for rate in _typed(argument) if rate.value > 1
        }
    for literal in own.only_rounded_beside(stated):
        if id(literal) in leeway:
            leeway[id(literal)] = (min(rtol, _behind(literal, FEWEST_FIGURES)[1] + _SHORT_PI),) * 2
    for literal in _typed(reference):
        if FEWEST_FIGURES <= significant_figures(literal.text) < _EXACT_FIGURES and not is_count(
            literal.value
        ):
            leeway[id(literal)] = _behind(literal, FEWEST_FIGURES)
    for literal in exact:
        leeway.pop(id(literal), None)
    return leeway


def without_dust(answer: Node) -> Node | None:
    """The answer with 0 for what a computer prints in place of it, such as 2.2e-16, if it holds any."""
    literals = list(_typed(answer))
    floor = _DUST * max([1, *(literal.value for literal in literals)])
    dust = {id(literal) for literal in literals if literal.value < floor and "e-" in literal.text.lower()}

    def swept(node: Node) -> Node:
        return ZERO if id(node) in dust else with_children(node, [swept(child) for child in children(node)])

    return swept(answer) if dust else None


def _meant_exactly(tree: Node, given: Set[float]) -> Iterator[Number]:
    """Numbers whose rounding would be magnified, or could hide a pole, and that show no sign of any."""
    magnified, has_arguments = [], False
    for node in walk(tree):
        has_arguments = has_arguments or isinstance(node, (Call, Power))
        if isinstance(node, Product):
            yield from _exact_in_quotient(node)
        elif isinstance(node, Sum) and all(isinstance(unsigned(term), Number) for term in node.terms):
            magnified += _literals(node.terms)
        elif isinstance(node, Power) and isinstance(unsigned(node.exponent), Number):
            magnified += _literals([node.base])
    if has_arguments:
        magnified += _times(tree)
        yield from _harmonics(tree)
    yield from (literal for literal in magnified if literal.value in given or _is_short_whole(literal))


def _arguments(tree: Node) -> Iterator[Node]:
    """The outermost exponents and arguments of functions."""
    if isinstance(tree, Call | Power):
        yield children(tree)[-1]
    for child in children(tree)[:-1] if isinstance(tree, Call | Power) else children(tree):
        yield from _arguments(child)


def _times(tree: Node) -> Iterator[Number]:
    """The 3 in e^(-20(t - 3)) and in 0.5^(n - 3)."""
    for argument in _arguments(tree):
        for node in walk(argument):
            if isinstance(node, Sum) and any(isinstance(unsigned(term), Variable) for term in node.terms):
                yield from _literals(node.terms)


def _harmonics(tree: Node) -> Iterator[Number]:
    """The 3 in e^(-j3w) and in cos(3w), which counts samples."""
    for argument in _arguments(tree):
        if "w" in variables_in(argument):
            for node in walk(argument):
                if isinstance(node, Product):
                    yield from filter(_is_short_whole, _literals(children(node)))


def _exact_in_quotient(node: Product) -> Iterator[Number]:
    """Both parts of a fraction such as 199/200, and the 1 that normalises a denominator."""
    parts = _literals(node.factors + node.divisors)
    whole = [part for part in parts if isinstance(part.value, int)]
    if len(node.factors) == len(node.divisors) == 1 and len(whole) == 2:
        yield from whole
    pending = list(node.divisors)
    while pending:
        divisor = pending.pop()
        if isinstance(divisor, Sum):
            yield from (first for first in _literals(divisor.terms[:1]) if first.text == "1")
        elif isinstance(divisor, Product | Power):
            pending += divisor.factors if isinstance(divisor, Product) else [divisor.base]


def _literals(nodes: Sequence[Node]) -> list[Number]:
    return [size for node in nodes if isinstance(size := unsigned(node), Number)]


def _is_short_whole(literal: Number) -> bool:
    return isinstance(literal.value, int) and literal.value < 100
