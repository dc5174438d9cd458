"""Drawing a variant without its solution, which is half the work, and writing that when it is needed.

An unsolved variant already holds all that a student sees and all that decides a mark. Its mistakes may
include some that are right in this draw, which grading passes over.
"""

import logging
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from quizdsp.answers import BadReferenceError, prepare
from quizdsp.authoring.errors import TemplateError, blamed_on
from quizdsp.authoring.format.template import Template, parse_template
from quizdsp.authoring.formula.budget import Budget
from quizdsp.authoring.variants.generation import build_variant, draw_scope, draw_variant
from quizdsp.authoring.variants.prose import Writer
from quizdsp.authoring.variants.references import reference_latex, reference_text
from quizdsp.authoring.variants.scope import Scope
from quizdsp.authoring.variants.stored_values import restored_values
from quizdsp.authoring.variants.variant import Figure, Part, Variant

UNAVAILABLE = "The worked solution of this question is not available. Its answers are as shown."
_TRIES = 2  # The outcome is kept for good, and the process that does algebra may just have been killed.
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Solution:
    """What an unsolved variant lacks. `mistakes` has, by part, the answers of those that are wrong."""

    text: str
    figures: tuple[Figure, ...]
    mistakes: Mapping[str, list[str]]
    typeset_answers: Mapping[str, str] = field(default_factory=dict)

    def added_to(self, variant: Variant) -> Variant:
        parts = tuple(
            replace(
                part,
                mistakes=tuple(m for m in part.mistakes if m.answer in self.mistakes[part.name]),
                reference_latex=part.reference_latex or self.typeset_answers.get(part.name, ""),
            )
            for part in variant.parts
        )
        return replace(variant, solution=self.text, figures=variant.figures + self.figures, parts=parts)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        figures = tuple(Figure(**figure) for figure in data["figures"])
        return cls(data["text"], figures, data["mistakes"], data.get("typeset_answers", {}))


def draw_unsolved(template: Template, seed: int) -> Variant:
    """The question that `draw_variant` gives. If it cannot be had unsolved, it comes whole."""
    if not template.pictures:  # Those are not in the source, from which a solution is written.
        # Feedback may be undefined in a draw where its mistake is no mistake.
        with suppress(TemplateError), blamed_on(template.id):
            return build_variant(draw_scope(template, seed), seed, solved=False)
    return draw_variant(template, seed)


def solve(variant: Variant) -> Solution:
    """From the variant's own source and values. No solution is better than one that contradicts the key."""
    for _ in range(_TRIES):
        try:
            return _solved(variant)
        except (TemplateError, BadReferenceError) as error:
            _log.warning("No solution for %s with seed %d: %s", variant.template, variant.seed, error)
    return Solution(UNAVAILABLE, (), {part.name: [m.answer for m in part.mistakes] for part in variant.parts})


def _solved(variant: Variant) -> Solution:
    template = parse_template(variant.template, variant.source)
    with blamed_on(template.id):
        scope = Scope(template, Budget(), restored_values(variant.values))
        typeset = {part.name: _typeset_answer(scope, part) for part in variant.parts}
        writer = Writer(scope, variant.figures)
        text = writer.write(template.solution)
    wrong = {part.name: [m.answer for m in part.mistakes if part.rejects(m.answer)] for part in variant.parts}
    return Solution(text, writer.figures[len(variant.figures) :], wrong, typeset)


def _typeset_answer(scope: Scope, part: Part) -> str:
    """It must be the stored one: a later release may have corrected a function that the formulas use."""
    source = scope.template.parts[part.name]
    if source.model_answer:
        return ""
    now = reference_text(source, scope.lookup(part.name), part.option_names)
    if now != part.reference and prepare(part.expected).verdict(now) != "correct":
        raise TemplateError(f"The answer to '{part.name}' is no longer the one that was stored.")
    return reference_latex(source, scope.lookup(part.name), part.reference) if now == part.reference else ""
