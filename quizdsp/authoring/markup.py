"""Markdown with LaTeX as safe HTML: no raw markup, no outside image, and no style attribute."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from math_core import LatexError, LatexToMathML
from mdit_py_plugins.dollarmath import dollarmath_plugin

from quizdsp.authoring.variants.variant import Figure

MAX_LATEX_LENGTH = 20_000
_MAX_LATEX_DEPTH = 120
_CONVERTER = LatexToMathML(fancy_error=False)
# A macro could grow or nest the maths past what is measured before converting.
_DEFINITION = re.compile(r"\\(?:[a-z]*command|[gex]?def|let|Declare\w+|New\w+)(?![A-Za-z])")
# A strict content security policy forbids style attributes, so the ones that layout needs become classes.
_CLASSES = {
    "text-align:left": "mstyle-left",
    "text-align:center": "mstyle-centre",
    "text-align:right": "mstyle-right",
    "padding-left:0": "mstyle-flush-left",
    "padding-right:0": "mstyle-flush-right",
    "padding-left:1em": "mstyle-indent",
    "border-top:0.05emsolidcurrentcolor": "mstyle-rule-top",
    "border-bottom:0.05emsolidcurrentcolor": "mstyle-rule-bottom",
    "border-left:0.05emsolidcurrentcolor": "mstyle-rule-left",
    "border-right:0.05emsolidcurrentcolor": "mstyle-rule-right",
}
MATH_CSS = """\
.mstyle-left { text-align: left; justify-items: start; }
.mstyle-centre { text-align: center; }
.mstyle-right { text-align: right; justify-items: end; }
.mstyle-flush-left { padding-left: 0; }
.mstyle-flush-right { padding-right: 0; }
.mstyle-indent { padding-left: 1em; }
.mstyle-rule-top { border-top: 0.05em solid; }
.mstyle-rule-bottom { border-bottom: 0.05em solid; }
.mstyle-rule-left { border-left: 0.05em solid; }
.mstyle-rule-right { border-right: 0.05em solid; }
"""
_TAG = re.compile(r"<\w+ [^<>]*>")
_STYLE = re.compile(r' style="([^"]*)"')
_ONE_LINE_MATHS = re.compile(r"(\$\$?)([^$\r\n\0]*[^$\r\n\0\\])\1")
_WRITTEN_MATHS = re.compile(
    r"(?<!\\)(?:\$\$(?P<display>[^$]+)\$\$|\$([^$\n]+)\$(?!\d)"
    r"|\\\[(?P<bracketed>(?:(?!\\\[).)+?)\\\]|\\\(((?:(?!\\\().)+?)\\\))",
    re.DOTALL,
)
# As a variant's writer places one: nothing in its alternative text can end it early or reach past it.
_PLAIN_FIGURE = re.compile(r"!\[(?:[^\\\[\]`$<|\r\n\0]|\\[\[\]*_])*\](\(figure:\w+\))")
_MAY_SPLIT_MATHS = re.compile(r"[$`|<\\[]")
_HOLE = "\0"  # Markdown never lets one through.
_PUNCTUATED = re.compile(
    r'(?P<opening>[(“]*)<span class="math inline"><math>(?P<maths>.*?)</math></span>'
    r"(?P<suffix>(?:-\w+)?)(?P<closing>[.,;:?!)”]*)",
    re.DOTALL,
)
_LINKING = re.compile(r' (?:id|href)="[^"]*"')


class MathError(ValueError):
    """LaTeX that does not typeset."""


def render_markdown(text: str, figures: Iterable[Figure] = ()) -> str:
    return _rendered(text, _figures_in(text, figures), inline=False)


def render_inline(text: str, figures: Iterable[Figure] = ()) -> str:
    """For a label: no paragraphs or lists."""
    return _rendered(text, _figures_in(text, figures), inline=True)


def render_written(text: str) -> str:
    """A student's own words, as typed but for their maths. Markdown would eat the stars of `x*h*g`."""
    pieces, at = [], 0
    for found in _WRITTEN_MATHS.finditer(text):
        kind = "math_inline_double" if found["display"] or found["bracketed"] else "math_inline"
        # In LaTeX a bare % would hide the rest of the line from the marker.
        latex = re.sub(r"(?<!\\)%", r"\\%", found[found.lastindex or 0])
        pieces += [escape(text[at : found.start()]), _typeset(kind, latex)]
        at = found.end()
    return _tie_punctuation("".join([*pieces, escape(text[at:])]))


