"""Whether a wrong answer is mostly right, as one worked from the student's own numbers tends to be."""

import cmath
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise, permutations, product

from quizdsp.answers import Region, Samples, tree
from quizdsp.answers.evaluation import value_at
from quizdsp.answers.results import Point, Sketch, Value
from quizdsp.answers.systems.values import Equation
from quizdsp.answers.tree import Node

_LONG = 3  # significant figures
_ROUNDING = 0.01
_MOST_CHANGES = 2
_MOST_COEFFICIENTS = 24
_WHOLE_PROBES = range(-6, 11)
_PROBES = (-2.71, -1.37, -0.61, 0.13, 0.43, 0.83, 1.19, 1.73, 2.39, 3.67, 6.29, 17.3)
_UNDEFINED = (ArithmeticError, ValueError)

Path = tuple[int, ...]  # From the root of a tree, by the index of each child.


def is_near_miss(right: Value, given: Value, *, ordered: bool = True) -> bool:
    """Most of its items or coefficients are right, or it is a long number with one digit wrong."""
    match right, given:
        case int() | float() | complex(), int() | float() | complex():
            return _nearly(right, given)
        case Region(), Region():
            return _nearly(right.lower, given.lower) and _nearly(right.upper, given.upper)
        case Samples(), Samples():
            return _most_items(*(dict(enumerate(each.values, each.start)) for each in (right, given)))
        case Sketch(), Sketch():
            return _most_points(right.points + right.impulses, given.points + given.impulses)
        case Equation(), Equation():
            return _most_weights(right.weights(), given.weights())
        case tuple(), tuple():
            wanted, typed = ([item for item in each if not isinstance(item, str)] for each in (right, given))
            typed = typed if ordered else in_order_of(wanted, typed)
            return _most_items(dict(enumerate(wanted)), dict(enumerate(typed)))
    return isinstance(right, Node) and isinstance(given, Node) and _most_coefficients(right, given)


def in_order_of(right: Sequence[complex], members: Sequence[complex]) -> list[complex]:
    """A set's members in the places of the right ones nearest to them. Any left over come last."""
    members = sorted(members, key=lambda m: (m.real, m.imag))  # Ties must not hang on the order typed.
    pairs = sorted((abs(a - b), i, k) for i, a in enumerate(right) for k, b in enumerate(members))
    places: dict[int, int] = {}
    for _, i, k in pairs:
        if i not in places and k not in places.values():
            places[i] = k
    order = [places[i] for i in sorted(places)]
    return [members[k] for k in order] + [member for k, member in enumerate(members) if k not in order]


def _same(right: complex, given: complex) -> bool:
    return cmath.isclose(right, given, rel_tol=_ROUNDING, abs_tol=1e-300)


def _nearly(right: complex, given: complex) -> bool:
    """Whether it is right but for one digit, in rectangular or in polar form."""
    if right == given:
        return True
    if not (cmath.isfinite(right) and cmath.isfinite(given)):
        return False
    readings = [((right.real, given.real), (right.imag, given.imag))]
    if right.imag:
        readings.append(((abs(right), float(f"{abs(given):.10g}")), (cmath.phase(right), cmath.phase(given))))
    return any(
        _one_digit_off(*one) and _same(*other) for reading in readings for one, other in permutations(reading)
    )


def _one_digit_off(right: float, given: float) -> bool:
    """Whether one digit differs, or two neighbours have changed places."""
    typed = len(f"{abs(given):.11e}".partition("e")[0].rstrip("0")) - 1
    for figures in range(max(typed, _LONG), typed + 2):  # A last digit of 0 leaves no trace in the value.
        (one, scale), (other, its_scale) = (
            f"{x:+.{figures - 1}e}".replace(".", "").split("e") for x in (right, given)
        )
        if (one[0], scale) != (other[0], its_scale) or one[-1] == other[-1] == "0":
            continue
        wrong = [place for place in range(len(one)) if one[place] != other[place]]
        if len(wrong) < 2 or (wrong == [wrong[0], wrong[0] + 1] and sorted(one) == sorted(other)):
            return True
    return False


