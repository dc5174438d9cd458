"""Finite signals: samples with an origin, or a sum of impulses and steps."""

import math
import re
from collections.abc import Callable, Sequence

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.evaluation import no_value, value_at
from quizdsp.answers.forms import VALUE_FORMS
from quizdsp.answers.kinds.base import RIGHT, Grader, Mark, Tolerance
from quizdsp.answers.kinds.lists import (
    allowances,
    find_items,
    generated_items,
    partial_score,
    restated_list,
    typeset_list,
)
from quizdsp.answers.kinds.quantities import bounded, distance, find_slip, show_value, with_unit
from quizdsp.answers.limits import MAX_ITEMS, TOO_MANY
from quizdsp.answers.notation.labels import bare_value
from quizdsp.answers.notation.layout import check_arrow_is_attached
from quizdsp.answers.notation.parser import parse
from quizdsp.answers.notation.text import Text
from quizdsp.answers.phrases.cases import with_steps
from quizdsp.answers.phrases.indices import with_sums_written_out
from quizdsp.answers.phrases.places import in_order
from quizdsp.answers.results import Samples
from quizdsp.answers.tree import GATES, Call, Node, Sum, split_product, walk

_MARKED = re.compile(r"[\^↑]\s*(.+)|_+(.+?)_+|(.+?)\s*(?:[\^↑]|\(↑\)|_\{?↑\}?)", re.DOTALL)
_MARKED_AFTER_SIGN = re.compile(r"^-([\^↑_])")
_FORMULA = re.compile(
    r"(?:δ|delta|dirac|impulse|step|heaviside|rect|μ|u)\s*[([{]|\b(?:otherwise|else)|cases\}", re.IGNORECASE
)
_START = re.compile(
    r"(?<![\s,;])[\s,;]+\(?(?:(?:start(?:s|ing)?|beginning) (?:at|from) n ?= ?|from n ?= ?|n_?0 ?= ?)"
    r"(-?\d{1,9})\)?$",
    re.IGNORECASE,
)
_ENDLESS_ZEROS = re.compile(r"(?<=[ ,]0),? ?\.{3}(?= ?[]})]?$)")
_LEADING_ZEROS = re.compile(r"\.{3},? ?(?=0[ ,])")
_BOXED = re.compile(r"[{[]-?[\d./]+[]}]|\([\d.]+\)|\|[\d./]+\|")
_LOOSE_MARK = re.compile(r"(?<=\d) +(?=\^ +[-\d.])")
_BEYOND = (1, 2, 3, 4, 7, 30)
_FARTHEST = 10**9
_CANCELLED = 1e-12
_LONGEST_PADDING = 8


def without_origin_mark(item: Text) -> Text | None:
    """The item without its mark for n = 0, or None if it has none."""
    item = item.sub(_MARKED_AFTER_SIGN, r"\1-")
    match = _MARKED.fullmatch(item.string) if re.search(r"[\^↑_]", item.string) else None
    return item.cut(*match.span(match.lastindex or 0)) if match else None


def _trimmed(start: int, values: Sequence[complex]) -> Samples:
    nonzero = [index for index, value in enumerate(values) if value]
    if not nonzero:
        return Samples(0, (0.0,))
    return Samples(start + nonzero[0], tuple(values[nonzero[0] : nonzero[-1] + 1]))


