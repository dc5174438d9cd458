"""Previews and self-tests of unpublished text, none of which runs in the server's own process."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from quizdsp.authoring.catalog import Summary
from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.format.decoding import normalise_text
from quizdsp.authoring.isolation import trials
from quizdsp.authoring.isolation.sandbox import BusyError, Sandbox
from quizdsp.authoring.selftest import Finding, Report
from quizdsp.courses.errors import RefusedError
from quizdsp.store.models.base import storable

PREVIEW_SECONDS = 5
SELF_TEST_SECONDS = 30
BUSY = "busy"  # The check of a finding that says only to ask again.

# Two, so that a self-test never holds up a colleague's typing.
_previews = Sandbox(PREVIEW_SECONDS)
_self_tests = Sandbox(SELF_TEST_SECONDS)


class BrokenError(RefusedError):
    """The self-test found that students could not be graded on the template."""

    def __init__(self, findings: tuple[Finding, ...]) -> None:
        first = next(finding for finding in findings if finding.severity == "broken")
        super().__init__(f"The self-test failed: {first}")
        self.findings = findings


@dataclass(frozen=True)
class Tested:
    """A source that students can be graded on, with the self-test's lesser findings."""

    summary: Summary
    source: str
    findings: tuple[Finding, ...] = ()


def clean(source: str) -> str:
    """The text as it will be stored, whichever editor or browser it came from."""
    return storable(normalise_text(source))


def preview(template_id: str, source: str, seed: int, answers: Mapping[str, str]) -> trials.Preview:
    try:
        return _previews.run(partial(trials.preview, template_id, clean(source), seed, answers))
    except TemplateError as error:
        return trials.Preview((trials.finding_of(error),))
    except BusyError as error:
        return trials.Preview((Finding(BUSY, str(error), severity="advice"),))


def self_test(template_id: str, source: str, sandbox: Sandbox | None = None) -> Tested:
    """Raises BrokenError unless the template is usable."""
    source = clean(source)
    report: Report
    try:
        summary, report = (sandbox or _self_tests).run(partial(trials.examine, template_id, source))
    except TemplateError as error:
        raise BrokenError((trials.finding_of(error),)) from None
    findings = (*sorted(report.faults, key=lambda fault: fault.severity), *report.warnings)
    if not report.usable:
        raise BrokenError(findings)
    return Tested(summary, source, findings)
