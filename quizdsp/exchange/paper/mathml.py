"""LaTeX to Typst, by way of the MathML that the pages show, so that paper and screen agree.

Every character is written as an escape or inside a string, so no author's text becomes Typst code.
`gap`, `framed` and `unseen` are defined in style.typ.
"""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring

from quizdsp.authoring.markup import MathError, to_mathml
from quizdsp.exchange.errors import ExportError

_NOTHING = "zws"
_INVISIBLE = frozenset("\u2061\u2062\u2063\u2064")
_DELIMITERS = frozenset("()[]{}|‖∥⟨⟩⌊⌋⌈⌉\u2063")
_LARGE_OPERATORS = frozenset("∑∏∐⋃⋂⨁⨂")
_PRIMES = {"′": 1, "″": 2, "‴": 3}
_ACCENTS = {
    "ˆ": "\u0302",
    "˜": "\u0303",
    "¯": "\u0304",
    "˘": "\u0306",
    "˙": "\u0307",
    "¨": "\u0308",
    "ˇ": "\u030c",
    "´": "\u0301",
    "`": "\u0300",
}
_OVER = {"\u0332": "overline", "‾": "overline", "⏞": "overbrace", "⎴": "overbracket", "⏜": "overparen"}
_UNDER = {"\u0332": "underline", "_": "underline", "⏟": "underbrace", "⎵": "underbracket", "⏝": "underparen"}
_LENGTH = re.compile(r"-?[\d.]+(?:em|pt|mm|cm|in)")


def string_literal(text: str) -> str:
    """Any text as a Typst string."""
    return '"' + re.sub(r'["\\\x00-\x1f]', lambda found: _escape(found[0]), text) + '"'


@lru_cache(maxsize=8192)
def typst_math(latex: str, *, display: bool = False) -> str:
    """What goes between Typst's dollar signs."""
    try:
        mathml = to_mathml(latex, display)
    except MathError as error:
        raise ExportError(f"The formula {latex} cannot be typeset: {error}") from None
    return _join(fromstring(mathml.replace("&ApplyFunction;", "\u2061").replace("&nbsp;", "\xa0")))


def _escape(text: str) -> str:
    # A variation selector belongs to the letter before it, and Typst's default script style is the same.
    return "".join(f"\\u{{{ord(character):x}}}" for character in text if character not in "\ufe00\ufe01")


def _convert(node: Element) -> str:
    converted = _ELEMENTS.get(node.tag, _join)(node)
    if node.tag != "mtable" and (style := node.get("displaystyle")):
        return f"{'display' if style == 'true' else 'inline'}({converted})"
    return converted


def _join(nodes: Iterable[Element]) -> str:
    pieces = [piece for piece in map(_convert, nodes) if piece != _NOTHING]
    return "".join(pieces) or _NOTHING


def _gap(length: str | None) -> str:
    found = _LENGTH.search(length or "")
    return f"gap(#({found[0]}))" if found else _NOTHING


def _identifier(node: Element) -> str:
    text = (node.text or "").rstrip("\ufe00\ufe01")
    if len(text) > 1:
        return f"upright({string_literal(text)})"
    if node.get("mathvariant") == "normal":
        return f"upright({_escape(text)})"
    return _escape(text) or _NOTHING


def _number(node: Element) -> str:
    text = node.text or ""
    return text if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text) else string_literal(text)


def _text(node: Element) -> str:
    # As text, a space would turn the minus sign after it into a subtraction.
    if node.text == "\xa0" and not len(node):
        return _gap("0.3em")
    text = string_literal("".join(node.itertext()))
    return f"bold({text})" if node.find("b") is not None else text


def _operator(node: Element) -> str:
    text = node.text or ""
    if not text or text in _INVISIBLE:
        return _gap(node.get("lspace"))
    if text in _PRIMES:
        return f"primes(#{_PRIMES[text]})"
    if len(text) > 1:
        return f"op({string_literal(text)})"
    symbol = _escape(text)
    if size := _LENGTH.search(node.get("minsize", "")):
        return f"stretch({symbol},size:#{size[0]})"
    if text in _DELIMITERS and node.get("stretchy") == "true":
        return f"mid({symbol})"
    unspaced = node.get("rspace") == "0" and (text == "," or node.get("lspace") == "0")
    if unspaced and text not in _LARGE_OPERATORS:
        return f'class("normal",{symbol})'
    return symbol


def _is_fence(node: Element) -> bool:
    stretches = node.get("stretchy") != "false" and "minsize" not in node.attrib
    return node.tag == "mo" and node.text in _DELIMITERS and stretches


