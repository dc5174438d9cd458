"""What sequences, signals and sets share: reading items, and how near each must be."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from quizdsp.answers.evaluation import constant_value
from quizdsp.answers.forms import demand_form
from quizdsp.answers.kinds.base import Setting, Tolerance
from quizdsp.answers.kinds.quantities import bounded, quantity_value, show_value, typeset_unit
from quizdsp.answers.notation.labels import split_labels, without_full_stop
from quizdsp.answers.notation.lists import Listed, split_list
from quizdsp.answers.notation.parser import parse
from quizdsp.answers.notation.printing import typeset_numbers
from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.units import is_unit, radians_per, split_unit
from quizdsp.answers.tree import Sum, unsigned

_ZERO_SHARE = 1e-3
_NOISE_SHARE = 1e-13
_INDEXED = re.compile(r"(\w+?)_?[([{]?(-?\d{1,9})[)\]}]?")
_TRAILING_TIMES = re.compile(r"\s*\*$")
_LEADING_OPERATOR = re.compile(r"^(?=[*/])")
_START = re.compile("^")
_BRACKETED = re.compile(r"-?[([{][^()[\]{}]*(?:\([^()]*\)[^()[\]{}]*)*[)\]}]")
_HAS_UNIT = re.compile(r"[^\W\d]$|°$|%$")


class Item(NamedTuple):
    labels: list[str]
    text: Text


class Items(NamedTuple):
    """The items of a list, still unread, and the factor and unit that apply to them all."""

    items: list[Item]
    factor: complex
    setting: Setting

    def value(self, text: Text) -> complex:
        return bounded(quantity_value(text, self.setting, polar=True) * self.factor)

    def first_index(self) -> int | None:
        """The index in the first label of `x[0] = 1, x[1] = 2`, which must count up by one."""
        found = [_INDEXED.fullmatch(item.labels[-1]) if item.labels else None for item in self.items]
        indices = [int(match[2]) for match in found if match]
        if len(indices) < len(found) or len({match[1] for match in found if match}) != 1:
            self.check_names_ascend()
            return None
        for offset, index in enumerate(indices):
            if index != indices[0] + offset:
                raise self.items[offset].text.error("List the items in order, with none left out.")
        return indices[0]

    def check_names_ascend(self) -> None:
        """Items count by their place, so `M = 3, L = 2` must not pass for L = 3 and M = 2."""
        named = [(_name_and_index(item.labels[-1]), item) for item in self.items if item.labels]
        for (earlier, _), (later, item) in pairwise(named):
            if later < earlier:
                raise item.text.error("Give the values alone, in the order that the question asks for them.")


def _name_and_index(label: str) -> tuple[str, int]:
    match = _INDEXED.fullmatch(label)
    return (match[1].lower(), int(match[2])) if match else (label.lower(), 0)


def find_items(text: Text, setting: Setting) -> Items:
    labels, text = split_labels(text)
    listed = split_list(without_full_stop(text), setting.unit)
    items = [Item(*split_labels(item)) for item in listed.items]
    if labels and items and not items[0].labels and (len(items) == 1 or items[1].labels):
        items[0] = Item(labels, items[0].text)
    _check_units(items, setting.unit)
    factor = _common_factor(listed, setting)
    return Items(items, factor, setting)


def _check_units(items: list[Item], unit: str | None) -> None:
    """In `1, 2 kHz` the prefix may or may not be meant for both."""
    if len(items) < 2 or not _HAS_UNIT.search(last := items[-1].text.string):
        return
    if any(_HAS_UNIT.search(item.text.string) for item in items[:-1]):
        return
    factor = split_unit(items[-1].text, unit)[1]
    degrees = radians_per(unit) == 1 and re.fullmatch(r"[-\d. ]+(?:°|deg\w*)", last)
    if degrees or factor not in (None, 1):
        raise items[-1].text.error("Give every item its unit, or put the list in brackets before the unit.")


def _common_factor(listed: Listed, setting: Setting) -> complex:
    factor: complex = 1.0
    if listed.before:
        before = listed.before.sub(_TRAILING_TIMES, "")
        factor = -1.0 if before.string == "-" else _single_term(before, setting)
    if listed.after:
        if is_unit(listed.after.string, setting.unit):
            after = listed.after.sub(_START, "1 ")
            return factor * quantity_value(after, replace(setting, form=None))
        if listed.after.string[0] not in "*/":
            raise listed.after.error("Give one list, with nothing after it but a factor or a unit.")
        after, scale = split_unit(listed.after.sub(_LEADING_OPERATOR, "1"), setting.unit)
        factor *= _single_term(after, setting) * (scale or 1)
    return factor


def _single_term(text: Text, setting: Setting) -> complex:
    tree = None if text.string.endswith(("+", "-", "/", "^")) else parse(text)
    if tree is None or (isinstance(unsigned(tree), Sum) and not _BRACKETED.fullmatch(text.string)):
        raise text.error("A list can be multiplied or divided by a factor, but not added to.")
    value = constant_value(tree)
    demand_form(setting.form, tree)
    return value


def allowances(references: Sequence[complex], tolerance: Tolerance) -> list[float]:
    """How far each item may be off. One that should be zero may hold what rounding the others leaves."""
    largest = max(map(abs, references), default=0.0)
    at_zero = max(min(_ZERO_SHARE, tolerance.rtol) * largest * (1 + 1e-9), tolerance.atol)
    noise = _NOISE_SHARE * largest
    return [tolerance.around(value) if abs(value) > noise else max(at_zero, noise) for value in references]


def partial_score(matched: int, wanted: int, surplus: int) -> float:
    """Each item too many cancels a right one, so that listing more can never pay."""
    return max(0, matched - max(0, surplus)) / wanted if wanted else float(surplus <= 0)


def count_remark(matched: int, wanted: int, given: int) -> str:
    if given > wanted:
        return "There are too many items."
    if given < wanted:
        return "There are too few items."
    return f"{matched} of {wanted} items {'is' if matched == 1 else 'are'} right."


def typeset_list(values: Sequence[complex], setting: Setting, origin: int | None = None) -> str:
    items = [typeset_numbers(show_value(value, setting)) for value in values]
    if origin is not None:
        items[origin] = rf"\underset{{\uparrow}}{{{items[origin]}}}"
    return r"\{" + r",\ ".join(items) + r"\}" + typeset_unit(setting.unit)
