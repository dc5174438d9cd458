"""How much was exported, with a note on every part that is asked differently or not at all."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from quizdsp.exchange.errors import ExportError
from quizdsp.exchange.lms.fields import Method, Question

_CHANGES = {"values at stated points": "asked as values at stated points", "choice": "asked as a choice"}


@dataclass(frozen=True)
class Report:
    summary: str
    notes: tuple[str, ...]


class Tally:
    """Counts the questions as they pass, a template after another."""

    def __init__(self) -> None:
        self._notes: list[str] = []
        self._methods: Counter[Method] = Counter()
        self._templates: Counter[frozenset[bool]] = Counter()
        self._exported = 0
        self._begin_template()

    def add(self, question: Question) -> None:
        self._drawn += 1
        self._exported += bool(question.fields)
        for part in question.parts:
            self._methods[part.method] += 1
            self._kept.add(bool(part.fields))
            if change := (_CHANGES.get(part.method) if part.fields else f"LEFT OUT, because {part.note}"):
                self._changes[f"part ({part.letter}), {part.part.name}: {change}"] += 1

    def end_template(self, template_id: str, wanted: int) -> None:
        if self._drawn < wanted:
            self._notes.append(f"{template_id}: found only {self._drawn} different variants.")
        for change, times in self._changes.items():
            share = "" if times == self._drawn else f" ({times} of {self._drawn} variants)"
            self._notes.append(f"{template_id}, {change}{share}.")
        self._templates[frozenset(self._kept)] += 1
        self._begin_template()

    def report(self, platform_notes: Sequence[str]) -> Report:
        if not self._exported:
            raise ExportError(
                "\n".join(["Nothing in these templates can be graded by the LMS.", *self._notes])
            )
        whole, partial, absent = (
            self._templates[frozenset(kept)] for kept in ({True}, {True, False}, {False})
        )
        parts = self._methods.total()
        kept = parts - self._methods["left out"]
        summary = (
            f"Templates: {whole} exported whole, {partial} in part, {absent} left out. "
            f"Variants: {self._exported}. Parts: {kept} of {parts} ({kept * 1000 // parts / 10:g}%); "
            + ", ".join(f"{method}: {number}" for method, number in self._methods.most_common())
            + "."
        )
        return Report(summary, (*self._notes, *platform_notes))

    def _begin_template(self) -> None:
        self._drawn = 0
        self._kept: set[bool] = set()
        self._changes: Counter[str] = Counter()
