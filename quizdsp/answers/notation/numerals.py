"""Decimal commas and thousands groups, in a text that holds a single value."""

import re

from quizdsp.answers.notation.text import Text

_HINT = re.compile(r"\d[ ,'_]\d|\.\d+\.\d")
_SPACED_THOUSANDS = re.compile(r"(?<![\w.,^])(?<!\^-)(?<!\d )[1-9]\d{0,2}([ '_])\d{3}(?:\1\d{3})*(?!\d)")
_SPACED_DECIMALS = re.compile(r"(?<=\d[.,]\d{3})(?: \d{3})+(?![\d.,^])")
_PUNCTUATED = re.compile(r"(?<![\d.,])\d+(?:[.,]\d+)+")
_EITHER = re.compile(r"[1-9]\d{0,2},\d{3}")
_DECIMAL = re.compile(r"\d+[.,]\d+")
_COMMA_GROUPS = re.compile(r"(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d+)?")
_POINT_GROUPS = re.compile(r"[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?")


def plain_numerals(text: Text) -> Text:
    """The text with each numeral ungrouped and written with a decimal point."""
    if not _HINT.search(text.string):
        return text
    joined = text.sub(_SPACED_THOUSANDS, lambda match: match[0].replace(match[1], ""))
    joined = joined.sub(_SPACED_DECIMALS, lambda match: match[0].replace(" ", ""))
    return joined.sub(_PUNCTUATED, lambda match: _plain(match, joined))


def _plain(match: re.Match[str], text: Text) -> str:
    numeral = match[0]
    if _EITHER.fullmatch(numeral):
        readings = f"{numeral.replace(',', '.')} or {numeral.replace(',', '')}"
        raise text.error(f"A comma can mark decimals or thousands. Did you mean {readings}?", match.start())
    if _DECIMAL.fullmatch(numeral):
        return numeral.replace(",", ".")
    if _COMMA_GROUPS.fullmatch(numeral):
        return numeral.replace(",", "")
    if _POINT_GROUPS.fullmatch(numeral):
        return numeral.replace(".", "").replace(",", ".")
    raise text.error("This is not one number. Give a single value, with one decimal point.", match.start())


def significant_figures(numeral: str) -> int:
    """How many figures a literal shows. Trailing zeros count only after a decimal point."""
    mantissa = numeral.lower().partition("e")[0]
    digits = mantissa.replace(".", "").lstrip("0")
    return len(digits if "." in mantissa.rstrip(".") else digits.rstrip("0"))
