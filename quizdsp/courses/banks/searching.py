"""Finding templates by topic, difficulty and text, for a course's staff."""

import random
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.authoring import catalog
from quizdsp.authoring.catalog import TOPICS, Summary
from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.format.template import Template, parse_template
from quizdsp.authoring.variants.variant import Variant
from quizdsp.courses.banks import sharing
from quizdsp.courses.errors import NotFoundError
from quizdsp.courses.planning import templates
from quizdsp.courses.sitting import dealing
from quizdsp.store.models.banks import BankTemplate
from quizdsp.store.models.courses import Course

Origin = Literal["own", "built-in", "shared", "withdrawn"]
_MOST_WORDS = 10
_builtin_source = cache(catalog.builtin_source)  # Every search reads them all.


@dataclass(frozen=True)
class Entry:
    """`course` is the one whose template it is. A built-in one has none, and its version is 0."""

    summary: Summary
    origin: Origin
    version: int = 0
    digest: str = ""
    course: Course | None = None

    @property
    def stands_in(self) -> bool:
        return self.origin != "built-in" and templates.is_builtin(self.summary.id)


def search(
    session: Session,
    course_id: int,
    text: str = "",
    topic: str = "",
    difficulty: int | None = None,
    origin: str = "",
) -> list[Entry]:
    """With no origin, all that the course's quizzes can use.

    Every word of the text must be in the source. Those with the words in their titles come first.
    """
    entries = [
        entry
        for entry in _entries(session, course_id, origin)
        if topic in ("", entry.summary.topic) and difficulty in (None, entry.summary.difficulty)
    ]
    if not (words := _folded(text).split()[:_MOST_WORDS]):
        return entries
    found = [
        entry
        for entry, source in zip(entries, _sources(session, entries), strict=True)
        if _holds(f"{entry.summary.id} {TOPICS.get(entry.summary.topic, '')} {source}", words)
    ]
    return sorted(found, key=lambda entry: not _holds(entry.summary.title, words))


def find(session: Session, course_id: int, name: str, lender_id: int | None = None) -> Entry:
    """What the id stands for in this course, or in another that shares its bank with it."""
    for origin in ("shared",) if lender_id else ("", "withdrawn"):
        for entry in _entries(session, course_id, origin):
            if entry.summary.id == name and lender_id in (None, entry.course and entry.course.id):
                return entry
    raise NotFoundError("This course's bank has no such question.")


def load(session: Session, entries: Sequence[Entry]) -> list[Template]:
    return [
        parse_template(entry.summary.id, source)
        for entry, source in zip(entries, _sources(session, entries), strict=True)
    ]


def sample(template: Template, seed: int) -> Variant | None:
    """None if it cannot be drawn, so that one template never takes a whole list down."""
    try:
        return dealing.draw(template, random.Random(seed))
    except TemplateError:
        return None


def _entries(session: Session, course_id: int, origin: str) -> list[Entry]:
    """The course's own come first."""
    builtin = [Entry(summary, "built-in") for summary in catalog.builtin_summaries()]
    if origin == "built-in":
        return builtin
    kind: Origin = "shared" if origin == "shared" else "withdrawn" if origin == "withdrawn" else "own"
    owners = Course.id.in_(sharing.lender_ids(course_id) if kind == "shared" else [course_id])
    query = (
        select(BankTemplate, Course)
        .join(Course)
        .where(owners, BankTemplate.withdrawn == (kind == "withdrawn"))
    )
    stored = [
        Entry(templates.summary_of(row), kind, row.version, row.digest, course)
        for row, course in session.execute(query.execution_options(populate_existing=True))
    ]
    stored.sort(key=lambda entry: (templates.topic_order(entry.summary.topic), entry.summary.id))
    names = {entry.summary.id for entry in stored}
    return stored if origin else stored + [entry for entry in builtin if entry.summary.id not in names]


def _sources(session: Session, entries: Sequence[Entry]) -> list[str]:
    stored = templates.sources(session, [entry.digest for entry in entries if entry.digest])
    return [stored[entry.digest] if entry.digest else _builtin_source(entry.summary.id) for entry in entries]


def _holds(text: str, words: Sequence[str]) -> bool:
    folded = _folded(text)
    return all(word in folded for word in words)


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()
