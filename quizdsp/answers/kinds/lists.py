"""What sequences, signals and sets share: reading items, and how near each must be."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from quizdsp.answers.evaluation import constant_value
from quizdsp.answers.forms import demand_form
from quizdsp.answers.kinds.base import Grader, Setting, Tolerance, V
from quizdsp.answers.kinds.quantities import bounded, quantity_value, show_value, typeset_unit
from quizdsp.answers.kinds.restated import agreement_of, read_restated
from quizdsp.answers.notation.brackets import outer_spans
from quizdsp.answers.notation.labels import bare_value, split_labels, without_full_stop
from quizdsp.answers.notation.lists import Listed, split_list
from quizdsp.answers.notation.names import DECIBELS, is_name
from quizdsp.answers.notation.parser import parse
from quizdsp.answers.notation.printing import typeset_numbers
from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.tokens import has_unknown_name
from quizdsp.answers.notation.units import is_unit, radians_per, split_unit
from quizdsp.answers.phrases.indices import split_range, terms_of
from quizdsp.answers.phrases.places import Item
from quizdsp.answers.phrases.restatements import sides_of
from quizdsp.answers.tree import Sum, unsigned

_ZERO_SHARE = 1e-3
_NOISE_SHARE = 1e-13
_SEPARATOR = re.compile(r"[,;]")
_TWO_LISTS = re.compile(r"[)\]}][^=≈]{0,20}[=≈]")
_WHOLE_LIST = re.compile(r"[{[(][^,; ]*[,; ].*[)\]}]|(?:δ|delta|u) ?[([]")
_NAME = r"[^\W\d]\w{0,9}(?:\{-?\w{1,9}\})?'?(?:\[-?\d{1,9}\]|\(-?[\d.]{1,9}\))?"
_SHARED_LABELS = re.compile(rf"[([{{]? ?(?P<names>{_NAME}(?:, ?(?:{_NAME}|\.\.\.))+) ?[)\]}}]? ?[=:] ?")
_FIRST_LABEL = re.compile(rf"(?:[a-zA-Z ]+: ?)?{_NAME} ?=")
_BEFORE_LABEL = re.compile(rf"(?<=[\dij)°])\s+(?=(?![ijeπsVW] ?=|[a-zA-Z/]{{2,}} ?=){_NAME} ?=)")
_CONSTANT = re.compile(r"-?[\d./]+")
_SET_BUILDER = re.compile(r"^\{([^{}]*[:|,][^{}]*(?:=|∈)[^=]*)\}$")
_TRAILING_TIMES = re.compile(r"\s*\*$")
_LEADING_OPERATOR = re.compile(r"^(?=[*/])")
_START = re.compile("^")
_BRACKETED = re.compile(r"-?[([{][^()[\]{}]*(?:\([^()]*\)[^()[\]{}]*)*[)\]}]")
_HAS_UNIT = re.compile(r"[^\W\d]$|°$|%$")


class Items(NamedTuple):
    """The items of a list, still unread, and the factor and unit that apply to them all."""

    items: list[Item]
    factor: complex
    setting: Setting

    def value(self, text: Text) -> complex:
        value = quantity_value(text, self.setting, polar=True)
        return value if self.factor == 1 else bounded(value * self.factor)


def restated_list(grader: Grader[V], text: Text, variables: tuple[str, ...] = ()) -> V | None:
    """The value of `{1/3, 2/3} ≈ {0.333, 0.667}`, or None if the text is not one list given twice."""
    if not _TWO_LISTS.search(text.string) or outer_spans(_SEPARATOR, _with_own_labels(text).string):
        return None
    text = bare_value(text, variables, _asked(grader.setting))
    sides = sides_of(text)
    if len(sides) == 1 or not all(_WHOLE_LIST.search(side.string) for side in sides):
        return None
    return read_restated(
        text, grader.setting, lambda side, setting: type(grader)(setting).read(side), agreement_of(grader)
    )


def find_items(text: Text, setting: Setting) -> Items:
    asked = _asked(setting)
    labels, text = split_labels(_with_own_labels(without_full_stop(text)), asked=asked)
    listed = split_list(text, setting.unit)
    items = [Item(*split_labels(item, asked=asked)) for item in listed.items]
    of_whole_list = len(items) > 1 and (text.string[0] in "([{" or listed.before) and not items[1].labels
    if labels and items and not items[0].labels and not of_whole_list:
        items[0] = Item(labels, items[0].text)
    _check_units(items, setting.unit)
    factor = _common_factor(listed, setting)
    return Items(items, factor, setting)


def _asked(setting: Setting) -> tuple[str, ...]:
    flat = (re.sub(r"[][_{}]", "", name) for name in setting.wording.items if "-" in name)  # c-2 for c₋₂
    return (*setting.wording.labels, *flat, *[DECIBELS] * (setting.unit == "dB"))


def _with_own_labels(text: Text) -> Text:
    """`(M, L) = (3, 2)` or `M=3 L=2` as `M = 3, L = 2`. Labels with dots among them are dropped."""
    if "=" not in text.string and ":" not in text.string:
        return text
    if not (match := _SHARED_LABELS.match(text.string)):
        return text.sub(_BEFORE_LABEL, ", ") if _FIRST_LABEL.match(text.string) else text
    names, values = _SEPARATOR.split(match["names"]), text.cut(match.end())
    if not all(is_name(name.strip(), False) or name.strip() == "..." for name in names):
        return text
    if "..." in match["names"]:
        indices = [int(index) for index in re.findall(r"-?\d{1,9}", match["names"])]
        return values if indices == sorted(indices) else text
    listed = split_list(values, None)
    if listed.before or listed.after or len(listed.items) != len(names):
        return text
    pairs = zip(names, listed.items, strict=True)
    return text.spliced(0, len(text), "; ".join(f"{name} = {item.string}" for name, item in pairs))


def generated_items(text: Text, setting: Setting) -> tuple[Text, range | None]:
    """The text without a closing range of indices, and that range. A formula in the index is written out."""
    if not (found := split_range(text.sub(_SET_BUILDER, r"\1"))):
        return text, None
    body, index, indices = found
    term = bare_value(body, asked=_asked(setting))
    is_formula = has_unknown_name(term.string, ()) and not has_unknown_name(term.string, (index,))
    if not is_formula and not _CONSTANT.fullmatch(term.string):
        return body, indices
    return text.spliced(0, len(text), "; ".join(terms_of(term, index, indices))), indices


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
    at_zero = max(min(_ZERO_SHARE, tolerance.rtol) * largest * (1 + 1e-9), tolerance.absolute(largest))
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
