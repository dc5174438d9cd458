"""Piecewise-linear signals and spectra: corners from left to right, and impulses."""

import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby, pairwise

from quizdsp.answers.digits import is_rounding
from quizdsp.answers.evaluation import constant_value, no_value, value_at
from quizdsp.answers.kinds.base import RIGHT, SLIPS, Grader, Mark, Setting, Tolerance
from quizdsp.answers.kinds.lists import allowances
from quizdsp.answers.kinds.quantities import bounded, quantity_value
from quizdsp.answers.limits import MAX_ITEMS, TOO_MANY
from quizdsp.answers.notation.labels import bare_value
from quizdsp.answers.notation.parser import parse
from quizdsp.answers.notation.printing import show_number, typeset_numbers
from quizdsp.answers.notation.text import Text
from quizdsp.answers.phrases.signs import sign_choices
from quizdsp.answers.results import Point, Sketch
from quizdsp.answers.tree import ONE, Call, Negative, Node, Product, Sum, product, variables_in, walk

_ZERO = re.compile(r"0|zero(?: everywhere)?|none", re.IGNORECASE)
_ZERO_ELSEWHERE = re.compile(r"(?<=\))[,;]? ?(?:and )?(?:0|zero) (?:elsewhere|otherwise)\.?$", re.IGNORECASE)
_BRACKET = re.compile(r"[(){}[\]]")
_SEPARATOR = re.compile(r"(?:[,;→]|->|\b(?:and|to|then)\b)(?:\s*(?:and|then)\b)?", re.IGNORECASE)
_BETWEEN_POINTS = re.compile(r"(?<=#)(?:\s*(?:--?\s*)?(?=<)|\s+(?=\S)|(?=[-+]))")
_DELTA = re.compile(r"(?:δ|delta|dirac\w*)\s*\(", re.IGNORECASE)
_DELTA_VARIABLE = re.compile(r"(?<![^\W\d])(?:[Oo]mega|tau|[tfFwxωΩτ])(?![^\W\d])")
_IMPULSE_IN_WORDS = re.compile(r"(?:an? )?impulses? (?:of )?(?:area |weight )?(.+?) at (.+)", re.IGNORECASE)
_PAIR = re.compile(rf"[-+]?[^-+±∓δ]*(?:{_DELTA.pattern}\w+ ?±[^-+±∓()]+\)| at ±[^-+±∓]+)", re.IGNORECASE)
_NAMED_PLACE = re.compile(r"(?<=\bat )[^\W\d]{1,5} ?= ?", re.IGNORECASE)
_HOW = "Give the corners from left to right, as in (-2, 0), (0, 1), (2, 0), and an impulse as 3δ(t - 1)."
_AN_IMPULSE = "Write an impulse as its area times δ, as in 3δ(t - 1)."
_NOISE = 1e-10


class CurveGrader(Grader[Sketch]):
    def read(self, text: Text) -> Sketch:
        # Left in, "impulse 2 at t =" would pass for a label.
        text = bare_value(text.sub(_NAMED_PLACE, ""), asked=self.setting.wording.labels)
        text = text.sub(_ZERO_ELSEWHERE, "")
        if _ZERO.fullmatch(text.string):
            return Sketch((), ())
        corners: list[tuple[Point, Text]] = []
        impulses: list[Point] = []
        for item in _items(text):
            if pair := _coordinates(item):
                corners.append(((_real(pair[0]), _real(pair[1])), item))
            else:
                impulses += [impulse for one in _each_place(item) for impulse in _impulses(one)]
        if not corners and not impulses:
            raise text.error(_HOW)
        if len(corners) + len(impulses) > MAX_ITEMS:
            raise text.error(TOO_MANY)
        return Sketch(_in_order(corners), _merged(impulses))

    def show(self, value: Sketch) -> str:
        items = [f"({_numeral(at)}, {_numeral(height)})" for at, height in value.points]
        items += [f"impulse {_numeral(area)} at {_numeral(at)}" for at, area in value.impulses]
        return ", ".join(items) or "0"

    def typeset(self, value: Sketch) -> str:
        def tex(number: float) -> str:
            return typeset_numbers(_numeral(number)).replace("π", r"\pi ")

        items = [f"({tex(at)}, {tex(height)})" for at, height in value.points]
        items += [
            rf"\text{{impulse }}{{{tex(area)}}}\text{{ at }}{{{tex(at)}}}" for at, area in value.impulses
        ]
        return r",\ ".join(items) or "0"

    def mark(self, reference: Sketch, answer: Sketch, tolerance: Tolerance) -> Mark:
        reference, answer = _essential(reference), _essential(answer)
        lines, impulses = _agreement(reference, answer, tolerance)
        if lines and impulses:
            return RIGHT
        if slip := _slip(reference, answer, tolerance):
            return slip
        if lines and reference.points:
            return Mark(0.0, remark="The lines are right, but the impulses are not.")
        if impulses and reference.impulses:
            return Mark(0.0, remark="The impulses are right, but the rest is not.")
        return Mark(0.0)

    def example(self) -> str:
        return "(-1, 0), (0, 2), (3, 2), (3, 0), 5δ(t - 4) for a ramp, a level, a jump and an impulse"


