"""Fold what keyboards, word processors and PDFs produce into one spelling of each symbol."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache

from quizdsp.answers.notation.text import Rewrites, Text

_LOOK_ALIKES = {
    "-": "−–—‒―‐‑﹣﹘˗➖─ー⁃\uf02d",
    "+": "➕˖",
    "*": "×✕✖⨯⋅∙•∗⁎✱・･\u2062\uf0b4\uf0d7",
    "/": "÷∕⁄➗⧸╱⌟┘\uf0b8",
    "^": "ˆ‸⌃˄\u0302",
    "|": "‖∥∣│┃¦ǀ❘⏐丨׀⎮",
    "°": "º˚∘ᵒ◦⸰\u030a\uf0b0",
    "∠": "∡⦟∟⦞∢⦤\uf0d0",
    "(": "⟨〈\u2329〖❨⟮",
    ")": "⟩〉\u232a〗❩⟯",
    "[": "【〔",
    "]": "】〕",
    ",": "、،\u2063",
    ".": "。٫",
    "'": "’‘′´ʼ٬",
    '"': "“”„«»",
    "<": "˂‹",
    ">": "˃›",
    "<=": "≤⩽≦\uf0a3",
    ">=": "≥⩾≧\uf0b3",
    "!=": "≠\uf0b9",
    "=": "≔≡≜",
    "≈": "≃≅∼≒\uf0bb",
    "±": "\uf0b1",
    "...": "⋯",
    "√": "⎷\uf0d6",
    "↑": "⬆⇑⭡▁↓\uf0ad",
    "∞": "♾\uf0a5",
    "∅": "Ø⌀",
    "π": "ℼᴨп\uf070",
    "ω": "ѡꞷ⍵\uf077",
    "Ω": "\uf057",
    "δ": "ẟ∂\uf064",
    "μ": "\uf06d",
    "Im": "ℑ",
    "e": "еᴇ⏨",
    "¯": "¯‾",
    "i": "іı",
    "j": "јȷ",
    "x": "х",
    "z": "ᴢΖ",
    " ": "\u2064",  # The invisible plus of a mixed number
    "\n": "\u2028\u2029\x85",
}
_SPELLING = {odd: plain for plain, odds in _LOOK_ALIKES.items() for odd in odds}
_SYMBOL_FONT_ASCII = range(0xF020, 0xF03F)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱʲʷᵗᵏᵐˡˢᶻᵃᵇᵀᴺᶿᐟ˙"
_RAISED_DIGITS = _RAISED[:10]
_LOWERED_DIGITS = "₀₁₂₃₄₅₆₇₈₉"
_VULGAR = "¼-¾⅐-⅞"


@lru_cache(maxsize=4096)
def _fold(character: str) -> str:
    if character in _SPELLING:
        return _SPELLING[character]
    if ord(character) in _SYMBOL_FONT_ASCII:
        return chr(ord(character) - 0xF000)
    if unicodedata.category(character) == "Cf" or "\ufe00" <= character <= "\ufe0f" or character == "\u034f":
        return ""
    if character.isspace():
        return " "
    if character.isdecimal():
        return str(int(character))
    # NFKC alone would turn 2³ into 23.
    if character in _RAISED or unicodedata.decomposition(character).startswith(("<su", "<fr", "<ci")):
        return character
    return "".join(_SPELLING.get(part, part) for part in unicodedata.normalize("NFKC", character))


def _level(raised: str) -> str:
    plain = unicodedata.normalize("NFKC", raised.replace("˙", ".").replace("¯", "-"))
    return plain.replace("−", "-").replace("·", ".").replace("ᐟ", "/")


def _power(match: re.Match[str]) -> str:
    # A lone raised zero is also a common stand-in for the degree sign, which only the parser can tell.
    return "⁰" if match[0] == "⁰" else f"^({_level(match[0].lstrip('^'))})"


def _fraction(match: re.Match[str]) -> str:
    top, bottom = re.split("[⁄/]", _level(match["part"]))
    if not match["whole"] or not int(bottom):
        return f"({top}/{bottom})"
    if " " in match[0]:
        return f"{match['whole']} {top}/{bottom}"  # In a list, these may be two items.
    return f"({int(match['whole']) + Fraction(int(top), int(bottom))})"


_UNUSUAL = re.compile(r"[^\x00-\x7f]")
_REWRITES: Rewrites = (
    (re.compile("ᴇ⁻"), "e-"),
    (re.compile(r"(?<=\d)[⌟┘](?=\d+[⌟┘])"), " "),  # A calculator's mixed number
    (re.compile("(?<=×)₁₀"), "10"),
    (re.compile(r"(?<![\w)\]}⁻])³√"), "∛"),
    (re.compile(r"√\((\d)&([^()&]*)\)"), r"nthroot{\1}{\2}"),
    (re.compile(r"■(\(.*\))"), lambda match: match[1].replace("&", ",").replace("@", ";")),
    (re.compile("┬(?=↑)|(?<=ω)\u0302"), ""),
    (re.compile(r"(?<=[\dπ])[ʳᶜ]$"), " rad"),
    (re.compile(r"(?:\d\u0305)+|\d\u0307"), lambda match: rf"\bar{{{match[0][::2]}}}"),
    (re.compile(r"(?<=[\s,;{[(])[-−]?[𝟎-𝟗𝟬-𝟵][𝟎-𝟗𝟬-𝟵.]*+(?=\s*[,;}\]])"), r"{\g<0>}"),  # Bold may mark n = 0
    (re.compile("ℜe?"), "Re"),
    (re.compile("[·⋅]{3}"), "..."),
    (re.compile(r"(?<==)\s+\d+×\d+(?: complex| double)? *\r?\n"), " "),  # MATLAB's note of an array's size
    (re.compile(r"(?<!\d)\d+×\d+ (?:complex )?(?:u?int\d+|single|double) (?:row|column) vector"), " "),
    (_UNUSUAL, lambda match: _fold(match[0])),
    (
        re.compile(
            rf"(?:(?<![\d.,^/])(?P<whole>\d+) ?)?"
            rf"(?P<part>[{_VULGAR}]|(?<![{_RAISED_DIGITS}])[{_RAISED_DIGITS}]+/[{_LOWERED_DIGITS}]+)"
        ),
        _fraction,
    ),
    # A raised minus before an ordinary digit: a calculator's sign, or the start of an exponent.
    (re.compile(r"(?<![\w)\]}^])[⁻¯](?=[\d.])"), "-"),
    (re.compile(r"\^?[⁻¯](?=\d)"), "^-"),
    # A phone has raised digits, but no raised minus.
    (re.compile(rf"(?:(?<=[a-zA-Z)^])|(?<=10))-(?=[{_RAISED_DIGITS}]++(?!/\d))"), "⁻"),
    (re.compile(rf"\^?¯?[{_RAISED}](?:[{_RAISED}]|[·.](?=[{_RAISED_DIGITS}]))*"), _power),
    (re.compile(r"[₀-₌ₐ-ₜ](?:,?[₀-₌ₐ-ₜ])*"), lambda match: f"_{{{_level(match[0])}}}"),
    (re.compile(r"(?<![\d.,])0·(?=\d)"), "0."),
    (re.compile("·"), "*"),
    (re.compile("(?:[^\u0332]\u0332)+"), lambda match: "↑" + match[0].replace("\u0332", "")),
)


def fold_characters(text: Text) -> Text:
    return text if text.string.isascii() else text.rewrite(_REWRITES)
