"""The words of a question that its answers may use."""

from collections.abc import Sequence
from dataclasses import dataclass

from quizdsp.answers.limits import MAX_ITEMS

MAX_LABEL_LENGTH = 120


@dataclass(frozen=True)
class Wording:
    """All of it is shown to the student, so reading may depend on it. Each text may be in LaTeX.

    `labels` are what the part asks for where that is computed, such as `|H|^2`, and nouns that may follow
    its number. `items` name a sequence's items in order. `options` are the texts of a choice's options,
    in the order of their keys.
    """

    labels: tuple[str, ...] = ()
    items: tuple[str, ...] = ()
    options: tuple[str, ...] = ()


NO_WORDING = Wording()


def are_labels(labels: Sequence[object]) -> bool:
    """Whether these are texts of a size and number that `labels` or `items` may hold."""
    fit = all(isinstance(label, str) and 0 < len(label) <= MAX_LABEL_LENGTH for label in labels)
    return fit and len(labels) <= MAX_ITEMS
