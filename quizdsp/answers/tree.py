"""The nodes that typed arithmetic is read into.

Sums and products hold any number of operands, so a tree is only as deep as its text is nested.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias


@dataclass(frozen=True, slots=True)
class Number:
    """A literal, never negative. `text` keeps its digits, which tell how far it may have been rounded."""

    value: float
    text: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Constant:
    """`pi`, `e` or `j`."""

    name: str


@dataclass(frozen=True, slots=True)
class Variable:
    """A declared variable, spelt as it was declared."""

    name: str


@dataclass(frozen=True, slots=True)
class Negative:
    operand: "Node"


@dataclass(frozen=True, slots=True)
class Sum:
    terms: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Product:
    """The product of `factors` (at least one) divided by the product of `divisors`."""

    factors: tuple["Node", ...]
    divisors: tuple["Node", ...] = ()


@dataclass(frozen=True, slots=True)
class Power:
    base: "Node"
    exponent: "Node"


@dataclass(frozen=True, slots=True)
class Call:
    """A function of one argument, under its canonical name."""

    name: str
    argument: "Node"


Node: TypeAlias = Number | Constant | Variable | Negative | Sum | Product | Power | Call

PI = Constant("pi")
E = Constant("e")
J = Constant("j")
ONE = Number(1, "1")


def children(node: Node) -> tuple[Node, ...]:
    if isinstance(node, Product):
        return node.factors + node.divisors
    if isinstance(node, Sum):
        return node.terms
    if isinstance(node, Power):
        return (node.base, node.exponent)
    if isinstance(node, Negative):
        return (node.operand,)
    return (node.argument,) if isinstance(node, Call) else ()


def walk(node: Node) -> Iterator[Node]:
    """The node and everything below it."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending.extend(children(current))


def variables_in(node: Node) -> frozenset[str]:
    return frozenset(part.name for part in walk(node) if isinstance(part, Variable))