def _most_items(right: Mapping[int, complex], given: Mapping[int, complex]) -> bool:
    """Zeros that agree show no work and count neither way. A run of ones, as in a band, counts once."""
    pairs = [(right.get(place, 0), given.get(place, 0)) for place in sorted(right.keys() | given.keys())]
    telling = [pair for last, pair in pairwise([(0, 0), *pairs]) if any(pair) and not last == pair == (1, 1)]
    wrong = [pair for pair in telling if not _same(*pair)]
    mistyped = len({(abs(a), abs(b)) for a, b in wrong}) == 1 and all(_nearly(*pair) for pair in wrong)
    return mistyped or 2 * len(wrong) < len(telling)


def _most_points(right: Sequence[Point], given: Sequence[Point]) -> bool:
    """The foot of a jump counts neither way, since at a curve's ends it may be left out."""
    right, given = (
        [(x, y) for x, y in points if y or not any(other == x and height for other, height in points)]
        for points in (right, given)
    )
    met = sum(any(all(map(_same, point, other)) for other in given) for point in right)
    return 2 * met > max(len(right), len(given))


def _most_weights(right: Mapping[tuple[str, int], complex], given: Mapping[tuple[str, int], complex]) -> bool:
    """An equation may be scaled, so one weight can always be made to agree, and is left out."""
    for lead in right.keys() & given.keys():
        others = list(enumerate(sorted((right.keys() | given.keys()) - {lead})))
        scaled = ({k: each.get(key, 0) / each[lead] for k, key in others} for each in (right, given))
        if _most_items(*scaled):
            return True
    return False


@lru_cache(maxsize=256)  # Every later part asks about the same answer.
def _most_coefficients(right: Node, given: Node) -> bool:
    """Whether changing a minority of the numbers in either expression makes it the other, in any form."""
    right, given = _with_coefficients(right), _with_coefficients(given)
    try:
        wanted, typed = dict(_coefficients(right)), dict(_coefficients(given))
    except _UNDEFINED:
        return False
    if len(typed) > _MOST_COEFFICIENTS + len(wanted):
        return False
    telling = sum(abs(value) != 1 for value in wanted.values())
    # Every form has its leading ones. Together they count as one coefficient, and excuse no second change.
    allowed = _MOST_CHANGES if telling > 2 * _MOST_CHANGES else int(min(telling + 1, len(wanted)) > 2)
    points = _probes(sorted(tree.variables_in(right) | tree.variables_in(given)))
    for node, own, target, others in ((given, typed, right, wanted), (right, wanted, given, typed)):
        goal = _Goal(target, points)
        for change in _changes(node, own, list(others.values()), goal):
            mistyped = len(change) == 1 and all(_nearly(new, own[path]) for path, new in change.items())
            if (len(change) <= allowed or (mistyped and node is given)) and goal.is_met(
                _changed(node, change)
            ):
                return True
    return False


def _probes(variables: Sequence[str]) -> list[dict[str, complex]]:
    places: Sequence[float] = _WHOLE_PROBES if "n" in variables else _PROBES
    return [
        {name: place if name == "n" else place * (1 + index / 7) for index, name in enumerate(variables)}
        for place in places
    ]


