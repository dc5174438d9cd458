"""Units after a number: their spellings, their SI prefixes and how they convert to the part's."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from quizdsp.answers.notation.characters import fold_characters
from quizdsp.answers.notation.text import Text


class Unit(NamedTuple):
    """`size` is in the base unit of the same `quantity`."""

    quantity: str
    size: float = 1.0


def _rates(tops: str, bottoms: str) -> str:
    return "|".join(f"{top}/{bottom}" for top in tops.split("|") for bottom in bottoms.split("|"))


_SECOND = "s|sec|second"
_RADIAN = "rad|rads|radian|radians"
_SAMPLE = "sample|samples|samp|sa"
_PREFIXABLE = {
    "Hz": "hz|hertz|cps|sps|/s|/sec|s^-1|" + _rates(f"cycle|cycles|s|{_SAMPLE}", _SECOND),
    "s": f"{_SECOND}|secs|seconds",
    "rad/s": _rates(_RADIAN, _SECOND) + "|rads^-1",
    "rad": _RADIAN,
    "V": "v|volt|volts",
    "V^2": "v^2|v2|volt^2|volts^2",
    "W": "w|watt|watts",
    "bits": "b|bit|bits|byte|bytes",
    "bit/s": "bps|" + _rates("b|bit|bits|byte|bytes", _SECOND),
    "samples": "sample|samples",
    "Ω": "ω|ohm|ohms",
}
_PLAIN = {
    "rad/sample": _rates(_RADIAN, _SAMPLE) + "|radsample^-1",
    "cycles/sample": _rates("cycle|cycles|cyc", _SAMPLE),
    "dB": "db|decibel|decibels",
    "%": "%|percent|pct",
}
_BASES = {
    spelling: quantity
    for quantity, spellings in (_PREFIXABLE | _PLAIN).items()
    for spelling in spellings.split("|")
}
_ANGLES = dict.fromkeys(["deg", "degree", "degrees", "°"], Unit("rad", math.pi / 180))
_ANGLES |= dict.fromkeys(_RADIAN.split("|"), Unit("rad"))
_PREFIX_NAMES = {"pico": -12, "nano": -9, "micro": -6, "milli": -3, "kilo": 3, "mega": 6, "giga": 9}
_PREFIXES = _PREFIX_NAMES | {"p": -12, "n": -9, "u": -6, "μ": -6, "m": -3, "k": 3, "M": 6, "g": 9, "T": 12}
# These count as units only in a part that states one of them, and their case matters: 2j is not 2 J.
_LETTER_PREFIXES = _PREFIXES | {"": 0, "c": -2, "centi": -2, "G": 9}
_LETTERED_UNIT = re.compile(
    f"({'|'.join(_LETTER_PREFIXES)})(?:(?P<m>m|met(?:re|er)s?)|(?P<A>A|amp(?:ere)?s?)|(?P<F>F|farads?)"
    "|(?P<H>H|henr(?:y|ys|ies))|(?P<J>J|joules?)|(?P<Pa>Pa|pascals?))"
)
_STACKED_UNIT = re.compile(r"frac\{([a-zA-Z]{3,})\}\{([a-zA-Z]+)\}$")
_EITHER_CASE = re.compile(r"mhz|M[Ss]|m[bB](?:its?|ytes?)?(?:ps|/s)?")
_BYTE = re.compile(r"(?<![a-zA-Z])([kKMGT]?)B(?:(ps)|\b)")
_BITS_IN_A_BYTE = 8
_TIMES, _PER_SECOND = re.compile(r"\*$"), re.compile(r"(?<=\d) 1$")  # as in 2*kHz and 50 1/s
_DEGREES_A_SAMPLE = re.compile(rf"(°|deg(?:rees?)?)(?: ?/ ?| per )(?:{_SAMPLE})$")
_SHORT = re.compile(rf"(?=.)([kKMG]?)(/(?:{_SECOND}))?")
_BRACKETED_POWER = re.compile(r"\^[({](-?\d)[)}]")
_LONGEST_UNIT = 40
_WORD_START = re.compile(r"(?:(?<![^\W\d])|(?<=pi)|(?<=π)|(?<=\dj))(?:[^\W\d]|[%/]|[([](?=[^\W\d]|%))")


def plain_unit(name: str) -> str:
    """A part's unit in the characters that a typed one is folded to."""
    return _BRACKETED_POWER.sub(r"^\1", fold_characters(Text(name)).string).strip()


def _key(spelling: str) -> str:
    """One spelling of a unit, in which case no longer tells a bit from a byte."""
    spelling = _BYTE.sub(
        lambda byte: f"{byte[1]}byte{'/s' * bool(byte[2])}", _BRACKETED_POWER.sub(r"^\1", spelling)
    )
    return re.sub(r"[\s*]", "", re.sub(r"(?:^|\s)per\s", "/", spelling)).replace("µ", "μ").replace("²", "^2")


