"""What a course can export: one of its quizzes, or a topic of its bank."""

from sqlalchemy.orm import Session

from quizdsp.authoring.format.template import Template
from quizdsp.courses.planning import pictures, templates
from quizdsp.exchange.dealing import Pool
from quizdsp.exchange.errors import ExportError
from quizdsp.store.models.quizzes import Quiz


def of_quiz(session: Session, quiz: Quiz) -> list[Pool]:
    pools = []
    for item in quiz.items:
        if names := [name for name in item.template_ids if name not in quiz.dropped_templates]:
            found = tuple(_whole(session, quiz.course_id, name) for name in names)
            pools.append(Pool(item.title, found, item.count, item.points, quiz.rtol, item.id))
    if not pools:
        raise ExportError("This quiz has no questions yet.")
    return pools


def of_topic(session: Session, course_id: int, topic: str) -> list[Pool]:
    """A pool for each template."""
    found = (_whole(session, course_id, name) for name in in_topic(session, course_id, topic))
    return [Pool(template.title, (template,)) for template in found]


def in_topic(session: Session, course_id: int, topic: str) -> list[str]:
    """The templates' ids. An empty topic stands for all of them."""
    return [summary.id for summary in templates.summaries(session, course_id) if topic in ("", summary.topic)]


def _whole(session: Session, course_id: int, name: str) -> Template:
    return pictures.for_export(session, course_id, templates.resolve(session, course_id, name))
