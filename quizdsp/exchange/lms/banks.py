"""From templates to groups of LMS questions, with an account of what each part became."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

from quizdsp.exchange.dealing import Pool, Progress, distinct_variants, no_progress
from quizdsp.exchange.errors import ExportError
from quizdsp.exchange.lms.converting import convert
from quizdsp.exchange.lms.fields import Method, Question

MAX_QUESTIONS = 20_000


@dataclass(frozen=True)
class Group:
    """A pool's variants. Those with no field are kept for the report's sake, and are not exported."""

    pool: Pool
    questions: tuple[Question, ...]

    @property
    def exported(self) -> list[Question]:
        return [question for question in self.questions if question.fields]


@dataclass(frozen=True)
class Report:
    summary: str
    notes: tuple[str, ...]


def draw_groups(
    pools: Sequence[Pool],
    count: int,
    seed: int,
    fit: Callable[[Question], Question],
    progress: Progress = no_progress,
) -> list[Group]:
    """Up to `count` distinct variants of each template. `fit` leaves out what one platform cannot hold."""
    total = count * sum(len(pool.templates) for pool in pools)
    if not 1 <= total <= MAX_QUESTIONS:
        raise ExportError(f"An export holds from 1 to {MAX_QUESTIONS:,} variants, not {total:,}.")
    groups, done = [], 0
    for pool in pools:
        questions = []
        for template in pool.templates:
            for drawn, variant in enumerate(islice(distinct_variants(template, seed), count), 1):
                questions.append(fit(convert(variant, pool.rtol)))
                progress(done + drawn, total)
            done += count
        groups.append(Group(pool, tuple(questions)))
    progress(total, total)
    return groups


def report(groups: Sequence[Group], count: int) -> Report:
    """How much was exported, and a note on every part that is asked differently or not at all."""
    notes: list[str] = []
    whole = partial = absent = 0
    for group in groups:
        for template in group.pool.templates:
            questions = [q for q in group.questions if q.variant.template == template.id]
            notes += _notes(template.id, questions, count)
            kept = [bool(part.fields) for question in questions for part in question.parts]
            whole += all(kept)
            absent += not any(kept)
            partial += any(kept) and not all(kept)
    methods: Counter[Method] = Counter(p.method for g in groups for q in g.questions for p in q.parts)
    parts, exported = methods.total(), methods.total() - methods["left out"]
    variants = sum(len(group.exported) for group in groups)
    if not variants:
        raise ExportError("\n".join(["Nothing in these templates can be graded by the LMS.", *notes]))
    summary = (
        f"Templates: {whole} exported whole, {partial} in part, {absent} left out. Variants: {variants}. "
        f"Parts: {exported} of {parts} ({exported * 1000 // parts / 10:g}%); "
        + ", ".join(f"{method}: {number}" for method, number in methods.most_common())
        + "."
    )
    return Report(summary, tuple(notes))


def _notes(template_id: str, questions: Sequence[Question], count: int) -> list[str]:
    notes = []
    if len(questions) < count:
        notes.append(f"{template_id}: found only {len(questions)} different variants.")
    changes: Counter[tuple[str, str]] = Counter()
    for part in (part for question in questions for part in question.parts):
        name = f"part ({part.letter}), {part.part.name}"
        if part.method == "left out":
            changes[name, f"LEFT OUT, because {part.note}"] += 1
        elif part.method in ("values at stated points", "choice"):
            changes[name, f"asked as {'a choice' if part.method == 'choice' else part.method}"] += 1
    for (name, change), times in changes.items():
        share = "" if times == len(questions) else f" ({times} of {len(questions)} variants)"
        notes.append(f"{template_id}, {name}: {change}{share}.")
    return notes
