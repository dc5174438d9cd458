"""Comparing names and labels as a reader would, which neither database does."""

import re
import unicodedata
from functools import lru_cache

_SUFFIXES = {"jr", "sr", "ii", "iii", "iv"}
# Letters that Unicode does not take apart into a plain letter and an accent.
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "'": "", "’": ""})
_DIGITS = re.compile(r"[0-9]+")
_NUMBER_WIDTH = 24
_REMEMBERED = 16_384


@lru_cache(maxsize=_REMEMBERED)
def sort_key(text: str) -> str:
    """Without regard to case or accents, and with "Lab 2" before "Lab 10"."""
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_PLAIN)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _DIGITS.sub(lambda number: number[0].zfill(_NUMBER_WIDTH), plain)


def surname_first(name: str, surname: str | None = None) -> str:
    """Unless a roster gave the surname, it is what stands before a comma, or else the last word."""
    pieces = [[word for word in piece.split() if not _is_suffix(word)] for piece in name.split(",")]
    first, *others = [words for words in pieces if words] or [[name]]
    return f"{surname or (' '.join(first) if others else first[-1])}\t{name}"


def likeness(name: str) -> str:
    """The same for "Núñez, Ana" and "ana nunez"."""
    return " ".join(sorted(re.findall(r"\w+", sort_key(name))))


def _is_suffix(word: str) -> bool:
    return word.casefold().rstrip(".") in _SUFFIXES and word != "Ii"  # Which is a Japanese surname.
