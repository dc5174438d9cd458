"""Send back an answer in which rounding has given two close poles one value.

Their terms are large and nearly cancel, and all that told them apart was in the figures that were dropped.
"""

from collections import defaultdict

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.evaluation import value_at
from quizdsp.answers.notation.numerals import significant_figures
from quizdsp.answers.tree import (
    Call,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    unsigned,
    variables_in,
    walk,
)

_COMPOUND = frozenset({Sum, Power, Call})
_LEFT_OVER = 0.1
_ROUNDED_FIGURES = range(3, 10)
_ADVICE = (
    "Two terms have the same pole and all but cancel. If the poles differ, give enough figures to show it, "
    "or give the answer as sections or one fraction. Otherwise collect the terms."
)


class _Term:
    """A term split into its constant `weight` and its `shape`: the other factors, each with its power."""

    def __init__(self, node: Node) -> None:
        self.weight: complex = 1
        self.weight_is_rounded = False
        self.shape: list[tuple[Node, int]] = []
        self.include(node, 1)

    def include(self, node: Node, power: int) -> None:
        if not variables_in(node):
            self.weight *= value_at(node, {}) ** power
            self.weight_is_rounded |= _looks_rounded(node)
        elif isinstance(node, Negative):
            self.weight = -self.weight
            self.include(node.operand, power)
        elif isinstance(node, Product):
            for operands, sign in ((node.factors, 1), (node.divisors, -1)):
                for operand in operands:
                    self.include(operand, sign * power)
        else:
            self.shape.append((node, power))

    def poles(self) -> list[Node]:
        return [node for node, power in self.shape if _is_pole(node, power)]


def _is_pole(node: Node, power: int) -> bool:
    if isinstance(node, Power):
        return not isinstance(unsigned(node.exponent), Number)
    if isinstance(node, Call):
        return node.name == "exp" and "w" not in variables_in(node)  # e^(-jw) is a delay.
    return isinstance(node, Sum) and power < 0


def _looks_rounded(node: Node) -> bool:
    literals = (part for part in walk(node) if isinstance(part, Number))
    return any(significant_figures(literal.text) in _ROUNDED_FIGURES for literal in literals)


def _have_merged(terms: list[_Term]) -> bool:
    weights, poles = [term.weight for term in terms], terms[0].poles()
    if not poles or abs(sum(weights)) >= _LEFT_OVER * max(map(abs, weights)):
        return False
    return all(term.weight_is_rounded for term in terms) or any(map(_looks_rounded, poles))


def refuse_merged_poles(tree: Node) -> None:
    """Raises `UnreadableAnswerError`. The reference plays no part."""
    poles = [node for node in walk(tree) if type(node) in _COMPOUND and _is_pole(node, -1)]
    # Most answers repeat no pole, and are spared the rest. A sum comes before the poles in its terms.
    if len(poles) < 3 or len(set(poles[1:])) == len(poles) - 1:
        return
    for node in (node for node in poles if isinstance(node, Sum)):
        alike = defaultdict(list)
        for term in map(_Term, node.terms):
            alike[frozenset(term.shape)].append(term)
        if any(map(_have_merged, alike.values())):
            raise UnreadableAnswerError(_ADVICE)
