"""Markdown as Typst markup. Text travels only inside string literals."""

import hashlib
import re
from collections.abc import Iterable

from markdown_it.tree import SyntaxTreeNode

from quizdsp.authoring.markup import parse_markdown
from quizdsp.authoring.variants.variant import Figure
from quizdsp.exchange.paper.mathml import string_literal, typst_math

_WRAPPERS = {"em": "emph", "strong": "strong", "blockquote": "quote(block: true)"}
_FIXED = {"softbreak": " ", "hardbreak": "#linebreak();", "hr": "#line(length: 100%);"}
_SURELY_NARROW = 28  # symbols in a row
_UNIT = re.compile(r"(?:[kMG]?Hz|dB|k?rad(?:/\w+)?|[mµ]?[sV]|bits?)\b")
_SPACE_BEFORE_UNIT = re.compile(rf"(?<=\d) (?={_UNIT.pattern})")
_SVG_FONT = re.compile(r'font-family="[^"]*"')


def plain(text: str) -> str:
    return f"#{string_literal(text)};" if text else ""


def fitted(equation: str, latex: str) -> str:
    """Shrinking to fit means setting it twice, so a formula too short to overflow any column is spared."""
    widest_row = max(len(re.findall(r"\\[A-Za-z]+|[^\s{}^_&]", row)) for row in latex.split(r"\\"))
    return equation if widest_row <= _SURELY_NARROW else f"fitted({equation})"


def _ends_in_value(node: SyntaxTreeNode | None) -> bool:
    return node is not None and (
        node.type == "math_inline" or (node.type == "text" and node.content[-1:].isdigit())
    )


def _is_between_value_and_unit(gap: SyntaxTreeNode) -> bool:
    after = gap.next_sibling
    is_unit = after is not None and after.type == "text" and _UNIT.match(after.content)
    return bool(is_unit) and _ends_in_value(gap.previous_sibling)


def _with_units_tied(node: SyntaxTreeNode) -> str:
    """No line ends between a value and its unit, or inside rad/s."""
    text = _SPACE_BEFORE_UNIT.sub("\xa0", node.content)
    if text.startswith(" ") and _UNIT.match(text, 1) and _ends_in_value(node.previous_sibling):
        text = "\xa0" + text[1:]
    return text.replace("rad/", "rad/\u2060")


class Prose:
    """Converts one question's texts. The figures they show are added to `files`, for Typst to load."""

    def __init__(self, figures: Iterable[Figure], files: dict[str, bytes]) -> None:
        self._figures = {f"figure:{figure.name}": figure for figure in figures}
        self._files = files

    def __call__(self, markdown: str) -> str:
        return self._blocks(SyntaxTreeNode(parse_markdown(markdown)))

    def _blocks(self, node: SyntaxTreeNode) -> str:
        return "\n\n".join(map(self._convert, node.children))

    def _inlines(self, node: SyntaxTreeNode) -> str:
        """A line that leads into a displayed formula stays on its page."""
        settled, run = "", ""
        for child in node.children:
            if child.type == "math_inline_double":
                settled += (f"#lead-in[{run}];" if run.strip() else "") + self._convert(child)
                run = ""
            elif child.type == "softbreak" and _is_between_value_and_unit(child):
                run += "~"
            else:
                run += self._convert(child)
        return settled + run

    def _convert(self, node: SyntaxTreeNode) -> str:
        if node.type in _FIXED:
            return _FIXED[node.type]
        if node.type in _WRAPPERS:
            body = self._blocks(node) if node.block else self._inlines(node)
            return f"#{_WRAPPERS[node.type]}[{body}];"
        match node.type:
            case "text":
                return plain(_with_units_tied(node))
            case "math_inline":
                return f"${typst_math(node.content.strip())}$"
            case "math_block" | "math_inline_double":
                latex = node.content.strip()
                return f"#displayed({fitted(f'$ {typst_math(latex, display=True)} $', latex)});"
            case "code_inline" | "code_block" | "fence":
                return f"#raw({string_literal(node.content.rstrip())}, block: {str(node.block).lower()});"
            case "bullet_list" | "ordered_list":
                return self._list(node)
            case "table":
                return self._table(node)
            case "image":
                return self._image(node)
            case "paragraph" if [child.type for child in node.children[0].children] == ["image"]:
                return f"#align(center)[{self._inlines(node)}];"
            case "heading":
                return f"#block(sticky: true, strong[{self._inlines(node)}]);"
        return self._inlines(node)

    def _list(self, node: SyntaxTreeNode) -> str:
        items = ", ".join(f"[{self._blocks(item)}]" for item in node.children)
        if node.type == "bullet_list":
            return f"#list(tight: false, {items});"
        return f"#enum(tight: false, start: {int(node.attrs.get('start', 1))}, {items});"

    def _table(self, node: SyntaxTreeNode) -> str:
        rows = [row.children for section in node.children for row in section.children]
        aligns = [str(cell.attrs.get("style", "center")).removeprefix("text-align:") for cell in rows[0]]
        cells = ", ".join(f"[{self._inlines(cell)}]" for row in rows for cell in row)
        return f"#tabulated(({''.join(f'{align} + horizon,' for align in aligns)}), {cells});"

    def _image(self, node: SyntaxTreeNode) -> str:
        figure = self._figures.get(str(node.attrs["src"]))
        if figure is None:
            return self._inlines(node)
        return self.drawing(figure.svg)

    def drawing(self, source: str) -> str:
        """The call that places an SVG drawing."""
        # Only Typst's own fonts are loaded, so that a paper looks the same wherever it is made.
        svg = _SVG_FONT.sub('font-family="New Computer Modern"', source).encode()
        name = f"{hashlib.sha256(svg).hexdigest()[:20]}.svg"
        self._files[name] = svg
        return f'#drawing("{name}");'
