"""Moodle XML: a category for each pool, and a cloze question for each variant."""

import base64
import io
import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from html import escape
from xml.etree.ElementTree import Element

from quizdsp.authoring.variants.variant import Figure
from quizdsp.exchange.lms.banks import Bank
from quizdsp.exchange.lms.fields import (
    ChoiceField,
    ConvertedPart,
    NumberField,
    Question,
    decimal_text,
    number_advice,
)
from quizdsp.exchange.lms.html import Html
from quizdsp.exchange.lms.xml import DECLARATION, add, enclosing, serialise

_FILES = "@@PLUGINFILE@@"
_MAX_MARK = 1_000
# Moodle makes a box as wide as its longest answer, right or wrong, so a narrow one would give away a 0. Every
# box gets this wrong one, which is longer than any other. Padding with zeros would not survive the import.
_WIDEST = "%0%-1.2345678901234e+300:0"
_LIKE_A_FIELD = re.compile(r"\{(?=\d*:[A-Z]|#\d)")


def moodle_xml(bank: Bank) -> bytes:
    file = io.BytesIO()
    file.write(DECLARATION)
    with enclosing(file, "quiz"):
        file.writelines(map(serialise, _entries(bank)))
    return file.getvalue()


def _entries(bank: Bank) -> Iterator[Element]:
    names: set[str] = set()
    for group in bank.groups:
        name = group.pool.title
        if name in names:
            name += f" ({len(names) + 1})"
        for position, question in enumerate(group.questions):
            if not position:
                names.add(name)
                category = Element("question", type="category")
                # With a context such as $course$, Moodle 5 would pass over the bank that is open.
                add(category, "category/text", f"top/{_category(bank.title)}/{_category(name)}")
                yield category
            yield _cloze(question)


def _category(name: str) -> str:
    return name.strip("/ ").replace("/", "//") or "quizdsp"


def _cloze(question: Question) -> Element:
    variant = question.variant
    element = Element("question", type="cloze")
    add(element, "name/text", question.name)

    html = Html(variant.figures, _FILES)
    _add_text(element, "questiontext", "\n".join(_question_text(question, html)), html)
    html = Html(variant.figures, _FILES)
    _add_text(element, "generalfeedback", html.blocks(variant.solution), html)
    if hints := [f"**({part.letter})** {part.part.hint}" for part in question.parts if part.part.hint]:
        html = Html(variant.figures, _FILES)
        _add_text(element, "hint", html.blocks("\n\n".join(hints)), html)
    add(element, "tags/tag/text", variant.template[-50:])
    return element


def _add_text(question: Element, tag: str, text: str, html: Html) -> None:
    element = add(question, tag, format="html")
    add(element, "text", text)
    for name, data in html.files.items():
        add(element, "file", base64.b64encode(data).decode(), name=name, path="/", encoding="base64")


def _question_text(question: Question, html: Html) -> Iterator[str]:
    yield _outside(html.blocks(question.variant.prompt))
    if advice := number_advice(question.fields):
        yield f"<p><em>{advice}</em></p>"
    weights = _weights(question.parts)
    for part in question.parts:
        yield _outside(f"<div><strong>({part.letter})</strong> {html.inline(part.part.ask)}</div>")
        if not part.fields:
            yield "<p><em>Work this out on paper. It is not marked here.</em></p>"
        elif part.note:
            yield _outside(html.blocks(part.note))
        for field in part.fields:
            if isinstance(field, NumberField):
                box = _number(field, weights[part.letter], question.variant.figures)
                pieces = [
                    field.label and f"{_outside(html.inline(field.label))}:",
                    box,
                    _outside(escape(field.unit)),
                ]
                yield f"<p>{' '.join(filter(None, pieces))}</p>"
            else:
                yield _choice(field, weights[part.letter], html, question.variant.figures)


def _weights(parts: Sequence[ConvertedPart]) -> dict[str, int]:
    """The whole-number weight of each of a part's fields, such that the parts keep their proportions."""
    shares = {
        p.letter: Fraction(p.part.weight).limit_denominator(1000) / len(p.fields) for p in parts if p.fields
    }
    scale = Fraction(math.lcm(*(share.denominator for share in shares.values())))
    scale /= math.gcd(*(int(share * scale) for share in shares.values())) or 1
    total = sum(shares[part.letter] * len(part.fields) for part in parts if part.fields)
    if total * scale > _MAX_MARK:
        scale = _MAX_MARK / Fraction(total)
    return {letter: max(1, round(share * scale)) for letter, share in shares.items()}


def _number(field: NumberField, weight: int, figures: Sequence[Figure]) -> str:
    # Moodle takes the first alternative that matches, so the right ones lead.
    alternatives = [f"={_range(value, field.tolerance)}" for value in (field.value, *field.equivalents)]
    alternatives += [
        f"%0%{_range(mistake.value, mistake.tolerance)}#{_inside(mistake.feedback, figures)}"
        for mistake in field.mistakes
    ]
    return f"{{{weight}:NUMERICAL:{'~'.join([*alternatives, _WIDEST])}}}"


def _range(value: float, tolerance: float) -> str:
    return f"{decimal_text(value)}:{decimal_text(tolerance)}"


def _choice(field: ChoiceField, weight: int, html: Html, figures: Sequence[Figure]) -> str:
    # Ticking every box must earn nothing.
    wrong = sum(not alternative.is_right for alternative in field.alternatives)
    penalty = -math.ceil(100 / wrong) if field.multiple and wrong else 0
    # A field cannot hold files, so options with figures are listed above it.
    listed = any("](figure:" in alternative.text for alternative in field.alternatives)
    listing, alternatives = "", []
    for key, alternative in field.keyed():
        if listed:
            listing += f"<div><strong>{key}.</strong> {html.inline(alternative.text)}</div>\n"
        text = key if listed else f"{key}. {_inside(alternative.text, figures)}"
        feedback = f"#{_inside(alternative.feedback, figures)}" if alternative.feedback else ""
        alternatives.append(f"{'=' if alternative.is_right else f'%{penalty}%'}{text}{feedback}")
    kind = "MULTIRESPONSE" if field.multiple else "MULTICHOICE_V"
    return f"{_outside(listing)}<div>{{{weight}:{kind}:{'~'.join(alternatives)}}}</div>"


def _outside(html: str) -> str:
    return _LIKE_A_FIELD.sub("&#123;", html)


def _inside(markdown: str, figures: Sequence[Figure]) -> str:
    """Moodle decodes entities once, then unescapes } and #. It has no escape for ~ or a closing backslash."""
    html = " ".join(Html(figures, None).inline(markdown).split("\n"))
    text = html.replace("&", "&amp;").replace("}", r"\}").replace("#", r"\#").replace("~", "∼")
    return text + " " if text.endswith(("\\", "&amp;")) else text