class SignalGrader(Grader[Samples]):
    forms = VALUE_FORMS

    def read(self, text: Text) -> Samples:
        check_arrow_is_attached(text)
        names = (self.setting.variables[:1] or ("n",)) if _FORMULA.search(text.string) else ()
        if restated := restated_list(self, text, names):
            return restated
        if names:
            formula = with_sums_written_out(bare_value(text, names, self.setting.wording.labels), names)
            return _sample(parse(with_steps(formula, names), names), names[0])
        if stated := _START.search(text.string):
            return self.read_list(text.cut(0, stated.start()), int(stated[1]), None)
        text, indices = generated_items(text, self.setting)
        return self.read_list(text, indices[0], len(indices)) if indices else self.read_list(text, None, None)

    def read_list(self, text: Text, start: int | None, count: int | None) -> Samples:
        if loose := _LOOSE_MARK.search(text.string):
            raise text.error("Is ^ a power or the mark for n = 0? Put commas between the items.", loose.end())
        open_start = _LEADING_ZEROS.search(text.string)
        found = find_items(text.sub(_ENDLESS_ZEROS, "").sub(_LEADING_ZEROS, ""), self.setting)
        items, labelled = in_order(found.items, (), by_index=True)
        if not items or count not in (None, len(items)):
            raise text.error("Give one sample for each n, as in {2, ^1, -1}, where ^ marks n = 0.")
        starts = {start, labelled} - {None}
        values = []
        for index, item in enumerate(items):
            if unmarked := without_origin_mark(item):
                starts.add(-index)
            if len(starts) > 1:
                raise item.error("Only one sample can stand at n = 0. Mark just that one.")
            values.append(found.value(unmarked or item))
        boxed = [item for item in items if _BOXED.fullmatch(item.string)]
        if not starts and len(boxed) == 1 < len(values):
            sample = boxed[0].string[1:-1]
            raise boxed[0].error(f"Is this the sample at n = 0? Write ^{sample} if it is, or else {sample}.")
        if not starts and open_start:
            raise text.error("Mark the sample at n = 0, as in {2, ^1, -1}.")
        return _trimmed(next(iter(starts), 0) or 0, values)

    def padded(self, value: Samples) -> tuple[list[complex], int] | None:
        """The samples with zeros out to n = 0, and its index, unless that is a long way."""
        before, after = max(0, value.start), max(0, 1 - value.start - len(value.values))
        if before + after > min(_LONGEST_PADDING, MAX_ITEMS - len(value.values)):
            return None
        return [0.0] * before + list(value.values) + [0.0] * after, before - value.start

    def show(self, value: Samples) -> str:
        padded = self.padded(value)
        values, origin = padded or (value.values, None)
        items = (
            "^" * (index == origin) + show_value(item, self.setting) for index, item in enumerate(values)
        )
        shown = with_unit(f"{{{', '.join(items)}}}", self.setting.unit)
        return shown if padded else f"{shown} from n = {value.start}"

    def typeset(self, value: Samples) -> str:
        if padded := self.padded(value):
            return typeset_list(padded[0], self.setting, padded[1])
        return rf"{typeset_list(value.values, self.setting)}\text{{ from }}n = {value.start}"

    def allowances(self, reference: Samples, tolerance: Tolerance) -> list[float]:
        return allowances(reference.values, tolerance)

    def mark(self, reference: Samples, answer: Samples, tolerance: Tolerance) -> Mark:
        *allowed, at_zero = allowances([*reference.values, 0], tolerance)
        wanted = {
            reference.start + offset: (value, room)
            for offset, (value, room) in enumerate(zip(reference.values, allowed, strict=True))
            if abs(value) > room
        }

        def tally(start: int, values: Sequence[complex]) -> tuple[int, int]:
            """How many of the reference's nonzero samples are met, and how many others are not zero."""
            given = dict(enumerate(values, start))
            met = sum(tolerance.accepts(value, given.pop(n, 0), room) for n, (value, room) in wanted.items())
            return met, sum(distance(value, 0) > at_zero for value in given.values())

        def is_right(values: Sequence[complex], start: int = answer.start) -> bool:
            return tally(start, values) == (len(wanted), 0)

        if is_right(answer.values):
            return RIGHT
        aligned = [wanted.get(n, (0, 0))[0] for n, _ in enumerate(answer.values, answer.start)]
        slip = find_slip(aligned, answer.values, self.setting.unit, is_right)
        if is_right(answer.values, reference.start):
            slip = "origin"
        elif not slip and is_right(answer.values[::-1], reference.start):
            slip = "reversed"
        met, extra = tally(answer.start, answer.values)
        return Mark(partial_score(met, len(wanted), extra), slip)

    def example(self) -> str:
        return "{3, ^5, 7}, where ^ marks n = 0, or 3δ[n+1] + 5δ[n] + 7δ[n-1]"


def _places(gate: Call, name: str) -> list[int]:
    """The indices on both sides of where a step or an impulse switches."""
    at_0, at_1, at_3 = (value_at(gate.argument, {name: n}).real for n in (0, 1, 3))
    slope = at_1 - at_0
    straight = not any(isinstance(part, Call) for part in walk(gate.argument))
    if not (straight and slope and math.isclose(at_3 - at_0, 3 * slope) and abs(at_0 / slope) < _FARTHEST):
        raise UnreadableAnswerError(f"Write each step or impulse as u[{name} - 2] or δ[{name} - 2].")
    levels = (-0.5, 0.5) if gate.name == "rect" else (0,)
    return [side((level - at_0) / slope) for level in levels for side in (math.floor, math.ceil)]


def _total(values: Sequence[complex]) -> complex:
    total = bounded(sum(values))
    if abs(total) <= _CANCELLED * max(map(abs, values), default=0):
        return 0.0
    return total.real if abs(total.imag) <= _CANCELLED * abs(total) else total


def _sampler(tree: Node, name: str) -> Callable[[int], complex]:
    """A term that holds an impulse is worked out at that impulse only, so a long sum takes linear time."""
    lasting: list[Node] = []
    impulses: dict[int, list[Node]] = {}
    for term in tree.terms if isinstance(tree, Sum) else (tree,):
        calls = (factor for factor in split_product(term)[0] if isinstance(factor, Call))
        if impulse := next((call for call in calls if call.name == "delta"), None):
            for n in set(_places(impulse, name)):
                impulses.setdefault(n, []).append(term)
        else:
            lasting.append(term)
    return lambda n: _total([value_at(term, {name: float(n)}) for term in lasting + impulses.get(n, [])])


def _sample(tree: Node, name: str) -> Samples:
    """The samples of a formula, which must be zero beyond its outermost steps and impulses."""
    gates = (node for node in walk(tree) if isinstance(node, Call) and node.name in GATES)
    try:
        edges = [n for gate in gates for n in _places(gate, name)]
        first, last = min(edges, default=0), max(edges, default=0)
        if last - first > MAX_ITEMS + 1:
            raise UnreadableAnswerError(TOO_MANY)
        sample_at = _sampler(tree, name)
        if any(sample_at(n) for step in _BEYOND for n in (first - step, last + step)):
            raise UnreadableAnswerError("This signal never ends. Give a finite one, such as u[n] - u[n-4].")
        samples = _trimmed(first, [sample_at(n) for n in range(first, last + 1)])
    except (ArithmeticError, ValueError) as error:
        raise no_value(error) from None
    if len(samples.values) > MAX_ITEMS:
        raise UnreadableAnswerError(TOO_MANY)
    return samples