def _outline(text: Text) -> str:
    """The text with each outermost bracket and its content masked as <###."""
    outline: list[str] = list(text.string)
    opened: list[int] = []
    for bracket in _BRACKET.finditer(text.string):
        if bracket[0] in "([{":
            opened.append(bracket.start())
        elif not opened:
            raise text.error(f"This “{bracket[0]}” closes no bracket.", bracket.start())
        else:
            start = opened.pop()
            if not opened:
                outline[start : bracket.end()] = "<" + "#" * (bracket.start() - start)
    if opened:
        raise text.error("This bracket is not closed.", opened[-1])
    return "".join(outline)


def _inside(text: Text) -> Text | None:
    """What a pair of brackets holds, if they enclose the whole text."""
    return text.cut(1, -1) if re.fullmatch("<#+", _outline(text)) else None


def _split(text: Text, separator: re.Pattern[str]) -> list[Text]:
    return text.between([match.span() for match in separator.finditer(_outline(text))])


def _coordinates(item: Text) -> list[Text] | None:
    """The two halves of `(1, 2)`, or of `(0,5; 2)` with decimal commas."""
    inside = _inside(item)
    if inside is None or _DELTA.search(inside.string):
        return None
    halves = _split(inside, re.compile(";" if ";" in inside.string else ","))
    is_pair = len(halves) == 2 and not any(re.search(r"^[([{].*[,;]", half.string) for half in halves)
    return halves if is_pair else None


def _items(text: Text) -> Iterator[Text]:
    """The points and impulses, with or without brackets around them all and commas between them."""
    if not _coordinates(text) and (inside := _inside(text)):
        text = inside
    for piece in filter(None, _split(text, _SEPARATOR)):
        while (gap := _BETWEEN_POINTS.search(_outline(piece))) and _coordinates(piece.cut(0, gap.start())):
            yield piece.cut(0, gap.start())
            piece = piece.cut(gap.end())
        yield piece


def _real(text: Text) -> float:
    if not text:
        raise text.error("A point needs two numbers, as in (2, 0).")
    return _only_real(quantity_value(text, Setting()), text)


def _only_real(value: complex, text: Text) -> float:
    if bounded(value).imag:
        raise text.error("A sketch holds real numbers only.")
    return value.real + 0.0


def _each_place(item: Text) -> list[Text]:
    """`3δ(f ± 2)` and `impulses 3 at ±2` are a pair. Any other ± could be a hedge."""
    return sign_choices(item) if _PAIR.fullmatch(item.string) else [item]


def _impulses(item: Text) -> list[Point]:
    if words := _IMPULSE_IN_WORDS.fullmatch(item.string):
        return [(_real(item.cut(*words.span(2))), _real(item.cut(*words.span(1))))]
    if not _DELTA.search(item.string):
        raise item.error(_HOW)
    tree = parse(item.sub(_DELTA_VARIABLE, "t"), ("t",))
    try:
        return [(_only_real(at, item), _only_real(area, item)) for at, area in _terms(tree, item)]
    except (ArithmeticError, ValueError) as error:
        raise no_value(error) from None


def _has_impulse(node: Node) -> bool:
    return any(isinstance(part, Call) and part.name == "delta" for part in walk(node))


