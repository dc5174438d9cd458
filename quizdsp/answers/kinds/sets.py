"""Unordered lists in which repeats count, such as poles and zeros."""

import re
from collections.abc import Sequence
from itertools import product

from quizdsp.answers.kinds.base import RIGHT, Mark, Tolerance
from quizdsp.answers.kinds.lists import (
    Item,
    Items,
    allowances,
    count_remark,
    find_items,
    partial_score,
)
from quizdsp.answers.kinds.quantities import distance, find_slip
from quizdsp.answers.kinds.sequences import SequenceGrader
from quizdsp.answers.limits import MAX_ITEMS, TOO_MANY
from quizdsp.answers.notation.labels import bare_value
from quizdsp.answers.notation.text import Rewrites, Text

EMPTY = re.compile(r"∅|none|empty(?: set)?|set\(\)|no (?:finite )?(?:poles|zeros|roots)", re.IGNORECASE)
_COUNTS = {"double": 2, "twice": 2, "repeated": 2, "triple": 3, "thrice": 3}
_NOUN = r"(?:pole|zero|root)e?s?"
_COUNT_WORD = "|".join(_COUNTS)
_REPEAT = re.compile(
    rf"(?<!\s)\s*(?:\(\s*)?(?:\b({_COUNT_WORD})(?: {_NOUN})?|\b(?:multiplicity|mult\.?|order) ?(\d{{1,3}})"
    r"|(?<=\()[x*] ?(\d{1,3})|(?<=\()(\d{1,3}) ?(?:x|times))(?:\s*\))?",
    re.IGNORECASE,
)
# A repeat becomes a suffix without spaces or brackets, which the list's splitter leaves on its item.
_REPEATED = re.compile(r"@(\d+)$")
_REWRITES: Rewrites = (
    (re.compile(r"\+ ?-"), "±"),
    (
        re.compile(rf"(?:\bthe )?(?<!e )\b{_NOUN} (?:are at|at|are)\b|^{_NOUN} (?:at|are)\b", re.IGNORECASE),
        "",
    ),
    (_REPEAT, lambda match: f"@{_COUNTS[match[1].lower()] if match[1] else match[match.lastindex or 0]}"),
)
_BARE_COUNT = re.compile(r"[\d.] \(\d\)$")
_LONE_COMMA = re.compile(r"0,\d+")
_EITHER_SIGN = re.compile(r"[±∓]")
_MOST_SIGNS = 3


class SetGrader(SequenceGrader):
    def read(self, text: Text) -> tuple[complex, ...]:
        bare = bare_value(text)
        if EMPTY.fullmatch(bare.string):
            return ()
        if _LONE_COMMA.fullmatch(bare.string):
            one, other = bare.string.replace(",", "."), bare.string.replace(",", ", ")
            raise bare.error(f"Did you mean {one} or {{{other}}}?")
        if not bare:
            raise text.error("Give the members, or write none if there are none.")
        found = find_items(text.rewrite(_REWRITES), self.setting)
        members: list[complex] = []
        for item in found.items:
            members += _members(item, found)
            if len(members) > MAX_ITEMS:
                raise item.text.error(TOO_MANY)
        return tuple(members)

    def mark(self, reference: tuple[complex, ...], answer: tuple[complex, ...], tolerance: Tolerance) -> Mark:
        allowed = allowances(reference, tolerance)

        def candidates(values: Sequence[complex]) -> list[list[int]]:
            targets = list(enumerate(zip(reference, allowed, strict=True)))
            near = {a: [i for i, (r, room) in targets if distance(a, r) <= room] for a in set(values)}
            return [near[value] for value in values]

        def is_right(values: Sequence[complex]) -> bool:
            if len(values) != len(reference) or not all(candidates(values[:1])):
                return False
            return _largest_matching(candidates(values)) == len(reference)

        near = candidates(answer)
        matched = _largest_matching(near)
        if matched == len(reference) == len(answer):
            return RIGHT
        nearest = [min(reference, key=lambda r: distance(r, a), default=a) for a in answer]
        slip = find_slip(nearest, answer, self.setting.unit, is_right)
        if all(near) and len({index for indices in near for index in indices}) == len(reference):
            slip = "repeats"
        score = partial_score(matched, len(reference), len(answer) - len(reference))
        return Mark(score, slip, count_remark(matched, len(reference), len(answer)))

    def example(self) -> str:
        pair = "0.9∠±30°" if self.setting.form == "polar" else "0.3 ± 0.4j"
        return f"{{0.2, 0.2, {pair}}} in any order, or none"


def _members(item: Item, found: Items) -> list[complex]:
    text, times = item.text, 1
    if repeat := _REPEATED.search(text.string):
        text, times = text.cut(0, repeat.start()), int(repeat[1])
    if not 0 < times <= MAX_ITEMS:
        raise text.error(TOO_MANY if times else "A member occurs at least once.")
    if _BARE_COUNT.search(text.string):
        raise text.error("Is the number in brackets a factor or a count? Write a repeated member again.")
    members = [found.value(signed) for signed in _sign_choices(text)] * times
    # z1 = z2 = 0.5 and z_{1,2} = 0.5 both name two members.
    named = sum(len(re.findall(r"\d+", label)) for label in item.labels if len(label) < 12)
    return members * named if len(members) == 1 and named > 1 else members


def _sign_choices(text: Text) -> list[Text]:
    """Each ± is chosen freely, and a ∓ opposes the ± before it."""
    marks = _EITHER_SIGN.findall(text.string)
    if not marks:
        return [text]
    if len(marks) > _MOST_SIGNS:
        raise text.error(f"An item may hold at most {_MOST_SIGNS} ± signs. List the members instead.")
    free = 1 + marks[1:].count("±")
    return [_with_signs(text, list(signs)) for signs in product((True, False), repeat=free)]


def _with_signs(text: Text, choices: list[bool]) -> Text:
    characters, upper = list(text.string), None
    for mark in _EITHER_SIGN.finditer(text.string):
        if upper is None or mark[0] == "±":
            upper = choices.pop()
        characters[mark.start()] = "+" if upper == (mark[0] == "±") else "-"
    return Text("".join(characters), text.places)


def _largest_matching(candidates: list[list[int]]) -> int:
    """The most answers that can each be paired with a different reference, by augmenting paths."""
    partner: dict[int, int] = {}
    visited: set[int] = set()

    def place(answer: int) -> bool:
        for target in sorted(candidates[answer], key=partner.__contains__):
            if target not in visited:
                visited.add(target)
                if target not in partner or place(partner[target]):
                    partner[target] = answer
                    return True
        return False

    for answer in range(len(candidates)):
        # A search that fails changes nothing, so what it visited stays a dead end.
        if place(answer):
            visited.clear()
    return len(partner)
