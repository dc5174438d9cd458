"""Variants that differ from one another, in an order that the first seed fixes."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from itertools import count

from quizdsp.authoring.format.template import Template
from quizdsp.authoring.variants.generation import draw_variant
from quizdsp.authoring.variants.variant import Variant

Progress = Callable[[int, int], None]  # steps done, steps in all

_REPEATS_BEFORE_GIVING_UP = 60


@dataclass(frozen=True)
class Pool:
    """What a student draws `count` questions from, each worth `points`. `item_id` is the quiz item's."""

    title: str
    templates: tuple[Template, ...]
    count: int = 1
    points: float = 1.0
    rtol: float | None = None
    item_id: int | None = None


def no_progress(done: int, total: int) -> None:
    """For a caller with nobody watching."""


def fingerprint(variant: Variant) -> Hashable:
    """What a student is shown. Shuffling the options does not make another question."""
    texts = [variant.prompt]
    for part in variant.parts:
        texts += [part.ask, *sorted(option.text for option in part.options)]
    shown = "\n".join(texts)
    return shown, tuple(figure.svg for figure in variant.figures if f"(figure:{figure.name})" in shown)


def distinct_variants(template: Template, first_seed: int) -> Iterator[Variant]:
    """The variants of successive seeds without repeats, until the template seems to have no more."""
    seen: set[Hashable] = set()
    repeats = 0
    for seed in count(first_seed):
        variant = draw_variant(template, seed)
        if (mark := fingerprint(variant)) not in seen:
            seen.add(mark)
            repeats = 0
            yield variant
        elif (repeats := repeats + 1) == _REPEATS_BEFORE_GIVING_UP:
            return


def part_letter(position: int) -> str:
    """a, b, … z, aa, ab, …"""
    before, last = divmod(position, 26)
    return (part_letter(before - 1) if before else "") + chr(ord("a") + last)
