"""Where the labelled items of a list belong: `M = 3, L = 2`, or `h[0] = h[2] = 1, h[1] = 4`."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from quizdsp.answers.notation.names import plain_label
from quizdsp.answers.notation.text import Text

_UNSEEN = re.compile(r"e\^[{(]?j|[\s_(){}[\]]")
_SLOPE = re.compile(r"^([a-z])'\(0\^?\+?\)$")
_INDEXED = re.compile(r"(.*?)(-?\d{1,9})")
_BETWEEN_LIMITS = re.compile(r"[^<>,;]+< ?([^\W\d]) ?<[^<>=,;]+")
_IN_ORDER = "Give the values alone, in the order that the question asks for them."


class Item(NamedTuple):
    labels: list[str]
    text: Text


class _Name(NamedTuple):
    stem: str
    number: int | None


def _name(label: str) -> _Name:
    """`h[0]`, `h_0` and `h0` are one name. Of a phrase, such as `pole p_1`, the last word counts."""
    plain = _SLOPE.sub(r"d\1/dt", plain_label(label))
    last = re.split(r"(?<=[a-z]{2}) (?=[^\W\d])", plain)[-1]
    key = _UNSEEN.sub("", last)
    indexed = _INDEXED.fullmatch(key)
    return _Name(indexed[1], int(indexed[2])) if indexed else _Name(key, None)


def _one_stem(names: list[_Name]) -> bool:
    return len({stem for stem, _ in names}) == 1 and all(number is not None for _, number in names)


def _labelled(items: list[Item], wanted: list[_Name]) -> list[tuple[_Name | None, Text]]:
    """Each item under its name. `a1 = a2 = 0.4` is two items, but `taps: h[0] = 1` is one."""
    found: list[tuple[_Name | None, Text]] = []
    for labels, text in items:
        names = list(dict.fromkeys(map(_name, labels)))
        own = [name for name in names if _place(name, wanted) is not None]
        if not own and names:
            own = [name for name in names if name == names[-1] or _one_stem([name, names[-1]])]
            if sum(len(stem) == 1 and number is None for stem, number in names) > 1:
                raise text.error(_IN_ORDER)  # a = b = 0.4 could be one item or two.
        found += [(name, text) for name in own] or [(None, text)]
    return found


def _place(name: _Name, wanted: list[_Name]) -> int | None:
    if name in wanted:
        return wanted.index(name)
    near = [
        i
        for i, (stem, number) in enumerate(wanted)
        if (stem.lower(), number) == (name.stem.lower(), name.number)
    ]
    return near[0] if len(near) == 1 else None


def _place_by_initial(name: _Name, wanted: list[_Name]) -> int | None:
    """`pole` or `p` for `p_0`, and `A` for `A'`, where no other item begins so."""
    stems = [stem.lower().rstrip("'") for stem, _ in wanted]
    near = [place for place, stem in enumerate(stems) if name.stem.lower().startswith(stem)]
    return near[0] if len(near) == 1 and name.number is None else None


def in_order(items: list[Item], names: tuple[str, ...], *, by_index: bool) -> tuple[list[Text], int | None]:
    """The items in their places, and the first index if their labels count up, as in `x[0] = 1, x[1] = 2`.

    `names` are the part's own, in order. With `by_index`, the list is known to run by rising index.
    """
    if not any(item.labels for item in items):
        return [item.text for item in items], None
    wanted = list(map(_name, names))
    found = _labelled(items, wanted)
    given = [name for name, _ in found if name]
    texts = [text for _, text in found]
    counted = len(given) == len(found) and _one_stem(given)
    if counted and _one_stem(wanted) and {name.number for name in given} == {name.number for name in wanted}:
        wanted = [_Name(given[0].stem, number) for _, number in wanted]  # The student's own letter.
    places = [_place(name, wanted) if name else None for name, _ in found]
    if len(given) == len(found) == len(wanted) and set(places) == {None}:
        spelt_out = [_place_by_initial(name, wanted) for name in given]
        places = places if None in spelt_out else spelt_out
    if any(place is not None for place in places):
        if all(place == own or not found[own][0] for own, place in enumerate(places)):
            return texts, None
        if len(places) != len(wanted) or set(places) != set(range(len(wanted))):
            raise texts[0].error(f"Give one value for each of {_listed(names)}.")
        return [texts[places.index(place)] for place in range(len(wanted))], None
    if not counted:
        if wanted and len(given) > 1:
            raise texts[0].error(f"Label the values {_listed(names)}, or give them alone in that order.")
        _check_ascending(found)
        return texts, None
    numbered = [(name.number or 0, text) for name, text in zip(given, texts, strict=True)]
    if by_index:
        numbered.sort(key=lambda pair: pair[0])
    for (earlier, _), (later, text) in pairwise(numbered):
        if later != earlier + 1:
            raise text.error("List the items in order, with none left out.")
    return [text for _, text in numbered], numbered[0][0]


def with_limits_listed(text: Text, names: tuple[str, ...]) -> Text:
    """`5 < K < 10` as `5; 10`, where the two items are the limits `K_1` and `K_2`."""
    between = _BETWEEN_LIMITS.fullmatch(text.string)
    if not between or list(map(_name, names)) != [_Name(between[1], 1), _Name(between[1], 2)]:
        return text
    return text.spliced(text.string.index("<"), text.string.rindex("<") + 1, ";")


def check_no_leading_one(values: Sequence[complex], names: tuple[str, ...], text: Text) -> None:
    """Asked for a₁ and a₂, a student may give the whole polynomial, with the 1 that leads it."""
    if names and len(values) == len(names) + 1 and values[0] == 1 and _name(names[0]).number == 1:
        raise text.error(f"Leave out the leading 1, and give only {_listed(names)}.")


def _listed(names: tuple[str, ...]) -> str:
    shown = [re.sub("[_{}]", "", plain_label(name)) for name in names]
    return ", ".join(shown if len(shown) < 6 else [shown[0], "…", shown[-1]])


def _check_ascending(found: list[tuple[_Name | None, Text]]) -> None:
    """Without names, items count by their place, so `M = 3, L = 2` must not pass for L = 3 and M = 2."""
    named = [((name.stem.lower(), name.number or 0), text) for name, text in found if name]
    for (earlier, _), (later, text) in pairwise(named):
        if later <= earlier:
            raise text.error(_IN_ORDER)
