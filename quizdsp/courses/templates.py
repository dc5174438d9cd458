"""The templates that a course can use. Every service resolves a template's id here."""

from sqlalchemy.orm import Session

from quizdsp.authoring import catalog
from quizdsp.authoring.catalog import Summary
from quizdsp.authoring.template import Template


def resolve(session: Session, course_id: int | None, template_id: str) -> Template:
    """The current version. Raises UnknownTemplateError if the course has no such template."""
    return catalog.load_builtin(template_id)


def summaries(session: Session, course_id: int | None) -> list[Summary]:
    return list(catalog.builtin_summaries())
