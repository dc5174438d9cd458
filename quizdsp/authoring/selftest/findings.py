"""What the self-test reports."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, Self


@dataclass(frozen=True)
class Finding:
    """One thing to mend; each `check` is reported once, for the first seed that shows it.

    A "broken" template fails or may mismark. A "weak" one works, but falls short as an exam question.
    Both are faults. "Advice" is not.
    """

    check: str
    cause: str
    line: int | None = None
    seed: int | None = None
    severity: Literal["broken", "weak", "advice"] = "broken"

    def __str__(self) -> str:
        place = [
            f"{name} {value}"
            for name, value in (("line", self.line), ("seed", self.seed))
            if value is not None
        ]
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


@dataclass(frozen=True)
class Report:
    template: str
    faults: tuple[Finding, ...]
    warnings: tuple[Finding, ...] = ()

    @classmethod
    def of(cls, template: str, findings: Iterable[Finding]) -> Self:
        listed = list(findings)
        faults = tuple(finding for finding in listed if finding.severity != "advice")
        return cls(template, faults, tuple(finding for finding in listed if finding.severity == "advice"))

    @property
    def usable(self) -> bool:
        """Whether students can be graded on it, whatever it lacks in quality."""
        return all(fault.severity != "broken" for fault in self.faults)