class _Goal:
    """An expression's values at some points, which a mended one must have too."""

    def __init__(self, node: Node, points: Sequence[Mapping[str, complex]]) -> None:
        found = [(point, _value(node, point)) for point in points]
        self._values = [(point, value) for point, value in found if cmath.isfinite(value)]
        self._nonzero = sorted((pair for pair in self._values if pair[1]), key=lambda pair: abs(pair[1]))

    def is_met(self, node: Node) -> bool:
        if not self._nonzero:
            return False
        room = _ROUNDING * abs(self._nonzero[len(self._nonzero) // 2][1])
        return all(
            cmath.isclose(_value(node, point), value, rel_tol=2 * _ROUNDING, abs_tol=room)
            for point, value in self._values
        )

    def solutions(self, node: Node, path: Path, start: complex) -> Iterator[complex]:
        """Values of one coefficient that fit a point. They are exact above a fraction's line or below it."""
        trials = (start, start + 0.37, start - 0.59)
        nodes = [_changed(node, {path: trial}) for trial in trials]
        for point, value in self._nonzero[:: -max(1, len(self._nonzero) // 2)]:
            (a, b, c), (p, q, r) = trials, (_value(each, point) for each in nodes)
            try:  # A bilinear function keeps the cross-ratio of four points.
                ratio = (value - p) * (q - r) * (b - a) / ((value - r) * (q - p) * (b - c))
                yield (a - ratio * c) / (1 - ratio)
            except _UNDEFINED:
                continue


def _changes(
    node: Node, own: Mapping[Path, complex], others: Sequence[complex], goal: _Goal
) -> Iterator[dict[Path, complex]]:
    """New values to try: for each coefficient alone, then for the two that the other expression lacks."""
    missing = [other for other in others if not any(_same(other, value) for value in own.values())]
    for path, value in own.items():
        for new in (-value, *dict.fromkeys(others), *goal.solutions(node, path, value)):
            yield {path: new}
    strays = [path for path, value in own.items() if not any(_same(other, value) for other in others)]
    if len(strays) == _MOST_CHANGES:
        for values in product(dict.fromkeys(missing or others), repeat=_MOST_CHANGES):
            yield dict(zip(strays, values, strict=True))


def _value(node: Node, point: Mapping[str, complex]) -> complex:
    try:
        return value_at(node, point)
    except _UNDEFINED:
        return cmath.nan


def _with_coefficients(node: Node) -> Node:
    """The same function, with each product and each term of a sum led by one constant that has its sign."""
    if not tree.variables_in(node):
        return node
    if isinstance(node, tree.Sum):
        return tree.Sum(tuple(map(_as_multiple, node.terms)))
    if isinstance(node, tree.Negative | tree.Product):
        return _as_multiple(node)
    return tree.with_children(node, [_with_coefficients(child) for child in tree.children(node)])


def _as_multiple(node: Node) -> Node:
    if not tree.variables_in(node):
        return node
    constant: list[list[Node]] = [[tree.ONE], []]
    varying: list[list[Node]] = [[], []]
    _sort_factors(node, 0, constant, varying)
    above, below = (tuple(map(_with_coefficients, side)) for side in varying)
    return tree.Product((tree.product(*constant), *above), below)


def _sort_factors(
    node: Node, side: int, constant: Sequence[list[Node]], varying: Sequence[list[Node]]
) -> None:
    """`side` is 0 above the line and 1 below it."""
    if isinstance(node, tree.Negative):
        constant[0].append(tree.Negative(tree.ONE))
        _sort_factors(node.operand, side, constant, varying)
    elif isinstance(node, tree.Product):
        for place, child in enumerate(tree.children(node)):
            _sort_factors(child, side if place < len(node.factors) else 1 - side, constant, varying)
    else:
        (varying if tree.variables_in(node) else constant)[side].append(node)


def _coefficients(node: Node, path: Path = ()) -> Iterator[tuple[Path, complex]]:
    """The constants, except those that only name a term: the 2 of z^-2, of e^(-j2w) or of δ[n-2]."""
    if not tree.variables_in(node):
        yield path, value_at(node, {})
    elif not _names_a_term(node):
        for place, child in enumerate(tree.children(node)):
            yield from _coefficients(child, (*path, place))


def _names_a_term(node: Node) -> bool:
    if isinstance(node, tree.Power):
        return isinstance(node.base, tree.Variable)
    return isinstance(node, tree.Call) and (node.name == "delta" or "w" in tree.variables_in(node))


def _changed(node: Node, change: Mapping[Path, complex]) -> Node:
    for path, value in change.items():
        imaginary = tree.Product((tree.Number(value.imag), tree.J))
        node = _replaced(node, path, tree.Sum((tree.Number(value.real), imaginary)))
    return node


def _replaced(node: Node, path: Path, new: Node) -> Node:
    if not path:
        return new
    children = list(tree.children(node))
    children[path[0]] = _replaced(children[path[0]], path[1:], new)
    return tree.with_children(node, children)
