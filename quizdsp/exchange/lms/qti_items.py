"""Canvas quiz items. Each holds one number or one choice, so each repeats its question's text."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from html import escape
from xml.etree.ElementTree import Element

from quizdsp.exchange.lms.fields import (
    ChoiceField,
    ConvertedPart,
    Field,
    NumberField,
    Question,
    decimal_text,
    number_advice,
)
from quizdsp.exchange.lms.html import Html
from quizdsp.exchange.lms.xml import add

IMAGES = "images"

_FILES = f"%24IMS-CC-FILEBASE%24/{IMAGES}"
_RESPONSE = "response1"
# Canvas discards a question text of over 16,384 characters, counted after it has lengthened the links.
_MAX_TEXT = 15_000
# Its quiz page rounds what is typed. That must stay small beside the tolerance.
_PLACES_KEPT = 4
_SMALLEST_TOLERANCE = 5e-3
_SMALLEST_UNSCALED_TOLERANCE = 5e-4


@dataclass(frozen=True)
class Item:
    element: Element
    files: dict[str, bytes]


def fit(question: Question) -> Question:
    """Leave out the parts whose text is too long for Canvas."""

    def fitted(part: ConvertedPart) -> ConvertedPart:
        html = Html(question.variant.figures, _FILES)
        if part.fields and len(_text(question, part, part.fields[-1], html)) > _MAX_TEXT:
            return replace(part, method="left out", fields=(), note="its text is longer than Canvas allows")
        return part

    return replace(question, parts=tuple(map(fitted, question.parts)))


def items(question: Question, ident: str, points: float) -> Iterator[Item]:
    for part in question.parts:
        for number, field in enumerate(part.fields, 1):
            place = f"{part.letter}{number}" if len(part.fields) > 1 else part.letter
            element = Element("item", ident=f"{ident}_{place}", title=f"{question.name} {place}")
            html = Html(question.variant.figures, _FILES)
            _add_metadata(element, field, points)
            _add_html(add(element, "presentation"), _text(question, part, field, html))
            add(
                element,
                "resprocessing/outcomes/decvar",
                maxvalue="100",
                minvalue="0",
                varname="SCORE",
                vartype="Decimal",
            )
            _add_feedback(element, "general_fb", html.blocks(question.variant.solution), None)
            if isinstance(field, NumberField):
                _add_number(element, _scaled(field))
            else:
                _add_choice(element, field, html)
            yield Item(element, html.files)


def _power_of_ten(field: NumberField) -> int:
    """What a small answer is multiplied by, in steps of a thousand, to survive Canvas's rounding."""
    if not field.value or field.tolerance >= _SMALLEST_UNSCALED_TOLERANCE:
        return 0
    if not field.tolerance:
        places = len(f"{Decimal(decimal_text(field.value)):f}".partition(".")[2])
        return 3 * math.ceil(max(0, places - _PLACES_KEPT) / 3)
    return 3 * math.ceil(math.log10(_SMALLEST_TOLERANCE / field.tolerance) / 3)


def _scaled(field: NumberField) -> NumberField:
    scale = 10 ** _power_of_ten(field)
    equivalents = tuple(value * scale for value in field.equivalents)
    return replace(
        field, value=field.value * scale, tolerance=field.tolerance * scale, equivalents=equivalents
    )


def _text(question: Question, part: ConvertedPart, field: Field, html: Html) -> str:
    blocks = [html.blocks(question.variant.prompt)]
    # An ask may lean on the ones before it: "its phase".
    if earlier := question.parts[: question.parts.index(part)]:
        blocks.append("<p><em>Steps on the way, which you need not enter:</em></p>")
        blocks += [f"<div>({step.letter}) {html.inline(step.part.ask)}</div>" for step in earlier]
    lead = f"<strong>({part.letter})</strong> " if len(question.parts) > 1 else ""
    blocks += [
        f"<hr /><div>{lead}{html.inline(part.part.ask)}</div>",
        html.blocks(part.note),
    ]
    if isinstance(field, NumberField):
        blocks += [f"<p>{_request(field, html)}</p>", f"<p><em>{number_advice([field])}</em></p>"]
    return "<div>" + "\n".join(filter(None, blocks)) + "</div>"


