"""Does a variant give the marks that it should: to its key, to its mistakes, and to careful rounding?"""

import math
from collections.abc import Iterator
from dataclasses import replace

from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.format.template import Template
from quizdsp.authoring.formula import scalars
from quizdsp.authoring.formula.budget import Budget
from quizdsp.authoring.formula.library.arithmetic import significant
from quizdsp.authoring.formula.terms import Term, rebuild
from quizdsp.authoring.formula.values import Value, each
from quizdsp.authoring.selftest.findings import Finding
from quizdsp.authoring.typeset.exact import as_ratio, is_short_decimal
from quizdsp.authoring.variants.grading import grade, grade_alone
from quizdsp.authoring.variants.references import as_kind, reference_text
from quizdsp.authoring.variants.scope import GradingScope
from quizdsp.authoring.variants.stored_values import restored_values
from quizdsp.authoring.variants.variant import Variant

_ROUNDING_EDGES = {"ceil": 0.0, "floor": 0.0, "round": 0.5}


def check(template: Template, variant: Variant) -> Iterator[Finding]:
    key = {part.name: part.reference for part in variant.parts}
    marks = grade(variant, key).parts
    for part in variant.parts:
        line = template.parts[part.name].answer.line
        if marks[part.name].score != 1 and marks[part.name].verdict != "unmarked":
            cause = f"The key '{part.reference}' of '{part.name}' is not accepted. {marks[part.name].message}"
            yield Finding(f"key {part.name}", cause, line, variant.seed)
        for mistake in part.mistakes:
            marked = grade(variant, key | {part.name: mistake.answer}).parts[part.name]
            if marked.score == 1 or not marked.feedback:
                outcome = "earns full marks" if marked.score == 1 else "is not recognised when typed"
                cause = f"The mistake '{mistake.name}' of '{part.name}', '{mistake.answer}', {outcome}."
                yield Finding(f"mistake {part.name} {mistake.name}", cause, line, variant.seed)
    yield from _check_other_ways(template, variant)
    yield from _check_rounding(template, variant)


def _check_other_ways(template: Template, variant: Variant) -> Iterator[Finding]:
    scope = GradingScope(template, Budget(), restored_values(variant.values))
    for part in variant.parts:
        source = template.parts[part.name]
        for way in source.other_ways:
            try:
                text = reference_text(source, as_kind(source, scope.evaluate(way)), part.option_names)
            except FormulaError as error:
                yield Finding(f"other way {part.name}", str(error), way.line, variant.seed)
                continue
            if grade_alone(replace(part, form=None), text).verdict != "correct":
                cause = f"Another way to '{part.name}' gives '{text}', but the key is '{part.reference}'."
                yield Finding(f"other way {part.name}", cause, way.line, variant.seed)


class _FourFigureScope(GradingScope):
    """Works as a careful student does, who writes each named step down to four figures."""

    close_call: float | None = None

    def work_out(self, name: str) -> Value:
        return each(_written_down, super().work_out(name))

    def run_function(self, name: str, arguments: list[Value], keywords: dict[str, Value]) -> Value:
        if (
            name in _ROUNDING_EDGES
            and len(arguments) == 1
            and not keywords
            and isinstance(arguments[0], float)
        ):
            x = abs(arguments[0])
            distance = abs(math.remainder(x - _ROUNDING_EDGES[name], 1))
            if distance < min(0.002 * max(x, 5), 0.05) and x and not as_ratio(x, 1000):
                self.close_call = arguments[0]
        return super().run_function(name, arguments, keywords)


def _written_down(value: Value) -> Value:
    """Four figures, but nobody rounds what is exact as it stands: 0.03125, or π/4."""
    if isinstance(value, Term):
        return rebuild(value, [_written_down(child) for child in value.children()])
    if isinstance(value, complex):
        return scalars.clean(complex(_written_down(value.real), _written_down(value.imag)))
    if not isinstance(value, float) or math.isinf(value) or is_short_decimal(value):
        return value
    return value if as_ratio(abs(value) / math.pi, 1000) else significant(value)


def _check_rounding(template: Template, variant: Variant) -> Iterator[Finding]:
    scope = _FourFigureScope(template, Budget(), restored_values(variant.values))
    for part in variant.parts:
        source = template.parts[part.name]
        if part.kind in ("text", "filter"):
            continue
        try:
            value = scope.lookup(part.name)
            exact = (
                part.kind in ("integer", "choice", "roc", "expression", "curve", "equation") or part.rtol == 0
            )
            text = reference_text(source, value if exact else significant(value), part.option_names)
        except FormulaError:
            continue  # Rounding broke an exact step, such as a whole quotient; no student would round there.
        if scope.close_call is not None:
            cause = f"Rounding decides '{part.name}': {scope.close_call:.5g}. Require clear_of_integer(…)."
            yield Finding("close call", cause, source.answer.line, variant.seed, "weak")
        elif grade_alone(replace(part, form=None), text).verdict != "correct":
            cause = (
                f"Carrying four figures gives '{text}' for '{part.name}', which is marked wrong against "
                f"'{part.reference}'. Rule the draw out, or widen rtol or atol."
            )
            yield Finding(f"four figures {part.name}", cause, source.answer.line, variant.seed, "weak")
