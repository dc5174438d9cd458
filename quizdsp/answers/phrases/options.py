"""The options of a choice, named in their own words."""

import re
from functools import lru_cache

from quizdsp.answers.notation.names import plain_label
from quizdsp.answers.notation.text import Text

_GAP = re.compile(r"(?:[,;&\n]|\band\b)+", re.IGNORECASE)
_LETTERED = re.compile(r"\(?([A-Za-z])(?:[.):]| -)? +(.+)|(.+?) \(([A-Za-z])\)")
_FILLER = re.compile(r"^(?:it is|it's|the|an?) (?=\w\w)|(?<=\w) (?:window|filter|system|sequence|signal)$")
_UNSEEN = re.compile(r"(?<=[a-z]{2})-(?=[a-z]{2})|(?<=type)-|[\s_*$(){}[\],]|\.$")
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
_TYPE = re.compile(rf"(?:type)?({'|'.join(_ROMAN)})|type(\d)")
_SYNONYMS = {"hanning": "hann", "lpf": "lowpass", "hpf": "highpass", "bpf": "bandpass", "bsf": "bandstop"}


def _key(words: str) -> str:
    key = _UNSEEN.sub("", _FILLER.sub("", plain_label(words).lower()))
    key = re.sub("infinity|inf", "∞", key)
    if numbered := _TYPE.fullmatch(key):
        return "type" + (numbered[2] or _ROMAN[numbered[1]])
    return _SYNONYMS.get(key, key)


@lru_cache(maxsize=1024)
def _spellings(keys: tuple[str, ...], texts: tuple[str, ...]) -> dict[str, str]:
    """Each way to name an option, and its key. Words that fit two options name neither."""
    owners: dict[str, set[str]] = {}
    for key, text in zip(keys, texts, strict=False):
        for words in (text, re.split(r": |, for ", text)[0], re.sub(r"[([][nt][)\]]\$$", "$", text)):
            owners.setdefault(_key(words), set()).add(key)
    return {spelling: min(found) for spelling, found in owners.items() if spelling and len(found) == 1}


def options_named(text: Text, keys: tuple[str, ...], texts: tuple[str, ...]) -> set[str] | None:
    """The keys of the options whose words are listed, or None unless the whole text is such a list."""
    spellings = _spellings(keys, texts)
    if key := _option(text, keys, spellings):
        return {key}
    chosen = [_option(piece, keys, spellings) for piece in text.split(_GAP) if piece]
    return set(filter(None, chosen)) if chosen and all(chosen) else None


def _option(text: Text, keys: tuple[str, ...], spellings: dict[str, str]) -> str | None:
    # A key comes before an option that happens to be spelt like one.
    if text.string.upper() in keys:
        return text.string.upper()
    lettered = _LETTERED.fullmatch(text.string)
    if lettered and (letter := (lettered[1] or lettered[4]).upper()) in keys:
        words = lettered[2] or lettered[3]
        key = None if words.upper() in keys else spellings.get(_key(words))
        if key and key != letter and not text.string.startswith("a "):
            raise text.error(f"Option {letter} does not say that. Give the letter or the words, not both.")
        if key:
            return key
    return spellings.get(_key(text.string))
