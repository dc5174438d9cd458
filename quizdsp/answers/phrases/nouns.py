"""Words beside a number: those that leave it alone, as in `20 blocks`, and the lag that negates an angle."""

import re

from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.tokens import has_unknown_name
from quizdsp.answers.notation.units import is_known_unit

_COUNTED = (
    "block|stage|section|segment|frame|window|record|tap|coefficient|sample|point|term|bin|bit|level|step"
    "|pole|zeroe?|root|null|delay|element|register|adder|multiplier|branch|column|row|node|butterfl(?:y|ie)"
    "|multiplication|multipl(?:y|ie)|mult|addition|add|operation|op|flop|mac|fft|dft|transform|filter|biquad"
    "|harmonic|line|pulse|impulse|period|copie|image|average|estimate|channel|iteration|value|unit|time|order"
)
_ADJECTIVE = (
    r"(?:complex|real|total|unit|delay|non-?zero|radix-2|second-order|data|input|output|fft|extra"
    r"|overlapping|overlapped|independent|distinct|different|quanti[sz]ation|butterfly|filter)"
)
_ENDING = (
    r"(?:[ -](?:long|wide|faster|as fast|fft|dft|filter|adc|converter|system|each"
    r"|butterworth|chebyshev|needed|required|in (?:total|all)|total|of (?:butterflies|nodes|data)))*"
)
_COUNT = rf"[ -]?(?:{_ADJECTIVE} )*(?P<noun>{_COUNTED})(?:e?s)?(?: of delay)?{_ENDING}"
_OF_ANY_UNIT = (
    r"(?<![a-zA-Z]{3})_?rms|[ _]\(?(?:rms|r\.m\.s\.?|peak|apart|wide|long|each|exactly"
    r"|resolution|spacing|tone|linear|rounded(?: up)?"
    r"|approx\.?|(?:in )?total)\)?"
    r"| ?(?:/ ?| per )(?:[df]ft )?"
    r"(?:bin|block|segment|frame|stage|section|step|level|lsb|fft|record|butterfly)"
)
_AFTER = r"(?<=[\w)}°%])"
_TRAILING_COUNT = re.compile(rf"(?<=[\d)}}])(?=.)(?:st|nd|rd|th)?(?:{_COUNT})?$", re.IGNORECASE)
_QUALIFIER = re.compile(rf"{_AFTER}(?:{_OF_ANY_UNIT})$", re.IGNORECASE)
_PER_SAMPLE = re.compile(r"(?<=bit)s? ?(?:/ ?| per )sample$|(?<=sample)s? (?:of )?(?:delay|lag)$")
_FACTOR = re.compile(r"(?<=[\d)])(?: ?[xX*](?: faster)?|[ -]?fold)$")
_LEADING = re.compile(
    r"^(?:(?:an? |by a )?factor of|order|bin|index"
    r"|length|stage|position|an?(?= \d+(?:st|nd|rd|th|-)))"
    r" (?=[-\d])",
    re.IGNORECASE,
)
_LAST_WORD = re.compile(r" (?:of )?([a-zA-Z]+)$")
_FIRST_WORD = re.compile(r"(?:an? )?([a-zA-Z]+) of (?=[-\d])")
_MULTIPLICATIONS = re.compile(rf"(?:{_ADJECTIVE} )*mult(?:s|iplies|iplications)(?= ?/| per )", re.IGNORECASE)
# After a whole number any plural is taken for what is counted, unless it could be a number or a measure.
_PLURAL = re.compile(r"-?[\d, ]*\d ([a-z]{3,}s)", re.IGNORECASE)
_MEASURE = re.compile(
    r"kilo|mega|giga|kibi|milli|micro|nano|.*(?:illion|th|byte|bit|les|nu|lu)s$|(?:ten|hundred|thousand|dozen|lakh"
    r"|crore|score|gros|pair|couple|halve|third|quarter|double|triple|square|cube|root|twelve|octet|nibble|percent"
    r"|minute|hour|neper|turn|revolution)s",
    re.IGNORECASE,
)
_LENGTHS = {"sample", "tap", "point", "coefficient"}
_CARDINALS = "zero one two three four five six seven eight nine ten eleven twelve"
_ORDINALS = "zeroth first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_SPELT = {word: str(n) for words in (_CARDINALS, _ORDINALS) for n, word in enumerate(words.split())}
_SPELT_NUMBER = re.compile(
    rf"^(?:{_CARDINALS.replace(' ', '|')})(?=$|[ -][a-z])|^(?:{_ORDINALS.replace(' ', '|')})(?=[ -]order)",
    re.IGNORECASE,
)
_HINT = re.compile(r"[a-zA-Z]{2}|[xX*]$")
_LAG = re.compile(
    r"(?:(?:an? )?(?:phase )?(?P<before>lag|lead)(?:s|g?ing)?(?: of| by| ?[=:])? ?(?P<size>.+)"
    r"|(?P<angle>.+?),? ?\(?(?:phase )?(?P<after>lag|lead)(?:g?ing)?\)?)",
    re.IGNORECASE,
)