def _terms(node: Node, item: Text) -> list[tuple[complex, complex]]:
    """The position and area of each impulse in a weighted sum of them."""
    if isinstance(node, Sum):
        return [impulse for term in node.terms for impulse in _terms(term, item)]
    if isinstance(node, Negative):
        return [(at, -area) for at, area in _terms(node.operand, item)]
    if isinstance(node, Product) and len(carriers := list(filter(_has_impulse, node.factors))) == 1:
        rest = product([ONE, *(f for f in node.factors if f is not carriers[0])], node.divisors)
        if not variables_in(rest) and not _has_impulse(rest):
            return [(at, area * constant_value(rest)) for at, area in _terms(carriers[0], item)]
    if isinstance(node, Call) and node.name == "delta":
        at_0, at_1, at_3 = (value_at(node.argument, {"t": t}).real for t in (0.0, 1.0, 3.0))
        slope = at_1 - at_0
        is_plain = not any(isinstance(part, Call) and variables_in(part) for part in walk(node.argument))
        if is_plain and slope and math.isclose(at_3 - at_0, 3 * slope, rel_tol=1e-6):
            slope = float(f"{slope:.9g}") if math.isclose(abs(slope), 1, rel_tol=1e-9) else slope
            return [(-at_0 / slope, 1 / abs(slope))]
    raise item.error(_AN_IMPULSE)


def _in_order(corners: list[tuple[Point, Text]]) -> tuple[Point, ...]:
    """The points from left to right. They may have been given the other way, but not shuffled."""
    if corners and corners[0][0][0] > corners[-1][0][0]:
        corners = corners[::-1]
    points: list[Point] = []
    for (at, height), item in corners:
        if points and math.isclose(at, points[-1][0], rel_tol=_NOISE):
            at = points[-1][0]
        elif points and at < points[-1][0]:
            raise item.error("Give the points in order, from left to right.")
        points.append((at, height))
        run = [y for x, y in points if x == at]
        if run not in (sorted(run), sorted(run, reverse=True)):
            raise item.error(f"A jump has two ends, and this line goes there and back. {_AN_IMPULSE}")
    if len({at for at, _ in points}) == 1 and any(height for _, height in points):
        raise corners[0][1].error(f"A line needs points at two places or more. {_AN_IMPULSE}")
    return tuple(points)


def _merged(impulses: Sequence[Point]) -> tuple[Point, ...]:
    """From left to right, with those at one place added up."""
    merged = []
    for _, group in groupby(sorted(impulses), key=lambda impulse: f"{impulse[0]:.10g}"):
        places, areas = zip(*group, strict=True)
        if abs(total := bounded(sum(areas)).real) > _NOISE * max(map(abs, areas)):
            merged.append((places[0], total))
    return tuple(merged)


def _numeral(value: float) -> str:
    """Decimals if they are short, else a fraction or a multiple of π if one is exact."""
    for unit, symbol in ((1.0, ""), (math.pi, "π")) if len(show_number(value)) > 9 else ():
        ratio = Fraction(value / unit).limit_denominator(100)
        if abs(ratio) < 10_000 and math.isclose(ratio * unit, value, rel_tol=1e-11):
            top = re.sub(r"^(-?)1π", r"\1π", f"{ratio.numerator}{symbol}")
            return top if ratio.denominator == 1 else f"{top}/{ratio.denominator}"
    return show_number(value)


def _essential(sketch: Sketch) -> Sketch:
    """The same function, from zero and back to it, without the points that lie on a straight line."""
    kept: list[Point] = []
    noise = _NOISE * max((abs(height) for _, height in sketch.points), default=0)
    ends = [(at, 0.0) for at, _ in sketch.points[:1] + sketch.points[-1:]]
    for at, height in (*ends[:1], *sketch.points, *ends[1:]):
        while len(kept) > 1 and (
            kept[-2][0] == at
            or (kept[-2][0] < kept[-1][0] < at and _is_on_line(kept[-2], kept[-1], (at, height), noise))
        ):
            kept.pop()
        if (at, height) not in kept[-1:]:
            kept.append((at, height))
    drawn = [index for index, (_, height) in enumerate(kept) if height]
    return Sketch(tuple(kept[drawn[0] - 1 : drawn[-1] + 2]) if drawn else (), sketch.impulses)


def _is_on_line(left: Point, point: Point, right: Point, noise: float) -> bool:
    return abs(_on_line(left, right, point[0]) - point[1]) <= noise


