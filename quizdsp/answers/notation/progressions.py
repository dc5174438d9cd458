"""The terms that dots stand for, as in `1 + z^-1 + ... + z^-7`."""

import cmath
from collections.abc import Iterator, Sequence

from quizdsp.answers.evaluation import value_at
from quizdsp.answers.limits import MAX_ITEMS
from quizdsp.answers.tree import (
    Node,
    Number,
    Power,
    Product,
    children,
    has_gate,
    signed_number,
    variables_in,
    walk,
    with_children,
)

_LARGEST_TERM = 40  # nodes
_SMOOTH_PROBES = (0.9371, 1.0613)
_GATE_PROBES = tuple(range(-12, 13))


def omitted_terms(before: Sequence[Node], last: Node) -> list[Node] | None:
    """The terms between `before` and `last`, if the last two or three of `before` settle them."""
    shown = before[-3:]
    if len(shown) < 2 or any(len(list(walk(term))) > _LARGEST_TERM for term in (*shown, last)):
        return None
    names = sorted(variables_in(last) | variables_in(shown[-1]))
    probes = _GATE_PROBES if has_gate(last) else _SMOOTH_PROBES
    points = [{name: at * (1 + index / 7) for index, name in enumerate(names)} for at in probes]

    def same(one: Node, other: Node) -> bool:
        try:
            return all(cmath.isclose(value_at(one, at), value_at(other, at), rel_tol=1e-9) for at in points)
        except (ArithmeticError, ValueError, KeyError):
            return False

    found = []
    for steps in _counted_steps(shown[-1], last):
        earlier = enumerate(shown[:-1], 1 - len(shown))
        if all(same(term, _between(shown[-1], last, place, steps)) for place, term in earlier):
            found.append([_between(shown[-1], last, place, steps) for place in range(1, steps)])
    ratio = Product((shown[-1],), (shown[-2],))
    if not has_gate(last) and (len(shown) == 2 or same(Product((shown[0], ratio)), shown[1])):
        terms: list[Node] = [
            Product((shown[-1], Power(ratio, signed_number(place)))) for place in range(1, MAX_ITEMS)
        ]
        end = next((place for place, term in enumerate(terms) if same(term, last)), None)
        found += [] if end is None else [terms[:end]]
    # 1 + 2 + ... + 8 could count up or double.
    agreed = all(len(other) == len(found[0]) and all(map(same, other, found[0])) for other in found[1:])
    return found[0] if found and agreed else None


def _counted_steps(first: Node, last: Node) -> Iterator[int]:
    """Each number of equal, whole steps that would take the numbers in `first` to those in `last`."""
    pairs = list(zip(walk(first), walk(last), strict=False))
    gaps = [b.value - a.value for a, b in pairs if isinstance(a, Number) and isinstance(b, Number)]
    if any(gaps) and _skeleton(first) == _skeleton(last):
        yield from (steps for steps in range(1, MAX_ITEMS) if not any(gap % steps for gap in gaps))


def _skeleton(node: Node) -> Node:
    return (
        Number(0) if isinstance(node, Number) else with_children(node, list(map(_skeleton, children(node))))
    )


def _between(first: Node, last: Node, place: int, steps: int) -> Node:
    """The term `place` steps after `first`."""
    if first == last:
        return first
    if isinstance(first, Number) and isinstance(last, Number):
        return signed_number(first.value + place * (last.value - first.value) / steps)
    pairs = zip(children(first), children(last), strict=True)
    return with_children(first, [_between(one, other, place, steps) for one, other in pairs])
