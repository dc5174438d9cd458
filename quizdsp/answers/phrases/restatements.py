"""One value given twice, as in `11/6 ≈ 1.83`."""

import re

from quizdsp.answers.notation.brackets import outer_spans
from quizdsp.answers.notation.labels import without_full_stop
from quizdsp.answers.notation.numerals import significant_figures
from quizdsp.answers.notation.text import Text

_EQUALS = r"=>|->|[→⇒]|(?<![<>!])==?|≈|~=?|,? ?\bi\.e\.,?|\bapprox(?:imately\b|\.|\b)"
_HINT = re.compile(r"[=≈~→⇒]|->|i\.e|approx")
_SIGNS = re.compile(rf"(?:(?:{_EQUALS}) ?)+")
_ASIDE = re.compile(rf" ?\((?:{_EQUALS})([^()]+)\)$")
_NUMERAL = re.compile(r"(?<![\w.])(?:\d*[.,]\d+|(?<=j)\d+\.\d+)|(?<=j)\d*\.\d+")
_WHOLE = re.compile(r"[-+ ]*(\d+)(?:e[-+]?\d+)?(?: ?[^\W\dπ][^\d]*|°|%)?")
_MOST_SIDES = 6
_FULL_FIGURES = 3
_CARRIED_ROUNDING = 2e-3  # As from working with π = 3.14.
_LOOSEST = 0.1
_EXACT = 1e-9


def sides_of(text: Text) -> list[Text]:
    """The sides of a chain of equations, or the text alone."""
    if not _HINT.search(text.string):
        return [text]
    text = text.sub(_ASIDE, r" ≈ \1")
    sides = text.between(outer_spans(_SIGNS, text.string))
    if len(sides) > _MOST_SIDES:
        raise sides[_MOST_SIDES].error(f"An answer may be given in at most {_MOST_SIDES} ways.")
    return [without_full_stop(side) for side in sides]


def rounding_of(side: Text, *, first: bool) -> float:
    """The share of its value by which a side may be off, going by the figures that it shows.

    The `first` side is the one that is graded, so it cannot pass for a coarse rounding of a later one.
    """
    whole = _WHOLE.fullmatch(side.string)
    numerals = [whole[1]] if whole else _NUMERAL.findall(side.string)
    shares = [_share(numeral.replace(",", "."), first) for numeral in numerals]
    return min(_LOOSEST, max([_EXACT, *shares]))


def _share(numeral: str, first: bool) -> float:
    digits = numeral.replace(".", "").lstrip("0")[:15]
    if not digits:
        return 0.0
    figures = max(significant_figures(numeral), _FULL_FIGURES if first else min(_FULL_FIGURES, len(digits)))
    last_place = 1 / int(digits[:figures].ljust(min(figures, 15), "0"))
    if "." not in numeral or figures < _FULL_FIGURES:
        return last_place / 2 + _EXACT
    return max(last_place, _CARRIED_ROUNDING)