def _on_line(left: Point, right: Point, at: float) -> float:
    return left[1] + (right[1] - left[1]) * ((at - left[0]) / (right[0] - left[0]))


def _heights(points: Sequence[Point], at: float) -> list[float]:
    """The heights that the outline takes at one place, in the order in which it passes them."""
    there = [height for place, height in points if place == at]
    return there or [_on_line(a, b, at) for a, b in pairwise(points) if a[0] < at < b[0]] or [0.0]


def _snapped(points: Sequence[Point], targets: Sequence[Point], tolerance: Tolerance) -> list[Point]:
    """Each point moved sideways to the target that it is a rounding of, if there is one.

    A place such as 100 or 127.5 needs no rounding, so it has to be met exactly.
    """
    noise = _NOISE * max((abs(at) for at, _ in targets), default=0)

    def snap(at: float) -> float:
        target = min((place for place, _ in targets), key=lambda place: abs(place - at), default=at)
        is_short = float(f"{target:.3g}") == target or not target % 0.5
        gap = abs(at - target)
        is_rounded = (
            not is_short and gap <= tolerance.around(target) and is_rounding(target, at, cut_off=True)
        )
        return target if is_rounded or gap <= max(tolerance.absolute(abs(target)), noise) else at

    return [(snap(at), height) for at, height in points]


def _agreement(reference: Sketch, answer: Sketch, tolerance: Tolerance) -> tuple[bool, bool]:
    """Whether the lines agree, and whether the impulses do."""
    impulses = _merged(_snapped(answer.impulses, reference.impulses, tolerance))
    same_impulses = len(impulses) == len(reference.impulses) and all(
        at == place and abs(area - wanted) <= tolerance.around(wanted)
        for (at, area), (place, wanted) in zip(impulses, reference.impulses, strict=True)
    )
    points = _snapped(answer.points, reference.points, tolerance)
    return _same_lines(reference.points, points, tolerance), same_impulses


def _same_lines(reference: Sequence[Point], answer: Sequence[Point], tolerance: Tolerance) -> bool:
    """Both are straight between the corners of either, so they need to agree only at those."""
    heights = [0.0, *(height for _, height in reference)]
    room = dict(zip(heights, allowances(heights, tolerance), strict=True))
    for at in {at for at, _ in (*reference, *answer)}:
        wanted, given = _heights(reference, at), _heights(answer, at)
        # A point along a piece may be rounded in both coordinates, so it has the room of the piece's ends.
        ends = [height for a, b in pairwise(reference) if a[0] < at < b[0] for _, height in (a, b)]
        before, after = (max(room[height] for height in ends or [wanted[side]]) for side in (0, -1))
        if abs(given[0] - wanted[0]) > before or abs(given[-1] - wanted[-1]) > after:
            return False
        if not all(min(wanted) - max(before, after) <= y <= max(wanted) + max(before, after) for y in given):
            return False
    return True


def _moved(sketch: Sketch, direction: int = 1, delay: float = 0, gain: float = 1) -> Sketch:
    points, impulses = (
        tuple((direction * at + delay, gain * height) for at, height in items[::direction])
        for items in (sketch.points, sketch.impulses)
    )
    return Sketch(points, impulses)


def _slip(reference: Sketch, answer: Sketch, tolerance: Tolerance) -> Mark | None:
    """The mark that names a change of sign, gain, direction or position, if one makes the answer right.

    Only the sign counts as a slip: a neighbour's answer can differ in the other ways.
    """
    wanted, given = reference.points + reference.impulses, answer.points + answer.impulses
    if not (wanted and given):
        return None
    peak, given_peak = (max(abs(height) for _, height in side) for side in (wanted, given))
    mends = (
        (_moved(answer, gain=-1), Mark(0.0, "sign")),
        (_moved(answer, gain=peak / given_peak), Mark(0.0, remark=SLIPS["gain"])),
        (_moved(answer, direction=-1), Mark(0.0, remark="This is the mirror image of the answer.")),
        (
            _moved(answer, delay=wanted[0][0] - given[0][0]),
            Mark(0.0, remark="The shape is right, but it is in the wrong place."),
        ),
    )
    return next((mark for mended, mark in mends if all(_agreement(reference, mended, tolerance))), None)
