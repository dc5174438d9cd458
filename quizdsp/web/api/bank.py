"""The templates that questions are drawn from."""

from quizdsp.courses.planning import templates
from quizdsp.store.models.courses import Course
from quizdsp.web import rules
from quizdsp.web.api import fields, paging
from quizdsp.web.api.courses import COURSE
from quizdsp.web.api.operations import Area
from quizdsp.web.context import db

area = Area("Bank")

SAMPLE_TEMPLATE = "z/partial-fractions"


class BankQuery(paging.PageQuery):
    topic = fields.text("A topic's id.", most=200, optional=True)
    difficulty = fields.whole(low=1, high=3, optional=True)
    search = fields.text("Words that must all be in the id or the title.", most=200, optional=True)


class TemplateSchema(fields.Reply):
    id = fields.text()
    title = fields.text()
    topic = fields.text()
    covers = fields.list_of(fields.text(), "Ids of the syllabus's formulas.")
    difficulty = fields.whole()
    written = fields.flag("Whether it has a part that a person must mark.")


class TopicSchema(fields.Reply):
    id = fields.text()
    title = fields.text()


_TEMPLATES = paging.schema_for(TemplateSchema)


@area("GET /topics", rules.practice, paging.schema_for(TopicSchema), query=paging.PageQuery)
def list_topics(query: paging.Query) -> object:
    """The built-in topics, in teaching order."""
    topics = [{"id": topic, "title": title} for topic, title in templates.topics(db(), None).items()]
    return paging.of_list(topics, query)


@area("GET /bank", rules.practice, _TEMPLATES, query=BankQuery)
def list_bank(query: paging.Query) -> object:
    """The built-in templates, in teaching order."""
    return _matching(None, query)


@area(f"GET {COURSE}/bank", rules.course("assistant"), _TEMPLATES, query=BankQuery)
def list_course_bank(course: Course, query: paging.Query) -> object:
    """The templates that a course can use: its own and the built-in ones."""
    return _matching(course.id, query)


def _matching(course_id: int | None, query: paging.Query) -> object:
    words = query.get("search", "").casefold().split()
    found = [
        summary
        for summary in templates.summaries(db(), course_id)
        if query.get("topic") in (None, summary.topic)
        and query.get("difficulty") in (None, summary.difficulty)
        and all(word in f"{summary.id} {summary.title}".casefold() for word in words)
    ]
    return paging.of_list(found, query)