def parse_markdown(text: str) -> list[Token]:
    """Tokens, with maths as `math_inline`, `math_inline_double` and `math_block`."""
    return _MARKDOWN.parse(text)


def render_math(latex: str, display: bool = False) -> str:
    """MathML, or the LaTeX as plain text if it does not typeset."""
    try:
        mathml = to_mathml(latex, display)
    except MathError:
        return f'<code class="math-error">{escape(latex)}</code>'
    if ' style="' in mathml or _LINKING.search(mathml):
        mathml = _TAG.sub(_without_styles, mathml)
    # Chromium does not stretch the bar of \right| unless told to.
    return mathml.replace("<mo>|</mo>", '<mo stretchy="true" symmetric="true">|</mo>')


@lru_cache(maxsize=4096)
def to_mathml(latex: str, display: bool = False) -> str:
    """The converter's own MathML, style attributes included."""
    if len(latex) > MAX_LATEX_LENGTH or _depth(latex) > _MAX_LATEX_DEPTH:
        raise MathError("The maths is too long or nests too deeply.")
    if _DEFINITION.search(latex):
        raise MathError("LaTeX commands cannot be defined here.")
    try:
        return _CONVERTER.convert_with_local_state(latex, displaystyle=display)
    except (LatexError, UnicodeError) as error:
        raise MathError(str(error).strip()) from None


def _depth(latex: str) -> int:
    """A bound on the nesting, since the converter recurses on the native stack, where overflow is fatal."""
    if len(latex) <= _MAX_LATEX_DEPTH:
        return 0
    groups = deepest = unbraced = 0
    for token in re.findall(r"\\[A-Za-z]+|\\.|\S", latex):
        groups += (token in ("{", r"\left", r"\begin")) - (token in ("}", r"\right", r"\end"))
        unbraced = unbraced + 1 if token[0] in "\\^_" else 0
        deepest = max(deepest, groups + unbraced)
    return deepest


def _without_styles(tag: re.Match[str]) -> str:
    return _STYLE.sub(_as_classes, _LINKING.sub("", tag.group()))


def _as_classes(style: re.Match[str]) -> str:
    names = [_CLASSES[rule] for rule in style[1].replace(" ", "").split(";") if rule in _CLASSES]
    return f' class="{" ".join(names)}"' if names else ""


def _figures_in(text: str, figures: Iterable[Figure]) -> tuple[Figure, ...]:
    return tuple(figure for figure in figures if f"(figure:{figure.name})" in text)


@lru_cache(maxsize=2048)
def _rendered(text: str, figures: tuple[Figure, ...], *, inline: bool) -> str:
    """Variants of a question mostly differ only in their maths, so the prose around it is parsed once."""
    by_address = {f"figure:{figure.name}": figure for figure in figures}
    spans = [found[2] for found in _ONE_LINE_MATHS.finditer(text)]
    masked = _PLAIN_FIGURE.sub(r"![x]\1", _ONE_LINE_MATHS.sub(r"\1x\1", text))
    frame = _frame(masked, len(spans), tuple(by_address), inline)
    if frame is None:
        return _parsed(text, inline, figures=by_address)
    (pieces, kinds), maths = frame, iter(spans)
    filled = [_HOLE if kind in by_address else _typeset(kind, next(maths)) for kind in kinds]
    # Figures go in last, since they are long and touch no punctuation.
    around = _tie_punctuation(_interleaved(pieces, filled))
    drawings = [_drawn(by_address[kind]) for kind in kinds if kind in by_address]
    return _interleaved(around.split(_HOLE), drawings)


