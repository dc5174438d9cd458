"""Ordered lists of a fixed length."""

from collections.abc import Sequence

from quizdsp.answers.forms import VALUE_FORMS
from quizdsp.answers.kinds.base import RIGHT, Grader, Mark, Tolerance
from quizdsp.answers.kinds.lists import (
    allowances,
    count_remark,
    find_items,
    partial_score,
    restated_list,
    typeset_list,
)
from quizdsp.answers.kinds.quantities import find_slip, show_value, with_unit
from quizdsp.answers.kinds.signals import without_origin_mark
from quizdsp.answers.notation.layout import check_arrow_is_attached
from quizdsp.answers.notation.text import Text
from quizdsp.answers.phrases.indices import split_range
from quizdsp.answers.phrases.places import check_no_leading_one, in_order, with_limits_listed


class SequenceGrader(Grader[tuple[complex, ...]]):
    forms = VALUE_FORMS

    def read(self, text: Text) -> tuple[complex, ...]:
        check_arrow_is_attached(text)
        if restated := restated_list(self, text):
            return restated
        text, _, indices = split_range(text) or (text, "", None)
        text = with_limits_listed(text, self.setting.wording.items)
        found, start = find_items(text, self.setting), self.setting.start
        if not found.items:
            raise text.error("The list is empty. Give its items, as in [1, -2, 3].")
        texts, labelled = in_order(found.items, self.setting.wording.items, by_index=start is not None)
        if indices and len(indices) != len(texts):
            raise text.error(f"Give one item for each index from {indices[0]} to {indices[-1]}.")
        labelled = indices[0] if indices else labelled
        if start is not None and labelled not in (None, start):
            raise text.error(f"This list starts at n = {start}. Give its items from there on.")
        items = enumerate(texts, start or min(labelled or 0, 0))
        values = tuple(found.value(self.unmarked(item, n)) for n, item in items)
        check_no_leading_one(values, self.setting.wording.items, text)
        return values

    def unmarked(self, item: Text, n: int) -> Text:
        """The item without a mark for n = 0, which may stand only where the question puts n = 0."""
        bare, start = without_origin_mark(item), self.setting.start
        if bare and n:
            raise item.error(
                "This list is read from its first item on, so leave out the mark for n = 0."
                if start is None
                else f"This list starts at n = {start}, so this item is at n = {n}. Move or remove the mark."
            )
        return bare or item

    def show(self, value: tuple[complex, ...]) -> str:
        items = ", ".join(show_value(item, self.setting) for item in value)
        return with_unit(f"{{{items}}}", self.setting.unit)

    def typeset(self, value: tuple[complex, ...]) -> str:
        return typeset_list(value, self.setting)

    def allowances(self, reference: tuple[complex, ...], tolerance: Tolerance) -> list[float]:
        return allowances(reference, tolerance)

    def mark(self, reference: tuple[complex, ...], answer: tuple[complex, ...], tolerance: Tolerance) -> Mark:
        allowed = allowances(reference, tolerance)

        def matches(values: Sequence[complex]) -> int:
            return sum(map(tolerance.accepts, reference, values, allowed))

        def is_right(values: Sequence[complex]) -> bool:
            return len(values) == len(reference) == matches(values)

        if is_right(answer):
            return RIGHT
        slip = find_slip(reference, answer, self.setting.unit, is_right)
        matched = matches(answer)
        return Mark(
            partial_score(matched, len(reference), len(answer) - len(reference)),
            slip or ("reversed" if is_right(answer[::-1]) else None),
            count_remark(matched, len(reference), len(answer)),
        )

    def example(self) -> str:
        return "[4, 2∠30°, 1∠180°]" if self.setting.form == "polar" else "[4, -0.5, 1 + 2j]"
