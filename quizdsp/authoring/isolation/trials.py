"""What an editor asks about a template that nobody has vouched for. Each is meant to run in a `Sandbox`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from quizdsp.authoring import markup
from quizdsp.authoring.catalog import Summary
from quizdsp.authoring.errors import FormulaError, TemplateError, blamed_on
from quizdsp.authoring.format.template import Template, parse_template
from quizdsp.authoring.selftest import Finding, Report, self_test, typography
from quizdsp.authoring.typeset.latex import typeset
from quizdsp.authoring.variants.generation import build_variant, draw_scope
from quizdsp.authoring.variants.grading import grade
from quizdsp.authoring.variants.scope import Scope
from quizdsp.authoring.variants.variant import PartGrade, Variant

_parse = parse_template.__wrapped__  # Drafts are never seen twice, so they stay out of the cache.
_LONGEST_VALUE = 2_000
_MOST_VALUES = 200


@dataclass(frozen=True)
class Preview:
    """One draw, or with no variant the fault that prevents it. `values` are LaTeX, by name."""

    findings: tuple[Finding, ...]
    variant: Variant | None = None
    values: Mapping[str, str] = field(default_factory=dict)
    grades: Mapping[str, PartGrade] = field(default_factory=dict)


def preview(template_id: str, source: str, seed: int, answers: Mapping[str, str]) -> Preview:
    try:
        template = _parse(template_id, source)
        with blamed_on(template_id):
            scope = draw_scope(template, seed)
            variant = build_variant(scope, seed)
    except TemplateError as error:
        return Preview((finding_of(error),))
    _typeset_all(variant)
    typed = {part.name: answers[part.name] for part in variant.parts if answers.get(part.name, "").strip()}
    grades = {name: mark for name, mark in grade(variant, typed).parts.items() if name in typed}
    findings = {finding.check: replace(finding, seed=None) for finding in typography.check(template, variant)}
    return Preview(tuple(findings.values()), variant, _named_values(scope), grades)


def examine(template_id: str, source: str) -> tuple[Summary, Report]:
    """Run the self-test. A template that cannot even be read raises TemplateError."""
    template = _parse(template_id, source)
    report = self_test(template)
    if report.usable:
        with blamed_on(template_id):
            _typeset_all(build_variant(draw_scope(template, 0), 0))
    return summary_of(template), report


def summary_of(template: Template) -> Summary:
    written = any(part.kind == "text" for part in template.parts.values())
    return Summary(template.id, template.title, template.topic, template.covers, template.difficulty, written)


def finding_of(error: TemplateError) -> Finding:
    return Finding("format", error.cause, error.line)


def _typeset_all(variant: Variant) -> None:
    """The server will do the same, so prose that is slow to render must be stopped here."""
    texts = [variant.prompt, variant.solution]
    for part in variant.parts:
        texts += [part.ask, part.hint, *(option.text for option in part.options)]
        texts += [mistake.feedback for mistake in part.mistakes]
        texts += [part.reference, *(one.text for one in part.rubric)] if part.kind == "text" else []
    for text in texts:
        markup.render_markdown(text, variant.figures)


def _named_values(scope: Scope) -> dict[str, str]:
    """Draws and lets, but not those that have no typeset form or are undefined in this draw."""
    values = {}
    for name in list(scope.template.definitions)[:_MOST_VALUES]:
        if name not in scope.template.parts:
            try:
                value = scope.lookup(name)
                latex = _as_text(value) if isinstance(value, str) else typeset(value).text
            except (FormulaError, RecursionError):
                continue
            values[name] = latex if len(latex) <= _LONGEST_VALUE else r"\text{too long to show}"
    return values


def _as_text(string: str) -> str:
    """A string is a word, or else LaTeX that the author pastes into maths."""
    return rf"\text{{{string}}}" if re.fullmatch(r"[^\\{}$^_&#%]*", string) else string.replace("$", "")