def _request(field: NumberField, html: Html) -> str:
    request = (
        f"<strong>Enter only this:</strong> {html.inline(field.label)}"
        if field.label
        else "Enter your answer"
    )
    if field.unit:
        request += f", in {escape(field.unit)}"
    if power := _power_of_ten(field):
        request += rf", <strong>multiplied by</strong> \(10^{{{power}}}\)"
    return f"{request}."


def _add_metadata(item: Element, field: Field, points: float) -> None:
    if isinstance(field, NumberField):
        kind = "numerical_question"
    else:
        kind = "multiple_answers_question" if field.multiple else "multiple_choice_question"
    metadata = add(item, "itemmetadata/qtimetadata")
    for name, value in {"question_type": kind, "points_possible": f"{points:g}"}.items():
        entry = add(metadata, "qtimetadatafield")
        add(entry, "fieldlabel", name)
        add(entry, "fieldentry", value)


def _add_number(item: Element, field: NumberField) -> None:
    response = add(_child(item, "presentation"), "response_str", ident=_RESPONSE, rcardinality="Single")
    add(add(response, "render_fib", fibtype="Decimal"), "response_label", ident="answer1")
    # Canvas reads the margin from the upper bound alone, and gives full marks for every answer listed.
    margin = Decimal(decimal_text(field.tolerance))
    for value in (field.value, *field.equivalents):
        exact = Decimal(decimal_text(value))
        either = add(_add_full_marks(item), "or")
        add(either, "varequal", f"{exact:f}", respident=_RESPONSE)
        between = add(either, "and")
        add(between, "vargte", f"{exact - margin:f}", respident=_RESPONSE)
        add(between, "varlte", f"{exact + margin:f}", respident=_RESPONSE)


def _add_choice(item: Element, field: ChoiceField, html: Html) -> None:
    cardinality = "Multiple" if field.multiple else "Single"
    response = add(_child(item, "presentation"), "response_lid", ident=_RESPONSE, rcardinality=cardinality)
    labels = add(response, "render_choice")
    numbered = {str(1001 + position): keyed for position, keyed in enumerate(field.keyed())}
    for ident, (key, alternative) in numbered.items():
        _add_html(
            add(labels, "response_label", ident=ident), f"<div>{key}. {html.inline(alternative.text)}</div>"
        )
        if alternative.feedback:
            _add_feedback(item, f"{ident}_fb", html.blocks(alternative.feedback), ident)
    condition = _add_full_marks(item)
    if field.multiple:
        condition = add(condition, "and")
    for ident, (_, alternative) in numbered.items():
        if alternative.is_right or field.multiple:
            add(condition, "varequal" if alternative.is_right else "not/varequal", ident, respident=_RESPONSE)


def _add_full_marks(item: Element) -> Element:
    rule = add(_child(item, "resprocessing"), "respcondition", **{"continue": "No"})
    condition = add(rule, "conditionvar")
    add(rule, "setvar", "100", action="Set", varname="SCORE")
    return condition


def _add_feedback(item: Element, ident: str, text: str, chosen: str | None) -> None:
    rule = add(_child(item, "resprocessing"), "respcondition", **{"continue": "Yes"})
    if chosen is None:
        add(rule, "conditionvar/other")
    else:
        add(rule, "conditionvar/varequal", chosen, respident=_RESPONSE)
    add(rule, "displayfeedback", feedbacktype="Response", linkrefid=ident)
    # Canvas strips bare wrappers, and would then show a lone paragraph as plain text, entities and all.
    wrapped = f'<div class="feedback">{text}</div>'
    _add_html(add(add(item, "itemfeedback", ident=ident), "flow_mat"), wrapped)


def _add_html(parent: Element, text: str) -> None:
    add(parent, "material/mattext", text, texttype="text/html")


def _child(item: Element, tag: str) -> Element:
    return next(item.iter(tag))
