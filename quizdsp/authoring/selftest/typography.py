"""Does every text of a variant typeset, and read as a textbook would?"""

import re
from collections.abc import Iterator

from quizdsp.authoring.format.pictures import names_in
from quizdsp.authoring.format.template import Template
from quizdsp.authoring.formula.syntax import abridged
from quizdsp.authoring.markup import MathError, parse_markdown, to_mathml
from quizdsp.authoring.selftest.findings import Finding
from quizdsp.authoring.variants.variant import Variant

_MATHS = re.compile(r"\\[\\$]|\$\$((?:\\.|[^$\\])+)\$\$|\$((?:\\.|[^$\\])+)\$", re.DOTALL)
_BLEMISH = re.compile(
    r"(?<![\^_])[-+]\s*[-+](?!\})"  # z - -0.5
    r"|(?<![\w.^])(?<!\\frac)(?<!\\tfrac)[01][zsnt](?![A-Za-z])"  # 1z
    r"|[-+]\s*(?:0j|j0)(?![\d.\w])"
    r"|\.\d*(?:0{9}|9{9})\d"
)


def maths_in(text: str) -> list[str]:
    return [display or inline for display, inline in _MATHS.findall(text) if display or inline]


def check(template: Template, variant: Variant) -> Iterator[Finding]:
    for text, line in _texts(template, variant):
        for latex in maths_in(text):
            try:
                to_mathml(latex)
            except MathError as error:
                yield Finding(
                    f"latex {line}", f"${abridged(latex)}$ does not typeset: {error}", line, variant.seed
                )
            if blemish := _BLEMISH.search(latex):
                around = latex[max(blemish.start() - 20, 0) : blemish.end() + 20]
                cause = f"'{blemish.group()}' in '{around}' reads badly. Put all of it in one @{{…}}."
                yield Finding(f"blemish {line}", cause, line, variant.seed, "weak")
        if "![" in text and (fault := _picture_fault(template, variant, text)):
            yield Finding(f"picture {line}", fault, line, variant.seed)
        if stray := re.search(r"\\[A-Za-z]{2,}", _MATHS.sub("", re.sub(r"`[^`]*`", "", text))):
            yield Finding(f"stray {line}", f"{stray.group()} stands outside $…$.", line, variant.seed, "weak")


def _picture_fault(template: Template, variant: Variant, text: str) -> str | None:
    """Why a student would miss something that the text places as a picture."""
    figures = {f"figure:{figure.name}": figure for figure in variant.figures}
    for token in (child for block in parse_markdown(text) for child in block.children or ()):
        if token.type != "image":
            continue
        if (figure := figures.get(address := str(token.attrGet("src")))) is None:
            return (
                f"'{abridged(address)}' cannot be shown. Place a PNG, JPEG, GIF or WebP file: ![…](name.png)."
            )
        if figure.picture and figure.picture not in names_in(template.source):
            return (
                "A picture's file must be named in full, and not by a formula. Choose among several with @if."
            )
        if not figure.alt:
            return f"Describe the picture for those who cannot see it: ![description]({figure.picture})."
    return None


def _texts(template: Template, variant: Variant) -> Iterator[tuple[str, int]]:
    yield variant.prompt, template.prompt.line
    yield variant.solution, template.solution.line
    for part in variant.parts:
        source = template.parts[part.name]
        yield part.ask, source.ask.line
        yield part.hint, source.hint.line
        if source.model_answer:
            yield part.reference, source.model_answer.line
        for condition, its_check in zip(part.checks, source.checks, strict=True):
            yield condition.text, its_check.text.line
        for criterion, its_source in zip(part.rubric, source.rubric, strict=True):
            yield criterion.text, its_source.text.line
        for option, name in zip(part.options, part.option_names, strict=True):
            yield option.text, source.options[name].line
        lines = {mistake.name: mistake.feedback.line for mistake in source.mistakes}
        yield from ((mistake.feedback, lines[mistake.name]) for mistake in part.mistakes)
