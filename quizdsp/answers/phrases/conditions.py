"""A condition on a variable, such as `0 <= n < 4` or `n even`, as a tree that is 1 where it holds."""

import math
import re
from typing import NamedTuple

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.evaluation import no_value, value_at
from quizdsp.answers.notation.brackets import outer_spans
from quizdsp.answers.notation.parser import parse
from quizdsp.answers.notation.text import Text
from quizdsp.answers.tree import (
    ONE,
    PI,
    ZERO,
    Call,
    Negative,
    Node,
    Product,
    Sum,
    Variable,
    product,
    signed_number,
    variables_in,
)

INDICES = ("n", "k", "m", "l")
_PARAMETER = 7.0  # Stands in for a symbolic bound, such as N, when cases are checked for gaps.
_COMPARISON = re.compile(r"[<>]=?|!=|==?")
_OR = re.compile(r" or ")
_PARITY = re.compile(r"(?:[nkml] (?:is )?)?(even|odd)(?: [nkml])?", re.IGNORECASE)
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


class Condition(NamedTuple):
    """`gate` is 1 where the condition holds and 0 elsewhere. It can change only around `edges`."""

    gate: Node
    edges: tuple[float, ...]


def sample(tree: Node, name: str, at: float) -> complex:
    try:
        return value_at(tree, dict.fromkeys(variables_in(tree), _PARAMETER) | {name: at})
    except (ArithmeticError, ValueError) as error:
        raise no_value(error) from None


def complement(gates: list[Node]) -> Node:
    return Sum((ONE, *map(Negative, gates)))


def all_of(conditions: list[Condition]) -> Condition:
    gates = [gate for gate, _ in conditions if gate is not ONE]
    return Condition(product(gates or [ONE]), tuple(edge for each in conditions for edge in each.edges))


def _any_of(conditions: list[Condition]) -> Condition:
    if len(conditions) == 1:
        return conditions[0]
    neither = all_of([Condition(complement([gate]), edges) for gate, edges in conditions])
    return Condition(complement([neither.gate]), neither.edges)


def read_condition(text: Text, name: str, variables: tuple[str, ...]) -> Condition | None:
    """None if the text is no condition on the variable `name`."""
    choices = [_comparison(choice, name, variables) for choice in text.split(_OR)]
    found = [choice for choice in choices if choice]
    return _any_of(found) if len(found) == len(choices) else None


def _comparison(text: Text, name: str, variables: tuple[str, ...]) -> Condition | None:
    if name in INDICES and (parity := _PARITY.fullmatch(text.string)):
        turn = Call("cos", Product((PI, Variable(name))))
        return Condition(Call("u", turn if parity[1].lower() == "even" else Negative(turn)), (0.0,))
    spans = outer_spans(_COMPARISON, text.string)
    if not 1 <= len(spans) <= 2:
        return None
    signs, sides = [text.string[start:end] for start, end in spans], text.between(spans)
    either_sign = signs[-1] in ("=", "!=") and sides[-1].string.startswith("±")
    sides[-1] = sides[-1].cut(either_sign)
    try:
        trees = [parse(side, variables) for side in sides]
    except UnreadableAnswerError:
        return None
    places = [place for place, tree in enumerate(trees) if name in variables_in(tree)]
    if len(places) != 1 or (len(trees) == 3 and (places != [1] or signs[0][0] != signs[1][0])):
        return None
    [place] = places
    subject = Call("abs", trees[place]) if either_sign else trees[place]
    bounds = [(_MIRRORED.get(sign, sign), trees[0]) for sign in signs[:place]]
    bounds += [(sign, trees[-1]) for sign in signs[place:]]
    inner = subject.argument if isinstance(subject, Call) and subject.name == "abs" else subject
    if not all(
        math.isclose((sample(inner, name, at) - sample(inner, name, 0)).real, at) for at in (-3, 1, 9)
    ):
        return None
    bounded = _bounded if inner is subject else _bounded_in_size
    return all_of([bounded(inner, sign, bound, name) for sign, bound in bounds])


def _bounded_in_size(subject: Node, sign: str, bound: Node, name: str) -> Condition:
    above, below = (
        _bounded(subject, sign, bound, name),
        _bounded(subject, _MIRRORED.get(sign, sign), Negative(bound), name),
    )
    return all_of([above, below]) if sign[0] in "<!" else _any_of([above, below])


def _bounded(subject: Node, sign: str, bound: Node, name: str) -> Condition:
    size = sample(bound, name, 0).real
    edges = (size - sample(subject, name, 0).real,)
    if sign[0] in "!=":
        # One point of a continuous variable makes no difference.
        if name not in INDICES:
            return Condition(ONE if sign == "!=" else ZERO, edges)
        there = Call("delta", _difference(subject, bound))
        return Condition(complement([there]) if sign == "!=" else there, edges)
    rising = sign[0] == ">"
    if name in INDICES and "=" not in sign:
        if variables_in(bound):
            bound = Sum((bound, ONE if rising else Negative(ONE)))
        else:
            bound = signed_number(math.floor(size) + 1 if rising else math.ceil(size) - 1)
    return Condition(Call("u", _difference(subject, bound) if rising else _difference(bound, subject)), edges)


def _difference(one: Node, other: Node) -> Node:
    if other == ZERO:
        return one
    taken = other.operand if isinstance(other, Negative) else Negative(other)
    return taken if one == ZERO else Sum((one, taken))
