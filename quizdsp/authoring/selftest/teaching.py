"""Does the template teach, with a hint, a solution and a mistake, and does it keep its answer to itself?"""

import re
from collections.abc import Iterator

from quizdsp.answers import prepare
from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.format.template import MistakeTemplate, PartTemplate, Template
from quizdsp.authoring.selftest.findings import Finding
from quizdsp.authoring.selftest.typography import maths_in
from quizdsp.authoring.variants.generation import draw_scope, mistaken_answer
from quizdsp.authoring.variants.variant import Part, Variant

_ECHO_SAMPLE = 12


def check(template: Template, sample: list[Variant]) -> Iterator[Finding]:
    parts = template.parts.values()
    if not any(part.hint.pieces for part in parts):
        yield Finding("hint", "No part has a hint.", severity="weak")
    if not template.solution.pieces:
        yield Finding("solution", "There is no worked solution.", severity="weak")
    if not any(part.mistakes for part in parts) and any(part.kind != "text" for part in parts):
        yield Finding("mistakes", "No part names a mistake.", severity="weak")
    for position, part in enumerate(parts):
        if part.kind == "text" and not part.rubric:
            cause = f"The written part '{part.name}' has no rubric."
            yield Finding(f"rubric {part.name}", cause, part.answer.line, severity="weak")
        shown = {mistake.name for variant in sample for mistake in variant.parts[position].mistakes}
        for mistake in part.mistakes:
            if mistake.name not in shown:
                cause = f"The mistake '{mistake.name}' never appears. {_why_absent(template, part, mistake)}"
                yield Finding(
                    f"absent {part.name} {mistake.name}", cause, mistake.answer.line, severity="weak"
                )
        echoes = [
            echo for variant in sample[:_ECHO_SAMPLE] if (echo := _echo(variant, variant.parts[position]))
        ]
        if len(echoes) > _ECHO_SAMPLE * 2 // 3:
            cause = f"Typing '{echoes[0]}' back from the question scores in '{part.name}'. Demand a form."
            yield Finding(f"echo {part.name}", cause, part.answer.line, severity="weak")


def _why_absent(template: Template, part: PartTemplate, mistake: MistakeTemplate) -> str:
    try:
        answer = mistaken_answer(draw_scope(template, 0), part, mistake, tuple(part.options))
    except FormulaError as error:
        return str(error)
    if answer is None:
        return "Its condition does not hold."
    return f"With seed 0 it is '{answer}', which is right, unreadable, or the same as an earlier mistake."


def _echo(variant: Variant, part: Part) -> str | None:
    """A piece of the question's own maths that is accepted as the answer."""
    if part.kind == "choice":
        return None
    key = prepare(part.expected)
    for latex in maths_in(f"{variant.prompt}\n{part.ask}"):
        for piece in re.split(r"=|\\q?quad", latex):
            text = piece.strip().rstrip(".,;?")
            if text and key.check(text, feedback=False).verdict == "correct":
                return text
    return None
