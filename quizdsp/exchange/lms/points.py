"""An expression asked for as its values at stated points."""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from quizdsp.answers import UnreadableAnswerError
from quizdsp.answers.evaluation import value_at
from quizdsp.answers.tree import Call, Node, variables_in, walk
from quizdsp.authoring.variants.variant import Part
from quizdsp.exchange.lms.fields import NumberField, UnsuitableError, rounded
from quizdsp.exchange.lms.numbers import Quantity, split
from quizdsp.exchange.tolerances import distances, reading_of, tolerance_of

Point = Mapping[str, float]

# In order of preference, and all within the range over which the grader compares each variable.
_CANDIDATES: dict[str, Sequence[float]] = {
    "z": (2, -2, 3, 1.5, -1.5, -3, 4, 0.5, -0.5, 1, -1, 10),
    "s": (1, 2, 3, 5, 10, 0.5, 100, 1000, 10_000, 100_000, 0.1, -0.5),
    "n": (1, 2, 3, 0, *range(4, 17), *range(-1, -13, -1), 20, 30, 50),
    "t": (
        0.5,
        1.5,
        2.5,
        1,
        2,
        0.2,
        0.7,
        3.5,
        4.5,
        5.5,
        7.5,
        0.1,
        0.01,
        0.001,
        0.0003,
        -0.5,
        -1.5,
        -2.5,
        -0.2,
        -3.5,
    ),
    "w": (0.5, 1, 2, 1.5, 2.5, 3, 0.25, 0.1, -0.5, -1, -2),
    "Omega": (1, 2, 3, 5, 10, 0.5, 20, 100, 1000, 10_000, -1, -2, -5),
}
_POSITIVE_CANDIDATES = (2, 3, 5, 4, 1, 6, 8, 10, 0.5, 0.2, 100)
_MOST_POINTS = 5
_ZERO = 1e-9
_SIZES = (1e-4, 1e7)
_CLEARLY = 3  # tolerances apart


def point_fields(part: Part) -> tuple[list[NumberField], str]:
    """At points where rounding does no harm, and which tell each foreseen mistake from the right answer."""
    if part.form == "partial-fractions":
        raise UnsuitableError("values at points would not show whether it is in partial fractions")
    reference = _tree(part, part.reference)
    if any(_is_dirac(node) for node in walk(reference)):
        raise UnsuitableError("an impulse has no value at a point")
    mistakes = list(_mistakes(part))
    points = _choose(part, reference, [tree for tree, _ in mistakes])
    wrong = [(_quantities(part, tree, points), feedback) for tree, feedback in mistakes]
    fields = split(part, _quantities(part, reference, points), wrong)
    return fields, "Work out the expression, then give its value at each point stated."


def _tree(part: Part, text: str) -> Node:
    return cast(Node, reading_of(part, text).value)


def _mistakes(part: Part) -> Iterator[tuple[Node, str]]:
    for mistake in part.mistakes:
        try:
            yield _tree(part, mistake.answer), mistake.feedback
        except UnreadableAnswerError:
            continue


def _is_dirac(node: Node) -> bool:
    return isinstance(node, Call) and node.name == "delta" and "n" not in variables_in(node)


def _value(tree: Node, point: Point) -> complex:
    try:
        value = value_at(tree, point)
    except (ArithmeticError, ValueError):
        return math.nan
    return 0.0 if abs(value) < _ZERO else value


def _candidates(variables: Sequence[str]) -> Iterator[Point]:
    if not variables:
        yield {}
        return
    main = next((name for name in variables if name in _CANDIDATES), variables[0])
    for turn, number in enumerate(_CANDIDATES.get(main, _POSITIVE_CANDIDATES)):
        others = {
            name: _CANDIDATES.get(name, _POSITIVE_CANDIDATES)[(turn + position) % 4]
            for position, name in enumerate(variables)
        }
        yield others | {main: number}


def _is_safe(part: Part, reference: Node, shortened: Node, point: Point) -> bool:
    """Away from poles, steps and cancellation, where a right expression could give another value."""
    value = _value(reference, point)
    if not cmath.isfinite(value) or (value and not _SIZES[0] <= abs(value) <= _SIZES[1]):
        return False
    if not abs(_value(shortened, point) - value) <= tolerance_of(part).rtol * abs(value) / 3:
        return False
    for nudge in (0.999, 1.001):
        nearby = {name: number if name == "n" else number * nudge for name, number in point.items()}
        if not abs(_value(reference, nearby) - value) <= 0.05 * abs(value):
            return False
    return True


def _choose(part: Part, reference: Node, mistakes: Sequence[Node]) -> list[Point]:
    rtol = tolerance_of(part).rtol
    figures = max(4, 2 - math.floor(math.log10(max(rtol, 1e-11))))
    shortened = _tree(part, rounded(part.reference, figures))
    safe = [point for point in _candidates(part.variables) if _is_safe(part, reference, shortened, point)]

    def differ(one: complex, other: complex) -> bool:
        return not abs(one - other) <= _CLEARLY * max(rtol * abs(one), tolerance_of(part).atol)

    wanted = 2 if any(_value(reference, point).imag for point in safe) else 3
    chosen: list[Point] = []
    for point in safe:
        value = _value(reference, point)
        if value and len(chosen) < wanted and all(differ(value, _value(reference, p)) for p in chosen):
            chosen.append(point)
    if not chosen:
        raise UnsuitableError("it has no simple point at which it can safely be evaluated")
    chosen += [point for point in safe if point not in chosen][: 2 - min(2, len(chosen))]
    for mistake in mistakes:
        telling = [point for point in safe if differ(_value(reference, point), _value(mistake, point))]
        if not any(point in chosen for point in telling):
            if not telling or len(chosen) == _MOST_POINTS:
                raise UnsuitableError("a foreseen mistake has the same values at every simple point")
            chosen.append(telling[0])
    return sorted(chosen, key=lambda point: list(point.values()))


def _quantities(part: Part, tree: Node, points: Sequence[Point]) -> list[Quantity]:
    values = [_value(tree, point) for point in points]
    if not all(map(cmath.isfinite, values)):
        return []
    at_zero = distances(part, [0, min(filter(None, values), key=abs, default=0)])[0]
    reaches = [distances(part, [value])[0] if value else at_zero for value in values]
    return [
        Quantity(_label(part, point), value, reach)
        for point, value, reach in zip(points, values, reaches, strict=True)
    ]


def _label(part: Part, point: Point) -> str:
    places = [f"${reading_of(part, name).latex} = {number:g}$" for name, number in point.items()]
    return f"Its value at {', '.join(places)}" if places else "Its value"
