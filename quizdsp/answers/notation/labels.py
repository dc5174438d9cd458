"""Drop what names an answer without being part of it: `X(z) =`, `ans =`, `≈`."""

import re

from quizdsp.answers.notation.brackets import masked
from quizdsp.answers.notation.names import is_asked, is_name, names_a_function
from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.tokens import has_unknown_name
from quizdsp.answers.notation.units import is_known_unit

_SIGN = re.compile(r"~=|:=|(?<![<>!/])==?|[≈:~]|\bis\b")
_ROUGHLY = re.compile(r"~(?!=)|(?:approx(?:imately|\.)?|about)\s", re.IGNORECASE)
_ANSWER = re.compile(r"(?:(?:the|my|final) )*(?:ans(?:wer)?|result)|out\[\d+\]|", re.IGNORECASE)
# What stands before this sign is a value, a condition or a list, so it is no label.
_NO_LABEL = re.compile(
    r"[,;>\n]|.<|^[{[]|\b(?:for|from|at|if|when|or|and|otherwise|roc)\b"
    r"|sum|[Σ∑]|^[-+\d./ ij°∠]*[\dij°] [^\W\d]\S*$|[\d)π] [^\W\d][^\d(|]*$",
    re.IGNORECASE,
)
_JOINED_UNIT = re.compile(r"(?<=[\d)π])[^\W\d][a-zA-Z/]*$|%$")
_ONE_SYMBOL = re.compile(r"-?([^\W\d])\w*\^?\*?(?:[([{]#*[)\]}])?\^?\*?")
_FULL_STOP = re.compile(r"(?:(?<=\d)\.{3}|(?<![.\s])[.;,]|\s[.;])\Z")
_LONGEST_LABEL = 80
_MOST_LABELS = 20


def split_labels(
    text: Text, variables: tuple[str, ...] = (), asked: tuple[str, ...] = ()
) -> tuple[list[str], Text]:
    """The leading labels and the rest. One side of an equation, as in `1/2 = 0.5`, is not a label.

    A label that computes something is refused, unless it is `asked` for or is working towards a name,
    as in `N = L + M - 1 = 12`.
    """
    labels: list[str] = []
    named: list[str] = []
    working: list[Text] = []
    while len(labels) + len(working) < _MOST_LABELS and (sign := _first_sign(text.string)):
        label = text.cut(0, sign.start())
        if not label:
            if labels and sign[0] != "≈":
                break
        elif is_name(label.string, names_a_function(label.string, variables)) or is_asked(
            label.string, asked
        ):
            labels.append(label.string)
            named += [label.string] * (sign[0] != ":" and not _ANSWER.fullmatch(label.string))
        elif _is_formula(label.string, variables):
            working.append(label)
        else:
            break
        text = text.cut(sign.end())
    for formula in working:
        if not named or _is_sibling(formula.string, named[0]):
            cure = "Give what the question asks for, alone or after its own name."
            raise formula.error(f"“{formula.string}” is not a name for this answer. {cure}")
    if roughly := _ROUGHLY.match(text.string):
        text = text.cut(roughly.end())
    return labels, text


def _first_sign(string: str) -> re.Match[str] | None:
    """The first that stands outside brackets, so not the one in `H(z=1)`."""
    return _SIGN.search(string, 0, _LONGEST_LABEL) and _SIGN.search(masked(string[:_LONGEST_LABEL]))


def _is_formula(label: str, variables: tuple[str, ...]) -> bool:
    """Whether `label` is written in symbols that have no value here."""
    unit = _JOINED_UNIT.search(label)
    if (unit and is_known_unit(unit[0])) or _NO_LABEL.search(label if "sum" in label else masked(label)):
        return False
    return has_unknown_name(label, variables)


def _is_sibling(formula: str, name: str) -> bool:
    """In `z1 = -z2 = 0.5` the second label is another item, which must not be dropped as working."""
    symbol = _ONE_SYMBOL.fullmatch(masked(formula))
    return symbol is not None and symbol[1] == name[0]


def without_full_stop(text: Text) -> Text:
    """The text without the punctuation that ends a sentence, a statement or a run of decimals."""
    stop = text.string[-1:] in ".;," and _FULL_STOP.search(text.string, max(0, len(text) - 3))
    return text.cut(0, stop.start()) if stop else text


def bare_value(text: Text, variables: tuple[str, ...] = (), asked: tuple[str, ...] = ()) -> Text:
    return without_full_stop(split_labels(text, variables, asked)[1])
