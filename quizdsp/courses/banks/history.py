"""A template's published versions, what changed between two, and the quizzes that use it."""

import difflib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import func, select
from sqlalchemy.orm import Session, joinedload

from quizdsp.authoring import catalog
from quizdsp.courses import stored_variants
from quizdsp.courses.errors import NotFoundError
from quizdsp.courses.planning import templates
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt, Question, StoredVariant
from quizdsp.store.models.banks import BankTemplate, BankVersion
from quizdsp.store.models.quizzes import Quiz, QuizItem

BUILT_IN = 0  # The number under which a built-in template heads the history of a course's version of it.
_CONTEXT_LINES = 3
_LONGEST_COMPARED = 1_000  # Matching takes quadratic time, so longer texts are shown whole.


@dataclass(frozen=True)
class DiffLine:
    change: Literal["same", "removed", "added", "gap"]
    number: int | None = None
    text: str = ""


@dataclass(frozen=True)
class Use:
    """A quiz, and how many of the questions given in it have another version than today's."""

    quiz: Quiz
    outdated: int


def find(session: Session, course_id: int, name: str) -> BankTemplate | None:
    query = select(BankTemplate).filter_by(course_id=course_id, name=name)
    return session.scalar(query.execution_options(populate_existing=True))


def current_number(session: Session, course_id: int, name: str) -> int | None:
    """The version that the id now stands for, or None if it is free."""
    row = find(session, course_id, name)
    if templates.is_builtin(name) and (row is None or row.withdrawn):
        return BUILT_IN
    return row.version if row else None


def versions(session: Session, course_id: int, name: str) -> Sequence[BankVersion]:
    """Newest first."""
    query = select(BankVersion).join(BankTemplate).filter_by(course_id=course_id, name=name)
    return session.scalars(
        query.options(joinedload(BankVersion.author)).order_by(BankVersion.number.desc())
    ).all()


def source_of(session: Session, course_id: int, name: str, number: int) -> str:
    if number == BUILT_IN and templates.is_builtin(name):
        return catalog.load_builtin(name).source
    for version in versions(session, course_id, name):
        if version.number == number:
            return version.text.source
    raise NotFoundError("This question has no such version.")


def changes(session: Session, course_id: int, name: str, old: int, new: int) -> list[DiffLine]:
    return diff(source_of(session, course_id, name, old), source_of(session, course_id, name, new))


def diff(old: str, new: str) -> list[DiffLine]:
    """The changed lines with a few around them. Empty if there are none."""
    before, after = old.split("\n"), new.split("\n")
    if before != after and max(len(before), len(after)) > _LONGEST_COMPARED:
        return [*_lines("removed", before, 0, len(before)), *_lines("added", after, 0, len(after))]
    lines: list[DiffLine] = []
    for group in difflib.SequenceMatcher(None, before, after).get_grouped_opcodes(_CONTEXT_LINES):
        lines += [DiffLine("gap")] if lines else []
        for change, old_start, old_end, new_start, new_end in group:
            if change != "equal":
                lines += _lines("removed", before, old_start, old_end)
            lines += _lines("same" if change == "equal" else "added", after, new_start, new_end)
    return lines


def quizzes_using(session: Session, course_id: int, name: str) -> list[Quiz]:
    pools = select(Quiz, QuizItem.template_ids).join(QuizItem).where(Quiz.course_id == course_id)
    return list(
        dict.fromkeys(quiz for quiz, pool in session.execute(pools.order_by(Quiz.id)) if name in pool)
    )


def uses(session: Session, course_id: int, name: str) -> list[Use]:
    using = quizzes_using(session, course_id, name)
    current = stored_variants.digest_of(templates.resolve(session, course_id, name).source)
    counts = (
        select(Attempt.quiz_id, func.count())
        .select_from(Attempt)
        .join(Question)
        .join(StoredVariant)
        .where(Attempt.quiz_id.in_([quiz.id for quiz in using]), Attempt.kind.in_(COUNTED_KINDS))
        .where(Question.template_id == name)
        .where(func.coalesce(StoredVariant.corrected_digest, StoredVariant.digest) != current)
    )
    outdated = {row[0]: row[1] for row in session.execute(counts.group_by(Attempt.quiz_id))}
    return [Use(quiz, outdated.get(quiz.id, 0)) for quiz in using]


def _lines(
    change: Literal["same", "removed", "added"], text: list[str], start: int, end: int
) -> Iterator[DiffLine]:
    return (DiffLine(change, index + 1, text[index]) for index in range(start, end))