def _interleaved(pieces: Sequence[str], between: Sequence[str]) -> str:
    return "".join([piece + inner for piece, inner in zip(pieces, [*between, ""], strict=True)])


@lru_cache(maxsize=4096)
def _frame(
    masked: str, count: int, figures: tuple[str, ...], inline: bool
) -> tuple[list[str], list[str]] | None:
    """The HTML between the maths and figures, and each one's kind or address.

    None if the real text might be parsed otherwise.
    """
    if _MAY_SPLIT_MATHS.search(_PLAIN_FIGURE.sub("", _ONE_LINE_MATHS.sub("", masked))):
        return None
    holes: list[Token] = []
    pieces = _parsed(masked, inline, figures={}, holes=holes).split(_HOLE)
    kinds = [str(hole.attrGet("src") or hole.type) for hole in holes]
    placed = [kind for kind in kinds if not kind.startswith("math_")]
    is_whole = len(placed) == masked.count("![") and len(holes) == count + len(placed)
    if is_whole and set(placed) <= set(figures) and all(hole.content == "x" for hole in holes):
        return pieces, kinds
    return None


def _parsed(text: str, inline: bool, **environment: object) -> str:
    html: str = (_MARKDOWN.renderInline if inline else _MARKDOWN.render)(text, environment)
    return _tie_punctuation(html)


def _tie_punctuation(html: str) -> str:
    """Keep it with the inline maths that it touches: no line ends inside that span."""

    def tied(found: re.Match[str]) -> str:
        opening, maths, suffix, closing = found.groups()
        # Inside the formula, a full stop stays on the last line if the formula has to be broken.
        end = f"<mtext>{closing}</mtext></math>" if closing and not suffix else f"</math>{suffix}{closing}"
        return f'<span class="math inline">{opening}<math>{maths}{end}</span>'

    return _PUNCTUATED.sub(tied, html) if "<math>" in html else html


def _maths(_: object, tokens: Sequence[Token], index: int, __: object, environment: dict[str, Any]) -> str:
    if "holes" not in environment:
        return _typeset(tokens[index].type, tokens[index].content)
    environment["holes"].append(tokens[index])
    return _HOLE


def _typeset(kind: str, latex: str) -> str:
    if kind == "math_inline":
        return f'<span class="math inline">{render_math(latex.strip())}</span>'
    tag = "div" if kind == "math_block" else "span"
    return f'<{tag} class="math block">{render_math(latex.strip(), display=True)}</{tag}>'


def _image(_: object, tokens: Sequence[Token], index: int, __: object, environment: dict[str, Any]) -> str:
    if "holes" in environment:
        environment["holes"].append(tokens[index])
        return _HOLE
    figure = environment["figures"].get(tokens[index].attrGet("src"))
    return _drawn(figure) if figure else escape(tokens[index].content)


def _drawn(figure: Figure) -> str:
    return f'<span class="figure">{figure.svg}</span>'


def _cell(_: object, tokens: Sequence[Token], index: int, *__: object) -> str:
    token = tokens[index]
    aligned = _CLASSES.get(str(token.attrGet("style")))
    return f'<{token.tag} class="{aligned}">' if aligned else f"<{token.tag}>"


_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_MARKDOWN.use(dollarmath_plugin, allow_labels=False, allow_blank_lines=False, double_inline=True)
for _name in ("math_inline", "math_inline_double", "math_block"):
    _MARKDOWN.add_render_rule(_name, _maths)
for _name in ("th_open", "td_open"):
    _MARKDOWN.add_render_rule(_name, _cell)
_MARKDOWN.add_render_rule("image", _image)
# The library builds its rule lists and URL tables at first use, where two threads can collide.
_MARKDOWN.parse("- [a](b) <a:b> <http://a/%20>")
