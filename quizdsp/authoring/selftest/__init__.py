"""The self-test: everything about a template that can be checked without knowing its subject."""

from collections.abc import Iterator

from quizdsp.authoring.errors import TemplateError, blamed_on
from quizdsp.authoring.format.template import Template
from quizdsp.authoring.selftest import copying, designs, plots, teaching, typography, variety, verdicts
from quizdsp.authoring.selftest.findings import Finding, Report
from quizdsp.authoring.variants.generation import build_variant, draw_scope
from quizdsp.authoring.variants.variant import Variant

__all__ = ["Finding", "Report", "self_test"]


def self_test(template: Template, seeds: int = variety.SEEDS, *, overall: bool = True) -> Report:
    """Test seeds 0 to `seeds` - 1 and, `overall`, the first hundred together: variety, copying, teaching."""
    findings: dict[str, Finding] = {}
    for finding in _findings(template, seeds, overall):
        findings.setdefault(finding.check, finding)
    return Report.of(template.id, findings.values())


def _findings(template: Template, seeds: int, overall: bool) -> Iterator[Finding]:
    sample: list[Variant] = []
    seen: set[str] = set()
    for seed in range(max(seeds, variety.SEEDS) if overall else seeds):
        try:
            with blamed_on(template.id):
                scope = draw_scope(template, seed)
                values = repr([scope.lookup(name) for name in template.draws])
                if values in seen and seed >= variety.SEEDS:
                    continue
                variant = build_variant(scope, seed)
        except TemplateError as error:
            yield Finding("draw", error.cause, error.line, seed)
            return
        if seed < variety.SEEDS:
            sample.append(variant)
        if seed < seeds and values not in seen:
            seen.add(values)
            yield from typography.check(template, variant)
            yield from verdicts.check(template, variant)
            yield from plots.check(template, variant)
    if overall:
        yield from variety.check(template, sample)
        yield from copying.check(template, sample)
        yield from teaching.check(template, sample)
        yield from designs.check(template, sample)
        yield from plots.check_secrecy(template, sample)
