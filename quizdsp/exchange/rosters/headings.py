"""What a column's heading says that it holds, by the words in vocabulary.toml."""

import re
import tomllib
from functools import lru_cache
from importlib import resources
from typing import NamedTuple

from quizdsp.exchange.tables.reading import heading_key

_VOCABULARY = tomllib.loads(resources.files(__package__).joinpath("vocabulary.toml").read_text("utf-8"))
_LONGEST_HEADING = 80
# Words part at punctuation, inside camelCase, and where Latin letters meet an Asian script.
_WORD_BREAK = re.compile(
    r"[\s!-/:-@\[-`{-~’（）：]+|(?<=[a-z])(?=[A-Z])|(?<=[a-zA-Z])(?=[ก-힣])|(?<=[ก-힣])(?=[a-zA-Z])"
)
_PIECE_BREAK = re.compile(r"[/\n()（）]|(?<=[ก-힣])\s*(?=[a-zA-Z])|(?<=[a-zA-Z])\s*(?=[ก-힣])")
# These are still themselves beside one unknown word: Banner ID, Lab section, Moodle username.
_OPEN_TO_ANY_WORD = ("any_id", "student_number", "username", "email", "section", "role", "status")


class Meaning(NamedTuple):
    """`looseness` is 0 for a known heading, 1 with harmless words added, and 2 with an unknown word."""

    looseness: int
    rank: int
    kind: str


def _keys(phrases: str) -> list[str]:
    return [heading_key(phrase) for phrase in phrases.split(",")]


WORDS = {name: frozenset(_keys(phrases)) for name, phrases in _VOCABULARY["words"].items()}
_KNOWN = {
    key: (rank, kind)
    for kind, phrases in _VOCABULARY["headings"].items()
    for rank, key in reversed(list(enumerate(_keys(phrases))))
}


def words_of(text: str) -> list[str]:
    return [key for word in _WORD_BREAK.split(text) if (key := heading_key(word))]


def mentions(text: str, topic: str) -> bool:
    """Whether the text has one of the words or phrases that the vocabulary lists under the topic."""
    words = words_of(text[:_LONGEST_HEADING])
    runs = ("".join(words[start : start + size]) for start in range(len(words)) for size in (1, 2, 3))
    return not WORDS[topic].isdisjoint(runs)


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning | None:
    if len(heading) > _LONGEST_HEADING or "@" in heading:
        return None
    if known := _KNOWN.get(heading_key(heading)):
        return Meaning(0, *known)
    if mentions(heading, "others"):
        return None
    # "Name (Last, First)" has a remark, and "学号 Student ID" is in two languages.
    pieces = [meaning for piece in _PIECE_BREAK.split(heading) if (meaning := _by_words(piece))]
    if {meaning.kind for meaning in pieces} >= {"first_name", "last_name"}:
        return Meaning(1, 0, "name")
    whole = _by_words(heading)
    if whole and whole.looseness < 2:
        return whole
    return min(pieces, key=lambda meaning: meaning.kind.startswith("any_"), default=whole)


def _by_words(heading: str) -> Meaning | None:
    """The meaning of the longest known run of words, if the words round it allow that."""
    if re.search(r"[,;|\t]", heading):  # a whole row, read with the wrong separator
        return None
    words = words_of(heading)
    runs = [(start, end) for end in range(len(words), 0, -1) for start in range(end)]
    for start, end in sorted(runs, key=lambda run: run[0] - run[1]):
        if not (known := _KNOWN.get("".join(words[start:end]))):
            continue
        unknown = [word for word in words[:start] + words[end:] if word not in WORDS["qualifiers"]]
        if not unknown:
            return Meaning(1, *known)
        is_plain = len(unknown) == 1 and unknown[0].isalpha() and unknown[0] in words[:start]
        of_a_thing = known[1] in ("any_id", "student_number") and mentions(heading, "things")
        if is_plain and known[1] in _OPEN_TO_ANY_WORD and not of_a_thing and ":" not in heading:
            return Meaning(2, *known)
    return None