def _row(node: Element) -> str:
    if len(node) < 2 or not (_is_fence(node[0]) and _is_fence(node[-1])):
        return _join(node)
    opening, closing = (_escape((fence.text or "").strip("\u2063")) for fence in (node[0], node[-1]))
    return f"lr({opening}{_join(node[1:-1])}{closing})"


def _fraction(node: Element) -> str:
    top, bottom = map(_convert, node)
    if node.get("linethickness") == "0":
        return f"vec(delim:#none,{top},{bottom})"
    return f"frac({top},{bottom})"


def _scripts(*places: str) -> Callable[[Element], str]:
    def convert(node: Element) -> str:
        base, *scripts = map(_convert, node)
        attached = ",".join(f"{place}:{script}" for place, script in zip(places, scripts, strict=True))
        return f"attach(scripts({base}),{attached})"

    return convert


def _prescripts(node: Element) -> str:
    base, *rest = node
    split = next((at for at, child in enumerate(rest) if child.tag == "mprescripts"), len(rest))
    after, before = rest[:split], rest[split + 1 :]
    places = {"b": after[::2], "t": after[1::2], "bl": before[::2], "tl": before[1::2]}
    attached = ",".join(f"{place}:{_join(scripts)}" for place, scripts in places.items())
    return f"attach(scripts({_convert(base)}),{attached})"


def _limits(*places: str) -> Callable[[Element], str]:
    def convert(node: Element) -> str:
        base, *marks = map(_convert, node)
        if "true" in (node.get("accent"), node.get("accentunder")):
            return _accent(base, node[1].text or "", _OVER if node.tag == "mover" else _UNDER)
        if node[0].tag == "mo" and node[0].text in ("→", "←", "↔"):
            base = f"stretch({base})"
        # A sum's limits move beside it in running text.
        if node[0].text not in _LARGE_OPERATORS or node[0].get("movablelimits") == "false":
            base = f"limits({base})"
        attached = ",".join(f"{place}:{mark}" for place, mark in zip(places, marks, strict=True))
        return f"attach({base},{attached})"

    return convert


def _accent(base: str, mark: str, lines: dict[str, str]) -> str:
    if mark in lines:
        return f"{lines[mark]}({base})"
    return f"accent({base},#{string_literal(_ACCENTS.get(mark, mark))})"


def _enclosure(node: Element) -> str:
    return f"{'cancel' if 'strike' in node.get('notation', '') else 'framed'}({_join(node)})"


def _table(node: Element) -> str:
    display = node.get("displaystyle") == "true"
    rows = [[cell for cell in row if len(cell) or "width" not in cell.get("style", "")] for row in node]
    rows = [row for row in rows if any(map(len, row))]
    if not rows:
        return _NOTHING
    tight = "padding" in rows[0][0].get("style", "")
    below = [at for at, row in enumerate(rows) if "border-top" in row[0].get("style", "")]
    beside = [at for at, cell in enumerate(rows[0], 1) if "border-right" in cell.get("style", "")]
    options = f"delim:#none,row-gap:#{0.6 if display else 0.3}em,column-gap:#{0 if tight else 0.9}em"
    if below or beside:
        options += f",augment:#(hline:{tuple(below)},vline:{tuple(beside)})"
    body = ";".join(
        ",".join(_cell(cell, column, display=display) for column, cell in enumerate(row)) for row in rows
    )
    return f"mat({options},{body})"


def _cell(node: Element, column: int, *, display: bool) -> str:
    style = node.get("style", "")
    content = _join(node)
    if "padding-left: 0" in style and len(node) and node[0].tag == "mo":
        content = f'class("normal",zws){content}'  # so that "&= b" keeps the space before its sign
    elif column and "padding" in style and "padding-left: 0" not in style:
        content = f"gap(#1em){content}"
    content = f"{'display' if display else 'inline'}({content},cramped:#false)"
    if "text-align: right" in style:
        return f"{content}&"
    return f"&{content}" if "text-align: left" in style else content


_ELEMENTS: dict[str, Callable[[Element], str]] = {
    "mi": _identifier,
    "mn": _number,
    "mo": _operator,
    "mtext": _text,
    "mspace": lambda node: _gap(node.get("width") or node.get("style")),
    "mrow": _row,
    "mfrac": _fraction,
    "msqrt": lambda node: f"sqrt({_join(node)})",
    "mroot": lambda node: f"root({_convert(node[1])},{_convert(node[0])})",
    "msub": _scripts("b"),
    "msup": _scripts("t"),
    "msubsup": _scripts("b", "t"),
    "mmultiscripts": _prescripts,
    "munder": _limits("b"),
    "mover": _limits("t"),
    "munderover": _limits("b", "t"),
    "menclose": _enclosure,
    "mphantom": lambda node: f"unseen({_join(node)})",
    "mtable": _table,
}
