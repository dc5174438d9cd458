"""An item with ± in it, as the items that it stands for."""

import re
from itertools import product, zip_longest

from quizdsp.answers.notation.text import Text
from quizdsp.answers.phrases.restatements import sides_of

EITHER_SIGN = re.compile(r"[±∓]")
_MOST_SIGNS = 3


def sign_choices(text: Text) -> list[Text]:
    """Each ± is chosen freely, and a ∓ opposes the ± before it."""
    marks = EITHER_SIGN.findall(text.string)
    if not marks:
        return [text]
    if len(sides := sides_of(text)) > 1:
        ways = zip_longest(*map(sign_choices, sides), fillvalue=sides[0])
        return [text.spliced(0, len(text), " = ".join(side.string for side in way)) for way in ways]
    if len(marks) > _MOST_SIGNS:
        raise text.error(f"An item may hold at most {_MOST_SIGNS} ± signs. List the members instead.")
    free = 1 + marks[1:].count("±")
    return [_with_signs(text, list(signs)) for signs in product((True, False), repeat=free)]


def _with_signs(text: Text, choices: list[bool]) -> Text:
    characters, upper = list(text.string), None
    for mark in EITHER_SIGN.finditer(text.string):
        if upper is None or mark[0] == "±":
            upper = choices.pop()
        characters[mark.start()] = "+" if upper == (mark[0] == "±") else "-"
    return Text("".join(characters), text.places)
