"""What a part's question calls its answer, found in the question's own Markdown and LaTeX."""

import re
from functools import lru_cache

from quizdsp.answers.limits import MAX_ITEMS
from quizdsp.answers.notation.brackets import outer_spans
from quizdsp.answers.notation.names import MODULUS, PHASE
from quizdsp.answers.notation.text import Text
from quizdsp.answers.wording import MAX_LABEL_LENGTH

_MATHS = re.compile(r"\$([^$]+)\$")
_EQUALS = re.compile("=")
_COMPUTED = re.compile(
    r"[-+*/^|]|'\(|^[A-Za-z]\[\d+\]$|[\w)\]](?: |\\,)"
    r"|\\(?:[lr]?vert|angle|arg|sum|int|lim|log|ln|cos|sin|tan|d?frac|operatorname)"
)
_NEVER_A_LABEL = re.compile(r"[<>]|\\[lg]eq?\b|\\ne\b|\\l?dots|^[-(\[\d. ]*(?:\\pi|$|\\frac\{[\d\\])")
_MOST_LABELS = 16
_IMPLIED = {
    "magnitude": MODULUS,
    "modulus": MODULUS,
    "phase": PHASE,
    "angle": PHASE,
    "energy": r"\sum",
    "area": r"\int",
    **{word: word for word in ("attenuation", "loss", "lag", "ripple", "gain", "delay")},
}
_IMPLYING = re.compile(rf"\b({'|'.join(_IMPLIED)})\b")
_COUNTED = re.compile(r"\bnumber of (?:[a-z-]+ )?([a-z]{3,}s)\b")

_NAME = r"(?:d[a-z]/dt|\\[a-zA-Z]{1,10}|[A-Za-z])(?:_(?:\w|\{[^{}]{1,20}\}))?'?(?:[\[(]-?\d{1,4}[\])])?"
_DOTS = r"\\[lc]?dots"
_NAMES = re.compile(rf"\$({_NAME}(?:(?:, ?|\$(?:,|,? and(?: the(?: [a-z-]+)+)?| to) \$){_NAME})+)\$")
_BETWEEN = re.compile(r"\$ to \$|\$[^$]*\$|, ?")
_NUMBERED = re.compile(r"(.*?[\[_{])(-?\d{1,4})([\]}]?)")
_INDICES = re.compile(rf"\$[nkl] = (-?\d{{1,4}})(?:(?:, ?(?:-?\d+|{_DOTS}))*, ?|\$ to \$)(-?\d{{1,4}})\$")
_AT_POINTS = re.compile(r"\$([A-Za-z])\(t\)\$ at \$t = (-?[\d.]{1,12}(?:, -?[\d.]{1,12}){1,20})\$")
_SUBJECT = re.compile(r"\$([A-Za-z](?:_\w|_\{\w+\})?)(?:\[[nkl]\]|_[nkl])\$ for \$[nkl] =")


@lru_cache(maxsize=4096)
def labels_in(ask: str) -> tuple[str, ...]:
    """The formulas that the question asks for, such as `|H|^2`, and its words that may follow a number."""
    sides = (
        side.string
        for maths in _MATHS.findall(ask)
        for side in Text(maths).between(outer_spans(_EQUALS, maths))
    )
    formulas = [side for side in sides if _COMPUTED.search(side) and not _NEVER_A_LABEL.search(side)]
    words = _MATHS.sub("", ask).lower()
    implied = [_IMPLIED[word] for word in _IMPLYING.findall(words)]
    labels = dict.fromkeys([*formulas, *implied, *_COUNTED.findall(words)])
    return tuple(label for label in labels if len(label) <= MAX_LABEL_LENGTH)[:_MOST_LABELS]


@lru_cache(maxsize=4096)
def items_in(ask: str) -> tuple[str, ...]:
    """The names that the question lists for a sequence's items, in order, with any dots filled in."""
    ask = ask.replace(r",\;", ", ")
    if points := _AT_POINTS.search(ask):
        return tuple(f"{points[1]}({point})" for point in points[2].split(", "))
    for listed in _NAMES.finditer(ask):
        names = [name for name in _BETWEEN.split(listed[1]) if name]
        if "$ to $" not in listed[1] and not re.search(_DOTS, listed[1]):
            return tuple(names) if len(set(names)) == len(names) else ()
        first, last = (_NUMBERED.fullmatch(name) for name in (names[0], names[-1]))
        if first and last and first[1].rstrip("{") == last[1].rstrip("{"):
            return _numbered(first[1].rstrip("[_{"), first[2], last[2])
    if indices := _INDICES.search(ask):
        subject = _SUBJECT.search(ask)
        return _numbered(subject[1] if subject else "x", indices[1], indices[2])
    return ()


def _numbered(stem: str, first: str, last: str) -> tuple[str, ...]:
    numbers = range(int(first), int(last) + 1)
    return tuple(f"{stem}[{number}]" for number in numbers) if len(numbers) <= MAX_ITEMS else ()