@lru_cache(maxsize=1024)
def _known(spelling: str) -> Unit | None:
    key = _key(spelling)
    if key.endswith("BPS"):
        return None  # In capitals, it could be bits or bytes.
    size = _BITS_IN_A_BYTE if "byte" in key.lower() else 1
    if key.lower() in _BASES:
        return Unit(_BASES[key.lower()], size)
    for length in (1, 4, 5):
        prefix, quantity = key[:length], _BASES.get(key[length:].lower())
        exponent = _PREFIXES.get(prefix) or _PREFIXES.get(prefix.lower())
        if exponent and quantity in _PREFIXABLE:
            return Unit(quantity, size * 10.0 ** (exponent * (2 if quantity == "V^2" else 1)))
    return None


def _lettered(spelling: str) -> Unit | None:
    match = _LETTERED_UNIT.fullmatch(_key(spelling))
    if not match or not match.lastgroup:
        return None
    return Unit(f"[{match.lastgroup}]", 10.0 ** _LETTER_PREFIXES[match[1]])


def _label(spelling: str) -> Unit:
    key = re.sub(rf"/(?:{_SECOND})$", "/s", _key(spelling.replace("-", " ")).lower())
    return Unit(re.sub(r"s\b", "", key) or spelling)


@lru_cache(maxsize=256)
def unit_named(name: str) -> Unit:
    """The unit that a part states. A word that is not a known unit is a plain label."""
    return _ANGLES.get(name.lower()) or _known(name) or _lettered(name) or _label(name)


def _shortened(spelling: str, wanted: Unit) -> Unit | None:
    """A rate without its noun, as in `64k/s`, or a prefix alone. 4k samples could be 4096, so not that."""
    match = _SHORT.fullmatch(_key(spelling))
    is_rate = wanted.quantity == "Hz" or wanted.quantity.endswith(("/", "/s"))
    if not match or not is_rate or (match[2] and wanted.quantity == "rad/s"):
        return None
    return Unit(wanted.quantity, 10.0 ** {"": 0, "k": 3, "K": 3, "M": 6, "G": 9}[match[1]])


@lru_cache(maxsize=4096)
def _typed(spelling: str, wanted: Unit | None) -> Unit | None:
    if spelling[:1] + spelling[-1:] in ("()", "[]"):
        spelling = spelling[1:-1]
    if wanted and (short := _shortened(spelling, wanted)):
        return short
    if wanted and (lettered := _lettered(spelling)) and lettered.quantity == wanted.quantity:
        return lettered
    if wanted and _label(spelling) == wanted:
        return wanted
    if (
        wanted
        and spelling[:1] in ("k", "M", "G")
        and len(wanted.quantity) > 2
        and _label(spelling[1:]) == wanted
    ):
        return Unit(wanted.quantity, 10.0 ** _PREFIXES[spelling[0].replace("G", "g")])
    return None if spelling.lower() in _ANGLES else _known(spelling)


def split_unit(text: Text, part_unit: str | None) -> tuple[Text, float | None]:
    """The text before a trailing unit, and the factor into the part's unit (None if it has no unit).

    Degrees and radians are left in the text: they can stand anywhere in it, so the parser reads them.
    """
    wanted = unit_named(part_unit) if part_unit else None
    if wanted:
        text = text.sub(_STACKED_UNIT, r" \1/\2")
    if wanted and wanted.quantity == "rad/sample":
        text = text.sub(_DEGREES_A_SAMPLE, r"\1")
    for word in _WORD_START.finditer(text.string, max(1, len(text) - _LONGEST_UNIT)):
        spelling = text.string[word.start() :]
        if typed := _typed(spelling, wanted):
            if _EITHER_CASE.fullmatch(spelling) and spelling != part_unit:
                raise text.error("Is that milli or mega? Write ms, mHz, MHz or Mbit/s.", word.start())
            value = text.cut(0, word.start()).sub(_PER_SECOND if spelling[0] == "/" else _TIMES, "")
            if wanted and typed.quantity == wanted.quantity:
                return value, typed.size / wanted.size
            if typed.quantity in ("rad", "rad/sample") and (radians := radians_per(part_unit)):
                return value, typed.size / radians
            if not wanted and typed.quantity == "%":
                return value, 0.01
            cure = f"Give the answer in {part_unit}." if wanted else "Give the value alone."
            raise text.error(f"“{spelling}” is not a unit of this answer. {cure}", word.start())
    return text, None


def is_unit(word: str, part_unit: str | None) -> bool:
    return word.lower() in _ANGLES or bool(part_unit and _typed(word, unit_named(part_unit)))


def is_known_unit(word: str) -> bool:
    return _known(word) is not None


def radians_per(part_unit: str | None) -> float | None:
    """The size of the part's unit in radians, or None if it does not measure angles."""
    unit = unit_named(part_unit) if part_unit else Unit("rad")
    return unit.size if unit.quantity in ("rad", "rad/sample") else None
