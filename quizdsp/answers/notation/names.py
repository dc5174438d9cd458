"""Whether a label names an answer, as `H(z)` does, or computes something from it, as `H(z)/z` does."""

import re
from contextlib import suppress
from functools import lru_cache

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.notation.brackets import masked
from quizdsp.answers.notation.pasted import clean
from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.vocabulary import GREEK

# Among the labels that a part asks for, each of these stands for a whole family.
MODULUS, PHASE, DECIBELS, VARIANCE = "|…|", "∠…", "… dB", "σ²"
_FAMILIES = {
    MODULUS: re.compile(r"\|\w+(?:/\w+)?\|(?:max|min|peak)?"),
    PHASE: re.compile(r"∠\w+"),
    DECIBELS: re.compile(r"-?[12]0log(?:10)?\|?\w+(?:/\w+)?\|?(?:\^2)?|\|\w+\|db"),
    VARIANCE: re.compile(r"σ\w*\^2\w*"),
}
_GREEK_NAME = re.compile("|".join(sorted(GREEK, key=len, reverse=True)))
_SUBSCRIPT = re.compile(r"_[{(][^{}]*?[})]|_-\d+|(?<=\d),(?=\d)")
_EVALUATED_AT = re.compile(r" ?\|_[{(][^=]+=.+[})]$")
_FREQUENCY = r"(?:[wWωΩf]|[oO]mega|θ|theta)"
_VARIABLE = re.compile(
    rf"[^\W\d]|nTs?|[oO]mega|theta|[ij]{_FREQUENCY}|{_FREQUENCY}[ij]"
    rf"|(?:e\^|exp)(?:[ij](?:2π|2pi)?{_FREQUENCY}T?|{_FREQUENCY}[ij])|[ij](?:2π|2pi)f"
)
_RUNNING = re.compile(r"(?<![a-hk-zA-Z_])(?:[nktzs]|[wωΩ]|[oO]mega)(?![a-zA-Z_\d]| ?=)|[±∓]")
_AXES = frozenset({"n", "k", "t", "z", "s", "w", "Omega", "f"})
_UNGROUPED = re.compile(r"[\s*(){}[\]]")
_WORD = re.compile(r"(?P<head>[^\W\d]\w*(?:[-.'][^\W\d]\w+)*\.?'?)(?P<argument> ?[([{]#*[)\]}])?")
_TERM = re.compile(rf"{_WORD.pattern}|\d[\d.]*(?:st|nd|rd|th)?")
_OPENING = re.compile(r"-?\d ?-?dB (?=\w)|\d(?:st|nd|rd|th) |\(?[a-h]\) ?(?=\w)|Δ ")
_FUNCTION = re.compile(
    r"(?:sqrt|exp|ln|log|lg|a?(?:rc)?(?:sin|cos|tan)[ch]?|cot|re(?:al)?|im(?:ag)?|abs|conj|arg|angle|ceil|floor"
    r"|sum|Σ|delta|δ|sa|j)[\d_]*",
    re.IGNORECASE,
)
_COMPUTES = re.compile(
    r"(?<![\w-])(?:squared?|twice|minus|negative|times|over|plus|reciprocal|half of|half the"
    r"|not|or|and|for|if|when|(?:real|imaginary) part|conjugate of"
    r"|sqrt|ln|log\d*|sin|cos|tan|re|im|abs|conj|arg|(?:sum|Σ)(?=_| (?:from )?\w$))(?![^\W_]|-)"
    r"|^(?:[\d.]*(?:pi|π)\w?|(?:ln|log|sqrt|sin|cos|tan)(?:_?\d+|\d*(?!t)\w)|j\d+|(?-i:j[A-Z]))$",
    re.IGNORECASE,
)
_TIMES_VARIABLE = re.compile(r"[zsj][A-Z]\w*|[nt][xyh]")
_RATIO = re.compile(r"Y/[XU]|y/x|B/A|N/D|S/N|V_?o(?:ut)?/V_?in?|(?!X.*/Y)\w+(?P<at>[([].+[)\]])/\w+(?P=at)")
_STACKED = re.compile(r"^frac\{((?:[^{}]|\{[^{}]*\})*)\}\{((?:[^{}]|\{[^{}]*\})*)\}$")
_TRANSFORM = re.compile(r"(?:[ZLF]|I?(?:DFT|FFT|DTFT))(?:\^(?:-1|[({]##[)}]))? ?\{#+\}")
_CALLED = re.compile(r"(?<![^\W\d])(?!abs|arg|log|angle)([^\W\d]\w*)('*)[([]((?:[^()[\]]|\([^()]*\))*)[)\]]")
_OPERATORS = (
    (re.compile(r"^(?:sum|[Σ∑]).*"), "sum"),
    (re.compile(r"^(?:int(?:egral)?(?![a-z])|∫).*"), "int"),
    (re.compile(r"^lim.*"), "lim"),
    (_STACKED, r"\1/\2"),
    (re.compile(r"^d ?(\w) ?/ ?dt$"), r"\1'"),
    (re.compile(r"abs\((\w+)\)"), r"|\1|"),
    (re.compile(r"^(?:angle|arg|<)"), "∠"),
    (re.compile(r"\^(?=[({]?[*+])|\*(?=[\w|])|[\s_(){}[\]]"), ""),
)


