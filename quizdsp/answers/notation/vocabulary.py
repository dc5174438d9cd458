"""The names an answer may use: functions, constants and the part's variables, in all their spellings."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from quizdsp.answers.notation.text import Text
from quizdsp.answers.tree import PI, E, J, Node, Variable

_FUNCTIONS = {
    **dict.fromkeys(["exp", "sinc", "tri", "rect", "floor"], ""),
    **dict.fromkeys(["cot", "sec", "sinh", "cosh", "tanh", "coth", "factorial"], ""),
    "Sa": "",
    "sqrt": "√",
    "cbrt": "∛",
    "sin": "sine",
    "cos": "cosine",
    "tan": "",
    "csc": "cosec",
    "asin": "arcsin",
    "acos": "arccos",
    "atan": "arctan",
    "asinh": "arcsinh arsinh",
    "acosh": "arccosh arcosh",
    "atanh": "arctanh artanh",
    "ln": "loge log_e log_{e}",
    "log10": "log_10 log_{10} log_(10)",
    "log2": "log_2 log_{2} log_(2)",
    "log": "lg",
    "abs": "",
    "conj": "conjugate",
    "Re": "real",
    "Im": "imag",
    "arg": "angle",
    "sign": "sgn",
    "ceil": "ceiling",
    "u": "μ mu step heaviside unitstep",
    "delta": "δ dirac diracdelta impulse",
}
_OTHER_WORDS = {
    "degree": "° deg degs degree degrees",
    "radian": "rad rads radian radians",
    "frac": "frac",
    "nthroot": "nthroot",
    "∠": "cis",
    "dots": "... .. ....",
}
_CONSTANTS = {"pi": PI, "π": PI, "e": E, "j": J, "i": J}
_FREQUENCY_NAMES = ("w", "omega", "ω")
_ANALOG_FREQUENCY_NAMES = ("Omega", "Ω", "W")
_GREEK_NAMES = "alpha beta gamma delta epsilon zeta eta theta lambda mu nu xi rho sigma tau phi chi psi omega"
GREEK = {
    name: unicodedata.lookup(f"GREEK SMALL LETTER {name.replace('lambda', 'lamda')}")
    for name in _GREEK_NAMES.split()
}
GREEK |= {name.title(): GREEK[name].upper() for name in ("gamma", "delta", "theta", "phi", "omega")}
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"

_ORDER = r"[1-9]\d{0,5}"
_TWIDDLE = re.compile(
    rf"W(?P<power>\^(?:-?\w+?|\{{[^{{}}]*\}}|\([^()]*\)))?"
    rf"(?:_(?P<bare>{_ORDER})|_[{{(](?P<braced>{_ORDER})[}})])|W(?P<joined>{_ORDER})(?=\^)"
)


class Word(NamedTuple):
    kind: str
    name: str = ""
    node: Node | None = None


class Vocabulary(NamedTuple):
    """`pattern` matches one token; a word is looked up in `exact` and then, in lower case, in `lower`."""

    pattern: re.Pattern[str]
    exact: dict[str, Word]
    lower: dict[str, Word]


def split_subscript(name: str) -> tuple[str, str]:
    """`w0`, `w_0` and `Ts` as a stem and a subscript, which may be empty."""
    if name in GREEK:
        return name, ""
    match = re.fullmatch(r"([^_\d]+)_?(\d+)|([^_]+)_(.+)|([A-Za-z])([a-z])", name)
    if not match:
        return name, ""
    stem, subscript = (group for group in match.groups() if group)
    return stem, subscript


def _spellings(name: str) -> list[str]:
    stem, subscript = split_subscript(name)
    stems = [stem, GREEK.get(stem, stem)]
    if stem in _FREQUENCY_NAMES:
        stems += _FREQUENCY_NAMES
    elif stem in ("Omega", "Ω"):
        stems += _ANALOG_FREQUENCY_NAMES
    endings = (subscript, f"_{subscript}", f"_{{{subscript}}}") if subscript else ("",)
    return [start + ending for start in stems for ending in endings]


def _built_in_words() -> dict[str, Word]:
    words = {spelling: Word("name", node=node) for spelling, node in _CONSTANTS.items()}
    for name, others in _FUNCTIONS.items():
        words |= dict.fromkeys([name.lower(), *others.split()], Word("function", name))
    for kind, spellings in _OTHER_WORDS.items():
        words |= dict.fromkeys(spellings.split(), Word(kind))
    return words


def _word_pattern(spelling: str, words: dict[str, Word], exact: dict[str, Word]) -> str:
    pattern = re.escape(spelling)
    if words[spelling].kind != "function":
        return pattern
    if spelling[-1].isdigit() and "_" not in spelling:
        return pattern + r"(?![0-9.])"
    # With r, m or l declared, `re^x`, `im` and `mu[n]` are products, and `Acos(w)` is one with A.
    if spelling == "mu" and "m" in exact:
        return "(?!)"
    if spelling == "sa":
        return ("(?-i:Sa)" if "s" in exact else pattern) + r"(?=\s*[({[^])"
    if len(spelling) == 2 and all(letter in words for letter in spelling):
        return pattern + r"(?=\s*[({[|])"
    return "(?-i:(?!A))" + pattern if spelling[0] == "a" and "A" in exact else pattern


def with_twiddles(text: Text, variables: tuple[str, ...]) -> Text:
    """The text with the DFT's `W_8` written as e^(-j2π/8), unless that is the name of a variable."""

    def written_out(match: re.Match[str]) -> str:
        order = match["bare"] or match["braced"] or match["joined"]
        if f"w{order}" in vocabulary(variables).lower:
            return match[0]
        # As a power it never counts as worked out, so that copying it from a question earns nothing.
        raised = text.string[match.end() :].lstrip().startswith("^")
        return f"(exp(-j*2*pi/{order})){match['power'] or ('' if raised else '^(1)')}"

    return text.sub(_TWIDDLE, written_out) if "W" in text.string else text


@lru_cache(maxsize=256)
def vocabulary(variables: tuple[str, ...]) -> Vocabulary:
    declared = {name: Word("name", node=Variable(name)) for name in variables}
    exact = {spelling: word for name, word in declared.items() for spelling in _spellings(name)} | declared
    built_in = _built_in_words()
    lower = {spelling.lower(): word for spelling, word in exact.items()} | built_in
    ordered = sorted(lower, key=len, reverse=True)
    words = "|".join(
        re.escape(spelling) if spelling in exact else _word_pattern(spelling, lower, exact)
        for spelling in ordered
    )
    pattern = rf"(\s*)(?:({_NUMBER})|([-+*/^(){{}}\[\]|])|({words})|(\S))"
    return Vocabulary(re.compile(pattern, re.IGNORECASE), exact, lower)
