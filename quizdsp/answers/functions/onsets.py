"""Split a signal into what sets in at each of its steps and impulses.

δ[n-60] is lost in the float noise of 2^n, but stands alone once everything that began earlier is left out.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from quizdsp.answers.tree import (
    ONE,
    ZERO,
    Negative,
    Node,
    Number,
    Product,
    Sum,
    children,
    walk,
    with_children,
)


class Switch(NamedTuple):
    """Where a step or an impulse stands, and whether it is on long before and long after."""

    place: float
    before: bool
    after: bool


class Onset:
    """The change that the switches from `low` to `high` make. `switches` is keyed by each call's `id`."""

    def __init__(self, switches: Mapping[int, Switch], low: float, high: float) -> None:
        self.switches = switches
        self.low = low
        self.high = high

    def of(self, tree: Node) -> Node:
        return self.change(tree) or ZERO

    def takes_part(self, node: Node) -> bool:
        found = (self.switches.get(id(part)) for part in walk(node))
        return any(switch and self.low <= switch.place <= self.high for switch in found)

    def change(self, node: Node) -> Node | None:
        """None stands for zero, so that what does not change is left out rather than cancelled."""
        if not self.takes_part(node):
            return None
        if isinstance(node, Sum | Negative):
            return _rebuilt(node, [self.change(child) for child in children(node)])
        if isinstance(node, Product):
            changing = [child for child in children(node) if self.takes_part(child)]
            if len(changing) == 1 and not any(changing[0] is divisor for divisor in node.divisors):
                operands = [self.change(c) if c is changing[0] else self.frozen(c) for c in children(node)]
                return _rebuilt(node, operands)
        after, before = self.frozen(node), self.frozen(node, at_start=True)
        return _rebuilt(Sum(()), [after, before and Negative(before)])

    def frozen(self, node: Node, *, at_start: bool = False) -> Node | None:
        """`node` with the other switches held as they are here, and with `at_start` its own too."""
        if switch := self.switches.get(id(node)):
            if switch.place < self.low:
                return ONE if switch.after else None
            if at_start or switch.place > self.high:
                return ONE if switch.before else None
            return node
        if not children(node):
            # Literals are told apart by identity, and this one may stand twice in the result.
            return replace(node) if isinstance(node, Number) else node
        return _rebuilt(node, [self.frozen(child, at_start=at_start) for child in children(node)])


def _rebuilt(node: Node, operands: list[Node | None]) -> Node | None:
    if isinstance(node, Sum):
        terms = tuple(operand for operand in operands if operand)
        return Sum(terms) if terms else None
    if isinstance(node, Negative | Product):
        multiplied = operands[: len(node.factors)] if isinstance(node, Product) else operands
        if not all(multiplied):
            return None
    return with_children(node, [operand or ZERO for operand in operands])
