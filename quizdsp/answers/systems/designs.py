"""Read a digital filter: H(z), its equation, taps, `b` and `a`, sections, or zeros, poles and gain."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from quizdsp.answers.notation.labels import without_full_stop
from quizdsp.answers.notation.parser import parse
from quizdsp.answers.notation.text import Rewrites, Text
from quizdsp.answers.systems import factors
from quizdsp.answers.systems.arrays import Array, ListReader, Row, groups_in, read_array, unwrapped
from quizdsp.answers.systems.equations import read_equation
from quizdsp.answers.systems.factors import Factored
from quizdsp.answers.systems.values import Design

_ROLES = {
    "b": "b num numerator bz bd numd taps coefficients coeffs coefs h[n] h(n)",
    "a": "a den denominator az ad dend",
    "sos": "sos sections",
    "zeros": "z zeros zero zs zd",
    "poles": "p poles pole ps pd",
    "gain": "k g gain kd scalevalues",
    "any": "h h(z) hd(z) y(z)/x(z) ans filter",
}
_ROLE = {name: role for role, names in _ROLES.items() for name in names.split()}
_WORD = r"[A-Za-z]\w*"
_PROMPT = r"(?:>>>?|In \[\d+\]:|octave:\d+>)"
_DESIGNERS = r"butter|cheby[12]|ellip|bessel|fir\w+|remez|iir\w+|bilinear\w*|designfilt|\w+2(?:sos|tf|zpk?)"
_DESIGN_CALL = re.compile(rf"\b(?:{_DESIGNERS})\(")
# What surrounds the numbers in a script, or in a session that was copied whole.
_SESSION: Rewrites = (
    (re.compile(r"\r\n?"), "\n"),
    (re.compile(r"[^\S\n]{3,}"), "  "),
    (re.compile(r"\n(?: *\n){2,}"), "\n\n"),
    (re.compile(r"(?m)(?:^|(?<=[\s;]))[%#].*"), ""),
    (re.compile(r"\.\.\. *\n"), " "),
    (re.compile(rf"(?m)^ *{_PROMPT} *|^Out\[\d+\]: *"), ""),
    (re.compile(rf"(?m)^(?:(?:import|from|format) .*|.*{_DESIGN_CALL.pattern}.*)$"), ""),
    (
        re.compile(rf"(?m)^(?:(?:print|disp)\()?({_WORD})\)? *\n\s*+(?:\1 *=)?"),
        lambda m: f"{m[1]} = " if m[1].lower() in _ROLE else m[0],
    ),
    (re.compile(r"(?m)^(?:print|disp)\(([\w, ]+)\) *\n"), r"\1 = "),
)
_LABEL = re.compile(
    rf"(?:^|(?<=[\s,;]))(?:and |with )?(Y\(z\) ?/ ?X\(z\)|\[{_WORD}(?:[, ] ?{_WORD}){{1,2}}\]"
    rf"|(?:(?:b|num|sos|z), ?(?:p, ?)?)?{_WORD}(?:\([zn]\)|\[n\])?) *[=:]"
)
_RECURSION = re.compile(r"\b[yY] ?(?:[([]|_\{?) ?[nk]|(?<=\d)y[([]")
_IN_Z = re.compile(r"(?<![a-yA-Y])[zZ]")
_ANALOG = re.compile(r"(?<![a-zA-Z])s(?![a-zA-Z])")
_TRAILING = re.compile(r"(?<![\s,;])[\s,;]++$")
_SECTION_WIDTH = 6
_FORMS = "Give H(z), or taps, or b and a, or sos, or zeros, poles and gain."


class ListReaders(NamedTuple):
    """The usual readers, for lists that hold more than plain numerals."""

    sequence: ListReader
    roots: ListReader


def read_design(text: Text, readers: ListReaders) -> Design:
    pasted, text = text, without_full_stop(text.rewrite(_SESSION).cut(0))
    if not text:
        advice = "Run this command, and paste the coefficients that it gives. "
        raise pasted.error(advice * bool(_DESIGN_CALL.search(pasted.string)) + _FORMS)
    if found := _ANALOG.search(text.string):
        raise text.error("Give a digital filter, in z and not in s.", found.start())
    if _RECURSION.search(text.string):
        return factors.as_design(_from_equation(text))
    pieces = _labelled(text)
    if "any" in pieces and not _IN_Z.search(pieces["any"].string):
        pieces = _merged(pieces, _unlabelled(pieces.pop("any"), readers))
    return factors.as_design(_system(pieces, readers, text))


def _from_equation(text: Text) -> Factored:
    equation = read_equation(text)
    if equation.continuous or {signal for signal, _ in equation.weights()} != {"x", "y"}:
        raise text.error("A filter's equation gives y[n] from x[n], and holds nothing else.")
    return factors.ratio([-weight for weight in equation.polynomial("x")], equation.polynomial("y"))


def _labelled(text: Text) -> dict[str, Text]:
    """Each value by its role. One without a name, or whose name says nothing, has the role `any`."""
    labels = list(_LABEL.finditer(text.string))
    first, *values = (piece.sub(_TRAILING, "") for piece in text.between([label.span() for label in labels]))
    pieces = {"any": first} if first else {}
    for label, value in zip(labels, values, strict=True):
        names = re.split(r"[, ]+", label[1].lower().replace(" /", "/").replace("/ ", "/").removeprefix("["))
        roles = tuple(_role(name.removesuffix("]") if len(names) > 1 else name) for name in names)
        if not value and label is not labels[-1] and roles == ("any",):
            continue
        if not value:
            raise value.error(f"Nothing follows “{label[0].strip()}”. Was all of it copied?")
        members = _members(value) if len(roles) > 1 else [value]
        if len(members) != len(roles):
            raise value.error(f"Give one value for each of {label[1]}.")
        for role, member in zip(roles, members, strict=True):
            pieces = _merged(pieces, {role: member})
    return pieces


def _role(name: str) -> str:
    """`b_lp` and `sos1` are named by their start."""
    return _ROLE.get(name) or _ROLE.get(re.split(r"[_\d]", name)[0], "any")


def _merged(pieces: Mapping[str, Text], more: Mapping[str, Text]) -> dict[str, Text]:
    for role in pieces.keys() & more.keys():
        raise more[role].error(f"Give one filter, with each list once. {_FORMS}")
    return {**pieces, **more}


def _members(text: Text) -> list[Text]:
    """The arrays of a tuple, and any number after them. Anything else is one member."""
    text = unwrapped(text)
    inner = text.cut(1, -1) if text.string[0] == "(" and groups_in(text) == [(0, len(text))] else text
    spans = groups_in(inner)
    if len(spans) < 2 and not (spans and inner.string[spans[0][1] :].startswith(",")):
        return [text]
    before, *gaps, after = inner.between(spans)
    arrays = [inner.cut(*span) for span in spans]
    is_quotient = len(spans) == 2 and gaps[0].string == "/" and all(a.string[0] in "[{" for a in arrays)
    if before or not (is_quotient or all(gap.string in ("", ",", ";") for gap in gaps)):
        return [text]
    if after and after.string[0] in "*/":
        return [text]
    return [*arrays, after.cut(after.string.startswith(","))] if after else arrays


def _unlabelled(text: Text, readers: ListReaders) -> dict[str, Text]:
    """The roles of values that have no names, told from their shape as SciPy and MATLAB return them."""
    members = _members(text)
    arrays = [
        read_array(member, readers.roots if len(members) == 3 else readers.sequence) for member in members
    ]
    if len(members) == 1:
        [array] = arrays
        if _are_sections(array):
            return {"sos": text}
        if array.ruled and len(array.rows) == 2 and len(array.items) > 2:
            return {"b and a": text}
        return {"b": text}
    if all(len(array.items) == _SECTION_WIDTH and array.items[3] == 1 for array in arrays):
        return {"sos": text}
    if len(members) > 3:
        raise text.error(f"There are too many lists here. {_FORMS}")
    if len(members) == 3:
        return dict(zip(("zeros", "poles", "gain"), members, strict=True))
    is_matrix = arrays[0].ruled and _are_sections(arrays[0])
    return dict(zip(("sos", "gain") if is_matrix else ("b", "a"), members, strict=True))


def _are_sections(array: Array) -> bool:
    """Rows of six whose a[0] is 1. Ruled rows may be scaled, unless they could be b and a."""
    rows = array.rows
    if not rows or any(len(row) != _SECTION_WIDTH for row in rows):
        return False
    if all(row[3] == 1 for row in rows):
        return array.ruled or len(rows) > 1
    return array.ruled and len(rows) > 2


def _system(pieces: Mapping[str, Text], readers: ListReaders, whole: Text) -> Factored:
    def vector(role: str) -> Row:
        return _vector(pieces[role], readers.sequence)

    gain = Factored(math.prod(vector("gain")) if "gain" in pieces else 1.0)
    roles = pieces.keys() - {"gain"}
    if roles == {"any"}:
        return gain.times(factors.from_tree(parse(pieces["any"], ("z",))))
    if roles in ({"b"}, {"b", "a"}):
        return gain.times(factors.ratio(vector("b"), vector("a") if "a" in pieces else [1.0]))
    if roles == {"b and a"}:
        return gain.times(factors.ratio(*read_array(pieces["b and a"], readers.sequence).rows))
    if roles == {"sos"}:
        return gain.times(_cascade(pieces["sos"], readers.sequence))
    if roles and roles <= {"zeros", "poles"}:
        if "gain" not in pieces:
            raise whole.error("Give the gain too, as in zeros = [-1], poles = [0.3], gain = 0.35.")
        zeros, poles = (
            read_array(pieces[r], readers.roots).items if r in pieces else [] for r in ("zeros", "poles")
        )
        return factors.from_roots(zeros, poles, gain.gain)
    raise whole.error(f"These do not make one filter. {_FORMS}")


def _vector(text: Text, read_list: ListReader) -> Row:
    array = read_array(text, read_list)
    if not array.items:
        raise text.error("The list is empty. Give its items, as in [1, -2, 3].")
    if array.ruled and len(array.rows) > 1 and any(len(row) > 1 for row in array.rows):
        raise text.error("Give one row of coefficients here, or rows of six after “sos =”.")
    return array.items


def _cascade(text: Text, read_list: ListReader) -> Factored:
    array = read_array(text, read_list)
    items: Sequence[complex] = array.items
    if not items or any(len(row) % _SECTION_WIDTH for row in (array.rows if array.ruled else [items])):
        raise text.error("Each section is a row of six numbers: b0 b1 b2 a0 a1 a2.")
    starts = range(0, len(items), _SECTION_WIDTH)
    return factors.cascaded(factors.ratio(items[k : k + 3], items[k + 3 : k + 6]) for k in starts)
