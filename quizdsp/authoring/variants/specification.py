"""Holding a design to a filter part's checks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from quizdsp.answers.kinds.filters import exact_text
from quizdsp.answers.systems.values import Design, Section
from quizdsp.authoring.designs.measuring import measured
from quizdsp.authoring.designs.outcomes import Outcome
from quizdsp.authoring.errors import FormulaError, LimitError
from quizdsp.authoring.format.checks import CheckTemplate
from quizdsp.authoring.format.template import Template, parse_template
from quizdsp.authoring.formula.budget import Budget
from quizdsp.authoring.formula.library.designs import design
from quizdsp.authoring.formula.values import Value
from quizdsp.authoring.variants.prose import Writer
from quizdsp.authoring.variants.scope import GradingScope
from quizdsp.authoring.variants.stored_values import restored_values
from quizdsp.authoring.variants.variant import Check, Part, PartGrade, Variant

TRIVIAL_DESIGNS = tuple(Design((Section((gain,)),)) for gain in (0.0, 1.0))
MISSED = "missed "  # With a check's name, it names the mistake of a design that the author did not foresee.
_TRIVIAL = "This is only a gain or a delay, so it earns nothing."
_UNSTABLE = "An unstable filter cannot be used, so it earns nothing."
_TOO_FAR = "This comes little nearer to the specification than a plain gain does, so it earns nothing."
_MOST_REMARKS = 3
_MOST_OF_CONTRAST_MISSED = 0.5


class Finding(NamedTuple):
    """How one check went, with what each `meets_…` function in it said."""

    met: bool
    outcomes: Sequence[Outcome]


class _CheckingScope(GradingScope):
    heard: list[Outcome]

    def run_function(self, name: str, arguments: list[Value], keywords: dict[str, Value]) -> Value:
        result = super().run_function(name, arguments, keywords)
        if isinstance(result, Outcome):
            self.heard.append(result)
        return result

    def find(self, check: CheckTemplate) -> Finding:
        self.heard = []
        return Finding(self.holds(check.test), self.heard)


@dataclass(frozen=True)
class Specification:
    """One part's checks in one draw. `known` holds the draws, and any earlier answers to be carried on."""

    template: Template
    name: str
    known: Mapping[str, Value]
    budget: Budget

    @classmethod
    def of(cls, variant: Variant, name: str, own: Mapping[str, Value] | None = None) -> Self:
        template = parse_template(variant.template, variant.source)
        return cls(template, name, {**restored_values(variant.values), **(own or {})}, Budget())

    def build_checks(self, writer: Writer, reference: str) -> tuple[Check, ...]:
        """The checks as a variant keeps them. The reference must meet each, as it will be shown."""
        scope, checks = self._scope(design(reference)), []
        for check in self.template.parts[self.name].checks:
            met, outcomes = scope.find(check)
            if not met:
                cause = (
                    f"The answer to '{self.name}' misses its check '{check.name}'. {_remarks(met, outcomes)}"
                )
                raise FormulaError(cause.strip()).placed(check.test.line)
            limits = tuple(outcome.limit for outcome in outcomes if outcome.limit and outcome.met)
            checks.append(Check(check.name, writer.write(check.text), check.weight, limits))
        return tuple(checks)

    def findings(self, candidate: Design) -> list[Finding]:
        """A check that is undefined for this design is not met."""
        scope, found = self._scope(candidate), []
        for check in self.template.parts[self.name].checks:
            try:
                found.append(scope.find(check))
            except LimitError:
                raise
            except FormulaError:
                found.append(Finding(False, ()))
        return found

    def is_met_by(self, text: str) -> bool:
        candidate = design(text)
        return not measured(candidate).is_trivial and all(met for met, _ in self.findings(candidate))

    def grade(self, part: Part, text: str) -> PartGrade:
        """The weighted share of the checks that are met. The feedback goes through them one by one."""
        candidate = design(text)
        found, read_as = self.findings(candidate), exact_text(candidate)
        pairs = list(zip(part.checks, found, strict=True))
        missed = [check for check, finding in pairs if not finding.met]
        void = _TRIVIAL if measured(candidate).is_trivial else missed and self._void(part, candidate, found)
        total = sum(check.weight for check in part.checks)
        lines = [
            f"- **{'Met' if met else 'Missed'}** ({check.weight / total:.0%}): {check.text.rstrip('.')}. "
            + _remarks(met, outcomes)
            for check, (met, outcomes) in pairs
        ]
        feedback = (f"{void}\n\n" if void else "") + "\n".join(map(str.strip, lines))
        if not (void or missed):
            return PartGrade("correct", 1.0, read_as, feedback, feedback=feedback)
        score = 0.0 if void else 1 - sum(check.weight for check in missed) / total
        mistake = MISSED + missed[0].name if missed else None
        return PartGrade("incorrect", max(score, 0.0), read_as, feedback, mistake=mistake, feedback=feedback)

    def _void(self, part: Part, candidate: Design, found: Sequence[Finding]) -> str:
        """Why the checks that a design meets earn nothing, if so. A wire is stable and short, after all."""
        if not measured(candidate).is_stable:
            return _UNSTABLE
        limits = [limit for check in part.checks for limit in check.limits]
        contrast = max((each.low for each in limits), default=-math.inf) - min(
            (each.high for each in limits), default=math.inf
        )
        if contrast > 0:
            # The two misses add up to `contrast` for any flat gain, and no change of gain alters their sum.
            gains = measured(candidate)
            under = max(each.low - gains.lowest(gains.gain_db, *each[:2])[1] for each in limits)
            over = max(gains.highest(gains.gain_db, *each[:2])[1] - each.high for each in limits)
            return "" if under + over < contrast * _MOST_OF_CONTRAST_MISSED else _TOO_FAR
        for trivial in TRIVIAL_DESIGNS:
            if all(free.met or not own.met for own, free in zip(found, self.findings(trivial), strict=True)):
                return _TOO_FAR
        return ""

    def _scope(self, candidate: Design) -> _CheckingScope:
        return _CheckingScope(self.template, self.budget, {**self.known, self.name: candidate})


def _remarks(met: bool, outcomes: Sequence[Outcome]) -> str:
    """Those that agree with how the check as a whole went."""
    remarks = dict.fromkeys(outcome.remark for outcome in outcomes if outcome.met == met)
    return " ".join(list(remarks)[:_MOST_REMARKS])
