"""Labels: an author's text, with `_` and `^` for scripts, as SVG markup of a known width."""

import re
import unicodedata
from functools import lru_cache
from html import escape
from typing import Any, NamedTuple

from quizdsp.figures.inputs import FigureError, number
from quizdsp.figures.numerals import rectangular

LONGEST_LABEL = 60
SCRIPT_SCALE = 0.75
SCRIPT_DROP = {"": 0, "_": 4, "^": -5}

SYMBOLS = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "Delta": "Δ", "epsilon": "ε", "theta": "θ",
    "lambda": "λ", "mu": "μ", "pi": "π", "sigma": "σ", "tau": "τ", "phi": "φ", "omega": "ω", "Omega": "Ω",
    "angle": "∠", "uparrow": "↑", "downarrow": "↓", "infty": "∞", "times": "×", "cdot": "·",
}  # fmt: skip

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_COMMAND = re.compile(r"\\([A-Za-z]+)")
_MINUS = re.compile(r"(?<![A-Za-z]{2})-(?![A-Za-z]{3})|-(?![A-Za-z])")
_SCRIPT = re.compile(r"([_^])(?:\{([^{}]*)\}|\(([^()]*)\)|(−?(?:\d+|[^\W_])))")
_SHORT_WORD = re.compile("dB|Hz|Re|Im|[mμµ]s|mV|DC|[LHB]P|ln|i[ns]|o[fnr]|to|at|by|no|up")
_WORD = re.compile(r"(rad/s\b|[A-Za-zα-ωµ]+)")


class Typeset(NamedTuple):
    markup: str
    ems: float


def legal(text: str) -> str:
    """`text` on one line, without the characters that XML forbids."""
    return " ".join(_ILLEGAL.sub("", text).split())


def caption(value: Any, name: str) -> str:
    """An author's label, given as text or as a number, checked and with its symbols in place."""
    if not isinstance(value, str):
        return rectangular(number(value, name))
    if len(value) > LONGEST_LABEL:
        raise FigureError(f"{name} has {len(value)} characters, but a label may have {LONGEST_LABEL}")
    return _MINUS.sub("−", _COMMAND.sub(lambda match: SYMBOLS.get(match[1], match[0]), legal(value)))


def spoken(text: str) -> str:
    """`text` for a text alternative, where braces around a script would be read out."""

    def plain(match: re.Match[str]) -> str:
        body = match[2] or match[3] or match[4] or ""
        return match[1] + (body if re.fullmatch(r"−?\d+|\w", body) else f"({body})")

    return _SCRIPT.sub(plain, text)


@lru_cache(maxsize=2048)
def typeset(text: str, size: int) -> Typeset:
    """The content of a <text> element. Scripts use dy, as Firefox ignores baseline-shift."""
    runs = _runs(text)
    markup, ems, drop = "", 0.0, 0
    for index, (script, body) in enumerate(runs):
        attributes = f' dy="{SCRIPT_DROP[script] - drop}"' if SCRIPT_DROP[script] != drop else ""
        drop = SCRIPT_DROP[script]
        ems += _ems(body) * (SCRIPT_SCALE if script else 1)
        if script:
            attributes += f' font-size="{round(size * SCRIPT_SCALE)}"'
        if script == "^" and index == len(runs) - 1 and index and _is_short_subscript(*runs[index - 1]):
            attributes += f' dx="-{round(size * 0.27)}"'
        content = _with_italics(body)
        markup += f"<tspan{attributes}>{content}</tspan>" if attributes else content
    return Typeset(markup, ems)


def width(text: str, size: int) -> float:
    return typeset(text, size).ems * size


def _is_short_subscript(script: str, body: str) -> bool:
    return script == "_" and len(body) == 1


def _runs(text: str) -> list[tuple[str, str]]:
    runs, position = [], 0
    for match in _SCRIPT.finditer(text):
        runs += [("", text[position : match.start()]), (match[1], match[2] or match[3] or match[4] or "")]
        position = match.end()
    return [run for run in [*runs, ("", text[position:])] if run[1]]


def _with_italics(text: str) -> str:
    pieces = _WORD.split(text)
    is_unit = {index for index in range(1, len(pieces), 2) if pieces[index - 1].endswith(" (")}
    return "".join(
        f'<tspan font-style="italic">{piece}</tspan>'
        if index % 2 and _is_variable(piece) and not (index in is_unit and piece in "sV")
        else escape(piece, quote=False)
        for index, piece in enumerate(pieces)
    )


def _is_variable(word: str) -> bool:
    # Tick labels are mostly multiples of π; upright, they need no markup.
    return len(word) <= 2 and not _SHORT_WORD.fullmatch(word) and word != "π"


def _ems(text: str) -> float:
    return sum(map(_advance, text))


@lru_cache(maxsize=512)
def _advance(character: str) -> float:
    """A generous width, since the reader's own serif font is not known."""
    if character in " .,:;'|ijl":
        return 0.3
    if character in "()[]/-frtI":
        return 0.38
    if character in "MWm@%∞∠" or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    if character.isupper() or character in "wω+−×=<>&↑↓":
        return 0.74
    return 0.56 if character.isascii() else 0.64
