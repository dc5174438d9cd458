"""Choices: a part's own, or one made of its answer and some wrong ones."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from quizdsp.answers import Region, prepare
from quizdsp.authoring.formula.library.draws import Dice, shuffle
from quizdsp.authoring.typeset.plain import region_text
from quizdsp.authoring.variants.variant import Part
from quizdsp.exchange.lms.fields import Alternative, ChoiceField, UnsuitableError, rounded
from quizdsp.exchange.tolerances import reading_of

_USUAL_ALTERNATIVES = 4


def own_choice(part: Part) -> ChoiceField:
    right = _keys(part.reference)
    feedback: dict[str, str] = {}
    for mistake in part.mistakes:
        # With tick boxes, feedback can hang only on a wrong option that is the whole of the mistake.
        if len(extra := _keys(mistake.answer) - right) == 1:
            feedback.setdefault(extra.pop(), mistake.feedback)
    alternatives = (Alternative(o.text, o.key in right, feedback.get(o.key, "")) for o in part.options)
    return ChoiceField(tuple(alternatives), part.multiple)


def choice_among_mistakes(part: Part, seed: int) -> ChoiceField:
    """Each option is put to the grader as it will be shown, so that exactly one is right."""
    right = next(
        (text for text in _roundings(part.reference) if _verdict(part, text) == "correct"), part.reference
    )
    shown = {right: ""}
    named = [(mistake.answer, mistake.feedback) for mistake in part.mistakes]
    for position, (answer, feedback) in enumerate([*named, *((text, "") for text in _other_regions(part))]):
        text = next(_roundings(answer))
        is_wanted = position < len(named) or len(shown) < _USUAL_ALTERNATIVES
        if is_wanted and all(
            _verdict(replace(part, reference=o), text) == "incorrect" for o in [part.reference, *shown]
        ):
            shown[text] = feedback
    if len(shown) < 2:
        raise UnsuitableError("it has no foreseen mistake to offer as a wrong option")
    # All are typeset alike, so that the right one does not stand out.
    alternatives = [
        Alternative(rf"$\displaystyle {reading_of(part, text).latex}$", text == right, feedback)
        for text, feedback in shown.items()
    ]
    return ChoiceField(tuple(shuffle(Dice(seed, part.name, right), alternatives)))


def _keys(text: str) -> set[str]:
    return {key.strip() for key in text.split(",")}


def _roundings(text: str) -> Iterator[str]:
    return (rounded(text, figures) for figures in (4, 6, 8))


def _verdict(part: Part, text: str) -> str:
    return prepare(replace(part.expected, form=None)).check(text, feedback=False).verdict


def _other_regions(part: Part) -> Iterator[str]:
    """The regions that the same boundaries mark off, and those of finite signals."""
    region = reading_of(part, part.reference).value
    if not isinstance(region, Region):
        return
    in_z = region.variable == "z"
    floor = 0.0 if in_z else -math.inf
    bounds = [bound for bound in (region.lower, region.upper) if floor < bound < math.inf]
    edges = [floor, *(bounds or ([] if in_z else [0.0])), math.inf]
    spans = [*pairwise(edges), *zip(edges, edges[2:], strict=False), (floor, math.inf)]
    for lower, upper in spans:
        yield region_text(
            Region(region.variable, lower, upper, in_z and lower == 0, in_z and upper == math.inf)
        )
    if in_z:
        yield from ("|z|>0", "|z|<inf", "0<|z|<inf") if not bounds else ("|z|>0",)
