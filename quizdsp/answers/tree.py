"""The nodes that typed arithmetic is read into.

Sums and products hold any number of operands, so a tree is only as deep as its text is nested.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias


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
ZERO = Number(0)
ONE = Number(1)
# The factors that a typed ° or rad becomes. They are told from equal nodes by identity.
DEGREE = Product((PI,), (Number(180),))
RADIAN = Number(1)

# Functions that switch on or off. They make a value exactly zero, whatever they multiply.
GATES = frozenset({"u", "delta", "rect"})


def product(factors: Sequence[Node], divisors: Sequence[Node] = ()) -> Node:
    return Product(tuple(factors), tuple(divisors)) if divisors or len(factors) > 1 else factors[0]


def signed_number(value: float) -> Node:
    size = Number(abs(value), f"{abs(value):.15g}")
    return Negative(size) if value < 0 else size


def total(terms: Sequence[Node]) -> Node:
    return Sum(tuple(terms)) if len(terms) > 1 else next(iter(terms), ZERO)


def unsigned(node: Node) -> Node:
    while isinstance(node, Negative):
        node = node.operand
    return node


def split_product(node: Node) -> tuple[list[Node], list[Node]]:
    """What is above and below the line, through nested products and without signs."""
    node = unsigned(node)
    if not isinstance(node, Product) or node is DEGREE:
        return [node], []
    above: list[Node] = []
    below: list[Node] = []
    for operands, same, other in ((node.factors, above, below), (node.divisors, below, above)):
        for operand in operands:
            top, bottom = split_product(operand)
            same += top
            other += bottom
    return above, below


def split_sum(node: Node) -> list[Node]:
    """The terms, through nested sums and without signs."""
    node = unsigned(node)
    return [part for term in node.terms for part in split_sum(term)] if isinstance(node, Sum) else [node]


def has_angle_mark(node: Node) -> bool:
    """Whether the value itself, rather than an argument within it, was typed with ° or rad."""
    if node is DEGREE or node is RADIAN:
        return True
    return isinstance(node, Negative | Sum | Product) and any(map(has_angle_mark, children(node)))


_OPERANDS: Mapping[type, Callable[[Any], tuple[Node, ...]]] = {
    Product: lambda node: node.factors + node.divisors,
    Sum: lambda node: node.terms,
    Power: lambda node: (node.base, node.exponent),
    Negative: lambda node: (node.operand,),
    Call: lambda node: (node.argument,),
}


def children(node: Node) -> tuple[Node, ...]:
    operands = _OPERANDS.get(type(node))
    return operands(node) if operands else ()


def with_children(node: Node, operands: Sequence[Node]) -> Node:
    """A node like `node`, with `operands` in place of its children."""
    if isinstance(node, Product):
        return Product(tuple(operands[: len(node.factors)]), tuple(operands[len(node.factors) :]))
    if isinstance(node, Sum):
        return Sum(tuple(operands))
    if isinstance(node, Power):
        return Power(*operands)
    if isinstance(node, Negative):
        return Negative(*operands)
    return Call(node.name, *operands) if isinstance(node, Call) else node


def walk(node: Node) -> Iterator[Node]:
    """The node and everything below it."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        if operands := _OPERANDS.get(type(current)):
            pending += operands(current)


def variables_in(node: Node) -> frozenset[str]:
    return frozenset([part.name for part in walk(node) if type(part) is Variable])


def has_gate(node: Node) -> bool:
    return any(isinstance(part, Call) and part.name in GATES for part in walk(node))