@lru_cache(maxsize=4096)
def is_name(label: str, of_function: bool) -> bool:
    """Whether `label` is a symbol or a phrase. In the name `of_function`, an argument is a variable alone."""
    label = label if of_function else _EVALUATED_AT.sub("", label)
    label = _STACKED.sub(r"\1/\2", label)
    if _TRANSFORM.fullmatch(masked(label)):
        return True
    if _RATIO.fullmatch(label.replace(" ", "")):
        return all(is_name(side.strip(), of_function) for side in label.split("/", 1))
    label = _SUBSCRIPT.sub("_0", label[opening.end() :] if (opening := _OPENING.match(label)) else label)
    outline = masked(label)
    if not _WORD.match(outline) or _TERM.sub("", outline).strip() or _COMPUTES.search(outline):
        return False
    symbol_ends = -2
    for word in _WORD.finditer(outline):
        head, argument = word["head"], label[slice(*word.span("argument"))].strip()[1:-1]
        if argument and not _takes(head, argument, of_function):
            return False
        if argument or not (head.isalpha() and len(head) > 1):
            if word.start() <= symbol_ends + 1:
                return False  # Two symbols side by side are a product.
            symbol_ends = word.end()
    return True


def names_a_function(label: str, variables: tuple[str, ...]) -> bool:
    """Whether `label` must name a whole function. `h[1]` and `y[∞]` can depend on a mere parameter."""
    return any(name in _AXES or name in label[1:] for name in variables)


def _takes(head: str, argument: str, of_function: bool) -> bool:
    if _FUNCTION.fullmatch(head) or _TIMES_VARIABLE.fullmatch(head) or head.endswith("'"):
        return False
    return _is_variable(argument) or (not of_function and not _RUNNING.search(argument))


def _is_variable(argument: str) -> bool:
    return _VARIABLE.fullmatch(_UNGROUPED.sub("", argument)) is not None


def is_asked(label: str, asked: tuple[str, ...]) -> bool:
    """Whether `label` is one of `asked`, which may be in LaTeX, however it is spelt."""
    key = _formula_key(label)
    return any(
        _FAMILIES[wanted].fullmatch(key) if wanted in _FAMILIES else key == _formula_key(wanted)
        for wanted in asked
    )


@lru_cache(maxsize=4096)
def _formula_key(label: str) -> str:
    """One spelling for a formula. `|H(jΩ)|` and `|H(j2)|` are both `|H|`, but `x[n-1]` keeps its argument."""
    plain = _EVALUATED_AT.sub("", plain_label(label))
    plain = _CALLED.sub(lambda call: call[1] + call[2] if _takes(call[1], call[3], False) else call[0], plain)
    return Text(plain).rewrite(_OPERATORS).string.lower()


def plain_label(label: str) -> str:
    """A label in plain notation, with Greek letters for their names and w for every omega."""
    with suppress(UnreadableAnswerError):
        label = clean(label).string
    plain = _GREEK_NAME.sub(lambda name: GREEK[name[0]], label)
    return plain.replace("pi", "π").replace("ω", "w").replace("Ω", "W")
