"""Unordered lists in which repeats count, such as poles and zeros."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from quizdsp.answers.kinds.base import RIGHT, Mark, Tolerance
from quizdsp.answers.kinds.lists import (
    allowances,
    count_remark,
    find_items,
    generated_items,
    partial_score,
    restated_list,
)
from quizdsp.answers.kinds.quantities import distance, find_slip
from quizdsp.answers.kinds.sequences import SequenceGrader
from quizdsp.answers.limits import MAX_ITEMS, TOO_MANY
from quizdsp.answers.notation.labels import bare_value
from quizdsp.answers.notation.text import Rewrites, Text
from quizdsp.answers.phrases.indices import find_ring
from quizdsp.answers.phrases.places import Item
from quizdsp.answers.phrases.signs import EITHER_SIGN, sign_choices
from quizdsp.answers.stability import LEFT_BY_WORKING, keeps_from_axis, keeps_from_circle, keeps_its_pair

_EMPTY = re.compile(r"∅|none|empty(?: set)?|set\(\)|no (?:finite )?(?:poles|zeros|roots)", re.IGNORECASE)
_COUNTS = {"double": 2, "twice": 2, "triple": 3, "thrice": 3}
_NOUN = r"(?:pole|zero|root)e?s?"
_COUNT_WORD = "|".join(_COUNTS)
_COUNT_BEFORE = rf"\b(?:a )?(double|triple) {_NOUN} at ([^,;]{{1,99}}?)(?=, |;| and |$)"
_COUNT_AFTER = (
    rf"(?<!\s)\s*(?:\(\s*)?(?:\b({_COUNT_WORD})(?: {_NOUN})?|\b(?:multiplicity|mult\.?|order) ?(\d{{1,3}})"
    r"|(?<=\()[x*] ?(\d{1,3})|(?<=\()(\d{1,3}) ?(?:x|times))(?:\s*\))?"
)
# A count becomes a suffix, which the list's splitter leaves on its item. Any × typed is a * by now.
_COUNTED = re.compile(r"×(\d+)$")
_SYMPY_ROOTS = re.compile(r"^\{(?:(?![zspx]_?\d*:)[^:,{}]+: \d{1,3}(?:, |\}$))+$")
_REWRITES: Rewrites = (
    (re.compile(r"\+ ?-|plus or minus"), "±"),
    (re.compile(r"-\+"), "∓"),
    (re.compile(r"(?<=[\dij)°])(?: or)? (?=[zsp]_?\{?\d*\}? ?=)"), " and "),
    (re.compile("∈"), "="),
    (re.compile(r"\} ?∪ ?\{"), ", "),
    (_SYMPY_ROOTS, lambda match: re.sub(r": (?=\d)", "×", match[0])),
    (re.compile(r"(?<=[a-z])_?(\d(?:,\d){1,9})(?= ?=)"), r"_{\1}"),
    (re.compile(r",? or "), " and "),
    (re.compile(_COUNT_BEFORE, re.IGNORECASE), lambda match: f"{match[2]}×{_COUNTS[match[1].lower()]}"),
    (re.compile(rf"\b(?:the |a )?{_NOUN} (?:are at|at|are)\b", re.IGNORECASE), ""),
    (
        re.compile(_COUNT_AFTER, re.IGNORECASE),
        lambda match: f"×{_COUNTS.get((match[1] or '').lower()) or match[match.lastindex or 0]}",
    ),
)
_NUMBERED = re.compile(r"[^\W\d]_?\{?(\d+(?:, ?\d+)*)\}?")
_NUMBER_OF_MEMBERS = re.compile(rf"(?<![\w.^])\d+ {_NOUN} (?:are )?at\b", re.IGNORECASE)
_BARE_COUNT = re.compile(r"[\d.] \(\d\)$")
_LONE_COMMA = re.compile(r"0,\d[^,;]*")


class SetGrader(SequenceGrader):
    def read(self, text: Text) -> tuple[complex, ...]:
        if restated := restated_list(self, text):
            return restated
        bare = bare_value(text, asked=self.setting.wording.labels)
        if _EMPTY.fullmatch(bare.string):
            return ()
        if _LONE_COMMA.fullmatch(bare.string):
            one, other = bare.string.replace(",", "."), bare.string.replace(",", ", ")
            raise bare.error(f"Did you mean {one} or {{{other}}}?")
        if not bare:
            raise text.error("Give the members, or write none if there are none.")
        if all(noun in text.string.lower() for noun in ("pole", "zero")):
            raise text.error("Give the poles or the zeros, whichever the question asks for, but not both.")
        if counted_before := _NUMBER_OF_MEMBERS.search(text.string):
            raise text.error("List the members alone, and a repeated one again.", counted_before.start())
        found = find_items(self.written_out(text).rewrite(_REWRITES), self.setting)
        members: list[complex] = []
        counted: list[tuple[complex, int]] = []
        for item, following in zip_longest(found.items, found.items[1:]):
            text, times = _with_count(item, alone=not following or bool(following.labels))
            values = [found.value(signed) for signed in sign_choices(text)]
            members += values * times
            counted += [(values[0], times)] * (times > 1)
            if len(members) > MAX_ITEMS:
                raise text.error(TOO_MANY)
        if "+-" in bare.string and any(value.imag and members.count(value) > 1 for value in members):
            raise bare.error("Does +- give one member or two? Write - for one, or ± for both.")
        if any(members.count(value) > times for value, times in counted):
            raise bare.error("Either list a repeated member again or give its count, not both.")
        return tuple(members)

    def written_out(self, text: Text) -> Text:
        """With a ring such as `e^(j2πk/3), k = 0..2` listed in full, even among other members."""
        if not (ring := find_ring(text)):
            return generated_items(text, self.setting)[0]
        listed = generated_items(text.cut(*ring), self.setting)[0]
        return text.spliced(*ring, listed.string.replace(";", ","))

    def allowances(self, reference: tuple[complex, ...], tolerance: Tolerance) -> list[float]:
        """A large member is no excuse for moving one at the origin: a pole at -0.5 is not one at 0."""
        at_origin = max(LEFT_BY_WORKING, tolerance.atol)
        usual = zip(reference, allowances(reference, tolerance), strict=True)
        return [room if member else min(room, at_origin) for member, room in usual]

    def keeps_stability(self, wanted: complex, given: complex, tolerance: Tolerance) -> bool:
        """Members may be poles, unless the part says with an `atol` how near is near enough."""
        if not tolerance.only_at_zero:
            return True
        may_be_in_z = not self.setting.unit and "s" not in self.setting.variables
        if may_be_in_z and not keeps_from_circle(wanted, given, tolerance.rtol):
            return False
        return keeps_from_axis(wanted, given, tolerance.rtol) and keeps_its_pair(wanted, given)

    def mark(self, reference: tuple[complex, ...], answer: tuple[complex, ...], tolerance: Tolerance) -> Mark:
        targets = list(enumerate(zip(reference, self.allowances(reference, tolerance), strict=True)))

        def meets(wanted: complex, given: complex, room: float) -> bool:
            return tolerance.accepts(wanted, given, room) and self.keeps_stability(wanted, given, tolerance)

        def candidates(values: Sequence[complex]) -> list[list[int]]:
            near = {a: [i for i, (r, room) in targets if meets(r, a, room)] for a in set(values)}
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


def _with_count(item: Item, *, alone: bool) -> tuple[Text, int]:
    """The item's value, and how often it occurs. It is `alone` if its labels name no other item."""
    text = item.text
    if _BARE_COUNT.search(text.string):
        raise text.error("Is the number in brackets a factor or a count? Write a repeated member again.")
    if count := _COUNTED.search(text.string):
        if not int(count[1]):
            raise text.error("A member occurs at least once.", count.start())
        return text.cut(0, count.start()), int(count[1])
    # z1 = z2 = 0.5 and z_{1,2} = 0.5 both name two members.
    named = sum(match[1].count(",") + 1 for match in map(_NUMBERED.fullmatch, item.labels) if match)
    return text, named if named and alone and not EITHER_SIGN.search(text.string) else 1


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
