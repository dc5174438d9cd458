"""Find the numbers of an answer that state a delay, a length or a frequency, and so hide no rounding.

128 is 127.5 to three figures, but nobody rounds one count to another. 628 for 200π is a rounding, since the
two are not counts of the same thing.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from quizdsp.answers.counts import are_counts, is_count
from quizdsp.answers.evaluation import value_at
from quizdsp.answers.tree import (
    PI,
    Call,
    J,
    Node,
    Number,
    Product,
    Sum,
    Variable,
    children,
    split_product,
    split_sum,
    unsigned,
    variables_in,
    walk,
)

_NEAR = 0.06
_SAME = 1e-11
_SHORT_PIS = {f"{true:.{figures}g}": true for true in (math.pi, math.tau) for figures in (3, 4, 5)}
_RADIANS_IN_A_UNIT = {"sin": 1, "cos": 1, "tan": 1, "sinc": math.pi, "exp": 1}


class _Value(NamedTuple):
    size: float
    node: Node


class Stated:
    """What a formula could be stating.

    `rates` are the frequencies and delays that multiply its variable in a phase, `places` are where brackets
    such as (n - 128) vanish, and `lengths` are the numbers that it divides by.
    """

    def __init__(self, tree: Node) -> None:
        self.rates: list[_Value] = []
        self.places: list[_Value] = []
        self.lengths: list[float] = []
        self.literals: list[Number] = []
        nodes = list(walk(tree))
        in_a_plane = any(isinstance(node, Variable) and node.name in ("z", "s") for node in nodes)
        for node in nodes:
            if isinstance(node, Number):
                self.literals.append(node)
            elif isinstance(node, Product) and node.divisors:
                self.lengths += [part.value for part in split_product(node)[1] if isinstance(part, Number)]
            elif isinstance(node, Call) and node.name in _RADIANS_IN_A_UNIT:
                self.rates += _rates(node)
            elif isinstance(node, Sum) and not in_a_plane and (line := _line(node)):
                root = -line[1] / line[0]
                self.places += [] if root.imag else [_Value(root.real, node)]

    def exact_beside(self, reference: "Stated") -> Iterator[Number]:
        """The literals that could reach the reference's count only by being another count."""
        for rate in self.rates:
            others = _near(rate.size, reference.rates) or [other.size for other in reference.rates]
            if _is_share_of_a_turn(rate.node) or _is_miscount(rate.size * _pi_restored(rate.node), others):
                yield from _rate_literals(rate.node)
            elif len(literals := [*_rate_literals(rate.node)]) > 1 and literals[0].text == "2":
                yield literals[0]  # The 2 of 2πf.
        for place in self.places:
            if _is_miscount(place.size, _near(place.size, reference.places)):
                yield from (
                    node for node in walk(place.node) if type(node) is Number and is_count(node.value)
                )
        if any(map(reference.is_other_length, self.lengths)):
            yield from (literal for literal in self.literals if is_count(literal.value))

    def only_rounded_beside(self, reference: "Stated") -> Iterator[Number]:
        """The literals that spell a stated frequency as a decimal, as 0.0123 does 2π/511."""
        for rate in self.rates:
            if (others := _near(rate.size, reference.rates)) and all(map(are_counts, others)):
                yield from _rate_literals(rate.node)

    def is_other_length(self, length: float) -> bool:
        """Whether dividing by `length` is one off from dividing as this formula does."""
        own = self.lengths + [1 / literal.value for literal in self.literals if literal.value]
        near = [other for other in own if abs(other - length) <= min(1.001, _NEAR * length)]
        same = any(math.isclose(other, length, rel_tol=_SAME) for other in near)
        return is_count(length) and not same and any(map(is_count, near))


def _line(node: Node) -> tuple[complex, complex] | None:
    """Slope and intercept, if `node` is a sloping line in its variable."""
    names = variables_in(node)
    if len(names) != 1 or any(isinstance(part, Call) and variables_in(part) for part in walk(node)):
        return None
    try:
        at_0, at_1, at_3 = (value_at(node, dict.fromkeys(names, x)) for x in (0.0, 1.0, 3.0))
    except (ArithmeticError, ValueError):
        return None
    slope = at_1 - at_0
    return (slope, at_0) if slope and cmath.isclose(at_3 - at_0, 3 * slope) else None


def _rates(call: Call) -> Iterator[_Value]:
    for term in split_sum(call.argument):
        if line := _line(term):
            # In e^(-2t) the 2 is a pole, but in e^(-2s) a delay.
            turning = line[0].imag if call.name == "exp" and "s" not in variables_in(term) else line[0].real
            if turning:
                yield _Value(abs(turning) * _RADIANS_IN_A_UNIT[call.name], term)


def _rate_literals(node: Node) -> Iterator[Number]:
    """The literals of a phase, without those of its offset or its decay."""
    if isinstance(node, Number):
        yield node
    parts: Sequence[Node] = children(node)
    if isinstance(node, Sum):
        parts = [*filter(variables_in, parts)] or [part for part in parts if J in walk(part)] or parts
    for part in parts:
        yield from _rate_literals(part)


def _is_share_of_a_turn(term: Node) -> bool:
    """Whether it is written like 6πn/512, in whole numbers."""
    above, below = split_product(term)
    whole = all(isinstance(literal.value, int) for literal in _rate_literals(term))
    return whole and PI in above and any(isinstance(unsigned(part), Number | Sum) for part in below)


def _pi_restored(term: Node) -> float:
    """The factor that makes 3.14 in a product π again, or 6.283 2π."""
    factors = (factor.text for factor in split_product(term)[0] if isinstance(factor, Number))
    return math.prod(_SHORT_PIS[text] / float(text) for text in factors if text in _SHORT_PIS)


def _near(size: float, values: Sequence[_Value]) -> list[float]:
    return [value.size for value in values if abs(value.size - size) <= _NEAR * abs(size)]


def _is_miscount(size: float, others: Sequence[float]) -> bool:
    differs = any(not math.isclose(size, other, rel_tol=_SAME) for other in others)
    return differs and are_counts(size, *others)