def without_nouns(text: Text, unit: str | None, asked: tuple[str, ...]) -> Text:
    """The text without the words that say what is counted. A unit stays, and so does any unknown word."""
    if not _HINT.search(text.string):
        return text
    stated = (unit or "").lower()
    text = text.sub(_LEADING, "").sub(_SPELT_NUMBER, lambda word: _SPELT[word[0].lower()])
    text = _without_qualifiers(text, stated, asked)
    if count := _TRAILING_COUNT.search(text.string):
        noun = (count["noun"] or "").lower()
        if not unit or not noun or _counts(noun, stated.removesuffix("s")):
            return text.cut(0, count.start())
    if unit:
        return text.sub(_MULTIPLICATIONS, "multiplications") if stated.startswith("mult") else text
    if (plural := _PLURAL.fullmatch(text.string)) and _is_plain_noun(plural[1]):
        return text.cut(0, plural.start(1))
    return text.sub(_FACTOR, "")


def _without_qualifiers(text: Text, unit: str, asked: tuple[str, ...]) -> Text:
    """Words that go with any unit: `rms`, `per bin`, or the question's own, as in `20 dB attenuation`."""
    own = [word for word in asked if word not in unit]
    if (last := _LAST_WORD.search(text.string)) and last[1].lower() in own:
        text = text.cut(0, last.start())
    if (first := _FIRST_WORD.match(text.string)) and first[1].lower() in own:
        text = text.cut(first.end())
    for pattern in (_QUALIFIER, _PER_SAMPLE):
        # In a part whose unit is Hz/bin, the last word belongs to the unit.
        if (found := pattern.search(text.string)) and _words(found[0])[-1] not in _words(unit)[1:]:
            text = text.cut(0, found.start())
    return text


def _is_plain_noun(word: str) -> bool:
    return not _MEASURE.match(word) and not is_known_unit(word) and has_unknown_name(word, ())


def _words(string: str) -> list[str]:
    return re.findall("[a-z]+", string.lower())


def _counts(noun: str, unit: str) -> bool:
    return noun == unit or {noun, unit} <= _LENGTHS or (noun.startswith("mult") and unit == "multiplication")


def split_lag(text: Text, asked: tuple[str, ...]) -> tuple[Text, int]:
    """An angle without its `lag` or `lead`, and the sign that the word gives it."""
    match = _LAG.fullmatch(text.string) if re.search("lag|lead", text.string, re.IGNORECASE) else None
    if not match:
        return text, 1
    angle = text.cut(*match.span("size" if match["before"] else "angle"))
    lags = (match["before"] or match["after"]).lower() == "lag"
    if angle.string.startswith("-") and lags != ("lag" in asked):
        raise angle.error("Does the lag add a second minus sign? Give the sign or the word, not both.")
    return angle, 1 if lags == ("lag" in asked) else -1
