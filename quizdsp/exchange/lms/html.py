"""Markdown as the HTML that an LMS stores: LaTeX left for its MathJax, and figures as files."""

import hashlib
from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.renderer import RendererHTML
from markdown_it.token import Token

from quizdsp.authoring.markup import parse_markdown
from quizdsp.authoring.variants.variant import Figure

_OPTIONS = MarkdownIt("commonmark").options
_parse = lru_cache(maxsize=256)(parse_markdown)  # Canvas repeats a question's texts for each field.


class Html:
    """Converts one question's texts. The figures they show collect in `files`, and are linked under `folder`.

    With no folder, a figure's description stands in for it.
    """

    def __init__(self, figures: Iterable[Figure], folder: str | None) -> None:
        self.files: dict[str, bytes] = {}
        self._figures = {f"figure:{figure.name}": figure for figure in figures}
        self._folder = folder

    def blocks(self, markdown: str) -> str:
        return self._render(_parse(markdown))

    def inline(self, markdown: str) -> str:
        """Without the paragraph tags, if the text is a single paragraph."""
        tokens = _parse(markdown)
        return self._render(tokens[1:2] if len(tokens) == 3 and tokens[0].tag == "p" else tokens)

    def figure(self, token: Token) -> str:
        figure = self._figures.get(str(token.attrGet("src")))
        if figure is None or self._folder is None:
            return _escape(figure.alt if figure else token.content)
        svg = figure.svg.encode()
        name = f"{hashlib.sha256(svg).hexdigest()[:20]}.svg"
        self.files[name] = svg
        alt = _escape(figure.alt).replace('"', "&quot;")
        return f'<img src="{self._folder}/{name}" alt="{alt}" style="max-width: 100%; height: auto" />'

    def _render(self, tokens: Sequence[Token]) -> str:
        return _RENDERER.render(tokens, _OPTIONS, {"html": self}).strip()


def _escape(text: str) -> str:
    return escape(text, quote=False)


def _latex(token: Token) -> str:
    # Moodle gives a tilde a meaning of its own inside an answer field.
    return _escape(token.content.strip().replace("\n", " ").replace("~", r"\ "))


class _Renderer(RendererHTML):
    def math_inline(self, tokens: Sequence[Token], index: int, *_: Any) -> str:
        return rf"\({_latex(tokens[index])}\)"

    def math_inline_double(self, tokens: Sequence[Token], index: int, *_: Any) -> str:
        return f"$${_latex(tokens[index])}$$"

    def math_block(self, tokens: Sequence[Token], index: int, *_: Any) -> str:
        return f"<p>{self.math_inline_double(tokens, index)}</p>\n"

    def table_open(self, *_: Any) -> str:
        return '<table border="1" cellpadding="6" style="border-collapse: collapse">\n'

    def image(self, tokens: Sequence[Token], idx: int, options: Any, env: Any) -> str:
        html: Html = env["html"]
        return html.figure(tokens[idx])


_RENDERER = _Renderer()
