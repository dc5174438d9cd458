"""Units after a number: their spellings, their SI prefixes and how they convert to the part's."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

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
    "Hz": "hz|hertz|cps|sps|/s|/sec|s^-1|s^(-1)|s^{-1}|" + _rates(f"cycle|cycles|s|{_SAMPLE}", _SECOND),
    "s": f"{_SECOND}|secs|seconds",
    "rad/s": _rates(_RADIAN, _SECOND) + "|rads^-1|rads^(-1)|rads^{-1}",
    "rad": _RADIAN,
    "V": "v|volt|volts",
    "V^2": "v^2|v^(2)|v^{2}|v2|volt^2|volts^2",
    "W": "w|watt|watts",
    "bits": "bit|bits",
    "bit/s": "bps|" + _rates("b|bit|bits", _SECOND),
    "samples": "sample|samples",
    "Ω": "ω|ohm|ohms",
}
_PLAIN = {
    "rad/sample": _rates(_RADIAN, _SAMPLE),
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
_EITHER_CASE = ("mhz", "MS", "Ms")
_TIMES, _PER_SECOND = re.compile(r"\*$"), re.compile(r"(?<=\d) 1$")  # as in 2*kHz and 50 1/s
_LONGEST_UNIT = 40
_WORD_START = re.compile(r"(?:(?<![^\W\d])|(?<=pi)|(?<=π)|(?<=\dj))(?:[^\W\d]|[%/]|[([](?=[^\W\d]|%))")


def _key(spelling: str) -> str:
    return re.sub(r"[\s*]", "", re.sub(r"\sper\s", "/", spelling)).replace("µ", "μ").replace("²", "^2")


@lru_cache(maxsize=1024)
def _known(spelling: str) -> Unit | None:
    key = _key(spelling)
    if key.lower() in _BASES:
        return Unit(_BASES[key.lower()])
    for length in (1, 4, 5):
        prefix, quantity = key[:length], _BASES.get(key[length:].lower())
        exponent = _PREFIXES.get(prefix) or _PREFIXES.get(prefix.lower())
        if exponent and quantity in _PREFIXABLE:
            return Unit(quantity, 10.0 ** (exponent * (2 if quantity == "V^2" else 1)))
    return None


def _label(spelling: str) -> Unit:
    return Unit(re.sub(r"s\b", "", _key(spelling.replace("-", " ")).lower()) or spelling)


def unit_named(name: str) -> Unit:
    """The unit that a part states. A word that is not a known unit is a plain label."""
    return _ANGLES.get(name.lower()) or _known(name) or _label(name)


def _typed(spelling: str, wanted: Unit | None) -> Unit | None:
    if spelling[:1] + spelling[-1:] in ("()", "[]"):
        spelling = spelling[1:-1]
    if wanted and wanted.quantity == "Hz" and spelling in ("k", "K", "M", "G"):
        spelling += "Hz"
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
    for word in _WORD_START.finditer(text.string, max(1, len(text) - _LONGEST_UNIT)):
        spelling = text.string[word.start() :]
        if typed := _typed(spelling, wanted):
            if spelling in _EITHER_CASE and spelling != part_unit:
                raise text.error("Is that milli or mega? Write ms, mHz or MHz.", word.start())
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


def radians_per(part_unit: str | None) -> float | None:
    """The size of the part's unit in radians, or None if it does not measure angles."""
    unit = unit_named(part_unit) if part_unit else Unit("rad")
    return unit.size if unit.quantity in ("rad", "rad/sample") else None
