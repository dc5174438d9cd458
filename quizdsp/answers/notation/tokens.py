"""Cut plain notation into tokens, noting which of them follow a space."""

import math
import re
from dataclasses import dataclass

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.notation.numerals import significant_figures
from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.vocabulary import Vocabulary, Word, vocabulary, with_twiddles
from quizdsp.answers.tree import Node, Number

CLOSER = {"(": ")", "[": "]", "{": "}", "⌈": "⌉", "⌊": "⌋"}
_SYMBOL_KINDS = (
    {symbol: symbol for symbol in "+-*/^|!∠⁰"}
    | dict.fromkeys(CLOSER, "open")
    | dict.fromkeys(CLOSER.values(), "close")
)
_TIMES_SIGN = re.compile(r"(?<=[\d)}\]iπ])(?<!\b0) ?[xX] ?(?=[\d(√]|pi|π)| [xX] (?=\S)")
_DETACHED_EXPONENT = re.compile(r"\d (e[-+]?\d+)", re.IGNORECASE)
_ONE_VALUE = "Give one answer only."
_NOT_FINITE = "The answer must be a finite number."
_CONDITION = "Leave out the condition, and give one formula."
_CONDITION_ADVICE = {
    **{name: f"Write a condition as in 1 for 0 <= {name} < 4, 0 otherwise." for name in "nt"},
    "z": "Give the transform alone, or with its region after a comma, as in |z| > 0.5.",
    "s": "Give the transform alone, or with its region after a comma, as in Re(s) > -1.",
}
_ADVICE = {
    **dict.fromkeys(["or", "and", ";", "±", "∓"], _ONE_VALUE),
    **dict.fromkeys(["inf", "infinity", "∞", "nan", "undefined"], _NOT_FINITE),
    **dict.fromkeys(["for", "if", "when", "otherwise", "<", ">", "roc"], _CONDITION),
    **dict.fromkeys(["sum", "∑", "∫"], "Work the sum or integral out, and give the result."),
    **dict.fromkeys(["=", "≈"], "Give the result alone, without the steps that lead to it."),
    ",": "Give one answer, with nothing after it.",
    ".": "A decimal point needs digits beside it, and a number has only one.",
    ":": "Write a division with /.",
    "%": "Write the value without the percent sign.",
}


@dataclass(slots=True)
class Token:
    """`text` is a function's canonical name, and otherwise what was typed."""

    kind: str
    text: str
    start: int
    end: int
    spaced: bool
    node: Node | None = None


def tokenize(text: Text, variables: tuple[str, ...], *, polar: bool) -> list[Token]:
    """The tokens, and then one of kind "end". With `polar`, `<` stands for `∠`."""
    known = vocabulary(variables)
    tokens = []
    for match in known.pattern.finditer(text.string):
        space, numeral, symbol, word, other = match.groups()
        start, end = match.end(1), match.end()
        if numeral:
            token = Token("number", numeral, start, end, bool(space), _literal(numeral, text, start))
        elif word and (meaning := _meaning(word, known, text, start)):
            token = Token(meaning.kind, meaning.name or word, start, end, bool(space), meaning.node)
        elif kind := _SYMBOL_KINDS.get(symbol or other) or _stand_in(text.string, match, polar):
            token = Token(kind, symbol or other, start, end, bool(space))
        else:
            raise _unknown(text, start, variables)
        tokens.append(token)
    if detached := _DETACHED_EXPONENT.search(text.string):
        message = f"Join {detached[1]} to the number before it for a power of ten, or write e^(…)."
        raise text.error(message, detached.start(1))
    tokens.append(Token("end", "", len(text), len(text), True))
    return tokens


def has_unknown_name(string: str, variables: tuple[str, ...]) -> bool:
    """Whether a letter in `string` belongs to no number, function, constant or variable."""
    string = with_twiddles(Text(string), variables).string
    matches = vocabulary(variables).pattern.finditer(string)
    return any(match[5] and match[5].isalpha() and not _stand_in(string, match, False) for match in matches)


def _literal(numeral: str, text: Text, start: int) -> Number:
    value = float(numeral)
    if math.isinf(value) or (value == 0 and significant_figures(numeral)):
        raise text.error(f"This number is too {'large' if value else 'small'} to work with.", start)
    if numeral.endswith(".10") and text.string.startswith("^", start + len(numeral)):
        raise text.error(f"Did you mean {numeral[:-3]}*10^… or {numeral[:-1]}^…?", start)
    return Number(int(numeral) if numeral.isdigit() else value, numeral)


def _meaning(word: str, known: Vocabulary, text: Text, start: int) -> Word | None:
    if word in ("asin", "acos", "atan", "asinh", "acosh", "atanh") and "a" in known.exact:
        raise text.error(f"Did you mean a*{word[1:]} or arc{word[1:]}?", start)
    return known.exact.get(word) or known.lower.get(word.lower())


def _stand_in(string: str, match: re.Match[str], polar: bool) -> str | None:
    if polar and match[5] == "<":
        return "∠"
    return "*" if _TIMES_SIGN.match(string, match.start()) else None


def _unknown(text: Text, start: int, variables: tuple[str, ...]) -> UnreadableAnswerError:
    string, end = text.string, start + 1
    if string[start].isalpha():
        while start and string[start - 1].isalpha():
            start -= 1
        while end < len(string) and string[end].isalpha():
            end += 1
    found = string[start:end]
    if (
        found.lower() in (",", ";", "=", "with", "where", "and")
        and variables
        and re.search("[<>]|!=", string)
    ):
        found = "for"
    advice = _ADVICE.get(found.lower())
    if advice == _CONDITION:
        fitting = (_CONDITION_ADVICE[name] for name in variables if name in _CONDITION_ADVICE)
        advice = next(fitting, _CONDITION if variables else None)
    if advice:
        return text.error(advice, start)
    if not found.isalpha():
        shown = f"“{found}”" if found.isprintable() else f"The character U+{ord(found):04X}"
        return text.error(f"{shown} has no meaning here. Remove it or write it another way.", start)
    cure = f"Write the answer in terms of {', '.join(variables)}." if variables else "Give a value only."
    return text.error(f"“{found[:20]}” is not a name that this answer can use. {cure}", start)
