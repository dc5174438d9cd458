"""The templates that a course can use. Every service resolves a template's id here.

A course's own template stands in for a built-in one of the same id. Which version is current is asked of
the database every time, so that all servers agree at once. Only sources are cached, as they never change.
"""

from collections.abc import Callable
from functools import cache

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from quizdsp.authoring import catalog
from quizdsp.authoring.catalog import TOPICS, Summary
from quizdsp.authoring.format.template import Template, parse_template
from quizdsp.courses.stored_variants import sources as sources
from quizdsp.store.models.banks import BankTemplate
from quizdsp.store.prebuilt import Prebuilt

_IN_COURSE = select(BankTemplate.name, BankTemplate.digest, BankTemplate.withdrawn).where(
    BankTemplate.course_id == bindparam("course")
)
_ALL = Prebuilt(_IN_COURSE)
_ONE = Prebuilt(_IN_COURSE.where(BankTemplate.name == bindparam("name")))


def resolve(session: Session, course_id: int | None, template_id: str) -> Template:
    """The current version. Raises UnknownTemplateError if the course has no such template."""
    return _resolver(session, _ONE, course_id, name=template_id)(template_id)


def resolver(session: Session, course_id: int | None) -> Callable[[str], Template]:
    """`resolve` for any number of ids, at one query, as the bank is at this moment."""
    return _resolver(session, _ALL, course_id)


def summaries(session: Session, course_id: int | None) -> list[Summary]:
    """In the teaching order of the topics, and then the course's own topics."""
    own = select(BankTemplate).filter_by(course_id=course_id, withdrawn=False).order_by(BankTemplate.name)
    rows = session.scalars(own.execution_options(populate_existing=True)) if course_id else ()
    by_id = {summary.id: summary for summary in (*catalog.builtin_summaries(), *map(summary_of, rows))}
    return sorted(by_id.values(), key=lambda summary: topic_order(summary.topic))


def topics(session: Session, course_id: int | None) -> dict[str, str]:
    """The title of each topic that has a template."""
    return {one.topic: TOPICS.get(one.topic, one.topic) for one in summaries(session, course_id)}


def topic_order(topic: str) -> tuple[int, str]:
    return list(TOPICS).index(topic) if topic in TOPICS else len(TOPICS), topic


def summary_of(row: BankTemplate) -> Summary:
    return Summary(row.name, row.title, row.topic, tuple(row.covers), row.difficulty, row.written)


def is_builtin(template_id: str) -> bool:
    return template_id in _builtin_ids()


@cache
def _builtin_ids() -> frozenset[str]:
    return frozenset(catalog.builtin_ids())


def _resolver(
    session: Session, query: Prebuilt, course_id: int | None, **values: str
) -> Callable[[str], Template]:
    rows = query.rows(session, {"course": course_id, **values}) if course_id else []
    # A withdrawn template gives way to a built-in one, but otherwise still serves a quiz that names it.
    digests = {row.name: row.digest for row in rows if not (row.withdrawn and is_builtin(row.name))}

    def find(template_id: str) -> Template:
        if digest := digests.get(template_id):
            return parse_template(template_id, sources(session, [digest])[digest])
        return catalog.load_builtin(template_id)

    return find
